//! What a live figure and its page say to each other. The page is told the pixel of every value, so it needs no scale.

use serde_json::{Value, json};

use super::{Control, Controls, Kind};
use crate::plot::Figure;
use crate::plot::layout::Layout;
use crate::{Error, Result};

impl Controls {
    /// Answers `{settings, round, width}` with the figure and what [`describe`](Self::describe) gives.
    #[doc(hidden)]
    pub fn answer(
        &mut self,
        figure: fn(&mut Self) -> Result<Figure>,
        request: &str,
    ) -> Result<String> {
        let malformed = |error| Error::invalid(format!("the page's request is malformed: {error}"));
        let mut request: Value = serde_json::from_str(request).map_err(malformed)?;
        self.settings = serde_json::from_value(request["settings"].take()).map_err(malformed)?;
        self.round = serde_json::from_value(request["round"].take()).map_err(malformed)?;
        self.is_lenient = true;
        let width = serde_json::from_value(request["width"].take()).map_err(malformed)?;
        let figure = self.draw(figure)?.width(width);
        let mut answer = self.describe(&figure)?;
        answer["svg"] = figure.to_svg()?.into();
        answer["readings"] = figure.readings()?.into();
        Ok(answer.to_string())
    }

    /// The controls of the last drawing, what it said, and its rounds.
    #[doc(hidden)]
    pub fn describe(&self, figure: &Figure) -> Result<Value> {
        let is_dragged = self.drawing.controls.iter().any(|control| control.heights.is_some());
        let layout = is_dragged.then(|| Layout::of(figure, &[])).transpose()?;
        let controls = self.drawing.controls.iter().map(|one| one.describe(layout.as_ref()));
        let controls = controls.collect::<Result<Vec<_>>>()?;
        Ok(
            json!({ "controls": controls, "said": self.drawing.said, "rounds": self.drawing.rounds }),
        )
    }
}

impl Control {
    fn describe(&self, layout: Option<&Layout>) -> Result<Value> {
        let kind = match self.kind {
            Kind::Slider => "slider",
            Kind::Choice => "choice",
            Kind::Switch => "switch",
            Kind::Point => "point",
            Kind::Line => "line",
        };
        let mut about = json!({ "kind": kind, "label": self.label, "values": self.values, "chosen": self.chosen });
        if let Some(((panel, heights), layout)) = self.heights.as_ref().zip(layout) {
            let frame = &layout.frames[*panel];
            let across =
                |value: &String| Ok(layout.share(frame, (frame.panel.span(value)?.low, 0.0)).0);
            let down = |y: &f64| {
                layout
                    .share(frame, (0.0, if frame.panel.is_logarithmic { y.log10() } else { *y }))
                    .1
            };
            about["across"] = self.values.iter().map(across).collect::<Result<Value>>()?;
            about["down"] = heights.values.iter().map(down).collect();
            about["heights"] = heights.texts().into();
        }
        Ok(about)
    }
}
