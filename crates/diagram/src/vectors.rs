//! Plain loops on the widest vectors that the processor has.

/// Runs `work`, compiled for the best instruction set. That holds only for what is inlined into it,
/// so the closure and all that it calls need `#[inline(always)]`.
#[inline]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}
