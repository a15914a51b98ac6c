//! The whole pipeline on token streams, without rustc: for inputs too many or too large for it.

mod compression;
mod libraries;
mod limits;
mod lowering;
mod mutation;
mod rust;
mod scale;

use proc_macro2::TokenStream;

use crate::pipeline::compile;

fn tokens(source: &str) -> TokenStream {
    source.parse().expect("balanced brackets")
}

/// The text that `grammar g;` with these items expands to.
fn expansion(items: &str) -> String {
    compile(tokens(&format!("grammar g; {items}"))).to_string()
}

fn is_refusal(expansion: &str) -> bool {
    expansion.starts_with(":: core :: compile_error")
}
