//! The vector kernels of the factored sweep: a min-plus product that skips hopeless tiles.
//!
//! Each is written once over fixed-size arrays, and compiled for every instruction set that
//! [`Arch`] knows. All are integer arithmetic, so every set gives the same result.

pub use pulp::Arch;
use pulp::{Simd, WithSimd};

/// The items in a tile, and the tiles in a block.
pub const LANES: usize = 16;

/// A cost for each item of a tile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(64))]
pub struct Tile(pub [i64; LANES]);

/// A rough cost for each of sixteen tiles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(64))]
pub struct Block(pub [i32; LANES]);

/// The instruction sets that this processor has, the portable one first and the best last.
pub fn instruction_sets() -> Vec<Arch> {
    let mut sets = vec![Arch::Scalar];
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    sets.extend(pulp::x86::V3::try_new().map(Arch::V3));
    sets.push(Arch::new());
    sets.dedup_by_key(|arch| std::mem::discriminant(arch));
    sets
}

/// Finds the tiles that each source may improve: those where cost + floor is below the ceiling.
pub struct Screen<'a> {
    /// Rows of `floors`, each with its rough cost.
    pub sources: &'a [(u32, i32)],
    /// A row of as many blocks as `ceilings` for each location.
    pub floors: &'a [Block],
    /// By tile.
    pub ceilings: &'a [Block],
    /// Gains a position in `sources` and a tile for each pair that passes.
    pub passed: &'a mut Vec<(u32, u32)>,
}

impl WithSimd for Screen<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let blocks = self.ceilings.len();
        for (source, &(row, cost)) in self.sources.iter().enumerate() {
            let floors = &self.floors[row as usize * blocks..][..blocks];
            for (block, (floors, ceilings)) in floors.iter().zip(self.ceilings).enumerate() {
                let mut open = 0_u32;
                for lane in 0..LANES {
                    let below = cost.wrapping_add(floors.0[lane]) < ceilings.0[lane];
                    open |= if below { 1 << lane } else { 0 };
                }
                while open != 0 {
                    let tile = (block * LANES) as u32 + open.trailing_zeros();
                    self.passed.push((source as u32, tile));
                    open &= open - 1;
                }
            }
        }
    }
}

/// One tile of edges, taken from one source.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// The cost at the source.
    pub cost: i64,
    /// A position in [`Relax::edges`].
    pub edges: u32,
    /// A position in [`Relax::best`].
    pub tile: u32,
}

/// Lowers `best` to cost + edge, lane by lane.
pub struct Relax<'a> {
    /// What to relax.
    pub steps: &'a [Step],
    /// The costs of the edges.
    pub edges: &'a [Tile],
    /// The least costs so far.
    pub best: &'a mut [Tile],
}

impl WithSimd for Relax<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        for step in self.steps {
            let cost = simd.splat_i64s(step.cost);
            let (edges, _) = S::as_simd_i64s(&self.edges[step.edges as usize].0);
            let (best, _) = S::as_mut_simd_i64s(&mut self.best[step.tile as usize].0);
            for (best, &edge) in best.iter_mut().zip(edges) {
                *best = simd.min_i64s(*best, simd.add_i64s(cost, edge));
            }
        }
    }
}
