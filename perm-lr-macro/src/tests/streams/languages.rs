//! Random grammars whose tokens overlap, look ahead and have finishers, with texts for them.

use fastrand::Rng;

use crate::tests::gaps::sketch::{Sketch, TOKENS};
use crate::tests::{gaps, unions};

/// A symbol, its declaration, and texts that it takes.
const TERMINALS: [(&str, &str, &[&str]); 18] = [
    (r#""(""#, "", &["("]),
    (r#"";""#, "", &[";"]),
    (r#""<""#, "", &["<"]),
    (r#""<=>""#, "", &["<=>"]),
    (r#"".""#, "", &["."]),
    (r#""..""#, "", &[".."]),
    (r#""/""#, "", &["/"]),
    (r#""→""#, "", &["→"]),
    (r#""if""#, "", &["if"]),
    (r#""iné"i"#, "", &["iné", "INÉ"]),
    (r#""ké"q"#, "", &[r#""ké""#, r#""\u006b\u00E9""#]),
    ("Int", r#"token Int = "[0-9]+";"#, &["1", "23"]),
    (
        "Real",
        r#"token Real = r"[0-9]+\.([0-9]+|(?![.é]))";"#,
        &["1.", "2.5"],
    ),
    ("Word", r#"token Word = "[a-zé]+";"#, &["i", "ifé", "x"]),
    (
        "Name",
        r#"#[word] token Name = "[a-z][a-z-]*!?";"#,
        &["if-x", "y!"],
    ),
    (
        "Text",
        r#"token Text = "\"[^\"]*\"";"#,
        &["\"\"", "\"k\r\n→\""],
    ),
    ("Lazy", r#"token Lazy = "<<.*?>>";"#, &["<<>>", "<<a>b>>"]),
    ("Raw", r#"token Raw = r"\[" => raw;"#, &["[]", "[é;]"]),
];

/// A pattern, and a text that it takes.
const COMMENTS: [(&str, &str); 4] = [
    (r"(?s)/\*.*?\*/", "/*é*/"),
    (r"//.*\n", "//;\n"),
    (r"\r\n?", "\r\n"),
    (r"[\n\u{a0}]+", "\u{a0}\n"),
];

const UNION_WORDS: &str = "{ } ( ) [ ] , ; = type one two on a b ab size id note 1 2.5 x";

/// The finisher of `Raw`.
pub fn raw<I: AsRef<[u8]> + ?Sized>(rest: &I) -> Option<usize> {
    Some(rest.as_ref().iter().position(|&byte| byte == b']')? + 1)
}

pub struct Language {
    /// Its second entry takes only what is skipped.
    pub source: String,
    pub is_binary: bool,
    /// Whether a space may stand between any two tokens, so that each can follow each.
    pub is_spaced: bool,
    /// A text for each token and skip.
    pub words: Vec<&'static str>,
    /// Draws an item, which is often valid.
    pub text: Box<dyn Fn(&mut Rng) -> String>,
}

impl Language {
    pub fn draw(rng: &mut Rng) -> Language {
        let mut language = if rng.u8(..8) == 0 {
            union(rng)
        } else {
            sketch(rng)
        };
        language.is_binary = rng.u8(..4) == 0;
        language.source += "pub rule Blank { => () }";
        if language.is_binary {
            language.source += "type Input = [u8];";
        }
        language
    }
}

fn union(rng: &mut Rng) -> Language {
    let (source, text) = unions::draw(rng);
    Language {
        source,
        is_binary: false,
        is_spaced: true,
        words: UNION_WORDS.split(' ').collect(),
        text: Box::new(text),
    }
}

/// A grammar with gaps, in which a terminal takes the place of each token of one character.
fn sketch(rng: &mut Rng) -> Language {
    let (mut sketch, is_spaced) = (Sketch::draw(rng), rng.bool());
    for rule in sketch.rules.iter_mut().filter(|_| is_spaced) {
        rule.gap = None;
    }
    let mut terminals = TERMINALS;
    rng.shuffle(&mut terminals);
    let (pattern, comment) = COMMENTS[rng.usize(..COMMENTS.len())];
    let mut source = sketch.source().replace("\"#\"", &format!("r\"{pattern}\""));
    for (index, token) in TOKENS.iter().enumerate() {
        source = source.replace(&format!("\"{token}\""), &format!("@{index}"));
    }
    let mut words = vec![comment, "~", ":"];
    for (index, (symbol, declaration, texts)) in terminals[..TOKENS.len()].iter().enumerate() {
        source = source.replace(&format!("@{index}"), symbol) + declaration;
        words.extend(*texts);
    }
    let text = move |rng: &mut Rng| {
        let mut text = String::new();
        for character in gaps::text(&sketch, rng).chars() {
            match TOKENS.iter().position(|&it| it == character) {
                Some(index) => text += rng.choice(terminals[index].2).unwrap(),
                None if character == '#' => text += comment,
                None => text.push(character),
            }
        }
        text
    };
    Language {
        source,
        is_binary: false,
        is_spaced,
        words,
        text: Box::new(text),
    }
}
