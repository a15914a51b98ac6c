//! The macro finds the end of Rust code where syn does, and gives literals the values that syn does.

use std::path::Path;

use fastrand::Rng;
use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::visit::{self, Visit};

use super::tokens;
use crate::syntax::rust::{End, action_length, literal};
use crate::{diagnostic::Diagnostics, syntax};

/// The forms of expressions, types and patterns. In each, `E`, `T` and `P` stand for another.
#[rustfmt::skip]
const EXPRESSIONS: &[&str] = &[
    "x", "1", "left", "()", "{}", "[]", "m!{}", "m!()", "S {}", "..", "x.0", "async {}",
    "E < E", "E > E", "E << E", "E <= E", "E | E", "E || E", "E |= E", "E <<= E", "E != E", "E - E",
    "E = E", "E .. E", "E ..", "..= E", "- E", "! E", "* E", "&mut E", "&raw const E", "E ?",
    "E ()", "E []", "E .await", "E .f::< T , T >()", "f::< T , 1>", "< T as A< T , T >>::f",
    "E as T", "|| E", "| P , P | E", "move |a: T , b: T | E", "|a| -> T {}", "return E",
    "break 'a E", "if E {}", "if E {} else {}", "if E {} else if E {}", "if let P = E && E {}",
    "match E {}", "while E {}", "while let P = E {}", "for P in E {}", "for token in E {}",
    "loop {}", "'a: loop {}", "'a: {}", "unsafe {}", "const {}", "#[a] E",
];
#[rustfmt::skip]
const TYPES: &[&str] = &[
    "u8", "_", "()", "[u8]", "!", "m!()", "::a::B", "V< T >", "V< T , T >", "V::<'a, T >::W",
    "< T as A< T , T >>::B", "& T", "&'a mut T", "*const T", "fn()", "fn() -> T",
    "for<'a, 'b> unsafe extern \"C\" fn() -> T", "&dyn A< T , B = T >", "&dyn Fn() -> T",
    "V<dyn ?A + 'a + for<'a, 'b> Fn() -> T >",
];
#[rustfmt::skip]
const PATTERNS: &[&str] = &[
    "x", "_", "S {}", "()", "ref mut x", "& P", "x @ P", "P | P", "| P", "1..", "1..=2", "..=2",
    "S::< T , T > {}", "< T as A< T , T >>::B",
];

fn random(forms: &[&str], depth: usize, rng: &mut Rng) -> String {
    // The first form of each kind has no parts.
    let form = forms[if depth == 0 {
        0
    } else {
        rng.usize(..forms.len())
    }];
    let words = form.split(' ').map(|word| match word {
        "E" => random(EXPRESSIONS, rng.usize(..depth), rng),
        "T" => random(TYPES, rng.usize(..depth), rng),
        "P" => random(PATTERNS, rng.usize(..depth), rng),
        _ => word.to_owned(),
    });
    words.collect::<Vec<_>>().join(" ")
}

/// Checks each expression, type and string that it visits.
#[derive(Default)]
struct Checker {
    expressions: usize,
    types: usize,
    strings: usize,
}

