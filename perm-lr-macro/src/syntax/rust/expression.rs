//! Where an expression ends.
//!
//! Outside brackets, Rust's expressions alternate between operands and operators. Knowing which of
//! the two comes next is enough to tell the `<` of a path from "less than", the `|` of a closure
//! from "or", and the body of an `if` from a struct. So one loop finds the end without building a
//! tree. It passes over what it cannot make sense of: rustc says best what is wrong with such code,
//! and an editor completes it.

use proc_macro2::{Delimiter, TokenTree};

use super::types::{angles_length, length_before_comma, type_length};
use crate::syntax::boundary::starts_item;
use crate::syntax::trees::{
    ends_with_pair, fragment, is_group, is_ident, is_mark, is_one_of, is_word, lifetime_length,
    starts_with_equals_operator, starts_with_pair,
};

/// The keywords that a condition and then a body follow.
const CONDITIONALS: [&str; 4] = ["if", "match", "while", "for"];
/// The keywords that a block follows directly.
const BLOCK_PREFIXES: [&str; 3] = ["loop", "unsafe", "const"];
/// The other keywords that an operand or a pattern can follow.
const PREFIXES: [&str; 10] = [
    "return", "break", "become", "yield", "move", "async", "mut", "ref", "in", "else",
];

/// How an action ends.
#[derive(Debug, PartialEq)]
pub enum End {
    /// At a comma, or where none is needed.
    Proper,
    /// At the next arm, although a comma is needed.
    MissingComma,
    /// At a `;`, which cannot end an arm.
    Semicolon,
}

/// The length of the action at the start of `tokens`, which ends as the arm of a `match` does.
pub fn action_length(tokens: &[TokenTree]) -> (usize, End) {
    let (code, after) = split_at_terminator(tokens);
    let needs_comma = !starts_with_block(code);
    let mut scanner = Scanner::new(code);
    while scanner.at < code.len() {
        match scanner.step() {
            Step::Comma => return (scanner.at - 1, End::Proper),
            Step::LastBlock if !needs_comma && !continues_block(&tokens[scanner.at..]) => {
                return (scanner.at, End::Proper);
            }
            _ => {}
        }
    }
    if after.is_empty() {
        (code.len(), End::Proper)
    } else if is_mark(after.first(), ';') {
        (code.len(), End::Semicolon)
    } else {
        (scanner.first_stray.unwrap_or(code.len()), End::MissingComma)
    }
}

/// The length of an expression, a pattern with any guard, or the tree of a `use`, in an item.
pub fn code_length(tokens: &[TokenTree]) -> usize {
    let (code, _) = split_at_terminator(tokens);
    let mut scanner = Scanner::new(code);
    while scanner.at < code.len() && scanner.first_stray.is_none() {
        scanner.step();
    }
    if scanner.first_stray.is_none() {
        return code.len();
    }
    // The code is half typed or lacks its `;`, so it ends at whatever looks like the next item.
    let next_item = (0..code.len()).find(|&at| starts_item(&code[at..]));
    next_item.unwrap_or(code.len())
}

/// Splits before the first `;` or `=>`. No code goes past one, so all code is read in linear time.
fn split_at_terminator(tokens: &[TokenTree]) -> (&[TokenTree], &[TokenTree]) {
    let terminator = (0..tokens.len())
        .find(|&at| is_mark(tokens.get(at), ';') || starts_with_pair(&tokens[at..], ['=', '>']));
    tokens.split_at(terminator.unwrap_or(tokens.len()))
}

/// What a [`Scanner`] has just passed.
enum Step {
    Comma,
    /// A block after which no `if`, `match` or loop waits for its body.
    LastBlock,
    Other,
}

struct Scanner<'a> {
    code: &'a [TokenTree],
    at: usize,
    /// Whether an operand has just ended, so that an operator comes next.
    after_operand: bool,
    /// How many [`CONDITIONALS`] have not yet had their bodies.
    awaited_bodies: usize,
    /// The first operand that follows another directly, as the start of the next arm would.
    first_stray: Option<usize>,
}

impl<'a> Scanner<'a> {
    fn new(code: &'a [TokenTree]) -> Scanner<'a> {
        Scanner {
            code,
            at: 0,
            after_operand: false,
            awaited_bodies: 0,
            first_stray: None,
        }
    }

    fn rest(&self) -> &'a [TokenTree] {
        &self.code[self.at..]
    }

    /// Passes at least one token.
    fn step(&mut self) -> Step {
        let rest = self.rest();
        if let Some(length) = lifetime_length(rest) {
            self.pass_operator(length);
        } else if is_block(rest.first()) {
            return self.block();
        } else if is_mark(rest.first(), ',') {
            self.pass_operator(1);
            return Step::Comma;
        } else {
            match &rest[0] {
                TokenTree::Punct(punct) => self.mark(punct.as_char()),
                TokenTree::Ident(word) => self.word(&word.to_string()),
                // After an operand, these brackets are a call or an index.
                TokenTree::Group(group) if group.delimiter() != Delimiter::None => {
                    self.pass_operand(1)
                }
                _ => self.new_operand(),
            }
        }
        Step::Other
    }

    fn pass_operator(&mut self, length: usize) {
        self.at += length;
        self.after_operand = false;
    }

    fn pass_operand(&mut self, length: usize) {
        self.at += length;
        self.after_operand = true;
    }

