//! A heuristic pricing pass: a beam search that keeps a few labels at each location, in each band
//! of the main resource.
//!
//! Its work grows with the number of stops on a route, and not with the capacity. A heavier label
//! has earned more, so those of a band are compared after a charge for their main resource.

use colim_core::{Item, Limits, NO_ITEM};

use super::arcs::{Arc, Arcs, Selection};
use super::beam::{Beam, Entry};
use super::direction::Direction;
use super::label_index::{IndexedLabel, LabelIndex};
use super::min_plus::MemorylessArcs;
use super::pricing::{Abort, Label, MAX_COST, NO_COST, Pricing};
use super::resources::{MainResource, Resources};

/// There is a band for each stop of a usual route, and there are at least so many for a width of
/// two. That least number grows by this power of the width.
const MIN_BANDS: f64 = 24.0;
const BAND_GROWTH: f64 = 0.7;
const MAX_BANDS: f64 = 1000.0;
/// From this width on, a band keeps labels that differ only in the main resource. On routes of so
/// many stops a little more room is worth nothing.
const FINE_WIDTH: usize = 4;
const FINE_STOPS: f64 = 30.0;
/// Light items keep a label in its band. It is extended there this often at most.
const MAX_TURNS: usize = 4;
/// The few best halves of a short route are too alike to be joined, so its labels go all the way.
/// From so many stops on, they end at this share of the capacity.
const LONG_ROUTE: f64 = 18.0;
const LONG_ROUTE_REACH: f64 = 0.55;
/// Where the memoryless arcs are listed and most edges have one, a tail keeps so many, and more for
/// each unit of the width.
const KEPT_ARCS: usize = 60;
const KEPT_ARCS_PER_WIDTH: usize = 4;
/// A secondary resource lets so many labels of a band and place take all memoryless arcs.
const EXPLORERS: usize = 2;
/// The number of the label at the depot.
const ROOT: u32 = u32::MAX;

/// A label as it leaves.
#[derive(Clone, Copy)]
struct Leaving<R: Resources, const W: usize> {
    label: Label<R, W>,
    main: u32,
    item: u32,
    number: u32,
    /// Whether it takes the memoryless arcs.
    is_best: bool,
}

/// What the search knows of a place in the layout.
#[derive(Clone, Copy)]
struct Place {
    item: Item,
    /// The charge for a unit of the main resource: its share of the trip from the depot.
    rate: f32,
    /// Likewise for the first secondary resource.
    secondary_rate: f32,
    /// The least cost so far of a blank label, and of any that has left.
    blank: i64,
    cheapest: i64,
}

pub(super) struct BeamSearch<'a, R: Resources, const W: usize> {
    pricing: &'a Pricing<'a, R, W>,
    direction: Direction,
    width: usize,
    is_fine: bool,
    band_size: u32,
    explorers: usize,
    places: Vec<Place>,
    /// By band.
    arriving: Vec<Beam<R, W>>,
    leaving: Vec<Vec<Leaving<R, W>>>,
    spare: Vec<Beam<R, W>>,
    /// By location.
    labels: Vec<Vec<IndexedLabel<R, W>>>,
    /// By the number of a label: its item, and the number of the one that it extends.
    steps: Vec<(u32, u32)>,
    pub work: u64,
}

impl<'a, R: Resources, const W: usize> BeamSearch<'a, R, W> {
    /// It will keep `width` labels for each location and band.
    pub fn new(pricing: &'a Pricing<'a, R, W>, direction: Direction, width: usize) -> Self {
        let (diagram, width) = (pricing.diagram, width.max(1));
        let growth = (width as f64 / 2.0).powf(BAND_GROWTH);
        let is_fine =
            width >= FINE_WIDTH && (diagram.timed || diagram.layout.usual_stops < FINE_STOPS);
        let bands = diagram.layout.usual_stops.max(MIN_BANDS * growth).min(MAX_BANDS);
        let band_size = diagram.capacity / bands as u32 + 1;
        // Among blocks, the price of a vehicle can be most of what a route has to earn.
        let is_block = pricing.prices.is_for_block();
        let vehicle = if is_block || diagram.network.fixed_cost() > 0 {
            -pricing.prices.of_path()
        } else {
            0
        };
        let secondary_limit = diagram.network.secondary_limits().first().filter(|_| is_block);
        let place = |&item: &Item| {
            let trip = diagram.network.cost(NO_ITEM, item) + diagram.network.cost(item, NO_ITEM);
            let trip = pricing.prices.scale().fixed(trip);
            let whole = (trip + vehicle).max(0) as f32;
            let rate = whole / diagram.capacity.max(1) as f32;
            let secondary_rate = secondary_limit.map_or(0.0, |&limit| whole / limit.max(1) as f32);
            // A dive prices the items that it has covered so low.
            let blank = if pricing.crossing.prize(item) < -trip { -MAX_COST } else { NO_COST };
            Place { item, rate, secondary_rate, blank, cheapest: NO_COST }
        };
        let bands = (diagram.capacity / band_size + 1) as usize;
        Self {
            pricing,
            direction,
            width,
            is_fine,
            band_size,
            explorers: width,
            places: diagram.layout.order.iter().map(place).collect(),
            arriving: (0..bands).map(|_| Beam::closed((width, is_fine))).collect(),
            leaving: vec![Vec::new(); bands],
            spare: Vec::new(),
            labels: vec![Vec::new(); pricing.locations()],
            steps: Vec::new(),
            work: 0,
        }
    }

