//! The file that keeps a tree between runs. The command shares this; it is no part of the public
//! interface. `docs/checkpoints.md` has the format.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt::Display;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use colim_core::Store;
use colim_engine::Frontier;
use colim_verify::Subject;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::{Error, atomic};

const MAGIC: &str = "colim checkpoint";
const VERSION: &str = "1";
/// The first line has no more bytes.
const MAX_FIRST_LINE: u64 = 200;

/// Which part of which split a checkpoint is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Part {
    /// The hash of the checkpoint that was split.
    of: String,
    /// From 1.
    number: usize,
    count: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Header {
    subject: Subject,
    /// A part may be split again. The last split comes last.
    parts: Vec<Part>,
}

impl Header {
    fn write(&self, path: &Path, tree: &[u8]) -> Result<(), Error> {
        let line = serde_json::to_string(self).unwrap_or_default() + "\n";
        let first = format!("{MAGIC} {VERSION} {}\n", hash_of(line.as_bytes(), tree));
        atomic::replace(path, &[first.as_bytes(), line.as_bytes(), tree])
            .map_err(|error| unwritable(path, &error))
    }

    /// Whether the two are parts of one split.
    fn is_sibling(&self, other: &Self) -> bool {
        match (self.parts.split_last(), other.parts.split_last()) {
            (Some((a, above)), Some((b, also))) => {
                (&a.of, a.count, above) == (&b.of, b.count, also)
            }
            _ => false,
        }
    }
}

fn refusal(path: &Path, cause: impl Display) -> Error {
    Error::Usage(format!("{}: {cause}", path.display()))
}

fn unwritable(path: &Path, error: &std::io::Error) -> Error {
    refusal(path, format_args!("cannot be written: {}", error.kind()))
}

/// That of all that follows the first line.
fn hash_of(header: &[u8], tree: &[u8]) -> String {
    hex::encode(Sha256::new().chain_update(header).chain_update(tree).finalize())
}

/// A checkpoint that has been read, and is undamaged.
struct Checkpoint {
    hash: String,
    header: Header,
    tree: Vec<u8>,
}

impl Checkpoint {
    fn read(path: &Path) -> Result<Self, Error> {
        let unreadable =
            |error: std::io::Error| refusal(path, format_args!("cannot be read: {}", error.kind()));
        let (mut file, mut first) =
            (BufReader::new(File::open(path).map_err(unreadable)?), Vec::new());
        (&mut file).take(MAX_FIRST_LINE).read_until(b'\n', &mut first).map_err(unreadable)?;
        let first = String::from_utf8_lossy(&first);
        let words = first.strip_prefix(MAGIC).and_then(|rest| rest.trim().split_once(' '));
        let (version, hash) = words.ok_or_else(|| refusal(path, "is not a checkpoint"))?;
        if version != VERSION {
            let cause =
                format!("has version {version:?} of the format, which this release does not know");
            return Err(refusal(path, cause));
        }
        let (mut line, mut tree) = (Vec::new(), Vec::new());
        file.read_until(b'\n', &mut line)
            .and_then(|_| file.read_to_end(&mut tree))
            .map_err(unreadable)?;
        let header = serde_json::from_slice(&line).ok().filter(|_| hash_of(&line, &tree) == hash);
        let cause =
            "is damaged or cut short; a checkpoint is binary, and has to be copied as it is";
        Ok(Self { hash: hash.into(), header: header.ok_or_else(|| refusal(path, cause))?, tree })
    }

    fn frontier(&self, path: &Path) -> Result<Frontier, Error> {
        Frontier::decode(&self.tree).map_err(|cause| refusal(path, cause))
    }
}

/// The checkpoint of a run.
pub(crate) struct CheckpointFile<'a> {
    path: &'a Path,
    header: Header,
    saved: Option<Vec<u8>>,
    /// The cost in ticks that an earlier run was given, unless a solution has met it.
    pub claim: Option<i64>,
    /// Why the last save has failed.
    pub failure: RefCell<Option<Error>>,
}

impl<'a> CheckpointFile<'a> {
    /// Reads the file if there is one, and makes sure that it can be written.
    pub fn open(path: &'a Path, subject: Subject) -> Result<Self, Error> {
        let (mut header, mut saved, mut claim) =
            (Header { subject, parts: Vec::new() }, None, None);
        if path.try_exists().unwrap_or(true) {
            let stored = Checkpoint::read(path)?;
            if let Some((what, theirs, ours)) = stored.header.subject.difference(&header.subject) {
                let cause = format!(
                    "the checkpoint is for {what} {theirs:?}, but this run is for {ours:?}"
                );
                return Err(refusal(path, cause));
            }
            claim = stored.frontier(path)?.claim();
            (header.parts, saved) = (stored.header.parts, Some(stored.tree));
        }
        atomic::temporary_beside(&atomic::resolve(path))
            .map_err(|error| unwritable(path, &error))?;
        Ok(Self { path, header, saved, claim, failure: RefCell::default() })
    }

    /// Whether other parts hold some of the tree.
    pub fn is_part(&self) -> bool {
        !self.header.parts.is_empty()
    }
}

impl Store for CheckpointFile<'_> {
    fn saved(&self) -> Option<&[u8]> {
        self.saved.as_deref()
    }

    fn save(&self, tree: &[u8]) {
        self.failure.replace(self.header.write(self.path, tree).err());
    }
}

/// Deals the open nodes of the checkpoint at `path` into `parts`. Returns how many there are.
pub fn split(path: &Path, parts: &[PathBuf]) -> Result<usize, Error> {
    let (whole, count) = (Checkpoint::read(path)?, parts.len());
    let frontier = whole.frontier(path)?;
    for ((number, path), part) in (1..).zip(parts).zip(frontier.split(count)) {
        let mut header = whole.header.clone();
        header.parts.push(Part { of: whole.hash.clone(), number, count });
        header.write(path, &part.encode())?;
    }
    Ok(frontier.open_nodes())
}

/// Joins all `parts` of one split in the file `out`. Returns how many nodes are open.
pub fn merge(parts: &[PathBuf], out: &Path) -> Result<usize, Error> {
    let (mut first, mut paths) = (None::<Header>, BTreeMap::new());
    let mut read = |path: &PathBuf| {
        let part = Checkpoint::read(path)?;
        let Some(&Part { number, .. }) = part.header.parts.last() else {
            return Err(refusal(path, "is a whole tree, and no part of a split"));
        };
        if !first.get_or_insert_with(|| part.header.clone()).is_sibling(&part.header) {
            return Err(refusal(
                path,
                format_args!("is of another split than {}", parts[0].display()),
            ));
        }
        match paths.insert(number, path.clone()) {
            Some(twin) => {
                Err(refusal(path, format_args!("is part {number}, and so is {}", twin.display())))
            }
            None => part.frontier(path),
        }
    };
    // Each part holds the journal of the whole, so they are read one at a time.
    let mut failure = None;
    let read =
        parts.iter().map_while(|path| read(path).map_err(|error| failure = Some(error)).ok());
    let whole = Frontier::merge(read);
    failure.map_or(Ok(()), Err)?;
    let mut header = first.ok_or_else(|| Error::Usage("there is no part to merge".into()))?;
    let count = header.parts.pop().map_or(0, |part| part.count);
    if let Some(missing) = (1..=count).find(|number| !paths.contains_key(number)) {
        return Err(Error::Usage(format!("part {missing} of {count} is missing")));
    }
    header.write(out, &whole.encode()).map(|()| whole.open_nodes())
}
