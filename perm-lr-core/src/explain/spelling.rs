//! Arms, phrases and items in the user's syntax.

use super::text::{self, DOT, GAP};
use crate::collections::bits::Bits;
use crate::collections::mapped;
use crate::grammar::ids::{ArmId, ElementId, NodeId, PhraseId, RuleId, TokenId};

use crate::grammar::nfa::{Label, Nfa, written_phrases};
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
    /// Whether it is the body of an element.
    is_element: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Dot {
    /// After the part with this node.
    After(NodeId),
    /// Between the elements of the phrase with this node.
    Among(NodeId),
}

/// What an item adds to the spelling of its arm.
#[derive(Default)]
struct Progress {
    dot: Option<Dot>,
    /// The node of the dot and those around it.
    path: Vec<NodeId>,
    /// The elements that are spelt before the dot.
    seen: Bits,
}

impl<'a> Speller<'a> {
    pub(crate) fn new(grammar: &'a Grammar, nfa: &'a Nfa) -> Speller<'a> {
        let mut speller = Speller {
            grammar,
            nfa,
            phrases: written_phrases(grammar),
            nodes: Vec::new(),
            dots: vec![None; nfa.points.len()],
            list_uses: vec![None; grammar.rules.len()],
        };
        for (arm, written) in grammar.arms() {
            speller.add_nodes(arm, &written.body, None);
        }
        for (id, phrase) in nfa.phrases.iter().enumerate() {
            if let Some(node) = &mut speller.nodes[phrase.node.index()] {
                node.phrase = Some(PhraseId::new(id));
            }
        }
        for element in &nfa.elements {
            if let Some(node) = &mut speller.nodes[element.node.index()] {
                node.is_element = true;
            }
        }
        for point in &nfa.points {
            for &(label, to) in &point.arcs {
                if let Some(dot) = speller.dot_after(label) {
                    speller.dots[to.index()] = Some(dot);
                }
            }
        }
        speller
    }

    fn add_nodes(&mut self, arm: ArmId, expr: &'a Expr, parent: Option<NodeId>) {
        self.nodes
            .resize(self.nodes.len().max(expr.node.index() + 1), None);
        self.nodes[expr.node.index()] = Some(Node {
            expr,
            parent,
            arm,
            phrase: None,
            is_element: false,
        });
        if let Some(Symbol::Rule(rule)) = expr.symbol()
            && self.grammar.rules[rule.index()].list
            && rule != self.rule_of(arm)
        {
            self.list_uses[rule.index()].get_or_insert(expr.node);
        }
        for child in expr.children() {
            self.add_nodes(arm, child, Some(expr.node));
        }
    }

    /// Where the dot stands after an arc, if an item can stand there.
    fn dot_after(&self, label: Label) -> Option<Dot> {
        match label {
            Label::Read(_, node) => Some(Dot::After(node)),
            Label::Matched(part) => Some(Dot::After(self.node(part)?.parent?)),
            Label::Leave(_) => Some(Dot::Among(
                self.nfa.phrases[self.nfa.phrase_of(label)?.index()].node,
            )),
            _ => None,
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
        if let Some(first_use) = self.list_uses[rule.index()] {
            let node = node.filter(|&node| self.node(node).is_some());
            let mut around = self.ancestors(node.unwrap_or(first_use));
            around.truncate(LIST_DEPTH);
            for node in around {
                if let Some(written) = &node.expr.written {
                    return written.clone();
                }
            }
        }
        self.grammar.rules[rule.index()].name.clone()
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
    fn ancestors(&self, node: NodeId) -> Vec<Node<'a>> {
        let (mut nodes, mut next) = (Vec::new(), self.node(node));
        while let Some(node) = next {
            nodes.push(node);
            next = node.parent.and_then(|parent| self.node(parent));
        }
        nodes
    }

    /// The body of the innermost element that holds the node.
    pub(crate) fn element_around(&self, node: NodeId) -> Option<NodeId> {
        let around = self.ancestors(node);
        Some(around.iter().find(|node| node.is_element)?.expr.node)
    }

    /// The innermost option that holds this node, as written.
    pub(crate) fn option_at(&self, node: NodeId) -> Option<String> {
        let around = self.ancestors(node);
        let option = around
            .iter()
            .find(|node| matches!(node.expr.kind, ExprKind::Optional(_)))?;
        Some(self.part(option.expr.node))
    }

    /// `2nd Name`, for a symbol that its arm has several times.
    pub(crate) fn occurrence(&self, node: NodeId) -> Option<String> {
        let Node { expr, arm, .. } = self.node(node)?;
        let symbol = expr.symbol()?;
        let (mut index, mut count) = (0, 0);
        self.grammar.arms[arm.index()].body.walk(&mut |part| {
            if part.node == node {
                index = count;
            }
            count += usize::from(part.symbol() == Some(symbol));
        });
        let spelling = self.grammar.spelling(symbol);
        (count > 1).then(|| format!("{} {spelling}", text::ordinal(index)))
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
        self.suffixed(self.written_element(element).1, &Progress::default())
    }

    /// A part of an arm; the empty string for that of a goal.
    pub(crate) fn part(&self, node: NodeId) -> String {
        match self.node(node) {
            Some(node) => self.spell(node.expr, &Progress::default()),
            None => String::new(),
        }
    }

    /// An element's body as it would stand before a suffix.
    pub(crate) fn as_operand(&self, element: ElementId) -> String {
        self.operand(&self.written_element(element).1.body, &Progress::default())
    }

    pub(crate) fn phrase(&self, phrase: PhraseId) -> String {
        self.part(self.nfa.phrases[phrase.index()].node)
    }

    /// `Rule { symbols }`, or the list that the arm belongs to.
    pub(crate) fn arm(&self, arm: ArmId) -> String {
        match self.grammar.arms.get(arm.index()) {
            Some(written) if !self.is_list(arm) => {
                self.braced(arm, &self.spell(&written.body, &Progress::default()))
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
        let mut progress = Progress {
            dot,
            path: Vec::new(),
            seen: item.seen.clone(),
        };
        let Some(Dot::After(node) | Dot::Among(node)) = dot else {
            let body = format!("{DOT} {}", self.spell(&arm.body, &progress));
            return self.braced(item.arm, body.trim_end());
        };
        progress.path = mapped(self.ancestors(node), |node| node.expr.node);
        self.braced(item.arm, &self.spell(&arm.body, &progress))
    }

    fn braced(&self, arm: ArmId, body: &str) -> String {
        let name = &self.grammar.rules[self.rule_of(arm).index()].name;
        match body {
            "" => format!("{name} {{ }}"),
            _ => format!("{name} {{ {} }}", text::clip(body, MAX_BODY)),
        }
    }

    fn spell(&self, expr: &Expr, at: &Progress) -> String {
        let joined = |parts: &[Expr], between: &str| {
            mapped(parts, |part| self.spell(part, at)).join(between)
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
    fn operand(&self, expr: &Expr, at: &Progress) -> String {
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

    fn suffixed(&self, element: &Element, at: &Progress) -> String {
        match element.occurs {
            Occurs::Once => self.spell(&element.body, at),
            Occurs::AtMostOnce => self.operand(&element.body, at) + "?",
            repeated => format!("{}{}", self.operand(&element.body, at), repeated.count()),
        }
    }

    fn spell_phrase(&self, node: NodeId, phrase: &Phrase, at: &Progress) -> String {
        let id = self.node(node).and_then(|node| node.phrase);
        let ids = &self.nfa.phrases[id.expect("the node is a phrase").index()].elements;
        let (mut seen, mut current, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for (position, element) in phrase.elements.iter().enumerate() {
            if at.path.contains(&element.body.node) {
                current.push(self.suffixed(element, at));
            } else if at.seen.contains(ids[position].index()) {
                seen.push(element);
            } else {
                others.push(element);
            }
        }
        // After a separator too, the next thing is an element.
        let separator = phrase.separator.as_ref();
        let is_in_separator = separator.is_some_and(|separator| at.path.contains(&separator.node));
        if at.dot == Some(Dot::Among(node)) || is_in_separator && !seen.is_empty() {
            current.push(DOT.to_owned());
        }
        let mut elements = self.some_of(&seen);
        elements.append(&mut current);
        elements.append(&mut self.some_of(&others));
        let mut spelt = format!("<< {} >>", elements.join(" || "));
        if phrase.non_empty {
            spelt += "!";
        }
        if let Some(separator) = separator {
            spelt += if phrase.trailing { " %% " } else { " % " };
            spelt += &self.operand(separator, at);
        }
        spelt
    }

    /// The first of these elements, as many as read well, and a count of the rest.
    fn some_of(&self, elements: &[&Element]) -> Vec<String> {
        let mut shown: Vec<String> = Vec::new();
        let mut columns = 0;
        for (index, element) in elements.iter().enumerate() {
            let spelt = self.suffixed(element, &Progress::default());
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
