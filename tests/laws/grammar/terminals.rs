//! The tokens and skips that grammars draw from. They overlap, look ahead and have finishers.
//!
//! Each has its spelling for the macro, and beside it a matcher in plain Rust for the reference.

/// The variants stand in the order in which they win a tie.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Terminal {
    Literal(&'static str),
    Quoted(&'static str),
    Caseless(&'static str),
    Int,
    Real,
    Float,
    Word,
    Name,
    Any,
    Text,
    Lazy,
    Raw,
}

/// The words of literal tags. Nothing else has them as literals.
pub const TAGS: [&str; 6] = ["one", "two", "on", "six", "ten", "tea"];

/// The finisher of [`Terminal::Raw`] and of [`Comment::Finished`].
pub fn finish<I: AsRef<[u8]> + ?Sized>(rest: &I) -> Option<usize> {
    Some(rest.as_ref().iter().position(|&byte| byte == b'$')? + 1)
}

/// The length of the characters at the start of `text` that are in the class, if there are any.
fn run(text: &str, is_in_class: fn(char) -> bool) -> Option<usize> {
    let length = text.len() - text.trim_start_matches(is_in_class).len();
    (length > 0).then_some(length)
}

fn digits(text: &str) -> Option<usize> {
    run(text, |letter| letter.is_ascii_digit())
}

/// The length from `open` at the start of `text` to the first `close` after it.
fn enclosed(text: &str, open: &str, close: &str) -> Option<usize> {
    Some(open.len() + text.strip_prefix(open)?.find(close)? + close.len())
}

fn quoted(text: &str, content: &str) -> Option<usize> {
    let mut rest = text.strip_prefix('"')?;
    for letter in content.chars() {
        rest = rest.strip_prefix(letter).or_else(|| {
            let (code, after) = rest.strip_prefix("\\u")?.split_at_checked(4)?;
            let wanted = format!("{:04x}", u32::from(letter));
            code.eq_ignore_ascii_case(&wanted).then_some(after)
        })?;
    }
    Some(text.len() - rest.strip_prefix('"')?.len())
}

impl Terminal {
    pub fn is_pattern(self) -> bool {
        self >= Terminal::Int
    }

    /// The literal's text, or the token's name, as `complete` gives it.
    pub fn name(self) -> String {
        match self {
            Terminal::Literal(text) | Terminal::Caseless(text) => text.to_owned(),
            Terminal::Quoted(content) => format!("\"{content}\""),
            _ => format!("{self:?}"),
        }
    }

    /// How a rule names it.
    pub fn symbol(self) -> String {
        match self {
            Terminal::Literal(text) => format!("{text:?}"),
            Terminal::Quoted(content) => format!("{content:?}q"),
            Terminal::Caseless(text) => format!("{text:?}i"),
            _ => self.name(),
        }
    }

    /// Its item for the built-in lexer. A literal needs none.
    pub fn declaration(self) -> &'static str {
        match self {
            Terminal::Literal(_) | Terminal::Quoted(_) | Terminal::Caseless(_) => "",
            Terminal::Int => r#"token Int = "[0-9]+";"#,
            Terminal::Real => r#"token Real = r"[0-9]+\.([0-9]+|(?![.é]))";"#,
            Terminal::Float => r#"token Float = r"[0-9]+(\.[0-9]+)?";"#,
            Terminal::Word => r#"token Word = "[a-zé]+";"#,
            Terminal::Name => r#"#[word] token Name = "[a-z][a-z-]*!?";"#,
            Terminal::Any => r#"token Any = "[a-z0-9.]+";"#,
            Terminal::Text => r#"token Text = "\"[^\"]*\"";"#,
            Terminal::Lazy => r#"token Lazy = "(?s)<<.*?>>";"#,
            Terminal::Raw => r#"token Raw = "@" => finish;"#,
        }
    }

    /// Some texts that it takes.
    pub fn texts(self) -> Vec<String> {
        let texts: &[&str] = match self {
            Terminal::Literal(text) => &[text],
            Terminal::Quoted(content) => {
                let escape = |letter| format!("\\u{:04X}", u32::from(letter));
                let escaped: String = content.chars().map(escape).collect();
                return vec![self.name(), self.name(), format!("\"{escaped}\"")];
            }
            Terminal::Caseless(text) => &[text, &text.to_uppercase()],
            Terminal::Int => &["1", "23"],
            Terminal::Real => &["1.", "2.5"],
            Terminal::Float => &["4", "2.5"],
            Terminal::Word => &["i", "ifé", "x", "zz", "onex", "b", "one", "type"],
            Terminal::Name => &["if-x", "y!"],
            Terminal::Any => &["1", "x.2", "two"],
            Terminal::Text => &["\"\"", "\"k\r\n→\"", "\"z\"", "\"b\""],
            Terminal::Lazy => &["<<>>", "<<a>b>>"],
            Terminal::Raw => &["@$", "@é;$"],
        };
        texts.iter().map(|&text| text.to_owned()).collect()
    }

    /// The length of its match at the start of `text`.
    pub fn length(self, text: &str) -> Option<usize> {
        match self {
            Terminal::Literal(literal) => text.starts_with(literal).then_some(literal.len()),
            Terminal::Quoted(content) => quoted(text, content),
            Terminal::Caseless(literal) => {
                (text.get(..literal.len())?.to_lowercase() == literal).then_some(literal.len())
            }
            Terminal::Int => digits(text),
            Terminal::Real => {
                let whole = digits(text)?;
                let rest = text[whole..].strip_prefix('.')?;
                let fraction = digits(rest).or((!rest.starts_with(['.', 'é'])).then_some(0))?;
                Some(whole + 1 + fraction)
            }
            Terminal::Float => {
                let whole = digits(text)?;
                let fraction = text[whole..].strip_prefix('.').and_then(digits);
                Some(whole + fraction.map_or(0, |fraction| 1 + fraction))
            }
            Terminal::Word => run(text, |letter| matches!(letter, 'a'..='z' | 'é')),
            Terminal::Name => {
                run(text, |letter| letter.is_ascii_lowercase())?;
                let length = run(text, |letter| matches!(letter, 'a'..='z' | '-'))?;
                Some(length + usize::from(text[length..].starts_with('!')))
            }
            Terminal::Any => run(text, |letter| matches!(letter, 'a'..='z' | '0'..='9' | '.')),
            Terminal::Text => enclosed(text, "\"", "\""),
            Terminal::Lazy => enclosed(text, "<<", ">>"),
            Terminal::Raw => enclosed(text, "@", "$"),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Comment {
    Block,
    Line,
    Return,
    Blanks,
    Finished,
}

impl Comment {
    pub fn declaration(self) -> &'static str {
        match self {
            Comment::Block => r#"skip r"(?s)/\*.*?\*/";"#,
            Comment::Line => r#"skip r"//.*\n";"#,
            Comment::Return => r#"skip r"\r\n?";"#,
            Comment::Blanks => r#"skip r"[\n\u{a0}]+";"#,
            Comment::Finished => r##"skip "#" => finish;"##,
        }
    }

    /// A text that it takes.
    pub fn text(self) -> &'static str {
        match self {
            Comment::Block => "/*é*/",
            Comment::Line => "//;\n",
            Comment::Return => "\r\n",
            Comment::Blanks => "\u{a0}\n",
            Comment::Finished => "#,$",
        }
    }

    /// The length of its match at the start of `text`.
    pub fn length(self, text: &str) -> Option<usize> {
        match self {
            Comment::Block => enclosed(text, "/*", "*/"),
            Comment::Line => enclosed(text, "//", "\n"),
            Comment::Return => Some(1 + usize::from(text.strip_prefix('\r')?.starts_with('\n'))),
            Comment::Blanks => run(text, |letter| matches!(letter, '\n' | '\u{a0}')),
            Comment::Finished => enclosed(text, "#", "$"),
        }
    }
}
