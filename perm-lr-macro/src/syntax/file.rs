//! The items of a grammar, one after another.

use perm_lr_core::grammar::Associativity;
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::quote;

use super::ast::{Annotations, File, Gap, Level, Skip, Terminal, Token, plain};
use super::attribute::Attributes;
use super::boundary::{KEYWORDS, end_item, skip_item, starts_item};
use super::cursor::{Cursor, is_word};
use super::{header, rule, rust, symbol, token};
use crate::diagnostic::{Diagnostics, Error, Mistake};

/// Reads `[path::to::perm_lr] grammar …`. Without a name for the module there is no file.
pub fn parse(input: TokenStream, diagnostics: &mut Diagnostics) -> Option<File> {
    if let Some(span) = rust::too_deep(input.clone()) {
        diagnostics.push(Mistake::BracketDepth.at(span));
        return None;
    }
    let mut cursor = Cursor::new(input, Span::call_site());
    let krate = cursor.eat_group(Delimiter::Bracket);
    let file = File {
        krate: krate.map_or_else(|| quote!(::perm_lr), |group| group.stream()),
        header: header::header(&mut cursor, diagnostics)?,
        uses: Vec::new(),
        error_type: None,
        token_type: None,
        binary: false,
        skips: Vec::new(),
        tokens: Vec::new(),
        reserved: Vec::new(),
        levels: Vec::new(),
        rules: Vec::new(),
        unreadable: Vec::new(),
        incomplete: false,
    };
    let mut reader = Reader {
        own_lexer: declares_token_type(&mut cursor),
        cursor,
        file,
        input_type: None,
        diagnostics,
    };
    while !reader.cursor.is_empty() && !reader.diagnostics.is_full() {
        if let Err(error) = reader.item() {
            reader.diagnostics.push(error);
            reader.file.incomplete = true;
            skip_item(&mut reader.cursor);
        }
    }
    reader.file.incomplete |= reader.diagnostics.is_full();
    Some(reader.file)
}

/// `type Token` changes how `token` items read, and it may come after them.
fn declares_token_type(cursor: &mut Cursor) -> bool {
    let mut pairs = cursor.raw().windows(2);
    pairs.any(|pair| is_word(pair.first(), "type") && is_word(pair.last(), "Token"))
}

struct Reader<'a> {
    cursor: Cursor,
    file: File,
    own_lexer: bool,
    input_type: Option<TokenStream>,
    diagnostics: &'a mut Diagnostics,
}

