//! Errors and warnings as data. They are gathered, so that one compile shows them all.

mod mistake;
mod suggest;

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{quote, quote_spanned};

use crate::limits;
pub use mistake::{Lint, Mistake, Warning};
pub use suggest::Suggestion;

/// A run of tokens, by its two ends: stable Rust cannot join spans.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub first: Span,
    pub last: Span,
}

impl From<Span> for Extent {
    fn from(span: Span) -> Extent {
        Extent {
            first: span,
            last: span,
        }
    }
}

/// A mistake at its place.
#[derive(Debug)]
pub struct Error {
    extent: Extent,
    mistake: Mistake,
}

impl Mistake {
    pub fn at(self, extent: impl Into<Extent>) -> Error {
        Error {
            extent: extent.into(),
            mistake: self,
        }
    }
}

impl Error {
    /// A call of `compile_error!` that starts and ends where the mistake does.
    fn invocation(&self) -> TokenStream {
        let mut message = Literal::string(&self.mistake.to_string());
        message.set_span(self.extent.last);
        let mut tokens = quote_spanned!(self.extent.first=> ::core::compile_error!);
        tokens.extend(quote_spanned!(self.extent.last=> { #message }));
        tokens
    }

    /// A type that holds this error, so that rustc keeps quiet about whatever is done with its
    /// values. The error shows once all the same.
    pub fn as_type(&self) -> TokenStream {
        let invocation = self.invocation();
        quote!([(); #invocation])
    }
}

/// All that there is to say about one grammar.
#[derive(Default)]
pub struct Diagnostics {
    errors: Vec<Error>,
    warnings: Vec<(Span, Warning)>,
}

impl Diagnostics {
    pub fn push(&mut self, error: Error) {
        if self.errors.len() < limits::ERRORS {
            self.errors.push(error);
        } else if !self.is_full() {
            self.errors.push(Mistake::TooManyErrors.at(error.extent));
        }
    }

    /// The value of `result`, or else its error is recorded.
    pub fn keep<T>(&mut self, result: Result<T, Error>) -> Option<T> {
        match result {
            Ok(value) => Some(value),
            Err(error) => {
                self.push(error);
                None
            }
        }
    }

    pub fn warn(&mut self, span: Span, warning: Warning) {
        if self.warnings.len() < limits::ERRORS {
            self.warnings.push((span, warning));
        }
    }

    pub fn is_clean(&self) -> bool {
        self.errors.is_empty()
    }

    /// Whether further errors are dropped.
    pub fn is_full(&self) -> bool {
        self.errors.len() > limits::ERRORS
    }

    /// The nearest of `known` to a name that is not among them. The search is left
    /// out once further messages are dropped.
    pub fn suggest(&self, name: &str, known: &mut dyn Iterator<Item = &str>) -> Suggestion {
        if self.is_full() || self.warnings.len() == limits::ERRORS {
            return Suggestion::default();
        }
        Suggestion::among(name, known)
    }

    /// The calls of `compile_error!` that draw the errors.
    pub fn errors(&self) -> TokenStream {
        self.errors.iter().map(Error::invocation).collect()
    }

    /// Items that draw the warnings. On stable Rust, only a deprecation carries a macro's words.
    pub fn warnings(&self) -> TokenStream {
        let mut items = TokenStream::new();
        for (span, warning) in &self.warnings {
            let note = warning.to_string();
            let declared = Ident::new(warning.constant(), Span::call_site());
            let used = Ident::new(warning.constant(), *span);
            items.extend(quote! {
                        const _: () = {
                            #[deprecated(note = #note)]
                            const #declared: () = ();
                            #used
                        };
            });
        }
        items
    }
}
