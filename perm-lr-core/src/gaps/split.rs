//! Makes an instance of each rule for each gap that it is used under.

use std::ops::Range;

use super::positions::Positions;
use super::start;
use super::variants::{Numbered, Variants};
use crate::collections::bits::Bits;
use crate::collections::{Interner, mapped};
use crate::grammar::gaps::{DEFAULT_GAP, GAPS, Gaps, NO_GAP, Substitute};
use crate::grammar::ids::{ArmId, NodeId, RuleId, TokenId};
use crate::grammar::{Arm, Expr, ExprKind, Grammar, Symbol};
use crate::lexer::Lexicon;

/// In the place of the gap before a tight entry rule. See [`start`].
const START: usize = GAPS;

/// How many rules of one token are followed through one another. A deeper one only costs instances.
const GAPLESS_DEPTH: usize = 4;

/// A grammar whose tokens carry their gaps, and where each of its parts comes from.
pub struct Split {
    /// The nodes of each arm come after those of the arm before, in their old order.
    pub grammar: Grammar,
    /// The written token of each token.
    pub tokens: Vec<TokenId>,
    /// The written rule of each rule.
    pub rules: Vec<RuleId>,
    /// The written arm of each arm.
    pub arms: Vec<ArmId>,
}

/// Splits a grammar, unless that takes more than `most_nodes`.
///
/// `own_gaps` has the gap of each rule that names one, and `nodes` the node ids of each arm.
pub fn split(
    grammar: &Grammar,
    own_gaps: &[Option<usize>],
    nodes: &[Range<usize>],
    most_nodes: usize,
) -> Option<Split> {
    let mut count = NO_GAP + 1;
    for gap in own_gaps {
        count = count.max(gap.unwrap_or(0) + 1);
    }
    let is_tight =
        |rule: &RuleId| own_gaps[rule.index()] == Some(NO_GAP) && grammar.has_skips(DEFAULT_GAP);
    let tight_entries = grammar.entries.iter().filter(|rule| is_tight(rule));
    let tight_entries: Bits = tight_entries.map(|rule| rule.index()).collect();
    let positions = Positions::new(grammar);
    let patterns = start::leading_patterns(grammar, &positions, &tight_entries);

    // A lexicon is costly. If its tokens are faulty, the build after the split says so.
    let needs_lexicon = count > NO_GAP + 1 || !grammar.words.is_empty() || !patterns.is_empty();
    let mut lexicon = if needs_lexicon {
        Lexicon::new(grammar).ok()
    } else {
        None
    };
    let wider = wider_gaps(count, &mut lexicon);
    let gapless_at_start = start::gapless_tokens(grammar, lexicon.as_ref(), patterns);
    let word_literals = lexicon.map_or(Bits::new(), |lexicon| lexicon.word_literals());
    let variants = Variants::new(grammar, word_literals);
    let mut splitter = Splitter {
        gapless: gapless_rules(grammar, &variants),
        gapless_at_start,
        own_gaps,
        positions,
        variants,
        instances: Interner::default(),
        gaps: Gaps {
            of_skip: grammar.gaps.of_skip.clone(),
            wider,
            ..Gaps::default()
        },
    };
    let entries = mapped(&grammar.entries, |&rule| {
        let first_gap = if is_tight(&rule) { START } else { DEFAULT_GAP };
        splitter.rule(rule, first_gap, DEFAULT_GAP, Matches::Any)
    });

    let mut arms_of = vec![Vec::new(); grammar.rules.len()];
    for (id, arm) in grammar.arms() {
        arms_of[arm.rule.index()].push(id);
    }
    let (mut arms, mut origins, mut next_node, mut done) = (Vec::new(), Vec::new(), 0, 0);
    while let Some(&instance) = splitter.instances.get(done) {
        for &origin in &arms_of[instance.rule.index()] {
            let (mut arm, nodes) = (grammar.arms[origin.index()].clone(), &nodes[origin.index()]);
            arm.rule = RuleId::new(done);
            arm.body.walk_mut(&mut |expr| {
                let written = expr.node;
                expr.node = NodeId::new(next_node + written.index() - nodes.start);
                if let ExprKind::Symbol { symbol, .. } = &mut expr.kind {
                    *symbol = splitter.symbol(instance, *symbol, written, expr.node);
                }
            });
            arms.push(arm);
            origins.push(origin);
            next_node += nodes.len();
            if next_node > most_nodes {
                return None;
            }
        }
        done += 1;
    }
    Some(splitter.finish(grammar, entries, arms, origins))
}

