//! A grammar so large that its rows are compressed.

use perm_lr::perm_grammar;

perm_grammar! {
    grammar large;
    skip " ";
    token Num = "[0-9]+";
    rule Sum -> u32 { => 0, sum:Sum n:Call ";" => sum + n }
    rule Call -> u32 { First["a"], First["b"], First["c"], First["d"], First["e"] }
    rule First[X] -> u32 { Second[X, "a"], Second[X, "b"], Second[X, "c"], Second[X, "d"], Second[X, "e"] }
    rule Second[X, Y] -> u32 {
        Third[X, Y, "a"], Third[X, Y, "b"], Third[X, Y, "c"], Third[X, Y, "d"], Third[X, Y, "e"],
    }
    rule Third[X, Y, Z] -> u32 { X Y Z "(" n:Options ")" "!" "!" "!" => n }
    rule Options -> u32 {
        << "p" n:Num || twice:"q"? >> % "," => n.parse::<u32>()? << u32::from(twice.is_some()),
    }
}

#[test]
fn its_tables_are_smaller_than_dense_rows_alone() {
    // Each instance of `Third` has a row before each of its last six symbols.
    let dense = 125 * 6 * (large::STATS.tokens + large::STATS.rules) * 4;
    assert!(large::STATS.table_bytes < dense / 2, "{:?}", large::STATS);
}

#[test]
fn it_parses() {
    let input = "a b c (p 1)!!!; e e e(q, p 20)!!!;  d a e ( p 300 , q ) ! ! ! ;";
    assert_eq!(large::parse(input).unwrap(), 641);
}

#[test]
fn it_fails_at_the_first_wrong_token() {
    for (input, said) in [
        (
            "a b (",
            "1:5: unexpected `(`, expected `a`, `b`, `c`, `d` or `e`",
        ),
        ("a b c (q)", "1:9: missing `p`"),
        ("a b c (q, q", "1:11: duplicate `q`, first given at 1:8"),
        ("e d c (p 1)!!;", "1:14: unexpected `;`, expected `!`"),
        (
            "e d c (p 1",
            "1:11: unexpected end of input, expected `,` or `)`",
        ),
    ] {
        assert_eq!(large::parse(input).unwrap_err().to_string(), said);
    }
}
