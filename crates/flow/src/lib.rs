//! The constrained flow over a decision diagram, as a linear program.
