//! A user's crate in a temporary folder, and cargo run on it.

use std::path::{Path, PathBuf};
use std::process::{self, Command};
use std::{env, fs};

use crate::Result;

/// The path and text of each source file.
pub type Files = Vec<(&'static str, String)>;

/// The commit of the release that build times are held against.
const RELEASE: &str = "7519e9e76bae989de4714937f942d26ad72ea33d";

#[derive(Clone, Copy)]
pub enum Tool {
    /// The checkout's last commit, as a git dependency. Cargo builds it as it does a published crate.
    PermLr,
    /// The checkout itself. Cargo then also writes the caches for building it again after edits.
    PermLrByPath,
    /// The release, as a git dependency on the checkout's history.
    Release,
    Lalrpop,
    Serde,
}

impl Tool {
    pub fn name(self) -> &'static str {
        match self {
            Self::PermLr | Self::PermLrByPath => "perm-lr",
            Self::Release => "release",
            Self::Lalrpop => "LALRPOP",
            Self::Serde => "serde",
        }
    }

    /// What the tool's own instructions put under `[dependencies]`.
    fn dependencies(self) -> String {
        let checkout = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2);
        let checkout = checkout.unwrap_or(Path::new("/")).display();
        match self {
            Self::PermLr => format!("perm-lr = {{ git = 'file://{checkout}' }}"),
            Self::PermLrByPath => format!("perm-lr = {{ path = '{checkout}' }}"),
            Self::Release => {
                format!("perm-lr = {{ git = 'file://{checkout}', rev = '{RELEASE}' }}")
            }
            Self::Lalrpop => r#"
                lalrpop-util = { version = "0.23", features = ["lexer", "unicode"] }
                [build-dependencies]
                lalrpop = "0.23""#
                .to_owned(),
            Self::Serde => r#"
                serde = { version = "1", features = ["derive"] }
                serde_json = "1""#
                .to_owned(),
        }
    }
}

/// Removes its folder when dropped.
pub struct Project {
    folder: PathBuf,
}

impl Project {
    /// Also downloads the dependencies, so that no build waits for the network.
    pub fn new(tool: Tool, files: &Files) -> Result<Self> {
        let name = format!("compile-time-{}-{}", process::id(), tool.name());
        let folder = env::temp_dir().join(name);
        fs::create_dir(&folder)?;
        let project = Self { folder };
        fs::create_dir(project.folder.join("src"))?;
        let package = "[workspace]\n[package]\nname = \"user\"\nedition = \"2024\"";
        let manifest = format!("{package}\n[dependencies]\n{}\n", tool.dependencies());
        fs::write(project.folder.join("Cargo.toml"), manifest)?;
        project.write(files)?;
        project.cargo(&["fetch"])?;
        Ok(project)
    }

    /// Touches only the files whose text changes, as an editor would.
    pub fn write(&self, files: &Files) -> Result<()> {
        for (path, text) in files {
            let path = self.folder.join(path);
            if !fs::read_to_string(&path).is_ok_and(|old| old == *text) {
                fs::write(path, text)?;
            }
        }
        Ok(())
    }

    pub fn clean(&self) -> Result<()> {
        self.cargo(&["clean"]).map(drop)
    }

    pub fn build(&self, profile: &str) -> Result<()> {
        let arguments = ["build", "--offline", "--profile", profile];
        self.cargo(&arguments).map(drop)
    }

    /// What the program prints.
    pub fn run(&self, profile: &str) -> Result<Vec<u8>> {
        self.cargo(&["run", "--offline", "--profile", profile])
    }

    /// The bytes of the program, built for release and without symbols.
    pub fn stripped_size(&self) -> Result<u64> {
        let strip = "profile.release.strip=true";
        self.cargo(&["build", "--offline", "--release", "--config", strip])?;
        let program = format!("target/release/user{}", env::consts::EXE_SUFFIX);
        Ok(fs::metadata(self.folder.join(program))?.len())
    }

    fn cargo(&self, arguments: &[&str]) -> Result<Vec<u8>> {
        let output = Command::new(env!("CARGO"))
            .args(arguments)
            .current_dir(&self.folder)
            // A shared target folder or a compiler cache would spoil a clean build.
            .env("CARGO_TARGET_DIR", self.folder.join("target"))
            .env("RUSTC_WRAPPER", "")
            .output()?;
        if !output.status.success() {
            let (command, folder) = (arguments[0], self.folder.display());
            let log = String::from_utf8_lossy(&output.stderr);
            return Err(format!("`cargo {command}` failed in {folder}:\n{log}").into());
        }
        Ok(output.stdout)
    }
}

impl Drop for Project {
    fn drop(&mut self) {
        if let Err(error) = fs::remove_dir_all(&self.folder) {
            eprintln!("cannot remove {}: {error}", self.folder.display());
        }
    }
}
