//! The types of values, as far as the macro can know them.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};

use crate::syntax::ast::plain;
use crate::syntax::rust::substitute;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Ty {
    /// `()`, which is never on the value stack.
    Unit,
    /// A slice of the input.
    Text,
    Span,
    /// What a user wrote. Only rustc knows whether two different spellings are one type.
    Written(Written),
    Option(Box<Ty>),
    Vec(Box<Ty>),
    Tuple(Vec<Ty>),
    /// The value of a list rule: a tuple of one `Vec` for each of these.
    Columns(Vec<Ty>),
}

/// A type's tokens. It compares by their text.
#[derive(Clone)]
pub struct Written {
    text: Rc<str>,
    tokens: TokenStream,
}

impl Ty {
    pub fn written(tokens: TokenStream) -> Ty {
        let text = tokens.to_string().into();
        Ty::Written(Written { text, tokens })
    }

    /// A template's type, with the type of an argument wherever `argument` gives one for a name.
    pub fn substituted(tokens: &TokenStream, argument: &mut dyn FnMut(&str) -> Option<Ty>) -> Ty {
        let mut trees = tokens.clone().into_iter();
        if let (Some(TokenTree::Ident(name)), None) = (trees.next(), trees.next())
            && let Some(ty) = argument(&plain(&name))
        {
            return ty;
        }
        Ty::written(substitute(tokens, &mut |name| {
            argument(name).map(Ty::into_token_stream)
        }))
    }

    /// The type of what stands in for a mistake.
    pub fn unknown() -> Ty {
        Ty::written(quote!(_))
    }

    /// Whether no part of it is [`Ty::unknown`].
    pub fn is_known(&self) -> bool {
        let text = self.spelling(false);
        let mut words = text.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
        words.all(|word| word != "_")
    }

    /// Its name in a message about a grammar of text, or a `binary` one.
    pub fn spelling(&self, binary: bool) -> String {
        match self {
            Ty::Unit => "()".into(),
            Ty::Text if binary => "&[u8]".into(),
            Ty::Text => "&str".into(),
            Ty::Span => "Range<usize>".into(),
            Ty::Written(written) => written.text.to_string(),
            Ty::Option(inner) => format!("Option<{}>", inner.spelling(binary)),
            Ty::Vec(inner) => format!("Vec<{}>", inner.spelling(binary)),
            Ty::Tuple(_) => "a tuple".into(),
            Ty::Columns(_) => "a list".into(),
        }
    }

    /// Whether the two can be one type.
    pub fn may_equal(&self, other: &Ty) -> bool {
        match (self, other) {
            (Ty::Written(_), _) | (_, Ty::Written(_)) => true,
            (Ty::Option(a), Ty::Option(b)) | (Ty::Vec(a), Ty::Vec(b)) => a.may_equal(b),
            _ => self == other,
        }
    }
}

impl ToTokens for Ty {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(match self {
            Ty::Unit => quote!(()),
            Ty::Text => quote!(&'input __Input),
            Ty::Span => quote!(__rt::Span),
            Ty::Written(written) => written.tokens.clone(),
            Ty::Option(inner) => quote!(__rt::Option<#inner>),
            Ty::Vec(inner) => quote!(__rt::Vec<#inner>),
            Ty::Tuple(parts) => quote!((#(#parts,)*)),
            Ty::Columns(items) => quote!((#(__rt::Vec<#items>,)*)),
        });
    }
}

impl PartialEq for Written {
    fn eq(&self, other: &Written) -> bool {
        self.text == other.text
    }
}

impl Eq for Written {}

impl Hash for Written {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.text.hash(state);
    }
}
