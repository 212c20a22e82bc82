//! One part of a campaign that is spread over several machines.

use std::str::FromStr;

use colim::flags::count;

#[derive(Clone, Copy)]
pub struct Shard {
    /// From 1.
    number: usize,
    count: usize,
}

impl Shard {
    /// Instances are dealt in turn, so that each shard gets small and large ones.
    pub fn has(self, position: usize) -> bool {
        position % self.count + 1 == self.number
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once('/').map(|(number, all)| (count(number), count(all))) {
            Some((Ok(number), Ok(count))) if number <= count => Ok(Self { number, count }),
            _ => Err("expected I/N with I from 1 to N, like 2/8"),
        }
    }
}