    /// Passes a name, a literal or a fragment, none of which can follow an operand.
    fn new_operand(&mut self) {
        self.note_stray();
        self.pass_operand(1);
    }

    fn note_stray(&mut self) {
        if self.after_operand && self.first_stray.is_none() {
            self.first_stray = Some(self.at);
        }
    }

    fn block(&mut self) -> Step {
        // In `for _ in 0.. {}` the range has no end. A condition cannot hold a struct, so any other
        // block after an operand is a body too.
        let ends_condition =
            self.after_operand || ends_with_pair(&self.code[..self.at], ['.', '.']);
        if ends_condition {
            self.awaited_bodies = self.awaited_bodies.saturating_sub(1);
        }
        self.pass_operand(1);
        match self.awaited_bodies {
            0 => Step::LastBlock,
            _ => Step::Other,
        }
    }

    fn mark(&mut self, mark: char) {
        let rest = self.rest();
        match mark {
            '#' if starts_with_attribute(rest) => {
                self.note_stray();
                self.pass_operator(2);
            }
            '?' => self.pass_operand(1),
            // An operand may also have been left out, as after `..` or `return`.
            '<' | '|' if self.after_operand || starts_with_equals_operator(rest) => {
                let is_doubled = starts_with_pair(rest, [mark, mark]);
                self.pass_operator(if is_doubled { 2 } else { 1 });
            }
            '<' => self.pass_type(angles_length(rest)),
            '|' => self.closure_head(),
            _ => self.pass_operator(1),
        }
    }

    fn word(&mut self, word: &str) {
        if word == "as" {
            self.pass_operator(1);
            self.pass_type(cast_type_length(self.rest()));
        } else if word == "let" || CONDITIONALS.contains(&word) {
            self.pass_operator(1);
            self.awaited_bodies += usize::from(word != "let");
            if word == "let" || word == "for" {
                self.pass_pattern();
            }
        } else if PREFIXES.contains(&word) || BLOCK_PREFIXES.contains(&word) {
            self.pass_operator(1);
        } else {
            self.new_operand();
        }
    }

    /// Passes a type or a `<…>` of this length. One that is malformed goes up to the next comma.
    fn pass_type(&mut self, length: Option<usize>) {
        self.pass_operand(length.unwrap_or_else(|| length_before_comma(self.rest())));
    }

    /// Passes `|a, b|`, with any `-> Type`.
    fn closure_head(&mut self) {
        let parameters = &self.rest()[1..];
        let closing = parameters
            .iter()
            .position(|token| is_mark(Some(token), '|'));
        self.pass_operator(closing.map_or(1, |length| length + 2));
        if starts_with_pair(self.rest(), ['-', '>']) {
            self.at += 2;
            self.pass_type(type_length(self.rest()));
            self.after_operand = false;
        }
    }

    /// Passes the pattern of a `let` or a `for`. Its braces are no body, and its `|` no closure.
    fn pass_pattern(&mut self) {
        while let Some(token) = self.code.get(self.at) {
            let token = Some(token);
            let in_range = ends_with_pair(&self.code[..=self.at], ['.', '=']);
            let is_equals = is_mark(token, '=') && !in_range;
            if is_equals || is_word(token, "in") || is_mark(token, ',') {
                break;
            } else if is_mark(token, '<') {
                self.pass_type(angles_length(self.rest()));
            } else {
                self.at += 1;
            }
        }
    }
}

fn cast_type_length(tokens: &[TokenTree]) -> Option<usize> {
    // A fragment is a whole type, so the `<` in `n as $ty < 3` opens no arguments.
    if is_group(tokens.first(), Delimiter::None) && is_mark(tokens.get(1), '<') {
        return Some(1);
    }
    type_length(tokens)
}

fn starts_with_attribute(tokens: &[TokenTree]) -> bool {
    is_mark(tokens.first(), '#') && is_group(tokens.get(1), Delimiter::Bracket)
}

/// Whether `tokens` start as a block, an `if`, a labelled loop or their like do.
fn starts_with_block(mut tokens: &[TokenTree]) -> bool {
    while starts_with_attribute(tokens) {
        tokens = &tokens[2..];
    }
    let first = tokens.first();
    is_block(first)
        || lifetime_length(tokens).is_some()
        || is_one_of(first, &CONDITIONALS)
        || is_one_of(first, &BLOCK_PREFIXES)
}

/// Whether `token` is `{…}`, or a fragment that starts and ends as a block does.
fn is_block(token: Option<&TokenTree>) -> bool {
    match fragment(token).as_deref() {
        Some([first, .., last]) if is_group(Some(last), Delimiter::Brace) => {
            is_mark(Some(first), '\'') || starts_with_block(std::slice::from_ref(first))
        }
        Some([only]) => is_group(Some(only), Delimiter::Brace),
        _ => is_group(token, Delimiter::Brace),
    }
}

/// Whether `rest`, after a block, is more of the same expression and not the next arm. Unlike a
/// `match`, a grammar takes `if a { b } else { c } + 1` as one action.
fn continues_block(rest: &[TokenTree]) -> bool {
    match rest.first() {
        Some(TokenTree::Punct(punct)) => match punct.as_char() {
            '#' | ',' => false,
            '!' => !starts_with_pair(&rest[1..], ['=', '>']),
            _ => !starts_with_pair(rest, ['<', '<']) && !starts_with_pair(rest, ['=', '>']),
        },
        next if is_ident(next) => is_one_of(next, &["else", "as"]),
        next => is_block(next),
    }
}
