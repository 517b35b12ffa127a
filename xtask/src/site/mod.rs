//! Builds the site with mdBook, in process.

mod api;
mod links;
mod manual;
mod menu;
mod names;
mod numbers;
mod page;
mod serve;
mod terms;

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use links::Linker;
use mdbook_driver::MDBook;
use mdbook_preprocessor::{Preprocessor, PreprocessorContext};
use names::Names;
use page::Inserts;
pub use serve::serve;

use crate::book::Book;
use crate::engine::Engine;
use crate::files::{copy_folder, write};
use crate::notebook::{self, Home};
use crate::run::Run;
use crate::source::{self, Addresses};
use crate::web;

/// Runs the chapters and writes the site. Gives its folder.
pub fn build(book: &Book, addresses: &Addresses) -> Result<PathBuf> {
    write_site(book, &Engine::default().run(book, None)?, addresses)
}

/// Runs one chapter, and writes a site of its page alone. Gives its folder.
pub fn preview(book: &Book, chapter: &str) -> Result<PathBuf> {
    let site = book.root.join("target/preview").join(chapter);
    let runs = Engine::for_drafts().run(book, Some(chapter))?;
    write_pages(book, &runs, &Addresses::default(), &Names::default(), &site)?;
    Ok(site)
}

fn write_site(book: &Book, runs: &[Run], addresses: &Addresses) -> Result<PathBuf> {
    let (site, api) = (book.root.join("target/book"), api::build()?);
    write_pages(book, runs, addresses, &Names::read(&api.folder)?, &site)?;
    manual::build(&book.root, &site, addresses)?;
    write(&site.join(source::ARCHIVE), source::pack(&book.root)?)?;
    copy_folder(&api.folder, &site.join("api"))?;
    Ok(site)
}

/// Whether the pages get their WebAssembly. A site that has an address is for readers, and must.
fn is_live(runs: &[Run], addresses: &Addresses) -> Result<bool> {
    if !runs.iter().any(web::is_used_by) {
        return Ok(false);
    }
    let has_target = web::has_target();
    ensure!(
        has_target || addresses.site.is_none(),
        "a published site needs its live figures. {}",
        web::ADVICE
    );
    if !has_target {
        eprintln!("The live figures will be still. {}.", web::ADVICE);
    }
    Ok(has_target)
}

fn write_pages(
    book: &Book,
    runs: &[Run],
    addresses: &Addresses,
    names: &Names,
    site: &Path,
) -> Result<()> {
    let is_live = is_live(runs, addresses)?;
    let mut inserts = Inserts::default();
    let mut mdbook = MDBook::load(book.root.join("book"))?;
    let numbers = numbers::of_chapters(&mdbook);
    let pages = runs.iter().map(|run| {
        let is_all_rust = run.chapter.code().all(|code| code.tool.is_none());
        let page = page::of(
            run,
            numbers.get(&run.chapter.name).copied(),
            addresses,
            is_live,
            &mut inserts,
        )?;
        let page = Linker::new(names, &rust(run)).prose(&page, is_all_rust);
        Ok((run.chapter.name.clone(), page))
    });
    let mut pages = pages.collect::<Result<_>>()?;
    terms::lend(&mut pages);

    mdbook.config.build.build_dir = site.into();
    if let Some(path) = addresses.site_path() {
        mdbook.config.set("output.html.site-url", path)?;
    }
    if let Some(repository) = &addresses.repository {
        mdbook.config.set("output.html.git-repository-url", repository)?;
        let editor = format!("{repository}/edit/main/book/{{path}}");
        mdbook.config.set("output.html.edit-url-template", editor)?;
    }
    mdbook.with_preprocessor(Pages(pages)).build()?;

    // print.html holds the listings of every chapter.
    let all_rust: String = runs.iter().map(rust).collect();
    finish(site, &Linker::new(names, &all_rust), &inserts)?;
    menu::add(site, site, menu::MANUAL)?;
    copy_folder(&book.root.join("book/theme/katex"), &site.join("katex"))?;
    web::write_scripts(&book.root, site)?;
    if is_live {
        web::write_modules(&book.root, runs, site)?;
    }
    runs.iter().try_for_each(|run| write_attachments(run, addresses, site))
}

/// Makes the changes to mdBook's files that it has no setting for.
fn finish(site: &Path, linker: &Linker, inserts: &Inserts) -> Result<()> {
    for entry in fs::read_dir(site)?.collect::<Result<Vec<_>, _>>()? {
        let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
        if name.starts_with("searchindex") {
            write(&path, terms::redirect(&fs::read_to_string(&path)?).as_bytes())?;
        } else if name.starts_with("searcher") {
            write(&path, terms::without_repeats(&fs::read_to_string(&path)?)?)?;
        } else if name.ends_with(".html") {
            let mut html = inserts.fill(&terms::take_back(&fs::read_to_string(&path)?));
            if name == "404.html" {
                // Its base address would send these to the front page.
                html = html.replace("href=\"#", "href=\"404.html#");
            }
            write(&path, linker.listings(&html))?;
        }
    }
    Ok(())
}

fn rust(run: &Run) -> String {
    let blocks = run.chapter.code().filter(|code| code.tool.is_none());
    blocks.map(|code| code.source.as_str()).collect()
}

/// The Markdown of each page, by its chapter's name.
struct Pages(HashMap<String, String>);

impl Preprocessor for Pages {
    fn name(&self) -> &str {
        "outputs"
    }

    fn run(
        &self,
        _: &PreprocessorContext,
        mut book: mdbook_preprocessor::book::Book,
    ) -> Result<mdbook_preprocessor::book::Book> {
        book.for_each_chapter_mut(|chapter| {
            let name = chapter.source_path.as_ref().and_then(|path| path.file_stem()?.to_str());
            // A preview runs one chapter, and leaves the others empty.
            chapter.content = name.and_then(|name| self.0.get(name)).cloned().unwrap_or_default();
        });
        Ok(book)
    }
}

/// A page shows the figures of this very run, whether or not `figures/` is up to date.
fn write_attachments(run: &Run, addresses: &Addresses, site: &Path) -> Result<()> {
    let name = &run.chapter.name;
    if notebook::exists(run) {
        let notebook = notebook::of(run, Home::Site(addresses))?;
        write(&site.join(format!("notebooks/{name}.ipynb")), notebook)?;
    }
    for code in run.chapter.code() {
        let output = &run.outputs[code.step];
        if let (Some(figure), Some(wide), Some(narrow)) =
            (&code.figure, &output.svg, &output.narrow_svg)
        {
            let layouts = [("", wide), (".narrow", narrow)].into_iter().zip(&output.readings);
            for ((layout, svg), readings) in layouts {
                let stem = format!("figures/{name}/{}{layout}", figure.name);
                write(&site.join(format!("{stem}.svg")), svg)?;
                readings
                    .iter()
                    .try_for_each(|json| write(&site.join(format!("{stem}.json")), json))?;
            }
        }
    }
    Ok(())
}
