//! Routing problems as data: readers, writers and generators.
