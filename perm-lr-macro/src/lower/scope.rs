//! What each name means, in the grammar and in each library that it imports.

use std::collections::{HashMap, HashSet};

use proc_macro2::Ident;

use crate::diagnostic::{Diagnostics, Mistake, Suggestion};
use crate::syntax::ast::{
    File, Import, Imported, ROOT, Rule, Symbol, SymbolKind, Terminal, UnitId, plain,
};

/// What a name stands for, by the position of its item in the file.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Meaning {
    Token(usize),
    Rule(usize),
    Pattern(usize),
}

/// An item that has a name.
struct Item<'a> {
    name: &'a Ident,
    meaning: Meaning,
    unit: UnitId,
    /// Whether another unit can import it.
    is_exported: bool,
}

/// The names of one unit.
#[derive(Default)]
struct Names {
    meanings: HashMap<String, Meaning>,
    /// The names in a fixed order, from which suggestions are taken.
    in_order: Vec<String>,
    /// For each name that only a `*` has brought, the libraries that have it.
    from_glob: HashMap<String, Vec<UnitId>>,
}

pub struct Scope<'a> {
    pub file: &'a File,
    units: Vec<Names>,
    /// For each item of a library whose name another item has, a name that no other has.
    qualified: HashMap<Meaning, String>,
    /// Names whose items could not be read or imported. Their errors are out already.
    unreadable: HashSet<String>,
}

impl Names {
    /// Gives `name` a meaning unless it has one, and returns the meaning that it has then.
    fn define(&mut self, name: &str, meaning: Meaning) -> Meaning {
        if let Some(&earlier) = self.meanings.get(name) {
            return earlier;
        }
        self.in_order.push(name.to_owned());
        self.meanings.insert(name.to_owned(), meaning);
        meaning
    }
}

