//! The column elimination loop.