    /// If it `is_sparse`, the only memoryless arcs are the promising ones.
    pub fn run(mut self, is_sparse: bool, limits: &Limits) -> Result<Self, Abort> {
        let diagram = self.pricing.diagram;
        let (arcs, mut memoryless) =
            self.arcs(is_sparse && !diagram.promising.is_empty(), limits)?;
        let is_long =
            (diagram.symmetric || !diagram.timed) && diagram.layout.usual_stops >= LONG_ROUTE;
        let bands = self.leaving.len() as f64 * if is_long { LONG_ROUTE_REACH } else { 1.0 };
        let label = Label::blank(0);
        self.leaving[0].push(Leaving { label, main: 0, item: 0, number: ROOT, is_best: true });
        for band in 0..bands.ceil() as usize {
            limits.check()?;
            for _ in 0..MAX_TURNS {
                let leaving = std::mem::take(&mut self.leaving[band]);
                leaving.iter().for_each(|from| self.extend(from, band, &arcs));
                if let Some(memoryless) = &mut memoryless {
                    self.take_memoryless_arcs((memoryless, &arcs), &leaving, band, limits)?;
                }
                self.settle(band);
                if self.leaving[band].is_empty() {
                    break;
                }
            }
            self.spare.push(std::mem::replace(
                &mut self.arriving[band],
                Beam::closed((self.width, self.is_fine)),
            ));
        }
        Ok(self)
    }

    fn arcs(
        &mut self,
        is_sparse: bool,
        limits: &Limits,
    ) -> Result<(Arcs<R, W>, Option<MemorylessArcs>), Abort> {
        let (pricing, diagram, items) = (self.pricing, self.pricing.diagram, self.places.len());
        let (direction, windows) = (self.direction, diagram.windows.get(self.direction as usize));
        let (memoryless, horizon) = (!diagram.is_plain(), diagram.capacity);
        let kept = KEPT_ARCS + KEPT_ARCS_PER_WIDTH * self.width;
        let selection = Selection {
            direction,
            windows,
            targets: 0..items,
            horizon,
            memoryless,
            is_sparse,
            // Each of several blocks would list the whole graph.
            most_tried: if pricing.prices.is_for_block() { kept } else { usize::MAX },
            is_exact: false,
        };
        limits.reserve(if is_sparse { 0 } else { pricing.bytes_of_arcs(true) })?;
        let mut arcs = Arcs::new(pricing, selection);
        self.work += arcs.work;
        if memoryless && !is_sparse {
            self.explorers = EXPLORERS;
        }
        if memoryless && 4 * arcs.all.len() > 3 * items * items {
            let prize =
                |arc: &Arc<R, W>| pricing.crossing.prize(self.places[arc.target as usize].item);
            arcs.keep_memoryless(kept, |arc| arc.cost - prize(arc));
        }
        let is_product = windows.is_none() && !memoryless && !is_sparse;
        Ok((arcs, is_product.then(|| MemorylessArcs::new(pricing, direction, 0..items))))
    }

    /// What a label is charged at a `place`, for what it has beyond the start of its `band`.
    #[inline(always)]
    fn charge(&self, place: usize, main: u32, band: usize) -> i64 {
        (self.places[place].rate * (main - band as u32 * self.band_size) as f32) as i64
    }

    #[inline(always)]
    fn thresholds(&mut self, band: usize) -> &[i64] {
        if self.arriving[band].thresholds.is_empty() {
            self.open(band);
        }
        &self.arriving[band].thresholds
    }

    #[cold]
    fn open(&mut self, band: usize) {
        self.spare.pop().into_iter().for_each(|spare| self.arriving[band] = spare);
        self.arriving[band].open(self.places.iter().map(|place| place.blank));
        self.work += 6 * self.places.len() as u64;
    }

    #[inline(always)]
    fn extend(&mut self, from: &Leaving<R, W>, now: usize, arcs: &Arcs<R, W>) {
        let (arcs, label) = (arcs.from(from.item as Item, from.is_best), &from.label);
        self.work += 20 + if R::Main::GROWS_ON_ARCS { 6 } else { 4 } * arcs.len() as u64;
        for arcs in arcs.chunks(64) {
            // Most arcs fail, and at random, so they are sifted without a branch.
            let mut open = 0_u64;
            self.thresholds(now);
            let thresholds = &self.arriving[now].thresholds;
            for (number, arc) in arcs.iter().enumerate() {
                let place = arc.target as usize;
                let threshold = if R::Main::GROWS_ON_ARCS {
                    self.places[place].blank
                } else {
                    thresholds[place]
                };
                let is_open = (label.cost + arc.cost < threshold) & arc.admits(label, from.main);
                open |= u64::from(is_open) << number;
            }
            while open != 0 {
                let arc = &arcs[open.trailing_zeros() as usize];
                let main = arc.arrival(from.main);
                let band =
                    if R::Main::GROWS_ON_ARCS { (main / self.band_size) as usize } else { now };
                self.offer((band, arc.target as usize), (arc.extend(label), main), from.number);
                open &= open - 1;
            }
        }
    }

