//! Tagged unions: a record means what it would mean with its tag first.
//!
//! Each arm of a union gets a *marker* before its phrase: an empty rule of its own. The state after
//! a marker holds that arm alone, so no other arm's tokens or rules bear on it. The machine picks
//! the marker by looking ahead for the tag.
//!
//! Where the arms have no conflict, their markers are optional. The states in which they are read
//! side by side then stay, and are used unless one arm's tokens compete with another's.

mod choice;
pub mod order;
mod spelling;
pub(crate) mod trie;

use self::choice::Flaw;
use self::spelling::TagSpeller;
use crate::collections::bits::Bits;
use crate::collections::mapped;
use crate::grammar::ids::{ArmId, NodeId, RuleId, TokenId};
use crate::grammar::nfa::{Nfa, written_phrases};
use crate::grammar::problem::{Explanation, Place, Problem};

use crate::grammar::{Arm, Element, Expr, ExprKind, Grammar, Marker, Phrase, Rule, Symbol};
use crate::lr::Construction;
use crate::lr::stepping::Stepping;
use crate::options::{Algorithm, Options};

/// Arms that start alike and go on with a phrase each.
#[derive(Clone, Debug)]
pub struct Union {
    /// The arms, in the grammar's order.
    pub arms: Vec<ArmId>,
    /// The tag of each; none if nothing tells them apart.
    pub tags: Vec<Tag>,
    /// Whether all tags start with one key, with which no other element does.
    pub keyed: bool,
    /// Why elements that look like tags are none.
    flaw: Option<Flaw>,
}

/// The element that tells an arm from the others.
#[derive(Clone, Debug)]
pub struct Tag {
    /// The element's body.
    pub node: NodeId,
    /// Each way to write it.
    pub spellings: Vec<Vec<TokenId>>,
    /// Whether its arm takes the records without a tag.
    pub optional: bool,
}

impl Tag {
    /// The token that its first spelling starts with. In a keyed union, that is the key.
    pub(crate) fn first_token(&self) -> TokenId {
        self.spellings[0][0]
    }
}

impl Union {
    /// The tag of one of its arms.
    pub(crate) fn tag_of(&self, arm: ArmId) -> &Tag {
        let position = self.arms.iter().position(|&member| member == arm);
        &self.tags[position.expect("the arm is in the union")]
    }

    /// What to say if the union has conflicts for want of sound tags.
    fn flaw(&self) -> Option<Explanation> {
        let (message, remark, [first, second]) = match self.flaw? {
            Flaw::SameTag(nodes) => (
                "two arms have the same tag, so nothing tells their records apart\n\
                 help: give each arm a tag of its own, or merge them into one arm",
                "the other arm with this tag",
                nodes,
            ),
            Flaw::TwoOptional(nodes) => (
                "two arms have an optional tag, so a record without a tag could be either\n\
                 help: remove the `?` from all tags but one",
                "the other optional tag",
                nodes,
            ),
        };
        Some(Explanation {
            message: message.to_owned(),
            place: Place::Node(second),
            others: vec![(Place::Node(first), remark.to_owned())],
        })
    }
}

/// Puts what is wrong with the tags of `untagged` in the place of the conflicts that come of it.
pub fn or_flaws(problems: Vec<Problem>, untagged: &[Union]) -> Vec<Problem> {
    let mut flaws = Vec::new();
    for union in untagged {
        if let Some(flaw) = union.flaw() {
            flaws.push(Problem::Explained(flaw));
        }
    }
    let has_conflict = problems
        .iter()
        .any(|problem| matches!(problem, Problem::Explained(_)));
    if has_conflict && !flaws.is_empty() {
        flaws
    } else {
        problems
    }
}

