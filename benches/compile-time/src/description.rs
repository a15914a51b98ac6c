//! One description of a grammar, from which both generators' grammars are written.
//!
//! `Rule: a b | c` is a rule with two arms, and the first rule is the start. A symbol is a
//! `"literal"`, or the name of a token or rule with one of the suffixes of [`Count`].

/// The name and pattern of each token.
const TOKENS: [(&str, &str); 5] = [
    ("Name", r"[\p{XID_Start}_]\p{XID_Continue}*"),
    ("Label", r"'[a-z]+"),
    ("Integer", r"[0-9]+"),
    ("Decimal", r"[0-9]+\.[0-9]+([eE][+-]?[0-9]+)?"),
    ("Text", r#""([^"\\]|\\.)*""#),
];

pub const SKIPS: [&str; 2] = [r"\s+", r"//[^\n]*"];

pub struct Description<'a> {
    pub rules: Vec<Rule<'a>>,
}

pub struct Rule<'a> {
    pub name: &'a str,
    pub arms: Vec<Vec<Symbol<'a>>>,
}

#[derive(Clone, Copy)]
pub enum Symbol<'a> {
    /// With its quotes.
    Literal(&'a str),
    Named(&'a str, Count),
}

#[derive(Clone, Copy)]
pub enum Count {
    One,
    /// `X?`
    Optional,
    /// `X*`
    Any,
    /// `X+`
    Several,
    /// `X,+`: at least one, with commas between.
    Commas,
}

impl<'a> Description<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut rules = Vec::new();
        for word in text.split_whitespace() {
            if let Some(name) = word.strip_suffix(':') {
                let arms = vec![Vec::new()];
                rules.push(Rule { name, arms });
                continue;
            }
            let arms = &mut rules.last_mut().expect("a rule's name comes first").arms;
            match arms.last_mut() {
                Some(arm) if word != "|" => arm.push(Symbol::new(word)),
                _ => arms.push(Vec::new()),
            }
        }
        Self { rules }
    }

    pub fn arms(&self) -> impl Iterator<Item = &Vec<Symbol<'a>>> {
        self.rules.iter().flat_map(|rule| &rule.arms)
    }

    /// The literals that are words, with their quotes.
    pub fn keywords(&self) -> Vec<&'a str> {
        let keyword = |symbol: &Symbol<'a>| match *symbol {
            Symbol::Literal(text) if text.contains(char::is_alphabetic) => Some(text),
            _ => None,
        };
        let mut keywords: Vec<_> = self.arms().flatten().filter_map(keyword).collect();
        keywords.sort_unstable();
        keywords.dedup();
        keywords
    }

    /// The name and pattern of each token that some arm uses.
    pub fn tokens(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        TOKENS.into_iter().filter(|(token, _)| {
            let mut symbols = self.arms().flatten();
            symbols.any(|symbol| matches!(symbol, Symbol::Named(name, _) if name == token))
        })
    }
}

impl<'a> Symbol<'a> {
    fn new(word: &'a str) -> Self {
        if word.starts_with('"') {
            return Self::Literal(word);
        }
        let name = word.trim_end_matches(['?', '*', '+', ',']);
        let count = match &word[name.len()..] {
            "" => Count::One,
            "?" => Count::Optional,
            "*" => Count::Any,
            "+" => Count::Several,
            ",+" => Count::Commas,
            suffix => panic!("unknown suffix `{suffix}` after `{name}`"),
        };
        Self::Named(name, count)
    }
}

pub fn is_token(name: &str) -> bool {
    TOKENS.iter().any(|(token, _)| *token == name)
}
