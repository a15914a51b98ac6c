//! The items of a grammar, one after another.

use perm_lr_core::grammar::Associativity;
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use super::ast::{File, Level, Rule, Skip, Token, plain};
use super::attribute::Attributes;
use super::boundary::{KEYWORDS, end_item, skip_item, starts_item};
use super::cursor::Cursor;
use super::trees::{is_one_of, is_word};
use super::{header, rule, rust, terminal, token};
use crate::diagnostic::{Diagnostics, Error, Mistake, Suggestion};

/// Reads `[path::to::perm_lr] grammar …`. Without a name for the module there is no file.
pub fn parse(input: TokenStream, diagnostics: &mut Diagnostics) -> Option<File> {
    if let Some(span) = rust::too_deep_bracket(input.clone()) {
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
    /// Whether the grammar has `type Token`.
    own_lexer: bool,
    input_type: Option<TokenStream>,
    diagnostics: &'a mut Diagnostics,
}

impl Reader<'_> {
    /// Reads one item, and at least one token.
    fn item(&mut self) -> Result<(), Error> {
        let attributes = Attributes::parse(&mut self.cursor, self.diagnostics);
        let start = self.cursor.span();
        let visibility = rust::visibility(&mut self.cursor);
        if self.cursor.eat_word("rule").is_some() {
            return self.rule(attributes, visibility);
        }
        if !visibility.is_empty() && is_one_of(self.cursor.peek(0), &KEYWORDS) {
            self.diagnostics
                .push(Mistake::MisplacedVisibility.at(start));
        }
        if self.cursor.eat_word("token").is_some() {
            self.token(attributes)?;
        } else if self.cursor.eat_word("skip").is_some() {
            self.skip(attributes)?;
        } else {
            let annotations = attributes.finish(self.diagnostics);
            self.plain_item(&annotations.allows)?;
        }
        end_item(&mut self.cursor, self.diagnostics);
        Ok(())
    }

    /// Reads an item that has no attributes of its own.
    fn plain_item(&mut self, allows: &TokenStream) -> Result<(), Error> {
        let Some(keyword) = self.cursor.eat_ident() else {
            self.cursor.bump();
            return Err(Mistake::UnknownItem(Suggestion::default()).at(self.cursor.last()));
        };
        match keyword.to_string().as_str() {
            "grammar" => Err(Mistake::SecondHeader.at(keyword.span())),
            "reserve" => self.reserve(),
            "left" => self.level(Associativity::Left),
            "right" => self.level(Associativity::Right),
            "nonassoc" => self.level(Associativity::None),
            "type" => self.type_item(),
            "use" => {
                let tree = rust::code(&mut self.cursor, "a path")?;
                let end = quote_spanned!(self.cursor.span()=> ;);
                self.file.uses.push(quote!(#allows #keyword #tree #end));
                Ok(())
            }
            _ => Err(self.unknown_item(&keyword)),
        }
    }

    fn unknown_item(&mut self, keyword: &Ident) -> Error {
        // With the keyword misspelt the name comes second, and with the keyword left out first.
        self.file.unreadable.push(plain(keyword));
        if let Some(TokenTree::Ident(name)) = self.cursor.peek(0) {
            self.file.unreadable.push(plain(name));
        }
        let suggestion = self
            .diagnostics
            .suggest(&plain(keyword), &mut KEYWORDS.into_iter());
        Mistake::UnknownItem(suggestion).at(keyword.span())
    }

    /// Refuses the `feature` at `place` if the grammar has the user's lexer.
    fn require_built_in_lexer(&self, feature: &'static str, place: Span) -> Result<(), Error> {
        if self.own_lexer {
            return Err(Mistake::NeedsBuiltInLexer(feature).at(place));
        }
        Ok(())
    }

    fn rule(&mut self, mut attributes: Attributes, visibility: TokenStream) -> Result<(), Error> {
        let label = attributes.label(self.diagnostics);
        let gap = attributes.gap(self.diagnostics).filter(|gap| {
            let checked = self.require_built_in_lexer("#[skip]", gap.span);
            self.diagnostics.keep(checked).is_some()
        });
        let annotations = attributes.finish(self.diagnostics);
        let name = self.cursor.expect_ident("the name of the rule")?;
        let mut rule = Rule {
            annotations,
            label,
            gap,
            visibility,
            braces: name.span().into(),
            name,
            parameters: Vec::new(),
            ty: None,
            arms: Vec::new(),
            fallback: None,
        };
        rule::fill(&mut rule, &mut self.cursor, self.diagnostics);
        if rule.arms.is_empty() {
            self.file.unreadable.push(plain(&rule.name));
            self.file.incomplete = true;
        }
        self.file.rules.push(rule);
        self.cursor.eat(";");
        Ok(())
    }

    fn token(&mut self, mut attributes: Attributes) -> Result<(), Error> {
        let label = attributes.label(self.diagnostics);
        let word = attributes.word(self.diagnostics).is_some_and(|place| {
            let checked = self.require_built_in_lexer("#[word]", place);
            self.diagnostics.keep(checked).is_some()
        });
        let annotations = attributes.finish(self.diagnostics);
        let name = terminal::terminal(&mut self.cursor)?;
        let definition = if self.own_lexer {
            token::external(&mut self.cursor, &name)
        } else {
            token::built_in(&mut self.cursor, &name)
        };
        if definition.is_err() {
            self.file.unreadable.push(name.spelling());
        }
        self.file.tokens.push(Token {
            annotations,
            label,
            word,
            name,
            definition: definition?,
        });
        Ok(())
    }

    fn skip(&mut self, mut attributes: Attributes) -> Result<(), Error> {
        let label = attributes.label(self.diagnostics);
        let annotations = attributes.finish(self.diagnostics);
        self.require_built_in_lexer("skip", self.cursor.last())?;
        self.file.skips.push(Skip {
            annotations,
            label,
            pattern: token::pattern_with_finisher(&mut self.cursor)?,
        });
        Ok(())
    }

    fn reserve(&mut self) -> Result<(), Error> {
        self.require_built_in_lexer("reserve", self.cursor.last())?;
        let mut literals = vec![terminal::literal(&mut self.cursor)?];
        while !self.at_end_of_item() {
            literals.push(terminal::literal(&mut self.cursor)?);
        }
        self.file.reserved.append(&mut literals);
        Ok(())
    }

    fn level(&mut self, associativity: Associativity) -> Result<(), Error> {
        let mut members = vec![terminal::terminal(&mut self.cursor)?];
        while !self.at_end_of_item() {
            members.push(terminal::terminal(&mut self.cursor)?);
        }
        self.file.levels.push(Level {
            associativity,
            members,
        });
        Ok(())
    }

    fn at_end_of_item(&mut self) -> bool {
        self.cursor.is_empty() || self.cursor.at(";") || starts_item(self.cursor.raw())
    }

    fn type_item(&mut self) -> Result<(), Error> {
        let name = self.cursor.expect_ident("`Error`, `Input` or `Token`")?;
        let slot = match name.to_string().as_str() {
            "Error" => &mut self.file.error_type,
            "Input" => {
                self.require_built_in_lexer("type Input", name.span())?;
                &mut self.input_type
            }
            "Token" => &mut self.file.token_type,
            other => {
                let mut known = ["Error", "Input", "Token"].into_iter();
                let suggestion = self.diagnostics.suggest(other, &mut known);
                return Err(Mistake::UnknownType(suggestion).at(name.span()));
            }
        };
        if slot.is_some() {
            return Err(Mistake::Repeated(format!("`type {name}`")).at(name.span()));
        }
        let equals = self.cursor.expect("=", "`=` and a type");
        let ty = match equals.and_then(|()| rust::ty(&mut self.cursor, |_| false)) {
            Ok(ty) => slot.insert(ty),
            Err(error) => {
                *slot = Some(error.as_type());
                return Err(error);
            }
        };
        if name == "Input" {
            let written = ty.to_string().replace(' ', "");
            // A near miss such as `&[u8]` counts too, so that it draws no further errors.
            self.file.binary = written.contains("u8");
            if written != "[u8]" && written != "str" {
                return Err(Mistake::InputType.at(self.cursor.last()));
            }
        }
        Ok(())
    }
}
