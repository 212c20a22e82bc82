//! Each sequencing problem against brute force, by each search method.

mod common;

use colim::model::{self, Sequencing};
use colim::{Due, Instance, Options, Rules, SearchMethod, Solution, Status, Variant};
use colim_instance::{PrizeFamily, PrizeGenerator};
use common::brute::{assert_optimum, best_order, pairs, random_costs, read, table};
use fastrand::Rng;
use proptest::proptest;

fn read_as(problem: Variant, due: Option<Due>, text: &str) -> Instance {
    let mut rules = Rules::default();
    (rules.problem, rules.due) = (Some(problem), due);
    Instance::parse("instance", text, &rules).unwrap()
}

fn numbers(rng: &mut Rng, size: usize, [least, most]: [i64; 2]) -> Vec<i64> {
    (0..size).map(|_| rng.i64(least..=most)).collect()
}

/// Marks random precedences, and those of the first and the last node, with -1.
fn random_ordering(rng: &mut Rng, size: usize) -> Vec<Vec<i64>> {
    let (mut costs, density) = (random_costs(rng, size), rng.f64() / 3.0);
    for (a, b) in pairs(size).filter(|&(a, b)| a == 0 || b == size - 1 || rng.f64() < density) {
        costs[b][a] = -1;
    }
    costs
}

fn tsplib(kind: &str, costs: &[Vec<i64>]) -> String {
    format!(
        "TYPE: {kind}\nDIMENSION: {}\nEDGE_WEIGHT_TYPE: EXPLICIT\n\
         EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n{}",
        costs.len(),
        table(costs)
    )
}

fn is_in_order(costs: &[Vec<i64>], path: &[usize]) -> bool {
    pairs(path.len()).all(|(a, b)| costs[path[a]][path[b]] >= 0)
}

/// The sum of the distances from the start to each later stop.
fn sum_of_arrivals(costs: &[Vec<i64>], stops: &[usize]) -> i64 {
    (1..=stops.len()).flat_map(|end| stops[..end].windows(2)).map(|leg| costs[leg[0]][leg[1]]).sum()
}

fn round_trip(path: &[usize], size: usize) -> Vec<usize> {
    [path, &path[..usize::from(path.len() == size)]].concat()
}

/// The most that the jobs after `order` can earn.
fn best_prize(instance: &Instance, order: &mut Vec<usize>, size: usize) -> Option<i64> {
    let own = instance.check(&Solution::Routes(vec![order.clone()])).ok()? as i64;
    let extend = |job| {
        order.push(job);
        let best = best_prize(instance, order, size);
        order.pop();
        best
    };
    Some((1..=size).filter_map(extend).fold(own, i64::max))
}

/// Jobs with release times, whose costs rise with their ends in any way.
#[derive(Clone)]
struct Releases {
    /// The release time, the duration, and the cost of each end.
    jobs: Vec<(u64, u64, Vec<u64>)>,
    predecessors: Vec<Vec<usize>>,
    is_slow: bool,
    /// Whether the diagram knows nothing of the release times.
    is_relaxed: bool,
}

impl Sequencing for Releases {
    type State = u64;

    fn items(&self) -> usize {
        self.jobs.len()
    }

    fn start(&self) -> u64 {
        0
    }

    fn layer(&self, time: &u64) -> u64 {
        *time
    }

    fn step(&self, time: &u64, job: usize) -> Option<(u64, u64)> {
        let (release, duration, costs) = &self.jobs[job - 1];
        let end = time.max(release) + duration;
        Some((*costs.get(end as usize)?, end))
    }

    fn predecessors(&self, job: usize) -> Vec<usize> {
        self.predecessors[job - 1].clone()
    }

    fn dominates(&self, time: &u64, other: &u64) -> bool {
        time <= other
    }

    fn key(&self, _: &u64) -> u64 {
        0
    }

    fn relaxation(&self) -> Option<Box<dyn Sequencing<State = u64>>> {
        let mut relaxed = self.clone();
        relaxed.jobs.iter_mut().for_each(|job| job.0 = 0);
        self.is_relaxed.then(|| Box::new(relaxed) as _)
    }

    fn is_slow(&self) -> bool {
        self.is_slow
    }
}

