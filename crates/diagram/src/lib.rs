//! Decision diagrams: compilation, sweeps and refinement.
