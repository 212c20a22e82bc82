//! Sets of items that are cheap to copy.

use std::array::from_fn;
use std::ops::{BitAnd, BitOr};

/// A set of numbers below 64 `W`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Set<const W: usize>(pub [u64; W]);

impl<const W: usize> Set<W> {
    /// That of no number.
    pub const EMPTY: Self = Self([0; W]);

    /// That of one `member`.
    #[inline]
    pub fn of(member: usize) -> Self {
        Self(from_fn(|word| u64::from(W == 1 || word == member / 64) << (member % 64)))
    }

    /// Whether `member` is one.
    #[inline]
    pub fn has(self, member: usize) -> bool {
        if W <= 2 {
            self.meets(Self::of(member))
        } else {
            self.0[member / 64] >> (member % 64) & 1 == 1
        }
    }

    /// Whether they share a member.
    #[inline]
    pub fn meets(self, other: Self) -> bool {
        !(self & other).is_empty()
    }

    /// The members that `other` lacks.
    #[inline]
    pub fn less(self, other: Self) -> Self {
        Self(from_fn(|word| self.0[word] & !other.0[word]))
    }

    /// Whether `other` has all its members.
    #[inline]
    pub fn is_within(self, other: Self) -> bool {
        self.less(other).is_empty()
    }

    /// Whether it has no member. To compare many words with zero would call `memcmp`.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.0.iter().fold(0, |all, word| all | word) == 0
    }

    /// How many members it has.
    #[inline]
    pub fn len(self) -> usize {
        self.0.iter().map(|bits| bits.count_ones() as usize).sum()
    }

    /// All other members.
    #[inline]
    pub fn without(mut self, member: usize) -> Self {
        self.0[member / 64] &= !(1 << (member % 64));
        self
    }

    /// In rising order.
    #[inline]
    pub fn members(mut self) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let word = self.0.iter().position(|&bits| bits != 0)?;
            let bit = self.0[word].trailing_zeros() as usize;
            self.0[word] &= self.0[word] - 1;
            Some(64 * word + bit)
        })
    }
}

impl<const W: usize> BitAnd for Set<W> {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl<const W: usize> BitOr for Set<W> {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl<const W: usize> FromIterator<usize> for Set<W> {
    fn from_iter<I: IntoIterator<Item = usize>>(members: I) -> Self {
        members.into_iter().fold(Self::EMPTY, |set, member| set | Self::of(member))
    }
}
