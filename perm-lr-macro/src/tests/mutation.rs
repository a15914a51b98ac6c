//! Damaged grammars get code or errors, and the same tokens each time.

use fastrand::Rng;
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

use super::{is_refusal, tokens};
use crate::pipeline::compile;

const SEEDS: [&str; 8] = [
    r#"#[report] #[max_depth = 9] pub grammar config; skip " "; token W = "[a-z]+" => f; reserve "if";
       pub rule Block -> S<'input> {
           "{" << "h" h:W || ("p" mut p:Port)? || ("t" t:W u:("," W)*)* || (x:"x" | y:Port "y")+ >>! %% ";" "}"
               => S { h, p, t, at: span!(t) },
       }
       rule Port -> u16 { "0" => { 0 } "(" Port ")", n:("1" "2")? "." => n.parse::<u8, u8>()? }"#,
    r#"#[algorithm(lalr)] grammar calc<'a, T: Tr>(env: &'a mut T) where T: Sized; use a::{b, c};
       type Error = E; left "+" "-"; right NEG;
       rule E -> T::V { a:E op:("+" | "-") b:E => |x, y| op, #[prec(NEG)] "-" E, "[" L[E, ","] "]" => 1 }
       rule L[X, S] -> Vec<X> { X* %% S }"#,
    r#"#[tracking(states)] grammar own; type Token = Tok<'input>;
       token "+" = Tok::Plus; token N: i64 = Tok::Num(n) if n > 0 => n;
       /// Sums.
       pub rule Sum -> i64 { N, a:Sum "+" << b:N || c:("+" "+")? >> "+" N => span!(c) }"#,
    r#"grammar lists; rule A { (k:B ("=" v:B)?)+ % "," "!" => (k, v), (B ("=" B)?)+ % "," "?", T["i"i, "q"q]* }
       rule B -> u8 { "b" => 0 } rule T[K, V] -> (K, V) { << k:K || v:V >> ";" => (k, v) }"#,
    r#"grammar shared; #[label = "a blank"] skip " "; #[label = "a word"] token W = "[a-z]+";
       rule A { ("(" << ..m:M || ..T[N] || t:"t"{2,3} >> ")"){1,2} % "," w:W{2,} => (m, t, span!(m), w) }
       #[label = "a part"] rule M -> u8 { << "m" v:W{0,2} %% ";" || ("n" W){2,} >> % "," => span!() }
       rule T[X] -> X { << ..x:X || "u"? >> => x } rule N -> u8 { << "1"{1} >> => 1 }"#,
    r#"grammar gaps; type Input = [u8]; #[allow(swallows)] skip r"\s+"; reserve "in"; left "-";
       #[word] token W = "[a-z-]+(?![0-9])"; token T = "[^'{]+?";
       #[skip(" ", default)] rule A -> usize { all:(E (b"\n" | EOF))* => all.len() }
       rule E -> u8 { a:E "-" b:E => a - b, s:S => s.len(), "in" P[W] => 1 }
       #[skip()] pub rule S -> Vec<u8> { << "r"? || N >> "'" (T? parts:H)* "'" => parts }
       #[skip()] rule P[X] -> X { "in"? x:X => x } rule N { "1", "2" N? } #[skip(default)] rule H -> u8 { "{" E "}" }"#,
    r#"pub library parts; use super::f; type Error = E; skip "(?&Blank)+"; pattern Blank = " |_"; left "+";
       pub token N = "(?&D)+" => crate::end; pub(crate) pattern D = "[0-9]";
       pub rule Sum -> u8 { a:Sum "+" b:Sum => a + b, n:N => f(n)? } pub rule Two[T] -> (T, T) { a:T b:T => (a, b) }"#,
    // The answers of two libraries come before the grammar, the first to be asked for last.
    r#"@{ "b" "" [] library b; skip "_"; left "+"; pub pattern D = "[0-9]"; token N = "(?&D)+" => crate::end;
          pub rule Sum -> u8 { a:Sum "+" b:Sum => a + b, Signed } #[skip()] pub rule Tight -> u8 { "$" Signed }
          pub rule Signed -> u8 { "-"? n:N => super::f(n)? } }
       @{ "a" "" ["b"] library a; import b::*; type Error = E; pub rule Two[T] -> (T, u8) { t:T ":" s:Sum => (t, s) }
          pub rule Part -> u8 { << "p" s:Sum || "q"? >> => s } #[__text] pub rule Raw -> &'input str { Sum } }
       grammar importer; left "|"; import a::{Two as Pair, Part, Raw, skip}; left "+"; token W = "[a-z]+";
       rule A -> u8 { "{" << ..p:Part || w:Pair[W] || ("=" r:Raw)? >> % "," "}" => p }"#,
];

