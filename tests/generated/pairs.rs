// From the first `pair!` on, this is written by agreement.rs.

#![allow(warnings, reason = "random tokens may swallow one another")]

use crate::{Log, Parse, Shown, bindings};

macro_rules! pair {
    ($name:ident, [$($attributes:tt)*] $($rest:tt)*) => {
        mod $name {
            #[allow(unused_imports)]
            use super::*;
            perm_lr::perm_grammar! { #[code(tables)] $($attributes)* pub grammar tables $($rest)* }
            perm_lr::perm_grammar! { #[code(direct)] $($attributes)* pub grammar direct $($rest)* }
        }
    };
}
pub(crate) use pair;

pair! { g0, [#[max_depth = 10000]] (log: &mut Log); skip "[ \n]+|#[a-z]*"; 
    pub rule Z -> Shown { v0:S v1:"j" => { let it = log.arm(0, span!(), &[&v0, &span!(v0), &v1, &span!(v1)]); log.pass(it)? },
        v0:"l" v1:S v2:"k" => { let it = log.arm(1, span!(), &[&v0, &span!(v0), &v1, &span!(v1), &v2, &span!(v2)]); log.pass(it)? },
        v0:"l" v1:S v2:"l" => { let it = log.arm(2, span!(), &[&v0, &span!(v0), &v1, &span!(v1), &v2, &span!(v2)]); log.pass(it)? } }
    rule S -> Shown { (v0:"l")? v1:C "a" B => { let it = log.arm(3, span!(), &[&v0, &span!(v0), &v1, &span!(v1)]); log.pass(it)? } }
    rule B -> Shown { v0:"c" => { let it = log.arm(4, span!(), &[&v0, &span!(v0)]); log.pass(it)? },
        => { let it = log.arm(5, span!(), &[]); log.pass(it)? } }
    rule C -> Shown { v0:"d" << (v1:"e") || ..v5:Shared0 >>! "i" => { let it = log.arm(6, span!(), &[&v0, &span!(v0), &v1, &span!(v1), &v5]); log.pass(it)? } }
    rule Shared0 -> Shown { << (v2:"f" v3:"g" v4:"h")* >>! => bindings(&[&v2, &span!(v2), &v3, &span!(v3), &v4, &span!(v4)]) }
}
pair! { g1, [#[max_depth = 24]] (log: &mut Log); skip "[ \n]+|#[a-z]*"; 
    pub rule Z -> Shown { "i" v0:S "f" => { let it = log.arm(0, span!(), &[&v0, &span!(v0)]); log.pass(it)? },
        v0:"j" v1:S v2:"k" => { let it = log.arm(1, span!(), &[&v0, &span!(v0), &v1, &span!(v1), &v2, &span!(v2)]); log.pass(it)? },
        "i" v0:T v1:"k" => { let it = log.arm(2, span!(), &[&v0, &span!(v0), &v1, &span!(v1)]); log.pass(it)? },
        v0:"j" v1:T "f" => { let it = log.arm(3, span!(), &[&v0, &span!(v0), &v1, &span!(v1)]); log.pass(it)? } }
    rule S -> Shown { "a" (v0:"b")? ((v1:"c" v2:"d" v3:"e") | ("f" v4:"g") | "h") => { let it = log.arm(4, span!(), &[&v0, &span!(v0), &v1, &span!(v1), &v2, &span!(v2), &v3, &span!(v3), &v4, &span!(v4)]); log.pass(it)? },
        => { let it = log.arm(5, span!(), &[]); log.pass(it)? } }
    pub rule B -> Shown { << (v0:"l" (v1:C)? v2:"a"){0,2} >> (v3:"b" v4:"c")* "c" => { let it = log.arm(6, span!(), &[&v0, &span!(v0), &v1, &span!(v1), &v2, &span!(v2), &v3, &span!(v3), &v4, &span!(v4)]); log.pass(it)? },
        "d" => { let it = log.arm(7, span!(), &[]); log.pass(it)? } }
    rule C -> Shown { "e" v0:"f" => { let it = log.arm(8, span!(), &[&v0, &span!(v0)]); log.pass(it)? },
        "e" << (v0:"g" v1:C){2} || (v2:"h"){2} >> => { let it = log.arm(9, span!(), &[&v0, &span!(v0), &v1, &span!(v1), &v2, &span!(v2)]); log.pass(it)? } }
    rule T -> Shown { => { let it = log.arm(10, span!(), &[]); log.pass(it)? } }
}
pair! { g2, [#[max_depth = 10]] (log: &mut Log); skip "[ \n]+|#[a-z]*"; token Pattern918 = "[a-i]+[0-9]?"; 
    pub rule S -> Shown { v0:A v1:A "\n" => { let it = log.arm(0, span!(), &[&v0, &span!(v0), &v1, &span!(v1)]); log.pass(it)? } }
    rule A -> Shown { v0:S "if"i => { let it = log.arm(1, span!(), &[&v0, &span!(v0)]); log.pass(it)? },
        v0:"==" << (v1:"#")* || ..v3:Shared0 >> v4:Pattern918 => { let it = log.arm(2, span!(), &[&v0, &span!(v0), &v1, &span!(v1), &v3, &v4, &span!(v4)]); log.pass(it)? } }
    rule Shared0 -> Shown { << (v2:"=>")* >> => bindings(&[&v2, &span!(v2)]) }
}
pair! { g3, [#[tracking(states)] #[max_depth = 10000]] (log: &mut Log); skip "[ \n]+|#[a-z]*"; left "d"; right "e" "f"; 
    pub rule S -> Shown { #[prec("e")] v0:"a" << "a" || ("a" v1:"b")? || ("a" v2:"c")? >>! v3:"d" => { let it = log.arm(0, span!(), &[&v0, &span!(v0), &v1, &span!(v1), &v2, &span!(v2), &v3, &span!(v3)]); log.pass(it)? },
        v0:"a" << ("a" v1:"b")? || (v2:"e") || ("a" v3:"c")? >>! v4:"d" => { let it = log.arm(1, span!(), &[&v0, &span!(v0), &v1, &span!(v1), &v2, &span!(v2), &v3, &span!(v3), &v4, &span!(v4)]); log.pass(it)? },
        v0:"a" ("a" ("a" v1:"b") ("a" v2:"c")) v3:"d" v4:"f" => { let it = log.arm(2, span!(), &[&v0, &span!(v0), &v1, &span!(v1), &v2, &span!(v2), &v3, &span!(v3), &v4, &span!(v4)]); log.pass(it)? },
        v0:"c" v1:S => { let it = log.arm(3, span!(), &[&v0, &span!(v0), &v1, &span!(v1)]); log.pass(it)? },
        v0:"b" v1:S => { let it = log.arm(4, span!(), &[&v0, &span!(v0), &v1, &span!(v1)]); log.pass(it)? } }
}
pair! { g4, [#[max_depth = 24]] (log: &mut Log); skip "[ \n]+|#[a-z]*"; token Pattern424 = "[0-9]+"; token Pattern918 = "[a-i]+[0-9]?"; left "in" "if" Pattern424 "\n" Pattern918; 
    pub rule Z -> Shown { v0:S "in" => { let it = log.arm(0, span!(), &[&v0, &span!(v0)]); log.pass(it)? },
        v0:"if" v1:S v2:Pattern424 => { let it = log.arm(1, span!(), &[&v0, &span!(v0), &v1, &span!(v1), &v2, &span!(v2)]); log.pass(it)? },
        v0:Pattern918 v1:Z (v2:Pattern918 v3:Z)? => { let it = log.arm(2, span!(), &[&v0, &span!(v0), &v1, &span!(v1), &v2, &span!(v2), &v3, &span!(v3)]); log.pass(it)? } }
    rule S -> Shown { v0:"if" => { let it = log.arm(3, span!(), &[&v0, &span!(v0)]); log.pass(it)? },
        v0:"\n" => { let it = log.arm(4, span!(), &[&v0, &span!(v0)]); log.pass(it)? } }
}
pair! { g8, [#[tracking(states)] #[max_depth = 10]] (log: &mut Log); skip "[ \n]+|#[a-z]*"; 
    pub rule Z -> Shown { v0:"h" v1:S v2:"h" => { let it = log.arm(0, span!(), &[&v0, &span!(v0), &v1, &span!(v1), &v2, &span!(v2)]); log.pass(it)? },
        v0:"e" v1:S "f" => { let it = log.arm(1, span!(), &[&v0, &span!(v0), &v1, &span!(v1)]); log.pass(it)? },
        v0:"h" v1:T "f" => { let it = log.arm(2, span!(), &[&v0, &span!(v0), &v1, &span!(v1)]); log.pass(it)? },
        v0:"e" v1:T v2:"h" => { let it = log.arm(3, span!(), &[&v0, &span!(v0), &v1, &span!(v1), &v2, &span!(v2)]); log.pass(it)? } }
    rule S -> Shown { v0:B => { let it = log.arm(4, span!(), &[&v0, &span!(v0)]); log.pass(it)? } }
    rule B -> Shown { v0:"c" << ("c" << (v1:"g") || (<< (v2:"d") || (v3:S)* >> v4:"h")? >> % "g") || ..v9:Shared1 >> "d" => { let it = log.arm(5, span!(), &[&v0, &span!(v0), &v1, &span!(v1), &v2, &span!(v2), &v3, &span!(v3), &v4, &span!(v4), &v9]); log.pass(it)? } }
    rule T -> Shown { v0:B => { let it = log.arm(6, span!(), &[&v0, &span!(v0)]); log.pass(it)? } }
    rule Shared0 -> Shown { << (v7:"h") >> => bindings(&[&v7, &span!(v7)]) }
    rule Shared1 -> Shown { << (v5:"f" v6:"b")* || ..v8:Shared0 >> => bindings(&[&v5, &span!(v5), &v6, &span!(v6), &v8]) }
}
pair! { g9, [#[max_depth = 10000]] (log: &mut Log); skip "[ \n]+|#[a-z]*"; 
    pub rule Y -> Shown { v0:S "a" => { let it = log.arm(0, span!(), &[&v0, &span!(v0)]); log.pass(it)? },
        v0:"e" v1:S v2:"b" => { let it = log.arm(1, span!(), &[&v0, &span!(v0), &v1, &span!(v1), &v2, &span!(v2)]); log.pass(it)? } }
    rule S -> Shown { << (v0:"e") >>! % "b" v1:"a" => { let it = log.arm(2, span!(), &[&v0, &span!(v0), &v1, &span!(v1)]); log.pass(it)? },
        (v0:"e")? v1:A v2:A => { let it = log.arm(3, span!(), &[&v0, &span!(v0), &v1, &span!(v1), &v2, &span!(v2)]); log.pass(it)? } }
    rule A -> Shown { (v0:"b"){0,1} % "c" v1:"c" => { let it = log.arm(4, span!(), &[&v0, &span!(v0), &v1, &span!(v1)]); log.pass(it)? } }
}
pair! { g10, [#[max_depth = 24]] (log: &mut Log); skip "[ \n]+|#[a-z]*"; token Pattern918 = "[a-i]+[0-9]?"; token Pattern538 = "[a-z]+"; 
    pub rule S -> Shown { (<< (v0:Pattern918) || (v1:"if"i)? || (v2:"=>" v3:Pattern918)+ || (v4:Pattern918 v5:A)* >>)? B v6:"if"i => { let it = log.arm(0, span!(), &[&v0, &span!(v0), &v1, &span!(v1), &v2, &span!(v2), &v3, &span!(v3), &v4, &span!(v4), &v5, &span!(v5), &v6, &span!(v6)]); log.pass(it)? } }
    rule A -> Shown { v0:Pattern918 v1:B v2:"#" => { let it = log.arm(1, span!(), &[&v0, &span!(v0), &v1, &span!(v1), &v2, &span!(v2)]); log.pass(it)? } }
    rule B -> Shown { v0:">" => { let it = log.arm(2, span!(), &[&v0, &span!(v0)]); log.pass(it)? },
        << (v0:">" Pattern538) || ..v4:Shared0 >> % ">" => { let it = log.arm(3, span!(), &[&v0, &span!(v0), &v4]); log.pass(it)? } }
    rule Shared0 -> Shown { << (v1:"#" v2:A v3:"=>")+ >> % ">" => bindings(&[&v1, &span!(v1), &v2, &span!(v2), &v3, &span!(v3)]) }
}
pair! { g11, [#[max_depth = 10]] (log: &mut Log); skip "[ \n]+|#[a-z]*"; right "a" "b" "c" "d"; 
    pub rule S -> Shown { v0:"a" v1:A v2:A => { let it = log.arm(0, span!(), &[&v0, &span!(v0), &v1, &span!(v1), &v2, &span!(v2)]); log.pass(it)? },
        #[prec("a")] "b" => { let it = log.arm(1, span!(), &[]); log.pass(it)? },
        v0:"c" v1:S => { let it = log.arm(2, span!(), &[&v0, &span!(v0), &v1, &span!(v1)]); log.pass(it)? } }
    rule A -> Shown { v0:"c" "d" => { let it = log.arm(3, span!(), &[&v0, &span!(v0)]); log.pass(it)? } }
}
pair! { g12, [#[max_depth = 10000]] (log: &mut Log); skip "[ \n]+|#[a-z]*"; token Pattern424 = "[0-9]+"; right "in" ">" Pattern424 "=>"; 
    pub rule S -> Shown { (v0:"in" v1:">" v2:"in")? v3:B => { let it = log.arm(0, span!(), &[&v0, &span!(v0), &v1, &span!(v1), &v2, &span!(v2), &v3, &span!(v3)]); log.pass(it)? },
        #[prec("in")] => { let it = log.arm(1, span!(), &[]); log.pass(it)? } }
    rule B -> Shown { Pattern424 => { let it = log.arm(2, span!(), &[]); log.pass(it)? },
        #[prec("in")] v0:B v1:"=>" v2:B => { let it = log.arm(3, span!(), &[&v0, &span!(v0), &v1, &span!(v1), &v2, &span!(v2)]); log.pass(it)? } }
}

pub const PAIRS: &[(&str, &[[Parse; 2]])] = &[
    ("Z -> S j; Z -> l S k; Z -> l S l; S -> l? C _a _B; B -> c; B ->; C -> d << e || (f g h)* >>! _i; ", &[[g0::tables::parse_z, g0::direct::parse_z]]),
    ("Z -> _i S _f; Z -> j S k; Z -> _i T k; Z -> j T _f; S -> _a b? ((c d e) | (_f g) | _h); S ->; B -> << (l C? a){0,2} >> (b c)* _c; B -> _d; C -> _e f; C -> _e << (g C){2} || h{2} >>; T ->; entry B; ", &[[g1::tables::parse_z, g1::direct::parse_z], [g1::tables::parse_b, g1::direct::parse_b]]),
    ("S -> A A _'\\n'; A -> S _~if; A -> '==' << '#'* || '=>'* >> /[a-i]+[0-9]?/; ", &[[g2::tables::parse_s, g2::direct::parse_s]]),
    ("S -> a << _a || (_a b)? || (_a c)? >>! d @e; S -> a << (_a b)? || e || (_a c)? >>! d; S -> a (_a (_a b) (_a c)) d f; S -> c S; S -> b S; left d; right e f; ", &[[g3::tables::parse_s, g3::direct::parse_s]]),
    ("Z -> S _in; Z -> if S /[0-9]+/; Z -> /[a-i]+[0-9]?/ Z (/[a-i]+[0-9]?/ Z)?; S -> if; S -> '\\n'; left in if /[0-9]+/ '\\n' /[a-i]+[0-9]?/; ", &[[g4::tables::parse_z, g4::direct::parse_z]]),
    ("Z -> h S h; Z -> e S _f; Z -> h T _f; Z -> e T h; S -> B; B -> c << (_c << g || (<< d || S* >> h)? >> % g) || (f b)* || h >> _d; T -> B; ", &[[g8::tables::parse_z, g8::direct::parse_z]]),
    ("Y -> S _a; Y -> e S b; S -> << e >>! % b a; S -> e? A A; A -> b{0,1} % c c; ", &[[g9::tables::parse_y, g9::direct::parse_y]]),
    ("S -> (<< /[a-i]+[0-9]?/ || ~if? || ('=>' /[a-i]+[0-9]?/)+ || (/[a-i]+[0-9]?/ A)* >>)? _B ~if; A -> /[a-i]+[0-9]?/ B '#'; B -> '>'; B -> << ('>' _/[a-z]+/) || ('#' A '=>')+ >> % '>'; ", &[[g10::tables::parse_s, g10::direct::parse_s]]),
    ("S -> a A A; S -> _b @a; S -> c S; A -> c _d; right a b c d; ", &[[g11::tables::parse_s, g11::direct::parse_s]]),
    ("S -> (in '>' in)? B; S -> @in; B -> _/[0-9]+/; B -> B '=>' B @in; right in '>' /[0-9]+/ '=>'; ", &[[g12::tables::parse_s, g12::direct::parse_s]]),
];
