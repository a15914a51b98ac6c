//! Writes the grammars that differ only in the width of their phrase. Both are on the tables, which
//! the macro would choose for the wide one alone.

#[path = "src/keys.rs"]
mod keys;

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let path = PathBuf::from(env::var("OUT_DIR")?).join("widths.rs");
    Ok(fs::write(path, grammar(8) + &grammar(200))?)
}

fn grammar(width: usize) -> String {
    let keys = keys::keys(width);
    let element = |key| format!("\"{key}\" {key}:Number");
    let elements = keys.iter().map(element).collect::<Vec<_>>().join(" || ");
    let values = keys.join(", ");
    format!(
        r#"perm_lr::perm_grammar! {{
            #[code(tables)]
            grammar width_{width};
            skip r"[ \t\r\n]+";
            token Digits = "[0-9]+";
            rule Records -> Vec<[u32; {width}]> {{ records:Record* => records }}
            rule Record -> [u32; {width}] {{ "{{" << {elements} >> "}}" => [{values}] }}
            rule Number -> u32 {{ digits:Digits => digits.parse()? }}
        }}
        "#
    )
}
