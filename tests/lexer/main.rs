//! The built-in lexer, from the core's tables through the runtime's scanner.

mod limits;
mod linear;
mod naive;
mod problems;
mod random;
mod rivalry;
mod rules;
mod support;
mod unquote;