    fn take_memoryless_arcs(
        &mut self,
        (memoryless, arcs): (&mut MemorylessArcs, &Arcs<R, W>),
        leaving: &[Leaving<R, W>],
        band: usize,
        limits: &Limits,
    ) -> Result<(), Abort> {
        let (diagram, mut tails) = (self.pricing.diagram, Vec::new());
        for from in leaving.iter().filter(|from| from.is_best && from.number != ROOT) {
            let place = diagram.layout.place[from.item as Item];
            tails.resize(self.places.len(), None);
            // Of several from one place, the last is the cheapest.
            tails[place] = Some(from);
            memoryless.depart(place, from.label.cost + self.charge(place, from.main, band));
        }
        if tails.is_empty() {
            return Ok(());
        }
        let mut arrivals = Vec::new();
        memoryless.set_ceilings(self.thresholds(band));
        self.work += memoryless.relax(self.pricing, Some(arcs), &mut arrivals, limits)?;
        for (place, tail, charged) in arrivals {
            let (tail, weight) =
                (diagram.layout.place[tail], diagram.weights[self.places[place].item]);
            if let Some(from) = tails[tail].filter(|from| weight <= diagram.capacity - from.main) {
                let label = Label::blank(charged - self.charge(tail, from.main, band));
                self.offer((band, place), (label, from.main), from.number);
            }
        }
        Ok(())
    }

    /// A cut that a label has started is charged at half its price.
    #[inline(always)]
    fn offer(
        &mut self,
        (band, place): (usize, usize),
        (label, main): (Label<R, W>, u32),
        parent: u32,
    ) {
        self.work += 12;
        let for_secondary = self.places[place].secondary_rate * label.ranks()[0] as f32;
        let charged = label.cost + self.charge(place, main, band) + for_secondary as i64;
        let threshold = self.thresholds(band)[place];
        if charged >= threshold
            || !self.pricing.may_finish(self.direction, (self.places[place].item, main), &label)
        {
            return;
        }
        let prices = &self.pricing.cuts[self.places[place].item].prices;
        let charged = charged + label.cut_states.at_risk(prices) / 2;
        self.work += 4 * W as u64;
        if charged < threshold {
            let entry = Entry { label, charged, main, parent, is_new: true };
            self.work += self.arriving[band].offer(place, entry, prices);
        }
    }

    /// Stores the new labels of a band, and gets them ready to leave.
    fn settle(&mut self, band: usize) {
        let pricing = self.pricing;
        self.arriving[band].take_new(|(place, rank), &Entry { label, main, parent, .. }| {
            let (Place { item, blank, cheapest, .. }, number) =
                (&mut self.places[place], self.steps.len() as u32);
            if label.cost.abs() >= MAX_COST / 2 || number == ROOT {
                return;
            }
            self.steps.push((*item as u32, parent));
            self.labels[*item].push(IndexedLabel { label, main, number });
            if label.is_blank() {
                *blank = label.cost.min(*blank);
            }
            let (label, main) =
                (pricing.visit(*item, label), main + pricing.diagram.weights[*item]);
            let is_best = label.cost < *cheapest || rank < self.explorers && label.ranks()[1] > 0;
            *cheapest = label.cost.min(*cheapest);
            let leaving = Leaving { label, main, item: *item as u32, number, is_best };
            self.leaving[(main / self.band_size) as usize].push(leaving);
            self.work += 60 + 6 * W as u64;
        });
    }

    /// A guess at how many times more work the exact labelling is, which tells all loads apart.
    pub fn thinning(&self) -> f64 {
        let loads = if self.pricing.diagram.timed { 0 } else { self.band_size.min(200) };
        1.4 * f64::from(loads.max(1)).sqrt()
    }

    /// The labels, by location.
    pub fn indexed(&mut self) -> Vec<LabelIndex<R, W>> {
        let pricing = self.pricing;
        let index = |mut labels: Vec<IndexedLabel<R, W>>| {
            labels.sort_by_key(|indexed| indexed.main);
            let opens = labels.first().map_or(0, |first| first.main);
            LabelIndex::new(labels, opens).with_keys(pricing)
        };
        self.labels.drain(..).map(index).collect()
    }

    /// The items of a label, from its last to its first.
    pub fn items(&self, number: u32) -> impl Iterator<Item = Item> {
        let step = |number: u32| self.steps.get(number as usize);
        let steps = std::iter::successors(step(number), move |&&(_, parent)| step(parent));
        steps.map(|&(item, _)| item as Item)
    }
}
