//! One grammar built under several options.

use perm_lr_core::build::Parser;
use perm_lr_core::grammar::Grammar;
use perm_lr_core::grammar::check::check;
use perm_lr_core::grammar::nfa::Nfa;
use perm_lr_core::lr::stepping::Stepping;
use perm_lr_core::options::{Algorithm, Options, Tracking};
use perm_lr_core::problem::Problem;
use perm_lr_core::tracking::choose;

use crate::harness::{Checked, ensure_eq};

/// A parser with the options that it was built under.
pub struct Built<'a> {
    pub grammar: &'a Grammar,
    pub parser: Parser,
    pub options: Options,
}

impl Built<'_> {
    /// Whether some phrase cannot have a mask. It then has no state in which to read on through a
    /// repeated element, so a duplicate that starts like another is only an unexpected token.
    pub fn falls_back(&self) -> bool {
        let chosen = &self.parser.chosen;
        let default = chosen.lexing_guide.as_ref().unwrap_or(&chosen.construction);
        default.items.stepping.contains(&Stepping::Strict)
    }
}

pub fn options(algorithm: Algorithm, tracking: Option<Tracking>) -> Options {
    Options {
        algorithm,
        tracking,
        ..Options::default()
    }
}

pub fn build(grammar: &Grammar, options: Options) -> Result<Built<'_>, Vec<Problem>> {
    Ok(Built {
        parser: perm_lr_core::build::build_as_written(grammar, &options)?,
        grammar,
        options,
    })
}

/// Whether `build` would find a conflict, without the costly search for its explanation.
pub fn is_refused(grammar: &Grammar, options: Options) -> bool {
    !check(grammar).is_empty() || choose(grammar, &Nfa::new(grammar), &options).is_err()
}

/// One grammar under each tracking, with the default algorithm and with canonical LR(1).
pub struct Variants<'a> {
    grammar: &'a Grammar,
    /// Those that compile, the default first.
    pub built: Vec<Built<'a>>,
    pub default_problems: Vec<Problem>,
}

impl<'a> Variants<'a> {
    pub fn new(grammar: &'a Grammar) -> Variants<'a> {
        let (built, default_problems) = match build(grammar, options(Algorithm::Minimal, None)) {
            Ok(built) => (vec![built], Vec::new()),
            Err(problems) => (Vec::new(), problems),
        };
        let mut variants = Variants {
            grammar,
            built,
            default_problems,
        };
        if variants.built.is_empty() {
            // Half of all grammars are refused. Each other option gets one chance to disagree.
            for (algorithm, tracking) in [
                (Algorithm::Lr1, Tracking::States),
                (Algorithm::Minimal, Tracking::Mask),
            ] {
                if !is_refused(grammar, options(algorithm, Some(tracking))) {
                    variants.add(algorithm, Some(tracking));
                }
            }
            return variants;
        }
        variants.add(Algorithm::Lr1, None);
        for tracking in [Tracking::States, Tracking::Mask] {
            variants.add(Algorithm::Minimal, Some(tracking));
            variants.add(Algorithm::Lr1, Some(tracking));
        }
        variants
    }

    /// Builds one more, and tells whether it compiles.
    pub fn add(&mut self, algorithm: Algorithm, tracking: Option<Tracking>) -> bool {
        let built = build(self.grammar, options(algorithm, tracking));
        built.map(|built| self.built.push(built)).is_ok()
    }

    pub fn get(&self, algorithm: Algorithm, tracking: Option<Tracking>) -> Option<&Built<'a>> {
        let wanted = options(algorithm, tracking);
        self.built.iter().find(|built| built.options == wanted)
    }

    /// All agree on whether the grammar compiles, except that a forced mask may be refused.
    pub fn check_verdicts(&self) -> Checked {
        let verdicts = |tracking| {
            [Algorithm::Minimal, Algorithm::Lr1].map(|it| self.get(it, tracking).is_some())
        };
        let (default, masks) = (
            self.default_problems.is_empty(),
            verdicts(Some(Tracking::Mask)),
        );
        ensure_eq!(verdicts(None), [default; 2], "which compile");
        ensure_eq!(
            verdicts(Some(Tracking::States)),
            [default; 2],
            "which compile with states"
        );
        ensure_eq!(masks, [default && masks[0]; 2], "which compile with masks");
        Ok(())
    }
}
