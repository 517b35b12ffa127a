//! Finds a chapter's code, figures, quizzes and solutions.

use std::ops::Range;

use anyhow::{Context, Result, bail};
use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag};

use super::{Block, Chapter, Choice, Code, Figure, Step, StepKind, Visibility, typed_numbers};
use crate::foreign::Tool;

/// A Markdown element with its place in the source.
pub(super) struct Node<'a> {
    pub event: Event<'a>,
    pub range: Range<usize>,
    pub children: Vec<Node<'a>>,
}

fn tree<'a>(events: &mut impl Iterator<Item = (Event<'a>, Range<usize>)>) -> Vec<Node<'a>> {
    let mut nodes = Vec::new();
    while let Some((event, range)) = events.next().filter(|(e, _)| !matches!(e, Event::End(_))) {
        let children = if matches!(event, Event::Start(_)) { tree(events) } else { Vec::new() };
        nodes.push(Node { event, range, children });
    }
    nodes
}

impl Node<'_> {
    /// What follows the fence, if this is a block of code.
    pub fn language(&self) -> Option<&str> {
        match &self.event {
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) => Some(info.trim()),
            Event::Start(Tag::CodeBlock(CodeBlockKind::Indented)) => Some(""),
            _ => None,
        }
    }

    pub fn is_rust(&self) -> bool {
        let language = self.language().unwrap_or("").to_lowercase();
        language.starts_with("rust") || language.split([',', ' ']).next() == Some("rs")
    }

    /// Python or R, however the fence spells it.
    pub fn tool(&self) -> Option<Tool> {
        match self.language()?.to_lowercase().split([',', ' ']).next()? {
            "py" | "python3" => Some(Tool::Python),
            word => Tool::named(word),
        }
    }

    /// What stands between the fences.
    pub fn code(&self, source: &str) -> String {
        self.children.iter().map(|line| &source[line.range.clone()]).collect()
    }

    fn is_list(&self) -> bool {
        matches!(self.event, Event::Start(Tag::List(_)))
    }
}

impl Chapter {
    pub fn parse(name: &str, path: String, source: String) -> Result<Self> {
        let options = Options::ENABLE_MATH | Options::ENABLE_TABLES | Options::ENABLE_TASKLISTS;
        let nodes = tree(&mut Parser::new_ext(&source, options).into_offset_iter());
        let (blocks, steps) = (Vec::new(), Vec::new());
        let mut chapter = Self {
            name: name.to_owned(),
            path,
            source: source.clone(),
            blocks,
            steps,
            sections: Vec::new(),
        };
        if !source.starts_with("# ") {
            bail!(chapter.at(1, "a chapter begins with its title, as `# Title`"));
        }
        typed_numbers::check(&chapter, &nodes)?;

        let (mut rest, mut open) = (&nodes[..], None);
        while let [node, later @ ..] = rest {
            rest = later;
            let block = match chapter.marker(node) {
                Some("solution") if open.is_none() => {
                    open = Some((node, true));
                    Block::SolutionStart
                }
                Some(marker) if open.is_none() && marker.starts_with("needs ") => {
                    open = Some((node, false));
                    let need = marker["needs ".len()..].trim().to_owned();
                    chapter.open_section(node, need)?
                }
                Some("") if open.is_some() => {
                    if open.take().is_some_and(|(_, is_solution)| is_solution) {
                        Block::SolutionEnd
                    } else {
                        chapter.close_section(node);
                        continue;
                    }
                }
                Some("quiz") => chapter.quiz(node, &mut rest)?,
                Some(_) => bail!(chapter.at_node(
                    node,
                    "expected `::: quiz`, `::: solution` or `::: needs NAME`, or `:::` to close one, between empty lines"
                )),
                None if node.language() == Some("rust,live") && open.is_some_and(|(_, is_solution)| !is_solution) => {
                    bail!(chapter.at_node(node, "a live figure cannot need more than a browser has"))
                }
                None if node.is_rust() => Block::Code(chapter.code_block(node, &mut rest)?),
                None => match node.tool() {
                    Some(tool) => {
                        let is_inside = open.is_some_and(|(_, is_solution)| !is_solution);
                        Block::Code(chapter.foreign_block(node, tool, is_inside)?)
                    }
                    None => Block::Prose(chapter.text(std::slice::from_ref(node))?),
                },
            };
            chapter.blocks.push(block);
        }
        if let Some((node, _)) = open {
            bail!(chapter.at_node(node, "this is never closed with `:::`"));
        }
        Ok(chapter)
    }

    pub(super) fn line_of(&self, byte: usize) -> usize {
        1 + self.source[..byte].matches('\n').count()
    }

