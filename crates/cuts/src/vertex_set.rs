//! A set of vertices of the support graph that grows and shrinks one vertex at a time.

use colim_core::item_key;

use crate::Support;

pub(crate) struct VertexSet<'a> {
    support: &'a Support<'a>,
    inside: Vec<bool>,
    /// By vertex: the flow between it and the set.
    links: Vec<f64>,
    /// The vertices that are or were in or next to the set.
    near: Vec<usize>,
    is_near: Vec<bool>,
    pub len: usize,
    pub demand: u64,
    /// The flow in and out.
    pub boundary: f64,
    /// A hash of the members.
    pub key: u64,
}

impl<'a> VertexSet<'a> {
    pub fn new(support: &'a Support<'a>) -> Self {
        let count = support.vertices.len();
        let (inside, is_near, links) = (vec![false; count], vec![false; count], vec![0.0; count]);
        Self {
            support,
            inside,
            links,
            near: vec![],
            is_near,
            len: 0,
            demand: 0,
            boundary: 0.0,
            key: 0,
        }
    }

    pub fn reset(&mut self, members: &[usize]) {
        for vertex in self.near.drain(..) {
            (self.inside[vertex], self.is_near[vertex], self.links[vertex]) = (false, false, 0.0);
        }
        (self.len, self.demand, self.boundary, self.key) = (0, 0, 0.0, 0);
        members.iter().for_each(|&vertex| self.toggle(vertex));
    }

    #[inline]
    pub fn contains(&self, vertex: usize) -> bool {
        self.inside[vertex]
    }

    /// The members and their neighbours, and perhaps former ones.
    pub fn near(&self) -> &[usize] {
        &self.near
    }

    pub fn members(&self) -> Vec<usize> {
        self.near.iter().copied().filter(|&vertex| self.inside[vertex]).collect()
    }

    /// The demand and the boundary if `vertex` were added, or removed if it is a member.
    #[inline]
    pub fn toggled(&self, vertex: usize) -> (u64, f64) {
        let data = &self.support.vertices[vertex];
        let growth = data.degree - 2.0 * self.links[vertex];
        if self.inside[vertex] {
            (self.demand - data.demand, self.boundary - growth)
        } else {
            (self.demand + data.demand, self.boundary + growth)
        }
    }

    pub fn toggle(&mut self, vertex: usize) {
        (self.demand, self.boundary) = self.toggled(vertex);
        self.inside[vertex] ^= true;
        self.key ^= item_key(vertex);
        let (sign, len) =
            if self.inside[vertex] { (1.0, self.len + 1) } else { (-1.0, self.len - 1) };
        self.len = len;
        for &(other, flow) in self.support.vertices[vertex].edges.iter().chain(&[(vertex, 0.0)]) {
            self.links[other] += sign * flow;
            if !std::mem::replace(&mut self.is_near[other], true) {
                self.near.push(other);
            }
        }
    }

    /// The fewest paths that enter the set.
    pub fn paths(&self) -> u64 {
        self.support.loads.paths_for(self.demand)
    }

    /// By how much the flow into the set falls short of that.
    pub fn violation(&self) -> f64 {
        self.paths() as f64 - self.boundary / 2.0
    }
}
