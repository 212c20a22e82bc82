//! The constrained flow over a decision diagram, by Lagrangian relaxation.
