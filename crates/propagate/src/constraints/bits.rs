//! Sets that are part of a state, with a bit for each member.

pub fn words(members: usize) -> usize {
    members.div_ceil(64)
}

#[inline]
pub fn has(set: &[i64], member: usize) -> bool {
    set[member / 64] >> (member % 64) & 1 == 1
}

#[inline]
pub fn insert(set: &mut [i64], member: usize) {
    set[member / 64] |= 1 << (member % 64);
}

#[inline]
pub fn unite(set: &mut [i64], other: &[i64]) {
    set.iter_mut().zip(other).for_each(|(own, other)| *own |= other);
}

#[inline]
pub fn meet(set: &[i64], other: &[i64]) -> bool {
    set.iter().zip(other).any(|(own, other)| own & other != 0)
}

#[inline]
pub fn is_within(set: &[i64], other: &[i64]) -> bool {
    set.iter().zip(other).all(|(own, other)| own & !other == 0)
}

/// How many members are in `set` or in `other`.
#[inline]
pub fn count_either(set: &[i64], other: &[i64]) -> usize {
    set.iter().zip(other).map(|(own, other)| (own | other).count_ones() as usize).sum()
}

/// The least `value` of a member, unless there is none.
#[inline]
pub fn least(set: &[i64], value: impl Fn(usize) -> i64) -> Option<i64> {
    let mut least = i64::MAX;
    for (at, &word) in set.iter().enumerate() {
        let mut word = word as u64;
        while word != 0 {
            least = least.min(value(64 * at + word.trailing_zeros() as usize));
            word &= word - 1;
        }
    }
    (least < i64::MAX).then_some(least)
}
