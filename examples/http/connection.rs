//! Reads one request after another: each head by the grammar's stream, and its body from the rest.

use std::error::Error;
use std::io::{ErrorKind, Read};

use perm_lr::ParseError;

use super::grammar::{Body, Head, http};

/// The longest head, and the most that may stand between two chunks.
const LIMIT: usize = 64 << 10;

type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;
type Prefix<T> = fn(&[u8]) -> std::result::Result<(T, usize), ParseError>;

pub struct Connection<R> {
    input: R,
    piece: Vec<u8>,
    stream: http::Stream,
    is_closed: bool,
}

impl<R: Read> Connection<R> {
    pub fn new(input: R) -> Self {
        Connection {
            input,
            piece: vec![0; 16 << 10],
            stream: http::stream().limit(LIMIT),
            is_closed: false,
        }
    }

    /// Reads a request, and no further. A head borrows from the stream, so `on_head` takes what it
    /// needs before the body comes. `on_body` gets that in pieces.
    pub fn request<T>(
        &mut self,
        on_head: impl FnOnce(Head<'_>) -> T,
        mut on_body: impl FnMut(&[u8]),
    ) -> Result<Option<T>> {
        let head = loop {
            match self.stream.pull()? {
                Some(Some(head)) => break head,
                Some(None) => {}
                None if self.is_closed => return Ok(None),
                None => self.fill()?,
            }
        };
        let (body, request) = (head.body, on_head(head));
        match body {
            None => {}
            Some(Body::Length(length)) => self.pass(length, &mut on_body)?,
            Some(Body::Chunked) => {
                let mut length = self.framing(http::prefix_chunk)?;
                while length > 0 {
                    self.pass(length, &mut on_body)?;
                    length = self.framing(http::prefix_next_chunk)?;
                }
                self.framing(http::prefix_trailers)?;
            }
        }
        Ok(Some(request))
    }

    fn pass(&mut self, mut length: u64, on_body: &mut impl FnMut(&[u8])) -> Result<()> {
        loop {
            let rest = self.stream.rest();
            let count = rest.len().min(length.try_into().unwrap_or(usize::MAX));
            on_body(&rest[..count]);
            self.stream.consume(count);
            length -= count as u64;
            match length {
                0 => return Ok(()),
                _ if self.is_closed => {
                    return Err(format!("the last body lacks {length} bytes").into());
                }
                _ => self.fill()?,
            }
        }
    }

    /// Reads another rule than the stream's own from its rest.
    fn framing<T>(&mut self, prefix: Prefix<T>) -> Result<T> {
        loop {
            let rest = self.stream.rest();
            let may_grow = !self.is_closed && rest.len() < LIMIT;
            match prefix(&rest[..rest.len().min(LIMIT)]) {
                Ok((value, end)) => {
                    self.stream.consume(end);
                    return Ok(value);
                }
                Err(error) if error.is_incomplete() && may_grow => self.fill()?,
                Err(error) => {
                    return Err(format!("between the chunks of a body, at {error}").into());
                }
            }
        }
    }

    fn fill(&mut self) -> Result<()> {
        match self.input.read(&mut self.piece) {
            Ok(0) => {
                self.stream.close();
                self.is_closed = true;
            }
            Ok(count) => self.stream.push(&self.piece[..count]),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error.into()),
        }
        Ok(())
    }
}
