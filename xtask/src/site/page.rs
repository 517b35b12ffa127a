//! A chapter and its outputs as Markdown for mdBook.

use std::sync::LazyLock;

use anyhow::{Result, anyhow};
use katex::{KatexContext, Settings};
use regex::{Captures, Regex};

use super::manual;
use super::numbers::Numbers;
use crate::chapter::{Block, Choice, Code, Figure, Formula, Text, Visibility};
use crate::output::Output;
use crate::run::Run;
use crate::source::{self, ARCHIVE, Addresses};
use crate::web::OWN_DATA;

static PLACEHOLDER: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r#"<(?:span|div) data-insert="(\d+)"></(?:span|div)>"#).unwrap());
static SIZE: LazyLock<Regex> = LazyLock::new(|| Regex::new(r#"width="\d+" height="\d+""#).unwrap());
static FRAME: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r#"<g id="frame-\d+" aria-label="([^"]*)""#).unwrap());

/// HTML that goes into the pages after mdBook has finished. Markdown cannot garble it there, and it
/// stays out of the search index.
#[derive(Default)]
pub(super) struct Inserts {
    html: Vec<String>,
    katex: KatexContext,
}

impl Inserts {
    pub fn fill(&self, page: &str) -> String {
        let insert = |found: &Captures| found[1].parse().map_or("", |at: usize| &self.html[at]);
        PLACEHOLDER.replace_all(page, insert).into_owned()
    }

    fn placeholder(&mut self, tag: &str, html: String) -> String {
        self.html.push(html);
        format!("<{tag} data-insert=\"{}\"></{tag}>", self.html.len() - 1)
    }
}

struct Page<'a> {
    run: &'a Run,
    addresses: &'a Addresses,
    /// Whether the site has its WebAssembly.
    is_live: bool,
    inserts: &'a mut Inserts,
    numbers: Numbers,
}

pub(super) fn of(
    run: &Run,
    number: Option<u32>,
    addresses: &Addresses,
    is_live: bool,
    inserts: &mut Inserts,
) -> Result<String> {
    let name = &run.chapter.name;
    let link = inserts.placeholder(
        "div",
        format!(
            "<p class=\"notebook\"><a href=\"notebooks/{name}.ipynb\" download>Download this \
             chapter as a notebook</a>, and <a href=\"{ARCHIVE}\">the source</a> that it needs</p>"
        ),
    );
    let numbers = Numbers::new(number, run.chapter.code().next().is_some());
    let mut page = Page { run, addresses, is_live, inserts, numbers };
    let blocks = run.chapter.blocks.iter().enumerate().map(|(at, block)| page.block(at, block));
    let mut blocks = blocks.collect::<Result<Vec<String>>>()?;
    if crate::notebook::exists(run) {
        blocks.insert(1, link);
    }
    Ok(blocks.join("\n\n"))
}

impl Page<'_> {
    fn block(&mut self, index: usize, block: &Block) -> Result<String> {
        match block {
            Block::Prose(text) => {
                let text =
                    self.text(text)?.replace(source::FENCE, &self.addresses.instructions(""));
                let text = if self.is_live { text } else { text.replace(OWN_DATA, "") };
                Ok(self.numbers.heading(text))
            }
            Block::Code(code) => self.code(code),
            Block::Quiz { question, choices } => self.quiz(index, question, choices),
            Block::SolutionStart => {
                Ok("<details class=\"solution\"><summary>Solution</summary>".into())
            }
            Block::Section(index) => {
                let notice = self.run.chapter.sections[*index].notice();
                Ok(format!("<aside class=\"needs\">\n\n{notice}\n\n</aside>"))
            }
            Block::SolutionEnd => Ok("</details>".into()),
        }
    }

    fn text(&mut self, text: &Text) -> Result<String> {
        let markdown = text.fill_with(&self.run.outputs, |Formula { tex, is_display, line }| {
            let settings = Settings::builder().display_mode(*is_display).build();
            let html = katex::render_to_string(&self.inserts.katex, tex, &settings);
            let html = html.map_err(|error| anyhow!(self.run.chapter.at(*line, error)))?;
            Ok(self.inserts.placeholder("span", html))
        })?;
        Ok(markdown.replace("](../../docs/", &format!("]({}/docs/", manual::FOLDER)))
    }

    fn code(&mut self, code: &Code) -> Result<String> {
        let listing = |language, source: &str| {
            // Quotation marks stay, as the linker steps over strings by them.
            let source = escape(source).replace("&quot;", "\"");
            format!("<pre><code class=\"language-{language} noplayground\">{source}</code></pre>")
        };
        let folded = |summary, listing| {
            format!("<details class=\"code\"><summary>{summary}</summary>{listing}</details>")
        };
        let html = match code.visibility {
            Visibility::Shown => listing(code.language(), &code.source),
            Visibility::Folded => folded("Code", listing(code.language(), &code.source)),
            Visibility::Hidden => return Ok(String::new()),
        };
        let mut parts = vec![self.inserts.placeholder("div", html)];
        let output = &self.run.outputs[code.step];
        let preformatted = |text: &String| format!("<pre>{}</pre>", escape(text));
        let printed = Some(&output.printed).filter(|text| !text.is_empty()).map(preformatted);
        let scrollable = |html: &String| {
            html.replace("<table>", "<div class=\"table-wrapper\"><table>")
                .replace("</table>", "</table></div>")
        };
        let value =
            output.html.as_ref().map(scrollable).or(output.plain.as_ref().map(preformatted));
        let html: String = printed.into_iter().chain(value).collect();
        if !html.is_empty() {
            let html = format!("<div class=\"output\">{html}</div>");
            parts.push(self.inserts.placeholder("div", html));
        }
        // Later listings use this variable, and must run as they are shown.
        if let Some(binding) = self.run.chapter.steps[code.step].binding() {
            let html = folded("This output in Rust", listing("rust", &format!("{binding}\n")));
            parts.push(self.inserts.placeholder("div", html));
        }
        parts.extend(code.figure.as_ref().map(|figure| self.figure(figure, output)).transpose()?);
        Ok(parts.join("\n\n"))
    }

    fn figure(&mut self, figure: &Figure, output: &Output) -> Result<String> {
        let size = |svg: &Option<String>| {
            svg.as_ref()
                .and_then(|svg| SIZE.find(svg))
                .map_or(String::new(), |size| size.as_str().into())
        };
        let (wide, narrow) = (size(&output.svg), size(&output.narrow_svg));
        let path = format!("figures/{}/{}", self.run.chapter.name, figure.name);
        let alt = escape(&figure.alt.fill(&self.run.outputs)?).replace('\n', " ");
        let mut attributes = frames(output.svg.as_deref().unwrap_or_default());
        if output.readings.iter().all(Option::is_some) {
            attributes += " data-readings";
        }
        if let Some(controls) = output.controls.as_ref().filter(|_| self.is_live) {
            let (module, name, controls) = (&self.run.chapter.name, &figure.name, escape(controls));
            attributes += &format!(
                " id=\"live-{module}-{name}\" data-module=\"{module}\" data-name=\"{name}\" data-controls=\"{controls}\""
            );
        }
        let (number, caption) = (self.numbers.figure(), self.text(&figure.caption)?);
        Ok(format!(
            "<figure{attributes}><picture><source media=\"(max-width: 540px)\" srcset=\"{path}.narrow.svg\" \
             {narrow}><img src=\"{path}.svg\" alt=\"{alt}\" {wide}></picture><figcaption>\n\n\
             {number}{caption}\n\n</figcaption></figure>"
        ))
    }

    /// Radio buttons and the style sheet do the marking, so a quiz needs no script.
    fn quiz(&mut self, index: usize, question: &Text, choices: &[Choice]) -> Result<String> {
        let group = format!("{}-{index}", self.run.chapter.name);
        let mut parts = vec![
            format!(
                "<div class=\"quiz\" role=\"radiogroup\" aria-labelledby=\"{group}\"><div id=\"{group}\">"
            ),
            self.text(question)?,
            "</div>".to_owned(),
        ];
        for choice in choices {
            let (class, mark) =
                if choice.is_right { ("is-right", "Right.") } else { ("is-wrong", "No.") };
            let (label, why) = (self.text(&choice.label)?, self.text(&choice.why)?);
            parts.push(format!(
                "<div class=\"choice {class}\" aria-live=\"polite\">\n\n\
                 <label><input type=\"radio\" name=\"{group}\"><span>{label}</span></label>\n\
                 <span class=\"why\">**{mark}** {why}</span>\n\n</div>"
            ));
        }
        Ok(parts.join("\n\n") + "\n\n</div>")
    }
}

/// The attribute by which `player.js` finds a figure that can be played: a label for each frame.
fn frames(svg: &str) -> String {
    let unescaped = |label: &str| {
        label
            .replace("&quot;", "\"")
            .replace("&lt;", "<")
            .replace("&gt;", ">")
            .replace("&amp;", "&")
    };
    match FRAME.captures_iter(svg).map(|found| unescaped(&found[1])).collect::<Vec<_>>() {
        none if none.is_empty() => String::new(),
        labels => format!(" data-frames=\"{}\"", escape(&serde_json::json!(labels).to_string())),
    }
}

pub(super) fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
