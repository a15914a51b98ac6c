//! Every message of the macro's own. A first line says what is wrong, a `help` line what to do.

use super::suggest::Suggestion;
use crate::limits;

/// An enum, and the message of each variant. With thiserror, users would have to build syn.
macro_rules! messages {
    (
        $(#[$doc:meta])* $name:ident:
        $($variant:ident $(($($field:ident: $ty:ty),*))? => $text:literal $(, $limit:expr)*;)*
    ) => {
        $(#[$doc])*
        #[derive(Debug)]
        pub enum $name {
            $($variant $(($($ty),*))?,)*
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                match self {
                    $($name::$variant $(($($field),*))? => write!(out, $text $(, $limit)*),)*
                }
            }
        }
    };
}

messages! {
    /// A reason why a grammar does not compile.
    Mistake:

    // From the core, which brings its own words.
    FromCore(message: String) => "{message}";

    // Syntax.
    Expected(what: &'static str) => "expected {what}";
    NoHeader => "a grammar starts with its name, as in `grammar config;`";
    SecondHeader => "a second `grammar` item\nhelp: give each grammar a `perm_grammar!` of its own";
    SecondLibrary =>
        "a `library` item can only come first\nhelp: give each library a `perm_grammar!` of its own";
    UnknownItem(suggestion: Suggestion) =>
        "expected an item{suggestion}\nnote: the items are `rule`, `token`, `skip`, `reserve`, \
         `pattern`, `left`, `right`, `nonassoc`, `type`, `use` and `import`";
    UnknownType(suggestion: Suggestion) =>
        "a grammar has only `type Error`, `type Input` and `type Token`{suggestion}";
    InputType => "the input is `str` or `[u8]`, and the functions take a reference to it";
    Repeated(what: String) => "{what} is given twice";
    MisplacedVisibility => "only `grammar` and `rule` can be `pub`";
    MisplacedInLibrary => "in a library, only a `rule`, a `token` and a `pattern` can be `pub`";
    UnknownAttribute(name: String, suggestion: Suggestion) =>
        "unknown attribute `{name}`{suggestion}";
    MisplacedAttribute(name: String, place: &'static str) => "`#[{name}]` belongs before {place}";
    UnknownSetting(what: &'static str, name: String, suggestion: Suggestion, choices: String) =>
        "unknown {what} `{name}`{suggestion}\nnote: the choices are {choices}";
    OutOfRange(name: &'static str, most: usize) => "`{name}` must be a number from 1 to {most}";
    Keyword(name: String) => "`{name}` is a keyword of Rust\nhelp: choose another name";
    KeywordNotRaw(name: String) => "`{name}` is a keyword of Rust\nhelp: write `r#{name}`";
    NotAString => "expected a string, such as \"+\"";
    EmptyLiteral =>
        "an empty literal matches nothing\nhelp: for the empty string, write no symbol at all";
    UnknownSuffix(suffix: String) =>
        "unknown suffix `{suffix}`\nnote: `\"text\"i` ignores letter case and `\"text\"q` adds \
         quotes; put a space before a name that follows a literal";
    SuffixOnBytes => "a literal that is not UTF-8 takes no suffix\nhelp: write a `token` for it";
    BytesInText =>
        "this literal is not UTF-8, so no `str` holds it\nhelp: to parse bytes, add \
         `type Input = [u8];`";
    PatternSuffix => "a pattern takes no suffix\nhelp: to ignore letter case, start it with `(?i)`";
    BareChoice =>
        "a choice needs parentheses, as in `(A | B)`\nhelp: to separate two arms, write `,`";
    BareElements => "`||` stands only between the elements of a phrase, as in `<< A || B >>`";
    ChoiceInPhrase =>
        "elements are separated by `||`\nhelp: a choice needs parentheses, as in `(A | B)`";
    UnclosedPhrase => "this phrase has no closing `>>`";
    MisplacedSeparator => "a separator follows only `*`, `+`, a count or a phrase";
    MisplacedBang => "`!` stands only directly after the `>>` of a phrase, before any separator";
    SuffixAfterSeparator =>
        "it is unclear what this suffix covers\nhelp: put parentheses around the separator with \
         its suffix, or around all that comes before the suffix";
    CountForm => "a count is written `{{3}}`, `{{2,4}}`, `{{0,4}}` or `{{2,}}`, with plain numbers";
    ReversedCount(first: usize, second: usize) =>
        "the bounds of this count are reversed\nhelp: write `{{{second},{first}}}`";
    ZeroCount => "this count lets nothing come\nhelp: remove the symbol, or raise the bound";
    MisplacedShared =>
        "`..Name` is a whole element of a phrase, and takes no suffix\nhelp: write it as in \
         `<< ..x:Name || A >>`; to make its elements optional, put `?` on them in `Name`";
    MissingComma => "expected `,` between this action and the next arm";
    SpanArguments => "`span!` takes nothing, or the name of one binding";

    // Names.
    NoRule => "a grammar needs a rule to start from, and that cannot be a template";
    DefinedTwice(name: String) => "`{name}` is defined twice";
    UnknownName(name: String, suggestion: Suggestion) =>
        "there is no rule or token `{name}`{suggestion}";
    Arity(name: String, parameters: String, given: String) =>
        "the template `{name}` is used as `{name}[{parameters}]`, but here has {given}";
    NotATemplate(name: String) => "`{name}` is no template, so it takes no arguments";
    PublicTemplate =>
        "a template cannot be `pub`\nhelp: add a `pub rule` that uses one instance of it";
    SameFunction(first: String, second: String, function: String) =>
        "the rules `{first}` and `{second}` would both generate `{function}`\nhelp: rename one of \
         them";
    PrecedenceTwice(name: String) => "`{name}` already has a precedence";
    PrecedenceOfRule(name: String) =>
        "`{name}` is a rule, and only tokens have a precedence\nhelp: put `#[prec(..)]` on its \
         arms";
    NoPrecedence(name: String, suggestion: Suggestion) =>
        "`{name}` has no precedence{suggestion}\nhelp: list it in a `left`, `right` or `nonassoc` \
         line";
    NeedsBuiltInLexer(item: &'static str) =>
        "`{item}` is for the built-in lexer, which `type Token` replaces";
    NeedsOwnLexer =>
        "a token of the built-in lexer is declared as `token Name = r\"pattern\";`, and a literal \
         not at all\nhelp: to use a lexer of your own, add `type Token = YourToken;`";
    UndeclaredLiteral(literal: String) =>
        "no token is declared for {literal}\nhelp: add `token {literal} = <pattern of your \
         token>;`";
    HalfTypedToken =>
        "a token has both a type and a value, or neither: `token Num: i64 = Tok::Num(n) => n;`";

    // Named patterns.
    UnknownPattern(name: String, suggestion: Suggestion) =>
        "there is no pattern or token `{name}`{suggestion}";
    RuleInPattern(name: String) =>
        "`{name}` is a rule, and a pattern can hold only a `pattern` or the pattern of a `token`";
    PatternAsSymbol(name: String) =>
        "`{name}` is only a part of patterns\nhelp: declare it as a `token`, which a pattern can \
         refer to just as well";
    PatternCycle(name: String, names: String) =>
        "the pattern `{name}` holds itself: it refers to `{names}`\nhelp: a pattern cannot nest, so \
         write a rule, or end the token with a function";
    FinisherOnPart => "only a `token` or a `skip` can end with a function";

    // Libraries.
    LibrarySignature =>
        "a library has no generic parameters or arguments\nhelp: a template can take what varies";
    ImportWithoutPath =>
        "an import names a library and then its items, as in `import numbers::{{Int, Float}};` or \
         `import numbers::*;`";
    NoSuchItem(library: String, name: String, suggestion: Suggestion) =>
        "the library `{library}` defines no `{name}`{suggestion}";
    PrivateItem(name: String, library: String) =>
        "`{name}` is private to the library `{library}`\nhelp: make it `pub` there";
    NoSkips(library: String) => "the library `{library}` has no `skip` to import";
    ImportClash(name: String) =>
        "`{name}` is already defined or imported\nhelp: import it under another name, with `as`";
    AmbiguousName(name: String, first: String, second: String) =>
        "both `{first}` and `{second}` have the name `{name}`\nhelp: import the one that you mean by its name";
    InputsDiffer(library: String, theirs: &'static str, ours: &'static str) =>
        "the library `{library}` reads {theirs}, but the input here is {ours}\nhelp: give both the \
         same `type Input` or `type Token`";
    PrecedenceDisagrees(name: String) =>
        "the precedence of `{name}` disagrees with that in another library or grammar\nnote: a token \
         has one precedence in a parser, so lines that share one must agree in associativity and order";

    // Shared elements.
    NotOnePhrase(name: String, flaw: &'static str) =>
        "`{name}` cannot be shared, since it {flaw}\nhelp: share a rule whose only arm is one \
         phrase, as in `rule Common {{ << A || B >> }}`, or remove the `..` to make it one element";
    SharesItself(name: String) =>
        "`{name}` shares itself, so its elements have no end\nhelp: remove this element, or remove \
         its `..` to nest `{name}` as one element";
    SharedInSeparator => "a separator cannot share a rule that has an action\nhelp: make the separator a rule";

    // Values.
    BoundTwice(name: String) =>
        "`{name}` is bound twice\nnote: only the branches of a choice can share a name";
    SameValue(first: String, second: String) =>
        "`{first}` and `{second}` bind the same value\nhelp: remove one of them";
    MisplacedBinding(place: &'static str) => "{place} cannot hold a binding";
    SeveralValues =>
        "this group has several values\nhelp: bind each token or rule in it, as in `(k:Key \
         v:Value)`";
    PhraseValue =>
        "a phrase has no value of its own\nhelp: bind its elements, as in `<< a:A || b:B >>`";
    BranchTypes(first: String, second: String) =>
        "the branches of this choice give different types, `{first}` and `{second}`";
    NeedsAction(what: &'static str) =>
        "this arm needs an action, since it has {what}\nnote: without `=>`, an arm yields the \
         value of its only token or rule";
    UnknownBinding(name: String, suggestion: Suggestion) =>
        "this arm has no binding `{name}`{suggestion}";
    SpanOfNothing =>
        "`span!` cannot place this group where it matches nothing\nhelp: make the group a rule";

    // What the core finds.
    DerivesNothing(name: String) =>
        "no input matches `{name}`: each of its arms needs a rule that never ends\nhelp: add an \
         arm that does not recurse";
    Cycle(name: String) =>
        "through this arm `{name}` can match just itself, so one input has endless parses";
    EmptyListItem =>
        "an item of this list can match nothing, so the number of items is open\nhelp: make each \
         item match at least one token";
    EmptyItem(name: String) =>
        "`{name}` can match nothing, so a stream of it would have no end\nhelp: make it match at \
         least one token, or make the rule of one item `pub` and use that rule's stream";
    EmptyTwice =>
        "this has two ways to match nothing, so the grammar is ambiguous\nhelp: let only one part \
         of it be optional";
    EmptyElement =>
        "this element can match nothing, so its place among the others is open\nhelp: make it \
         match at least one token, and put `?` after the whole element";

    EndlessEof =>
        "`EOF` takes no input, so this could come again and again at the end\nhelp: let each \
         repetition have a token before its `EOF`, as in `(Line (\"\\n\" | EOF) | \"\\n\")*`";

    // Limits.
    GapCount =>
        "the rules have more than {} different lists of patterns in `#[skip]`",
        perm_lr_core::gaps::GAPS - perm_lr_core::gaps::NO_GAP - 1;
    BracketDepth => "brackets nest deeper than the limit of {}", limits::BRACKET_DEPTH;
    SymbolDepth =>
        "groups, phrases, suffixes and arguments nest deeper than the limit of {}\nhelp: move a \
         part into a rule",
        limits::SYMBOL_DEPTH;
    CountSize =>
        "this bound is past the limit of {}\nhelp: write `*` or `+`, and check the length in the \
         action",
        limits::COUNT;
    SharedDepth =>
        "the rules that are shared in turn here nest deeper than the limit of {}\nhelp: share them \
         side by side, in one phrase",
        limits::SYMBOL_DEPTH;
    TypeDepth =>
        "this type nests deeper than the limit of {} tokens\nhelp: name a part of it with a type \
         alias",
        limits::TYPE_DEPTH;
    TypeSize(name: String) =>
        "the type of this instance of `{name}` is longer than the limit of {} bytes",
        limits::TYPE_SIZE;
    TemplateDepth(name: String) =>
        "the template `{name}` expands without end, or deeper than the limit of {} \
         instances\nhelp: where a template uses itself, pass its parameters on unchanged",
        limits::TEMPLATE_DEPTH;
    TemplateInstances(name: String) =>
        "the template `{name}` expands without end, or past the limit of {} instances in a \
         grammar",
        limits::TEMPLATE_INSTANCES;
    InstanceSpelling(name: String) =>
        "the template `{name}` expands without end, or its arguments outgrow the limit of {} \
         bytes\nhelp: where a template uses itself, pass its parameters on unchanged",
        limits::INSTANCE_SPELLING;
    GrammarSize =>
        "with its templates and lists written out, the grammar outgrows the limit of {} symbols \
         and tokens of actions",
        limits::GRAMMAR_SIZE;
    PatternSize =>
        "with its parts written out, this pattern passes the limit of {} bytes or of {} levels",
        perm_lr_core::lexer::limits::PATTERN_BYTES, perm_lr_core::lexer::limits::PATTERN_DEPTH;
    LibraryCount => "this import passes the limit of {} libraries in a grammar", limits::LIBRARIES;
    TooManyErrors => "further errors are left out, past the limit of {}", limits::ERRORS;
}

messages! {
    /// Something that compiles, but is probably not what was meant.
    Warning:

    UnusedRule(name: String) =>
        "the rule `{name}` is never used; remove it, or make it `pub`";
    UnusedTemplate(name: String) => "the template `{name}` is never used";
    UnusedToken(name: String) => "the token `{name}` is never used";
    UnusedPattern(name: String) => "the pattern `{name}` is never used";
    UnusedLevel(name: String, suggestion: Suggestion) =>
        "`{name}` is no token, and no `#[prec]` names it{suggestion}";
    UnusedBinding(name: String) =>
        "the binding `{name}` is never used, since its arm has no action";
    MissingComma =>
        "this line continues the arm above it; put a `,` between two arms, or else indent the line";
    PatternAsLiteral(written: String) =>
        "a string in a rule matches just its own characters; for a pattern, declare \
         `token Name = {written};`, or else add `#[allow(pattern_as_literal)]`";
    UnusedGap(name: String) =>
        "the elements of `{name}` are read as if they were written here, so its `#[skip]` does not \
         hold for them; give this rule the same attribute, or else add `#[allow(unused)]`";
    OrderDependent(message: String) => "{message}";
    NeedsGap(token: String, winner: String, input: String) =>
        "text such as {input} is refused here: where no gap comes before {token}, only `{winner}` \
         reads on; let both read what comes before that token in the same way, or else add \
         `#[allow(needs_gap)]`";
    Swallows(token: String, input: String) =>
        "this skip can swallow {token}, which the grammar waits for, as it does in {input}; narrow \
         its pattern, or else add `#[allow(swallows)]`";
}

/// A kind of warning, which `#[allow]` can turn off.
#[derive(Clone, Copy, PartialEq)]
pub enum Lint {
    Unused,
    MissingComma,
    PatternAsLiteral,
    OrderDependent,
    NeedsGap,
    Swallows,
}

impl Lint {
    pub fn named(name: &str) -> Option<Lint> {
        match name {
            "unused" | "dead_code" => Some(Lint::Unused),
            "missing_comma" => Some(Lint::MissingComma),
            "pattern_as_literal" => Some(Lint::PatternAsLiteral),
            "order_dependent" => Some(Lint::OrderDependent),
            "needs_gap" => Some(Lint::NeedsGap),
            "swallows" => Some(Lint::Swallows),
            _ => None,
        }
    }
}

impl Warning {
    /// Its lint, as the name of the deprecated constant that rustc shows with it.
    pub fn constant(&self) -> &'static str {
        match self {
            Warning::MissingComma => "MISSING_COMMA",
            Warning::PatternAsLiteral(_) => "PATTERN_AS_LITERAL",
            Warning::OrderDependent(_) => "ORDER_DEPENDENT",
            Warning::NeedsGap(..) => "NEEDS_GAP",
            Warning::Swallows(..) => "SWALLOWS",
            _ => "UNUSED",
        }
    }
}
