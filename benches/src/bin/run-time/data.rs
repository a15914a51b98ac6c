//! The two JSON documents, from a folder or else generated.

use std::fs;
use std::path::Path;

use perm_lr_bench::inputs;

use crate::Result;

pub enum Data {
    Generated,
    Files { catalog: String, outline: String },
}

impl Data {
    pub fn read(folder: &Path) -> Result<Self> {
        let read = |name| {
            let path = folder.join(name);
            fs::read_to_string(&path).map_err(|error| format!("{}: {error}", path.display()))
        };
        Ok(Self::Files {
            catalog: read("citm_catalog.json")?,
            outline: read("canada.json")?,
        })
    }

    pub fn describe(&self) -> &'static str {
        match self {
            Self::Generated => "All inputs are generated.",
            Self::Files { .. } => "The catalog is citm_catalog.json, and the outline canada.json.",
        }
    }

    pub fn catalog(&self) -> String {
        match self {
            Self::Generated => inputs::catalog(1),
            Self::Files { catalog, .. } => catalog.clone(),
        }
    }

    pub fn outline(&self) -> String {
        match self {
            Self::Generated => inputs::outline(1),
            Self::Files { outline, .. } => outline.clone(),
        }
    }
}
