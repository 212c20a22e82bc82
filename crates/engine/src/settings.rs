//! What the settings of a run mean for column elimination.

use colim_core::{FlowMethod, Relaxation, Settings};

use crate::Form;

/// The form of diagram that the `settings` need.
pub(crate) fn form(settings: &Settings) -> Form {
    use FlowMethod::{ArcLp, LagAdapt, LagRestart, Subgradient};
    let on_arcs = matches!(settings.flow, ArcLp | Subgradient | LagAdapt | LagRestart);
    let on_nodes = settings.cuts.is_some_and(|cuts| cuts.clique);
    if on_arcs || on_nodes { Form::Explicit } else { Form::Fastest }
}

pub(crate) fn validate(settings: &Settings) -> Result<(), String> {
    use Relaxation::{Buckets, NgRoute, QRoute};
    let is_explicit =
        form(settings) == Form::Explicit || matches!(settings.relaxation, QRoute(2..));
    if settings.threads == 0 {
        Err("a run needs at least one thread".into())
    } else if matches!(settings.relaxation, QRoute(0) | NgRoute(0) | Buckets(0)) {
        Err("the size of a relaxation is at least 1".into())
    } else if settings.cuts.is_some_and(|cuts| cuts.rank1) && is_explicit {
        Err("rank1 cuts need a factored diagram, so they do not go with clique cuts, with the \
                 flow methods that work on arcs, or with the relaxations q2 and up"
            .into())
    } else if settings.certificate && (is_explicit || matches!(settings.relaxation, Buckets(_))) {
        Err("a certificate needs a factored diagram, so it does not go with clique cuts, with \
                 the flow methods that work on arcs, with buckets, or with q2 and up"
            .into())
    } else {
        Ok(())
    }
}