impl Checker {
    fn action(&mut self, code: &TokenStream) {
        let length = code.clone().into_iter().count();
        for next in [
            quote!(),
            quote!("a" => 0,),
            quote!(("a") => 0,),
            quote!(<< A >> => 0,),
        ] {
            for comma in [quote!(,), quote!()] {
                // The code is good if a `match` takes it as the whole of an arm.
                let arms =
                    syn::parse2::<syn::ExprMatch>(quote!(match x { _ => #code #comma _ => 0 }));
                if arms.is_ok_and(|parsed| parsed.arms.len() == 2) {
                    let trees: Vec<TokenTree> = quote!(#code #comma #next).into_iter().collect();
                    assert_eq!(
                        action_length(&trees),
                        (length, End::Proper),
                        "{code} {comma} {next}"
                    );
                    self.expressions += 1;
                }
            }
        }
    }

    fn ty(&mut self, ty: &TokenStream) {
        let mut diagnostics = Diagnostics::default();
        syntax::parse(
            quote!(grammar g(a: #ty, b: #ty); rule A -> #ty { => 0 }),
            &mut diagnostics,
        );
        let errors = diagnostics.errors().to_string();
        assert!(
            errors.is_empty() || errors.contains("nests deeper"),
            "{ty}: {errors}"
        );
        self.types += 1;
    }

    fn string(&mut self, token: proc_macro2::Literal, value: &[u8], suffix: &str) {
        let ours = literal::string(&token.clone().into()).unwrap();
        assert_eq!((&*ours.value, &*ours.suffix), (value, suffix), "{token}");
        self.strings += 1;
    }

    fn files(&mut self, path: &Path) {
        if path.is_dir() {
            for entry in path.read_dir().unwrap() {
                self.files(&entry.unwrap().path());
            }
        } else if path.extension().is_some_and(|extension| extension == "rs")
            && let Ok(text) = std::fs::read_to_string(path)
            // rustc reads each line end as one character.
            && let Ok(file) = syn::parse_file(&text.replace("\r\n", "\n"))
        {
            self.visit_file(&file);
        }
    }
}

impl Visit<'_> for Checker {
    fn visit_expr(&mut self, expression: &syn::Expr) {
        self.action(&expression.to_token_stream());
        visit::visit_expr(self, expression);
    }

    fn visit_type(&mut self, ty: &syn::Type) {
        self.ty(&ty.to_token_stream());
        visit::visit_type(self, ty);
    }

    fn visit_lit_str(&mut self, string: &syn::LitStr) {
        self.string(string.token(), string.value().as_bytes(), string.suffix());
    }

    fn visit_lit_byte_str(&mut self, string: &syn::LitByteStr) {
        self.string(string.token(), &string.value(), string.suffix());
    }
}

#[test]
fn random_code_ends_where_syn_says() {
    let cases = std::env::var("PERM_LR_CASES").map_or(2_000, |cases| cases.parse().unwrap());
    let mut checker = Checker::default();
    for seed in 0..cases {
        let rng = &mut Rng::with_seed(seed as u64);
        checker.action(&tokens(&random(EXPRESSIONS, 5, rng)));
        let ty = tokens(&random(TYPES, 4, rng));
        if syn::parse2::<syn::Type>(ty.clone()).is_ok() {
            checker.ty(&ty);
        }
    }
    assert!(checker.expressions > 2 * cases && checker.types > cases / 2);
}

/// `PERM_LR_SOURCES` names another folder of Rust files, such as Cargo's registry.
#[test]
fn real_code_ends_where_syn_says() {
    let ours = concat!(env!("CARGO_MANIFEST_DIR"), "/src/syntax/rust");
    let mut checker = Checker::default();
    checker.files(Path::new(
        &std::env::var("PERM_LR_SOURCES").unwrap_or(ours.into()),
    ));
    let Checker {
        expressions,
        types,
        strings,
    } = checker;
    println!("{expressions} actions, {types} types, {strings} strings");
    assert!(expressions > 1_000 && types > 100 && strings > 10);
}

#[test]
fn literals_have_the_values_that_syn_gives() {
    let strings = r####"[
        "", "é\n\r\t\0\\\'\"\x7f\u{1_F600}"i, r"\n", r##""#"##q, b"\xff\x00a", br#"\x"#,
        "one \
            line",
    ]"####;
    let mut checker = Checker::default();
    checker.visit_expr(&syn::parse_str(strings).unwrap());
    assert_eq!(checker.strings, 7);

    for token in tokens("1 1_000 7usize 0x1f 0o17 0b1_1u8 1.5 1e3 'a' \"1\" c\"1\" x1") {
        let reference = syn::parse2::<syn::LitInt>(token.clone().into());
        let reference = reference.and_then(|number| number.base10_parse()).ok();
        assert_eq!(literal::integer(&token), reference, "{token}");
    }
    for token in tokens("'\"' b'\"' c\"a\" cr#\"a\"# 1") {
        assert!(literal::string(&token).is_none(), "{token}");
    }
}
