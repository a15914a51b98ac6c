//! Loops and labelled blocks around the code of each node.

use perm_lr_core::direct::flow::Flow;
use proc_macro2::TokenStream;
use quote::quote;

use crate::expand::hygiene::{lifetime, numbered};

/// Gives the code of the node with an index, given the code of each of its branches. A node with
/// only one successor has no branches, and its code runs on into the next statement.
pub type Node<'a> = dyn FnMut(usize, Vec<TokenStream>) -> TokenStream + 'a;

pub fn statements(flow: &[Flow], node: &mut Node<'_>) -> TokenStream {
    let label = |number: &usize| lifetime(&numbered("__", *number));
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
    quote!(#(#statements)*)
}
