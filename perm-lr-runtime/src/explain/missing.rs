//! The error for a phrase that ends too soon.

use alloc::borrow::Cow;
use alloc::format;
use alloc::vec::Vec;
use core::ops::Range;

use super::SyntaxError;
use crate::error::ErrorKind;
use crate::error::remarks::list;
use crate::format::phrases::{Element, Omissions};
use crate::format::rows::Tables;

/// The error at `span`, unless nothing is `omitted`.
pub(super) fn error(
    tables: &Tables<'_>,
    omitted: &Omissions,
    span: Range<usize>,
) -> Option<SyntaxError> {
    let Omissions { fewest, common } = omitted;
    let phrase = fewest.first()?.optional_in;
    let all_optional = fewest.iter().all(|element| element.optional_in.is_some());
    // While several arms are open, what only some of them need would mislead.
    let is_common = |element: &&Element| common.contains(&element.key);
    let only_common = !all_optional && fewest.iter().any(|element| is_common(&element));
    let listed = fewest
        .iter()
        .filter(|element| !only_common || is_common(element));

    let elements: Vec<&str> = (listed
        .clone()
        .map(|element| tables.element_names[element.id]))
    .collect();
    // A phrase with a `!` lacks any one of its optional elements.
    let any_would_do = all_optional
        && fewest.len() > 1
        && fewest.iter().all(|element| element.optional_in == phrase);
    let needs_several = !any_would_do && elements.len() > 1;
    let describe = |element: &Element| {
        let mut name = Cow::Borrowed(tables.element_descriptions[element.id]);
        if element.earlier > 0 {
            name = format!("{name} (needed {} times)", element.earlier + 1).into();
        }
        if needs_several && name.contains(" or ") {
            name = format!("({name})").into();
        }
        name
    };
    let names: Vec<Cow<'_, str>> = listed.map(describe).collect();
    let (lead, conjunction) = if any_would_do {
        ("missing at least one of ", " or ")
    } else {
        ("missing ", " and ")
    };

    let mut error = SyntaxError::new(ErrorKind::Missing { elements }, span);
    error.remarks.say(&[lead]);
    list(&mut error.remarks.text, &names, conjunction, usize::MAX);
    Some(error)
}
