//! The grammar language, line by line, through the real macro.

#![deny(warnings)]
#![forbid(unsafe_code)]
#![warn(clippy::pedantic)]

#[macro_use]
mod corpus;

mod actions;
mod arms;
mod counts;
mod cuts;
mod expressions;
mod hygiene;
mod items;
mod lexing;
mod lists;
mod options;
mod own_lexer;
mod phrases;
mod precedence;
mod prefix;
mod shared;
mod spans;
mod streams;
mod tags;
mod templates;
