//! The vector kernels of the factored pricing pass: a min-plus product that skips hopeless tiles.
//!
//! Each is written once over fixed-size arrays, and is compiled for every instruction set where
//! it is inlined into [`Arch::dispatch`]. All are integer arithmetic, so every set gives the same
//! result.

pub use pulp::{Arch, Simd, WithSimd};

/// The items in a tile, and so the lanes of a vector.
pub const LANES: usize = 16;

/// A cost for each item of a tile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(64))]
pub struct Tile(pub [i64; LANES]);

/// A rough cost for each item of a tile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(64))]
pub struct RoughTile(pub [i32; LANES]);

/// The instruction sets that this processor has, the portable one first and the best last.
pub fn instruction_sets() -> Vec<Arch> {
    let mut sets = vec![Arch::Scalar];
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    sets.extend(pulp::x86::V3::try_new().map(Arch::V3));
    sets.push(Arch::new());
    sets.dedup_by_key(|arch| std::mem::discriminant(arch));
    sets
}

/// A bit for each lane in which cost + floor is below the ceiling.
#[inline(always)]
pub fn screen(costs: &RoughTile, floors: &RoughTile, ceiling: i32) -> u16 {
    let mut open = 0;
    for lane in 0..LANES {
        open |= u16::from(costs.0[lane].wrapping_add(floors.0[lane]) < ceiling) << lane;
    }
    open
}

/// The lanes whose bits are set.
#[inline(always)]
pub fn lanes(mut bits: u16) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lane
    })
}

/// Lowers `best` to cost + edge, lane by lane, for each cost and its edges.
#[inline(always)]
pub fn relax<'a, S: Simd>(
    simd: S,
    best: &mut Tile,
    sources: impl Iterator<Item = (i64, &'a Tile)>,
) {
    // A copy stays in registers.
    let mut least = *best;
    for (cost, edges) in sources {
        let (cost, (edges, _)) = (simd.splat_i64s(cost), S::as_simd_i64s(&edges.0));
        for (least, &edge) in S::as_mut_simd_i64s(&mut least.0).0.iter_mut().zip(edges) {
            // The library's own minimum is scalar code under AVX2.
            let sum = simd.add_i64s(cost, edge);
            *least = simd.select_i64s(simd.greater_than_i64s(*least, sum), sum, *least);
        }
    }
    *best = least;
}

/// The greatest of the high halves of `costs`.
#[inline(always)]
pub fn highest(costs: &Tile) -> i32 {
    let mut highest = i32::MIN;
    for lane in 0..LANES {
        highest = highest.max((costs.0[lane] >> 32) as i32);
    }
    highest
}

/// The tiles that have a word of bits between them.
pub const TILES_PER_WORD: usize = 64 / LANES;

static BITS: [Tile; TILES_PER_WORD] = {
    let (mut bits, mut lane) = ([Tile([0; LANES]); TILES_PER_WORD], 0);
    while lane < 64 {
        bits[lane / LANES].0[lane % LANES] = 1 << lane;
        lane += 1;
    }
    bits
};

/// A bit for each lane of the first [`TILES_PER_WORD`] in which cost + edge is below the ceiling.
#[inline(always)]
pub fn below<S: Simd>(simd: S, costs: &[Tile], edges: &[Tile], ceiling: i64) -> u64 {
    let (ceiling, none) = (simd.splat_i64s(ceiling), simd.splat_i64s(0));
    let mut open = none;
    for ((costs, edges), bits) in costs.iter().zip(edges).zip(&BITS) {
        let [costs, edges, bits] = [costs, edges, bits].map(|tile| S::as_simd_i64s(&tile.0).0);
        for ((&cost, &edge), &bit) in costs.iter().zip(edges).zip(bits) {
            let is_below = simd.greater_than_i64s(ceiling, simd.add_i64s(cost, edge));
            open = simd.add_i64s(open, simd.select_i64s(is_below, bit, none));
        }
    }
    let mut lanes = Tile([0; LANES]);
    S::as_mut_simd_i64s(&mut lanes.0).0[0] = open;
    lanes.0.iter().fold(0, |all, &bits| all | bits as u64)
}
