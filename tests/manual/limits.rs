//! The numbers in `docs/limits.md` are those in the code.
//!
//! Most of the constants are private, so they are read from the source.

use std::collections::BTreeMap;

use perm_lr_core::options::Options;
use regex::Regex;

use crate::read;

/// For each file, its limits: the constant's name, and the first cell of its row.
#[rustfmt::skip]
const CONSTANTS: &[(&str, &[(&str, &str)])] = &[
    ("perm-lr-macro/src/limits.rs", &[
        ("BRACKET_DEPTH", "Depth of brackets"),
        ("SYMBOL_DEPTH", "Depth of groups, phrases, suffixes and template arguments"),
        ("TYPE_DEPTH", "Depth of a type, in tokens"),
        ("TYPE_SIZE", "Bytes in an instance's type"),
        ("TEMPLATE_DEPTH", "Depth of templates that bring new instances"),
        ("TEMPLATE_INSTANCES", "Instances of templates"),
        ("INSTANCE_SPELLING", "Bytes in an instance's name, with its arguments"),
        ("GRAMMAR_SIZE", "Symbols and tokens of actions"),
        ("STATES", "The highest `#[max_states]`"),
        ("ERRORS", "Errors for one grammar"),
    ]),
    ("perm-lr-macro/src/syntax/attribute.rs", &[
        ("DEFAULT_MAX_DEPTH", "Levels of nesting in the input"),
    ]),
    ("perm-lr-macro/src/diagnostic/suggest.rs", &[
        ("LONGEST_NAME", "Length of a misspelt name in a grammar"),
    ]),
    ("perm-lr-core/src/lr/budget.rs", &[
        ("WORK_PER_STATE", "Steps of the construction, for each state allowed"),
        ("MIN_WORK", "Steps of the construction that are always allowed"),
    ]),
    ("perm-lr-core/src/tables/mod.rs", &[
        ("MAX_ACTION_WORDS", "Entries in the action table"),
    ]),
    ("perm-lr-core/src/tables/detours.rs", &[
        ("LONGEST", "Symbols in a catch-all element that is forgotten before a union's tag"),
    ]),
    ("perm-lr-core/src/lexer/limits.rs", &[
        ("LEXICALS", "Literals, tokens and skips"),
        ("PATTERNS", "Patterns"),
        ("CASELESS_CLASSES", "Large classes in a pattern with `(?i)`"),
        ("LITERAL_BYTES", "Bytes in a literal"),
        ("PATTERN_BYTES", "Bytes in a pattern"),
        ("PATTERN_DEPTH", "Depth of a pattern"),
        ("PATTERN_PARTS", "Parts of a pattern"),
        ("STATES", "States of the lexer"),
        ("STEPS", "Steps in one stage of building the lexer"),
    ]),
    ("perm-lr-core/src/lexer/shadow.rs", &[
        ("NAMED", "Rivals named for a token that cannot win"),
    ]),
    ("perm-lr-core/src/explain/conflicts.rs", &[
        ("MAX_CAUSES", "Causes of conflict explained in one compile"),
        ("MAX_SEARCH", "Moves in the search for an ambiguous input, for one cause"),
        ("FULL_SEARCHES", "Searches of that length in one compile"),
    ]),
    ("perm-lr-core/src/explain/unify.rs", &[
        ("MAX_OPEN", "Arms open at once in an ambiguous example"),
    ]),
    ("perm-lr-core/src/explain/prefix.rs", &[
        ("MAX_WORK", "Steps in the search for the start of an example"),
    ]),
    ("perm-lr-core/src/tracking/narrowing.rs", &[
        ("MOST_FREE", "Elements of a wide phrase reordered in the search for conflicts"),
        ("MOST_CONFLICTS", "Conflicts that decide which elements those are"),
    ]),
    ("perm-lr-core/src/explain/message.rs", &[
        ("MAX_OTHERS", "Further places marked for one cause"),
        ("MAX_NAMED", "Arms or tokens named in a note"),
    ]),
    ("perm-lr-core/src/explain/text.rs", &[
        ("WIDTH", "Columns of a conflict's message"),
    ]),
    ("perm-lr-core/src/explain/diagram.rs", &[
        ("MAX_ROWS", "Rows of brackets under an example"),
    ]),
    ("perm-lr-core/src/report/mod.rs", &[
        ("MAX_LISTED_STATES", "States in `REPORT` and `DOT`"),
    ]),
    ("perm-lr-core/src/report/interference.rs", &[
        ("MAX_SWAPS", "Swaps tried to tell whether a phrase is independent"),
    ]),
    ("perm-lr-runtime/src/error/message.rs", &[
        ("QUOTED_CHARACTERS", "Characters of input quoted in a message"),
        ("LISTED_TOKENS", "Expected tokens named in a message"),
    ]),
    ("perm-lr-runtime/src/error/suggest.rs", &[
        ("LONGEST_WORD", "Length of a misspelt word in the input"),
    ]),
    ("perm-lr-runtime/src/error/render.rs", &[
        ("CONTEXT", "Characters that `render` shows before, in and after a mark"),
    ]),
    ("perm-lr-runtime/src/diagnose/found.rs", &[
        ("KEPT_BYTES", "Bytes of input kept in `found`"),
    ]),
    ("perm-lr-runtime/src/diagnose/mod.rs", &[
        ("READ_ON", "Tokens read ahead to tell which element is repeated"),
    ]),
    ("perm-lr-runtime/src/diagnose/trail.rs", &[
        ("WINDOW", "Tokens of your own lexer in the log"),
    ]),
    ("perm-lr-runtime/src/diagnose/tracker.rs", &[
        ("IDLE_REDUCTIONS", "Reductions in a row when testing whether a token could come"),
    ]),
];

