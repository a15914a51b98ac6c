//! The `http` example's heads. They borrow from the stream, so each is summed up.

#[path = "../../../examples/http/grammar.rs"]
pub mod grammar;

use super::lines::PIECE;

/// For each head, the length of its method, its target and its fields' values.
pub fn lengths(input: &str) -> Vec<usize> {
    let (mut stream, mut lengths) = (grammar::http::stream_head(), Vec::new());
    for piece in input.as_bytes().chunks(PIECE) {
        stream.push(piece);
        while let Some(head) = stream.pull().unwrap() {
            let values: usize = head.fields.iter().map(|field| field.1.len()).sum();
            lengths.push(head.method.len() + head.target.len() + head.host.len() + values);
        }
    }
    lengths
}
