//! A small scripting language, by LALRPOP with logos.

pub mod ast;
mod token;

use lalrpop_util::lalrpop_mod;

use crate::lexer::tokens;
use ast::Statement;

lalrpop_mod!(script_ascent);
lalrpop_mod!(script_tables);

pub fn lalrpop_tables(input: &str) -> Vec<Statement<'_>> {
    let parser = script_tables::ProgramParser::new();
    parser.parse(tokens(input)).unwrap()
}

pub fn lalrpop_ascent(input: &str) -> Vec<Statement<'_>> {
    let parser = script_ascent::ProgramParser::new();
    parser.parse(tokens(input)).unwrap()
}
