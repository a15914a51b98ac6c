//! The heads of HTTP/1.1 requests, and the lines between the chunks of a body (RFC 9112).

use std::str::from_utf8;

use perm_lr::perm_grammar;

#[derive(Debug, PartialEq)]
pub struct Head<'a> {
    pub method: &'a [u8],
    pub target: &'a [u8],
    pub host: &'a [u8],
    pub body: Option<Body>,
    /// All but `Host` and the field that frames the body, in the input's order.
    pub fields: Vec<Field<'a>>,
}

/// A name and its value.
pub type Field<'a> = (&'a [u8], &'a [u8]);

/// How to find the end of a body.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Body {
    Length(u64),
    Chunked,
}

perm_grammar! {
    #[generate(prefix, stream)]
    pub grammar http;
    type Input = [u8];

    token Name = r"[!#$%&'*+.^_`|~0-9A-Za-z-]+";
    token Target = r"(?-u)[!-~\x80-\xff]+";
    token Text = r"(?-u)[!-~\x80-\xff][\t -~\x80-\xff]*";
    token Digits = "[0-9]+";
    token Hex = "[0-9A-Fa-f]+";
    token Extensions = r"(?-u)[ \t]*;[\t -~\x80-\xff]*";
    #[label = "the end of the line"]
    token Newline = r"\r?\n";
    // If two programs differ on where a chunk ends, one can be handed a request past the other.
    token Crlf = r"\r\n";

    // Some clients send an empty line after a body.
    rule Item -> Option<Head<'input>> { head:Head => Some(head), Newline => None }

    #[skip()]
    pub rule Head -> Head<'input> {
        method:Name " " target:Target " " "HTTP/1.1" Newline
        <<
            "Host"i host:Line[Value]
            // One element, since a request with both fields has two lengths.
            || ("Content-Length"i body:Line[Length] | "Transfer-Encoding"i body:Line[Chunked])?
            || fields:Field*
        >>
        Newline => Head { method, target, host, body, fields },
    }

    rule Field -> Field<'input> { name:Name value:Line[Value] => (name, value) }

    // What may stand before the colon is for the outer rule to say, and is nothing.
    #[skip(r"[ \t]+")]
    rule Line[Content] -> Content { ":" content:Content Newline => content }

    rule Value -> &'input [u8] { text:Text? => text.unwrap_or_default().trim_ascii_end() }
    rule Length -> Body { digits:Digits => Body::Length(from_utf8(digits)?.parse()?) }
    rule Chunked -> Body { "chunked"i => Body::Chunked }

    /// The length of a body's first chunk.
    #[skip()]
    pub rule Chunk -> u64 { size:Hex Extensions? Crlf => u64::from_str_radix(from_utf8(size)?, 16)? }

    /// The length of the chunk after one.
    #[skip()]
    pub rule NextChunk -> u64 { Crlf size:Chunk => size }

    /// What follows the chunk of length 0.
    #[skip()]
    pub rule Trailers { Field* Newline => () }
}
