//! Every message of the macro's own. A first line says what is wrong, a `help` line what to do.

use super::suggest::Suggestion;
use crate::limits;

/// A reason why a grammar does not compile.
#[derive(Debug, thiserror::Error)]
pub enum Mistake {
    /// From the core, which brings its own words.
    #[error("{0}")]
    FromCore(String),

    // Syntax.
    #[error("expected {0}")]
    Expected(&'static str),
    #[error("a grammar starts with its name, as in `grammar config;`")]
    NoHeader,
    #[error("a second `grammar` item\nhelp: give each grammar a `perm_grammar!` of its own")]
    SecondHeader,
    #[error(
        "expected an item{0}\nnote: the items are `rule`, `token`, `skip`, `reserve`, `left`, \
         `right`, `nonassoc`, `type` and `use`"
    )]
    UnknownItem(Suggestion),
    #[error("a grammar has only `type Error` and `type Token`{0}")]
    UnknownType(Suggestion),
    #[error("{0} is given twice")]
    Repeated(String),
    #[error("only `grammar` and `rule` can be `pub`")]
    MisplacedVisibility,
    #[error("unknown attribute `{0}`{1}")]
    UnknownAttribute(String, Suggestion),
    #[error("`#[{0}]` belongs before {1}")]
    MisplacedAttribute(String, &'static str),
    #[error("unknown {what} `{name}`{suggestion}\nnote: the choices are {choices}")]
    UnknownSetting {
        what: &'static str,
        name: String,
        suggestion: Suggestion,
        choices: String,
    },
    #[error("`{0}` must be a number from 1 to {1}")]
    OutOfRange(&'static str, usize),
    #[error("`{0}` is a keyword of Rust\nhelp: choose another name")]
    Keyword(String),
    #[error("`{0}` is a keyword of Rust\nhelp: write `r#{0}`")]
    KeywordNotRaw(String),
    #[error("expected a string, such as \"+\"")]
    NotAString,
    #[error("an empty literal matches nothing\nhelp: for the empty string, write no symbol at all")]
    EmptyLiteral,
    #[error(
        "unknown suffix `{0}`\nnote: `\"text\"i` ignores letter case and `\"text\"q` adds quotes; \
         put a space before a name that follows a literal"
    )]
    UnknownSuffix(String),
    #[error("a pattern takes no suffix\nhelp: to ignore letter case, start it with `(?i)`")]
    PatternSuffix,
    #[error("a choice needs parentheses, as in `(A | B)`\nhelp: to separate two arms, write `,`")]
    BareChoice,
    #[error("`||` stands only between the elements of a phrase, as in `<< A || B >>`")]
    BareElements,
    #[error("elements are separated by `||`\nhelp: a choice needs parentheses, as in `(A | B)`")]
    ChoiceInPhrase,
    #[error("this phrase has no closing `>>`")]
    UnclosedPhrase,
    #[error("a separator follows only `*`, `+` or a phrase")]
    MisplacedSeparator,
    #[error("`!` stands only directly after the `>>` of a phrase, before any separator")]
    MisplacedBang,
    #[error(
        "it is unclear what this suffix covers\nhelp: put parentheses around the separator with \
         its suffix, or around all that comes before the suffix"
    )]
    SuffixAfterSeparator,
    #[error("expected `,` between this action and the next arm")]
    MissingComma,
    #[error("`span!` takes nothing, or the name of one binding")]
    SpanArguments,

    // Names.
    #[error("a grammar needs a rule to start from, and that cannot be a template")]
    NoRule,
    #[error("`{0}` is defined twice")]
    DefinedTwice(String),
    #[error("there is no rule or token `{0}`{1}")]
    UnknownName(String, Suggestion),
    #[error("the template `{name}` is used as `{name}[{parameters}]`, but here has {given}")]
    Arity {
        name: String,
        parameters: String,
        given: String,
    },
    #[error("`{0}` is no template, so it takes no arguments")]
    NotATemplate(String),
    #[error("a template cannot be `pub`\nhelp: add a `pub rule` that uses one instance of it")]
    PublicTemplate,
    #[error("the rules `{0}` and `{1}` would both generate `{2}`\nhelp: rename one of them")]
    SameFunction(String, String, String),
    #[error("`{0}` already has a precedence")]
    PrecedenceTwice(String),
    #[error(
        "`{0}` is a rule, and only tokens have a precedence\nhelp: put `#[prec(..)]` on its arms"
    )]
    PrecedenceOfRule(String),
    #[error("`{0}` has no precedence{1}\nhelp: list it in a `left`, `right` or `nonassoc` line")]
    NoPrecedence(String, Suggestion),
    #[error("`{0}` is for the built-in lexer, which `type Token` replaces")]
    NeedsBuiltInLexer(&'static str),
    #[error(
        "a token of the built-in lexer is declared as `token Name = r\"pattern\";`, and a literal \
         not at all\nhelp: to use a lexer of your own, add `type Token = YourToken;`"
    )]
    NeedsOwnLexer,
    #[error("no token is declared for {0}\nhelp: add `token {0} = <pattern of your token>;`")]
    UndeclaredLiteral(String),
    #[error(
        "a token has both a type and a value, or neither: `token Num: i64 = Tok::Num(n) => n;`"
    )]
    HalfTypedToken,

    // Values.
    #[error("`{0}` is bound twice\nnote: only the branches of a choice can share a name")]
    BoundTwice(String),
    #[error("`{0}` and `{1}` bind the same value\nhelp: remove one of them")]
    SameValue(String, String),
    #[error("{0} cannot hold a binding")]
    MisplacedBinding(&'static str),
    #[error(
        "this group has several values\nhelp: bind each token or rule in it, as in `(k:Key v:Value)`"
    )]
    SeveralValues,
    #[error("a phrase has no value of its own\nhelp: bind its elements, as in `<< a:A || b:B >>`")]
    PhraseValue,
    #[error("the branches of this choice give different types, `{0}` and `{1}`")]
    BranchTypes(String, String),
    #[error(
        "this arm needs an action, since it has {0}\nnote: without `=>`, an arm yields the value \
         of its only token or rule"
    )]
    NeedsAction(&'static str),
    #[error("this arm has no binding `{0}`{1}")]
    UnknownBinding(String, Suggestion),
    #[error(
        "`span!` cannot place this group where it matches nothing\nhelp: make the group a rule"
    )]
    SpanOfNothing,

    // What the core finds.
    #[error(
        "no input matches `{0}`: each of its arms needs a rule that never ends\nhelp: add an arm that does not recurse"
    )]
    DerivesNothing(String),
    #[error("through this arm `{0}` can match just itself, so one input has endless parses")]
    Cycle(String),
    #[error(
        "an item of this list can match nothing, so the number of items is open\nhelp: make each item match at least one token"
    )]
    EmptyListItem,
    #[error(
        "this has two ways to match nothing, so the grammar is ambiguous\nhelp: let only one part of it be optional"
    )]
    EmptyTwice,
    #[error(
        "this element can match nothing, so its place among the others is open\nhelp: make it match at least one token, and put `?` after the whole element"
    )]
    EmptyElement,

    // Limits.
    #[error("brackets nest deeper than the limit of {}", limits::BRACKET_DEPTH)]
    BracketDepth,
    #[error(
        "groups, phrases, suffixes and arguments nest deeper than the limit of {}\nhelp: move a part into a rule",
        limits::SYMBOL_DEPTH
    )]
    SymbolDepth,
    #[error(
        "this type nests deeper than the limit of {} tokens\nhelp: name a part of it with a type alias",
        limits::TYPE_DEPTH
    )]
    TypeDepth,
    #[error(
        "the type of this instance of `{}` is longer than the limit of {} bytes",
        .0,
        limits::TYPE_SIZE
    )]
    TypeSize(String),
    #[error(
        "the template `{}` expands without end, or deeper than the limit of {} instances\nhelp: \
         where a template uses itself, pass its parameters on unchanged",
        .0,
        limits::TEMPLATE_DEPTH
    )]
    TemplateDepth(String),
    #[error(
        "the template `{}` expands without end, or past the limit of {} instances in a grammar",
        .0,
        limits::TEMPLATE_INSTANCES
    )]
    TemplateInstances(String),
    #[error(
        "the template `{}` expands without end, or its arguments outgrow the limit of {} \
         bytes\nhelp: where a template uses itself, pass its parameters on unchanged",
        .0,
        limits::INSTANCE_SPELLING
    )]
    InstanceSpelling(String),
    #[error(
        "with its templates and lists written out, the grammar outgrows the limit of {} symbols and tokens of actions",
        limits::GRAMMAR_SIZE
    )]
    GrammarSize,
    #[error("further errors are left out, past the limit of {}", limits::ERRORS)]
    TooManyErrors,
}

/// Something that a grammar declares in vain.
#[derive(Debug, thiserror::Error)]
pub enum Unused {
    #[error("the rule `{0}` is never used; remove it, or make it `pub`")]
    Rule(String),
    #[error("the template `{0}` is never used")]
    Template(String),
    #[error("the token `{0}` is never used")]
    Token(String),
    #[error("`{0}` is no token, and no `#[prec]` names it{1}")]
    Level(String, Suggestion),
    #[error("the binding `{0}` is never used, since its arm has no action")]
    Binding(String),
}
