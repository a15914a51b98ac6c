//! Writes a user's crate for a described language. Both generators get the same syntax tree (an
//! enum for each rule, a variant for each arm), the same actions and their built-in lexer.

use crate::description::{Count, Description, Rule, SKIPS, Symbol, is_token};
use crate::project::Files;

pub struct Language {
    description: &'static str,
    sample: &'static str,
}

pub const SMALL: Language = Language {
    description: include_str!("small.bnf"),
    sample: "let x = 1 + 2 * 3; EDITED max(x, 4) / (x - 1);",
};

pub const LARGE: Language = Language {
    description: include_str!("large.bnf"),
    sample: include_str!("large.sample"),
};

const LALRPOP_COMMAS: &str = r#"Commas<T>: Vec<T> = {
    <mut items:(<T> ",")*> <last:T> => { items.push(last); items },
};"#;

impl Language {
    pub fn size(&self) -> String {
        let description = Description::new(self.description);
        let (arms, keywords) = (description.arms().count(), description.keywords().len());
        format!("{arms} arms, {keywords} keywords")
    }

    pub fn perm_lr(&self, revision: usize) -> Files {
        let text = edited(self.description, revision);
        let description = Description::new(&text);
        let mut grammar = "grammar language;\n".to_owned();
        for pattern in SKIPS {
            grammar += &format!("skip r#\"{pattern}\"#;\n");
        }
        for (name, pattern) in description.tokens() {
            grammar += &format!("token {name} = r#\"{pattern}\"#;\n");
        }
        // LALRPOP's lexer reserves every keyword.
        grammar += &format!("reserve {};\n", description.keywords().join(" "));
        for rule in &description.rules {
            let arms = arms(rule, |binding, name, count| match count {
                Count::Commas => format!("{binding}:{name}+ % \",\""),
                _ => format!("{binding}:{name}{}", suffix(count)),
            });
            grammar += &format!("rule {0} -> ast::{0} {{\n{arms}}}\n", rule.name);
        }
        let items = format!("perm_lr::perm_grammar! {{\n{grammar}}}");
        let main = self.main(&items, "language::parse", revision);
        vec![("src/ast.rs", ast(&description)), ("src/main.rs", main)]
    }

    pub fn lalrpop(&self, revision: usize) -> Files {
        let text = edited(self.description, revision);
        let description = Description::new(&text);
        let mut grammar = "use crate::ast;\ngrammar;\nmatch {\n".to_owned();
        for pattern in SKIPS {
            grammar += &format!("    r#\"{pattern}\"# => {{ }},\n");
        }
        for (name, pattern) in description.tokens() {
            grammar += &format!("    r#\"{pattern}\"# => {name},\n");
        }
        grammar += &format!("    _\n}}\n{LALRPOP_COMMAS}\npub ");
        for rule in &description.rules {
            let arms = arms(rule, |binding, name, count| match count {
                Count::Commas => format!("<{binding}:Commas<{name}>>"),
                _ => format!("<{binding}:{name}{}>", suffix(count)),
            });
            grammar += &format!("{0}: ast::{0} = {{\n{arms}}};\n", rule.name);
        }
        let parse = format!("language::{}Parser::new().parse", description.rules[0].name);
        let main = self.main("lalrpop_util::lalrpop_mod!(language);", &parse, revision);
        let build = "fn main() { lalrpop::process_src().unwrap(); }";
        vec![
            ("build.rs", build.to_owned()),
            ("src/ast.rs", ast(&description)),
            ("src/language.lalrpop", grammar),
            ("src/main.rs", main),
        ]
    }

    /// A program that prints the tree of the sample.
    fn main(&self, items: &str, parse: &str, revision: usize) -> String {
        let sample = edited(self.sample, revision);
        let print = format!("println!(\"{{:?}}\", {parse}({sample:?}).unwrap());");
        format!("#[allow(dead_code)]\nmod ast;\n{items}\nfn main() {{ {print} }}\n")
    }
}

/// The edit respells one keyword. The sample uses it, so a stale parser cannot pass.
fn edited(text: &str, revision: usize) -> String {
    text.replace("EDITED", &format!("edited{revision}"))
}

fn ast(description: &Description) -> String {
    let field = |symbol: &Symbol| {
        let Symbol::Named(name, count) = *symbol else {
            return None;
        };
        let item = if is_token(name) { "str" } else { name };
        Some(match count {
            Count::One => format!("Box<{item}>"),
            Count::Optional => format!("Option<Box<{item}>>"),
            Count::Any | Count::Several | Count::Commas => format!("Vec<{item}>"),
        })
    };
    let mut ast = String::new();
    for rule in &description.rules {
        ast += &format!("#[derive(Debug)]\npub enum {} {{\n", rule.name);
        for (index, arm) in rule.arms.iter().enumerate() {
            let fields: Vec<_> = arm.iter().filter_map(field).collect();
            ast += &format!("    Arm{index}({}),\n", fields.join(", "));
        }
        ast += "}\n";
    }
    ast
}

/// The arms of `rule`. `bind` writes a binding, a name and a count in one generator's syntax.
fn arms(rule: &Rule, bind: fn(&str, &str, Count) -> String) -> String {
    let mut arms = String::new();
    for (index, arm) in rule.arms.iter().enumerate() {
        let (mut symbols, mut values) = (Vec::new(), Vec::new());
        for symbol in arm {
            match *symbol {
                Symbol::Literal(text) => symbols.push(text.to_owned()),
                Symbol::Named(name, count) => {
                    let binding = format!("v{}", values.len());
                    symbols.push(bind(&binding, name, count));
                    values.push(match count {
                        Count::One => format!("Box::from({binding})"),
                        Count::Optional => format!("{binding}.map(Box::from)"),
                        Count::Any | Count::Several | Count::Commas => binding,
                    });
                }
            }
        }
        let (name, symbols, values) = (rule.name, symbols.join(" "), values.join(", "));
        arms += &format!("    {symbols} => ast::{name}::Arm{index}({values}),\n");
    }
    arms
}

fn suffix(count: Count) -> &'static str {
    match count {
        Count::One => "",
        Count::Optional => "?",
        Count::Any => "*",
        Count::Several | Count::Commas => "+",
    }
}
