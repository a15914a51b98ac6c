//! What could have come in the place of a wrong token.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::SyntaxError;
use super::offers::{self, Offer};
use crate::error::{ErrorKind, LISTED_TOKENS};
use crate::format::TokenId;
use crate::format::moves::{Move, Role};
use crate::format::phrases::Omissions;
use crate::machine::{Fault, Machine, Observer, Symbol, View};
use crate::source::{Source, Token};

/// Notes the role of the token that a trial takes.
impl Observer for Role {
    fn allows(&mut self, _: View<'_>, entry: Move, _: Symbol) -> bool {
        *self = entry.role().max(*self);
        true
    }
}

/// A machine before a wrong token.
pub(super) struct Refusal<'m, 'a> {
    pub(super) machine: &'m mut Machine<'a>,
    /// Where the wrong token starts.
    start: usize,
    /// Exactly the tokens that can come next, with the end of the input last, once they have been
    /// [listed](Self::list_expected). A duplicate or an omission needs none.
    pub(super) expected: Vec<(TokenId, Role)>,
    /// Those that could have come, but for the gap before the wrong one.
    pub(super) too_late: Vec<TokenId>,
    /// They are looked for on demand, since text that is no token needs none.
    offers: Option<Vec<Offer>>,
}

impl<'m, 'a> Refusal<'m, 'a> {
    pub(super) fn new(machine: &'m mut Machine<'a>, start: usize) -> Refusal<'m, 'a> {
        Refusal {
            machine,
            start,
            expected: Vec::new(),
            too_late: Vec::new(),
            offers: None,
        }
    }

    /// The role of `token`, if it can come next.
    #[inline]
    pub(super) fn role_of(&mut self, token: TokenId) -> Option<Role> {
        let mut role = match token {
            TokenId::END => Role::Closer,
            _ => Role::Plain,
        };
        let can_come = self.machine.tags_have(self.start, token)
            || (self.machine).try_token(Token::empty(token, self.start), Some(&mut role));
        can_come.then_some(role)
    }

    /// Tries each token. It keeps only those that `fit` the gap, unless that would leave none.
    pub(super) fn list_expected(&mut self, fits: &dyn Fn(TokenId) -> bool) {
        for token in self.machine.tables.tokens().skip(1).chain([TokenId::END]) {
            if let Some(role) = self.role_of(token) {
                self.expected.push((token, role));
            }
        }
        if self.expected.iter().any(|&(token, _)| fits(token)) {
            self.expected.retain(|&(token, _)| {
                if !fits(token) {
                    self.too_late.push(token);
                }
                fits(token)
            });
        }
    }

    /// Whether `token` would still be wrong without the refused one before it.
    pub(super) fn is_surplus(&self, token: TokenId) -> bool {
        token != TokenId::END && self.expected.iter().all(|&(other, _)| other != token)
    }

    pub(super) fn offers_of(&mut self, token: TokenId) -> impl Iterator<Item = &Offer> {
        let pool = self.machine.tables.pool();
        let all = (self.offers).get_or_insert_with(|| offers::all(self.machine, self.start));
        (all.iter()).filter(move |offer| pool.contains(offer.tokens, token))
    }

    /// Whether `token` would be a separator, if its phrase were not full.
    pub(super) fn follows_full_phrase(&mut self, token: TokenId) -> bool {
        self.offers_of(token).all(|offer| offer.fault.is_some())
            && self.offers_of(token).any(|offer| {
                matches!(offer.fault, Some(Fault::Separator)) && offer.omitted.fewest.is_empty()
            })
    }

    /// The names of the expected tokens, with labels in place of those that they stand for.
    pub(super) fn expected_names(&mut self) -> Vec<&'static str> {
        let tables = self.machine.tables;
        let mut names = Vec::with_capacity(self.expected.len());
        for index in 0..self.expected.len() {
            let (token, _) = self.expected[index];
            let mut is_labelled = false;
            if !tables.rule_labels.is_empty() {
                for label in self.offers_of(token).filter_map(Offer::sound_label) {
                    let name = tables.rule_labels[label];
                    if !names.contains(&name) {
                        names.push(name);
                    }
                    is_labelled = true;
                }
            }
            // A token's variants are neighbours, and have one name.
            let name = tables.token_names[token.0];
            if !is_labelled && names.last() != Some(&name) {
                names.push(name);
            }
        }
        names
    }

    /// The error that lists the expected tokens.
    pub(super) fn unexpected(&mut self, found: Option<String>, span: Range<usize>) -> SyntaxError {
        let (expected, mut foremost) = (self.expected_names(), Vec::new());
        if expected.len() > LISTED_TOKENS + 1 {
            // After an operand, dozens of operators may come, but what was forgotten is a bracket.
            for wanted in [Role::Closer, Role::Separator, Role::Onward] {
                for &(token, role) in &self.expected {
                    let name = self.machine.tables.token_names[token.0];
                    if role == wanted
                        && foremost.len() < LISTED_TOKENS
                        && expected.contains(&name)
                        && !foremost.contains(&name)
                    {
                        foremost.push(name);
                    }
                }
            }
        }
        let mut error = SyntaxError::new(ErrorKind::Unexpected { found, expected }, span);
        error.remarks.foremost = foremost;
        error
    }

    /// The missing or repeated element that explains a refused token, if any does. `source` stands
    /// at that token.
    pub(super) fn phrase_error(
        &mut self,
        refused: Token,
        source: &mut dyn Source,
    ) -> Option<SyntaxError> {
        let mut omitted: Option<Omissions> = None;
        for offer in self.offers_of(refused.id) {
            match &mut omitted {
                _ if offer.fault.is_some() => {}
                Some(known) => _ = known.merge(&offer.omitted),
                None => omitted = Some(offer.omitted.clone()),
            }
        }
        let Some(omitted) = omitted else {
            return self.duplicate(refused, source);
        };
        let mut error = super::missing::error(self.machine.tables, &omitted, refused.span())?;
        error.lacking = self.offers.iter().flatten().find_map(|offer| offer.lacking);
        Some(error)
    }
}

impl SyntaxError {
    /// Says that a separator [follows a full phrase](Refusal::follows_full_phrase), and names what
    /// comes after it if that is `surplus`.
    pub(super) fn say_full(&mut self, surplus: Option<&str>) {
        self.remarks.say(&["; every element has been given"]);
        if let Some(surplus) = surplus {
            self.remarks.say(&[", so there is no place for ", surplus]);
        }
    }
}
