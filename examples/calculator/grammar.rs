//! Arithmetic with precedence. The actions compute as they go, so there is no tree.

use std::collections::BTreeMap;

use perm_lr::perm_grammar;

pub type Variables = BTreeMap<String, f64>;

perm_grammar! {
    pub grammar calculator(variables: &mut Variables);

    skip r"[ \t]+";
    skip r"#[^\r\n]*";
    token Newline = r"[\r\n]";
    token Number = r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?";
    token Name = r"[_\p{XID_Start}]\p{XID_Continue}*";

    // A later line binds tighter, so `-2 ^ 2` is -4.
    left "+" "-";
    left "*" "/" "%";
    right Sign;
    right "^";

    /// The value of each statement that is no assignment.
    rule Program -> Vec<f64> {
        values:Statement+ % (Newline | ";") => values.into_iter().flatten().collect(),
    }

    rule Statement -> Option<f64> {
        => None,
        value:Expression => Some(value),
        name:Name "=" value:Expression => {
            variables.insert(name.to_owned(), value);
            None
        }
    }

    rule Expression -> f64 {
        a:Expression "+" b:Expression => finite(a + b)?,
        a:Expression "-" b:Expression => finite(a - b)?,
        a:Expression "*" b:Expression => finite(a * b)?,
        a:Expression "/" b:Expression => finite(a / divisor(b)?)?,
        a:Expression "%" b:Expression => a % divisor(b)?,
        a:Expression "^" b:Expression => finite(a.powf(b))?,
        #[prec(Sign)] "-" a:Expression => -a,
        #[prec(Sign)] "+" Expression,
        "(" Expression ")",
        digits:Number => finite(digits.parse()?)?,
        name:Name => *variables.get(name).ok_or_else(|| format!("`{name}` has no value"))?,
        name:Name "(" arguments:Expression* % "," ")" => finite(call(name, &arguments)?)?,
    }
}

fn call(function: &str, arguments: &[f64]) -> Result<f64, String> {
    match (function, arguments) {
        ("abs", [x]) => Ok(x.abs()),
        ("sqrt", [x]) => Ok(x.sqrt()),
        ("ln", [x]) => Ok(x.ln()),
        ("round", [x]) => Ok(x.round()),
        ("min", [x, rest @ ..]) => Ok(rest.iter().copied().fold(*x, f64::min)),
        ("max", [x, rest @ ..]) => Ok(rest.iter().copied().fold(*x, f64::max)),
        _ => Err(
            "the functions are abs(x), sqrt(x), ln(x), round(x), min(x, …) and max(x, …)".into(),
        ),
    }
}

fn divisor(value: f64) -> Result<f64, &'static str> {
    (value != 0.0).then_some(value).ok_or("division by zero")
}

fn finite(value: f64) -> Result<f64, &'static str> {
    value
        .is_finite()
        .then_some(value)
        .ok_or("the result is too large, or not a real number")
}
