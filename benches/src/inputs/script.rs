//! Random programs in the scripting language, laid out as people lay out code.

use fastrand::Rng;

use super::{SEED, pick};

/// Some names start like a keyword, as in real code.
const NAMES: &str = "i n x y key item count total index result buffer format length letter \
    first_row max_depth node_id in_range returned order value self print parseHeader";
const OPERATORS: &str = "+ + + - - * * / % == == != < <= > >= and or";
const TEXTS: [&str; 4] = ["", "name", "no such file or directory", r"done\n"];

/// A program of `functions` functions.
pub fn program(functions: usize) -> String {
    let mut writer = Writer(Rng::with_seed(SEED));
    (0..functions).map(|_| writer.function()).collect()
}

struct Writer(Rng);

impl Writer {
    fn function(&mut self) -> String {
        let (name, parameters) = (self.name(), self.commas(|writer| writer.name().into()));
        let body = self.block(0);
        format!("# Works out the {name} from its arguments.\nfn {name}({parameters}) {body}\n\n")
    }

    fn block(&mut self, depth: usize) -> String {
        let indent = "    ".repeat(depth);
        let length = self.0.usize(1..=if depth == 0 { 10 } else { 4 });
        let line = |_| format!("{indent}    {}\n", self.statement(depth + 1));
        let lines: String = (0..length).map(line).collect();
        format!("{{\n{lines}{indent}}}")
    }

    fn statement(&mut self, depth: usize) -> String {
        match self.0.u8(..if depth < 4 { 20 } else { 15 }) {
            0..=4 => format!("let {} = {};", self.name(), self.expr(3)),
            5..=8 => format!("{} = {};", self.place(1), self.expr(3)),
            9..=11 => format!("{};", self.call(2)),
            12..=13 => format!("return {};", self.expr(2)),
            14 => pick(&mut self.0, "break; continue; return;").into(),
            15..=16 => format!("if {} {}", self.expr(2), self.block(depth)),
            17 => {
                let (test, yes, no) = (self.expr(2), self.block(depth), self.block(depth));
                format!("if {test} {yes} else {no}")
            }
            18 => format!("while {} {}", self.expr(2), self.block(depth)),
            _ => {
                let (name, list, body) = (self.name(), self.expr(1), self.block(depth));
                format!("for {name} in {list} {body}")
            }
        }
    }

    fn expr(&mut self, room: usize) -> String {
        match self.0.u8(..if room == 0 { 10 } else { 23 }) {
            0..=4 => self.name().into(),
            5..=6 => self.0.u32(..10).to_string(),
            7 => self.0.u32(..100_000).to_string(),
            8 => format!("\"{}\"", TEXTS[self.0.usize(..TEXTS.len())]),
            9 => pick(&mut self.0, "nil true false").into(),
            10..=15 => self.binary(room - 1),
            16 => format!("({})", self.binary(room - 1)),
            17..=18 => self.call(room - 1),
            19..=20 => self.place(room - 1),
            21 => format!("[{}]", self.commas(|writer| writer.expr(room - 1))),
            _ if self.0.bool() => format!("not {}", self.expr(room - 1)),
            _ => format!("-{}", self.expr(room - 1)),
        }
    }

    fn binary(&mut self, room: usize) -> String {
        let operator = pick(&mut self.0, OPERATORS);
        format!("{} {operator} {}", self.expr(room), self.expr(room))
    }

    fn call(&mut self, room: usize) -> String {
        let arguments = self.commas(|writer| writer.expr(room));
        format!("{}({arguments})", self.place(0))
    }

    fn place(&mut self, room: usize) -> String {
        match self.0.u8(..5) {
            0..=1 => self.name().into(),
            2..=3 => format!("{}.{}", self.name(), self.name()),
            _ => format!("{}[{}]", self.name(), self.expr(room)),
        }
    }

    fn commas(&mut self, mut item: impl FnMut(&mut Self) -> String) -> String {
        let items: Vec<_> = (0..self.0.u8(..4)).map(|_| item(self)).collect();
        items.join(", ")
    }

    fn name(&mut self) -> &'static str {
        pick(&mut self.0, NAMES)
    }
}
