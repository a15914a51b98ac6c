//! What the shorthands say. A part that is left out is `None`, and so has its initial value.

#[derive(Debug, PartialEq)]
pub struct Declaration<'a> {
    pub property: &'a str,
    pub value: Value<'a>,
    pub important: bool,
}

#[derive(Debug, PartialEq)]
pub enum Value<'a> {
    Border(Border<'a>),
    Shadows(Vec<Shadow<'a>>),
    Animations(Vec<Animation<'a>>),
    Font(Font<'a>),
    SystemFont(&'a str),
    /// A keyword such as `inherit`, or text with a variable: only the cascade can tell its parts.
    Deferred(&'a str),
}

#[derive(Debug, PartialEq)]
pub struct Border<'a> {
    pub width: Option<&'a str>,
    pub style: Option<&'a str>,
    pub color: Option<&'a str>,
}

#[derive(Debug, PartialEq)]
pub struct Shadow<'a> {
    pub color: Option<&'a str>,
    /// The two offsets, and then any blur and spread.
    pub lengths: Vec<&'a str>,
    pub inset: bool,
}

#[derive(Debug, PartialEq)]
pub struct Animation<'a> {
    pub name: Option<&'a str>,
    pub duration: Option<&'a str>,
    pub easing: Option<&'a str>,
    pub delay: Option<&'a str>,
    pub count: Option<&'a str>,
    pub direction: Option<&'a str>,
    pub fill_mode: Option<&'a str>,
    pub play_state: Option<&'a str>,
}

#[derive(Debug, PartialEq)]
pub struct Font<'a> {
    pub style: Option<&'a str>,
    pub angle: Option<&'a str>,
    pub variant: Option<&'a str>,
    pub weight: Option<&'a str>,
    pub width: Option<&'a str>,
    pub size: &'a str,
    pub line_height: Option<&'a str>,
    pub families: Vec<String>,
}

/// The length of the function call that `text` starts with.
pub fn balanced(text: &str) -> Option<usize> {
    let mut depth = 0;
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'(' => depth += 1,
            b')' if depth == 1 => return Some(at + 1),
            b')' => depth -= 1,
            b';' | b'{' | b'}' => break,
            _ => {}
        }
    }
    None
}

impl Declaration<'_> {
    /// One line for each layer, with the name of each part that is given.
    pub fn lines(&self) -> Vec<String> {
        let layers = match &self.value {
            Value::Border(it) => vec![named(&[
                ("width", it.width),
                ("style", it.style),
                ("color", it.color),
            ])],
            Value::Shadows(shadows) => shadows.iter().map(Shadow::parts).collect(),
            Value::Animations(animations) => animations.iter().map(Animation::parts).collect(),
            Value::Font(font) => vec![font.parts()],
            Value::SystemFont(text) | Value::Deferred(text) => vec![(*text).to_owned()],
        };
        let (property, mark) = (
            self.property,
            if self.important { " (important)" } else { "" },
        );
        match &layers[..] {
            [] => vec![format!("{property}: none{mark}")],
            _ => layers
                .iter()
                .map(|parts| format!("{property}: {parts}{mark}"))
                .collect(),
        }
    }
}

impl Shadow<'_> {
    fn parts(&self) -> String {
        let length = |index: usize| self.lengths.get(index).copied();
        named(&[
            ("x", length(0)),
            ("y", length(1)),
            ("blur", length(2)),
            ("spread", length(3)),
            ("color", self.color),
            ("position", self.inset.then_some("inset")),
        ])
    }
}

impl Animation<'_> {
    fn parts(&self) -> String {
        named(&[
            ("name", self.name.or(Some("none"))),
            ("duration", self.duration),
            ("easing", self.easing),
            ("delay", self.delay),
            ("count", self.count),
            ("direction", self.direction),
            ("fill-mode", self.fill_mode),
            ("play-state", self.play_state),
        ])
    }
}

impl Font<'_> {
    fn parts(&self) -> String {
        named(&[
            ("style", self.style),
            ("angle", self.angle),
            ("variant", self.variant),
            ("weight", self.weight),
            ("width", self.width),
            ("size", Some(self.size)),
            ("line-height", self.line_height),
            ("family", Some(&self.families.join(", "))),
        ])
    }
}

fn named(parts: &[(&str, Option<&str>)]) -> String {
    let given = parts
        .iter()
        .filter_map(|(name, value)| Some(format!("{name} {}", (*value)?)));
    given.collect::<Vec<String>>().join("; ")
}
