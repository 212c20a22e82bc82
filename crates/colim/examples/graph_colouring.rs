//! Graph colouring, after van Hoeve, *Graph Coloring with Decision Diagrams*.
//!
//! An item is a vertex, and a path lists the vertices of one colour in rising order. Each path
//! costs 1. Run it with `cargo run --release --example graph_colouring`.

use colim::model::{Builder, Cut, Cuts, Merge, Model, Transitions};

/// A graph on the vertices from 1 to at most 127.
#[derive(Clone)]
pub struct Graph {
    /// By vertex: a bit for each neighbour. Entry 0 is unused.
    neighbours: Vec<u128>,
}

impl Graph {
    /// The graph with so many `vertices` and these `edges`.
    pub fn new(vertices: usize, edges: &[(usize, usize)]) -> Self {
        let mut neighbours = vec![0; vertices + 1];
        for &(a, b) in edges {
            neighbours[a] |= 1 << b;
            neighbours[b] |= 1 << a;
        }
        Self { neighbours }
    }
}

/// A colour that is being handed out.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Colour {
    /// The last vertex that got it.
    last: usize,
    /// A bit for each later vertex that cannot get it.
    barred: u128,
}

impl Model for Graph {
    type State = Colour;

    fn items(&self) -> usize {
        self.neighbours.len() - 1
    }

    fn max_cost(&self) -> u64 {
        1
    }

    fn root(&self) -> Colour {
        Colour { last: 0, barred: 0 }
    }

    fn layer(&self, colour: &Colour) -> u64 {
        colour.last as u64
    }

    fn transitions(&self, colour: &Colour, next: &mut Transitions<Colour>) {
        for vertex in colour.last + 1..=self.items() {
            if colour.barred & 1 << vertex == 0 {
                let barred = (colour.barred | self.neighbours[vertex]) >> vertex << vertex;
                next.cover(vertex, 0, Colour { last: vertex, barred });
            }
        }
        next.end(1);
    }
}

/// There can be a state for each independent set. Merged, there is one for each vertex at first,
/// and more only where a path has given two neighbours the same colour.
impl Merge for Graph {
    fn merge(&self, colour: &mut Colour, other: &Colour) {
        colour.barred &= other.barred;
    }
}

/// Each vertex of a clique needs a colour of its own, and each colour enters the set of all
/// vertices once. The exact diagram implies that, but a merged one does not.
impl Cuts for Graph {
    fn cuts(&self, _flow: &[(Vec<usize>, f64)]) -> Vec<Cut> {
        let vertices = || 1..=self.items();
        let clique_from = |first: usize| {
            let grow = |clique: u128, vertex: usize| match clique & !self.neighbours[vertex] {
                0 => clique | 1 << vertex,
                _ => clique,
            };
            vertices().fold(1 << first, grow).count_ones() as usize
        };
        vec![Cut::entries(vertices(), vertices().map(clique_from).max().unwrap_or(0))]
    }
}

/// The squares of a chessboard, with an edge wherever a queen can move.
fn queens(side: usize) -> Graph {
    let squares = 0..side * side;
    let pairs = squares.flat_map(|a| (0..a).map(move |b| (a, b)));
    let attacks = |&(a, b): &(usize, usize)| {
        let (rows, columns) = ((a / side).abs_diff(b / side), (a % side).abs_diff(b % side));
        rows == 0 || columns == 0 || rows == columns
    };
    Graph::new(side * side, &Vec::from_iter(pairs.filter(attacks).map(|(a, b)| (a + 1, b + 1))))
}

fn main() -> Result<(), colim::Error> {
    let instance = Builder::new("queen6_6", queens(6)).merge().cuts().build()?;
    let outcome = colim::solve(&instance, &colim::Options::default(), |_| ())?;
    println!("{} after {:.2} s", outcome.status, outcome.seconds);
    println!("at least {:?} colours", outcome.lower_bound);
    println!("best colouring: {:?}", outcome.routes);
    Ok(())
}
