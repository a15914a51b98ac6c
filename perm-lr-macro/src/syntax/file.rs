//! The items of a grammar and of the libraries that it imports, one after another.

use perm_lr_core::grammar::Associativity;
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use super::ast::{
    Declarations, File, Header, Import, Imported, Input, Level, Linking, NamedPattern, ROOT, Reads,
    Rule, Skip, Token, Unit, UnitId, plain,
};
use super::attribute::Attributes;
use super::boundary::{KEYWORDS, end_item, skip_item, starts_item};
use super::cursor::Cursor;
use super::import::{self, Leaf};
use super::library::{self, Answer};
use super::linker::{Found, Imports, Linker};
use super::trees::{is_one_of, is_word};
use super::{header, rule, rust, terminal, token};
use crate::diagnostic::{Diagnostics, Error, Mistake, Suggestion};
use crate::limits;

/// Reads `[path::to::perm_lr] grammar …`. Without a name for the module there is no file.
pub fn parse(input: TokenStream, diagnostics: &mut Diagnostics) -> Option<File> {
    if let Some(span) = rust::too_deep_bracket(input.clone()) {
        diagnostics.push(Mistake::BracketDepth.at(span));
        return None;
    }
    let mut cursor = Cursor::new(input, Span::call_site());
    let krate = cursor.eat_group(Delimiter::Bracket);
    let input = Input::parse(cursor);
    let mut cursor = Cursor::new(input.source.clone(), Span::call_site());
    let mut linker = Linker {
        answers: input.answers.clone(),
    };
    let header = header::header(&mut cursor, diagnostics)?;
    let mut file = File {
        krate: krate.map_or_else(|| quote!(::perm_lr), |group| group.stream()),
        input,
        linking: Linking::Complete,
        units: vec![new_unit(&header)],
        header,
        uses: Vec::new(),
        error_type: None,
        token_type: None,
        binary: false,
        imports: Vec::new(),
        patterns: Vec::new(),
        skips: Vec::new(),
        tokens: Vec::new(),
        reserved: Vec::new(),
        levels: Vec::new(),
        rules: Vec::new(),
        unreadable: Vec::new(),
        incomplete: false,
    };
    let declarations = Reader::new(cursor, ROOT, &mut file, &mut linker, diagnostics).items();
    file.uses = declarations.uses;
    file.error_type = declarations.error_type;
    file.token_type = declarations.token_type;
    file.binary = file.units[ROOT].reads == Reads::Bytes;
    file.incomplete |= diagnostics.is_full() || !matches!(file.linking, Linking::Complete);
    Some(file)
}

fn new_unit(header: &Header) -> Unit {
    Unit {
        name: header.name.clone(),
        id: String::new(),
        handle: TokenStream::new(),
        is_local: true,
        reads: Reads::Literals,
        libraries: Vec::new(),
        skips: Vec::new(),
    }
}

/// `type Token` changes how `token` items read, and it may come after them.
fn declares_token_type(cursor: &mut Cursor) -> bool {
    let mut pairs = cursor.raw().windows(2);
    pairs.any(|pair| is_word(pair.first(), "type") && is_word(pair.last(), "Token"))
}

/// Reads the items of one unit into the file.
struct Reader<'a> {
    cursor: Cursor,
    unit: UnitId,
    /// Whether the unit has `type Token`.
    own_lexer: bool,
    /// Whether it has anything that only the built-in lexer can do.
    needs_built_in_lexer: bool,
    declarations: Declarations,
    imports: Imports,
    /// Each library that it imports, with the place of its name.
    imported: Vec<(UnitId, Span)>,
    file: &'a mut File,
    linker: &'a mut Linker,
    diagnostics: &'a mut Diagnostics,
}

