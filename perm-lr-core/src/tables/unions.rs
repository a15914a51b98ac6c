//! The moves by which the machine looks ahead for a union's tag.

use perm_lr_format::lexer::Mode;
use perm_lr_format::moves::{Action, Move, Probe};
use perm_lr_format::phrases::TagStatus;
use perm_lr_format::rows::Exception;
use perm_lr_format::unions::{self, Branch, Member, Node, Origin, TagStart};
use perm_lr_format::{Ref, TokenId};

use super::Encoder;
use super::rows::Row;
use crate::collections::bits::Bits;
use crate::grammar::ids::{ArmId, EdgeId, ElementId, StateId};
use crate::grammar::nfa::Label;
use crate::grammar::{Marker, Symbol};
use crate::lexer::Lexicon;
use crate::lr::cores::Link;
use crate::states::PredictedMarker;
use crate::tags::trie::{TagModes, Trie};
use crate::tags::{Tag, Union};

/// A grammar's tagged unions, with what the lexer knows of them.
#[derive(Clone, Copy)]
pub(crate) struct Tagged<'a> {
    pub(crate) unions: &'a [Union],
    /// `None` where the user brings the tokens.
    pub(crate) lexicon: Option<&'a Lexicon>,
    /// FOLLOW of each rule.
    pub(crate) follow: &'a [Bits],
    pub(crate) modes: &'a TagModes,
}

/// A state in which the machine can look ahead for a tag.
pub(crate) struct Site {
    pub(crate) state: StateId,
    pub(crate) union: usize,
    /// The tokens that start the union's phrases.
    pub(crate) tokens: Bits,
    /// Whether it always looks ahead, and never reads the arms side by side.
    pub(crate) looks_ahead: bool,
}

/// A state has several arms that must look ahead, and no tag can pick one of them there.
pub(super) struct IndistinctArms;

impl<'a> Encoder<'a> {
    /// Puts a probe before each token that starts a union's phrase, or the tag of one of its arms.
    pub(super) fn add_probes(
        &mut self,
        state: StateId,
        row: &mut Row,
    ) -> Result<(), IndistinctArms> {
        if self.tagged.unions.is_empty() {
            return Ok(());
        }
        let markers = self.states.markers(state);
        let forced = markers
            .iter()
            .filter(|predicted| predicted.marker.forced)
            .count();
        match self.site(state, &markers, forced > 0) {
            Some(site) => self.probe_for_union(site, &markers, row),
            None if forced > 1 => return Err(IndistinctArms),
            None => self.probe_for_tag(state, row),
        }
        Ok(())
    }

    /// The state as a site, if its markers are of one union that has their tokens to itself.
    fn site(&self, state: StateId, markers: &[PredictedMarker<'_>], forced: bool) -> Option<Site> {
        let [first, _, ..] = markers else {
            return None;
        };
        let (mut common, mut tokens) = (first.marker.unions.clone(), Bits::new());
        for predicted in markers {
            common = common.intersection(&predicted.marker.unions);
            tokens.union_with(self.states.lookaheads(state, predicted.end.slot));
        }
        let union = common.first()?;
        if !self.has_to_itself(state, markers, &tokens) {
            return None;
        }
        let competes = |predicted: &PredictedMarker<'_>| {
            let (_, alone) = self.states.goto(state, predicted.marker.rule);
            self.competes(state, alone)
        };
        Some(Site {
            state,
            union,
            tokens,
            looks_ahead: forced || markers.iter().any(competes),
        })
    }

