//! Chapters as Jupyter notebooks for the evcxr kernel.

mod cells;
mod kernel;
mod needs;

use std::fs;

use anyhow::Result;
pub(crate) use cells::of;
pub use kernel::verify;
use xtask_setup::jupyter;

use crate::book::Book;
use crate::files::write;
use crate::run::Run;
use crate::source::{self, Addresses};

/// Where a notebook is written for.
#[derive(Clone, Copy)]
pub(crate) enum Home<'a> {
    /// The folder `notebooks` of the checkout.
    Checkout,
    /// The site, from which it is downloaded to any folder.
    Site(&'a Addresses),
}

impl Home<'_> {
    /// The path from the notebook's folder to the book's source.
    fn source(self) -> &'static str {
        match self {
            Self::Checkout => "..",
            Self::Site(_) => source::FOLDER,
        }
    }
}

/// Whether a chapter has a notebook.
pub(crate) fn exists(run: &Run) -> bool {
    is_for(&run.chapter.name, &run.chapter.source)
}

/// The front page has none, and nor has a page that shows the reader no Rust.
fn is_for(name: &str, source: &str) -> bool {
    name != "index"
        && source
            .lines()
            .any(|line| matches!(line.trim(), "```rust" | "```rust,folded" | "```rust,live"))
}

/// Writes `notebooks/CHAPTER.ipynb`. A notebook that the reader has changed or run is left alone.
pub fn write_all(book: &Book, runs: &[Run]) -> Result<()> {
    for run in runs.iter().filter(|run| exists(run)) {
        let file = format!("{}.ipynb", run.chapter.name);
        let folder = book.root.join("notebooks");
        let (path, pristine) = (folder.join(&file), folder.join(".pristine").join(&file));
        if path.exists() && fs::read(&path).ok() != fs::read(&pristine).ok() {
            eprintln!("Kept notebooks/{file}, which has your changes. Delete it to get a new one.");
            continue;
        }
        let notebook = of(run, Home::Checkout)?;
        write(&path, &notebook)?;
        write(&pristine, &notebook)?;
    }
    Ok(())
}

/// Installs what is missing, and opens JupyterLab on the notebooks with these further arguments.
pub fn open(book: &Book, arguments: &[String]) -> Result<()> {
    jupyter::open_lab(&book.root.join("notebooks"), arguments)
}
