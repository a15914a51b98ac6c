//! The command line.

use std::env;
use std::path::Path;
use std::time::Duration;

use crate::Result;
use crate::data::Data;
use crate::rows::{ROWS, Row};

const USAGE: &str = "\
usage: run-time [DATA_DIR] [--rows NAME,..] [--seconds S] [--loop CONTESTANT N]

  DATA_DIR   holds citm_catalog.json and canada.json; without it, inputs are generated
  --rows     only these rows
  --seconds  the time spent on each row (default 2)
  --loop     for a profiler: N turns of one contestant on each chosen row, and nothing else";

const MEMORY: &str = "memory";

pub struct Arguments {
    pub data: Data,
    pub rows: Vec<&'static Row>,
    pub memory: bool,
    pub budget: Duration,
    /// A contestant and its number of turns.
    pub looped: Option<(String, usize)>,
}

impl Arguments {
    pub fn read() -> Result<Self> {
        let mut arguments = Self {
            data: Data::Generated,
            rows: ROWS.iter().collect(),
            memory: true,
            budget: Duration::from_secs(2),
            looped: None,
        };
        let mut words = env::args().skip(1);
        while let Some(word) = words.next() {
            let mut value = || words.next().ok_or_else(usage);
            match word.as_str() {
                "--rows" => arguments.choose(&value()?)?,
                "--seconds" => {
                    let seconds = value()?.parse().map_err(|_| usage())?;
                    arguments.budget = Duration::try_from_secs_f64(seconds)?;
                }
                "--loop" => {
                    arguments.looped = Some((value()?, value()?.parse().map_err(|_| usage())?));
                }
                option if option.starts_with('-') => return Err(usage().into()),
                folder => arguments.data = Data::read(Path::new(folder))?,
            }
        }
        Ok(arguments)
    }

    fn choose(&mut self, names: &str) -> Result<()> {
        self.memory = names.split(',').any(|name| name == MEMORY);
        self.rows.clear();
        for name in names.split(',').filter(|&name| name != MEMORY) {
            let row = ROWS.iter().find(|row| row.name == name);
            self.rows
                .push(row.ok_or_else(|| format!("no row `{name}`\n\n{}", usage()))?);
        }
        Ok(())
    }
}

fn usage() -> String {
    let names: Vec<_> = ROWS.iter().map(|row| row.name).collect();
    format!("{USAGE}\n\nrows: {}, {MEMORY}", names.join(", "))
}