proptest! {
    #![proptest_config(colim_testkit::cases(60))]

    #[test]
    fn latency(seed in colim_testkit::seeds(), size in 2..=9_usize) {
        let rng = &mut Rng::with_seed(seed);
        let costs = random_costs(rng, size);
        let best = best_order(&mut vec![0], size, &|path| Some(sum_of_arrivals(&costs, &round_trip(path, size))));
        assert_optimum(rng, &read_as(Variant::Latency, None, &tsplib("ATSP", &costs)), best);
    }

    #[test]
    fn latency_with_precedences(seed in colim_testkit::seeds(), size in 3..=10_usize) {
        let rng = &mut Rng::with_seed(seed);
        let costs = random_ordering(rng, size);
        let best = best_order(&mut vec![0], size, &|path| is_in_order(&costs, path).then(|| sum_of_arrivals(&costs, path)));
        assert_optimum(rng, &read_as(Variant::Latency, None, &tsplib("SOP", &costs)), best);
    }

    #[test]
    fn positions_with_windows(seed in colim_testkit::seeds(), size in 2..=8_usize) {
        let rng = &mut Rng::with_seed(seed);
        let scale = [1, 37][rng.usize(..2)];
        let costs: Vec<Vec<_>> = random_costs(rng, size).iter().map(|row| row.iter().map(|cost| cost * scale).collect()).collect();
        let span = costs.iter().flatten().max().unwrap() * size as i64 / 2;
        let mut windows: Vec<_> = numbers(rng, size, [0, span / 2]).iter().map(|&from| [from, from + rng.i64(0..=2 * span)]).collect();
        windows[0] = [0, 3 * span];
        let best = best_order(&mut vec![0], size, &|path| {
            let stops = round_trip(path, size);
            let in_time = stops.windows(2).try_fold(0, |time, leg| {
                let (arrival, [opens, closes]) = (time + costs[leg[0]][leg[1]], windows[leg[1]]);
                (arrival <= closes).then_some(arrival.max(opens))
            });
            in_time.map(|_| sum_of_arrivals(&costs, &stops))
        });
        let text = format!("{size}\n{}{}", table(&costs), table(&windows));
        assert_optimum(rng, &read_as(Variant::Position, None, &text), best);
    }

    #[test]
    fn tardiness(seed in colim_testkit::seeds(), size in 1..=8_usize) {
        let rng = &mut Rng::with_seed(seed);
        let (longest, heaviest) = ([2, 20][rng.usize(..2)], [2, 9][rng.usize(..2)]);
        let (durations, weights) = (numbers(rng, size, [1, longest]), numbers(rng, size, [0, heaviest]));
        let dates = numbers(rng, size, [0, durations.iter().sum::<i64>() * 3 / 4]);
        let best = best_order(&mut vec![], size, &|order| {
            let end = |place: usize| order[..=place].iter().map(|&job| durations[job]).sum::<i64>();
            Some(order.iter().enumerate().map(|(place, &job)| weights[job] * (end(place) - dates[job]).max(0)).sum())
        });
        assert_optimum(rng, &read_as(Variant::Tardiness, None, &table(&[durations, weights, dates])), best);
    }

    #[test]
    fn common_due_dates_and_windows(seed in colim_testkit::seeds(), size in 1..=7_usize, is_window: bool) {
        let rng = &mut Rng::with_seed(seed);
        let jobs: Vec<_> = (0..size).map(|_| [rng.i64(1..=6), rng.i64(0..=5), rng.i64(0..=5)]).collect();
        let (total, first) = (jobs.iter().map(|job| job[0]).sum::<i64>(), rng.i64(0..=10));
        let tenths = [first, if is_window { rng.i64(first..=10) } else { first }];
        let ([from, to], shares) = (tenths.map(|own| own * total / 10), tenths.map(|own| own as f64 / 10.0));
        let best_from = |start: i64| best_order(&mut vec![], size, &|order| {
            let end = |place: usize| start + order[..=place].iter().map(|&job| jobs[job][0]).sum::<i64>();
            let cost = |(place, &job): (usize, &usize)| jobs[job][1] * (from - end(place)).max(0) + jobs[job][2] * (end(place) - to).max(0);
            Some(order.iter().enumerate().map(cost).sum())
        });
        let best = (0..=if is_window { 0 } else { total }).filter_map(best_from).min();
        let due = if is_window { Due::Window(shares[0], shares[1]) } else { Due::Date(shares[0]) };
        assert_optimum(rng, &read_as(Variant::DueDate, Some(due), &format!("1\n{size}\n{}", table(&jobs))), best);
    }

    #[test]
    fn pickups_and_deliveries(seed in colim_testkit::seeds(), size in 3..=9_usize, count in 1..=7_usize) {
        let rng = &mut Rng::with_seed(seed);
        let (costs, capacity) = (random_ordering(rng, size), rng.i64(2..=7));
        let mut demands: Vec<_> = (1..=size as i64).map(|node| [vec![node], vec![0; count]].concat()).collect();
        (1..=count).for_each(|commodity| {
            let (pickup, amount) = (rng.usize(..size - 1), rng.i64(0..=3));
            demands[pickup][commodity] = amount;
            demands[rng.usize(pickup + 1..size)][commodity] = -amount;
        });
        let best = best_order(&mut vec![0], size, &|path| {
            let on_board: Vec<i64> = (1..=count).map(|own| path.iter().map(|&at| demands[at][own]).sum()).collect();
            let fits = on_board.iter().all(|&amount| amount >= 0) && on_board.iter().sum::<i64>() <= capacity;
            (fits && is_in_order(&costs, path)).then(|| path.windows(2).map(|leg| costs[leg[0]][leg[1]]).sum())
        });
        let loads = format!("CAPACITY: {capacity}\nDEMAND_DIMENSION: {count}\nDEMAND_SECTION\n{}", table(&demands));
        let instance = read(&(tsplib("SOP", &costs) + &loads));
        assert_optimum(rng, &instance, best);
        let mut options = Options::default();
        options.search = SearchMethod::BranchAndCut;
        assert_eq!(colim::solve(&instance, &options, |_| ()).unwrap().lower_bound, best.map(|own| own as f64));
    }

    #[test]
    fn pigments(seed in colim_testkit::seeds(), periods in 1..=8_usize, kinds in 1..=3_usize) {
        let rng = &mut Rng::with_seed(seed);
        let (changeovers, stocking) = (random_costs(rng, kinds), numbers(rng, kinds, [0, 9]));
        let mut demands = vec![vec![0; periods]; kinds];
        (0..periods).for_each(|_| demands[rng.usize(..kinds)][rng.usize(..periods).max(rng.usize(..periods))] = 1);
        // A plan has a digit for each period: a type, or none.
        let cost = |plan: usize| {
            let (mut stock, mut last, mut cost) = (vec![0; kinds], None::<usize>, 0);
            for period in 0..periods {
                let made = plan / (kinds + 1).pow(period as u32) % (kinds + 1);
                if made < kinds {
                    stock[made] += 1;
                    cost += last.replace(made).map_or(0, |last| changeovers[last][made]);
                }
                for (kind, due) in demands.iter().enumerate() {
                    stock[kind] = Some(stock[kind] - due[period]).filter(|&left| left >= 0)?;
                    cost += stock[kind] * stocking[kind];
                }
            }
            stock.iter().all(|&left| left == 0).then_some(cost)
        };
        let best = (0..(kinds + 1).pow(periods as u32)).filter_map(cost).min();
        let orders: i64 = demands.iter().flatten().sum();
        let text = format!("{periods} {kinds} {orders}\n{}{}{}", table(&changeovers), table(&[&stocking]), table(&demands));
        assert_optimum(rng, &read_as(Variant::Psp, None, &text), best);
    }

    #[test]
    fn layouts(seed in colim_testkit::seeds(), size in 1..=8_usize) {
        let rng = &mut Rng::with_seed(seed);
        // With even lengths, costs are whole.
        let lengths: Vec<_> = numbers(rng, size, [1, 5]).iter().map(|half| 2 * half).collect();
        let mut traffic = random_costs(rng, size);
        pairs(size).for_each(|(a, b)| traffic[b][a] = traffic[a][b]);
        let best = best_order(&mut vec![], size, &|row| {
            let apart = |a: usize, b: usize| row[a..b].iter().map(|&own| lengths[own]).sum::<i64>() + (lengths[row[b]] - lengths[row[a]]) / 2;
            Some(pairs(row.len()).map(|(a, b)| traffic[row[a]][row[b]] * apart(a, b)).sum())
        });
        let text = format!("{size}\n{}{}", table(&[&lengths]), table(&traffic));
        assert_optimum(rng, &read_as(Variant::Srflp, None, &text), best);
    }

    #[test]
    fn prizes(seed in colim_testkit::seeds(), size in 1..=20_usize, resources in 2..=3_usize, is_avionic: bool) {
        let rng = &mut Rng::with_seed(seed);
        let (family, jobs) = if is_avionic { (PrizeFamily::Avionic, size.min(8)) } else { (PrizeFamily::Particle, size) };
        let instance = read(&PrizeGenerator { family, jobs, resources, seed }.generate("").unwrap());
        let best = best_prize(&instance, &mut Vec::new(), jobs);
        assert_optimum(rng, &instance, best);
        let (mut options, best) = (Options::default(), best.map(|own| own as f64));
        (options.search, options.width, options.multipliers) = (SearchMethod::AStar, Some(rng.usize(1..9)), rng.bool());
        let is_valid = |progress: &colim::Progress| assert!(progress.upper_bound >= best);
        colim::bound(&instance, &options, is_valid).unwrap();
        let solved = colim::solve(&instance, &options, is_valid).unwrap();
        assert_eq!((solved.status, solved.solution_cost), (Status::Optimal, best));
    }

    #[test]
    fn a_model_of_ones_own(seed in colim_testkit::seeds(), size in 1..=8_usize, is_slow: bool, is_relaxed: bool) {
        let rng = &mut Rng::with_seed(seed);
        let job = |_| {
            let steps = numbers(rng, 2 + 3 * size, [-4, 3]);
            let costs = (1..=steps.len()).map(|end| steps[..end].iter().map(|&step| step.max(0) as u64).sum());
            (rng.u64(..=size as u64), rng.u64(1..=4), costs.collect())
        };
        let jobs = (0..size).map(job).collect();
        let predecessors = (1..=size).map(|job| (1..job).filter(|_| rng.u8(..8) == 0).collect()).collect();
        let own = Releases { jobs, predecessors, is_slow, is_relaxed };
        let best = best_order(&mut vec![], size, &|order| {
            let is_in_order = pairs(order.len()).all(|(a, b)| !own.predecessors[order[a]].contains(&(order[b] + 1)));
            let last = order.iter().try_fold((0, 0), |(sum, time), job| own.step(&time, job + 1).map(|(cost, end)| (sum + cost, end)));
            last.filter(|_| is_in_order).map(|(sum, _)| sum as i64)
        });
        assert_optimum(rng, &model::sequence("releases", own).unwrap(), best);
    }
}

