//! Bytes, gaps, `#[word]` and `EOF`, through the real macro.

mod bytes;
