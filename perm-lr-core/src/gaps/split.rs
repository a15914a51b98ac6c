//! Makes an instance of each rule for each gap that it is used under.

use std::collections::HashMap;
use std::ops::Range;

use super::positions::Positions;
use super::variants::Variants;
use crate::collections::bits::Bits;
use crate::grammar::gaps::{DEFAULT_GAP, GAPS, Gaps, NO_GAP, Substitute};
use crate::grammar::ids::{ArmId, NodeId, RuleId, TokenId};
use crate::grammar::{Arm, Expr, ExprKind, Grammar, Matcher, Symbol, Token};
use crate::lexer::Lexicon;

/// In the place of the gap before an entry rule with `#[skip()]`. That is the default gap, but a
/// pattern may also come with none, so that text which starts like a comment is not skipped.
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
    let count = own_gaps
        .iter()
        .flatten()
        .fold(NO_GAP, |most, &it| most.max(it))
        + 1;
    let is_needed = count > NO_GAP + 1 || !grammar.words.is_empty();
    let mut lexicon = is_needed.then(|| Lexicon::new(grammar).ok()).flatten();
    let mut wider = vec![Bits::new(); count];
    for (inner, outer) in (0..count).flat_map(|it| (0..count).map(move |other| (it, other))) {
        let includes = |it: &mut Lexicon| it.includes(outer, inner);
        if inner != outer
            && outer != NO_GAP
            && (inner == NO_GAP || lexicon.as_mut().is_some_and(includes))
        {
            wider[inner].insert(outer);
        }
    }
    let variants = Variants::new(
        grammar,
        lexicon.map(|it| it.word_literals()).unwrap_or_default(),
    );
    let mut splitter = Splitter {
        gapless: gapless_rules(grammar, &variants),
        tokens: &grammar.tokens,
        own_gaps,
        positions: Positions::new(grammar),
        variants,
        instances: Vec::new(),
        ids: HashMap::new(),
        gaps: Gaps {
            of_skip: grammar.gaps.of_skip.clone(),
            wider,
            ..Gaps::default()
        },
    };
    let entries = grammar.entries.iter();
    let skips = (0..grammar.skips.len()).any(|it| grammar.gaps.of_skip(it) == DEFAULT_GAP);
    let entry = |&rule: &RuleId| {
        let is_tight = skips && own_gaps[rule.index()] == Some(NO_GAP);
        let first_gap = if is_tight { START } else { DEFAULT_GAP };
        splitter.rule(rule, first_gap, DEFAULT_GAP, Extent::Any)
    };
    let entries = entries.map(entry).collect();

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
            next_node = Some(next_node + nodes.len()).filter(|&it| it <= most_nodes)?;
        }
        done += 1;
    }
    Some(splitter.finish(grammar, entries, arms, origins))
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
                .all(|it| is_gapless(it, rules, variants)),
        }
    }
    let all: Bits = (0..grammar.rules.len()).collect();
    (0..GAPLESS_DEPTH).fold(Bits::new(), |known, _| {
        let others = grammar
            .arms
            .iter()
            .filter(|it| !is_gapless(&it.body, &known, variants));
        all.difference(&others.map(|arm| arm.rule.index()).collect())
    })
}

/// A rule as it is used.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Instance {
    rule: RuleId,
    /// The gap between its tokens, and that before its first.
    gap: usize,
    first_gap: usize,
    extent: Extent,
}

/// Which of a rule's matches an instance has. The gap after a rule that may be empty depends on
/// whether it is, so it is read as one of two.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Extent {
    Any,
    Solid,
    Empty,
}

impl Instance {
    fn is_phased(self) -> bool {
        self.gap != self.first_gap || self.extent != Extent::Any
    }
}

struct Splitter<'a> {
    tokens: &'a [Token],
    gapless: Bits,
    own_gaps: &'a [Option<usize>],
    positions: Positions,
    variants: Variants<'a>,
    instances: Vec<Instance>,
    ids: HashMap<Instance, RuleId>,
    gaps: Gaps,
}

