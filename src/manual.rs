//! Pages of the manual. This module exists only in the documentation.

// Of two definitions of a link, the first counts. So this one replaces the page's own, to a file.
/// [limits]: crate::manual::limits
///
#[doc = include_str!("../docs/reference.md")]
pub mod reference {}

#[doc = include_str!("../docs/limits.md")]
pub mod limits {}

/// The other pages, so that their snippets run as tests.
#[cfg(doctest)]
mod snippets {
    #[doc = include_str!("../README.md")]
    mod readme {}
    #[doc = include_str!("../docs/conflicts.md")]
    mod conflicts {}
    #[doc = include_str!("../docs/how-it-works.md")]
    mod how_it_works {}
    #[doc = include_str!("../docs/migrating.md")]
    mod migrating {}
    #[doc = include_str!("../docs/report.md")]
    mod report {}
    #[doc = include_str!("../docs/tutorial.md")]
    mod tutorial {}
}
