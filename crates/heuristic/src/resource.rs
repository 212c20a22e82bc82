//! Resources that depend on the order of a route. The load and the length do not.

use colim_core::Item;

/// As in pricing, a label is extended along a route from each end, and two labels are joined.
/// Every stop keeps both of its labels, so a change to a route is judged in constant time.
///
/// `()` is no resource. Here a route may have at most two dear edges in a row.
///
/// ```
/// use colim_heuristic::Resource;
///
/// #[derive(Clone, Copy)]
/// struct DearEdges;
///
/// impl Resource for DearEdges {
///     type Label = u8;
///     fn at_depot(self) -> [u8; 2] { [0, 0] }
///     fn extend(self, _: usize, label: u8, cost: i64, _: usize) -> u8 {
///         if label > 2 || cost > 100 { 3.min(label + 1) } else { 0 }
///     }
///     fn joins(self, forward: u8, cost: i64, backward: u8) -> bool {
///         if cost > 100 { forward + backward < 2 } else { forward.max(backward) <= 2 }
///     }
/// }
///
/// assert!(DearEdges.allows([(101, 1), (101, 2)], 5));
/// assert!(!DearEdges.allows([(101, 1), (101, 2)], 101));
/// ```
pub trait Resource: Copy + Send {
    /// What a part of a route from one end has used. One that is infeasible joins no other.
    type Label: Copy + PartialEq + Send;

    /// Whether it matters in which direction a part of a route is driven.
    const IS_DIRECTED: bool = true;

    /// The resource as the vehicles of one type have it.
    fn of_type(self, _kind: usize) -> Self {
        self
    }

    /// The forward and the backward label of no customers.
    fn at_depot(self) -> [Self::Label; 2];

    /// `label` with an edge of this `cost`, and then `customer`. The forward `direction` is 0.
    fn extend(self, direction: usize, label: Self::Label, cost: i64, customer: Item)
    -> Self::Label;

    /// False only if no part joins this `forward` one.
    fn may_go_on(self, _forward: Self::Label) -> bool {
        true
    }

    /// Whether two parts, with an edge of this `cost` between them, make a feasible route.
    fn joins(self, forward: Self::Label, cost: i64, backward: Self::Label) -> bool;

    /// Whether a route is feasible, given each customer after the cost of the edge into it, and
    /// the cost of the way `back`.
    fn allows(self, stops: impl IntoIterator<Item = (i64, Item)>, back: i64) -> bool {
        let [start, end] = self.at_depot();
        let extend = |label, (cost, customer)| self.extend(0, label, cost, customer);
        self.joins(stops.into_iter().fold(start, extend), back, end)
    }
}

impl Resource for () {
    type Label = ();
    const IS_DIRECTED: bool = false;

    fn at_depot(self) -> [(); 2] {
        [(); 2]
    }

    fn extend(self, _: usize, (): (), _: i64, _: Item) {}

    fn joins(self, (): (), _: i64, (): ()) -> bool {
        true
    }
}