impl Splitter<'_> {
    /// The instance of a rule that is used in one with the gap `within`.
    fn rule(&mut self, rule: RuleId, first_gap: usize, within: usize, extent: Extent) -> RuleId {
        let gap = match self.gapless.contains(rule.index()) && first_gap != START {
            true => first_gap,
            false => self.own_gaps[rule.index()].unwrap_or(within),
        };
        let instance = Instance {
            rule,
            gap,
            first_gap,
            extent,
        };
        *self.ids.entry(instance).or_insert_with(|| {
            self.instances.push(instance);
            RuleId::new(self.instances.len() - 1)
        })
    }

    /// Returns what stands for a symbol in an instance's arm, and notes its substitutes.
    fn symbol(&mut self, of: Instance, symbol: Symbol, written: NodeId, node: NodeId) -> Symbol {
        let (before, tokens) = (self.positions.before[&written], self.tokens);
        let mut after_gap = |gap| match symbol {
            Symbol::Token(token) if gap == START => {
                Symbol::Token(self.variants.of(token, DEFAULT_GAP, of.gap))
            }
            Symbol::Token(token) => Symbol::Token(self.variants.of(token, gap, of.gap)),
            Symbol::Rule(rule) => Symbol::Rule(self.rule(rule, gap, of.gap, Extent::Any)),
        };
        if !of.is_phased() {
            return after_gap(of.gap);
        }
        let first = before.fresh.then(|| after_gap(of.first_gap));
        let later = before.later.then(|| after_gap(of.gap));
        let is_pattern = |it: TokenId| matches!(tokens[it.index()].matcher, Matcher::Pattern(_));
        let is_bare = matches!(symbol, Symbol::Token(it) if is_pattern(it))
            && before.fresh
            && (of.first_gap, of.gap) == (START, NO_GAP);
        let bare = is_bare.then(|| after_gap(NO_GAP));
        let (mut solid, mut empty) = (first, None);
        if let (Symbol::Rule(rule), true) = (symbol, before.fresh)
            && self.positions.nullable.contains(rule.index())
        {
            let reads = self.positions.reading.contains(rule.index());
            let mut with = |gap, extent| Symbol::Rule(self.rule(rule, gap, of.gap, extent));
            solid = reads.then(|| with(of.first_gap, Extent::Solid));
            empty = Some(with(of.gap, Extent::Empty));
        }
        let solid = solid.filter(|_| of.extent != Extent::Empty);
        let substitutes = [(solid, true), (bare, true), (empty, true), (later, false)].into_iter();
        let substitutes =
            substitutes.filter_map(|(it, fresh)| Some(Substitute { symbol: it?, fresh }));
        self.gaps.substitutes.insert(node, substitutes.collect());
        later.or(first).unwrap_or(symbol)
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
                let ExprKind::Symbol { symbol, .. } = &mut expr.kind else {
                    return;
                };
                let Symbol::Token(token) = symbol else { return };
                let plain = vec![Substitute {
                    symbol: Symbol::Token(*token),
                    fresh: false,
                }];
                *token = numbered.ids[token.index()];
                let (known, mut substitutes) = (gaps.substitutes.remove(&expr.node), Vec::new());
                for &Substitute { symbol, fresh } in known.as_ref().unwrap_or(&plain) {
                    if let Symbol::Token(token) = symbol {
                        let all = numbered.or_more_guarded(numbered.ids[token.index()]);
                        substitutes.extend(
                            all.map(Symbol::Token)
                                .map(|symbol| Substitute { symbol, fresh }),
                        );
                    }
                }
                if known.is_some() || substitutes.len() > 1 {
                    gaps.substitutes.insert(expr.node, substitutes);
                }
            });
        }
        let those = |test: &dyn Fn(Instance) -> bool| {
            (0..self.instances.len())
                .filter(|&it| test(self.instances[it]))
                .collect()
        };
        gaps.phased = those(&Instance::is_phased);
        gaps.solid = those(&|it| it.extent == Extent::Solid);
        gaps.empty = those(&|it| it.extent == Extent::Empty);
        gaps.variants = numbered.variants;
        let rules: Vec<RuleId> = self.instances.iter().map(|it| it.rule).collect();
        let first_variant = |word| numbered.origins.iter().position(|it| it == word);
        let grammar = Grammar {
            words: old
                .words
                .iter()
                .filter_map(first_variant)
                .map(TokenId::new)
                .collect(),
            tokens: numbered.tokens,
            binary: old.binary,
            skips: old.skips.clone(),
            skip_labels: old.skip_labels.clone(),
            rules: rules
                .iter()
                .map(|it| old.rules[it.index()].clone())
                .collect(),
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
