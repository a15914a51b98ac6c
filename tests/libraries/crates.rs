//! Libraries from another crate.

use perm_lr::perm_grammar;
use provider::Length;

#[test]
fn a_library_brings_its_own_imports_and_paths() {
    perm_grammar! {
        grammar sizes;
        import ::provider::units::lengths::*;
        rule Sizes -> Vec<Length> { sizes:Several[Length] Internal => sizes }
        // The library keeps its rule of this name within its crate.
        rule Internal { "." }
    }
    let sizes = sizes::parse("[2 m 5 mm] .");
    assert_eq!(sizes.unwrap(), [Length(2000), Length(5)]);
    assert!(provider::internal::parse("internal").is_ok());
}

#[test]
fn a_library_that_is_reached_under_two_names_of_its_crate_counts_once() {
    perm_grammar! {
        grammar twice;
        import provider::units::records::*;
        import perm_lr::json::*;
        // With two copies of JSON's tokens, one of these keys could never be read.
        rule Start -> (Length, u8) {
            record:Record => (record, 0),
            "{" Text "=" n:U8 "}" => (Length(0), n),
        }
    }
    assert_eq!(
        twice::parse(r#"{"a": 1, "mm": 3}"#).unwrap(),
        (Length(3), 0)
    );
    assert_eq!(twice::parse(r#"{"a" = 1}"#).unwrap(), (Length(0), 1));
}
