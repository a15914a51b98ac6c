//! A grammar of the kind that SQL has: many statements, and keywords that may also be names.

pub const KEYWORDS: usize = 800;
pub const FORMS: usize = KEYWORDS / 2;

/// The items of the grammar. A script's value is the number of each statement's form.
pub fn items() -> String {
    let keyword = |number: usize| format!("\"word{number}\"");
    let keywords: Vec<String> = (0..KEYWORDS).map(keyword).collect();
    let form = |number| {
        format!(
            "{} \";\" => {number}",
            symbols(number, keyword, ["Name"; 2])
        )
    };
    let forms: Vec<String> = (0..FORMS).map(form).collect();
    format!(
        r#"skip r"\s+";
        token Word = "[a-z][a-z0-9]*";
        rule Script -> Vec<usize> {{ Statement* }}
        rule Statement -> usize {{ {} }}
        rule Name {{ Word, {} }}"#,
        forms.join(",\n"),
        keywords.join(", "),
    )
}

/// A statement of each form in turn, with keywords for names.
pub fn script() -> String {
    let word = |number: usize| format!("word{number}");
    let statement = |number| symbols(number, word, [&word(number), &word(FORMS + number)]) + ";\n";
    (0..FORMS).map(statement).collect()
}

/// The forms are like `rename a to b` and `drop table a` in turn.
fn symbols(form: usize, keyword: impl Fn(usize) -> String, [a, b]: [&str; 2]) -> String {
    let (first, second) = (keyword(2 * form), keyword(2 * form + 1));
    match form % 2 {
        0 => format!("{first} {a} {second} {b}"),
        _ => format!("{first} {second} {a}"),
    }
}
