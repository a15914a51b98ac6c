//! Literals, and the letter case that caseless ones ignore.

use perm_lr_runtime::lexer::is_word_character;
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::limits;

#[derive(Clone, Debug)]
pub(super) struct Literal {
    pub(super) token: usize,
    /// Its text, folded if it is caseless.
    pub(super) text: String,
    pub(super) folded: String,
    pub(super) caseless: bool,
    /// Whether it is a key in quotes, whose characters may be written as JSON's escapes.
    pub(super) quoted: bool,
    /// Whether it does not match directly before a word character.
    pub(super) whole_word: bool,
}

impl Literal {
    pub(super) fn new(
        token: usize,
        text: &str,
        caseless: bool,
        quoted: bool,
        skips: bool,
    ) -> Result<Literal, String> {
        if text.is_empty() {
            return Err("an empty literal would match for ever\n\
                an arm without symbols matches the empty string"
                .to_owned());
        }
        if text.len() > limits::LITERAL_BYTES {
            return Err(format!(
                "this literal is {} bytes long, and the limit is {}",
                text.len(),
                limits::LITERAL_BYTES
            ));
        }
        let folded = fold_case(text);
        Ok(Literal {
            token,
            text: if caseless {
                folded.clone()
            } else {
                text.to_owned()
            },
            folded,
            caseless,
            quoted: quoted && text.len() > 1 && text.starts_with('"') && text.ends_with('"'),
            whole_word: skips && text.ends_with(is_word_character),
        })
    }

    /// The characters that match where its text has `character`.
    pub(super) fn variants(&self, character: char) -> Vec<char> {
        match self.caseless {
            true => cases(character),
            false => vec![character],
        }
    }
}

/// The escapes with which JSON can spell a character, with small hexadecimal digits.
pub(super) fn escapes(character: char) -> Vec<String> {
    const SHORT: [(char, char); 8] = [
        ('"', '"'),
        ('\\', '\\'),
        ('/', '/'),
        ('\u{8}', 'b'),
        ('\u{c}', 'f'),
        ('\n', 'n'),
        ('\r', 'r'),
        ('\t', 't'),
    ];
    let mut units = [0; 2];
    let units = character.encode_utf16(&mut units).iter();
    let long = units.map(|unit| format!("\\u{unit:04x}")).collect();
    let short = SHORT.iter().filter(|short| short.0 == character);
    short
        .map(|short| format!("\\{}", short.1))
        .chain([long])
        .collect()
}

/// A text that is the same for two caseless literals exactly if they match the same input.
pub fn fold_case(text: &str) -> String {
    match text.is_ascii() {
        true => text.to_ascii_lowercase(),
        false => text.chars().map(fold_character).collect(),
    }
}

/// The character that stands for all cases of this one: a small ASCII letter where there is one.
pub(super) fn fold_character(character: char) -> char {
    cases(character)[0].to_ascii_lowercase()
}

/// The characters that Unicode's simple case folding makes equal to this one, rising.
fn cases(character: char) -> Vec<char> {
    let mut class = ClassUnicode::new([ClassUnicodeRange::new(character, character)]);
    class.case_fold_simple();
    class
        .iter()
        .flat_map(|range| range.start()..=range.end())
        .collect()
}
