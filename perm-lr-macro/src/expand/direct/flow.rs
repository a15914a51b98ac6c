//! Loops and labelled blocks around the code of each node.

use perm_lr_core::direct::flow::Flow;
use proc_macro2::{Punct, Spacing, Span, TokenStream};
use quote::quote;

use crate::expand::hygiene::numbered;

/// Gives the code of a node, given that of each way on. With one way, it gets none and goes on.
pub type Node<'a> = dyn FnMut(usize, Vec<TokenStream>) -> TokenStream + 'a;

pub fn statements(flow: &[Flow], node: &mut Node<'_>) -> TokenStream {
    let mut apostrophe = Punct::new('\'', Spacing::Joint);
    apostrophe.set_span(Span::mixed_site());
    let label = |number: &usize| {
        let name = numbered("__", *number);
        quote!(#apostrophe #name)
    };
    let statements = flow.iter().map(|statement| match statement {
        Flow::Node(index, ways) => {
            let ways = ways.iter().map(|way| statements(way, node)).collect();
            node(*index, ways)
        }
        Flow::Block(number, inner) => {
            let (label, inner) = (label(number), statements(inner, node));
            quote!(#label: { #inner })
        }
        Flow::Loop(number, inner) => {
            let (label, inner) = (label(number), statements(inner, node));
            quote!(#label: loop { #inner })
        }
        Flow::Break(number) => {
            let label = label(number);
            quote!(break #label;)
        }
        Flow::Continue(number) => {
            let label = label(number);
            quote!(continue #label;)
        }
    });
    statements.collect()
}
