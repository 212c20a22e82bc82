//! The linear program on some of the edges.
//!
//! Its first rows give each location its degree, and the cuts follow. Its first columns are
//! artificial: one for each degree, and one for all cuts. They cost more than the cutoff, so a
//! program is never infeasible and always has prices.

use std::sync::Arc;

use colim_diagram::FlowError;
use colim_flow::{Algorithm, Basis, Column, Lp, Row, Solution, Status};
use rustc_hash::FxHashSet;

use crate::context::Context;
use crate::cut::Incidence;
use crate::prices::Decision;
use crate::{Cut, Edge, Graph, NO_FLOW, Prices};

/// The mean edge of a tour at the cutoff costs this in the program.
const MEAN_COST: f64 = 100.0;
/// In cutoffs.
const ARTIFICIAL_COST: f64 = 4.0;
/// A cut goes once it has been slack in so many solutions in a row, and an edge once it has been
/// dear in so many.
const CUT_AGE: u32 = 3;
const EDGE_AGE: u32 = 10;
/// So many edges for each degree row stay however old they are.
const SPARE_EDGES: f64 = 2.5;

/// A program as plain data.
#[derive(Default)]
pub(crate) struct Record {
    pub edges: Vec<[u32; 2]>,
    pub cuts: Vec<Arc<Cut>>,
    pub basis: Option<Basis>,
}

pub(crate) struct Program {
    lp: Lp,
    /// Each with its age.
    edges: Vec<(Edge, u32)>,
    cuts: Vec<(Arc<Cut>, u32)>,
    known_edges: FxHashSet<Edge>,
    known_cuts: FxHashSet<Arc<Cut>>,
    degrees: usize,
    real_per_tick: f64,
    /// Of the last solve. Edges and cuts that were added since are not in it.
    solution: Solution,
    pub work: u64,
}

impl Program {
    /// The program of `record` for the tours that keep the `decisions`. It lacks the edges that
    /// have been fixed since.
    pub fn new(
        context: Context,
        record: &Record,
        decisions: &[Decision],
    ) -> Result<Self, FlowError> {
        let (graph, locations) = (context.graph, context.graph.locations());
        let (degrees, degree) =
            if graph.is_directed { (2 * locations, 1.0) } else { (locations, 2.0) };
        let tour = MEAN_COST * locations as f64;
        let (edges, cuts, known_edges, known_cuts, solution) = Default::default();
        let (lp, real_per_tick) = (Lp::default(), tour / context.cutoff().max(1) as f64);
        let mut program = Self {
            lp,
            edges,
            cuts,
            known_edges,
            known_cuts,
            degrees,
            real_per_tick,
            solution,
            work: 0,
        };
        program.lp.add_rows(&vec![Row { range: degree..=degree, entries: Vec::new() }; degrees])?;
        let entries = (0..degrees).map(|row| vec![(row, 1.0)]).chain([Vec::new()]);
        let artificial = |entries| Column { cost: ARTIFICIAL_COST * tour, upper: 1e3, entries };
        program.lp.add_columns(&entries.map(artificial).collect::<Vec<_>>())?;

        let listed = record.edges.iter().map(|edge| edge.map(|end| end as usize));
        let mut basis = record.basis.clone();
        if let Some(basis) = &mut basis {
            let edges = basis.columns.split_off(degrees + 1).into_iter().zip(listed.clone());
            basis.columns.extend(edges.filter(|&(_, edge)| graph.has(edge)).map(|(own, _)| own));
        }
        let taken = decisions.iter().filter(|&&(_, is_taken)| is_taken).map(|&(edge, _)| edge);
        program.add_edges(graph, listed.chain(taken).filter(|&edge| graph.has(edge)))?;
        program.add_cuts(graph, record.cuts.iter().cloned())?;
        for &(edge, is_taken) in decisions {
            program.limit(edge, [f64::from(is_taken); 2])?;
        }
        if let Some(mut basis) = basis {
            basis.columns.resize(program.lp.columns(), Status::AtLower);
            program.lp.set_basis(&basis);
        }
        Ok(program)
    }

    fn first_edge(&self) -> usize {
        self.degrees + 1
    }

    pub fn has_edge(&self, edge: Edge) -> bool {
        self.known_edges.contains(&edge)
    }

    pub fn has_cut(&self, cut: &Cut) -> bool {
        self.known_cuts.contains(cut)
    }

    /// The number of cuts.
    pub fn cuts(&self) -> usize {
        self.cuts.len()
    }

