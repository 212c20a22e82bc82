//! Ways to damage a file.

use std::ops::Range;

use fastrand::Rng;

const NUMBERS: &str = "0 1 -1 2 3 0.5 -0 1e-300 1e15 1e308 NaN inf 255 256 511 1024 4096 5000 50000 65536 \
    2147483648 4294967295 1099511627776 4398046511104 -4398046511104 9223372036854775807 \
    -9223372036854775808 18446744073709551615 99999999999999999999999";
const MARKS: [&str; 22] = [
    "\n", "\r", " ", "\t", ":", ",", ";", "\"", "#", "/*", "*/", "-", ".", "e", "[", "]", "{", "}",
    "é", "\u{feff}", "null", "[]",
];

/// One of the `samples`, with a few changes. The others lend it words and lines.
pub fn mutant(rng: &mut Rng, samples: &[Vec<u8>]) -> Vec<u8> {
    let mut bytes = samples[rng.usize(..samples.len())].clone();
    for _ in 0..[1, 1, 1, 2, 2, 3, 8][rng.usize(..7)] {
        let other = &samples[rng.usize(..samples.len())];
        let (range, replacement) = change(rng, &bytes, other);
        bytes.splice(range, replacement);
    }
    bytes
}

fn change(rng: &mut Rng, bytes: &[u8], other: &[u8]) -> (Range<usize>, Vec<u8>) {
    let is_digit = |byte: u8| byte.is_ascii_digit() || byte == b'-';
    let is_word = |byte: u8| byte.is_ascii_alphanumeric() || b"_.-".contains(&byte);
    let at = rng.usize(..=bytes.len());
    let (number, word, line) =
        (run(rng, bytes, is_digit), run(rng, bytes, is_word), line_in(rng, bytes));
    match rng.u8(..14) {
        0..=2 => (number, rng.choice(Vec::from_iter(NUMBERS.split_whitespace())).unwrap().into()),
        3..=5 => {
            let old: i128 = String::from_utf8_lossy(&bytes[number.clone()]).parse().unwrap_or(0);
            let shift = 1 << rng.u8(..34);
            let new = [
                old.saturating_add(1),
                old.saturating_sub(1),
                old / 2,
                old.saturating_neg(),
                old.saturating_add(shift),
            ];
            (number, new[rng.usize(..new.len())].to_string().into())
        }
        6 | 7 => (word, other[run(rng, other, is_word)].into()),
        8 => (if rng.bool() { line } else { word }, Vec::new()),
        9 => (line.start..line.start, other[line_in(rng, other)].into()),
        10 => (at..at, MARKS[rng.usize(..MARKS.len())].into()),
        11 => (at..bytes.len().min(at + 1), vec![rng.u8(..)]),
        12 => (at..bytes.len().min(at + (1 << rng.u8(..14))), Vec::new()),
        _ => {
            let piece = &bytes[at..bytes.len().min(at + rng.usize(1..200))];
            (at..at, piece.repeat(1 << rng.u8(..8)))
        }
    }
}

fn line_in(rng: &mut Rng, bytes: &[u8]) -> Range<usize> {
    let line = run(rng, bytes, |byte| byte != b'\n');
    line.start..bytes.len().min(line.end + 1)
}

/// The whole run of bytes that `belong` at or after a random place.
fn run(rng: &mut Rng, bytes: &[u8], belongs: fn(u8) -> bool) -> Range<usize> {
    let inside = (rng.usize(..=bytes.len())..bytes.len()).find(|&at| belongs(bytes[at]));
    let Some(inside) = inside else { return 0..0 };
    let before = bytes[..inside].iter().rev().take_while(|&&byte| belongs(byte)).count();
    inside - before..inside + bytes[inside..].iter().take_while(|&&byte| belongs(byte)).count()
}
