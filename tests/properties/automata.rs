//! The paper's correctness theorem: its automaton acts as the expansion's does.
//!
//! Both automata are walked side by side over every symbol until no new pair of states turns up,
//! which covers every viable prefix.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use perm_lr_core::grammar::check::check;
use perm_lr_core::grammar::ids::{ArmId, RuleId, StateId, TokenId};
use perm_lr_core::grammar::nfa::Nfa;
use perm_lr_core::grammar::{Grammar, Symbol};
use perm_lr_core::lr::Construction;
use perm_lr_core::lr::actions::Action as CoreAction;
use perm_lr_core::options::{Algorithm, Tracking};

use crate::grammars::generate::{self, Forms};
use crate::grammars::inputs::{inputs, spaced};
use crate::grammars::lower::lower;
use crate::grammars::sketch::Sketch;
use crate::harness::{Checked, Traits, ensure, ensure_eq, run};
use crate::reference::expansion::expand;
use crate::reference::textbook::{Action, Automaton, Method};
use crate::reference::tree::evaluate;
use crate::traits;
use crate::variants::{build, is_refused, options};

/// An action, without what differs by design: the numbers of states and the ways through an arm.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Move {
    Shift,
    Reduce(ArmId),
    Accept,
}

/// All that a state does.
type Row = BTreeSet<(TokenId, Move)>;

struct Sides<'a> {
    grammar: &'a Grammar,
    ours: Construction,
    textbook: &'a Automaton<'a>,
}

impl<'a> Sides<'a> {
    fn new(grammar: &'a Grammar, algorithm: Algorithm, textbook: &'a Automaton<'a>) -> Self {
        let ours = Construction::strict(grammar, &Nfa::new(grammar), &options(algorithm, None));
        Sides {
            grammar,
            ours: ours.expect("no larger than the expansion's automaton"),
            textbook,
        }
    }

    fn tokens(&self) -> impl Iterator<Item = TokenId> + use<> {
        (0..self.grammar.tokens.len()).map(TokenId::new)
    }

    fn has_conflict(&self) -> bool {
        !check(self.grammar).is_empty() || !self.ours.decisions.conflicts.is_empty()
    }

    fn our_row(&self, state: StateId) -> Row {
        let as_move = |action| match action {
            CoreAction::Shift(_) => Move::Shift,
            CoreAction::Reduce(edge) => match self.ours.items.arm_of(edge) {
                arm if arm.index() < self.grammar.arms.len() => Move::Reduce(arm),
                _ => Move::Accept,
            },
        };
        let on = |token| {
            let actions = self.ours.actions(state, token).into_iter();
            actions.map(move |action| (token, as_move(action)))
        };
        self.tokens().flat_map(on).collect()
    }

    fn textbook_row(&self, state: usize) -> Row {
        let mut row = Row::new();
        for token in self.tokens() {
            let transitions = &self.textbook.states[state].transitions;
            let shifts = transitions.contains_key(&Symbol::Token(token));
            row.extend(shifts.then_some((token, Move::Shift)));
            for production in self.textbook.reductions(state, token) {
                let arm = self.textbook.productions[production].arm;
                row.insert((token, arm.map_or(Move::Accept, Move::Reduce)));
            }
        }
        row
    }

    /// The paper's `map`: for each of our states, the textbook's after the same prefixes.
    fn map(&self) -> Result<BTreeMap<StateId, BTreeSet<usize>>, String> {
        let rules = (0..self.grammar.rules.len()).map(|it| Symbol::Rule(RuleId::new(it)));
        let symbols: Vec<Symbol> = self.tokens().map(Symbol::Token).chain(rules).collect();
        let mut map: BTreeMap<StateId, BTreeSet<usize>> = BTreeMap::new();
        let starts = (0..self.grammar.entries.len()).map(|it| (StateId::new(it), it));
        let mut work: Vec<_> = starts.collect();
        while let Some((ours, theirs)) = work.pop() {
            if !map.entry(ours).or_default().insert(theirs) {
                continue;
            }
            for symbol in &symbols {
                let our_next = self.ours.goto(ours, *symbol);
                let their_next = self.textbook.states[theirs].transitions.get(symbol);
                ensure_eq!(
                    our_next.is_some(),
                    their_next.is_some(),
                    "a move on {symbol:?}"
                );
                work.extend(our_next.zip(their_next.copied()));
            }
        }
        ensure_eq!(
            self.ours.automaton.states.len(),
            map.len(),
            "the states reached"
        );
        Ok(map)
    }
}

