//! What one step of a chapter printed.

// Compiled here for its markers, and so that rustfmt and clippy see it.
mod support;

use serde::{Deserialize, Serialize};
use support::{CONTROLS, NARROW_SVG, READINGS, SEPARATOR};

#[derive(Clone, Debug, Default, Hash, PartialEq, Serialize, Deserialize)]
pub struct Output {
    /// Standard output, or the text of an inline value.
    pub printed: String,
    /// The final expression as text, and as HTML if it is a table.
    pub plain: Option<String>,
    pub html: Option<String>,
    pub svg: Option<String>,
    pub narrow_svg: Option<String>,
    /// JSON for the page's scripts. No section with committed results has any.
    #[serde(skip)]
    pub readings: [Option<String>; 2],
    #[serde(skip)]
    pub controls: Option<String>,
}

impl Output {
    pub fn split(stdout: &str) -> Vec<Self> {
        stdout.split(SEPARATOR).skip(1).map(Self::parse).collect()
    }

    /// Reads evcxr's markers, so that a page shows what a notebook would.
    fn parse(mut text: &str) -> Self {
        let mut output = Self::default();
        while let Some((before, rest)) = text.split_once("EVCXR_BEGIN_CONTENT ")
            && let Some((media_type, rest)) = rest.split_once('\n')
            && let Some((content, rest)) = rest.split_once("\nEVCXR_END_CONTENT\n")
        {
            output.printed += before;
            output.set(media_type, content);
            text = rest;
        }
        output.printed = (output.printed + text).trim_end().to_owned();
        output
    }

    /// Without what only the site uses.
    pub fn for_notebook(&self) -> Self {
        Self { narrow_svg: None, readings: [None, None], controls: None, ..self.clone() }
    }

    pub fn set(&mut self, media_type: &str, content: &str) {
        let slot = match media_type {
            "text/html" => &mut self.html,
            "image/svg+xml" => &mut self.svg,
            NARROW_SVG => &mut self.narrow_svg,
            CONTROLS => &mut self.controls,
            _ if media_type == READINGS[0] => &mut self.readings[0],
            _ if media_type == READINGS[1] => &mut self.readings[1],
            _ => &mut self.plain,
        };
        *slot = Some(content.trim_end().to_owned());
    }
}