impl Reader<'_> {
    /// Reads one item, and at least one token.
    fn item(&mut self) -> Result<(), Error> {
        let mut attributes = Attributes::parse(&mut self.cursor, self.diagnostics);
        let start = self.cursor.span();
        let visibility = rust::visibility(&mut self.cursor);
        let mut label = None;
        if ["rule", "token", "skip"]
            .iter()
            .any(|it| self.cursor.at_word(it))
        {
            label = attributes.label(self.diagnostics);
        }
        let (mut gap, mut word_at) = (None, None);
        if self.cursor.at_word("rule") {
            gap = attributes.gap(self.diagnostics);
        } else if self.cursor.at_word("token") {
            word_at = attributes.word(self.diagnostics);
        }
        let of_lexer = [
            ("#[skip]", gap.as_ref().map(|it| it.span)),
            ("#[word]", word_at),
        ];
        for (name, span) in of_lexer.into_iter().filter(|_| self.own_lexer) {
            span.inspect(|&it| {
                self.diagnostics
                    .push(Mistake::NeedsBuiltInLexer(name).at(it))
            });
            (gap, word_at) = (None, None);
        }
        let annotations = attributes.finish(self.diagnostics);
        let Some(TokenTree::Ident(keyword)) = self.cursor.bump() else {
            return Err(Mistake::UnknownItem(Default::default()).at(self.cursor.last()));
        };
        let word = keyword.to_string();
        if !visibility.is_empty() && word != "rule" && KEYWORDS.contains(&word.as_str()) {
            self.diagnostics
                .push(Mistake::MisplacedVisibility.at(start));
        }
        match word.as_str() {
            "rule" => return self.rule(annotations, label, gap, visibility),
            "grammar" => return Err(Mistake::SecondHeader.at(keyword.span())),
            "skip" if self.own_lexer => {
                return Err(Mistake::NeedsBuiltInLexer("skip").at(keyword.span()));
            }
            "reserve" if self.own_lexer => {
                return Err(Mistake::NeedsBuiltInLexer("reserve").at(keyword.span()));
            }
            "token" => self.token(annotations, label, word_at.is_some())?,
            "skip" => {
                let pattern = token::pattern(&mut self.cursor)?;
                self.file.skips.push(Skip {
                    annotations,
                    label,
                    pattern,
                });
            }
            "reserve" => {
                let literals = self.one_or_more(symbol::literal)?;
                self.file.reserved.extend(literals);
            }
            "left" => self.level(Associativity::Left)?,
            "right" => self.level(Associativity::Right)?,
            "nonassoc" => self.level(Associativity::None)?,
            "type" => self.type_item()?,
            "use" => {
                let length = rust::code_length(self.cursor.raw());
                let (allows, tree) = (
                    annotations.allows,
                    self.cursor.expect_code(length, "a path")?,
                );
                let end = quote::quote_spanned!(self.cursor.span()=> ;);
                self.file.uses.push(quote!(#allows #keyword #tree #end));
            }
            _ => return Err(self.unknown_item(&keyword)),
        }
        end_item(&mut self.cursor, self.diagnostics);
        Ok(())
    }

    fn unknown_item(&mut self, keyword: &Ident) -> Error {
        // With the keyword misspelt the name comes second, with the keyword left out first.
        self.file.unreadable.push(plain(keyword));
        if let Some(TokenTree::Ident(name)) = self.cursor.peek(0) {
            self.file.unreadable.push(plain(name));
        }
        let suggestion = self
            .diagnostics
            .suggest(&plain(keyword), KEYWORDS.into_iter());
        Mistake::UnknownItem(suggestion).at(keyword.span())
    }

    fn rule(
        &mut self,
        annotations: Annotations,
        label: Option<String>,
        gap: Option<Gap>,
        visibility: TokenStream,
    ) -> Result<(), Error> {
        let name = self.cursor.expect_ident("the name of the rule")?;
        let mut rule = rule::rule(
            &mut self.cursor,
            annotations,
            visibility,
            name,
            self.diagnostics,
        );
        (rule.label, rule.gap) = (label, gap);
        if rule.arms.is_empty() {
            self.file.unreadable.push(plain(&rule.name));
            self.file.incomplete = true;
        }
        self.file.rules.push(rule);
        self.cursor.eat(";");
        Ok(())
    }

    fn token(
        &mut self,
        annotations: Annotations,
        label: Option<String>,
        word: bool,
    ) -> Result<(), Error> {
        let name: Terminal = symbol::terminal(&mut self.cursor)?;
        let definition = match self.own_lexer {
            true => token::external(&mut self.cursor, &name),
            false => token::built_in(&mut self.cursor, &name),
        };
        let definition = definition.inspect_err(|_| self.file.unreadable.push(name.spelling()))?;
        self.file.tokens.push(Token {
            annotations,
            label,
            word,
            name,
            definition,
        });
        Ok(())
    }

    fn level(&mut self, associativity: Associativity) -> Result<(), Error> {
        let members = self.one_or_more(symbol::terminal)?;
        self.file.levels.push(Level {
            associativity,
            members,
        });
        Ok(())
    }

    fn one_or_more<T>(
        &mut self,
        read: fn(&mut Cursor) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        let cursor = &mut self.cursor;
        let mut members = vec![read(cursor)?];
        while !(cursor.is_empty() || cursor.at(";") || starts_item(cursor.raw())) {
            members.push(read(cursor)?);
        }
        Ok(members)
    }

    fn type_item(&mut self) -> Result<(), Error> {
        let name = self.cursor.expect_ident("`Error`, `Input` or `Token`")?;
        let slot = match name.to_string().as_str() {
            "Error" => &mut self.file.error_type,
            "Input" if self.own_lexer => {
                return Err(Mistake::NeedsBuiltInLexer("type Input").at(name.span()));
            }
            "Input" => &mut self.input_type,
            "Token" => &mut self.file.token_type,
            other => {
                let suggestion = self
                    .diagnostics
                    .suggest(other, ["Error", "Input", "Token"].into_iter());
                return Err(Mistake::UnknownType(suggestion).at(name.span()));
            }
        };
        if slot.is_some() {
            return Err(Mistake::Repeated(format!("`type {name}`")).at(name.span()));
        }
        let equals = self.cursor.expect("=", "`=` and a type");
        let ty = equals.and_then(|()| rust::ty(&mut self.cursor, |_| false));
        *slot = Some(ty.as_ref().map_or_else(Error::as_type, Clone::clone));
        let ty = ty?;
        if name == "Input" {
            let written = ty.to_string().replace(' ', "");
            self.file.binary = written.contains("u8");
            if written != "[u8]" && written != "str" {
                return Err(Mistake::InputType.at(self.cursor.last()));
            }
        }
        Ok(())
    }
}
