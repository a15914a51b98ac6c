//! What a parser weighs in a user's program.

use crate::project::{Project, Tool};
use crate::{Result, keywords};

pub struct Size {
    pub name: &'static str,
    pub what: &'static str,
    pub bytes: fn() -> Result<u64>,
    pub most_kilobytes: u64,
}

pub const SIZES: [Size; 2] = [
    Size {
        name: "program",
        what: "what the README's grammar adds to a stripped release program",
        bytes: added_to_program,
        most_kilobytes: 120,
    },
    Size {
        name: "tables",
        what: "`table_bytes` for 800 keywords that may be names, and 400 statement forms",
        bytes: table_bytes,
        most_kilobytes: 500,
    },
];

/// The README's program, against one that prints without parsing.
fn added_to_program() -> Result<u64> {
    let readme = include_str!("../../../README.md");
    let (_, rest) = readme
        .split_once("```rust\n")
        .ok_or("the README has no program")?;
    let (program, _) = rest
        .split_once("```")
        .ok_or("the README's program has no end")?;
    let bare = r#"fn main() { println!("{:?}", (32u32, true, vec!["basil", "olives"])); }"#;

    let project = Project::new(Tool::PermLrByPath, &vec![("src/main.rs", bare.to_owned())])?;
    let without = project.stripped_size()?;
    project.write(&vec![("src/main.rs", program.to_owned())])?;
    Ok(project.stripped_size()? - without)
}

/// The program fails unless the parser tells every form of statement.
fn table_bytes() -> Result<u64> {
    let (items, script, forms) = (keywords::items(), keywords::script(), keywords::FORMS);
    let main = format!(
        r#"perm_lr::perm_grammar! {{ grammar script; {items} }}
        fn main() {{
            assert_eq!(script::parse({script:?}).unwrap(), Vec::from_iter(0..{forms}));
            print!("{{}}", script::STATS.table_bytes);
        }}"#
    );
    let project = Project::new(Tool::PermLrByPath, &vec![("src/main.rs", main)])?;
    Ok(String::from_utf8(project.run("dev")?)?.parse()?)
}
