//! The procedural macro behind `perm-lr`. This crate is internal; depend on `perm-lr`.
