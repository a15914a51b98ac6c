//! Joins logos to LALRPOP, as the LALRPOP book's chapter on external lexers does.

use logos::Logos;

/// The tokens of `input` as LALRPOP takes them.
pub fn tokens<'a, T>(
    input: &'a str,
) -> impl Iterator<Item = Result<(usize, T, usize), &'static str>>
where
    T: Logos<'a, Source = str, Extras = ()>,
{
    T::lexer(input).spanned().map(|(token, span)| match token {
        Ok(token) => Ok((span.start, token, span.end)),
        Err(_) => Err("no token matches"),
    })
}
