//! Finds where a rule ends in a text that goes on, by a dry run.
//!
//! A token may turn out to be wrong only after it has caused reductions. So the actions run in a
//! second pass, which knows the end.

use perm_lr_runtime::explain::continuation;
use perm_lr_runtime::format::lexer::{DEAD, LexerTables, LexicalId, Mode, StateId};
use perm_lr_runtime::format::{TokenClass, TokenId};
use perm_lr_runtime::lexer::{OpenSpot, Scanner};
use perm_lr_runtime::machine::{Machine, Stop};
use perm_lr_runtime::source::{Source, Token};

/// How far a rule goes.
pub(crate) enum Extent {
    /// It ends at this offset.
    Whole(usize),
    /// It can neither end nor go on at this offset.
    Wrong(usize),
    /// That depends on text which has yet to come.
    Open(Wait),
}

/// Reads on while the next token can continue the rule. If the text `may_grow`, the machine can be
/// left waiting, and goes on from there in the next call.
#[inline]
pub(crate) fn extent(
    machine: &mut Machine<'_>,
    scanner: &mut Scanner<'_>,
    may_grow: bool,
) -> Extent {
    let mut source = Endless {
        scanner,
        may_grow,
        spot: None,
    };
    let stop = machine.run_dry(&mut source, None);
    if let (Stop::Waiting, Some(spot)) = (&stop, source.spot)
        && let Some(wait) = Wait::at(machine, scanner, spot)
    {
        return Extent::Open(wait);
    }
    // Where a token nests too deep by itself, and not in the reductions before it, it belongs to
    // the rule.
    let has_reduced = machine.take_back();
    let is_too_deep = matches!(stop, Stop::TooDeep(_)) && !has_reduced;
    if !is_too_deep && can_end(machine, scanner.tables) {
        Extent::Whole(machine.consumed())
    } else {
        Extent::Wrong(
            stop.refused()
                .map_or(machine.consumed(), |token| token.start),
        )
    }
}

/// The end of a waiting machine's last token, if the rule could end there.
#[inline]
pub(crate) fn possible_end(machine: &mut Machine<'_>, lexer: &LexerTables<'_>) -> Option<usize> {
    (is_between_tokens(machine) && can_end(machine, lexer)).then_some(machine.consumed())
}

#[inline]
fn is_between_tokens(machine: &Machine<'_>) -> bool {
    !machine.is_looking_ahead() && machine.held().is_none()
}

#[inline]
fn can_end(machine: &mut Machine<'_>, lexer: &LexerTables<'_>) -> bool {
    machine.trial(|machine| {
        loop {
            // An arm that has `EOF` takes the end like a token, and another end may follow.
            match machine.feed(&mut Ended(lexer), None) {
                Stop::Waiting => {}
                stop => return matches!(stop, Stop::Accepted),
            }
        }
    })
}

/// Whether one of the tokens that `fit` can come next, other than an end.
#[inline]
fn takes_any(machine: &mut Machine<'_>, fits: &dyn Fn(TokenId) -> bool) -> bool {
    let tables = machine.tables;
    let mut tokens = tables.tokens();
    tokens
        .any(|token| tables.class(token) != TokenClass::End && fits(token) && machine.takes(token))
}

/// The token or skip that a machine waits for the rest of.
#[derive(Clone, Copy)]
pub(crate) struct Wait {
    spot: OpenSpot,
    /// The state in which one pattern that is open there has come to `end`, or else [`DEAD`].
    state: StateId,
    end: usize,
}

