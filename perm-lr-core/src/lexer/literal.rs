//! Literals, and the letter case that caseless ones ignore.

use perm_lr_format::text::{is_word_character, usual_spelling};
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::ascii::{Ascii, WORD};
use super::dfa::{DEAD, Dfa, State};
use super::limits;
use crate::collections::mapped;
use crate::grammar::gaps::Guard;
use crate::grammar::{Grammar, Matcher, Token};

/// A token with a fixed text.
pub(super) struct Literal {
    pub(super) token: usize,
    /// The first of its variants, which stands for them all in the tries and the dictionary.
    pub(super) base: usize,
    /// What the runtime compares, folded if it is caseless.
    pub(super) bytes: Vec<u8>,
    /// The same in the alphabet: in a grammar of bytes, a character for each byte.
    pub(super) text: String,
    /// That text with its case folded, even if it is not caseless.
    pub(super) folded: String,
    pub(super) caseless: bool,
    /// Whether it is caseless only within ASCII, as an ASCII literal is in a grammar of bytes.
    pub(super) ascii_only: bool,
    /// Whether it is a [key](quote_key), which also matches the other spellings of its string.
    pub(super) quoted: bool,
    /// Whether it does not match directly before a word character.
    pub(super) whole_word: bool,
    /// Whether it does not match where a `#[word]` token matches more.
    pub(super) yields_to_name: bool,
    /// The ASCII bytes before which it may not match, for one of those two reasons.
    pub(super) doubtful: Ascii,
    /// Whether it is in a grammar of bytes, and has other spellings that `text` does not show.
    pub(super) irregular: bool,
}

impl Literal {
    /// The literal that the token with this index is, if it is one.
    pub(super) fn new(grammar: &Grammar, token: usize) -> Result<Option<Literal>, String> {
        let Token {
            matcher, quoted, ..
        } = &grammar.tokens[token];
        let (written, caseless) = match matcher {
            Matcher::Literal(text) => (text.as_bytes(), false),
            Matcher::Caseless(text) => (text.as_bytes(), true),
            Matcher::Bytes(bytes) => (&bytes[..], false),
            _ => return Ok(None),
        };
        if written.is_empty() {
            return Err("an empty literal would match for ever\n\
                an arm without symbols matches the empty string"
                .to_owned());
        }
        if written.len() > limits::LITERAL_BYTES {
            return Err(format!(
                "this literal is {} bytes long, and the limit is {}",
                written.len(),
                limits::LITERAL_BYTES
            ));
        }
        let characters = String::from_utf8_lossy(written);
        let bytes = match caseless {
            true => fold_case(&characters).into_bytes(),
            false => written.to_vec(),
        };
        let text: String = match grammar.binary {
            true => bytes.iter().map(|&byte| char::from(byte)).collect(),
            false => String::from_utf8_lossy(&bytes).into_owned(),
        };
        let quoted = *quoted && matches!(written, [b'"', .., b'"']);
        let variant = grammar.variant(token);
        let whole_word =
            variant.guard == Guard::Characters && characters.ends_with(is_word_character);
        Ok(Some(Literal {
            token,
            base: variant.base.index(),
            folded: match grammar.binary {
                true => text.to_ascii_lowercase(),
                false => fold_case(&text),
            },
            bytes,
            text,
            caseless,
            ascii_only: caseless && grammar.binary && written.is_ascii(),
            quoted,
            whole_word,
            yields_to_name: false,
            doubtful: if whole_word { WORD } else { 0 },
            irregular: grammar.binary && !written.is_ascii() && (caseless || quoted),
        }))
    }

    /// Whether what comes after it can keep it from matching.
    pub(super) fn is_guarded(&self) -> bool {
        self.whole_word || self.yields_to_name
    }

    /// Whether an ASCII letter of it also matches a character beyond ASCII.
    pub(super) fn has_wide_cases(&self) -> bool {
        // These also match the Kelvin sign and the long s.
        self.caseless && !self.ascii_only && self.text.contains(['k', 's'])
    }

    /// The character that its text spells at `offset`, and that spelling's length. In a quoted key
    /// it may be an escape.
    pub(super) fn character_at(&self, offset: usize) -> Option<(char, usize)> {
        let rest = &self.text[offset..];
        if !self.quoted || !rest.starts_with('\\') {
            return rest.chars().next().map(|first| (first, first.len_utf8()));
        }
        ('\0'..='\\').find_map(|escaped| {
            let buffer = &mut [0; 6];
            let spelling = usual_spelling(escaped, buffer);
            rest.as_bytes()
                .starts_with(spelling)
                .then_some((escaped, spelling.len()))
        })
    }

    /// The characters that match where its text has `character`.
    pub(super) fn cases(&self, character: char) -> Vec<char> {
        if !self.caseless {
            return vec![character];
        }
        let mut all = cases(character);
        if self.ascii_only {
            all.retain(char::is_ascii);
        }
        all
    }

    /// The ASCII bytes that match where its text has the ASCII `byte`.
    pub(super) fn ascii_cases(&self, byte: u8) -> Ascii {
        match self.caseless {
            true => 1 << byte | 1 << byte.to_ascii_uppercase(),
            false => 1 << byte,
        }
    }

    /// The states that its text from the offset `from` on leads to from `state`, in any case.
    pub(super) fn states_after(&self, dfa: &Dfa, state: State, from: usize) -> Vec<State> {
        let mut states = vec![state];
        for character in self.text[from..].chars() {
            let classes = mapped(self.cases(character), |case| dfa.alphabet.class(case));
            states = dfa.step_all(&states, &classes);
            if states == [DEAD] {
                break;
            }
        }
        states
    }
}

/// The text of the quoted key with this content: the JSON string in its usual spelling.
pub fn quote_key(content: &str) -> String {
    let mut text = String::from('"');
    for character in content.chars() {
        text += &String::from_utf8_lossy(usual_spelling(character, &mut [0; 6]));
    }
    text + "\""
}

/// The escapes with which JSON can spell a character, with small hexadecimal digits.
pub(super) fn escapes(character: char) -> Vec<String> {
    let mut long = String::new();
    for unit in character.encode_utf16(&mut [0; 2]) {
        long += &format!("\\u{unit:04x}");
    }
    match *usual_spelling(character, &mut [0; 6]) {
        [b'\\', letter] | [letter @ b'/'] => vec![format!("\\{}", char::from(letter)), long],
        _ => vec![long],
    }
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

/// The characters that Unicode's simple case folding makes equal to this one, in rising order.
fn cases(character: char) -> Vec<char> {
    let mut class = ClassUnicode::new([ClassUnicodeRange::new(character, character)]);
    class.case_fold_simple();
    let mut cases = Vec::new();
    for range in class.ranges() {
        cases.extend(range.start()..=range.end());
    }
    cases
}
