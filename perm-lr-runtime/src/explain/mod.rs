//! Says why the machine has refused a token, by trying others on it.
//!
//! One trial for each token gives those that were expected. If the refused one could come but for
//! a phrase's rules, the error is a [missing](offers) or a [repeated](duplicate) element.

mod duplicate;
mod misspelling;
mod offers;
mod quotes;
mod text;
mod tokens;

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::convert::Infallible;
use core::ops::Range;

pub(crate) use self::misspelling::Speller;
pub(crate) use self::text::{Unhurried, expected, of_part, of_text};
pub(crate) use self::tokens::of_tokens;

use self::offers::Offer;
use crate::error::remarks::{Remarks, list};
use crate::error::{ErrorKind, LISTED_TOKENS};
use crate::format::moves::{Move, Role};
use crate::format::phrases::{Element, Omissions};
use crate::format::rows::FIRST_TOKEN;
use crate::machine::{Fault, Halt, Machine, Observer, View};
use crate::source::{END, Lexeme, Source};

/// A syntax error. It has no type parameter, so that users need not compile the search for it.
pub(crate) struct SyntaxError {
    pub(crate) kind: ErrorKind<Infallible>,
    pub(crate) span: Range<usize>,
    pub(crate) remarks: Remarks,
}

impl SyntaxError {
    pub(crate) fn new(kind: ErrorKind<Infallible>, span: Range<usize>) -> SyntaxError {
        let remarks = Remarks::default();
        SyntaxError {
            kind,
            span,
            remarks,
        }
    }
}

/// Takes the machine back to its last token, and returns the next if that is wrong. `refused` is
/// the one that it has halted at; otherwise an action has failed, perhaps on a wrong lookahead.
fn wrong_token(
    machine: &mut Machine<'_>,
    source: &mut dyn Source,
    refused: Option<Lexeme>,
) -> Option<Lexeme> {
    if !machine.take_back() || refused.is_some() {
        return refused;
    }
    let mut source = Watched { source, last: None };
    let halt = machine.trial(|trial| trial.feed(&mut source, &mut ()));
    source
        .last
        .filter(|_| !matches!(halt, Halt::Paused | Halt::Accepted))
}

/// The duplicate or the omission for which a machine has refused a token. `rest` stands at that.
pub(crate) fn in_phrase(
    machine: &mut Machine<'_>,
    refused: Lexeme,
    rest: &mut dyn Source,
) -> Option<SyntaxError> {
    machine.take_back();
    Refusal::new(machine, refused.start).phrase_error(refused, rest)
}

/// A source that remembers the last token that it gave.
struct Watched<'a> {
    source: &'a mut dyn Source,
    last: Option<Lexeme>,
}

impl Source for Watched<'_> {
    fn peek(&mut self, mode: usize, blanks: usize, start: usize) -> Lexeme {
        *self.last.insert(self.source.peek(mode, blanks, start))
    }
}

/// A token is a source of itself.
impl Source for Lexeme {
    fn peek(&mut self, _: usize, _: usize, _: usize) -> Lexeme {
        *self
    }
}

/// Notes the role of the token that a trial takes.
impl Observer for Role {
    fn admits(&mut self, _: View<'_>, next: Move, _: usize, _: usize) -> bool {
        *self = next.role().max(*self);
        true
    }
}

/// A machine before a wrong token, with what could have come in its place.
struct Refusal<'m, 'a> {
    machine: &'m mut Machine<'a>,
    /// Exactly the tokens that can come next, with the end of the input last, once they have been
    /// [listed](Self::list_expected). A duplicate or an omission needs none.
    expected: Vec<(usize, Role)>,
    /// Those that could have, but for the gap before the wrong one.
    too_late: Vec<usize>,
    /// Where the wrong token starts.
    start: usize,
    /// Looked for on demand, since text that is no token needs none.
    offers: Option<Vec<Offer>>,
}

impl<'m, 'a> Refusal<'m, 'a> {
    fn new(machine: &'m mut Machine<'a>, start: usize) -> Refusal<'m, 'a> {
        Refusal {
            machine,
            expected: Vec::new(),
            too_late: Vec::new(),
            start,
            offers: None,
        }
    }

    /// The role of `token`, if it can come next.
    #[inline]
    fn role_of(&mut self, token: usize) -> Option<Role> {
        if self.machine.tags_have(self.start, token) {
            return Some(Role::Plain);
        }
        self.machine.acts_on(FIRST_TOKEN + token).then_some(())?;
        let (mut lexeme, mut role) = (Lexeme::empty(token, self.start), Role::Plain);
        match (self.machine).trial(|trial| trial.feed(&mut lexeme, &mut role)) {
            Halt::Paused => Some(role),
            Halt::Accepted => Some(Role::Closer),
            _ => None,
        }
    }

    /// Tries each token. It keeps only those that `fit` the gap, unless that would leave none.
    fn list_expected(&mut self, fits: &dyn Fn(usize) -> bool) {
        for token in (END + 1..self.machine.tables.token_names.len()).chain([END]) {
            if let Some(role) = self.role_of(token) {
                self.expected.push((token, role));
            }
        }
        if self.expected.iter().any(|it| fits(it.0)) {
            self.expected.retain(|&(token, _)| {
                self.too_late.extend((!fits(token)).then_some(token));
                fits(token)
            });
        }
    }

