//! Tagged unions in direct code: the tag picks a function that has its arm alone.
//!
//! A tag that comes late is sought as the machine seeks it, by dry functions for the arms in turn.
//! A record that leaves any doubt goes to the machine, before an action has run in it.

use super::Automaton;
use super::ascent::{Ascent, Stack, Top};
use super::functions::Goal;
use super::step::{Kind, Node, Step};
use crate::collections::bits::Bits;
use crate::collections::sort::sort_by_key;
use crate::grammar::ids::{StateId, TokenId};
use crate::grammar::nfa::Label;
use crate::grammar::{Marker, Symbol};
use crate::lr::cores::Link;
use crate::tables::Site;

/// The rest of each tag that has come so far, with the number of its arm.
type Rests<'a> = Vec<(usize, &'a [TokenId])>;

impl Automaton<'_> {
    pub(super) fn probe(&self, state: StateId) -> Option<&Site> {
        self.parts.sites.iter().find(|it| it.state == state)
    }

    /// The markers that a state predicts, each with its slot, in the order of their arms.
    fn markers(&self, state: StateId) -> Vec<(&Marker, usize)> {
        let marker = |it: &Link| Some((self.grammar.marker(self.arm_of(it.edge))?, it.slot));
        let mut markers = Vec::from_iter(self.core(state).accepts.iter().filter_map(marker));
        sort_by_key(&mut markers, |it| it.0.arm);
        markers
    }

    pub(super) fn marker_slots(&self, state: StateId) -> Bits {
        self.markers(state).iter().map(|it| it.1).collect()
    }
}

impl Ascent<'_, '_> {
    /// The node at the first token of a union's phrase.
    pub(super) fn union(&mut self, stack: &Stack, top: &Top) -> Option<usize> {
        let (automaton, dry) = (self.automaton, self.goal.dry);
        let probe = automaton.probe(top.state)?;
        let (union, side_by_side) = (&automaton.parts.unions[probe.union], !probe.looks_ahead);
        // Only a search that ends at one key can vouch for what the machine reads side by side.
        (union.keyed || !side_by_side).then_some(())?;
        // The machine can start the function's rule afresh only if it has just taken tokens.
        (dry || stack.iter().all(|it| !automaton.follows_rule(it.state))).then_some(())?;
        let (mut searches, mut next, mut rests) = (Vec::new(), Vec::new(), Rests::new());
        for (number, (marker, _)) in automaton.markers(top.state).into_iter().enumerate() {
            let (step, state) = automaton.goto(top.state, marker.rule);
            let [link] = Vec::from_iter(automaton.links(step, &top.live))[..] else {
                return None;
            };
            let item = self.follow(top, stack.len(), link)?;
            let is_bare = |&edge| {
                let symbol: Option<Symbol> = automaton.edge(edge).symbol;
                !automaton.captures(edge) && !symbol.is_some_and(|it| automaton.grammar.valued(it))
            };
            let is_sure = item.condition.is_always() && automaton.probe(state).is_none();
            (is_sure && !item.framed && item.path.iter().all(is_bare)).then_some(())?;

            let tag = &union.tags[union.arms.iter().position(|&it| it == marker.arm)?];
            rests.extend(tag.spellings.iter().map(|it| (number, &it[..])));
            let goal = |dry| Goal {
                tag: (dry && union.keyed).then(|| (tag.node, tag.spellings[0][0].index())),
                ..Goal::new(Kind::Arm(marker.arm), dry, state, item.slot, Bits::new())
            };
            searches.push(self.functions.function(goal(true)));
            let depth = item.origin(stack.len() + 1);
            let mut node = self.after(&stack[..depth], marker.arm)?;
            if !dry {
                let rule = automaton.grammar.arms[marker.arm.index()].rule;
                let after = self.chain(vec![Step::Close(depth)], node);
                let calls = vec![self.functions.function(goal(false))];
                let call = Node::new(Step::Call(depth, rule), vec![after]);
                node = self.functions.add(Node { calls, ..call });
                let mark = (depth == stack.len()).then_some(Step::Mark(depth));
                node = self.chain(Vec::from_iter(mark), node);
            }
            next.push(node);
        }
        if !dry {
            next.push(self.hand_over()?);
        }
        self.functions.is_partial |= !union.keyed;
        let (kind, tags) = (Kind::Tag, self.tags(&rests, None, true));
        let begin = Node::new(Step::Begin { kind, dry: true }, vec![tags]);
        searches.insert(0, self.functions.add(begin));
        let keyed = union.keyed;
        Some(self.functions.add(Node {
            calls: searches,
            ..Node::new(
                Step::Union {
                    keyed,
                    side_by_side,
                    shares: false,
                },
                next,
            )
        }))
    }

    /// The trie of these rests of tags. `found` is the arm of the longest tag so far.
    fn tags(&mut self, rests: &Rests<'_>, found: Option<usize>, is_first: bool) -> usize {
        let found = (rests.iter().find(|it| it.1.is_empty())).map_or(found, |it| Some(it.0));
        let firsts = rests.iter().filter_map(|it| it.1.first());
        let tokens: Bits = firsts.map(|it| it.index()).collect();
        let otherwise = found.map(|arm| self.end(Step::Name(arm)));
        if let Some(end) = otherwise.filter(|_| tokens.is_empty()) {
            return end;
        }
        let mut next = Vec::new();
        for token in tokens.iter().map(TokenId::new) {
            let longer = rests.iter().filter(|it| it.1.first() == Some(&token));
            let after = self.tags(&longer.map(|it| (it.0, &it.1[1..])).collect(), found, false);
            let (depth, spanned) = (0, false);
            next.push(self.chain(vec![Step::Take { depth, spanned }], after));
        }
        next.extend(otherwise);
        let modes = self.automaton.parts.tag_modes.iter();
        let mode = (modes.filter(|it| tokens.is_subset(&it.0))).min_by_key(|it| it.0.len());
        let read = mode
            .filter(|_| !is_first)
            .map(|(candidates, mode)| Step::Read {
                lexer: self.functions.lexer(*mode, candidates),
                keeps: None,
            });
        let switch = Step::Switch(tokens.iter().map(Bits::of).collect());
        let switch = self.functions.add(Node::new(switch, next));
        self.functions
            .add(Node::new(read.unwrap_or(Step::Pass), vec![switch]))
    }

    /// The token that starts the tag which the function may seek, if that can come next.
    pub(super) fn key(&self, stack: &Stack) -> Option<usize> {
        let (automaton, (tag, key), top) = (self.automaton, self.goal.tag?, stack.last()?);
        let own = top.items.iter().filter(|it| it.origin(stack.len()) == 0);
        let own: Bits = own.map(|it| it.slot).collect();
        let is_tag = |label: &Label| matches!(label, Label::Enter(it) if automaton.nfa.elements[it.index()].node == tag);
        let moves = automaton.core(top.state).moves.iter();
        let mut links = moves.flat_map(|step| automaton.links(step, &own));
        (links.any(|it| automaton.edge(it.edge).labels.iter().any(is_tag))).then_some(key)
    }
}
