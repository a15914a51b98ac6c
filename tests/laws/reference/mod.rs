//! A brute-force reader of text, written from the manual. It shares no code with the product.
//!
//! `ways` says which tokens can come next. This file lets them compete as "Lexing" describes, and
//! `values` turns the way that reads all of a text into its value.

mod values;
mod ways;

use std::cmp::Reverse;
use std::collections::BTreeMap;

pub use self::values::Derivation;
use self::ways::{Decision, Standing, Step, Way, steps};
use crate::grammar::terminals::{TAGS, Terminal};
use crate::grammar::{Gap, Grammar, Lexer};
use crate::own_lexer::OwnLexer;
use crate::value::Span;

/// Records that nest before their tags multiply the ways. With more, the reader gives up.
const MOST_WAYS: usize = 300;

pub enum Verdict {
    Valid(Box<Derivation>),
    Wrong(Frontier),
    /// The manual leaves it open, or there are too many ways.
    Unsure,
}

/// The furthest place that a way has reached.
#[derive(Default)]
pub struct Frontier {
    /// The end of the last token that was read.
    pub at: usize,
    pub next: Vec<Next>,
    /// Whether some way has entered a union, whose tag may then rule out what is open here.
    pub has_met_a_union: bool,
    /// Whether some way has been doubtful.
    pub has_doubts: bool,
}

/// A token that can come at a frontier.
pub struct Next {
    /// `None` is the end of the input.
    pub terminal: Option<Terminal>,
    /// Where its gap ends.
    pub start: usize,
}

pub struct Reference<'g> {
    grammar: &'g Grammar,
    own_lexer: OwnLexer,
}

/// A step whose token is there.
struct Match<'g> {
    step: Step<'g>,
    span: Span,
    /// Whether it is a literal that ends inside a word, where it may not.
    splits_word: bool,
}

fn is_in_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

