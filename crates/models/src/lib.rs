//! Routing problems as models for column elimination.