/// What marks a parser, a library, a request for a library, and a stand-in beside a broken one.
const OUTCOMES: [&str; 4] = [
    "fn __parse",
    "mod __library",
    ":: source !",
    "# [allow (warnings)] mod importer",
];

fn all_trees(stream: TokenStream, trees: &mut Vec<TokenTree>) {
    for tree in stream {
        if let TokenTree::Group(group) = &tree {
            all_trees(group.stream(), trees);
        }
        trees.push(tree);
    }
}

/// Makes one change, at any depth.
fn mutate(stream: TokenStream, spares: &[TokenTree], rng: &mut Rng) -> TokenStream {
    let mut trees: Vec<TokenTree> = stream.into_iter().collect();
    let spare = spares[rng.usize(..spares.len())].clone();
    if trees.is_empty() {
        return spare.into();
    }
    let is_group = |at: &usize| matches!(trees[*at], TokenTree::Group(_));
    let groups: Vec<usize> = (0..trees.len()).filter(is_group).collect();
    let inner = rng.choice(groups).filter(|_| rng.u8(..4) > 0);
    let at = inner.unwrap_or_else(|| rng.usize(..trees.len()));
    let run = at..trees.len().min(at + rng.usize(1..4));
    match (&trees[at], rng.u8(..7)) {
        (TokenTree::Group(group), _) if inner.is_some() => {
            trees[at] = Group::new(group.delimiter(), mutate(group.stream(), spares, rng)).into();
        }
        (_, 0) => drop(trees.drain(run)),
        (_, 1) => trees[at] = spare,
        (_, 2) => trees.insert(at, spare),
        (_, 3) => drop(trees.splice(at..at, trees[run].to_vec())),
        (_, 4) => trees[run].reverse(),
        (_, kind) => {
            let delimiter = [Delimiter::None, Delimiter::Parenthesis][usize::from(kind) % 2];
            let group = Group::new(delimiter, trees.drain(run).collect());
            trees.insert(at, group.into());
        }
    }
    trees.into_iter().collect()
}

#[test]
fn the_seeds_compile() {
    for seed in SEEDS {
        let output = compile(tokens(seed)).to_string();
        let is_built = OUTCOMES[..2].iter().any(|mark| output.contains(mark));
        assert!(is_built && !is_refusal(&output), "{output:.600}");
    }
}

#[test]
fn a_damaged_grammar_gets_code_or_errors() {
    let rounds = std::env::var("PERM_LR_MUTATIONS").map_or(1000, |rounds| rounds.parse().unwrap());
    let mut spares = Vec::new();
    all_trees(tokens(&SEEDS.join(" ")), &mut spares);
    let mut refusals = 0;
    for round in 0..rounds {
        let rng = &mut Rng::with_seed(round);
        let seed = tokens(SEEDS[rng.usize(..SEEDS.len())]);
        let input = (0..rng.u8(1..4)).fold(seed, |input, _| mutate(input, &spares, rng));
        let run = std::panic::AssertUnwindSafe(|| compile(input.clone()).to_string());
        let output =
            std::panic::catch_unwind(run).unwrap_or_else(|_| panic!("round {round}: {input}"));
        assert!(
            is_refusal(&output) || OUTCOMES.iter().any(|mark| output.contains(mark)),
            "{input}"
        );
        refusals += u64::from(is_refusal(&output));
        if round % 8 == 0 {
            assert_eq!(compile(input).to_string(), output);
        }
    }
    // Both the errors and the expansion must have had their share.
    assert!(
        (rounds / 10..rounds * 9 / 10).contains(&refusals),
        "{refusals}"
    );
}
