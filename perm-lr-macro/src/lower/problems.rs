//! Puts the core's problems into words, at the user's spans.

use std::collections::HashSet;

use perm_lr_core::grammar::ids::RuleId;
use perm_lr_core::problem::{Lexical, Place, Problem};

use super::model::Model;
use crate::diagnostic::{Diagnostics, Extent, Mistake};
use crate::syntax::ast::File;

pub fn report(
    mut problems: Vec<Problem>,
    file: &File,
    model: &Model<'_>,
    diagnostics: &mut Diagnostics,
) {
    if !model.grammar.gaps.is_empty() {
        drop_repeated_examples(&mut problems);
    }
    let header = Extent::from(file.header.name.span());
    let extent = |place: Place| match place {
        Place::Grammar => header,
        Place::Arm(arm) => model.arms.get(arm.index()).map_or(header, |arm| arm.extent),
        Place::Node(node) => model.extent(node).unwrap_or(header),
    };
    let name = |rule: RuleId| model.grammar.rules[rule.index()].name.clone();
    for problem in problems {
        let mut remarks = Vec::new();
        diagnostics.push(match problem {
            Problem::DerivesNothing(rule) => {
                Mistake::DerivesNothing(name(rule)).at(model.rules[rule.index()].span)
            }
            Problem::Cycle(arm) => {
                let arm = &model.arms[arm.index()];
                Mistake::Cycle(name(arm.rule)).at(arm.extent)
            }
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
                remarks = explanation.others;
                Mistake::FromCore(explanation.message).at(extent(explanation.place))
            }
        });
        for (place, remark) in remarks {
            diagnostics.push(Mistake::FromCore(remark).at(extent(place)));
        }
    }
}

/// Under gaps, each instance of a rule has its own conflicts, and their examples read alike. Of
/// each, the last is kept: it is that of the innermost instance, which has the best advice.
fn drop_repeated_examples(problems: &mut Vec<Problem>) {
    let mut examples = HashSet::new();
    problems.reverse();
    problems.retain(|problem| {
        let Problem::Explained(explanation) = problem else {
            return true;
        };
        let (_, details) = explanation.message.split_once('\n').unwrap_or_default();
        let (example, _) = details.split_once("help:").unwrap_or((details, ""));
        examples.insert(example.replace('\n', ""))
    });
    problems.reverse();
}
