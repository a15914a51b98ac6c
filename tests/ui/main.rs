//! What the compiler says about a wrong grammar. `TRYBUILD=overwrite` renews the `.stderr` files.

#[test]
fn messages() {
    trybuild::TestCases::new().compile_fail("tests/ui/*/*.rs");
}
