//! Arms, phrases and items in the user's syntax.

use super::text::{self, DOT, GAP};
use crate::collections::bits::Bits;
use crate::grammar::ids::{ArmId, ElementId, NodeId, PhraseId, RuleId, TokenId};
use crate::grammar::nfa::written_phrases;
use crate::grammar::nfa::{Label, Nfa};
use crate::grammar::{Element, Expr, ExprKind, Grammar, Occurs, Phrase, Symbol};
use crate::lr::items::Item;

/// The elements shown on either side of the dot: enough to know a phrase by. The rest are counted.
const MAX_SHOWN_ELEMENTS: usize = 4;

/// The columns that the body of an arm may take, which leaves a line room for its rule and a verb.
const MAX_BODY: usize = 56;

/// The columns kept for `<<`, `>>` and the count of the elements that are left out.
const COUNT_COLUMNS: usize = 12;

/// The nodes that lowering makes for a list: its rule, a sequence for `%%`, and an option for `*`.
const LIST_DEPTH: usize = 3;

/// A grammar, indexed for naming its parts.
pub(crate) struct Speller<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) nfa: &'a Nfa,
    phrases: Vec<&'a Phrase>,
    /// The parts of all arms, by their ids.
    nodes: Vec<Option<Node<'a>>>,
    /// Where the dot stands at each point that an item can have.
    dots: Vec<Option<Dot>>,
    /// The first place where each list is named outside its own arms.
    list_uses: Vec<Option<NodeId>>,
}

#[derive(Clone, Copy)]
struct Node<'a> {
    expr: &'a Expr,
    parent: Option<NodeId>,
    arm: ArmId,
    /// The phrase that it is.
    phrase: Option<PhraseId>,
    /// The element that it is the body of.
    element: Option<ElementId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Dot {
    After(NodeId),
    /// Between the elements of the phrase with this node.
    Among(NodeId),
}

/// What an item adds to its arm.
#[derive(Default)]
struct Position {
    dot: Option<Dot>,
    /// The node of the dot and those around it.
    path: Vec<NodeId>,
    seen: Bits,
}