impl<'g> Reference<'g> {
    pub fn new(grammar: &'g Grammar) -> Reference<'g> {
        let own_lexer = OwnLexer::new(grammar);
        Reference { grammar, own_lexer }
    }

    /// Where the gap that starts at `at` ends.
    pub fn skip(&self, gap: Gap, text: &str, mut at: usize) -> usize {
        loop {
            let rest = &text[at..];
            let length = match gap {
                Gap::None => None,
                _ if rest.starts_with(' ') => Some(1),
                _ if self.grammar.lexer == Lexer::Own => None,
                Gap::Own => rest.starts_with('~').then_some(1),
                Gap::Commas if rest.starts_with(',') => Some(1),
                Gap::Commas | Gap::Default => self.grammar.comment.length(rest),
            };
            match length {
                Some(length) => at += length,
                None => return at,
            }
        }
    }

    /// What the text is, where actions fail as [`Log::new`](crate::value::Log::new) is told.
    pub fn read(&self, text: &str, failing: Option<usize>) -> Verdict {
        let Some((frontier, mut whole)) = self.follow(text) else {
            return Verdict::Unsure;
        };
        if whole.is_empty() {
            return Verdict::Wrong(frontier);
        }
        whole.retain(|way| way.standing == Standing::Sure);
        let [way] = &whole[..] else {
            return Verdict::Unsure;
        };
        let derivation = Derivation::new(self.grammar, text, &way.decisions, failing);
        Verdict::Valid(Box::new(derivation))
    }

    /// How far the text can be read, and what can come there.
    pub fn frontier(&self, text: &str) -> Option<Frontier> {
        self.follow(text).map(|(frontier, _)| frontier)
    }

    /// The frontier, and the ways that read all of the text.
    fn follow(&self, text: &str) -> Option<(Frontier, Vec<Way<'g>>)> {
        // Whether a leading mark is passed over is the lexer's own affair.
        if text.starts_with('\u{feff}') {
            return None;
        }
        let (mut frontier, mut whole) = (Frontier::default(), Vec::new());
        let mut pending = BTreeMap::from([(0, vec![Way::start()])]);
        while let Some((at, ways)) = pending.pop_first() {
            if ways.len() > MOST_WAYS {
                return None;
            }
            let steps = steps(self.grammar, ways, at)?;
            if self.is_comma_disputed(text, at, &steps) {
                return None;
            }
            self.advance(&mut frontier, text, at, &steps);
            for (span, mut way) in self.winners(text, at, steps) {
                frontier.has_doubts |= way.standing == Standing::Doubtful;
                // `EOF` takes no input, and leaves the offset where it is.
                let end = if span.is_empty() { at } else { span.end };
                way.decisions.push(Decision::Token(span));
                match way.is_over() {
                    true => whole.extend((way.standing != Standing::Spent).then_some(way)),
                    false => pending.entry(end).or_default().push(way),
                }
            }
        }
        Some((frontier, whole))
    }

    /// Whether a comma is next that one step would take and another would skip.
    fn is_comma_disputed(&self, text: &str, at: usize, steps: &[Step<'_>]) -> bool {
        steps.iter().any(|step| step.gap == Gap::Commas)
            && steps
                .iter()
                .any(|step| step.terminal == Some(Terminal::Literal(",")))
            && text[at..self.skip(Gap::Commas, text, at)].contains(',')
    }

    fn advance(&self, frontier: &mut Frontier, text: &str, at: usize, steps: &[Step<'_>]) {
        frontier.has_met_a_union |= steps.iter().any(|step| step.then.has_met_a_union());
        // The steps after an `EOF` come at the same offset again, and are no further on.
        if at > frontier.at || frontier.next.is_empty() {
            let open = steps
                .iter()
                .filter(|step| step.then.standing != Standing::Spent);
            let next = |step: &Step<'_>| Next {
                terminal: step.terminal,
                start: self.skip(step.gap, text, at),
            };
            (frontier.at, frontier.next) = (at, open.map(next).collect());
        }
    }

    fn matching(&self, text: &str, at: usize, step: Step<'g>) -> Option<Match<'g>> {
        let start = self.skip(step.gap, text, at);
        let rest = &text[start..];
        let (mut length, mut splits_word) = (0, false);
        match step.terminal {
            None if rest.is_empty() => {}
            None => return None,
            Some(terminal) if self.grammar.lexer == Lexer::Own => {
                length = rest.find(' ').unwrap_or(rest.len());
                let class = self.own_lexer.classify(&rest[..length])?;
                if self.own_lexer.terminals[class] != terminal {
                    return None;
                }
            }
            Some(terminal) => {
                length = terminal.length(rest)?;
                let (token, after) = rest.split_at(length);
                let splits_name = self.own_lexer.terminals.contains(&Terminal::Name)
                    && Terminal::Name.length(token) == Some(length)
                    && Terminal::Name.length(rest) > Some(length);
                let splits =
                    splits_name || token.ends_with(is_in_word) && after.starts_with(is_in_word);
                splits_word = splits && !terminal.is_pattern() && !step.may_split;
            }
        }
        Some(Match {
            step,
            span: start..start + length,
            splits_word,
        })
    }

    /// The ways that go on, each with its token.
    fn winners(&self, text: &str, at: usize, steps: Vec<Step<'g>>) -> Vec<(Span, Way<'g>)> {
        let matching = |step| self.matching(text, at, step);
        let matches: Vec<Match<'g>> = steps.into_iter().filter_map(matching).collect();
        let standing = |own| standing(text, own, &matches);
        let standings: Vec<Option<Standing>> = matches.iter().map(standing).collect();
        let mut winners = Vec::new();
        for (Match { step, span, .. }, standing) in matches.into_iter().zip(standings) {
            if let Some(standing) = standing {
                let mut way = step.then;
                way.standing = standing;
                winners.push((span, way));
            }
        }
        // A spent way matters only to the lexer of one that is not.
        let (mut open, mut spent): (Vec<_>, Vec<_>) =
            (winners.into_iter()).partition(|(_, way)| way.standing != Standing::Spent);
        spent.retain(|(span, way)| {
            (open.iter())
                .any(|(other_span, other)| span == other_span && way.shares_lexer_with(other))
        });
        open.append(&mut spent);
        open
    }
}

/// How a match stands among all at its place. `None` means that it loses.
fn standing(text: &str, own: &Match<'_>, all: &[Match<'_>]) -> Option<Standing> {
    let is_rival = |rival: &&Match<'_>| {
        !rival.splits_word && own.step.then.shares_lexer_with(&rival.step.then)
    };
    let is_same =
        |rival: &Match<'_>| rival.span == own.span && rival.step.terminal == own.step.terminal;
    let rank = |one: &Match<'_>| (Reverse(one.span.end), one.step.gap, one.step.terminal);

    // A wildcard takes a tag's word only if the first tag in the record has not claimed it.
    let names_a_tag = |tag: &&'static str| {
        let word = &text[own.span.clone()];
        word == *tag || Terminal::Quoted(tag).length(word).is_some()
    };
    let mut is_doubtful = own.step.is_wildcard && TAGS.iter().any(names_a_tag);
    if own.splits_word {
        // It may still go along with a rule under `#[skip()]` that has the same token.
        all.iter().filter(is_rival).find(|rival| is_same(rival))?;
        is_doubtful = true;
    }
    for rival in all.iter().filter(is_rival) {
        if rival.span.start != own.span.start {
            is_doubtful = true;
        } else if rank(rival) < rank(own) {
            // Rules with different gaps share a token wherever the parser can let them.
            let may_share = is_same(rival) || rival.step.then.standing == Standing::Doubtful;
            if !may_share {
                return None;
            }
            is_doubtful = true;
        }
    }
    let now = if is_doubtful {
        Standing::Doubtful
    } else {
        Standing::Sure
    };
    Some(now.max(own.step.then.standing))
}