    fn probe_for_union(&mut self, site: Site, markers: &[PredictedMarker<'_>], row: &mut Row) {
        let union = &self.tagged.unions[site.union];
        let record = self.union(&site, markers);
        for token in site.tokens.iter() {
            // Going to a tag that comes first is quicker than reading side by side.
            let is_key = union.keyed && union.tags[0].first_token().index() == token;
            self.put_probe(row, token, &|then| Probe {
                then: if site.looks_ahead { Move::ERROR } else { then },
                site: if site.looks_ahead || is_key {
                    unions::Site::Choice(record)
                } else {
                    unions::Site::SideBySide(record)
                },
            });
        }
        self.sites.push(site);
    }

    /// Where only one arm of a union is left, probes at the tokens that start its tag.
    fn probe_for_tag(&mut self, state: StateId, row: &mut Row) {
        let core = self.states.core(state);
        let is_marked = |&&item: &&_| self.marker_in(self.items.item(item).arm).is_some();
        if core.kernel.iter().filter(is_marked).count() != 1 {
            return;
        }
        let mut probed = Bits::new();
        for step in &core.moves {
            for link in &step.links {
                if link.slot < core.kernel.len()
                    && let Some((element, tag)) = self.entered_tag(link.edge)
                {
                    let (element, origin) = (element.index(), self.origin(state, link));
                    let site = unions::Site::Tag(self.pool.record(TagStart { element, origin }));
                    let tokens = Trie::new(&[tag]).tokens.difference(&probed);
                    for token in tokens.iter() {
                        self.put_probe(row, token, &|then| Probe { then, site });
                    }
                    probed.union_with(&tokens);
                }
            }
        }
    }

    /// Puts a probe in the place of a row's move on a token, if it has one. `probe` gets that move.
    fn put_probe(&mut self, row: &mut Row, token: usize, probe: &dyn Fn(Move) -> Probe) {
        let column = TokenId(token).column();
        if let Some(position) = row.entries.iter().position(|known| known.column == column) {
            let then = row.entries.remove(position).entry;
            let entry = Move::new(Action::Probe(self.pool.record(probe(then))));
            row.entries.push(Exception { column, entry });
        }
    }

    /// The marker before the phrase of a union's arm.
    fn marker_in(&self, arm: ArmId) -> Option<&'a Marker> {
        self.grammar.markers.iter().find(|marker| marker.arm == arm)
    }

    /// The tag that an edge starts, with its element.
    fn entered_tag(&self, edge: EdgeId) -> Option<(ElementId, &'a Tag)> {
        for label in &self.items.edge(edge).labels {
            let Label::Enter(element) = *label else {
                continue;
            };
            let node = self.nfa.elements[element.index()].node;
            for union in self.tagged.unions {
                if let Some(tag) = union.tags.iter().find(|tag| tag.node == node) {
                    return Some((element, tag));
                }
            }
        }
        None
    }

    fn element_of(&self, tag: &Tag) -> ElementId {
        let position = self
            .nfa
            .elements
            .iter()
            .position(|element| element.node == tag.node);
        ElementId::new(position.expect("a tag is an element"))
    }

    /// For a state in an arm that may have been entered without its tag: whether that has come.
    pub(super) fn tag_status(&self, state: StateId) -> TagStatus {
        let kernel = &self.states.core(state).kernel;
        let is_open = |marker: &&Marker| {
            !marker.forced
                && kernel
                    .iter()
                    .any(|&item| self.items.item(item).arm == marker.arm)
        };
        let Some(marker) = self.grammar.markers.iter().find(is_open) else {
            return TagStatus::NoUnion;
        };
        let union = marker.unions.first().expect("a marker belongs to a union");
        let tag = self.element_of(self.tagged.unions[union].tag_of(marker.arm));
        let point = self.items.item(kernel[0]).point.index();
        let is_in_tag = self.nfa.elements[tag.index()].points.contains(&point);
        if self.paths.is_owned(state) && !is_in_tag {
            TagStatus::Flag(self.frames.flag(tag, 1))
        } else {
            TagStatus::NotRead
        }
    }

    /// How to find where the arm of a link began.
    fn origin(&self, state: StateId, link: &Link) -> Origin {
        let frame = self.frames.of_arm(self.items.arm_of(link.edge));
        let length = self.paths.certain_path(state, link).map(|path| {
            let below = if path.opens { 0 } else { frame.size() };
            below + path.edges.len() - 1
        });
        Origin {
            item: link.slot,
            length,
        }
    }

