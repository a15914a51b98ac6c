//! A grammar with imports gives what the same rules give when they are written in place.

use fastrand::Rng;
use perm_lr::perm_grammar;

/// Writes a grammar twice, with the shared items imported and in place, for each kind of code.
macro_rules! both {
    ({ $($shared:tt)* } { $($in_place:tt)* } $own:tt) => {
        perm_grammar! { library shared; $($shared)* }
        both!(@grammar imported_tables tables { import shared::*; } $own);
        both!(@grammar imported_direct direct { import shared::*; } $own);
        both!(@grammar in_place tables { $($in_place)* } $own);
    };
    (@grammar $name:ident $code:ident { $($first:tt)* } { $($own:tt)* }) => {
        perm_grammar! {
            #[code($code)]
            #[generate(prefix, stream, recover, complete, tokens)]
            grammar $name;
            rule Start -> String { Statement }
            $($first)*
            $($own)*
        }
    };
}

/// Gives the items to [`both`] with `pub` where they are marked `+`, and without.
macro_rules! shared {
    ($($(#[$attribute:meta])* $(+ $public:ident)? [$($item:tt)*])* ; $own:tt) => {
        both!({ $($(#[$attribute])* $($public)? $($item)*)* } { $($(#[$attribute])* $($item)*)* } $own);
    };
}

fn comment_end(rest: &str) -> Option<usize> {
    rest.find("*/").map(|at| at + 2)
}

shared! {
    [skip " +";]
    #[label = "a comment"] [skip r"/\*" => comment_end;]
    [reserve "let";]
    [left "+" "-";]
    [left "*";]
    [right Negation;]
    [pattern Digit = "[0-9]";]
    #[label = "a number"] [token Digits = "(?&Digit)+";]
    #[word] +pub [token Name = "[a-z]+";]
    +pub [rule Sum -> i64 {
        a:Sum "+" b:Sum => a + b,
        a:Sum "-" b:Sum => a - b,
        a:Sum "*" b:Sum => a * b,
        #[prec(Negation)] "-" a:Sum => -a,
        "(" Sum ")",
        digits:Digits => i64::from(digits.parse::<u8>()?),
        ! => 0,
    }]
    +pub [rule List[T] -> Vec<(T, std::ops::Range<usize>)> {
        "[" mut items:T* %% "," "]" => { items.reverse(); items.into_iter().zip(span!(items)).collect() }
    }]
    +pub [rule Size -> (Option<i64>, usize) { << ("w" width:Sum)? || "big"? >> => (width, span!().len()) }]
    ;
    {
        rule Statement -> String {
            "let" name:Name "=" list:List[Sum] ";" => format!("{name} {list:?}"),
            "{" << "type" "box" || ..size:Size >> % "," "}" => format!("box {size:?}"),
            "{" << "type" "dot" || "w" name:Name >> % "," "}" => format!("dot {name}"),
        }
    }
}

/// All that the functions of a grammar say about a text.
macro_rules! observe {
    ($grammar:ident, $text:expr) => {{
        let text: &str = $text;
        let parsed = $grammar::parse(text).map_err(|error| format!("{error} {error:?}"));
        let mut stream = $grammar::stream();
        stream.push(text.as_bytes());
        stream.close();
        format!(
            "{parsed:?}\n{:?}\n{:?}\n{:?}\n{:?}\n{:?}",
            $grammar::prefix(text),
            stream.pull(),
            $grammar::recover(text),
            $grammar::complete(text),
            $grammar::tokens(text),
        )
    }};
}

#[test]
fn each_function_says_the_same_on_valid_and_damaged_input() {
    let samples = [
        "let x = [ 1 + 2 * - 3 , ( 4 - 5 ) * 6 /* c */ , ] ;",
        "let y = [ 300 ] ;",
        "{ w 1 - 2 - 3 , big , type box }",
        "{ w name , type dot }",
    ];
    let spares: Vec<&str> = samples
        .iter()
        .flat_map(|sample| sample.split(' '))
        .collect();
    let mut valid = 0;
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let mut words: Vec<&str> = samples[rng.usize(..samples.len())].split(' ').collect();
        for _ in 0..rng.usize(..3) {
            let at = rng.usize(..words.len());
            words[at] = if rng.bool() {
                ""
            } else {
                spares[rng.usize(..spares.len())]
            };
        }
        let text = words.join(" ");
        let expected = observe!(in_place, &text);
        assert_eq!(observe!(imported_tables, &text), expected, "{text}");
        assert_eq!(observe!(imported_direct, &text), expected, "{text}");
        valid += usize::from(expected.starts_with("Ok"));
    }
    assert!((50..350).contains(&valid), "{valid}");
}

#[test]
fn the_parser_is_as_large() {
    assert_eq!(
        format!("{:?}", imported_tables::STATS),
        format!("{:?}", in_place::STATS)
    );
}

#[test]
fn what_is_not_used_costs_nothing() {
    perm_grammar! {
        grammar imported;
        import perm_lr::json::*;
        rule Start -> bool { Bool }
    }
    perm_grammar! {
        grammar alone;
        skip r"[ \t\r\n]+";
        rule Start -> bool { Bool }
        rule Bool -> bool { "true" => true, "false" => false }
    }
    let [imported, alone] = [imported::STATS, alone::STATS];
    assert_eq!(
        (imported.states, imported.tokens, imported.rules),
        (alone.states, alone.tokens, alone.rules)
    );
}