    pub(super) fn at_node(&self, node: &Node, message: impl std::fmt::Display) -> String {
        self.at(self.line_of(node.range.start), message)
    }

    pub(super) fn add_step(&mut self, node: &Node, code: &str, kind: StepKind) -> usize {
        self.steps.push(Step { line: self.line_of(node.range.start), code: code.to_owned(), kind });
        self.steps.len() - 1
    }

    fn marker(&self, node: &Node) -> Option<&str> {
        self.source[node.range.clone()].strip_prefix(":::").map(str::trim)
    }

    fn code_block(&mut self, node: &Node, rest: &mut &[Node]) -> Result<Code> {
        let visibility =
            match node.language() {
                Some("rust") => Visibility::Shown,
                Some("rust,folded" | "rust,live") => Visibility::Folded,
                Some("rust,hidden") => Visibility::Hidden,
                _ => bail!(self.at_node(
                    node,
                    "every snippet runs: use `rust`, `rust,folded` or `rust,hidden`, or `rust,live` for a live figure"
                )),
            };
        let source = node.code(&self.source);
        let image = rest.first().and_then(|next| match &next.children[..] {
            [
                image @ Node { event: Event::Start(Tag::Image { dest_url, .. }), .. },
                caption @ ..,
            ] => Some((image, dest_url, caption)),
            _ => None,
        });
        let draws = image.is_some();
        let live = (node.language() == Some("rust,live")).then(|| {
            let last = source.lines().last().unwrap_or_default();
            let function = last.strip_prefix("Controls::new().draw(").and_then(|rest| rest.strip_suffix(")?"));
            let advice = "a live block ends with `Controls::new().draw(FUNCTION)?`, and its figure follows it";
            function.filter(|_| draws).map(String::from).with_context(|| self.at_node(node, advice))
        });
        let step = self.add_step(node, &source, StepKind::Block { draws, live: live.transpose()? });
        let figure =
            image.map(|(image, url, caption)| self.figure(image, url, caption)).transpose()?;
        *rest = &rest[usize::from(figure.is_some())..];
        Ok(Code { step, source, tool: None, visibility, figure })
    }

    fn figure(&mut self, image: &Node, url: &str, caption: &[Node]) -> Result<Figure> {
        let folder = format!("../../figures/{}/", self.name);
        let is_plain = |name: &&str| name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
        let name = url.strip_prefix(&folder).and_then(|file| file.strip_suffix(".svg"));
        let Some(name) = name.filter(is_plain) else {
            bail!(self.at_node(image, format!("a figure's path is {folder}NAME.svg")));
        };
        if self.code().filter_map(|code| code.figure.as_ref()).any(|figure| figure.name == name) {
            bail!(self.at_node(image, format!("two figures are called {name}")));
        }
        // The first node after the image is the line break.
        let caption = caption.get(1..).unwrap_or_default();
        if caption.is_empty() || image.children.is_empty() {
            bail!(
                self.at_node(
                    image,
                    "a figure needs alternative text, and a caption on the next line"
                )
            );
        }
        Ok(Figure {
            name: name.to_owned(),
            alt: self.text(&image.children)?,
            caption: self.text(caption)?,
        })
    }

    fn quiz(&mut self, start: &Node, rest: &mut &[Node]) -> Result<Block> {
        let malformed = self.at_node(
            start,
            "a quiz is a question, then choices `- [ ]` and one `- [x]`, each with its reason in a \
             nested item, then `:::`",
        );
        let end = rest.iter().position(|node| self.marker(node).is_some());
        let Some(end) = end.filter(|end| self.marker(&rest[*end]) == Some("")) else {
            bail!(malformed)
        };
        let [question @ .., list] = &rest[..end] else { bail!(malformed) };
        *rest = &rest[end + 1..];

        let question_text = self.text(question)?;
        let choices =
            list.children.iter().map(|item| self.choice(item)).collect::<Result<Vec<_>>>()?;
        let choices = choices.into_iter().collect::<Option<Vec<_>>>().unwrap_or_default();
        let right = choices.iter().filter(|choice| choice.is_right).count();
        if question.is_empty() || choices.len() < 2 || right != 1 {
            bail!(malformed);
        }
        Ok(Block::Quiz { question: question_text, choices })
    }

    fn choice(&mut self, item: &Node) -> Result<Option<Choice>> {
        let [Node { event: Event::TaskListMarker(is_right), .. }, label @ .., reasons] =
            &item.children[..]
        else {
            return Ok(None);
        };
        let ([reason], true) = (&reasons.children[..], reasons.is_list()) else { return Ok(None) };
        let (label, why) = (self.text(label)?, self.text(&reason.children)?);
        Ok(Some(Choice { is_right: *is_right, label, why }))
    }
}