impl Wait {
    /// What a machine waits for at `spot`, unless it will refuse whatever comes of that.
    #[inline]
    fn at(machine: &mut Machine<'_>, scanner: &mut Scanner<'_>, spot: OpenSpot) -> Option<Wait> {
        let lexer = scanner.tables;
        // Only a rule that may be whole is in a hurry. An error waits for the token that it quotes.
        let may_be_whole =
            is_between_tokens(machine) && machine.acts_on(lexer.end(machine.mode()).column());
        let open = if may_be_whole {
            awaited(machine, scanner, spot)?
        } else {
            (scanner.open(spot, &mut |_| true)).unwrap_or(LexicalId::NONE)
        };
        // Where several gaps are still open, no one pattern decides.
        let state = if lexer.is_mixed(spot.mode) {
            DEAD
        } else {
            scanner.read_on(lexer.lexical(open).start(), spot.start)
        };
        let end = scanner.text.len();
        Some(Wait { spot, state, end })
    }

    /// Where the text starts that [`Wait::renew`] reads again.
    #[inline]
    pub(crate) fn reread_from(&self) -> usize {
        self.spot.resume
    }

    /// Takes in the new text if the pattern is still open after it, and tells whether it is.
    #[inline]
    pub(crate) fn goes_on(&mut self, scanner: &Scanner<'_>) -> bool {
        (self.state, self.end) = (scanner.read_on(self.state, self.end), scanner.text.len());
        self.state != DEAD
    }

    /// What is left to wait for in a longer text. It reads from the token or skip that was open,
    /// where the machine would read the whole gap again.
    #[inline]
    pub(crate) fn renew(
        self,
        machine: &mut Machine<'_>,
        scanner: &mut Scanner<'_>,
    ) -> Option<Wait> {
        let OpenSpot { mode, resume, .. } = self.spot;
        let spot = scanner.scan_or_wait(mode, resume, resume, 0).err()?;
        Wait::at(machine, scanner, spot)
    }
}

/// What could yet continue the rule at `spot`. [`LexicalId::NONE`] stands for no one token or skip.
#[inline]
fn awaited(
    machine: &mut Machine<'_>,
    scanner: &mut Scanner<'_>,
    spot: OpenSpot,
) -> Option<LexicalId> {
    let lexer = scanner.tables;
    let can_go_on = if lexer.is_mixed(machine.mode()) {
        takes_any(machine, &scanner.after_gap(machine.consumed()..spot.start))
    } else {
        takes_any(machine, &|_| true)
    };
    if !can_go_on {
        return None;
    }
    let helps = &mut |machine: &mut Machine<'_>, skip: LexicalId| {
        let gap = lexer.lexical(skip).gap();
        !lexer.has_gaps() || takes_any(machine, &|token| lexer.lexical(token).gap() == gap)
    };
    continuation(machine, scanner, spot, helps).or_else(|| {
        // What wins so far may be right, until a longer token that is wrong beats it.
        let winner = scanner.scan(spot.mode, spot.resume);
        (winner.start > spot.start || machine.takes(winner.id)).then_some(LexicalId::NONE)
    })
}

/// A text whose end is like any text that is no token. A rule then stops before the last gap.
struct Endless<'s, 'a> {
    scanner: &'s mut Scanner<'a>,
    may_grow: bool,
    /// Where it has last given no token.
    spot: Option<OpenSpot>,
}

impl Source for Endless<'_, '_> {
    #[inline]
    fn next(&mut self, mode: Mode, consumed: usize, start: usize) -> Option<Token> {
        let waits_from = if self.may_grow { 0 } else { usize::MAX };
        let scanned = self.scanner.scan_or_wait(mode, consumed, start, waits_from);
        let mut token = scanned.inspect_err(|&spot| self.spot = Some(spot)).ok()?;
        if token.start >= self.scanner.text.len() {
            token.id = self.scanner.tables.unknown();
        }
        Some(token)
    }

    #[inline]
    fn text(&self) -> &[u8] {
        self.scanner.text
    }
}

/// A text that ends where the machine stands.
struct Ended<'a>(&'a LexerTables<'a>);

impl Source for Ended<'_> {
    #[inline]
    fn next(&mut self, mode: Mode, consumed: usize, _: usize) -> Option<Token> {
        Some(Token::empty(self.0.end(mode), consumed))
    }
}