/// All sets of arms that some state has side by side at the start of their phrases.
///
/// To find them, every arm with a phrase gets a marker. That keeps the phrases apart, so the
/// automaton is small, and the markers that one of its cores predicts are a union.
pub fn unions(grammar: &Grammar, options: &Options) -> Vec<Union> {
    let has_phrase = |arm: usize| first_phrase(&grammar.arms[arm].body).is_some();
    let arms = Bits::those(grammar.arms.len(), &has_phrase);
    if arms.len() < 2 {
        return Vec::new();
    }
    let mut marking = Marking::new(grammar);
    for arm in arms.iter() {
        marking.add(ArmId::new(arm), true, Bits::new());
    }
    let marked = marking.grammar;
    let nfa = Nfa::new(&marked);
    let stepping = mapped(written_phrases(&marked), |phrase| {
        match phrase.element_with_empty_way() {
            Some(_) => Stepping::Strict,
            None => Stepping::Relaxed,
        }
    });
    // Only the cores matter, so the cheapest lookaheads will do.
    let options = Options {
        algorithm: Algorithm::Slr,
        ..*options
    };
    let Ok(apart) = Construction::new(&marked, &nfa, stepping, &options) else {
        return Vec::new();
    };
    let mut speller = TagSpeller::new(grammar, &nfa, &apart.first);
    let mut unions: Vec<Union> = Vec::new();
    for core in &apart.cores {
        let mut arms = Bits::new();
        for link in &core.accepts {
            if let Some(marker) = marked.marker(apart.items.arm_of(link.edge)) {
                arms.insert(marker.arm.index());
            }
        }
        let arms = mapped(arms.iter(), ArmId::new);
        if arms.len() > 1 && unions.iter().all(|known| known.arms != arms) {
            unions.push(choice::choose(grammar, &mut speller, arms));
        }
    }
    unions
}

/// The grammar with a marker in each arm of `unions`. Those of the `forced` ones are not optional.
pub fn with_markers(grammar: &Grammar, unions: &[Union], forced: &Bits) -> Grammar {
    let mut marking = Marking::new(grammar);
    for (arm, _) in grammar.arms() {
        let own = Bits::those(unions.len(), &|union| unions[union].arms.contains(&arm));
        if !own.is_empty() {
            marking.add(arm, own.intersects(forced), own);
        }
    }
    marking.grammar
}

/// A copy of a grammar that is being given markers.
struct Marking {
    grammar: Grammar,
    /// The greatest id of any node so far.
    last_node: usize,
}

impl Marking {
    fn new(grammar: &Grammar) -> Marking {
        let mut last_node = 0;
        for arm in &grammar.arms {
            arm.body
                .walk(&mut |expr| last_node = last_node.max(expr.node.index()));
        }
        let grammar = grammar.clone();
        Marking { grammar, last_node }
    }

    fn add(&mut self, arm: ArmId, forced: bool, unions: Bits) {
        let rule = RuleId::new(self.grammar.rules.len());
        self.grammar.rules.push(Rule {
            name: "(tag)".to_owned(),
            label: None,
            list: false,
            valued: false,
        });
        let body = self.expr(ExprKind::Sequence(Vec::new()));
        self.grammar.arms.push(Arm {
            rule,
            body,
            precedence: None,
            inert: true,
        });
        let mut marker = self.expr(ExprKind::Symbol {
            symbol: Symbol::Rule(rule),
            captured: false,
        });
        if !forced {
            marker = self.expr(ExprKind::Optional(Box::new(marker)));
        }
        let wrapper = self.expr(ExprKind::Sequence(Vec::new()));
        insert(&mut self.grammar.arms[arm.index()].body, marker, wrapper);
        self.grammar.markers.push(Marker {
            arm,
            rule,
            forced,
            unions,
        });
    }

    /// A new part. It is written as nothing, so that messages and reports show the user's arm.
    fn expr(&mut self, kind: ExprKind) -> Expr {
        self.last_node += 1;
        Expr {
            node: NodeId::new(self.last_node),
            kind,
            written: Some(String::new()),
        }
    }
}

/// Puts `marker` before the [first phrase](first_phrase), in the empty sequence `wrapper`.
fn insert(expr: &mut Expr, marker: Expr, wrapper: Expr) {
    if let ExprKind::Sequence(parts) = &mut expr.kind
        && let Some(at) = parts.iter().position(|part| first_phrase(part).is_some())
    {
        return insert(&mut parts[at], marker, wrapper);
    }
    let phrase = std::mem::replace(expr, wrapper);
    (expr.kind, expr.written) = (ExprKind::Sequence(vec![marker, phrase]), None);
}

/// The first phrase that every way through an arm has, outside any other.
fn first_phrase(expr: &Expr) -> Option<&Phrase> {
    match &expr.kind {
        ExprKind::Phrase(phrase) => Some(phrase),
        ExprKind::Sequence(parts) => parts.iter().find_map(first_phrase),
        _ => None,
    }
}

/// The elements of an arm's [first phrase](first_phrase).
fn elements_of(grammar: &Grammar, arm: ArmId) -> &[Element] {
    first_phrase(&grammar.arms[arm.index()].body).map_or(&[], |phrase| &phrase.elements)
}