/// The limits that are no plain number in the source.
fn computed() -> [(&'static str, usize); 2] {
    [
        ("States of the parser", Options::default().max_states),
        (
            "Kinds of character that the patterns tell apart",
            perm_lr_core::lexer::limits::CLASSES,
        ),
    ]
}

fn number(digits: &str) -> usize {
    digits.replace(['_', ','], "").parse().unwrap()
}

/// The constants of a file that are written `N` or `N << M`.
fn constants(file: &str) -> BTreeMap<String, usize> {
    let constant = Regex::new("const ([A-Z_]+): [a-z0-9]+ = ([0-9_]+)(?: << ([0-9]+))?;").unwrap();
    let source = read(file);
    let found = constant.captures_iter(&source).map(|found| {
        let shift = found.get(3).map_or(0, |shift| number(shift.as_str()));
        (found[1].to_owned(), number(&found[2]) << shift)
    });
    found.collect()
}

#[test]
fn the_page_has_the_values_of_the_code() {
    let mut in_code = BTreeMap::from(computed());
    for (file, limits) in CONSTANTS {
        let values = constants(file);
        for (name, label) in *limits {
            let value = values.get(*name);
            in_code.insert(label, *value.unwrap_or_else(|| panic!("{file}: no {name}")));
        }
    }
    let page = read("docs/limits.md");
    let row = Regex::new(r"(?m)^\| ([^|]+) \| ([0-9,]+) \|").unwrap();
    for (_, [label, value]) in row.captures_iter(&page).map(|row| row.extract()) {
        assert_eq!(Some(number(value)), in_code.remove(label), "{label}");
    }
    assert!(in_code.is_empty(), "not on the page: {in_code:?}");
}

#[test]
fn no_constant_of_a_limits_file_is_left_out() {
    for (file, limits) in CONSTANTS.iter().filter(|it| it.0.ends_with("/limits.rs")) {
        for name in constants(file).keys() {
            let is_listed = limits.iter().any(|(listed, _)| listed == name);
            assert!(is_listed, "{file}: add {name} to docs/limits.md");
        }
    }
}