impl<'a> Scope<'a> {
    pub fn new(file: &'a File, diagnostics: &mut Diagnostics) -> Scope<'a> {
        let mut scope = Scope {
            file,
            units: file.units.iter().map(|_| Names::default()).collect(),
            qualified: HashMap::new(),
            unreadable: file.unreadable.iter().cloned().collect(),
        };
        let items = items(file);
        for item in &items {
            let name = plain(item.name);
            if scope.units[item.unit].define(&name, item.meaning) != item.meaning {
                diagnostics.push(Mistake::DefinedTwice(name).at(item.name.span()));
            }
        }
        scope.qualify(&items);
        // As in Rust, a name that is defined or imported by itself hides one that a `*` brings.
        for import in &file.imports {
            if let Imported::Item { name, alias } = &import.item {
                scope.import_item(import, name, alias, &items, diagnostics);
            }
        }
        for import in &file.imports {
            if let Imported::All = import.item {
                scope.import_all(import, &items);
            }
        }
        scope
    }

    fn qualify(&mut self, items: &[Item<'_>]) {
        let mut taken: HashSet<String> = self.units[ROOT].in_order.iter().cloned().collect();
        taken.insert("EOF".to_owned());
        for item in items.iter().filter(|item| item.unit != ROOT) {
            let mut name = plain(item.name);
            // Two libraries can have one name too.
            while !taken.insert(name.clone()) {
                name = format!("{}::{name}", self.file.units[item.unit].name);
                self.qualified.insert(item.meaning, name.clone());
            }
        }
    }

    fn import_item(
        &mut self,
        import: &Import,
        name: &Ident,
        alias: &Ident,
        items: &[Item<'_>],
        diagnostics: &mut Diagnostics,
    ) {
        let (wanted, new_name) = (plain(name), plain(alias));
        let library = self.file.units[import.library].name.to_string();
        let of_library = || items.iter().filter(|item| item.unit == import.library);
        let mistake = match of_library().find(|item| plain(item.name) == wanted) {
            Some(item) if item.is_exported => {
                let names = &mut self.units[import.importer];
                if new_name != "_" && names.define(&new_name, item.meaning) != item.meaning {
                    diagnostics.push(Mistake::ImportClash(new_name).at(alias.span()));
                }
                return;
            }
            Some(_) => Mistake::PrivateItem(wanted, library),
            None => {
                let exported = of_library().filter(|item| item.is_exported);
                let known: Vec<String> = exported.map(|item| plain(item.name)).collect();
                let suggestion =
                    diagnostics.suggest(&wanted, &mut known.iter().map(String::as_str));
                Mistake::NoSuchItem(library, wanted, suggestion)
            }
        };
        diagnostics.push(mistake.at(name.span()));
        self.unreadable.insert(new_name);
    }

    fn import_all(&mut self, import: &Import, items: &[Item<'_>]) {
        let names = &mut self.units[import.importer];
        for item in items {
            if item.unit != import.library || !item.is_exported {
                continue;
            }
            let name = plain(item.name);
            if !names.meanings.contains_key(&name) {
                names.define(&name, item.meaning);
                names.from_glob.insert(name, vec![item.unit]);
            } else if let Some(libraries) = names.from_glob.get_mut(&name)
                && !libraries.contains(&item.unit)
            {
                libraries.push(item.unit);
            }
        }
    }

    pub fn get(&self, unit: UnitId, name: &str) -> Option<Meaning> {
        self.units[unit].meanings.get(name).copied()
    }

    /// Refuses a name that the `*`s of two libraries have brought.
    pub fn check_unambiguous(&self, unit: UnitId, name: &str) -> Result<(), Mistake> {
        let libraries = self.units[unit].from_glob.get(name);
        let Some([first, second, ..]) = libraries.map(Vec::as_slice) else {
            return Ok(());
        };
        let library = |unit: &UnitId| self.file.units[*unit].name.to_string();
        Err(Mistake::AmbiguousName(
            name.to_owned(),
            library(first),
            library(second),
        ))
    }

    /// How messages about the grammar call the item with this meaning, which is declared as `name`.
    /// No other item is called so.
    pub fn spelling(&self, meaning: Meaning, name: &Ident) -> String {
        match self.qualified.get(&meaning) {
            Some(qualified) => qualified.clone(),
            None => plain(name),
        }
    }

    /// Whether a name is that of the end of the input. A grammar may give it another meaning.
    pub fn is_eof(&self, unit: UnitId, name: &str) -> bool {
        name == "EOF" && self.get(unit, name).is_none() && !self.is_unreadable(name)
    }

    pub fn is_unreadable(&self, spelling: &str) -> bool {
        self.unreadable.contains(spelling)
    }

    /// The closest to `name` among `others` and those names of the root that `fits` accepts.
    pub fn suggest(
        &self,
        name: &str,
        others: &[String],
        fits: fn(Meaning) -> bool,
        diagnostics: &Diagnostics,
    ) -> Suggestion {
        let names = self.units[ROOT].in_order.iter();
        let names = names.filter(|known| self.get(ROOT, known).is_some_and(fits));
        diagnostics.suggest(name, &mut others.iter().chain(names).map(String::as_str))
    }

    /// Calls `visit` with the meaning of each name in `symbol`, which is a part of `rule`.
    pub fn mentions(&self, rule: &Rule, symbol: &Symbol, visit: &mut dyn FnMut(Meaning)) {
        let parameters: HashSet<String> = rule.parameters.iter().map(plain).collect();
        symbol.walk(&mut |symbol| {
            if let SymbolKind::Name(name, _) = &symbol.kind
                && let name = plain(name)
                && !parameters.contains(&name)
                && let Some(meaning) = self.get(rule.unit, &name)
            {
                visit(meaning);
            }
        });
    }

    /// The tokens and rules that a parse function, or a library's `pub` rule, leads to.
    pub fn reachable(&self) -> HashSet<Meaning> {
        let file = self.file;
        let mut roots: Vec<Meaning> = file.entries().map(|(at, _)| Meaning::Rule(at)).collect();
        if file.header.is_library {
            let exported = items(file).into_iter().filter(|item| item.is_exported);
            roots.extend(
                exported
                    .filter(|item| item.unit == ROOT)
                    .map(|item| item.meaning),
            );
        }
        self.reach(roots, &|_, _| true)
    }

    /// `pending` and all that they lead to, by the steps from one rule to another that it `follows`.
    pub fn reach(
        &self,
        mut pending: Vec<Meaning>,
        follows: &dyn Fn(&Rule, &Rule) -> bool,
    ) -> HashSet<Meaning> {
        let rules = &self.file.rules;
        let mut reached = HashSet::new();
        while let Some(meaning) = pending.pop() {
            let (true, Meaning::Rule(position)) = (reached.insert(meaning), meaning) else {
                continue;
            };
            let rule = &rules[position];
            for arm in rule.arms.iter().filter(|arm| !arm.malformed) {
                self.mentions(rule, &arm.body, &mut |next| match next {
                    Meaning::Rule(next) if !follows(rule, &rules[next]) => {}
                    _ => pending.push(next),
                });
            }
        }
        reached
    }
}

fn items(file: &File) -> Vec<Item<'_>> {
    let mut items = Vec::new();
    let mut add = |name, meaning, unit: UnitId, visibility| {
        items.push(Item {
            name,
            meaning,
            unit,
            is_exported: file.units[unit].exports(visibility),
        });
    };
    for (position, token) in file.tokens.iter().enumerate() {
        if let Terminal::Name(name) = &token.name {
            add(
                name,
                Meaning::Token(position),
                token.unit,
                &token.visibility,
            );
        }
    }
    for (position, rule) in file.rules.iter().enumerate() {
        add(
            &rule.name,
            Meaning::Rule(position),
            rule.unit,
            &rule.visibility,
        );
    }
    for (position, named) in file.patterns.iter().enumerate() {
        add(
            &named.name,
            Meaning::Pattern(position),
            named.unit,
            &named.visibility,
        );
    }
    items
}
