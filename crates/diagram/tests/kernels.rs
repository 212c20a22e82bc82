//! Every instruction set gives exactly what plain scalar code does.

use colim_diagram::kernel::{Block, LANES, Relax, Screen, Step, Tile, instruction_sets};
use fastrand::Rng;
use proptest::proptest;

proptest! {
    #![proptest_config(colim_testkit::cases(100))]

    #[test]
    fn screening_equals_scalar_code(seed: u64, blocks in 1..4_usize) {
        let mut rng = Rng::with_seed(seed);
        let range = if rng.bool() { -3..3 } else { -(1 << 29)..1 << 29 };
        let mut block = |_| Block(std::array::from_fn(|_| rng.i32(range.clone())));
        let floors: Vec<_> = (0..5 * blocks).map(&mut block).collect();
        let ceilings: Vec<_> = (0..blocks).map(&mut block).collect();
        let sources: Vec<_> = (0..9).map(|_| (rng.u32(..5), rng.i32(range.clone()))).collect();
        let mut expected = Vec::new();
        for (source, &(row, cost)) in (0..).zip(&sources) {
            for tile in 0..blocks * LANES {
                let floor = floors[row as usize * blocks + tile / LANES].0[tile % LANES];
                if cost + floor < ceilings[tile / LANES].0[tile % LANES] {
                    expected.push((source, tile as u32));
                }
            }
        }
        for arch in instruction_sets() {
            let mut passed = Vec::new();
            let (sources, floors, ceilings) = (&sources, &floors, &ceilings);
            arch.dispatch(Screen { sources, floors, ceilings, passed: &mut passed });
            assert_eq!(passed, expected, "{arch:?}");
        }
    }

    #[test]
    fn relaxing_equals_scalar_code(seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let range = if rng.bool() { -3..3 } else { -(1 << 61)..1 << 61 };
        let mut tile = |_| Tile(std::array::from_fn(|_| rng.i64(range.clone())));
        let edges: Vec<_> = (0..7).map(&mut tile).collect();
        let start: Vec<_> = (0..3).map(&mut tile).collect();
        let step = |_| Step { cost: rng.i64(range.clone()), edges: rng.u32(..7), tile: rng.u32(..3) };
        let steps: Vec<_> = (0..10).map(step).collect();
        let mut expected = start.clone();
        for step in &steps {
            for (lane, best) in expected[step.tile as usize].0.iter_mut().enumerate() {
                *best = (step.cost + edges[step.edges as usize].0[lane]).min(*best);
            }
        }
        for arch in instruction_sets() {
            let mut best = start.clone();
            arch.dispatch(Relax { steps: &steps, edges: &edges, best: &mut best });
            assert_eq!(best, expected, "{arch:?}");
        }
    }
}
