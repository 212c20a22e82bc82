//! The edges of a plain diagram, on which a path arrives with the load that it left with.

use super::super::edges::Edges;
use super::super::labelling::{Abort, Level};
use super::super::passage::Passage;
use super::super::pricing::State;
use super::Region;

impl<const W: usize> Region<'_, W> {
    /// Inlined with all that it calls, so that it is compiled for each instruction set.
    #[inline(always)]
    pub(super) fn take_plain_edges(
        &mut self,
        level: &Level<W>,
        edges: &Edges<W>,
    ) -> Result<(), Abort> {
        if level.load > 0 {
            self.take_far_edges(level, edges)?;
        }
        for departures in level.departures.chunks(1024) {
            for departure in departures {
                let edges = edges.from(departure.item.into(), departure.is_record);
                self.work += 60 + 3 * edges.len() as u64;
                // Most edges fail, and at random, so they are sifted without a branch.
                let mut count = 0;
                for (position, edge) in (0..).zip(edges) {
                    let ceiling = self.ceilings.get(edge.target as usize, 0);
                    self.open[count] = position;
                    count += usize::from(
                        (departure.state.cost + edge.cost < ceiling)
                            & (level.load <= edge.last_load)
                            & edge.admits(&departure.state),
                    );
                }
                for place in 0..count {
                    let edge = &edges[self.open[place] as usize];
                    let state = edge.cross(&Passage::PLAIN, &departure.state);
                    self.arrive::<true>(
                        (edge.target as usize, level.load),
                        state,
                        departure,
                        level,
                    );
                }
            }
            self.check(level)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn take_far_edges(&mut self, level: &Level<W>, edges: &Edges<W>) -> Result<(), Abort> {
        let Some(far) = &mut self.far else { return Ok(()) };
        let places = &self.pricing.diagram.layout.place;
        for departure in level.departures.iter().filter(|departure| departure.is_record) {
            far.depart(places[usize::from(departure.item)], departure.state.cost);
            self.far_departures[usize::from(departure.item)] = *departure;
        }
        let mut arrivals = std::mem::take(&mut self.far_arrivals);
        self.work += far.relax(self.pricing, Some(edges), &mut arrivals, level.limits)?;
        let room = self.pricing.diagram.capacity - level.load;
        for (target, tail, cost) in arrivals.drain(..) {
            if self.targets[target].weight <= room && cost < self.ceilings.get(target, 0) {
                let departure = self.far_departures[tail];
                self.arrive::<true>((target, level.load), State::blank(cost), &departure, level);
            }
        }
        self.far_arrivals = arrivals;
        Ok(())
    }
}
