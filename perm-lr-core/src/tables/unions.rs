//! The moves by which the machine looks ahead for a union's tag.

use perm_lr_format::Ref;
use perm_lr_format::moves::{Action, Move};
use perm_lr_format::rows::{Exception, FIRST_TOKEN};
use perm_lr_format::unions::{self, Member, NOT_YET, Origin, Probe};

use super::Encoder;
use super::rows::Row;
use super::tags::{next_tokens, rests};
use crate::collections::bits::Bits;
use crate::grammar::ids::{ArmId, EdgeId, StateId};
use crate::grammar::nfa::Label;
use crate::grammar::{Marker, Symbol};
use crate::lexer::Lexicon;
use crate::lexer::candidates::Next;
use crate::lr::cores::Link;
use crate::tags::{Tag, Union};

/// A grammar's tagged unions, with what the lexer knows of them.
#[derive(Clone, Copy)]
pub(crate) struct Tagged<'a> {
    pub(crate) unions: &'a [Union],
    pub(crate) lexicon: Option<&'a Lexicon>,
    /// FOLLOW of each rule.
    pub(crate) follow: &'a [Bits],
    /// The lexer's mode for each of [`Tagged::candidates`].
    pub(crate) modes: &'a [(Bits, u32)],
}

/// A state in which the machine can look ahead for a tag.
pub(crate) struct Site {
    pub(crate) state: StateId,
    pub(crate) union: usize,
    /// The tokens that start the union's phrases.
    pub(crate) tokens: Bits,
    /// Whether it always does, and never reads the arms side by side.
    pub(crate) looks_ahead: bool,
}

impl<'a> Encoder<'a> {
    /// Puts a probe before each token that starts a union's phrase, or the tag of one of its arms.
    /// `None` if the state has arms whose tags do not tell them apart.
    pub(super) fn add_probes(&mut self, id: StateId, row: &mut Row) -> Option<()> {
        if self.tagged.unions.is_empty() {
            return Some(());
        }
        let origin = self.states[id.index()].origin;
        let (core, markers, mut tokens) = (
            self.construction.core(origin),
            self.markers(id),
            Bits::new(),
        );
        if let [(first, _), _, ..] = markers[..] {
            let is_common = |&union: &usize| markers.iter().all(|it| it.0.unions.contains(union));
            let forced = markers.iter().filter(|it| it.0.forced).count();
            for (_, link) in &markers {
                tokens.union_with(&self.construction.lookaheads[origin.index()][link.slot]);
            }
            match first.unions.iter().find(is_common) {
                Some(union) if self.has_to_itself(id, &markers, &tokens) => {
                    let competes =
                        |marker: &Marker| self.competes(id, self.after_marker(id, marker));
                    let looks_ahead = forced > 0 || markers.iter().any(|it| competes(it.0));
                    self.sites.push(Site {
                        state: id,
                        union,
                        tokens: tokens.clone(),
                        looks_ahead,
                    });
                    let union = &self.tagged.unions[union];
                    // Going to a tag that comes first is quicker than reading side by side.
                    let key = union.keyed.then(|| union.tags[0].spellings[0][0].index());
                    let union = Some(self.union(id, union, &markers, &tokens));
                    for token in tokens.iter() {
                        let looks_ahead = looks_ahead || key == Some(token);
                        self.looks_ahead |= looks_ahead;
                        self.wrap(row, token, &|then| Probe {
                            then: if forced > 0 { Move::ERROR } else { then },
                            union,
                            looks_ahead,
                            tag: 0,
                            origin: Origin {
                                item: 0,
                                length: None,
                            },
                        });
                    }
                    return Some(());
                }
                _ if forced > 1 => return None,
                _ => tokens = Bits::new(),
            }
        }
        for link in core.moves.iter().flat_map(|step| &step.links) {
            let arms = core
                .kernel
                .iter()
                .filter(|&&it| self.is_marked(self.items.item(it).arm))
                .count();
            let Some((element, tag)) = self
                .entered_tag(link.edge)
                .filter(|_| arms == 1 && link.slot < core.kernel.len())
            else {
                continue;
            };
            let origin = self.origin(id, link);
            for token in next_tokens(&rests(&[tag]))
                .iter()
                .filter(|&it| tokens.insert(it))
            {
                self.wrap(row, token, &|then| Probe {
                    then,
                    union: None,
                    looks_ahead: false,
                    tag: element,
                    origin,
                });
            }
        }
        Some(())
    }

    fn wrap(&mut self, row: &mut Row, token: usize, probe: &dyn Fn(Move) -> Probe) {
        let (column, mut then) = (FIRST_TOKEN + token, Move::ERROR);
        row.entries.retain(|it| {
            then = if it.column == column { it.entry } else { then };
            it.column != column
        });
        if then != Move::ERROR {
            let probe = self.pool.record(probe(then));
            let entry = Move::new(Action::Probe(probe));
            row.entries.push(Exception { column, entry });
        }
    }

    fn is_marked(&self, arm: ArmId) -> bool {
        self.grammar.markers.iter().any(|marker| marker.arm == arm)
    }

    /// The markers that a state predicts, each with the link that ends it.
    pub(super) fn markers(&self, state: StateId) -> Vec<(&'a Marker, Link)> {
        let (grammar, mut markers) = (self.grammar, Vec::new());
        for link in &self
            .construction
            .core(self.states[state.index()].origin)
            .accepts
        {
            markers.extend(
                grammar
                    .marker(self.items.arm_of(link.edge))
                    .map(|it| (it, *link)),
            );
        }
        crate::collections::sort::sort_by_key(&mut markers, |it| it.0.arm);
        markers
    }