    /// The record of a union, with those of its arms that a site has.
    fn union(&mut self, site: &Site, markers: &[PredictedMarker<'_>]) -> Ref<unions::Union> {
        let union = &self.tagged.unions[site.union];
        let (mut members, mut tags) = (Vec::new(), Vec::new());
        let (mut ends, mut inner_mode) = (Bits::new(), None);
        for predicted in markers {
            let tag = union.tag_of(predicted.marker.arm);
            let element = self.element_of(tag);
            ends.union_with(&self.tokens_after_phrase(element));
            if inner_mode.is_none() {
                inner_mode = self.mode_after(element);
            }
            members.push(self.member(site.state, predicted, element));
            tags.push(tag);
        }
        let record = unions::Union {
            members: self.pool.list(&members),
            tags: self.trie(&Trie::new(&tags)),
            inner_mode,
            ends: self.pool.set(&ends.difference(&site.tokens)),
            keyed: union.keyed,
            untagged: tags.iter().position(|tag| tag.optional),
        };
        self.pool.record(record)
    }

    fn member(
        &mut self,
        state: StateId,
        predicted: &PredictedMarker<'_>,
        tag: ElementId,
    ) -> Member {
        let PredictedMarker { marker, end } = *predicted;
        let (step, alone) = self.states.goto(state, marker.rule);
        let link = step.links[0];
        let is_in_doubt = self
            .guards
            .premises(self.states.core_id(state), &[end])
            .is_some();
        Member {
            state: self.rows[alone.index()],
            marker: self.states.column(Symbol::Rule(marker.rule)),
            nests: self.nests[link.edge.index()],
            tag: tag.index(),
            origin: self.origin(state, &link),
            links: is_in_doubt.then(|| self.links(state, &[end])),
        }
    }

    fn trie(&mut self, trie: &Trie) -> Ref<Node> {
        let mut branches = Vec::new();
        for (position, token) in trie.tokens.iter().enumerate() {
            let node = self.trie(&trie.children[position]);
            branches.push(Branch {
                token: TokenId(token),
                node,
            });
        }
        let node = Node {
            member: trie.ends,
            mode: self
                .tagged
                .modes
                .for_node(trie)
                .map_or(Mode(0), |place| Mode(place.mode)),
            branches: self.pool.list(&branches),
        };
        self.pool.record(node)
    }

    /// In a grammar with gaps, the lexer's mode in a state between an element and the next.
    fn mode_after(&self, element: ElementId) -> Option<Mode> {
        if self.grammar.gaps.is_empty() {
            return None;
        }
        let hub = self.nfa.phrases[self.nfa.elements[element.index()].phrase.index()].hub;
        for index in 0..self.states.all.len() {
            let state = StateId::new(index);
            let kernel = &self.states.core(state).kernel;
            if self.states.candidates(state).is_some()
                && kernel
                    .iter()
                    .any(|&item| self.items.item(item).point == hub)
            {
                return Some(Mode(self.states.modes[index]));
            }
        }
        None
    }

    /// The tokens that can come after the phrase of an element.
    fn tokens_after_phrase(&self, element: ElementId) -> Bits {
        let exit = Label::Exit(self.nfa.elements[element.index()].phrase);
        let first = &self.construction.first;
        let mut tokens = Bits::new();
        for edge in &self.items.edges {
            if !edge.labels.contains(&exit) {
                continue;
            }
            let own_rule = self.nfa.arms[self.items.item(edge.source).arm.index()].rule;
            match edge.symbol {
                Some(Symbol::Token(token)) => tokens.insert(token.index()),
                Some(Symbol::Rule(rule)) => tokens.union_with(&first.of_rule(self.nfa, rule)),
                None => tokens.union_with(&self.tagged.follow[own_rule.index()]),
            };
        }
        tokens
    }
}
