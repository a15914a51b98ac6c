//! Four shorthands of CSS, in a style sheet. Everything else in the sheet is passed over.
//!
//! CSS writes `A || B` for "one or more, in any order", which is `<< A? || B? >>!` here, and
//! `A && B` for "all, in any order", which is `<< A || B >>`. Each rule has its specification's
//! line above it. A function such as `calc(…)` is taken whole, and ranges are not checked.

use perm_lr::perm_grammar;

use super::values::{Animation, Border, Declaration, Font, Shadow, Value, balanced};

perm_grammar! {
    pub grammar css;

    skip r"[ \t\r\n\f]+";
    #[label = "the comment"]
    skip r"(?s)/\*.*?\*/";

    // No letter may follow a unit, or `1pxsolid` would be two tokens.
    #[label = "a length"]
    token Length = r"(?ix) [+-]? ( ([0-9]*\.)?[0-9]+(e[+-]?[0-9]+)?
        (px|cm|mm|q|in|pt|pc|r?(em|ex|ch|cap|ic|lh)|([sld]?v|cq)(w|h|i|b|min|max)) | (0*\.)?0+ )
        (?![a-z0-9_.%-])";
    #[label = "a percentage"]
    token Percentage = r"(?i)[+-]?([0-9]*\.)?[0-9]+(e[+-]?[0-9]+)?%";
    #[label = "a time"]
    token Time = r"(?i)[+-]?([0-9]*\.)?[0-9]+(e[+-]?[0-9]+)?m?s(?![a-z0-9_-])";
    #[label = "an angle"]
    token Angle = r"(?i)[+-]?([0-9]*\.)?[0-9]+(e[+-]?[0-9]+)?(deg|g?rad|turn)(?![a-z0-9_-])";
    #[label = "a number"]
    token Number = r"(?i)[+-]?([0-9]*\.)?[0-9]+(e[+-]?[0-9]+)?(?![a-z0-9_.%-])";
    #[label = "a calculation"]
    token Math = r"(?i)(calc|min|max|clamp|round)\(" => balanced;
    token EasingFunction = r"(?i)(cubic-bezier|steps|linear)\(" => balanced;
    token ColorFunction = r"(?i)(rgba?|hsla?|hwb|(ok)?(lab|lch)|color(-mix)?|light-dark)\(" => balanced;
    token HexColor = r"(?i)#([0-9a-f]{3,4}|[0-9a-f]{6}|[0-9a-f]{8})(?![a-z0-9_-])";
    token NamedColor = r"(?ix)(
         aliceblue|antiquewhite|aqua|aquamarine|azure|beige|bisque|black|blanchedalmond|blue
        |blueviolet|brown|burlywood|cadetblue|chartreuse|chocolate|coral|cornflowerblue
        |cornsilk|crimson|cyan|darkblue|darkcyan|darkgoldenrod|darkgr[ae]y|darkgreen|darkkhaki
        |darkmagenta|darkolivegreen|darkorange|darkorchid|darkred|darksalmon|darkseagreen
        |darkslateblue|darkslategr[ae]y|darkturquoise|darkviolet|deeppink|deepskyblue
        |dimgr[ae]y|dodgerblue|firebrick|floralwhite|forestgreen|fuchsia|gainsboro|ghostwhite
        |gold|goldenrod|gr[ae]y|green|greenyellow|honeydew|hotpink|indianred|indigo|ivory|khaki
        |lavender|lavenderblush|lawngreen|lemonchiffon|lightblue|lightcoral|lightcyan
        |lightgoldenrodyellow|lightgr[ae]y|lightgreen|lightpink|lightsalmon|lightseagreen
        |lightskyblue|lightslategr[ae]y|lightsteelblue|lightyellow|lime|limegreen|linen|magenta
        |maroon|mediumaquamarine|mediumblue|mediumorchid|mediumpurple|mediumseagreen
        |mediumslateblue|mediumspringgreen|mediumturquoise|mediumvioletred|midnightblue
        |mintcream|mistyrose|moccasin|navajowhite|navy|oldlace|olive|olivedrab|orange|orangered
        |orchid|palegoldenrod|palegreen|paleturquoise|palevioletred|papayawhip|peachpuff|peru
        |pink|plum|powderblue|purple|rebeccapurple|red|rosybrown|royalblue|saddlebrown|salmon
        |sandybrown|seagreen|seashell|sienna|silver|skyblue|slateblue|slategr[ae]y|snow
        |springgreen|steelblue|tan|teal|thistle|tomato|turquoise|violet|wheat|white|whitesmoke
        |yellow|yellowgreen|transparent|currentcolor|accentcolor(text)?|activetext
        |button(border|face|text)|canvas(text)?|field(text)?|graytext|highlight(text)?|linktext
        |mark(text)?|selecteditem(text)?|visitedtext
    )(?![a-z0-9_-])";
    #[label = "a string"]
    token String = r#""([^"\\\r\n]|\\(?s:.))*"|'([^'\\\r\n]|\\(?s:.))*'"#;
    #[label = "a name"]
    token Name = r"(--|-?([a-zA-Z_[:^ascii:]--\x{feff}]|\\.))([a-zA-Z0-9_[:^ascii:]-]|\\.)*";
    // What Internet Explorer alone took for a property.
    token Hack = r"\*[a-z-]+";

    // Each is a run of plain characters, escapes, strings, comments and addresses.
    #[label = "a selector"]
    token Prelude = r#"(?sx) ([-a-zA-Z0-9_.\#*:\[&@>+~|[:^ascii:]--\x{feff}]|\\.)
        ( [^{};"'/\\] | \\. | /+[^*{};"'/\\] | /?"([^"\\]|\\.)*" | /?'([^'\\]|\\.)*'
        | /\*([^*]|\*+[^*/])*\*+/ )* \{"#;
    #[label = "an at-rule"]
    token Statement = r#"(?sx) @
        ( [^{};"'\\] | \\. | "([^"\\]|\\.)*" | '([^'\\]|\\.)*' | url\([^)"']*\) )*"#;
    #[label = "a value"]
    token Anything = r#"(?sx)
        ( [^{};"'/\\] | \\. | /+[^*{};"'/\\] | /?"([^"\\]|\\.)*" | /?'([^'\\]|\\.)*'
        | /\*([^*]|\*+[^*/])*\*+/ | url\([^)"']*\) )+"#;
    // With a variable in it, a value has no grammar until the variable is known.
    #[label = "a value with a variable"]
    token WithVariable = r#"(?ix) ([^{};!/\s]([^{};!/]|/[^*{};!])*)? (var|env)\(
        ([^{};!/]|/[^*{};!])* [^{};!/\s]"#;

    rule Block -> Vec<Declaration<'input>> {
        items:Item* last:Declaration? => items.into_iter().flatten().chain(last.flatten()).collect(),
    }
    rule Item -> Vec<Declaration<'input>> {
        Prelude block:Block "}" => block,
        declaration:Declaration? ";" => Vec::from_iter(declaration.flatten()),
    }

    #[label = "a declaration"]
    rule Declaration -> Option<Declaration<'input>> {
        Property[
            ("border"i | "border-top"i | "border-right"i | "border-bottom"i | "border-left"i),
            Border
        ],
        Property["box-shadow"i, BoxShadow],
        Property["animation"i, Animations],
        Property["font"i, Font],
        (Name | Hack) ":" Anything? => None,
        Statement => None,
    }
    rule Property[Key, Shorthand] -> Option<Declaration<'input>> {
        property:Key ":" (value:Shorthand | value:Deferred) important:("!" "important"i)?
            => Some(Declaration { property, value, important: important.is_some() }),
    }
    rule Deferred -> Value<'input> {
        text:(Global | WithVariable) => Value::Deferred(text),
    }
    #[label = "a global keyword"]
    rule Global -> &'input str { "inherit"i, "initial"i, "unset"i, "revert"i, "revert-layer"i }

    // <line-width> || <line-style> || <color>
    rule Border -> Value<'input> {
        << width:LineWidth? || style:LineStyle? || color:Color? >>!
            => Value::Border(Border { width, style, color }),
    }
    #[label = "a line width"]
    rule LineWidth -> &'input str { Length, Math, "thin"i, "medium"i, "thick"i }
    #[label = "a line style"]
    rule LineStyle -> &'input str {
        "none"i, "hidden"i, "dotted"i, "dashed"i, "solid"i,
        "double"i, "groove"i, "ridge"i, "inset"i, "outset"i,
    }
    #[label = "a color"]
    rule Color -> &'input str { HexColor, NamedColor, ColorFunction }

    // none | <shadow>#
    rule BoxShadow -> Value<'input> {
        "none"i => Value::Shadows(Vec::new()),
        shadows:Shadow+ % "," => Value::Shadows(shadows),
    }
    // <color>? && <length>{2,4} && inset?
    rule Shadow -> Shadow<'input> {
        << color:Color? || (lengths:Distance{2,4}) || inset:"inset"i? >>
            => Shadow { color, lengths, inset: inset.is_some() },
    }
    #[label = "a length"]
    rule Distance -> &'input str { Length, Math }

    // <single-animation>#
    rule Animations -> Value<'input> { all:Animation+ % "," => Value::Animations(all) }
    // <time> || <easing-function> || <time> || <single-animation-iteration-count>
    // || <single-animation-direction> || <single-animation-fill-mode>
    // || <single-animation-play-state> || [ none | <keyframes-name> ]
    rule Animation -> Animation<'input> {
        <<
            times:(Time | Math){0,2}
            || easing:Easing?
            || count:("infinite"i | Number)?
            || direction:("normal"i | "reverse"i | "alternate"i | "alternate-reverse"i)?
            || fill_mode:("forwards"i | "backwards"i | "both"i)?
            || play_state:("running"i | "paused"i)?
            || name:(Name | String)?
            // It is the initial value of both the fill mode and the name.
            || none:"none"i{0,2}
        >>! => {
            if none.len() + fill_mode.iter().chain(&name).count() > 2 {
                return Err("`none` has no place beside a fill mode and a name".into());
            }
            let (duration, delay) = (times.first().copied(), times.get(1).copied());
            Animation { name, duration, easing, delay, count, direction, fill_mode, play_state }
        }
    }
    #[label = "an easing function"]
    rule Easing -> &'input str {
        "linear"i, "ease"i, "ease-in"i, "ease-out"i, "ease-in-out"i, "step-start"i, "step-end"i,
        EasingFunction,
    }

    // [ <'font-style'> || <font-variant-css2> || <'font-weight'> || <font-width-css3> ]?
    // <'font-size'> [ / <'line-height'> ]? <'font-family'> | <system-family-name>
    rule Font -> Value<'input> {
        <<
            (style:"italic"i | style:"oblique"i angle:Angle?)?
            || variant:"small-caps"i?
            || weight:FontWeight?
            || width:FontWidth?
            // It is the initial value of all four.
            || normal:"normal"i{0,4}
        >> size:FontSize ("/" line_height:LineHeight)? families:Family+ % "," => {
            if normal.len() + [style, variant, weight, width].iter().flatten().count() > 4 {
                return Err("`normal` has no place: a font has four parts before its size".into());
            }
            let angle = angle.flatten().flatten();
            Value::Font(Font { style, angle, variant, weight, width, size, line_height, families })
        }
        name:SystemFont => Value::SystemFont(name),
    }
    #[label = "a font weight"]
    rule FontWeight -> &'input str { "bold"i, "bolder"i, "lighter"i, Number }
    #[label = "a font width"]
    rule FontWidth -> &'input str {
        "ultra-condensed"i, "extra-condensed"i, "condensed"i, "semi-condensed"i,
        "semi-expanded"i, "expanded"i, "extra-expanded"i, "ultra-expanded"i,
    }
    #[label = "a font size"]
    rule FontSize -> &'input str {
        "xx-small"i, "x-small"i, "small"i, "medium"i, "large"i, "x-large"i, "xx-large"i,
        "xxx-large"i, "larger"i, "smaller"i, "math"i, Length, Percentage, Math,
    }
    #[label = "a line height"]
    rule LineHeight -> &'input str { "normal"i, Number, Length, Percentage, Math }
    #[label = "a font family"]
    rule Family -> String { name:String => name.to_owned(), words:Name+ => words.join(" ") }
    #[label = "a system font"]
    rule SystemFont -> &'input str {
        "caption"i, "icon"i, "menu"i, "message-box"i, "small-caption"i, "status-bar"i,
    }
}
