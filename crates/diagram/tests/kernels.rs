//! Every instruction set gives exactly what plain scalar code does.

use std::array::from_fn;

use colim_diagram::kernel::{self, LANES, RoughTile, Simd, Tile, WithSimd, instruction_sets};
use colim_testkit::seeds;
use fastrand::Rng;
use proptest::proptest;

struct Screen(RoughTile, RoughTile, i32);

impl WithSimd for Screen {
    type Output = u16;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> u16 {
        kernel::screen(&self.0, &self.1, self.2)
    }
}

struct Below([Tile; 4], [Tile; 4], i64);

impl WithSimd for Below {
    type Output = u64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> u64 {
        kernel::below(simd, &self.0, &self.1, self.2)
    }
}

struct Relax<'a>(Tile, &'a [(i64, Tile)]);

impl WithSimd for Relax<'_> {
    type Output = (Tile, i32);

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) -> Self::Output {
        kernel::relax(simd, &mut self.0, self.1.iter().map(|(cost, edges)| (*cost, edges)));
        (self.0, kernel::highest(&self.0))
    }
}

proptest! {
    #![proptest_config(colim_testkit::cases(300))]

    #[test]
    fn screening_equals_scalar_code(seed in seeds()) {
        let mut rng = Rng::with_seed(seed);
        let range = if rng.bool() { -3..3 } else { -(1 << 29)..1 << 29 };
        let [costs, floors] = from_fn(|_| RoughTile(from_fn(|_| rng.i32(range.clone()))));
        let ceiling = rng.i32(range);
        let expected: Vec<_> = (0..LANES).filter(|&l| costs.0[l] + floors.0[l] < ceiling).collect();
        for arch in instruction_sets() {
            let open = arch.dispatch(Screen(costs, floors, ceiling));
            assert_eq!(kernel::lanes(open).collect::<Vec<_>>(), expected, "{arch:?}");
            let wide = |value| i64::from(value) << 30;
            let [costs, floors] = [costs, floors].map(|block| [Tile(block.0.map(wide)); 4]);
            assert_eq!(arch.dispatch(Below(costs, floors, wide(ceiling))), u64::from(open) * 0x0001_0001_0001_0001, "{arch:?}");
        }
    }

    #[test]
    fn relaxing_equals_scalar_code(seed in seeds(), count in 0..10_usize) {
        let mut rng = Rng::with_seed(seed);
        let range = if rng.bool() { -3..3 } else { -(1 << 61)..1 << 61 };
        let mut source = || (rng.i64(range.clone()), Tile(from_fn(|_| rng.i64(range.clone()))));
        let ((_, start), sources) = (source(), (0..count).map(|_| source()).collect::<Vec<_>>());
        let least = from_fn(|lane| {
            sources.iter().map(|(cost, edges)| cost + edges.0[lane]).fold(start.0[lane], i64::min)
        });
        let expected = (Tile(least), (least.iter().max().unwrap() >> 32) as i32);
        for arch in instruction_sets() {
            assert_eq!(arch.dispatch(Relax(start, &sources)), expected, "{arch:?}");
        }
    }
}