/// For each of `count` gaps, the others that allow all that it does.
fn wider_gaps(count: usize, lexicon: &mut Option<Lexicon>) -> Vec<Bits> {
    let mut wider = Bits::several(count);
    for (inner, outers) in wider.iter_mut().enumerate() {
        for outer in Bits::range(0..count).without(inner).without(NO_GAP).iter() {
            if inner == NO_GAP
                || lexicon
                    .as_mut()
                    .is_some_and(|lexicon| lexicon.includes(outer, inner))
            {
                outers.insert(outer);
            }
        }
    }
    wider
}

/// Rules of one token at most, which is read alike under any gap. They need no instance for each,
/// and so rules with different gaps can start with one.
fn gapless_rules(grammar: &Grammar, variants: &Variants<'_>) -> Bits {
    fn is_gapless(expr: &Expr, rules: &Bits, variants: &Variants<'_>) -> bool {
        match &expr.kind {
            ExprKind::Symbol { symbol, .. } => match *symbol {
                Symbol::Token(token) => variants.ignores_rule(token),
                Symbol::Rule(rule) => rules.contains(rule.index()),
            },
            ExprKind::Phrase(_) => false,
            ExprKind::Sequence(parts) if parts.len() > 1 => false,
            _ => expr
                .children()
                .iter()
                .all(|part| is_gapless(part, rules, variants)),
        }
    }
    let mut known = Bits::new();
    for _ in 0..GAPLESS_DEPTH {
        let mut gapless = Bits::range(0..grammar.rules.len());
        for arm in &grammar.arms {
            if !is_gapless(&arm.body, &known, variants) {
                gapless.remove(arm.rule.index());
            }
        }
        known = gapless;
    }
    known
}

/// A rule as it is used.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Instance {
    rule: RuleId,
    /// The gap between its tokens.
    gap: usize,
    /// The gap before its first token.
    first_gap: usize,
    matches: Matches,
}

/// Which of a rule's matches an instance has. The gap after a rule that may be empty depends on
/// whether it is, so it is read as one of two.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Matches {
    Any,
    /// Those with at least one token.
    Solid,
    /// Those without a token.
    Empty,
}

impl Instance {
    /// Whether its arms must know if they have had a token.
    fn is_phased(self) -> bool {
        self.gap != self.first_gap || self.matches != Matches::Any
    }
}

struct Splitter<'a> {
    /// The tokens that may come with no gap at the start of a tight entry rule.
    gapless_at_start: Bits,
    gapless: Bits,
    own_gaps: &'a [Option<usize>],
    positions: Positions,
    variants: Variants<'a>,
    /// The instances so far, by their ids as rules.
    instances: Interner<Instance>,
    gaps: Gaps,
}