    pub(super) fn target(&self, state: StateId, symbol: Symbol) -> Option<StateId> {
        let state = &self.states[state.index()];
        Some(state.targets[self.construction.core(state.origin).move_on(symbol)?])
    }

    fn after_marker(&self, state: StateId, marker: &Marker) -> StateId {
        self.target(state, Symbol::Rule(marker.rule))
            .expect("the state predicts it")
    }

    /// The tag that an edge starts, with the number of its element.
    fn entered_tag(&self, edge: EdgeId) -> Option<(usize, &'a Tag)> {
        let tags = || self.tagged.unions.iter().flat_map(|union| &union.tags);
        self.items
            .edge(edge)
            .labels
            .iter()
            .find_map(|label| match label {
                Label::Enter(id) => Some((
                    id.index(),
                    tags().find(|it| it.node == self.nfa.elements[id.index()].node)?,
                )),
                _ => None,
            })
    }

    /// For a state in an arm that may have been entered without its tag: that tag's flag.
    pub(super) fn undecided(&self, state: StateId) -> Option<usize> {
        let kernel = &self.construction.cores[self.core_id(state).index()].kernel;
        let mut markers = self.grammar.markers.iter().filter(|it| !it.forced);
        let marker = markers.find(|it| {
            kernel
                .iter()
                .any(|&item| self.items.item(item).arm == it.arm)
        })?;
        let union = &self.tagged.unions[marker.unions.iter().next()?];
        let tag = &union.tags[union.arms.iter().position(|&arm| arm == marker.arm)?];
        let point = self.items.item(kernel[0]).point.index();
        let in_tag = self
            .nfa
            .elements
            .iter()
            .any(|it| it.node == tag.node && it.points.contains(&point));
        Some(if self.paths.is_owned(state) && !in_tag {
            self.frames.flags[&tag.node]
        } else {
            NOT_YET
        })
    }

    /// How to find where the arm of a link began.
    fn origin(&self, state: StateId, link: &Link) -> Origin {
        let frame = self.frames.of_arm[self.items.arm_of(link.edge).index()];
        let path = self.paths.certain_path(state, link);
        Origin {
            item: link.slot,
            length: path.map(|it| it.edges.len() - 1 + if it.opens { 0 } else { frame.size() }),
        }
    }

    fn union(
        &mut self,
        state: StateId,
        union: &'a Union,
        markers: &[(&Marker, Link)],
        first: &Bits,
    ) -> Ref<unions::Union> {
        let core = self.construction.core(self.states[state.index()].origin);
        let (mut members, mut tags, mut ends) = (Vec::new(), Vec::new(), Bits::new());
        let mut inner_mode = None;
        for &(marker, end) in markers {
            let tag = &union.tags[union
                .arms
                .iter()
                .take_while(|&&it| it != marker.arm)
                .count()];
            let (alone, symbol) = (self.after_marker(state, marker), Symbol::Rule(marker.rule));
            let link = core.moves[core.move_on(symbol).expect("the state predicts it")].links[0];
            let element = self
                .nfa
                .elements
                .iter()
                .position(|it| it.node == tag.node)
                .expect("a tag is an element");
            ends.union_with(&self.starts_after(element));
            inner_mode = inner_mode.or_else(|| self.mode_after(element));
            let doubted = self.guards.premises(self.core_id(state), &[end]).is_some();
            members.push(Member {
                state: self.rows[alone.index()],
                marker: self.column(symbol),
                rule: self.column(Symbol::Rule(self.nfa.arms[marker.arm.index()].rule)),
                nests: self.nests[link.edge.index()],
                tag: element,
                origin: self.origin(state, &link),
                links: doubted.then(|| self.links(state, &[end])),
            });
            tags.push(tag);
        }
        let union = unions::Union {
            members: self.pool.list(&members),
            tags: self.node(&rests(&tags)),
            inner_mode,
            ends: self.pool.set(&ends.difference(first)),
            keyed: union.keyed,
            untagged: tags.iter().position(|tag| tag.optional),
        };
        self.pool.record(union)
    }

    /// In a grammar with gaps, the lexer's mode in a state between an element and the next.
    fn mode_after(&self, element: usize) -> Option<usize> {
        (!self.grammar.gaps.is_empty()).then_some(())?;
        let hub = self.nfa.phrases[self.nfa.elements[element].phrase.index()].hub;
        let at = self.states.iter().position(|state| {
            let mut kernel = self.construction.core(state.origin).kernel.iter();
            matches!(state.next, Next::Read(_))
                && kernel.any(|&it| self.items.item(it).point == hub)
        });
        at.map(|state| self.modes[state] as usize)
    }

    /// The tokens that can come after the phrase of an element.
    fn starts_after(&self, element: usize) -> Bits {
        let (exit, first) = (
            Label::Exit(self.nfa.elements[element].phrase),
            &self.construction.first,
        );
        let mut tokens = Bits::new();
        for edge in self
            .items
            .edges
            .iter()
            .filter(|edge| edge.labels.contains(&exit))
        {
            let rule = self.nfa.arms[self.items.item(edge.source).arm.index()].rule;
            match edge.symbol {
                Some(Symbol::Token(token)) => tokens.insert(token.index()),
                Some(Symbol::Rule(rule)) => tokens.union_with(&first.of_rule(self.nfa, rule)),
                None => tokens.union_with(&self.tagged.follow[rule.index()]),
            };
        }
        tokens
    }
}
