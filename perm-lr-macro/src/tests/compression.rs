//! Grammars like SQL's, whose keywords may also be names, get small tables that still parse.

use perm_lr_core::fields::Field;
use perm_lr_runtime::generated::{Actions, Parse, TextJob, TextParser};

use super::tokens;
use crate::diagnostic::Diagnostics;
use crate::{lower, syntax};

const KEYWORDS: usize = 800;
/// Dense rows would take ten times this.
const MOST_BYTES: usize = 500_000;

/// Checks 400 forms of statement. Each has two keywords of its own around a name, and then one of
/// the `endings`: its symbols, a text that fits, and one that is wrong at its last word.
fn check(suffix: &str, rules: &str, endings: &[[&str; 3]]) {
    let keyword = |number: usize| format!("\"word{number}\"{suffix}");
    let ending = |form: usize| endings[form % endings.len()];
    let form = |form| {
        let (first, second) = (keyword(2 * form), keyword(2 * form + 1));
        format!("{first} Name {second} {} \";\",", ending(form)[0])
    };
    let forms: String = (0..KEYWORDS / 2).map(form).collect();
    let class = |is_free: bool| -> String {
        let numbers = (0..KEYWORDS).filter(|number| (number % 4 != 0) == is_free);
        numbers.map(|number| keyword(number) + ",").collect()
    };
    let (free, bound) = (class(true), class(false));
    let source = format!(
        r#"grammar g; skip " "; token Word = "[a-z][a-z0-9]*";
        rule Script {{ Statement* }} rule Statement {{ {forms} }}
        rule Name {{ Word, Free, Bound }} rule Free {{ {free} }} rule Bound {{ {bound} }} {rules}"#
    );

    let mut diagnostics = Diagnostics::default();
    let file = syntax::parse(tokens(&source), &mut diagnostics).unwrap();
    let model = lower::lower(&file, &mut diagnostics).unwrap();
    let parser = perm_lr_core::build(&model.grammar, &file.header.settings.options).unwrap();
    let (lexer, max_depth) = (parser.lexer.unwrap(), file.header.settings.max_depth);
    let fields = [parser.tables.fields(max_depth), lexer.fields()].concat();
    let size = |(_, field): &(_, Field<'_>)| match field {
        Field::Bytes(bytes) => bytes.len(),
        _ => 0,
    };
    let bytes: usize = fields.iter().map(size).sum();
    assert!(bytes <= MOST_BYTES, "{bytes}");

    let (tables, lexer) = (
        Box::leak(Box::new(parser.tables)),
        Box::leak(Box::new(lexer)),
    );
    let parser = TextParser {
        tables: Box::leak(Box::new(tables.view(max_depth))),
        lexer: Box::leak(Box::new(lexer.view())),
        finishers: &[],
        entry: 0,
    };
    let wrong_at = |text: &str| {
        let actions = Actions::new::<(), String>(|_, _| Ok(()), |_, _| ());
        let error = Parse.run(parser, text, actions).err()?;
        Some(error.span().start)
    };
    for form in 0..KEYWORDS / 2 {
        let start = format!("word{} word{form} word{}", 2 * form, 2 * form + 1);
        let [_, right, wrong] = ending(form);
        assert_eq!(
            wrong_at(&format!("{start} {right}; {start} {right};")),
            None
        );
        // An error tries every token, so a sample will do.
        if form % 23 == 0 {
            let text = format!("{start} {wrong}");
            assert_eq!(wrong_at(&text), text.rfind(' ').map(|at| at + 1), "{text}");
        }
    }
}

const NAME: [&str; 3] = ["Name", "word799", "word4 word5"];

#[test]
fn one_class_of_names() {
    check("", "", &[NAME]);
}

#[test]
fn caseless_keywords_with_two_classes_of_names_and_expressions_and_phrases() {
    let rules = r#"
        rule Label { Word, Free }
        rule Sum { Sum "+" Atom, Atom }
        rule Atom { Name, Name "(" Sum* % "," ")", "(" Sum ")" }"#;
    let label = ["Label", "WORD5", "word5 word4"];
    let sum = ["Sum", "word8(a, (word9 + b)) + Word1", "word1 + +"];
    let phrase = [
        r#"<< "word1"i Name || ("word2"i Label)? || "word3"i? >>"#,
        "word3 word2 word1 word1 word2",
        "word3 word1 word3 word3",
    ];
    let mut endings = [NAME, label, sum].repeat(13);
    endings.push(phrase);
    check("i", rules, &endings);
}
