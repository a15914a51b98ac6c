//! `complete`: what can stand at the end of a text.
//!
//! The word or unfinished token at the cursor is kept from the machine, which then stands before
//! it. In a record whose tag has yet to come, there is such a machine for each arm.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use perm_lr_runtime::explain::SyntaxError;
use perm_lr_runtime::format::lexer::{LexicalId, Mode};
use perm_lr_runtime::format::repairs::Repairs;
use perm_lr_runtime::format::text::floor;
use perm_lr_runtime::format::{TokenClass, TokenId};
use perm_lr_runtime::input::Input;
use perm_lr_runtime::lexer::{OpenSpot, is_word_at};
use perm_lr_runtime::machine::{Machine, Stop};
use perm_lr_runtime::parse::TextParser;
use perm_lr_runtime::source::{Decision, Ground, Route, Token};

use super::finishers::BudgetedFinishers;
use super::fork::Fork;
use super::input::{Text, Words};
use super::reader::Reader;
use super::repairer::Repairer;

/// The tokens that may be read for all arms together, for each byte and besides. Only records
/// without tags that nest deeply take more.
const FUEL_PER_BYTE: usize = 16;
const FIRST_FUEL: usize = 1 << 16;

/// What can stand at a cursor: the result of a generated `complete` function.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completions {
    /// Where the word or unfinished token at the cursor begins, or else the cursor.
    pub start: usize,
    /// The text of each literal that can stand there, and begins with what was typed.
    pub literals: Vec<&'static str>,
    /// The name or label of each such token.
    pub tokens: Vec<&'static str>,
}

/// What the parser can take at the end of `before_cursor`.
pub fn complete<I: Input + ?Sized>(
    parser: TextParser<I>,
    repairs: Repairs<'static>,
    before_cursor: &I,
) -> Completions {
    let finishers = BudgetedFinishers::new(parser, before_cursor);
    let text = Text {
        scanner: finishers.scanner(),
    };
    Typing { text, repairs }.complete(Repairer::new(
        parser.machine(),
        repairs,
        before_cursor.as_ref(),
        0,
    ))
}

/// A text whose last token reads as none, if that is still being typed.
struct Typing<'a> {
    text: Text<'a>,
    repairs: Repairs<'a>,
}

/// A machine before what is being typed, and where that starts.
struct AtCursor<'a> {
    fork: Box<Fork<'a>>,
    start: usize,
    /// The token before it.
    last: Option<Token>,
}

