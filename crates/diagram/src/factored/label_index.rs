//! The labels at one location, indexed for concatenation with those from the other end.

use colim_core::Item;

use super::pricing::{Label, NO_COST, Pricing};
use super::resources::{Resource, Resources};

const BANDS: usize = 32;

#[derive(Clone, Copy, Debug)]
pub(super) struct IndexedLabel<R: Resources, const W: usize> {
    pub label: Label<R, W>,
    /// Without the location's own weight.
    pub main: u32,
    /// How its labelling finds it again.
    pub number: u32,
}

/// Labels in bands of the main resource, each band cheapest first.
#[derive(Clone, Debug)]
pub(super) struct LabelIndex<R: Resources, const W: usize> {
    labels: Vec<IndexedLabel<R, W>>,
    starts: [u32; BANDS + 1],
    /// By band: the least cost in it or in a lighter one.
    least: [i64; BANDS],
    /// The least main resource of the first band.
    opens: u32,
    band_shift: u32,
    /// If labels have keys: each key with the position of its label, by key and then by cost.
    by_key: Vec<(u32, u32)>,
}

impl<R: Resources, const W: usize> LabelIndex<R, W> {
    /// Indexes `labels`, which are in order of the main resource and have at least `opens`.
    pub fn new(mut labels: Vec<IndexedLabel<R, W>>, opens: u32) -> Self {
        let heaviest = labels.last().map_or(0, |indexed| indexed.main - opens);
        let band_shift = (u32::BITS - heaviest.leading_zeros()).saturating_sub(BANDS.ilog2());
        let (mut starts, mut least) = ([0; BANDS + 1], [NO_COST; BANDS]);
        let (mut end, mut cheapest) = (0, NO_COST);
        for band in 0..BANDS {
            let start = end;
            while labels.get(end).is_some_and(|a| ((a.main - opens) >> band_shift) as usize == band)
            {
                cheapest = cheapest.min(labels[end].label.cost);
                end += 1;
            }
            labels[start..end].sort_unstable_by_key(|indexed| indexed.label.cost);
            (starts[band + 1], least[band]) = (end as u32, cheapest);
        }
        Self { labels, starts, least, opens, band_shift, by_key: Vec::new() }
    }

    /// Labels with keys need this before a [scan](Self::scan).
    pub fn with_keys(mut self, pricing: &Pricing<R, W>) -> Self {
        if R::Secondary::HAS_KEYS {
            self.by_key = self.labels.iter().map(|own| pricing.key(&own.label)).zip(0..).collect();
            self.by_key
                .sort_unstable_by_key(|&(key, at)| (key, self.labels[at as usize].label.cost));
        }
        self
    }

    /// The same labels, with nothing used of other secondary resources. They have no keys, and
    /// complete a label with any.
    pub fn with_resources<S: Resources>(&self) -> LabelIndex<S, W> {
        let restate = |&IndexedLabel { label, main, number }: &IndexedLabel<R, W>| {
            let Label { cost, memory, cut_states, .. } = label;
            IndexedLabel { label: Label { memory, cut_states, ..Label::blank(cost) }, main, number }
        };
        let Self { starts, least, opens, band_shift, .. } = *self;
        LabelIndex {
            labels: self.labels.iter().map(restate).collect(),
            starts,
            least,
            opens,
            band_shift,
            by_key: Vec::new(),
        }
    }

    pub fn all(&self) -> &[IndexedLabel<R, W>] {
        &self.labels
    }

    /// Each band with the least main resource that it may hold, lightest first.
    pub fn bands(&self) -> impl Iterator<Item = (u32, &[IndexedLabel<R, W>])> {
        (0..BANDS).map(|band| (self.opens + ((band as u32) << self.band_shift), self.band(band)))
    }

    #[inline]
    fn band(&self, band: usize) -> &[IndexedLabel<R, W>] {
        &self.labels[self.starts[band] as usize..self.starts[band + 1] as usize]
    }

    #[inline]
    fn band_of(&self, main: u32) -> usize {
        ((main.saturating_sub(self.opens) >> self.band_shift) as usize).min(BANDS - 1)
    }

    /// A completion bound: no label with a main resource of at most `room` costs less.
    #[inline]
    pub fn least(&self, room: u32) -> i64 {
        self.least[self.band_of(room)]
    }

    /// Shows `meet` the labels with this `key`, a main resource of at most `room` and a cost below
    /// `ceiling`. It returns the ceiling from then on. Returns the work done.
    #[inline]
    pub fn scan(
        &self,
        (key, room): (u32, u32),
        mut ceiling: i64,
        mut meet: impl FnMut(&IndexedLabel<R, W>) -> i64,
    ) -> u64 {
        let mut work = 5;
        if R::Secondary::HAS_KEYS && !self.by_key.is_empty() {
            let first = if self.least(room) < ceiling {
                self.by_key.partition_point(|own| own.0 < key)
            } else {
                return work;
            };
            for &(_, at) in self.by_key[first..].iter().take_while(|own| own.0 == key) {
                let indexed = &self.labels[at as usize];
                if indexed.label.cost >= ceiling {
                    break;
                }
                work += 6 + W as u64;
                if indexed.main <= room {
                    ceiling = meet(indexed);
                }
            }
            return work + 40;
        }
        for band in (0..=self.band_of(room)).rev() {
            if self.least[band] >= ceiling {
                break;
            }
            for indexed in self.band(band) {
                if indexed.label.cost >= ceiling {
                    break;
                }
                work += 4 + W as u64;
                if indexed.main <= room {
                    ceiling = meet(indexed);
                }
            }
        }
        work
    }
}

/// Decides which labels can be completed within the slack of arc fixing.
pub(super) struct Completions<'a, R: Resources, const W: usize> {
    /// By location: the labels from the other end.
    pub opposite: &'a [LabelIndex<R, W>],
    pub slack: i64,
}

impl<R: Resources, const W: usize> Completions<'_, R, W> {
    /// Whether a path that arrives at `item` with `main`, which leaves room for it, can be
    /// completed.
    #[inline]
    pub fn exist(
        &self,
        pricing: &Pricing<R, W>,
        (item, main): (Item, u32),
        arriving: Label<R, W>,
        work: &mut u64,
    ) -> bool {
        let room = pricing.diagram.capacity - main - pricing.diagram.weights[item];
        let mut visited = pricing.visit(item, arriving);
        if R::Secondary::HAS_KEYS && self.opposite[item].by_key.is_empty() {
            visited.secondary = Default::default();
        }
        let ceiling = self.slack + 1 + pricing.prices.of_path() - visited.cost;
        let mut found = false;
        *work += self.opposite[item].scan((pricing.key(&visited), room), ceiling, |other| {
            found = pricing.join(item, (&visited, &other.label), self.slack).is_some();
            if found { i64::MIN } else { ceiling }
        });
        found
    }

    /// A label that arrives at `item` with `main` or more has to cost less than this, for
    /// [`Self::exist`] to be true.
    #[inline]
    pub fn ceiling(&self, pricing: &Pricing<R, W>, (item, main): (Item, u32)) -> i64 {
        let room = pricing.diagram.capacity.checked_sub(main + pricing.diagram.weights[item]);
        let least = room.map_or(NO_COST, |room| self.opposite[item].least(room));
        self.slack + 1 + pricing.crossing.prize(item) + pricing.prices.of_path() - least
    }
}
