//! A chapter as a program: written, compiled and run.
//!
//! Each chapter is compiled by itself, straight by `rustc`, against the library that Cargo has built.
//! So an edit costs one small compilation, and a broken chapter does not hold up the others.

mod executable;
mod library;
mod source;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};
pub use executable::Executable;
pub use library::{Library, artifact, artifacts};
use xtask_setup::process::capture;

use crate::chapter::{Chapter, Visibility};
use crate::files::{hash, holds, write};
use crate::output::Output;

const ALONE: &str = "its visible listings lean on what the page does not show; make the block that \
                     they need `rust,folded`, or give a hidden block names of its own";

pub struct Program<'a> {
    chapter: &'a Chapter,
    /// The steps that it holds.
    steps: Vec<usize>,
    library: &'a Library,
    root: &'a Path,
    folder: PathBuf,
    stamp: String,
}

impl<'a> Program<'a> {
    /// Every step of the chapter.
    pub fn page(root: &'a Path, chapter: &'a Chapter, library: &'a Library) -> Result<Self> {
        Self::write(root, chapter, library, "page", (0..chapter.steps.len()).collect())
    }

    /// Only the Rust that a reader can see and copy, unless that is all there is, or there is none.
    pub fn listings(
        root: &'a Path,
        chapter: &'a Chapter,
        library: &'a Library,
    ) -> Result<Option<Self>> {
        let visible = chapter.code().filter(|code| code.visibility != Visibility::Hidden);
        let steps: Vec<usize> = visible.map(|code| code.step).collect();
        if steps.is_empty() || steps.len() == chapter.steps.len() {
            return Ok(None);
        }
        Self::write(root, chapter, library, "listings", steps).map(Some)
    }

    /// Keeps other processes from writing a chapter's programs, for as long as the file is open.
    pub fn lock(root: &Path, name: &str) -> Result<File> {
        let folder = folder_of(root, name);
        fs::create_dir_all(&folder)?;
        let lock = File::create(folder.join("lock"))?;
        lock.lock()?;
        Ok(lock)
    }

    fn write(
        root: &'a Path,
        chapter: &'a Chapter,
        library: &'a Library,
        kind: &str,
        steps: Vec<usize>,
    ) -> Result<Self> {
        let folder = folder_of(root, &chapter.name).join(kind);
        let (source, support) =
            (source::of(chapter, &steps)?, include_str!("../output/support.rs"));
        write(&folder.join("chapter.rs"), &source)?;
        write(&folder.join("support.rs"), support)?;
        let stamp = hash((&chapter.path, kind, source, support, library));
        Ok(Self { chapter, steps, library, root, folder, stamp })
    }

    /// Changes whenever the compiled program would.
    pub fn stamp(&self) -> &str {
        &self.stamp
    }

    /// Fails on any warning of rustc or clippy.
    pub fn lint(&self) -> Result<()> {
        let mut clippy = self.compiler("clippy-driver");
        clippy
            .args(["-D", "warnings", "--emit=metadata", "-o"])
            .arg(self.folder.join("lint.rmeta"));
        capture(&mut clippy).map(drop)
    }

    /// Compiles it to a small library, for an [`Executable`] to link.
    pub fn compile(&self) -> Result<()> {
        let stamp = self.folder.join("stamp");
        if self.rlib().exists() && holds(&stamp, &self.stamp) {
            return Ok(());
        }
        write(&stamp, "")?;
        let mut rustc = self.compiler("rustc");
        rustc.args([
            "-A",
            "warnings",
            "-C",
            "opt-level=1",
            "-C",
            "lto=off",
            "-C",
            "debug-assertions",
        ]);
        rustc.args(["-C", "embed-bitcode=no", "-o"]).arg(self.rlib());
        let fault = if self.is_whole() { "it does not compile" } else { ALONE };
        capture(&mut rustc).with_context(|| format!("{}: {fault}", self.chapter.path))?;
        write(&stamp, &self.stamp)
    }

    /// What each step of the chapter printed. The working directory is the book's root.
    pub fn run(&self, executable: &Executable) -> Result<Vec<Output>> {
        let mut command = executable.command(self);
        let result = command.current_dir(self.root).env("RUST_BACKTRACE", "0").output()?;
        let outputs = Output::split(&String::from_utf8_lossy(&result.stdout));
        let stderr = String::from_utf8_lossy(&result.stderr);
        let (all, taken) = (&self.chapter.steps, Vec::from_iter(self.taken()));
        // A notebook shows standard error, and the page does not, so it counts as failure too.
        if !result.status.success() || !stderr.is_empty() || outputs.len() != taken.len() {
            let step = outputs.len().checked_sub(1).and_then(|last| taken.get(last));
            let fault = if self.is_whole() { "the chapter did not run cleanly" } else { ALONE };
            let message = format!("{fault} ({})\n{}", result.status, stderr.trim());
            bail!(self.chapter.at(step.map_or(1, |step| all[*step].line), message));
        }
        let mut placed = vec![Output::default(); all.len()];
        taken.into_iter().zip(outputs).for_each(|(step, output)| placed[step] = output);
        Ok(placed)
    }

    /// Fails unless it prints what the page does, as when a hidden block has changed a variable.
    /// Having once agreed with these outputs, it is not run again.
    pub fn reproduce(&self, page: &[Output], executable: &Executable) -> Result<()> {
        let expected: Vec<&Output> = self.taken().map(|step| &page[step]).collect();
        let (receipt, agreement) = (self.folder.join("agreed"), hash((&self.stamp, expected)));
        if holds(&receipt, &agreement) {
            return Ok(());
        }
        let own = self.run(executable)?;
        if let Some(step) = self.taken().find(|step| own[*step] != page[*step]) {
            let message = format!("run alone, this block shows something else: {ALONE}");
            bail!(self.chapter.at(self.chapter.steps[step].line, message));
        }
        write(&receipt, agreement)
    }

    fn is_whole(&self) -> bool {
        self.steps.len() == self.chapter.steps.len()
    }

    /// The steps that it runs, and does not skip for want of a loan.
    fn taken(&self) -> impl Iterator<Item = usize> {
        self.steps.iter().copied().filter(|step| self.chapter.runs(*step))
    }

    fn crate_name(&self) -> String {
        format!("chapter_{}", self.stamp)
    }

    fn rlib(&self) -> PathBuf {
        self.folder.join("libchapter.rlib")
    }

    /// The source keeps the chapter's line numbers, and is given its name, so errors point home.
    fn compiler(&self, name: &str) -> Command {
        let source = self.folder.join("chapter.rs");
        let mut command = self.library.compiler(name, &source);
        command.args(["--crate-type=rlib", "--crate-name", &self.crate_name()]);
        command.arg(format!("--remap-path-prefix={}={}", source.display(), self.chapter.path));
        command
    }
}

fn folder_of(root: &Path, chapter: &str) -> PathBuf {
    root.join("target/chapters").join(chapter)
}