impl Splitter<'_> {
    /// The instance of a rule that is used in one with the gap `within`.
    fn rule(&mut self, rule: RuleId, first_gap: usize, within: usize, matches: Matches) -> RuleId {
        let gap = match self.gapless.contains(rule.index()) && first_gap != START {
            true => first_gap,
            false => self.own_gaps[rule.index()].unwrap_or(within),
        };
        let instance = Instance {
            rule,
            gap,
            first_gap,
            matches,
        };
        RuleId::new(self.instances.intern(instance))
    }

    /// Returns what stands for a symbol in an instance's arm, and notes its substitutes.
    fn symbol(&mut self, of: Instance, symbol: Symbol, written: NodeId, node: NodeId) -> Symbol {
        if !of.is_phased() {
            return self.after_gap(symbol, of.gap, of);
        }
        let before = self.positions.before[&written];
        let first = before
            .fresh
            .then(|| self.after_gap(symbol, of.first_gap, of));
        let later = before.later.then(|| self.after_gap(symbol, of.gap, of));

        let mut substitutes = Vec::new();
        let mut add = |symbol, fresh| substitutes.push(Substitute { symbol, fresh });
        if let Some(first) = first {
            let may_take_token = of.matches != Matches::Empty;
            match symbol {
                // Whether the arm stays fresh depends on what this rule matches.
                Symbol::Rule(rule) if self.positions.nullable.contains(rule.index()) => {
                    if self.positions.with_tokens.contains(rule.index()) {
                        let solid = self.rule(rule, of.first_gap, of.gap, Matches::Solid);
                        if may_take_token {
                            add(Symbol::Rule(solid), true);
                        }
                    }
                    add(
                        Symbol::Rule(self.rule(rule, of.gap, of.gap, Matches::Empty)),
                        true,
                    );
                }
                _ if may_take_token => add(first, true),
                _ => {}
            }
            if let Symbol::Token(token) = symbol
                && self.gapless_at_start.contains(token.index())
                && (of.first_gap, of.gap) == (START, NO_GAP)
            {
                add(self.after_gap(symbol, NO_GAP, of), true);
            }
        }
        if let Some(later) = later {
            add(later, false);
        }
        self.gaps.substitutes.insert(node, substitutes);
        later.or(first).unwrap_or(symbol)
    }

    /// The variant or the instance of a symbol that comes after `gap`, in an arm of `of`.
    fn after_gap(&mut self, symbol: Symbol, gap: usize, of: Instance) -> Symbol {
        match symbol {
            Symbol::Token(token) => {
                let gap = if gap == START { DEFAULT_GAP } else { gap };
                Symbol::Token(self.variants.of(token, gap, of.gap))
            }
            Symbol::Rule(rule) => Symbol::Rule(self.rule(rule, gap, of.gap, Matches::Any)),
        }
    }

    /// Gives the tokens their final ids.
    fn finish(
        self,
        old: &Grammar,
        entries: Vec<RuleId>,
        mut arms: Vec<Arm>,
        origins: Vec<ArmId>,
    ) -> Split {
        let (numbered, mut gaps) = (self.variants.finish(), self.gaps);
        for arm in &mut arms {
            arm.body.walk_mut(&mut |expr| {
                if let ExprKind::Symbol {
                    symbol: Symbol::Token(token),
                    ..
                } = &mut expr.kind
                {
                    renumber_substitutes(&mut gaps, expr.node, *token, &numbered);
                    *token = numbered.ids[token.index()];
                }
            });
        }
        let instances: &[Instance] = &self.instances;
        gaps.phased = Bits::those(instances.len(), &|rule| instances[rule].is_phased());
        gaps.solid = Bits::those(instances.len(), &|rule| {
            instances[rule].matches == Matches::Solid
        });
        gaps.empty = Bits::those(instances.len(), &|rule| {
            instances[rule].matches == Matches::Empty
        });
        gaps.variants = numbered.variants;
        let rules = mapped(instances, |instance| instance.rule);
        let first_variant = |word: &TokenId| {
            let position = numbered.origins.iter().position(|origin| origin == word);
            TokenId::new(position.expect("each token has a variant"))
        };
        let grammar = Grammar {
            words: mapped(&old.words, first_variant),
            tokens: numbered.tokens,
            binary: old.binary,
            skips: old.skips.clone(),
            skip_labels: old.skip_labels.clone(),
            rules: mapped(&rules, |rule| old.rules[rule.index()].clone()),
            arms,
            entries,
            markers: Vec::new(),
            gaps,
        };
        Split {
            grammar,
            tokens: numbered.origins,
            rules,
            arms: origins,
        }
    }
}

/// Gives the substitutes for the token at `node` their final ids, and adds the more guarded variants
/// of each. `token` is still the provisional id.
fn renumber_substitutes(gaps: &mut Gaps, node: NodeId, token: TokenId, numbered: &Numbered) {
    let itself = vec![Substitute {
        symbol: Symbol::Token(token),
        fresh: false,
    }];
    let known = gaps.substitutes.get(&node);
    let mut substitutes = Vec::new();
    for &Substitute { symbol, fresh } in known.unwrap_or(&itself) {
        if let Symbol::Token(token) = symbol {
            for variant in numbered.or_more_guarded(numbered.ids[token.index()]).iter() {
                let symbol = Symbol::Token(TokenId::new(variant));
                substitutes.push(Substitute { symbol, fresh });
            }
        }
    }
    if known.is_some() || substitutes.len() > 1 {
        gaps.substitutes.insert(node, substitutes);
    }
}
