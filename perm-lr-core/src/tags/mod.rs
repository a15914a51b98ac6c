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
use self::spelling::Speller;
use crate::collections::bits::Bits;
use crate::grammar::ids::{ArmId, NodeId, RuleId, TokenId};
use crate::grammar::nfa::{Nfa, written_phrases};
use crate::grammar::problem::{Explanation, Place, Problem};
use crate::grammar::shape::has_empty_way;
use crate::grammar::{Arm, Expr, ExprKind, Grammar, Marker, Phrase, Rule, Symbol};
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

/// Puts what is wrong with the tags of `untagged` in the place of conflicts, which come of that.
pub fn or_flaws(problems: Vec<Problem>, untagged: &[Union]) -> Vec<Problem> {
    let flaws: Vec<Problem> = untagged
        .iter()
        .filter_map(Union::flaw)
        .map(Problem::Explained)
        .collect();
    match problems
        .iter()
        .any(|it| matches!(it, Problem::Explained(_)))
        && !flaws.is_empty()
    {
        true => flaws,
        false => problems,
    }
}

/// All sets of arms that some state has side by side at the start of their phrases.
pub fn unions(grammar: &Grammar, options: &Options) -> Vec<Union> {
    let arms = grammar
        .arms()
        .filter(|(_, arm)| first_phrase(&arm.body).is_some());
    let arms: Vec<ArmId> = arms.map(|(id, _)| id).collect();
    if arms.len() < 2 {
        return Vec::new();
    }
    let marked = mark(
        grammar,
        arms.iter().map(|&arm| (arm, true, Bits::new())).collect(),
    );
    let stepping = |phrase: &&Phrase| match phrase.elements.iter().any(|it| has_empty_way(&it.body))
    {
        true => Stepping::Strict,
        false => Stepping::Relaxed,
    };
    let (nfa, algorithm) = (Nfa::new(&marked), Algorithm::Slr);
    let stepping = written_phrases(&marked).iter().map(stepping).collect();
    let Ok(apart) = Construction::new(
        &marked,
        &nfa,
        stepping,
        &Options {
            algorithm,
            ..*options
        },
    ) else {
        return Vec::new();
    };
    let mut speller = Speller::new(grammar, &nfa, &apart.first);
    let mut unions: Vec<Union> = Vec::new();
    for core in &apart.cores {
        let markers = core
            .accepts
            .iter()
            .filter_map(|it| marked.marker(apart.items.arm_of(it.edge)));
        let arms: Bits = markers.map(|marker| marker.arm.index()).collect();
        let arms: Vec<ArmId> = arms.iter().map(ArmId::new).collect();
        if arms.len() > 1 && unions.iter().all(|known| known.arms != arms) {
            unions.push(choice::choose(grammar, &mut speller, arms));
        }
    }
    unions
}

/// The grammar with a marker in each arm of `unions`. Those of the `forced` ones are not optional.
pub fn with_markers(grammar: &Grammar, unions: &[Union], forced: &Bits) -> Grammar {
    let mut markers: Vec<(ArmId, bool, Bits)> = Vec::new();
    for (id, _) in grammar.arms() {
        let own: Bits = (0..unions.len())
            .filter(|&it| unions[it].arms.contains(&id))
            .collect();
        if !own.is_empty() {
            markers.push((id, own.intersects(forced), own));
        }
    }
    mark(grammar, markers)
}

fn mark(grammar: &Grammar, markers: Vec<(ArmId, bool, Bits)>) -> Grammar {
    let (mut marked, mut nodes) = (grammar.clone(), 0);
    for arm in &grammar.arms {
        arm.body
            .walk(&mut |expr| nodes = nodes.max(expr.node.index()));
    }
    let mut expr = |kind: ExprKind| {
        nodes += 1;
        // It is written as nothing, so that messages and reports show the user's arm.
        let (node, written) = (NodeId::new(nodes), Some(String::new()));
        Expr {
            node,
            kind,
            written,
        }
    };
    for (arm, forced, unions) in markers {
        let (rule, captured) = (RuleId::new(marked.rules.len()), false);
        marked.rules.push(Rule {
            name: "(tag)".to_owned(),
            label: None,
            list: false,
            valued: false,
        });
        marked.arms.push(Arm {
            rule,
            body: expr(ExprKind::Sequence(Vec::new())),
            precedence: None,
            inert: true,
        });
        let mut marker = expr(ExprKind::Symbol {
            symbol: Symbol::Rule(rule),
            captured,
        });
        if !forced {
            marker = expr(ExprKind::Optional(Box::new(marker)));
        }
        let wrapper = expr(ExprKind::Sequence(Vec::new()));
        insert(&mut marked.arms[arm.index()].body, marker, wrapper);
        marked.markers.push(Marker {
            arm,
            rule,
            forced,
            unions,
        });
    }
    marked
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
pub(crate) fn first_phrase(expr: &Expr) -> Option<&Phrase> {
    match &expr.kind {
        ExprKind::Phrase(phrase) => Some(phrase),
        ExprKind::Sequence(parts) => parts.iter().find_map(first_phrase),
        _ => None,
    }
}