    pub fn add_edges(
        &mut self,
        graph: &Graph,
        edges: impl Iterator<Item = Edge>,
    ) -> Result<(), FlowError> {
        let edges: Vec<_> = edges.filter(|&edge| self.known_edges.insert(edge)).collect();
        if edges.is_empty() {
            return Ok(());
        }
        let column = |&[tail, head]: &Edge| Column {
            cost: graph.cost([tail, head]) as f64 * self.real_per_tick,
            upper: 1.0,
            entries: vec![(tail, 1.0), (self.degrees - graph.locations() + head, 1.0)],
        };
        let mut columns: Vec<_> = edges.iter().map(column).collect();
        self.edges.extend(edges.iter().map(|&edge| (edge, 0)));
        let mut incidence = Incidence::new(graph.locations(), graph.is_directed, edges);
        for ((cut, _), row) in self.cuts.iter().zip(self.degrees..) {
            self.work += 5 * cut.size() as u64;
            for (column, value) in incidence.row(cut) {
                columns[column].entries.push((row, value));
            }
        }
        self.lp.add_columns(&columns)
    }

    pub fn add_cuts(
        &mut self,
        graph: &Graph,
        cuts: impl Iterator<Item = Arc<Cut>>,
    ) -> Result<(), FlowError> {
        let edges = self.edges.iter().map(|&(edge, _)| edge).collect();
        let mut incidence = Incidence::new(graph.locations(), graph.is_directed, edges);
        let (mut rows, first) = (Vec::new(), self.first_edge());
        for cut in cuts.filter(|cut| self.known_cuts.insert(cut.clone())) {
            let entries =
                incidence.row(&cut).into_iter().map(|(edge, value)| (first + edge, value));
            let entries: Vec<_> = entries.chain([(self.degrees, 1.0)]).collect();
            self.work += 30 * (cut.size() + entries.len()) as u64;
            rows.push(Row { range: cut.least(graph.is_directed) as f64..=f64::INFINITY, entries });
            self.cuts.push((cut, 0));
        }
        if rows.is_empty() { Ok(()) } else { self.lp.add_rows(&rows) }
    }

    /// Holds the flow on `edge` between two `limits`, if that is in the program.
    fn limit(&mut self, edge: Edge, limits: [f64; 2]) -> Result<(), FlowError> {
        let position = self.edges.iter().position(|&(own, _)| own == edge);
        position.map_or(Ok(()), |position| self.lp.set_limits(self.first_edge() + position, limits))
    }

    /// Returns the objective, in ticks.
    pub fn solve(&mut self, context: Context) -> Result<f64, FlowError> {
        self.solution = self.lp.solve(Algorithm::DualSimplex, context.limits)?;
        self.charge(self.solution.iterations);
        Ok(self.value())
    }

    /// The objective, in ticks.
    pub fn value(&self) -> f64 {
        self.solution.value / self.real_per_tick
    }

    /// What the objective rises to in a few `iterations`, without `edge` and with it.
    pub fn try_branches(
        &mut self,
        context: Context,
        (edge, iterations): (Edge, u32),
    ) -> Result<[f64; 2], FlowError> {
        let (basis, mut values) = (self.lp.basis(), [0.0; 2]);
        for (value, flow) in values.iter_mut().zip([0.0, 1.0]) {
            self.limit(edge, [flow; 2])?;
            let (reached, used) = self.lp.estimate(iterations, context.limits)?;
            *value = reached / self.real_per_tick;
            self.charge(used);
            self.limit(edge, [0.0, 1.0])?;
            self.lp.set_basis(&basis);
        }
        Ok(values)
    }

    fn charge(&mut self, iterations: u64) {
        let size = 25 * self.lp.rows() as u64 + self.lp.entries() as u64;
        self.work += (iterations + 25) * (size + 10_000);
    }

    /// Each edge with its flow and its reduced cost.
    pub fn edges(&self) -> impl Iterator<Item = (Edge, f64, f64)> {
        let Solution { primal, reduced_costs, .. } = &self.solution;
        let values = primal.iter().zip(reduced_costs).skip(self.first_edge());
        self.edges.iter().zip(values).map(|(&(edge, _), (&flow, &cost))| (edge, flow, cost))
    }

    /// The edges that have flow.
    pub fn flow(&self) -> Vec<(Edge, f64)> {
        self.edges().map(|(edge, flow, _)| (edge, flow)).filter(|own| own.1 > NO_FLOW).collect()
    }

    /// Each cut with its price, in ticks.
    pub fn priced_cuts(&self) -> impl Iterator<Item = (&Arc<Cut>, f64)> + Clone {
        let prices = self.solution.duals.iter().skip(self.degrees);
        self.cuts.iter().zip(prices).map(|((cut, _), price)| (cut, price / self.real_per_tick))
    }

