//! The precedence lines of a grammar and of its libraries together.

use perm_lr::perm_grammar;

perm_grammar! {
    library sums;
    left "+" "-";
    left "*";
    right Tight;
    pub rule Sum[Atom] -> String {
        a:Sum[Atom] operator:("+" | "-" | "*") b:Sum[Atom] => format!("({a}{operator}{b})"),
        #[prec(Tight)] "-" a:Sum[Atom] => format!("(-{a})"),
        atom:Atom => atom.to_owned(),
    }
}

#[test]
fn lines_that_share_a_token_are_one_level() {
    perm_grammar! {
        grammar tests;
        import sums::Sum;
        // This level has the name of one in the library, and is as loose as that is tight.
        left Tight;
        left "|";
        left "+";
        left "&";
        left "*";
        token Name = "[a-z]";
        rule Test -> String {
            a:Test operator:("|" | "+" | "&" | "*") b:Test => format!("({a}{operator}{b})"),
            #[prec(Tight)] "!" a:Test => format!("(!{a})"),
            "[" Sum[Name] "]",
            name:Name => name.to_owned(),
        }
    }
    assert_eq!(tests::parse("!a|b+c&d*e").unwrap(), "(!(a|(b+(c&(d*e)))))");
    assert_eq!(
        tests::parse("[-a*b-c*d+e]").unwrap(),
        "((((-a)*b)-(c*d))+e)"
    );
}

#[test]
fn a_grammar_has_the_levels_of_a_library_where_it_imports_it() {
    perm_grammar! {
        grammar ordered;
        left "|";
        import sums::*;
        right "^";
        token Name = "[a-z]";
        rule Term -> String {
            a:Term operator:("|" | "+" | "^") b:Term => format!("({a}{operator}{b})"),
            name:Name => name.to_owned(),
        }
    }
    assert_eq!(ordered::parse("a|b+c^d+e").unwrap(), "(a|((b+(c^d))+e))");
}