    /// Whether `token` would still be wrong without the refused one before it.
    fn is_surplus(&self, token: usize) -> bool {
        token != END && self.expected.iter().all(|it| it.0 != token)
    }

    fn offers_of(&mut self, token: usize) -> impl Iterator<Item = &Offer> {
        let pool = self.machine.tables.pool();
        let all = (self.offers).get_or_insert_with(|| offers::all(self.machine, self.start));
        all.iter().filter(move |it| pool.contains(it.tokens, token))
    }

    /// Whether `token` would be a separator, if its phrase were not full.
    fn follows_full_phrase(&mut self, token: usize) -> bool {
        self.offers_of(token).all(|offer| offer.fault.is_some())
            && self.offers_of(token).any(|offer| {
                matches!(offer.fault, Some(Fault::Separator)) && offer.omitted.fewest.is_empty()
            })
    }

    /// Says so of a separator that [follows a full phrase](Self::follows_full_phrase).
    fn say_full(error: &mut SyntaxError, surplus: Option<&str>) {
        error.remarks.say(&["; every element has been given"]);
        surplus.inspect(|it| _ = error.remarks.say(&[", so there is no place for ", it]));
    }

    /// The names of the expected tokens, with labels in place of those that they stand for.
    fn expected_names(&mut self) -> Vec<(&'static str, Role)> {
        let (tables, mut names) = (self.machine.tables, Vec::new());
        let has_labels = !tables.rule_labels.is_empty();
        for index in 0..self.expected.len() {
            let ((token, role), mut is_labelled) = (self.expected[index], false);
            for offer in has_labels
                .then(|| self.offers_of(token))
                .into_iter()
                .flatten()
            {
                if let (Some(label), None, []) = (offer.label, offer.fault, &*offer.omitted.fewest)
                {
                    let name = (tables.rule_labels[label], Role::Plain);
                    names.extend((!names.contains(&name)).then_some(name));
                    is_labelled = true;
                }
            }
            // A token's variants are neighbours, and have one name.
            let name = tables.token_names[token];
            let is_known = names.last().is_some_and(|it| it.0 == name);
            names.extend((!is_labelled && !is_known).then_some((name, role)));
        }
        names
    }

    fn unexpected(&mut self, found: Option<String>, span: Range<usize>) -> SyntaxError {
        let names = self.expected_names();
        let expected = names.iter().map(|it| it.0).collect();
        let mut error = SyntaxError::new(ErrorKind::Unexpected { found, expected }, span);
        if names.len() > LISTED_TOKENS + 1 {
            // After an operand, dozens of operators may come, but what was forgotten is a bracket.
            for role in [Role::Closer, Role::Separator] {
                let tokens = names.iter().filter(|it| it.1 == role);
                error.remarks.foremost.extend(tokens.map(|it| it.0));
            }
        }
        error
    }

    /// The missing or repeated element that explains a refused token, if any does. `rest` stands
    /// at that token.
    fn phrase_error(&mut self, refused: Lexeme, rest: &mut dyn Source) -> Option<SyntaxError> {
        let mut omitted: Option<Omissions> = None;
        for offer in self
            .offers_of(refused.token)
            .filter(|it| it.fault.is_none())
        {
            match &mut omitted {
                Some(known) => _ = known.merge(&offer.omitted),
                None => omitted = Some(offer.omitted.clone()),
            }
        }
        match omitted {
            Some(omitted) => self.missing(&omitted, refused),
            None => self.duplicate(refused, rest),
        }
    }

    fn missing(&self, omitted: &Omissions, refused: Lexeme) -> Option<SyntaxError> {
        let Omissions { fewest, common } = omitted;
        let phrase = fewest.first()?.optional_in;
        let optional = fewest.iter().all(|it| it.optional_in.is_some());
        // While several arms are open, what only some of them need would mislead.
        let shared = !optional && fewest.iter().any(|it| common.contains(&it.key));
        let listed = fewest
            .iter()
            .filter(|it| !shared || common.contains(&it.key));
        let tables = self.machine.tables;
        let elements = listed
            .clone()
            .map(|it| tables.element_names[it.id])
            .collect();
        let mut error =
            SyntaxError::new(ErrorKind::Missing { elements }, refused.start..refused.end);
        let any_would_do =
            optional && fewest.len() > 1 && fewest.iter().all(|it| it.optional_in == phrase);
        let needs_several = !any_would_do && listed.clone().nth(1).is_some();
        let describe = |element: &Element| {
            let mut name = Cow::Borrowed(tables.element_descriptions[element.id]);
            if element.earlier > 0 {
                name = format!("{name} (needed {} times)", element.earlier + 1).into();
            }
            match needs_several && name.contains(" or ") {
                true => format!("({name})").into(),
                false => name,
            }
        };
        let names: Vec<Cow<'_, str>> = listed.map(describe).collect();
        let (lead, conjunction) = match any_would_do {
            true => ("missing at least one of ", " or "),
            false => ("missing ", " and "),
        };
        list(
            &mut error.remarks.say(&[lead]).text,
            &names,
            conjunction,
            usize::MAX,
        );
        Some(error)
    }
}
