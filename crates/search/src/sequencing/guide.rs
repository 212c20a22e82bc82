//! The relaxed diagram with its multipliers, from which a search takes its completion bounds.
//!
//! Each stage moves the multipliers, proves their bound, and fixes arcs. Once they have converged,
//! the diagram is refined: first by the last step, and from then on by memory.

use colim_core::{INFINITE, Incumbent, Limits, Settings, Stop};
use fastrand::Rng;

use super::compile::{Compiled, compile};
use super::diagram::{Diagram, Filter};
use super::memory::Memory;
use super::model::{Relaxed, Sequencing};
use super::multipliers::Multipliers;
use super::prices::{Prices, Range};
use super::swaps::pairs;
use crate::Gain;

const MAX_ARCS: usize = 64_000_000;
/// No diagram has more for each second that is left, since its multipliers need time too.
const ARCS_PER_SECOND: f64 = 2e6;
/// At the peak, while one diagram is made from another.
const BYTES_PER_ARC: u64 = 100;
/// The gap counts as at most this share of the bounds, and at least so many ticks.
const WIDEST_GAP: f64 = 0.15;
const NARROWEST_GAP: f64 = 1.5;
const SAMPLED_PATHS: usize = 200;
const WORK_PER_PROOF: u64 = 12;
const WORK_PER_NEW_ARC: u64 = 80;

pub(super) struct Guide<'a, State> {
    pub diagram: Diagram,
    /// Those that its edges name.
    pub states: Vec<State>,
    /// Where they come from, unless that is a compilation by A*.
    pub relaxation: Option<Relaxed<'a, State>>,
    pub prices: Prices,
    /// By node: the least reduced cost to the end.
    pub to_go: Vec<i64>,
    pub multipliers: Multipliers,
    range: Range,
    memory: Memory,
    knows_last_item: bool,
    /// The cutoff under which the diagram could not be refined.
    stuck_at: Option<i64>,
    fixes: bool,
    rng: Rng,
    pub work: u64,
}

fn room(limits: &Limits) -> usize {
    let in_time = ARCS_PER_SECOND * limits.remaining().as_secs_f64();
    MAX_ARCS.min((limits.free_memory() / BYTES_PER_ARC) as usize).min(in_time as usize)
}

impl<'a, State: Clone> Guide<'a, State> {
    /// From the finest relaxation that fits, if one does.
    pub fn compile<M: Sequencing<State = State>>(
        model: &'a M,
        (incumbent, settings): (&Incumbent, &Settings),
        limits: &Limits,
    ) -> Result<Option<Self>, Stop> {
        for mut relaxation in (0..).map_while(|level| model.relaxation(level, incumbent.cutoff())) {
            let compiled = compile((model, &mut *relaxation), room(limits), limits)?;
            if let Some(guide) =
                compiled.and_then(|own| Self::new(model, own, (incumbent, settings)))
            {
                return Ok(Some(Self { relaxation: Some(relaxation), ..guide }));
            }
        }
        Ok(None)
    }

    /// `None` if the costs are too large. It guides no search before its first proof.
    pub fn new<M: Sequencing<State = State>>(
        model: &M,
        (diagram, states): Compiled<State>,
        (incumbent, settings): (&Incumbent, &Settings),
    ) -> Option<Self> {
        let (range, knows_last_item) =
            (Range::of(&diagram, model.items())?, diagram.knows_last_item());
        let best = incumbent.solution().filter(|_| settings.multipliers);
        let best = best.map(|best| Vec::from_iter(best.routes[0].items()));
        let multipliers = Multipliers::new(model, &diagram, best.as_deref());
        Some(Self {
            states,
            relaxation: None,
            prices: Prices::new(&multipliers.admissible(), range),
            to_go: Vec::new(),
            multipliers,
            range,
            memory: Memory::new(model.items(), knows_last_item),
            knows_last_item,
            stuck_at: None,
            fixes: settings.fixing,
            rng: Rng::with_seed(settings.seed),
            work: WORK_PER_NEW_ARC * diagram.arcs() as u64,
            diagram,
        })
    }

    /// The next stage, unless nothing is left to try under this `cutoff`.
    pub fn step<M: Sequencing<State = State>>(
        &mut self,
        model: &M,
        cutoff: i64,
        limits: &Limits,
    ) -> Result<Option<Gain>, Stop> {
        if !self.multipliers.has_converged {
            let bound = self.gain().unrounded;
            let scale = if cutoff < INFINITE { cutoff as f64 } else { bound };
            let gap = (cutoff as f64 - bound).min(WIDEST_GAP * scale.abs()).max(NARROWEST_GAP);
            self.work += self.multipliers.ascend(&self.diagram, gap, limits)?;
            return Ok(Some(self.prove(cutoff)));
        } else if self.stuck_at == Some(cutoff) {
            return Ok(None);
        }
        let gain = self.prove(cutoff);
        if gain.bound >= cutoff {
            return Ok(Some(gain));
        }
        let Some(refined) = self.refine(model, cutoff, limits)? else {
            self.stuck_at = Some(cutoff);
            return Ok(Some(gain));
        };
        self.work += WORK_PER_NEW_ARC * refined.arcs() as u64;
        (self.diagram, self.multipliers.has_converged) = (refined, false);
        if self.prove(cutoff).bound < cutoff {
            self.diagram.reduce();
        }
        Ok(Some(self.prove(cutoff)))
    }

    /// Takes on the latest multipliers, and fixes what arcs they can.
    pub fn prove(&mut self, cutoff: i64) -> Gain {
        self.prices = Prices::new(&self.multipliers.admissible(), self.range);
        self.to_go = self.diagram.distances(&self.prices);
        self.work += WORK_PER_PROOF * self.diagram.arcs() as u64;
        if self.gain().bound < cutoff {
            let limit = self.limit(cutoff);
            let filter = Filter { prices: &self.prices, to_go: &self.to_go, limit };
            self.to_go = self.diagram.fix_arcs(filter);
        }
        self.gain()
    }

    fn limit(&self, cutoff: i64) -> i64 {
        if self.fixes { self.prices.limit(cutoff) } else { INFINITE }
    }

    fn gain(&self) -> Gain {
        let least = self.prices.total + self.to_go[0];
        let (bound, unrounded) = match self.to_go[0] {
            INFINITE => (INFINITE, f64::INFINITY),
            _ => (self.prices.ticks(least), self.prices.unrounded_ticks(least)),
        };
        Gain { bound, unrounded, arcs: self.diagram.arcs() as u64, cuts: 0, work: self.work }
    }

    fn refine<M: Sequencing<State = State>>(
        &mut self,
        model: &M,
        cutoff: i64,
        limits: &Limits,
    ) -> Result<Option<Diagram>, Stop> {
        let filter = Filter { prices: &self.prices, to_go: &self.to_go, limit: self.limit(cutoff) };
        let room = (filter, room(limits));
        if !self.knows_last_item {
            let is_exact = self.relaxation.as_ref().is_some_and(|own| own.is_exact());
            let refined =
                pairs((model, is_exact.then_some(&*self.states)), &self.diagram, room, limits)?;
            self.knows_last_item = refined.is_some();
            return Ok(refined);
        }
        let paths = self.multipliers.sample(&self.diagram, SAMPLED_PATHS, &mut self.rng);
        self.memory.grow((&self.diagram, &paths), |item| model.is_optional(item), room, limits)
    }
}
