//! Parsers on hostile and everyday input: no panic, no hang, no leak, no misread.

mod compressed;
mod depth;
mod drops;
mod line_ends;
mod linear;
mod memory;
mod sharing;
mod streams;
mod unions;
