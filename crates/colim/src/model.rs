//! Column elimination for a problem of your own.
//!
//! Write it as a [`Model`]: states, and transitions that each cover an item. A [`Builder`] makes
//! that an [`Instance`], on which [`bound`](crate::bound) and [`solve`](crate::solve) work as on
//! any other, with the same options, limits and outcome. Only certificates are not available.
//!
//! # Tutorial: open vehicle routing
//!
//! Vehicles leave a depot and serve customers, but do not return. A path is a route, and an item
//! is a customer. Where a vehicle can go next depends only on where it is and what it has
//! delivered, so that is the state. It need not record who was served: colim sees to that.
//!
//! ```no_run
#![doc = include_str!("../examples/open_routing.rs")]
//! ```
//!
//! # When there are too many states
//!
//! With [`Model`] alone, every state and transition is stored, which suits up to some ten million
//! transitions. Each addition is a trait to implement and a method of the [`Builder`] to call.
//! Of the first three, the earliest in the table that the options allow is used.
//!
//! | Addition | Says | Gives |
//! | --- | --- | --- |
//! | [`Network`] | Paths are walks with a limited load | The factored diagram, all cuts and the heuristic of the CVRP |
//! | [`Dominance`] | One state is as good as another | Pricing passes that store nothing, and skip dominated states |
//! | [`Merge`] | One state can stand for several | A small first diagram, which is split where it matters |
//! | [`Cuts`] | Inequalities that every solution satisfies | A stronger bound |
//!
//! The example `graph_colouring` merges its states.
//!
//! # When the solution is one path
//!
//! Implement [`Search`] and call [`search`]. Such a model has exact states, may maximise, and may
//! [skip](Transitions::skip) items. The examples `set_covering`, `set_packing`, `max_cut` and
//! `max_2sat` do so.
//!
//! # When the solution is an order of all items
//!
//! Implement [`Sequencing`] and call [`sequence`]. Such a model only says what each step costs,
//! and colim finds the bounds.

use std::sync::Arc;

use colim_problems::custom::{self, Custom, Searched, Sequenced};
pub use colim_problems::custom::{
    Cut, Cuts, Dominance, Merge, Model, Network, Search, Sequencing, Transitions,
};

use crate::{Error, Instance};

/// Makes an [`Instance`] of a model, and of those of its additions that should be used.
#[must_use]
pub struct Builder<M: Model> {
    custom: Result<Custom<M>, String>,
}

impl<M: Model> Builder<M> {
    /// `name` is what results call the instance.
    pub fn new(name: impl Into<String>, model: M) -> Self {
        Self { custom: Custom::new(name.into(), model) }
    }

    fn with(mut self, add: impl FnOnce(&mut Custom<M>)) -> Self {
        if let Ok(custom) = &mut self.custom {
            add(custom);
        }
        self
    }

    /// Uses the model's [`Network`].
    pub fn network(self) -> Self
    where
        M: Network,
    {
        match self.custom.as_ref().map(|known| custom::network(&known.model)) {
            Ok(Ok(network)) => self.with(|known| known.network = Some(network)),
            Ok(Err(cause)) => Self { custom: Err(format!("the network of the model: {cause}")) },
            Err(_) => self,
        }
    }

    /// Uses the model's [`Dominance`].
    pub fn dominance(self) -> Self
    where
        M: Dominance,
    {
        self.with(|known| known.dominates = Some(M::dominates))
    }

    /// Uses the model's [`Merge`]. [`Relaxation::Buckets`](crate::Relaxation::Buckets) then asks
    /// for a wider first diagram.
    pub fn merge(self) -> Self
    where
        M: Merge,
    {
        self.with(|known| known.merge = Some(M::merge))
    }

    /// Uses the model's [`Cuts`], whenever the options allow capacity cuts.
    pub fn cuts(self) -> Self
    where
        M: Cuts,
    {
        self.with(|known| known.cuts = Some(M::cuts))
    }

    /// Fails if a size of the model is out of range.
    pub fn build(self) -> Result<Instance, Error> {
        Ok(Instance::of(Arc::new(self.custom.map_err(Error::Usage)?)))
    }
}

/// Makes an [`Instance`] of a model whose solution is one path. `name` is what results call it.
///
/// Fails if a size of the model is out of range.
pub fn search<M>(name: impl Into<String>, model: M) -> Result<Instance, Error>
where
    M: Search<State: Send + Sync>,
{
    Ok(Instance::of(Arc::new(Searched::new(name.into(), model).map_err(Error::Usage)?)))
}

/// Makes an [`Instance`] of a model whose solution is an order. `name` is what results call it.
///
/// Fails if a size or a predecessor is out of range.
pub fn sequence(name: impl Into<String>, model: impl Sequencing) -> Result<Instance, Error> {
    Ok(Instance::of(Arc::new(Sequenced::new(name.into(), model).map_err(Error::Usage)?)))
}
