//! Runs LALRPOP. A language that is measured under both of its code generators is written once.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let ascent = |text: &str| text.replacen("\ngrammar<", "\n#[recursive_ascent]\ngrammar<", 1);
    for language in ["json", "script"] {
        let source = format!("src/{language}/grammar.lalrpop");
        println!("cargo::rerun-if-changed={source}");
        let tables = fs::read_to_string(&source)?;
        assert_ne!(tables, ascent(&tables), "{source} lacks `grammar<`");
        for (style, text) in [("ascent", ascent(&tables)), ("tables", tables)] {
            fs::write(out.join(format!("{language}_{style}.lalrpop")), text)?;
        }
    }
    lalrpop::Configuration::new().process_dir(out)
}
