//! Tagged unions in direct code: the tag picks a function that has its arm alone.
//!
//! A tag that comes late is sought as the machine seeks it, by dry functions for the arms in turn.
//! A record that leaves any doubt goes to the machine, before an action has run in it.

use super::Refusal;
use super::ascent::Ascent;
use super::functions::{Goal, SoughtTag};
use super::stacks::{Entry, Item, Top};
use super::step::{Kind, Node, Step};
use crate::collections::bits::Bits;
use crate::collections::mapped;
use crate::grammar::Marker;
use crate::grammar::ids::StateId;
use crate::grammar::nfa::Label;
use crate::states::PredictedMarker;
use crate::tags::Tag;
use crate::tags::trie::Trie;

impl Ascent<'_, '_> {
    /// The node at the first token of a union's phrase.
    pub(super) fn union(&mut self, top: &Top<'_>) -> Result<usize, Refusal> {
        let (automaton, dry) = (self.automaton, self.goal.dry);
        let site = automaton
            .site(top.state)
            .expect("a union starts only at a site");
        let union = &automaton.parser.unions[site.union];
        // Only a search that ends at one key can vouch for what the machine reads side by side.
        if !union.keyed && !site.looks_ahead {
            return Err(Refusal::UnkeyedUnion);
        }
        // The machine can start the function's rule afresh only if that has taken nothing but tokens.
        if !dry
            && top
                .stack
                .iter()
                .any(|entry| automaton.follows_rule(entry.state))
        {
            return Err(Refusal::PartBeforeUnion);
        }

        let (mut searches, mut ways, mut tags) = (Vec::new(), Vec::new(), Vec::new());
        for PredictedMarker { marker, .. } in automaton.states.markers(top.state) {
            let (item, state) = self.after_marker(top, marker)?;
            let tag: &Tag = union.tag_of(marker.arm);
            let sought = SoughtTag {
                node: tag.node,
                key: tag.first_token(),
            };
            let goal = |dry| Goal {
                kind: Kind::Arm(marker.arm),
                dry,
                state,
                slot: item.slot,
                live: Bits::new(),
                tokens: None,
                tag: (dry && union.keyed).then_some(sought),
            };
            searches.push(self.functions.function(goal(true)));
            let depth = item.origin(top.stack.len() + 1);
            let mut way = self.after_arm(&top.stack[..depth], marker.arm)?;
            // In a dry function, the search has passed over the record already.
            if !dry {
                let call = Node {
                    step: Step::Call(depth, automaton.rule_of(marker.arm)),
                    next: vec![self.before(Step::Close(depth), way)],
                    calls: vec![self.functions.function(goal(false))],
                };
                way = self.functions.add(call);
                if depth == top.stack.len() {
                    way = self.before(Step::Mark(depth), way);
                }
            }
            ways.push(way);
            tags.push(tag);
        }
        if !dry {
            ways.push(self.hand_over()?);
        }
        if !union.keyed {
            self.functions
                .left_to_machine
                .get_or_insert(Refusal::UnkeyedUnion);
        }
        searches.insert(0, self.tag_function(&Trie::new(&tags)));
        Ok(self.functions.add(Node {
            step: Step::Union {
                keyed: union.keyed,
                side_by_side: !site.looks_ahead,
                shares: false,
            },
            next: ways,
            calls: searches,
        }))
    }

    /// The item and the state after an arm's marker. The arm's function starts there with an empty
    /// frame, so nothing before the marker may need storing or checking.
    fn after_marker(&self, top: &Top<'_>, marker: &Marker) -> Result<(Item, StateId), Refusal> {
        let automaton = self.automaton;
        let (step, state) = automaton.states.goto(top.state, marker.rule);
        let [link] = automaton.links(step, &top.live)[..] else {
            return Err(Refusal::PartBeforeUnion);
        };
        let item = automaton.follow(top, link)?;
        let is_sure = item.condition.is_always() && automaton.site(state).is_none();
        if !is_sure || item.framed || item.path.iter().any(|&edge| automaton.stores(edge)) {
            return Err(Refusal::PartBeforeUnion);
        }
        Ok((item, state))
    }

    /// The function that reads a tag whose first token is held, and names its arm.
    fn tag_function(&mut self, trie: &Trie) -> usize {
        let next = self.switch_on_tag(trie, None);
        let begin = Step::Begin {
            kind: Kind::Tag,
            dry: true,
        };
        self.functions.add(Node::new(begin, vec![next]))
    }

    /// The switch on the held token at a node of the trie. `found` is the arm of the longest tag so
    /// far, which is the answer if no longer one follows.
    fn switch_on_tag(&mut self, trie: &Trie, found: Option<usize>) -> usize {
        let mut ways = mapped(&trie.children, |child| {
            let next = self.rest_of_tag(child, child.ends.or(found));
            let take = Step::Take {
                depth: 0,
                spanned: false,
            };
            self.before(take, next)
        });
        if let Some(arm) = found {
            ways.push(self.end(Step::Name(arm)));
        }
        let switch = Step::Switch(mapped(trie.tokens.iter(), Bits::of));
        self.functions.add(Node::new(switch, ways))
    }

    /// The node after a token of a tag has been taken.
    fn rest_of_tag(&mut self, trie: &Trie, found: Option<usize>) -> usize {
        if let (Some(arm), []) = (found, &trie.children[..]) {
            return self.end(Step::Name(arm));
        }
        let switch = self.switch_on_tag(trie, found);
        let place = self.automaton.parser.tag_modes.for_node(trie);
        let place = place.expect("each place in a tag has a mode");
        let read = Step::Read {
            lexer: self.functions.lexer(place.mode, &place.candidates),
            keeps: None,
        };
        self.functions.add(Node::new(read, vec![switch]))
    }

    /// The token that starts the tag which the function is looking for, if that can come next.
    pub(super) fn key(&self, stack: &[Entry]) -> Option<usize> {
        let (automaton, tag, last) = (self.automaton, self.goal.tag?, stack.last()?);
        // An inner record of the same union has such a tag too, but its arm starts further up.
        let mut own = Bits::new();
        for item in &last.items {
            if item.origin(stack.len()) == 0 {
                own.insert(item.slot);
            }
        }
        let enters_tag = |label: &Label| match label {
            Label::Enter(element) => automaton.nfa.elements[element.index()].node == tag.node,
            _ => false,
        };
        for step in &automaton.states.core(last.state).moves {
            for link in automaton.links(step, &own) {
                if automaton.edge(link.edge).labels.iter().any(enters_tag) {
                    return Some(tag.key.index());
                }
            }
        }
        None
    }
}
