//! The engine of the book: it runs the chapters, and makes pages, figures, snapshots and notebooks
//! of what they print. `docs/architecture.md` follows a chapter through it.

pub mod book;
pub mod browser;
mod chapter;
pub mod engine;
pub mod figures;
pub mod files;
pub mod foreign;
pub mod lint;
pub mod notebook;
mod output;
mod program;
pub mod run;
mod script;
pub mod sections;
pub mod site;
pub mod snapshots;
pub mod source;
pub mod spark;
mod web;
