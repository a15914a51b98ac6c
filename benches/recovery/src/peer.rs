//! lrpar with CPCT+ and lrlex, on the same two grammars. It builds no value.

use std::time::{Duration, Instant};

use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};
use lrlex::{DefaultLexerTypes, LRNonStreamingLexerDef, LexerDef};
use lrpar::{LexParseError, RTParserBuilder};
use lrtable::{Minimiser, StateTable};

pub struct Peer {
    grammar: YaccGrammar<u32>,
    table: StateTable<u32>,
    lexer: LRNonStreamingLexerDef<DefaultLexerTypes<u32>>,
}

/// What lrpar has made of an input.
pub struct Outcome {
    pub errors: usize,
    /// Whether it has found no repair, and so left the rest unread.
    pub gave_up: bool,
    /// The part of its time that went to lexing.
    pub lexing: Duration,
}

impl Peer {
    pub fn json() -> Peer {
        let patterns = [
            r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*" "String""#,
            r#"-?(0|[1-9][0-9]*) "Integer""#,
            r#"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)? "Float""#,
        ];
        Peer::new(include_str!("json.y"), &patterns)
    }

    pub fn script() -> Peer {
        let patterns = [
            r#"[A-Za-z_][A-Za-z0-9_]* "Name""#,
            r#"[0-9]+ "Number""#,
            r#""([^"\\]|\\.)*" "Text""#,
            r"#[^\n]* ;",
        ];
        Peer::new(include_str!("script.y"), &patterns)
    }

    /// Each token that does not start with a capital is a literal.
    fn new(yacc: &str, patterns: &[&str]) -> Peer {
        let kind = YaccKind::Original(YaccOriginalActionKind::NoAction);
        let grammar = YaccGrammar::new(kind, yacc).unwrap();
        let (_, table) = lrtable::from_yacc(&grammar, Minimiser::Pager).unwrap();
        assert!(table.conflicts().is_none());
        let ids = grammar
            .tokens_map()
            .into_iter()
            .map(|(name, id)| (name, id.0));
        let ids: std::collections::HashMap<&str, u32> = ids.collect();
        let mut rules = vec!["%%".to_owned()];
        for name in ids
            .keys()
            .filter(|name| !name.starts_with(char::is_uppercase))
        {
            let pattern: String = name
                .chars()
                .map(|character| format!("[\\x{:02x}]", character as u8))
                .collect();
            rules.push(format!("{pattern} \"{name}\""));
        }
        rules.extend(
            patterns
                .iter()
                .chain(&[r"[\x20\t\r\n]+ ;"])
                .map(|pattern| pattern.to_string()),
        );
        let mut lexer = LRNonStreamingLexerDef::from_str(&rules.join("\n")).unwrap();
        assert_eq!(lexer.set_rule_ids(&ids), (None, None));
        Peer {
            grammar,
            table,
            lexer,
        }
    }

    pub fn recover(&self, input: &str) -> Outcome {
        let start = Instant::now();
        let lexer = self.lexer.lexer(input);
        let lexing = start.elapsed();
        let parser = RTParserBuilder::new(&self.grammar, &self.table);
        let (_, errors) = parser.parse_map(&lexer, &|_| (), &|_, _| ());
        let gave_up = errors.iter().any(|error| match error {
            LexParseError::ParseError(error) => error.repairs().is_empty(),
            LexParseError::LexError(error) => panic!("mistakes are made of tokens: {error:?}"),
        });
        Outcome {
            errors: errors.len(),
            gave_up,
            lexing,
        }
    }
}
