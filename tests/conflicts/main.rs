//! Conflicts, budgets, the report and the drawing, as their reader meets them.
//!
//! After a change of wording, `TRYBUILD=overwrite` rewrites the expected messages. Read them, and
//! copy those that `docs/conflicts.md` quotes.

#[allow(dead_code)]
#[path = "../properties/grammars/mod.rs"]
mod grammars;
#[allow(dead_code)]
#[path = "../properties/harness.rs"]
mod harness;

mod causes;
mod derivations;
mod docs;
mod examples;
mod report;
mod sparse_unions;
mod support;

#[test]
fn each_kind_of_message_reads_as_expected() {
    trybuild::TestCases::new().compile_fail("tests/conflicts/messages/*.rs");
}