    pub fn prices(&self, graph: &Graph) -> Prices {
        let mut degrees = self.solution.duals[..self.degrees].to_vec();
        // The degree of its tail holds an arc at one anyway. If that pays for the limit, the bound
        // is the same, and the other arcs from there are dearer.
        for ([tail, _], flow, reduced_cost) in self.edges().filter(|_| graph.is_directed) {
            degrees[tail] += if flow > 0.5 { reduced_cost.min(0.0) } else { 0.0 };
        }
        if graph.is_directed {
            // Leaving can gain whatever entering loses, and an artificial column makes that a lot.
            let (leaving, entering) = degrees.split_at_mut(graph.locations());
            let mean = entering.iter().sum::<f64>() / entering.len() as f64;
            leaving.iter_mut().for_each(|price| *price += mean);
            entering.iter_mut().for_each(|price| *price -= mean);
        }
        degrees.iter_mut().for_each(|price| *price /= self.real_per_tick);
        let ends = [0, self.degrees - graph.locations()].map(|first| &degrees[first..]);
        Prices::rounded(graph, ends.map(|end| &end[..graph.locations()]), self.priced_cuts())
    }

    /// Deletes the edges and the cuts that have been of no use for a while, but for the edges of
    /// the `decisions`. Returns the cuts.
    pub fn purge(&mut self, decisions: &[Decision]) -> Result<Vec<Arc<Cut>>, FlowError> {
        let (basis, first) = (self.lp.basis(), self.first_edge());
        let dear = self.dear_edges(&basis, decisions);
        for (position, (_, age)) in self.edges.iter_mut().enumerate() {
            *age = if dear.binary_search(&position).is_ok() { *age + 1 } else { 0 };
        }
        for ((_, age), &status) in self.cuts.iter_mut().zip(&basis.rows[self.degrees..]) {
            *age = if status == Status::Basic { *age + 1 } else { 0 };
        }
        let (columns, edges) = take_old(&mut self.edges, EDGE_AGE, first);
        let (rows, cuts) = take_old(&mut self.cuts, CUT_AGE, self.degrees);
        edges.iter().for_each(|edge| _ = self.known_edges.remove(edge));
        cuts.iter().for_each(|cut| _ = self.known_cuts.remove(cut));
        let Solution { primal, reduced_costs, duals, .. } = &mut self.solution;
        for (values, gone) in [(primal, &columns), (reduced_costs, &columns), (duals, &rows)] {
            let mut positions = 0..;
            values.retain(|_| positions.next().is_some_and(|at| gone.binary_search(&at).is_err()));
        }
        if !columns.is_empty() {
            self.lp.delete_columns(&columns)?;
        }
        if !rows.is_empty() {
            self.lp.delete_rows(&rows)?;
        }
        Ok(cuts)
    }

    /// The positions, in order, of the edges without flow that are not among the most promising.
    fn dear_edges(&self, basis: &Basis, decisions: &[Decision]) -> Vec<usize> {
        let is_free = |edge| decisions.iter().all(|&(decided, _)| decided != edge);
        let all = self.edges().zip(&basis.columns[self.first_edge()..]).enumerate();
        let mut idle: Vec<_> = all
            .filter(|&(_, ((edge, ..), &status))| status == Status::AtLower && is_free(edge))
            .map(|(position, ((.., reduced_cost), _))| (reduced_cost, position))
            .collect();
        idle.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let spare = (SPARE_EDGES * self.degrees as f64) as usize;
        let mut dear: Vec<_> = idle.iter().skip(spare).map(|&(_, position)| position).collect();
        dear.sort_unstable();
        dear
    }

    /// What a branch starts from: the basis, with its cuts and the most promising edges.
    pub fn record(&self) -> Record {
        let mut basis = self.lp.basis();
        let dear = self.dear_edges(&basis, &[]);
        let edges = self.edges.iter().zip(basis.columns.split_off(self.first_edge())).enumerate();
        let edges = edges.filter(|(position, _)| dear.binary_search(position).is_err());
        let (edges, columns): (Vec<_>, Vec<_>) =
            edges.map(|(_, ((edge, _), status))| (edge.map(|end| end as u32), status)).unzip();
        let cuts = self.cuts.iter().zip(basis.rows.split_off(self.degrees));
        let cuts = cuts.filter(|&(_, status)| status != Status::Basic);
        let (cuts, rows): (Vec<_>, Vec<_>) = cuts.map(|((cut, _), own)| (cut.clone(), own)).unzip();
        basis.columns.extend(columns);
        basis.rows.extend(rows);
        Record { edges, cuts, basis: Some(basis) }
    }
}

/// Removes the entries that have reached `age`. Returns them, after their positions from `first`.
fn take_old<T>(entries: &mut Vec<(T, u32)>, age: u32, first: usize) -> (Vec<usize>, Vec<T>) {
    let positions = entries.iter().zip(first..).filter(|(entry, _)| entry.1 >= age);
    let positions = positions.map(|(_, position)| position).collect();
    (positions, entries.extract_if(.., |entry| entry.1 >= age).map(|entry| entry.0).collect())
}
