//! `left`, `right`, `nonassoc` and `#[prec]`.

use crate::corpus::failure;

corpus! { operators [default slr lalr lr1] {
    token Name = "[a-z]";
    token Times = r"\*";
    nonassoc "==";
    left "+" "-";
    left Times;
    right NEG;
    right "^";
    rule E -> String {
        a:E "==" b:E => format!("({a}=={b})"),
        a:E op:("+" | "-" | Times) b:E => format!("({a}{op}{b})"),
        a:E "^" b:E => format!("({a}^{b})"),
        #[prec(NEG)]
        "-" a:E => format!("(-{a})"),
        #[prec("+")]
        "!" a:E => format!("(!{a})"),
        n:Name => n.to_owned(),
    }
} {
    assert_eq!(parse("a-b+c*d").unwrap(), "((a-b)+(c*d))");
    assert_eq!(parse("a^b^c").unwrap(), "(a^(b^c))");
    assert_eq!(parse("-a*-b^c").unwrap(), "((-a)*(-(b^c)))");
    assert_eq!(parse("!a*b+c").unwrap(), "((!(a*b))+c)");
    assert_eq!(parse("a+b==c").unwrap(), "((a+b)==c)");
    assert!(failure(parse("a==b==c")).starts_with("4: expected"));
}}

corpus! { dangling_else [default lr1] {
    skip " ";
    nonassoc "then";
    nonassoc "else";
    rule S -> String {
        "if" "then" a:S ("else" b:S)? => format!("if({a}, {})", b.unwrap_or_default()),
        "x" => "x".to_owned(),
    }
} {
    assert_eq!(parse("if then if then x else x").unwrap(), "if(if(x, x), )");
}}
