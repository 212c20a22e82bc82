//! The dynamic program of Tang and van Hoeve, sections 4.1, 5.1 and 5.2.

use colim_core::Item;
use colim_diagram::{Merge, Model, Transition};
use colim_search::Set;

use super::{Call, Control, TruckAndDrone};

/// The tours of a truck and its drone. A flight is decided when the drone lands.
#[derive(Clone)]
pub(super) struct Program<'a, const W: usize> {
    pub vehicles: &'a TruckAndDrone<'a>,
    /// By customer: what is still remembered after serving it. `None` for everything.
    pub neighbourhoods: Option<Vec<Set<W>>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Phase {
    Together,
    Apart,
    /// The truck has come here only to launch the drone.
    MustLaunch,
    /// The truck has come here only to let it land.
    MustLand,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct State<const W: usize> {
    /// The paper's S.
    forbidden: Set<W>,
    /// Its τ: the time since the two vehicles parted.
    alone: i64,
    served: u16,
    /// Its i^C.
    launch: u16,
    /// Its i^T.
    truck: u16,
    phase: Phase,
}

impl<const W: usize> Program<'_, W> {
    fn serve(&self, state: State<W>, customer: Item) -> State<W> {
        let all = state.forbidden | Set::of(customer);
        let forbidden = self.neighbourhoods.as_ref().map_or(all, |sets| all & sets[customer]);
        State { forbidden, served: state.served + 1, ..state }
    }

    fn apply(&self, state: &State<W>, control: Control) -> Transition<State<W>> {
        let (launch, truck) = (state.launch.into(), state.truck.into());
        let (cost, call, phase) = match control {
            Control::Both(call) => {
                let phase = if call.serves { Phase::Together } else { Phase::MustLaunch };
                (self.vehicles.drive(truck, call.location), call, phase)
            }
            Control::Truck(call) => {
                let phase = if call.serves { Phase::Apart } else { Phase::MustLand };
                (self.vehicles.drive(truck, call.location), call, phase)
            }
            Control::Drone(customer) => {
                let wait = self.vehicles.flight(launch, customer, truck) - state.alone;
                (wait.max(0), Call::passing(truck), Phase::Together)
            }
        };
        let mut next = State { truck: call.location as u16, phase, ..*state };
        (next.launch, next.alone) = match control {
            Control::Truck(_) => (state.launch, state.alone + cost),
            _ => (next.truck, 0),
        };
        match control {
            Control::Drone(customer) => next = self.serve(next, customer),
            _ if call.serves => next = self.serve(next, call.location),
            _ => {}
        }
        let is_done = usize::from(state.served) == self.vehicles.customers();
        Transition { decision: control.into(), cost, target: (!is_done).then_some(next) }
    }
}

impl<const W: usize> Model for Program<'_, W> {
    type State = State<W>;

    fn root(&self) -> State<W> {
        let phase = Phase::Together;
        State { forbidden: Set::EMPTY, alone: 0, served: 0, launch: 0, truck: 0, phase }
    }

    fn layer(&self, state: &State<W>) -> u64 {
        let revisits = match state.phase {
            Phase::Together | Phase::Apart => 0,
            Phase::MustLaunch => 1,
            Phase::MustLand => 2,
        };
        3 * u64::from(state.served) + revisits
    }

    fn transitions(&self, state: &State<W>, mut emit: impl FnMut(Transition<State<W>>)) {
        let (instance, customers) = (self.vehicles.instance, self.vehicles.customers());
        let (rules, phase) = (instance.rules(), state.phase);
        let (launch, truck) = (usize::from(state.launch), usize::from(state.truck));
        let mut allow = |control, is_allowed: bool| {
            if is_allowed {
                emit(self.apply(state, control));
            }
        };
        let left = customers - usize::from(state.served);
        if left == 0 {
            return allow(Control::END, true);
        }
        let may_land = matches!(phase, Phase::Apart | Phase::MustLand) || rules.allows_loops();
        for next in (1..=customers).filter(|&next| next != truck && !state.forbidden.has(next)) {
            allow(Control::Both(Call::serving(next)), phase == Phase::Together);
            // A customer has to be left for the drone.
            allow(Control::Truck(Call::serving(next)), phase != Phase::MustLand && left > 1);
            let may_fly = next != launch && instance.may_fly(launch, next, truck);
            allow(Control::Drone(next), may_land && may_fly);
        }
        if rules.allows_revisits() {
            for call in (0..=customers).filter(|&other| other != truck).map(Call::passing) {
                allow(Control::Both(call), phase == Phase::Together);
                allow(Control::Truck(call), phase != Phase::MustLand);
            }
        } else {
            allow(Control::Truck(Call::DEPOT), phase != Phase::MustLand && left == 1);
        }
    }
}

impl<const W: usize> Merge for Program<'_, W> {
    type Bucket = (u16, u16, Phase);

    fn bucket(&self, state: &State<W>) -> Self::Bucket {
        (state.launch, state.truck, state.phase)
    }

    fn merge(&self, state: &mut State<W>, other: &State<W>) {
        state.forbidden = state.forbidden & other.forbidden;
        state.alone = state.alone.max(other.alone);
    }
}
