use perm_lr::ParseError;

use crate::parsers::calculator::{Variables, calculator};
use crate::parsers::samples::CALCULATOR;
use crate::support::{message, saved_forms};

pub fn run(text: &str) -> Result<Vec<f64>, ParseError> {
    calculator::parse(text, &mut Variables::new())
}

#[test]
fn the_sample_gives_its_values_in_every_form() {
    for text in saved_forms(CALCULATOR) {
        assert_eq!(run(&text).unwrap(), [7.0, -4.0, 512.0, 5.0, 3.75]);
    }
}

#[test]
fn operators_group_as_in_mathematics() {
    let values = run("8 - 4 - 2; 8 / 4 / 2; 2 ^ -1 * 4; 7 % 4 * 2; (1 + 2) * +3; 1 - -.5");
    assert_eq!(values.unwrap(), [2.0, 1.0, 2.0, 6.0, 9.0, 1.5]);
}

#[test]
fn variables_outlive_a_parse() {
    let mut variables = Variables::from([("x".to_owned(), 2.0)]);
    assert!(
        calculator::parse("y = x * 3; x = y + 1", &mut variables)
            .unwrap()
            .is_empty()
    );
    assert_eq!(
        calculator::parse("x; y", &mut variables).unwrap(),
        [7.0, 6.0]
    );
}

#[test]
fn errors_mark_their_cause() {
    let text = "x = 1\n2 + 6 / (x - 1)";
    let expected = "2:5: division by zero\n  |\n2 | 2 + 6 / (x - 1)\n  |     ^^^^^^^^^^^";
    assert_eq!(run(text).unwrap_err().render(text), expected);
    assert_eq!(message(run("1 + größe")), "1:5: `größe` has no value");
    assert_eq!(
        message(run("sqrt(-1)")),
        "1:1: the result is too large, or not a real number"
    );
    assert!(message(run("1 +\n2")).starts_with("1:4: unexpected `\\n`"));
}
