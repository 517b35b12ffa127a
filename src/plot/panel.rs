//! One pair of axes and what is drawn on it.

use super::Points;
use super::picture::Picture;
use super::theme::{Colour, PALETTE};
use crate::series::Time;
use crate::{Error, Result};

#[derive(Clone, Default)]
pub(super) struct Panel {
    pub title: String,
    pub x_label: String,
    pub y_label: Option<String>,
    pub layers: Vec<Layer>,
    /// Horizontal lines for reference.
    pub rules: Vec<f64>,
    /// Vertical lines, as they were asked for and then as places on the axis.
    pub marks: Vec<String>,
    pub marked: Vec<f64>,
    /// Words on the chart, each with the time or number at which it was asked for, and then placed.
    pub asked_notes: Vec<(String, Note)>,
    pub notes: Vec<Note>,
    /// Names that stand for the numbers on an axis.
    pub x_names: Vec<(f64, String)>,
    pub y_names: Vec<(f64, String)>,
    pub is_logarithmic: bool,
    pub has_one_scale: bool,
    /// Heights that the axis must reach, beside those of the data.
    pub included: Vec<f64>,
    pub since: Option<String>,
    pub until: Option<String>,
    /// What takes the place of the axes and layers.
    pub picture: Option<Picture>,
    colours_used: usize,
}

#[derive(Clone)]
pub(super) struct Note {
    pub x: f64,
    /// The label of a mark has none, and stands at the top.
    pub y: Option<f64>,
    pub text: String,
}

#[derive(Clone)]
pub(super) struct Layer {
    pub label: String,
    pub colour: Colour,
    pub geometry: Geometry,
    pub points: Points,
}

#[derive(Clone, PartialEq)]
pub(super) enum Geometry {
    Line,
    /// One thin line among many.
    Trace {
        opacity: f64,
    },
    Dots,
    /// Cells one unit tall around the points, which are in order within each row.
    Tiles {
        width: f64,
        opacity: f64,
    },
    /// Each takes this share of the distance between bars.
    Bars(f64),
    /// The points go out along one edge, and come back along the other.
    Band {
        opacity: f64,
    },
}

/// The ends of an axis, in the units of the data.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub low: f64,
    pub high: f64,
}

impl Extent {
    pub fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let finite = values.into_iter().filter(|value| value.is_finite());
        finite.map(|value| Self { low: value, high: value }).reduce(Self::union)
    }

    pub fn union(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn length(self) -> f64 {
        self.high - self.low
    }

    pub fn middle(self) -> f64 {
        (self.low + self.high) / 2.0
    }

    /// How far along the axis a value lies, from 0 to 1.
    pub fn share(self, value: f64) -> f64 {
        (value - self.low) / self.length()
    }

    /// The same middle, with at least this length.
    pub fn widened(self, length: f64) -> Self {
        let extra = (length - self.length()).max(0.0) / 2.0;
        Self { low: self.low - extra, high: self.high + extra }
    }

    /// Adds a share of the length at each end. An axis with no length gets `if_flat` instead.
    fn padded(self, share: f64, if_flat: f64) -> Self {
        let is_flat = self.length() <= 1e-12 * self.low.abs().max(1e-280);
        let padding = if is_flat { if_flat } else { share * self.length() };
        Self { low: self.low - padding, high: self.high + padding }
    }
}

impl Layer {
    /// The least distance between neighbouring points.
    pub fn spacing(&self) -> f64 {
        let distances = self.points.xy.windows(2).map(|pair| (pair[1].0 - pair[0].0).abs());
        distances.filter(|distance| *distance > 0.0).reduce(f64::min).unwrap_or(1.0)
    }
}

impl Panel {
    pub fn next_colour(&mut self) -> Colour {
        self.colours_used += 1;
        PALETTE[(self.colours_used - 1) % PALETTE.len()]
    }

    pub fn is_dated(&self) -> bool {
        self.layers.iter().any(|layer| layer.points.is_dated)
    }

    pub fn labelled(&self) -> Vec<&Layer> {
        self.layers.iter().filter(|layer| !layer.label.is_empty()).collect()
    }

    pub fn y_label(&self) -> String {
        let mut units = self.layers.iter().map(|layer| &*layer.points.unit);
        let label = self.y_label.as_deref().or_else(|| units.find(|unit| !unit.is_empty()));
        match label.unwrap_or("") {
            label if !self.is_logarithmic || label.contains("log scale") => label.to_owned(),
            "" => "log scale".to_owned(),
            label => format!("{label}, log scale"),
        }
    }