impl<'a> Reader<'a> {
    fn new(
        mut cursor: Cursor,
        unit: UnitId,
        file: &'a mut File,
        linker: &'a mut Linker,
        diagnostics: &'a mut Diagnostics,
    ) -> Reader<'a> {
        Reader {
            own_lexer: declares_token_type(&mut cursor),
            needs_built_in_lexer: false,
            cursor,
            unit,
            declarations: Declarations::default(),
            imports: Imports::default(),
            imported: Vec::new(),
            file,
            linker,
            diagnostics,
        }
    }

    fn items(mut self) -> Declarations {
        while !self.cursor.is_empty() && !self.diagnostics.is_full() {
            if let Err(error) = self.item() {
                self.diagnostics.push(error);
                self.file.incomplete = true;
                skip_item(&mut self.cursor);
            }
        }
        self.settle_input();
        self.declarations
    }

    /// Notes what the unit reads, and checks that its libraries read the same.
    fn settle_input(&mut self) {
        let input = self.declarations.input_type.as_ref();
        // A near miss such as `&[u8]` counts too, so that it draws no further errors.
        let mut ours = if input.is_some_and(|ty| ty.to_string().contains("u8")) {
            Reads::Bytes
        } else if self.own_lexer {
            Reads::Tokens
        } else if self.needs_built_in_lexer {
            Reads::Text
        } else {
            Reads::Literals
        };
        for &(library, place) in &self.imported {
            let Unit { name, reads, .. } = &self.file.units[library];
            if !ours.admits(*reads) {
                let mistake = Mistake::InputsDiffer(
                    name.to_string(),
                    reads.description(),
                    ours.description(),
                );
                self.diagnostics.push(mistake.at(place));
                self.file.linking = Linking::Broken;
            } else if *reads == Reads::Text {
                ours = Reads::Text;
            }
        }
        self.file.units[self.unit].reads = ours;
    }

    /// Reads one item, and at least one token.
    fn item(&mut self) -> Result<(), Error> {
        let attributes = Attributes::parse(&mut self.cursor, self.diagnostics);
        let start = self.cursor.span();
        let visibility = rust::visibility(&mut self.cursor);
        if self.cursor.eat_word("rule").is_some() {
            return self.rule(attributes, visibility);
        }
        if !visibility.is_empty() {
            self.check_visibility(start);
        }
        if self.cursor.eat_word("token").is_some() {
            self.token(attributes, visibility)?;
        } else if self.cursor.eat_word("pattern").is_some() {
            self.pattern(attributes, visibility)?;
        } else if self.cursor.eat_word("skip").is_some() {
            self.skip(attributes)?;
        } else {
            let annotations = attributes.finish(self.diagnostics);
            self.plain_item(&annotations.allows)?;
        }
        end_item(&mut self.cursor, self.diagnostics);
        Ok(())
    }

    /// Checks that the next item, which is no rule, can have the `pub` at `place`.
    fn check_visibility(&mut self, place: Span) {
        let is_library = self.unit != ROOT || self.file.header.is_library;
        let keyword = self.cursor.peek(0);
        if !is_one_of(keyword, &KEYWORDS) || is_library && is_one_of(keyword, &["token", "pattern"])
        {
            return;
        }
        let mistake = if is_library {
            Mistake::MisplacedInLibrary
        } else {
            Mistake::MisplacedVisibility
        };
        self.diagnostics.push(mistake.at(place));
    }

    /// Reads an item that has no attributes of its own.
    fn plain_item(&mut self, allows: &TokenStream) -> Result<(), Error> {
        let Some(keyword) = self.cursor.eat_ident() else {
            self.cursor.bump();
            return Err(Mistake::UnknownItem(Suggestion::default()).at(self.cursor.last()));
        };
        match keyword.to_string().as_str() {
            "grammar" => Err(Mistake::SecondHeader.at(keyword.span())),
            "library" => Err(Mistake::SecondLibrary.at(keyword.span())),
            "import" => self.import(),
            "reserve" => self.reserve(),
            "left" => self.level(Associativity::Left),
            "right" => self.level(Associativity::Right),
            "nonassoc" => self.level(Associativity::None),
            "type" => self.type_item(),
            "use" => {
                let tree = rust::code(&mut self.cursor, "a path")?;
                let end = quote_spanned!(self.cursor.span()=> ;);
                self.declarations
                    .uses
                    .push(quote!(#allows #keyword #tree #end));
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
    fn require_built_in_lexer(&mut self, feature: &'static str, place: Span) -> Result<(), Error> {
        self.needs_built_in_lexer = true;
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
        let gives_text = attributes.gives_text(self.diagnostics);
        let annotations = attributes.finish(self.diagnostics);
        let name = self.cursor.expect_ident("the name of the rule")?;
        let mut rule = Rule {
            unit: self.unit,
            gives_text,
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

    fn token(&mut self, mut attributes: Attributes, visibility: TokenStream) -> Result<(), Error> {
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
            self.needs_built_in_lexer = true;
            token::built_in(&mut self.cursor, &name)
        };
        if definition.is_err() {
            self.file.unreadable.push(name.spelling());
        }
        self.file.tokens.push(Token {
            unit: self.unit,
            origin: None,
            visibility,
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
        let pattern = token::pattern_with_finisher(&mut self.cursor)?;
        self.file.units[self.unit].skips.push(self.file.skips.len());
        self.file.skips.push(Skip {
            unit: self.unit,
            annotations,
            label,
            pattern,
        });
        Ok(())
    }

    fn pattern(&mut self, attributes: Attributes, visibility: TokenStream) -> Result<(), Error> {
        let annotations = attributes.finish(self.diagnostics);
        self.require_built_in_lexer("pattern", self.cursor.last())?;
        let name = self.cursor.expect_ident("the name of the pattern")?;
        let pattern = token::part(&mut self.cursor);
        if pattern.is_err() {
            self.file.unreadable.push(plain(&name));
        }
        self.file.patterns.push(NamedPattern {
            unit: self.unit,
            annotations,
            visibility,
            name,
            pattern: pattern?,
        });
        Ok(())
    }

    fn import(&mut self) -> Result<(), Error> {
        let leaves = import::leaves(&mut self.cursor);
        // Any name could be one that the item was meant to bring.
        if leaves.is_err() {
            self.file.linking = Linking::Broken;
        }
        for leaf in leaves? {
            let Some(library) = self.library(&leaf)? else {
                continue;
            };
            let Unit { name, skips, .. } = &self.file.units[library];
            if let Imported::Skips(place) = leaf.item
                && skips.is_empty()
            {
                self.diagnostics
                    .push(Mistake::NoSkips(name.to_string()).at(place));
            }
            if let Imported::Skips(_) | Imported::All = leaf.item {
                for skip in skips.clone() {
                    let ours = &mut self.file.units[self.unit].skips;
                    if !ours.contains(&skip) {
                        ours.push(skip);
                    }
                }
            }
            self.file.imports.push(Import {
                importer: self.unit,
                library,
                item: leaf.item,
            });
        }
        Ok(())
    }

    /// The library that `leaf` is from, which is read if it is new. [`File::linking`] says why there
    /// may be none.
    fn library(&mut self, leaf: &Leaf) -> Result<Option<UnitId>, Error> {
        let path = leaf.path.to_string();
        if let Some(&known) = self.imports.by_path.get(&path) {
            return Ok(known);
        }
        if self.file.units.len() > limits::LIBRARIES {
            return Err(Mistake::LibraryCount.at(leaf.library));
        }
        let library = match self.linker.find(self.file, self.unit, &self.imports, leaf) {
            Found::Known(library) => Some(library),
            Found::New(answer, handle) => self.read_library(answer, handle),
            Found::Missing => None,
        };
        self.imports.by_path.insert(path, library);
        if let Some(library) = library {
            self.file.units[self.unit].libraries.push(library);
            self.imported.push((library, leaf.library));
        }
        Ok(library)
    }

    fn read_library(&mut self, mut answer: Answer, handle: TokenStream) -> Option<UnitId> {
        let header = header::header(&mut answer.source, self.diagnostics)?;
        let unit = self.file.units.len();
        self.file.units.push(Unit {
            id: answer.id,
            handle,
            is_local: answer.krate == library::this_crate(),
            ..new_unit(&header)
        });
        let mut reader = Reader::new(
            answer.source,
            unit,
            self.file,
            self.linker,
            self.diagnostics,
        );
        reader.imports.ids = answer.imported;
        let declarations = reader.items();
        library::adopt(self.file, unit, &declarations, &header.annotations);
        Some(unit)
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
            unit: self.unit,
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
            "Error" => &mut self.declarations.error_type,
            "Input" => {
                self.require_built_in_lexer("type Input", name.span())?;
                &mut self.declarations.input_type
            }
            "Token" => &mut self.declarations.token_type,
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

            if written != "[u8]" && written != "str" {
                return Err(Mistake::InputType.at(self.cursor.last()));
            }
        }
        Ok(())
    }
}
