//! Puts the core's problems into words, at the user's spans.

use std::collections::HashSet;

use perm_lr_core::grammar::ids::ArmId;
use perm_lr_core::problem::{Lexical, Place, Problem};

use super::model::Model;
use crate::diagnostic::{Diagnostics, Extent, Mistake};
use crate::syntax::ast::File;

pub fn report(
    problems: Vec<Problem>,
    file: &File,
    model: &Model<'_>,
    diagnostics: &mut Diagnostics,
) {
    let header = Extent::from(file.header.name.span());
    let extent = |place: Place| match place {
        Place::Grammar => header,
        Place::Arm(arm) => model.arms.get(arm.index()).map_or(header, |arm| arm.extent),
        Place::Node(node) => model.extent(node).unwrap_or(header),
    };
    let rule_of = |arm: ArmId| {
        model.grammar.rules[model.arms[arm.index()].rule.index()]
            .name
            .clone()
    };
    // Under gaps, each instance of a rule has its conflicts. Their examples read alike.
    let mut examples = HashSet::new();
    let is_new = |problem: &Problem| match problem {
        Problem::Explained(it) if !model.grammar.gaps.is_empty() => {
            let example = it
                .message
                .lines()
                .skip(1)
                .take_while(|it| !it.starts_with("help:"));
            examples.insert(String::from_iter(example))
        }
        _ => true,
    };
    // Those of the innermost instances come last, and have the better advice.
    let problems: Vec<Problem> = problems.into_iter().rev().filter(is_new).collect();
    for problem in problems.into_iter().rev() {
        let mut others = Vec::new();
        diagnostics.push(match problem {
            Problem::DerivesNothing(rule) => {
                let name = model.grammar.rules[rule.index()].name.clone();
                Mistake::DerivesNothing(name).at(model.rules[rule.index()].span)
            }
            Problem::Cycle(arm) => Mistake::Cycle(rule_of(arm)).at(extent(Place::Arm(arm))),
            Problem::EmptyListItem(arm) => Mistake::EmptyListItem.at(extent(Place::Arm(arm))),
            Problem::EmptyTwice(node) => Mistake::EmptyTwice.at(extent(Place::Node(node))),
            Problem::EmptyElement(node) => Mistake::EmptyElement.at(extent(Place::Node(node))),
            Problem::EndlessEof(place) => Mistake::EndlessEof.at(extent(place)),
            Problem::Lexer(problem) => {
                Mistake::FromCore(problem.message).at(match problem.subject {
                    Some(Lexical::Token(token)) => model.tokens[token.index()].span,
                    Some(Lexical::Skip(skip)) => model.skips[skip].span,
                    None => header.first,
                })
            }
            Problem::Explained(explanation) => {
                others = explanation.others;
                Mistake::FromCore(explanation.message).at(extent(explanation.place))
            }
        });
        for (place, remark) in others {
            diagnostics.push(Mistake::FromCore(remark).at(extent(place)));
        }
    }
}
