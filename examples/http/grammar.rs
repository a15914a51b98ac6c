//! The heads of HTTP/1.1 requests, and the lines between the chunks of a body (RFC 9112).
//!
//! It checks what decides where a request ends and which host it is for. It leaves unchecked the form
//! of the target, of other fields' values and of a chunk's extensions. It wants all transfer codings
//! on one line, though a sender may spread them over several.

use std::error::Error;
use std::net::Ipv6Addr;
use std::str::from_utf8;

use perm_lr::perm_grammar;

#[derive(Debug, PartialEq)]
pub struct Head<'a> {
    pub method: &'a [u8],
    pub target: &'a [u8],
    pub host: &'a [u8],
    pub body: Option<Body>,
    /// The codings that the body still has once its chunks are joined, in the order of applying them.
    pub codings: Vec<&'a [u8]>,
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

/// The value of `Host`, unless it has an IPv6 address that is none.
fn check_address(host: &[u8]) -> Result<&[u8], Box<dyn Error + Send + Sync>> {
    if let Some(rest) = from_utf8(host)?.strip_prefix('[')
        && let Some((address, _port)) = rest.split_once(']')
        && !address.starts_with(['v', 'V'])
    {
        address.parse::<Ipv6Addr>()?;
    }
    Ok(host)
}

perm_grammar! {
    #[generate(prefix, stream)]
    pub grammar http;
    type Input = [u8];

    token Name = r"[!#$%&'*+.^_`|~0-9A-Za-z-]+";
    token Target = "[!-~[:^ascii:]]+";
    // An address in brackets or a name, and then a port. Either part may be missing (RFC 3986).
    #[label = "a host"]
    token Authority = r"(?x-u)
        ( \[ ([0-9A-Fa-f:.]+ | [vV][0-9A-Fa-f]+ \. [\w!$&'()*+,;=.~:-]+) \]
        | ([\w!$&'()*+,;=.~-] | %[0-9A-Fa-f]{2})+
        ) (:[0-9]*)?
        | :[0-9]*";
    token Quoted = r#"(?-u)"([\t !#-\[\]-~\x80-\xff]|\\[\t -~\x80-\xff])*""#;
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
            "Host"i host:Line[Host]
            // One element, since a request with both fields has two lengths.
            || ("Content-Length"i length:Line[Length] | "Transfer-Encoding"i codings:Line[Codings])?
            || fields:Field*
        >>
        Newline => {
            let (body, codings) = match (length.flatten(), codings.flatten()) {
                (_, Some(codings)) => (Some(Body::Chunked), codings),
                (length, None) => (length.map(Body::Length), Vec::new()),
            };
            Head { method, target, host, body, codings, fields }
        },
    }

    rule Field -> Field<'input> { name:Name value:Line[Value] => (name, value) }

    // What may stand before the colon is for the outer rule to say, and is nothing.
    #[skip(r"[ \t]+")]
    rule Line[Content] -> Content { ":" content:Content Newline => content }

    rule Value -> &'input [u8] { text:Text? => text.unwrap_or_default().trim_ascii_end() }
    rule Host -> &'input [u8] { host:Authority? => check_address(host.unwrap_or_default())? }
    rule Length -> u64 { digits:Digits => from_utf8(digits)?.parse()? }

    // `chunked` comes once and last, or nothing would tell where the body ends. A list in a field may
    // have empty items.
    rule Codings -> Vec<&'input [u8]> { ","* codings:Coding* "chunked"i ","* => codings }
    rule Coding -> &'input [u8] { name:Name (";" Name "=" (Name | Quoted))* ","+ => name }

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
