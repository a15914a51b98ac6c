//! Pages of the manual. This module exists only in the documentation.

/// Of two definitions of a link, the first counts. So these replace the pages' own, to files.
macro_rules! links {
    () => {
        "[reference]: crate::manual::reference
[phrases]: crate::manual::phrases
[lexing]: crate::manual::lexing
[own-lexer]: crate::manual::own_lexer
[libraries]: crate::manual::libraries
[errors]: crate::manual::errors
[streams]: crate::manual::streams
[recovery]: crate::manual::recovery
[limits]: crate::manual::limits
"
    };
}

#[doc = links!()]
#[doc = include_str!("../docs/reference.md")]
pub mod reference {}

#[doc = links!()]
#[doc = include_str!("../docs/phrases.md")]
pub mod phrases {}

#[doc = links!()]
#[doc = include_str!("../docs/lexing.md")]
pub mod lexing {}

#[doc = links!()]
#[doc = include_str!("../docs/own-lexer.md")]
pub mod own_lexer {}

#[doc = links!()]
#[doc = include_str!("../docs/libraries.md")]
pub mod libraries {}

#[doc = links!()]
#[doc = include_str!("../docs/errors.md")]
pub mod errors {}

#[doc = links!()]
#[doc = include_str!("../docs/streams.md")]
pub mod streams {}

#[doc = links!()]
#[doc = include_str!("../docs/recovery.md")]
pub mod recovery {}

#[doc = links!()]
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