    /// The panel with its heights as they are drawn, or the reason why it cannot be.
    pub fn drawable(&self) -> Result<Self> {
        if let Some(picture) = &self.picture {
            return Err(Error::invalid(format!("{} cannot share a figure", picture.kind())));
        }
        let mut panel = self.in_view()?;
        if panel.is_logarithmic {
            let heights =
                panel.layers.iter_mut().flat_map(|layer| &mut layer.points.xy).map(|(_, y)| y);
            let noted = panel.notes.iter_mut().flat_map(|note| &mut note.y);
            for y in heights.chain(noted).chain(&mut panel.rules).chain(&mut panel.included) {
                *y = if *y > 0.0 { y.log10() } else { f64::NAN };
            }
            panel.rules.retain(|y| !y.is_nan());
        }
        panel.notes.retain(|note| note.y.is_none_or(f64::is_finite));
        if panel.points().all(|(_, y)| y.is_nan()) {
            return Err(Error::invalid("there are no values to plot"));
        }
        if !(panel.x_extent().length() + panel.y_extent().length()).is_finite() {
            return Err(Error::invalid("the values lie too far apart to plot"));
        }
        Ok(panel)
    }

    /// The panel with only the points and marks in view.
    pub fn in_view(&self) -> Result<Self> {
        if self.layers.iter().any(|layer| layer.points.is_dated != self.is_dated()) {
            return Err(Error::invalid("dates and plain numbers cannot share an axis"));
        }
        let span = |end: &Option<String>| end.as_deref().map(|end| self.span(end)).transpose();
        let low = span(&self.since)?.map_or(f64::MIN, |since| since.low);
        let high = span(&self.until)?.map_or(f64::MAX, |until| until.high);
        if let (Some(since), Some(until), true) = (&self.since, &self.until, low > high) {
            return Err(Error::invalid(format!(
                "a figure cannot run backwards, from {since} to {until}"
            )));
        }
        let mut panel = self.clone();
        for layer in &mut panel.layers {
            layer.points.xy.retain(|(x, _)| (low..=high).contains(x));
        }
        for mark in &self.marks {
            let x = self.span(mark)?.low;
            panel.marked.extend((low..=high).contains(&x).then_some(x));
        }
        for (place, note) in &self.asked_notes {
            let x = self.span(place)?.low;
            panel.notes.extend((low..=high).contains(&x).then(|| Note { x, ..note.clone() }));
        }
        Ok(panel)
    }

    /// The part of the horizontal axis that a time or a number stands for.
    pub fn span(&self, text: &str) -> Result<Extent> {
        if let (Ok(number), false) = (text.parse(), self.is_dated()) {
            return Ok(Extent { low: number, high: number });
        }
        let (first, last) = Time::span(text, self.is_dated())?;
        Ok(Extent { low: first.reading() as f64, high: last.reading() as f64 })
    }

    pub fn x_extent(&self) -> Extent {
        let of_layer = |layer: &Layer| {
            let Extent { low, high } = Extent::of(layer.points.xy.iter().map(|(x, _)| *x))?;
            let room = match layer.geometry {
                Geometry::Bars(_) => layer.spacing() / 2.0,
                Geometry::Tiles { width, .. } => width / 2.0,
                _ => 0.0,
            };
            Some(Extent { low: low - room, high: high + room })
        };
        let extent = self
            .layers
            .iter()
            .filter_map(of_layer)
            .chain(Extent::of(self.marked.iter().copied()))
            .chain(Extent::of(self.notes.iter().map(|note| note.x)))
            .reduce(Extent::union);
        let extent = extent.unwrap_or(Extent { low: 0.0, high: 0.0 });
        let if_flat =
            if self.is_dated() { 2.0 * 86_400.0 } else { extent.low.abs().max(1e6) * 1e-6 };
        extent.padded(0.012, if_flat)
    }

    pub fn y_extent(&self) -> Extent {
        let has_bars = self.layers.iter().any(|layer| matches!(layer.geometry, Geometry::Bars(_)));
        let wanted =
            self.rules.iter().chain(&self.included).copied().chain(has_bars.then_some(0.0));
        let noted = self.notes.iter().filter_map(|note| note.y);
        let extent = Extent::of(self.points().map(|(_, y)| y).chain(wanted).chain(noted));
        let extent = extent.unwrap_or(Extent { low: 0.0, high: 0.0 });
        if !self.y_names.is_empty() {
            let rows = Extent::of(self.y_names.iter().map(|(y, _)| *y)).unwrap_or(extent);
            return rows.union(extent).widened(rows.union(extent).length() + 1.0);
        }
        extent.padded(0.05, if extent.low.abs() < 1e-280 { 1.0 } else { 0.1 * extent.low.abs() })
    }

    pub fn points(&self) -> impl Iterator<Item = (f64, f64)> {
        self.layers.iter().flat_map(|layer| layer.points.xy.iter().copied())
    }
}
