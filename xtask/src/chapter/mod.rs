//! A chapter's Markdown, taken apart. `docs/writing-a-chapter.md` describes the syntax.

mod blocks;
mod inline;
mod interpret;
mod number_format;
mod sections;
mod typed_numbers;

use std::path::Path;

use anyhow::Result;
pub use number_format::NumberFormat;
pub use sections::Section;

use crate::foreign::Tool;
use crate::output::Output;

pub struct Chapter {
    pub name: String,
    /// The file, as errors name it.
    pub path: String,
    pub source: String,
    /// What the reader sees, in order.
    pub blocks: Vec<Block>,
    /// What the program does, in order. Blocks and spans refer to these by index.
    pub steps: Vec<Step>,
    pub sections: Vec<Section>,
}

pub enum Block {
    Prose(Text),
    Code(Code),
    Quiz {
        question: Text,
        choices: Vec<Choice>,
    },
    SolutionStart,
    SolutionEnd,
    /// The start of the section with this index.
    Section(usize),
}

pub struct Code {
    pub step: usize,
    pub source: String,
    /// `None` for Rust.
    pub tool: Option<Tool>,
    pub visibility: Visibility,
    pub figure: Option<Figure>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Visibility {
    Shown,
    /// The output is shown, and the code is a click away.
    Folded,
    /// Sums that only the prose needs.
    Hidden,
}

pub struct Figure {
    pub name: String,
    pub alt: Text,
    pub caption: Text,
}

pub struct Choice {
    pub is_right: bool,
    pub label: Text,
    pub why: Text,
}

/// Markdown with holes for what is computed.
pub struct Text(Vec<Span>);

enum Span {
    Markdown(String),
    Value { step: usize },
    Formula(Formula),
}

pub struct Formula {
    pub tex: String,
    pub is_display: bool,
    pub line: usize,
}

pub struct Step {
    /// For a block, the line of its opening fence.
    pub line: usize,
    pub code: String,
    pub kind: StepKind,
}

pub enum StepKind {
    Block {
        draws: bool,
        /// The function of a live figure.
        live: Option<String>,
    },
    Value(Option<NumberFormat>),
    Check {
        sentence: String,
    },
    /// A block of Python or R. It runs first, so that the Rust can have what it printed in a variable.
    Foreign {
        variable: Option<String>,
        printed: String,
    },
}

impl Step {
    pub fn is_foreign(&self) -> bool {
        matches!(self.kind, StepKind::Foreign { .. })
    }

    /// The Rust that puts what a block of Python or R printed in its variable, if it has one.
    pub fn binding(&self) -> Option<String> {
        match &self.kind {
            StepKind::Foreign { variable: Some(variable), printed } => {
                Some(format!("let {variable}: &'static str = {printed:?};"))
            }
            _ => None,
        }
    }

    /// The files under `root` that the code names in quotes.
    pub fn files(&self, root: &Path) -> impl Iterator<Item = &str> {
        let is_file = |text: &&str| Path::new(text).is_relative() && root.join(text).is_file();
        self.code.split(['"', '\'']).filter(is_file)
    }
}

impl Chapter {
    pub fn code(&self) -> impl Iterator<Item = &Code> {
        self.blocks.iter().filter_map(|block| match block {
            Block::Code(code) => Some(code),
            _ => None,
        })
    }

    /// Each live figure, with the name of its function.
    pub fn live(&self) -> impl Iterator<Item = (&Figure, &str)> {
        self.code().filter_map(|code| match &self.steps[code.step].kind {
            StepKind::Block { live: Some(function), .. } => {
                Some((code.figure.as_ref()?, &**function))
            }
            _ => None,
        })
    }

    /// A message that points at a line of the chapter.
    pub fn at(&self, line: usize, message: impl std::fmt::Display) -> String {
        format!("{}:{line}: {message}", self.path)
    }
}

impl Code {
    /// The word after its fence.
    pub fn language(&self) -> &'static str {
        self.tool.map_or("rust", Tool::word)
    }
}

impl Text {
    /// The Markdown with its values filled in, and its formulas as `formula` writes them.
    pub fn fill_with(
        &self,
        outputs: &[Output],
        mut formula: impl FnMut(&Formula) -> Result<String>,
    ) -> Result<String> {
        let fill = |span: &Span| match span {
            Span::Markdown(text) => Ok(text.clone()),
            Span::Value { step } => Ok(escape_markdown(&outputs[*step].printed)),
            Span::Formula(one) => formula(one),
        };
        self.0.iter().map(fill).collect()
    }

    /// The Markdown with its values filled in, and its formulas between dollar signs.
    pub fn fill(&self, outputs: &[Output]) -> Result<String> {
        self.fill_with(outputs, |Formula { tex, is_display, .. }| {
            Ok(if *is_display { format!("$${tex}$$") } else { format!("${tex}$") })
        })
    }
}

fn escape_markdown(text: &str) -> String {
    let escape = |character: char| match character {
        '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '|' | '$' | '&' => {
            format!("\\{character}")
        }
        _ => character.to_string(),
    };
    text.chars().map(escape).collect()
}
