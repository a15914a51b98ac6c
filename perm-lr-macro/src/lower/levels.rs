//! The precedence levels of a grammar and of its libraries, in one order.
//!
//! A token has one precedence in a parser. So lines of different units that name one token become
//! one level, and each unit's lines must keep their order. Apart from that, a later line is tighter.

use std::collections::HashMap;

use perm_lr_core::grammar::Precedence;

use super::key::Key;
use super::scope::{Meaning, Scope};
use crate::diagnostic::{Diagnostics, Mistake};

/// The precedence of each token and each named level.
pub fn precedences(scope: &Scope<'_>, diagnostics: &mut Diagnostics) -> HashMap<Key, Precedence> {
    let lines = &scope.file.levels;
    // A level is known by the position of the first line that has it.
    let mut level_of: HashMap<Key, usize> = HashMap::new();
    let mut levels_of_lines = Vec::new();
    let mut order: Vec<usize> = Vec::new();
    for (position, line) in lines.iter().enumerate() {
        let key = |member| Key::of(member, line.unit, scope);
        let mut known = line
            .members
            .iter()
            .filter_map(|member| level_of.get(&key(member)));
        let joined = known
            .find(|&&level| lines[level].unit != line.unit)
            .copied();
        match joined {
            Some(level) => keep_looser(&mut order, level, &|other| lines[other].unit == line.unit),
            None => order.push(position),
        }
        let level = joined.unwrap_or(position);
        levels_of_lines.push(level);
        for member in &line.members {
            let spelling = member.spelling();
            let mistake = match scope.get(line.unit, &spelling) {
                Some(Meaning::Rule(_)) => Mistake::PrecedenceOfRule(spelling),
                Some(Meaning::Pattern(_)) => Mistake::PatternAsSymbol(spelling),
                _ if *level_of.entry(key(member)).or_insert(level) == level => continue,
                _ => Mistake::PrecedenceTwice(spelling),
            };
            diagnostics.push(mistake.at(member.span()));
        }
    }

    let mut ranks = vec![0; lines.len()];
    for (rank, level) in (0..).zip(order) {
        ranks[level] = rank;
    }
    let mut precedences = HashMap::new();
    let mut last_ranks = vec![None; scope.file.units.len()];
    for (line, level) in lines.iter().zip(levels_of_lines) {
        let precedence = Precedence {
            level: ranks[level],
            associativity: lines[level].associativity,
        };
        let is_in_order = last_ranks[line.unit].replace(precedence.level) < Some(precedence.level);
        if !is_in_order || line.associativity != precedence.associativity {
            let first = &line.members[0];
            diagnostics.push(Mistake::PrecedenceDisagrees(first.spelling()).at(first.span()));
        }
        for member in &line.members {
            precedences
                .entry(Key::of(member, line.unit, scope))
                .or_insert(precedence);
        }
    }
    precedences
}

/// Moves the levels that are `earlier` lines of one unit to just before `level`, if they follow it.
fn keep_looser(order: &mut Vec<usize>, level: usize, earlier: &dyn Fn(usize) -> bool) {
    let start = order.iter().position(|&other| other == level);
    let rest = order.split_off(start.unwrap_or(order.len()));
    order.extend(rest.iter().filter(|&&other| earlier(other)));
    order.extend(rest.iter().filter(|&&other| !earlier(other)));
}