/// The five jobs of Kinable et al. A state is the last job and its position.
struct Setups;

impl Sequencing for Setups {
    type State = (usize, u64);

    fn items(&self) -> usize {
        5
    }

    fn start(&self) -> (usize, u64) {
        (0, 0)
    }

    fn layer(&self, &(_, position): &(usize, u64)) -> u64 {
        position
    }

    fn step(&self, &(last, position): &(usize, u64), job: usize) -> Option<(u64, (usize, u64))> {
        let setups = [[0, 1, 1, 1, 0], [0, 0, 4, 5, 1], [0, 6, 0, 7, 1], [0, 8, 9, 0, 1], [0; 5]];
        let cost = match last {
            0 => (job == 1).then_some(0),
            _ => Some(setups[last - 1][job - 1]).filter(|&own| own > 0).map(|own| own + position),
        };
        Some((cost.filter(|_| position < 5)?, (job, position + 1)))
    }
}

#[test]
fn the_example_of_kinable_et_al_gives_23() {
    assert_optimum(&mut Rng::with_seed(1), &model::sequence("paper", Setups).unwrap(), Some(23));
}

#[test]
fn a_model_that_breaks_a_rule_gets_no_bound() {
    let model = |duration, predecessor| {
        let (jobs, predecessors) =
            (vec![(0, duration, vec![1; 9]); 2], vec![vec![], vec![predecessor]]);
        model::sequence(
            "broken",
            Releases { jobs, predecessors, is_slow: false, is_relaxed: false },
        )
    };
    let run = colim::solve(&model(0, 1).unwrap(), &Options::default(), |_| ());
    assert!(run.unwrap_err().to_string().contains("does not increase the layer"));
    assert!(model(1, 3).unwrap_err().to_string().contains("the predecessor 3"));
}

#[test]
fn asteroids_get_the_best_order_and_a_conditional_bound() {
    let instance = read(include_str!("samples/sequencing/orbits.csv"));
    let micro = |order: &[usize]| {
        let order = Solution::Routes(vec![order.iter().map(|asteroid| asteroid + 1).collect()]);
        Some(instance.check(&order).map_or(0, |cost| (cost * 1e6) as i64))
    };
    let best = best_order(&mut vec![], 5, &micro).unwrap() as f64 / 1e6;
    for (search, width) in [(SearchMethod::Auto, None), (SearchMethod::Peel, Some(2))] {
        let mut options = Options::default();
        (options.search, options.width) = (search, width);
        let outcome = colim::solve(&instance, &options, |_| ()).unwrap();
        assert_eq!(outcome.status, Status::Converged);
        assert!(outcome.reason.unwrap().contains("conditional"));
        assert!((outcome.lower_bound.unwrap() - best).abs() < 1e-4);
        assert!((outcome.solution_cost.unwrap() - best).abs() < 1e-4);
    }
}
