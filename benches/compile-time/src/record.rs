//! Writes a user's crate that reads one JSON record of 200 keys, half of them optional.

use crate::keys::keys;
use crate::project::Files;

const WIDTH: usize = 200;

/// Each type that a field can have: in Rust, as a rule, and a sample value.
const TYPES: [(&str, &str, &str); 3] = [
    ("u64", "Number", "42"),
    ("String", "Text", "\"text\""),
    ("bool", "Flag", "true"),
];

const VALUE_RULES: &str = r##"
    skip r"[ \t\r\n]+";
    token Digits = "[0-9]+";
    token Quoted = r#""[^"\\]*""#;
    rule Number -> u64 { digits:Digits => digits.parse()? }
    rule Text -> String { text:Quoted => text[1..text.len() - 1].to_owned() }
    rule Flag -> bool { "true" => true, "false" => false }
"##;

struct Field {
    key: String,
    rust_type: &'static str,
    rule: &'static str,
    sample: &'static str,
    optional: bool,
}

pub fn perm_lr(revision: usize) -> Files {
    let fields = fields(revision);
    let elements = join(&fields, "\n        || ", |field| {
        let element = format!("\"{0}\"q \":\" {0}:{1}", field.key, field.rule);
        if field.optional {
            format!("({element})?")
        } else {
            element
        }
    });
    let keys = join(&fields, ", ", |field| field.key.clone());
    let arm = format!("\"{{\" << {elements} >> % \",\" \"}}\" => Record {{ {keys} }}");
    let rule = format!("rule Record -> Record {{ {arm} }}");
    let grammar = format!("perm_lr::perm_grammar! {{ grammar record; {rule} {VALUE_RULES} }}");
    program(&fields, "Debug", &grammar, "record::parse")
}

pub fn serde(revision: usize) -> Files {
    let parse = "serde_json::from_str::<Record>";
    program(&fields(revision), "Debug, serde::Deserialize", "", parse)
}

/// The edit renames the first field.
fn fields(revision: usize) -> Vec<Field> {
    let mut keys = keys(WIDTH);
    keys[0] = format!("edited{revision}");
    let field = |(index, key)| {
        let (rust_type, rule, sample) = TYPES[index % TYPES.len()];
        let optional = index % 2 == 1;
        Field {
            key,
            rust_type,
            rule,
            sample,
            optional,
        }
    };
    keys.into_iter().enumerate().map(field).collect()
}

/// A program that prints a sample record.
fn program(fields: &[Field], derives: &str, items: &str, parse: &str) -> Files {
    let declarations = join(fields, ",\n", |field| {
        if field.optional {
            format!("pub {}: Option<{}>", field.key, field.rust_type)
        } else {
            format!("pub {}: {}", field.key, field.rust_type)
        }
    });
    let members = join(fields, ", ", |field| {
        format!("\"{}\": {}", field.key, field.sample)
    });
    let sample = format!("{{{members}}}");
    let record = format!("#[derive({derives})]\npub struct Record {{\n{declarations}\n}}");
    let print = format!("println!(\"{{:?}}\", {parse}({sample:?}).unwrap());");
    let main = format!("{record}\n{items}\nfn main() {{ {print} }}\n");
    vec![("src/main.rs", main)]
}

fn join(fields: &[Field], separator: &str, write: impl Fn(&Field) -> String) -> String {
    fields.iter().map(write).collect::<Vec<_>>().join(separator)
}