impl Typing<'_> {
    #[inline]
    fn complete(mut self, mut repairer: Repairer<'_>) -> Completions {
        let (tables, length) = (repairer.anchor.fork.machine.tables, self.text().len());
        let mut fuel = length
            .saturating_mul(FUEL_PER_BYTE)
            .saturating_add(FIRST_FUEL);
        let mut found = self.read_all_arms(&repairer.anchor.fork.machine, &mut fuel);
        while found.is_empty() && repairer.repair_next(&mut self) {
            found = self.read_all_arms(&repairer.anchor.fork.machine, &mut fuel);
        }
        let start = found
            .iter()
            .map(|cursor| cursor.start)
            .min()
            .unwrap_or(length);
        found.retain(|cursor| cursor.start == start);
        let mut is_offered = vec![false; tables.token_names.len()];
        for cursor in &mut found {
            self.mark_offers(cursor, &mut is_offered);
        }
        let (mut literals, mut tokens) = (Vec::new(), Vec::new());
        for token in tables.tokens().filter(|token| is_offered[token.0]) {
            match self.repairs.literal(token) {
                Some(text) => literals.push(text),
                None => tokens.push(tables.token_names[token.0]),
            }
        }
        // A token's variants are neighbours.
        literals.dedup();
        tokens.dedup();
        Completions {
            start,
            literals,
            tokens,
        }
    }

    /// Each machine that `first` can become at the cursor, without a mistake.
    #[inline]
    fn read_all_arms<'m>(&mut self, first: &Machine<'m>, fuel: &mut usize) -> Vec<AtCursor<'m>> {
        let (mut found, mut pending) = (Vec::new(), vec![(Fork::of(first), None)]);
        while let Some((mut fork, arm)) = pending.pop() {
            let machine = &mut fork.machine;
            let mut reader = Reader::new(self);
            (reader.arm, reader.route, reader.fuel) = (arm, Route::Pause, *fuel);
            let mut stop = reader.run(machine);
            while let (Stop::Paused, Some(union)) = (&stop, machine.union_here()) {
                reader.arm = match machine.find_arm(&mut reader) {
                    Ok(Decision::Arm(marker, Ground::Tagged)) => Some(marker),
                    Ok(_) => {
                        // This machine takes the first arm, since it remembers what lies ahead.
                        machine.take_back();
                        for marker in union.markers().skip(1) {
                            reader.fuel = reader.fuel.saturating_sub(machine.height());
                            if reader.fuel > 0 {
                                pending.push((Fork::of(machine), Some(marker)));
                            }
                        }
                        union.markers().next()
                    }
                    Err(_) => break,
                };
                stop = reader.run(machine);
            }
            *fuel = reader.fuel;
            let last = reader.tape.tokens.last().map(|taped| taped.token);
            if let Some(Token { start, .. }) = stop.refused().filter(|&token| self.is_cursor(token))
            {
                machine.take_back();
                found.push(AtCursor { fork, start, last });
            }
        }
        found
    }

    /// Marks the tokens that can stand at the cursor, and that begin with what has been typed.
    #[inline]
    fn mark_offers(&mut self, cursor: &mut AtCursor<'_>, is_offered: &mut [bool]) {
        let (machine, start) = (&mut cursor.fork.machine, cursor.start);
        let (text, from, mode) = (self.text.scanner.text, machine.consumed(), machine.mode());
        // In a comment, whatever is typed next will be skipped too.
        let longer = [&text[from..], b"a"].concat();
        let next = self
            .text
            .over(&longer)
            .map(|mut longer| longer.scan(mode, 0));
        if next.is_some_and(|next| next.start == longer.len()) {
            return;
        }
        let (mut scanner, mut open) = (self.text.scanner.copy(), Vec::new());
        scanner.open(OpenSpot::new(mode, start), &mut |lexical| {
            open.push(lexical);
            false
        });
        let (tables, fits_gap) = (machine.tables, scanner.after_gap(from..start));
        for token in tables.tokens() {
            if tables.class(token) != TokenClass::End
                && fits_gap(token)
                && machine.takes(token)
                && cursor
                    .last
                    .is_none_or(|last| self.stays_before(last, start, token))
            {
                let whole = scanner.best_of(start, &mut |other| other == token);
                is_offered[token.0] |= start == text.len()
                    || open.contains(&token.into())
                    || whole.is_some_and(|whole| whole.end == text.len());
            }
        }
    }

    /// Whether the `last` token would stay as it is, if `token` were typed at `start`. A pattern that
    /// looks ahead may match at the end of a text, and not before that token.
    #[inline]
    fn stays_before(&self, last: Token, start: usize, token: TokenId) -> bool {
        let Some(literal) = self.repairs.literal(token).filter(|_| last.end == start) else {
            return true;
        };
        let longer = [&self.text()[last.start..start], literal.as_bytes()].concat();
        let mut text = self.text.over(&longer);
        let read = text
            .as_mut()
            .and_then(|text| text.scanner.best_of(0, &mut |other| other == last.id));
        last.start == last.end || read.is_some_and(|read| read.end == last.span().len())
    }

    #[inline]
    fn ends_in_word(&self) -> bool {
        let text = self.text();
        is_word_at(text, floor(text, text.len().saturating_sub(1)))
    }
}

impl Words for Typing<'_> {
    #[inline]
    fn unknown(&self) -> TokenId {
        self.text.unknown()
    }

    #[inline]
    fn scan(&mut self, mode: Mode, from: usize) -> Token {
        let (read, end) = (self.text.scan(mode, from), self.text().len());
        let (start, id) = (read.start, self.unknown());
        let is_last = read.end == end || read.id == id && self.text.word_at(start).end == end;
        let (lexer, repairs) = (self.text.scanner.tables, self.repairs);
        // A pattern that has matched is finished, though it might match more.
        let is_unfinished = &mut |open: LexicalId| {
            read.end < end
                || (lexer.token(open)).is_some_and(|token| repairs.literal(token).is_some())
        };
        let is_typed = start == end
            || is_last && self.ends_in_word()
            || self
                .text
                .scanner
                .first_open()
                .is_some_and(|open| open <= start)
                && (self
                    .text
                    .scanner
                    .open(OpenSpot::new(mode, start), is_unfinished))
                .is_some();
        if is_typed {
            Token { id, start, end }
        } else {
            read
        }
    }

    #[inline]
    fn is_cursor(&self, refused: Token) -> bool {
        refused.id == self.unknown() && refused.end == self.text().len()
    }

    #[inline]
    fn word(&mut self, from: usize) -> Token {
        let word = self.text.word(from);
        if word.end == self.text().len() && self.ends_in_word() {
            Token::empty(TokenId::END, word.start)
        } else {
            word
        }
    }

    #[inline]
    fn word_of(&mut self, refused: Token) -> Token {
        self.text.word_of(refused)
    }

    #[inline]
    fn among(&mut self, word: Token, wanted: &mut dyn FnMut(TokenId) -> bool) -> Option<Token> {
        self.text.among(word, wanted)
    }

    #[inline]
    fn text(&self) -> &[u8] {
        self.text.text()
    }

    #[inline]
    fn explain(&mut self, machine: &mut Machine<'_>, refused: Token) -> SyntaxError {
        self.text.explain(machine, refused)
    }
}