pub fn acts_as_its_expansion(sketch: &Sketch, traits: &mut Traits) -> Checked {
    let grammar = lower(sketch);
    let Some(productions) = expand(&grammar, 0) else {
        traits.insert("too large to expand");
        return Ok(());
    };
    let textbook = |method| Automaton::new(&grammar, &productions, method);
    let Some(canonical) = textbook(Method::Lr1) else {
        traits.insert("too large to expand");
        return Ok(());
    };
    let [lr0, slr] = [Method::Lr0, Method::Slr].map(|method| textbook(method).unwrap());

    let mut cores = 0;
    for (algorithm, textbook, class) in [
        (Algorithm::Lr1, &canonical, "LR(1)"),
        (Algorithm::Slr, &slr, "SLR"),
        (Algorithm::Lr0, &lr0, "LR(0)"),
    ] {
        let sides = Sides::new(&grammar, algorithm, textbook);
        let conflict = textbook.has(Action::Conflict);
        ensure_eq!(sides.has_conflict(), conflict, "a conflict in {class}");
        for (ours, mapped) in sides.map()? {
            let row = sides.our_row(ours);
            for theirs in mapped {
                ensure_eq!(row, sides.textbook_row(theirs), "a row of {class}");
            }
        }
        cores = sides.ours.automaton.states.len();
        ensure!(cores <= textbook.states.len(), "more states in {class}");
        same_trees(&grammar, algorithm, Some(textbook).filter(|_| !conflict))?;
        traits.extend((!conflict).then_some(class));
    }

    let lalr = Sides::new(&grammar, Algorithm::Lalr, &canonical);
    check_lalr(&lalr, cores, slr.has(Action::Conflict))?;
    same_trees(
        &grammar,
        Algorithm::Lalr,
        (!lalr.has_conflict()).then_some(&canonical),
    )?;
    let deterministic = !canonical.has(Action::Conflict);
    same_trees(
        &grammar,
        Algorithm::Minimal,
        deterministic.then_some(&canonical),
    )?;

    if deterministic {
        traits::of_forms(sketch, traits);
        traits::of_automaton(&grammar, &canonical, traits);
        traits.insert(if lalr.has_conflict() {
            "not LALR"
        } else {
            "LALR"
        });
    } else {
        traits.insert("conflict");
    }
    Ok(())
}

/// LALR has a state for each core, which does all that the canonical states with that core do.
fn check_lalr(sides: &Sides<'_>, cores: usize, slr_conflict: bool) -> Checked {
    ensure_eq!(sides.ours.automaton.states.len(), cores, "the size of LALR");
    let mut must_conflict = sides.textbook.has(Action::Conflict);
    for (ours, mapped) in sides.map()? {
        let merged: Row = mapped
            .into_iter()
            .flat_map(|it| sides.textbook_row(it))
            .collect();
        ensure_eq!(sides.our_row(ours), merged, "a row of LALR");
        let tokens: BTreeSet<TokenId> = merged.iter().map(|(token, _)| *token).collect();
        must_conflict |= tokens.len() < merged.len();
    }
    // Rows do not show two ways through one arm, so they bound the verdict from one side only.
    ensure!(
        sides.has_conflict() || !must_conflict,
        "LALR hides a conflict"
    );
    ensure!(
        !sides.has_conflict() || slr_conflict,
        "LALR is weaker than SLR"
    );
    Ok(())
}

/// The grammar compiles if there is a `textbook` parser, and then yields that one's trees.
fn same_trees(
    grammar: &Grammar,
    algorithm: Algorithm,
    textbook: Option<&Automaton<'_>>,
) -> Checked {
    let options = options(algorithm, Some(Tracking::States));
    let Some(textbook) = textbook else {
        ensure!(is_refused(grammar, options), "{algorithm:?} compiles");
        return Ok(());
    };
    let built = build(grammar, options).map_err(|it| format!("{algorithm:?}: {it:?}"))?;
    let (reader, rng) = (built.reader(), &mut Rng::with_seed(0));
    for (entry, &rule) in grammar.entries.iter().enumerate() {
        for input in inputs(grammar, rule, 4, rng) {
            let (text, spans) = spaced(grammar, &input, rng);
            let tree = textbook.parse(entry, &input).ok();
            let wanted = tree.map(|tree| evaluate(grammar, &tree, &spans));
            ensure_eq!(
                reader.parse(entry, &text).ok(),
                wanted,
                "{text:?}, {algorithm:?}"
            );
        }
    }
    Ok(())
}

#[test]
fn the_papers_grammars() {
    let generate = |rng: &mut Rng| generate::grammar(rng, Forms::Paper);
    run(500, generate, acts_as_its_expansion).require(&[
        ("conflict", 15.0),
        ("LR(0)", 15.0),
        ("SLR", 25.0),
        ("LR(1)", 30.0),
        ("not LALR", 1.0),
        ("interference", 5.0),
        ("empty rule", 3.0),
    ]);
}

#[test]
fn grammars_with_a_finite_expansion() {
    let generate = |rng: &mut Rng| generate::grammar(rng, Forms::Finite);
    run(150, generate, acts_as_its_expansion).require(&[
        ("conflict", 15.0),
        ("LR(0)", 5.0),
        ("LR(1)", 25.0),
        ("interference", 2.0),
        ("convergence", 0.5),
    ]);
}
