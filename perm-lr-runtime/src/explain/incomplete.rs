//! Text that may go on: whether more of it could make it valid.
//!
//! An unfinished text gives no token that more text could change. The machine waits there, also
//! in the midst of a look-ahead, and a trial for each open token tells whether that matters.

use crate::format::lexer::{LexicalId, Mode};
use crate::lexer::{OpenSpot, Scanner};
use crate::machine::{Machine, Stop};
use crate::source::{Source, Token};

/// A source that waits wherever a token or a skip is open.
struct Unfinished<'s, 'a> {
    scanner: &'s mut Scanner<'a>,
    /// Where it has last given no token.
    spot: Option<OpenSpot>,
    /// Before this offset, its next token is read as if the text were whole.
    waits_from: usize,
}

impl Source for Unfinished<'_, '_> {
    fn next(&mut self, mode: Mode, consumed: usize, start: usize) -> Option<Token> {
        let waits_from = core::mem::take(&mut self.waits_from);
        let scanned = self.scanner.scan_or_wait(mode, consumed, start, waits_from);
        scanned.inspect_err(|&spot| self.spot = Some(spot)).ok()
    }

    fn text(&self) -> &[u8] {
        self.scanner.text
    }

    fn expects_more(&self) -> bool {
        false
    }
}

/// Whether more text could make valid what a machine has refused. That stands after its last
/// token, and the scanner has first met the text's end in reading from `first_open`.
pub(super) fn is_incomplete(
    machine: &mut Machine<'_>,
    entry: usize,
    scanner: &mut Scanner<'_>,
    first_open: usize,
) -> bool {
    // More text may change an earlier token, or what a look-ahead has found.
    if machine.tables.has_unions || first_open < machine.consumed() {
        can_go_on(&mut machine.sibling(entry), scanner)
    } else {
        machine.trial(|machine| can_go_on(machine, scanner))
    }
}

fn can_go_on(machine: &mut Machine<'_>, scanner: &mut Scanner<'_>) -> bool {
    let mut source = Unfinished {
        scanner,
        spot: None,
        waits_from: 0,
    };
    while let Stop::Waiting = machine.run_dry(&mut source, None)
        && let Some(spot) = source.spot
    {
        if continuation(machine, source.scanner, spot, &mut |_, _| true).is_none() {
            source.waits_from = spot.start + 1;
        } else if machine.is_looking_ahead() {
            // This arm counts only if no tag names another. If none does, the machine comes back.
            machine.leave_arm_unfinished();
        } else {
            return true;
        }
    }
    false
}

/// What more text could make of `spot` that lets a machine go on: an open skip that `helps`, or an
/// open token that it takes. It is [`LexicalId::NONE`] at the text's end, and where more text could
/// undo a match that hides such a token.
pub fn continuation(
    machine: &mut Machine<'_>,
    scanner: &mut Scanner<'_>,
    spot: OpenSpot,
    helps: &mut dyn FnMut(&mut Machine<'_>, LexicalId) -> bool,
) -> Option<LexicalId> {
    if spot.start >= scanner.text.len() {
        return Some(LexicalId::NONE);
    }
    let lexer = scanner.tables;
    let open = scanner.open(spot, &mut |lexical| match lexer.token(lexical) {
        Some(token) => machine.takes(token),
        None => helps(machine, lexical),
    });
    open.or_else(|| hides_token(machine, scanner, spot).then_some(LexicalId::NONE))
}

/// Whether the winner at `spot` depends on what follows it, and beats a token that can come.
fn hides_token(machine: &mut Machine<'_>, scanner: &mut Scanner<'_>, spot: OpenSpot) -> bool {
    let (lexer, OpenSpot { mode, start, .. }) = (scanner.tables, spot);
    let Some(winner) = scanner.best_of(start, &mut |token| lexer.is_candidate(mode, token)) else {
        return false;
    };
    let entry = lexer.lexical(winner.id);
    let may_be_undone =
        entry.whole_word() || entry.yields_to_name() || lexer.lookahead_classes != 0;
    let is_winner = &mut |lexical| lexical == LexicalId::from(winner.id);
    if !may_be_undone || scanner.open(spot, is_winner).is_none() {
        return false;
    }
    // One that is a candidate only in a merged state is read again after the reductions.
    let token = Token::empty(winner.id, machine.consumed());
    let mut asked = Asked { token, mode };
    machine.trial(|machine| machine.feed(&mut asked, None));
    let can_come = &mut |token| lexer.is_candidate(mode, token) && machine.takes(token);
    lexer.is_candidate(asked.mode, winner.id) && scanner.best_of(start, can_come).is_some()
}

/// A source of one token, which notes the mode in which it was last asked for that.
struct Asked {
    token: Token,
    mode: Mode,
}

impl Source for Asked {
    fn next(&mut self, mode: Mode, _: usize, _: usize) -> Option<Token> {
        self.mode = mode;
        Some(self.token)
    }
}
