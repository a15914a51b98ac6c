//! Writes a twin of each example's grammar that has the other kind of code.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    for (name, code) in [("json", "tables"), ("geojson", "tables"), ("lua", "direct")] {
        let folder = Path::new(&env::var("CARGO_MANIFEST_DIR")?)
            .join("../examples")
            .join(name);
        let source = folder.join("grammar.rs");
        println!("cargo::rerun-if-changed={}", source.display());
        let twin = fs::read_to_string(source)?
            .replace("//!", "//")
            .replace("#[path = \"", &format!("#[path = \"{}/", folder.display()))
            .replace(
                "perm_grammar! {",
                &format!("perm_grammar! {{ #[code({code})]"),
            );
        fs::write(out.join(format!("{name}.rs")), twin)?;
    }
    Ok(())
}