impl<'a> Speller<'a> {
    pub(crate) fn new(grammar: &'a Grammar, nfa: &'a Nfa) -> Speller<'a> {
        let mut nodes: Vec<Option<Node<'a>>> = Vec::new();
        let mut list_uses = vec![None; grammar.rules.len()];
        for (arm, written) in grammar.arms() {
            let mut pending = vec![(&written.body, None)];
            while let Some((expr, parent)) = pending.pop() {
                nodes.resize(nodes.len().max(expr.node.index() + 1), None);
                nodes[expr.node.index()] = Some(Node {
                    expr,
                    parent,
                    arm,
                    phrase: None,
                    element: None,
                });
                let children = expr.children().into_iter().rev();
                pending.extend(children.map(|child| (child, Some(expr.node))));
                if let Some(Symbol::Rule(rule)) = symbol_of(expr)
                    && grammar.rules[rule.index()].list
                    && rule != written.rule
                {
                    list_uses[rule.index()].get_or_insert(expr.node);
                }
            }
        }
        let mut dots = vec![None; nfa.points.len()];
        for &(label, to) in nfa.points.iter().flat_map(|point| &point.arcs) {
            dots[to.index()] = match label {
                Label::Read(_, node) => Some(Dot::After(node)),
                Label::Matched(part) => {
                    nodes[part.index()].and_then(|it| it.parent).map(Dot::After)
                }
                Label::Leave(element) => {
                    let phrase = nfa.elements[element.index()].phrase;
                    Some(Dot::Among(nfa.phrases[phrase.index()].node))
                }
                _ => continue,
            };
        }
        for (id, phrase) in nfa.phrases.iter().enumerate() {
            if let Some(node) = &mut nodes[phrase.node.index()] {
                node.phrase = Some(PhraseId::new(id));
            }
        }
        for (id, element) in nfa.elements.iter().enumerate() {
            if let Some(node) = &mut nodes[element.node.index()] {
                node.element = Some(ElementId::new(id));
            }
        }
        Speller {
            grammar,
            nfa,
            phrases: written_phrases(grammar),
            nodes,
            dots,
            list_uses,
        }
    }

    /// A part of an arm; `None` for that of a goal.
    fn node(&self, node: NodeId) -> Option<Node<'a>> {
        *self.nodes.get(node.index())?
    }

    pub(crate) fn rule_of(&self, arm: ArmId) -> RuleId {
        self.nfa.arms[arm.index()].rule
    }

    /// The name of an arm's rule; for a goal, that of its entry.
    pub(crate) fn rule_name(&self, arm: ArmId) -> String {
        let rule = self.rule_of(arm);
        match rule.index().checked_sub(self.grammar.rules.len()) {
            Some(entry) => self.name(self.grammar.entries[entry], None),
            None => self.name(rule, None),
        }
    }

    /// A rule's name. A list is spelt as it is at `node`, or else at its first use.
    pub(crate) fn name(&self, rule: RuleId, node: Option<NodeId>) -> String {
        let node = node.filter(|&node| self.node(node).is_some());
        let first_use = self.list_uses[rule.index()];
        let written = first_use.and_then(|first| self.written_around(node.unwrap_or(first)));
        written
            .unwrap_or(&self.grammar.rules[rule.index()].name)
            .clone()
    }

    /// The spelling of the list that lowering made this node for.
    fn written_around(&self, node: NodeId) -> Option<&'a String> {
        let mut around = self.ancestors(node).take(LIST_DEPTH);
        around.find_map(|node| node.expr.written.as_ref())
    }

    pub(crate) fn is_list(&self, arm: ArmId) -> bool {
        let rule = self.grammar.rules.get(self.rule_of(arm).index());
        rule.is_some_and(|rule| rule.list)
    }

    /// A token inside a sentence.
    pub(crate) fn token(&self, token: TokenId) -> String {
        match token {
            TokenId::END => "the end of the input".to_owned(),
            _ => text::quote(self.grammar.spelling(Symbol::Token(token))),
        }
    }

    /// The node and those around it, innermost first.
    fn ancestors(&self, node: NodeId) -> impl Iterator<Item = Node<'a>> {
        std::iter::successors(self.node(node), |node| self.node(node.parent?))
    }

    /// The innermost element that holds the node.
    pub(crate) fn element_around(&self, node: NodeId) -> Option<ElementId> {
        self.ancestors(node).find_map(|node| node.element)
    }

    /// The innermost option that holds this node, as written.
    pub(crate) fn option_at(&self, node: NodeId) -> Option<String> {
        let option = self.ancestors(node).map(|node| node.expr);
        let mut option = option.filter(|expr| matches!(expr.kind, ExprKind::Optional(_)));
        option
            .next()
            .map(|expr| self.spell(expr, &Position::default()))
    }

    /// `2nd Name`, for a symbol that its arm has several times.
    pub(crate) fn occurrence(&self, node: NodeId) -> Option<String> {
        let Node { expr, arm, .. } = self.node(node)?;
        let symbol = symbol_of(expr)?;
        let mut alike = Vec::new();
        self.grammar.arms[arm.index()].body.walk(&mut |part| {
            alike.extend((symbol_of(part) == Some(symbol)).then_some(part.node));
        });
        let index = alike.iter().position(|&other| other == node)?;
        let spelling = self.grammar.spelling(symbol);
        (alike.len() > 1).then(|| format!("{} {spelling}", text::ordinal(index)))
    }

    /// An element's position in its phrase, and the element.
    pub(crate) fn written_element(&self, element: ElementId) -> (usize, &'a Element) {
        let phrase = self.nfa.elements[element.index()].phrase.index();
        let index = element.index() - self.nfa.phrases[phrase].elements[0].index();
        (index, &self.phrases[phrase].elements[index])
    }

    pub(crate) fn written_phrase(&self, phrase: PhraseId) -> &'a Phrase {
        self.phrases[phrase.index()]
    }

    /// An element with its suffix.
    pub(crate) fn element(&self, element: ElementId) -> String {
        self.suffixed(self.written_element(element).1, &Position::default())
    }

    pub(crate) fn part(&self, node: NodeId) -> String {
        let known = self.node(node);
        known.map_or_else(String::new, |it| self.spell(it.expr, &Position::default()))
    }

    /// A part as it would stand before a suffix.
    pub(crate) fn operand_at(&self, node: NodeId) -> String {
        let known = self.node(node);
        known.map_or_else(String::new, |it| {
            self.operand(it.expr, &Position::default())
        })
    }

    pub(crate) fn phrase(&self, phrase: PhraseId) -> String {
        self.part(self.nfa.phrases[phrase.index()].node)
    }

    /// `Rule { symbols }`, or the list that the arm belongs to.
    pub(crate) fn arm(&self, arm: ArmId) -> String {
        match self.grammar.arms.get(arm.index()) {
            Some(written) if !self.is_list(arm) => {
                self.braced(arm, &self.spell(&written.body, &Position::default()))
            }
            _ => self.rule_name(arm),
        }
    }

    /// An arm with a dot. In a phrase, the elements that the item has seen stand before the dot.
    pub(crate) fn item(&self, item: &Item) -> String {
        let dot = self.dots[item.point.index()];
        let Some(arm) = self.grammar.arms.get(item.arm.index()) else {
            let entry = self.rule_name(item.arm);
            return match dot {
                Some(_) => format!("{entry} {DOT} end of input"),
                None => format!("{DOT} {entry} end of input"),
            };
        };
        let path = dot
            .iter()
            .flat_map(|&(Dot::After(node) | Dot::Among(node))| self.ancestors(node));
        let position = Position {
            dot,
            path: path.map(|node| node.expr.node).collect(),
            seen: item.seen.clone(),
        };
        let body = self.spell(&arm.body, &position);
        match dot {
            Some(_) => self.braced(item.arm, &body),
            None => self.braced(item.arm, format!("{DOT} {body}").trim_end()),
        }
    }

    fn braced(&self, arm: ArmId, body: &str) -> String {
        let name = &self.grammar.rules[self.rule_of(arm).index()].name;
        match body {
            "" => format!("{name} {{ }}"),
            _ => format!("{name} {{ {} }}", text::clip(body, MAX_BODY)),
        }
    }

    fn spell(&self, expr: &Expr, at: &Position) -> String {
        let joined = |parts: &[Expr], between: &str| {
            let spelt: Vec<String> = parts.iter().map(|part| self.spell(part, at)).collect();
            spelt.join(between)
        };
        let follows = at.dot == Some(Dot::After(expr.node));
        let holds_dot = !follows && at.path.contains(&expr.node);
        let spelt = match (&expr.kind, &expr.written) {
            (_, Some(written)) if !holds_dot => written.clone(),
            (ExprKind::Symbol { symbol, .. }, _) => self.grammar.spelling(*symbol).to_owned(),
            (ExprKind::Sequence(parts), _) => joined(parts, " "),
            (ExprKind::Choice(branches), _) => format!("({})", joined(branches, " | ")),
            (ExprKind::Optional(body), _) => self.operand(body, at) + "?",
            (ExprKind::Phrase(phrase), _) => self.spell_phrase(expr.node, phrase, at),
        };
        if follows {
            format!("{spelt} {DOT}")
        } else {
            spelt
        }
    }

    /// A part before a suffix or after `%`.
    fn operand(&self, expr: &Expr, at: &Position) -> String {
        let spelt = self.spell(expr, at);
        let is_atom = match &expr.kind {
            ExprKind::Symbol {
                symbol: Symbol::Rule(rule),
                ..
            } => !self.grammar.rules[rule.index()].list,
            ExprKind::Symbol { .. } | ExprKind::Choice(_) => true,
            ExprKind::Phrase(phrase) => phrase.separator.is_none(),
            ExprKind::Sequence(_) | ExprKind::Optional(_) => false,
        };
        if is_atom && at.dot != Some(Dot::After(expr.node)) {
            spelt
        } else {
            format!("({spelt})")
        }
    }

    fn suffixed(&self, element: &Element, at: &Position) -> String {
        match element.occurs {
            Occurs::Once => self.spell(&element.body, at),
            Occurs::AtMostOnce => self.operand(&element.body, at) + "?",
            repeated => format!("{}{}", self.operand(&element.body, at), repeated.count()),
        }
    }

    fn spell_phrase(&self, node: NodeId, phrase: &Phrase, at: &Position) -> String {
        let id = self.node(node).and_then(|it| it.phrase);
        let ids = id.map_or(&[][..], |id| &self.nfa.phrases[id.index()].elements);
        let (mut seen, mut current, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for (id, element) in ids.iter().zip(&phrase.elements) {
            if at.path.contains(&element.body.node) {
                current.push(self.suffixed(element, at));
            } else if at.seen.contains(id.index()) {
                seen.push(element);
            } else {
                others.push(element);
            }
        }
        // After a separator too, the next thing is an element.
        let separated = phrase
            .separator
            .as_ref()
            .is_some_and(|it| at.path.contains(&it.node));
        if at.dot == Some(Dot::Among(node)) || separated && !seen.is_empty() {
            current.push(DOT.to_owned());
        }
        let elements = [self.some_of(&seen), current, self.some_of(&others)].concat();
        let bang = if phrase.non_empty { "!" } else { "" };
        let separator = phrase
            .separator
            .as_ref()
            .map_or_else(String::new, |separator| {
                let mark = if phrase.trailing { "%%" } else { "%" };
                format!(" {mark} {}", self.operand(separator, at))
            });
        format!("<< {} >>{bang}{separator}", elements.join(" || "))
    }

    /// The first of these elements, as many as read well, and a count of the rest.
    fn some_of(&self, elements: &[&Element]) -> Vec<String> {
        let mut shown: Vec<String> = Vec::new();
        let mut columns = 0;
        for (index, element) in elements.iter().enumerate() {
            let spelt = self.suffixed(element, &Position::default());
            columns += text::width(&spelt) + " || ".len();
            let left = elements.len() - index;
            let crowded =
                index >= MAX_SHOWN_ELEMENTS && left > 2 || columns > MAX_BODY - COUNT_COLUMNS;
            if crowded && index > 0 && left > 1 {
                shown.push(format!("{GAP} {left} more"));
                break;
            }
            shown.push(spelt);
        }
        shown
    }
}

fn symbol_of(expr: &Expr) -> Option<Symbol> {
    match expr.kind {
        ExprKind::Symbol { symbol, .. } => Some(symbol),
        _ => None,
    }
}
