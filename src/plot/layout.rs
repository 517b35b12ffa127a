//! Where each part of a figure goes. Titles and legends get rows of their own, clear of the data.

use super::canvas::Pixel;
use super::panel::{Extent, Layer, Panel};
use super::theme::{LINE_HEIGHT, elided, text_width, wrapped};
use super::ticks::{self, Tick};
use super::{Figure, annotate};
use crate::{Error, Result};

const SHORTEST_MONTH: f64 = 28.0 * 86_400.0;
pub(super) const MARGIN: f64 = 8.0;
const GUTTER: f64 = 16.0;
const NARROWEST_PANEL: f64 = 200.0;
pub(super) const BOLD: f64 = 1.08;
pub(super) const SWATCH: f64 = 16.0;

pub(super) struct Layout {
    pub size: Pixel,
    pub frames: Vec<Frame>,
    /// The height of each row's heading.
    pub headings: Vec<f64>,
}

/// A panel with its place.
pub(super) struct Frame {
    pub panel: Panel,
    /// Lines of the title, each with the middle of its left end.
    pub title: Vec<(String, Pixel)>,
    pub y_label: Vec<(String, Pixel)>,
    pub legend: Vec<(Layer, Pixel)>,
    /// The lines are named where they end, and there is no legend.
    pub names_its_lines: bool,
    /// The pixels that the axes span. Those of `down` run from the top.
    pub across: Extent,
    pub down: Extent,
    pub x: Extent,
    pub y: Extent,
    pub x_ticks: Vec<Tick>,
    pub y_ticks: Vec<Tick>,
    /// The left and right edge of the room that this panel has.
    pub bounds: Extent,
}

impl Layout {
    /// Each row's heading takes at least the room that `headings` gives for it.
    pub fn of(figure: &Figure, headings: &[f64]) -> Result<Self> {
        check_width(figure.width)?;
        let panels = figure.panels.iter().map(Panel::drawable).collect::<Result<Vec<_>>>()?;
        let (inner, mut rest) = (f64::from(figure.width) - 2.0 * MARGIN, &panels[..]);
        let mut rows: Vec<(&[Panel], usize)> = Vec::new();
        for &(count, asked) in &figure.grids {
            let columns = asked.min((inner / NARROWEST_PANEL) as usize);
            rows.extend(rest[..count].chunks(columns).map(|row| (row, columns)));
            rest = &rest[count..];
        }
        let cell = |columns: usize| (inner + GUTTER) / columns as f64 - GUTTER;
        let is_square = panels.iter().all(|panel| panel.has_one_scale);
        let height = |columns: usize| match (rows.len(), columns) {
            _ if is_square => (0.8 * cell(columns)).min(280.0),
            (1, 1) => (0.42 * inner).max(190.0),
            (1, _) => (0.5 * cell(columns)).max(150.0),
            (..6, _) => (0.22 * cell(columns)).max(130.0),
            _ => 100.0,
        };
        let y_ticks = |panel: &Panel, columns: usize| {
            let most = (height(columns) / 36.0).max((height(columns) / 20.0).min(6.0));
            if !panel.y_names.is_empty() {
                return ticks::named(&panel.y_names, panel.y_extent(), height(columns) / 15.0);
            }
            match panel.is_logarithmic {
                true => ticks::logarithms(panel.y_extent(), most),
                false => match ticks::numbers(panel.y_extent(), most, false) {
                    few if few.len() < 3 => ticks::numbers(panel.y_extent(), 1.5 * most, false),
                    enough => enough,
                },
            }
        };
        // Panels of one width share their indent, so that their axes line up.
        let indent = |columns: usize| {
            let alike = rows.iter().filter(|row| row.1 == columns).flat_map(|row| row.0);
            let ticks = alike.flat_map(|panel| y_ticks(panel, columns));
            ticks.map(|tick| text_width(&tick.label)).fold(0.0, f64::max) + 8.0
        };

        let (mut frames, mut top, mut used) = (Vec::<Frame>::new(), MARGIN, Vec::new());
        for &(row, columns) in &rows {
            let (first, indent) = (frames.len(), indent(columns));
            for (column, panel) in row.iter().enumerate() {
                let low = MARGIN + column as f64 * (cell(columns) + GUTTER);
                let (bounds, before) = (
                    Extent { low, high: low + cell(columns) },
                    frames.last().map(|frame| &frame.panel),
                );
                frames.push(Frame::new(
                    panel,
                    before,
                    annotate::room_for_names(panel, inner).filter(|_| panels.len() == 1),
                    bounds,
                    indent,
                    top,
                    y_ticks(panel, columns),
                ));
            }
            let row = &mut frames[first..];
            let least = top + headings.get(used.len()).unwrap_or(&0.0);
            let heading = row.iter().map(|frame| frame.down.low).fold(least, f64::max);
            used.push(heading - top);
            // A circle beside flat panels would be too small to drag a point in.
            let has_square = !is_square && row.iter().any(|frame| frame.panel.has_one_scale);
            let height = if has_square { height(columns).max(190.0) } else { height(columns) };
            row.iter_mut().for_each(|frame| frame.settle(heading, height));
            top = row.iter().map(Frame::bottom).fold(top, f64::max) + GUTTER;
        }
        Ok(Self { size: (figure.width.into(), top - GUTTER + MARGIN), frames, headings: used })
    }

    /// How far across and down the whole figure a point of a panel lies, from 0 to 1.
    pub fn share(&self, frame: &Frame, point: (f64, f64)) -> (f64, f64) {
        let (x, y) = frame.pixel(point);
        let share = |pixel: f64, size: f64| (pixel / size.ceil() * 1e4).round() / 1e4;
        (share(x, self.size.0), share(y, self.size.1))
    }
}

impl Frame {
    /// Places the heading from `top` down. The axes are left for the row to place below it.
    fn new(
        panel: &Panel,
        before: Option<&Panel>,
        room_for_names: Option<f64>,
        bounds: Extent,
        indent: f64,
        top: f64,
        y_ticks: Vec<Tick>,
    ) -> Self {
        let mut flow = Flow { bounds, x: bounds.low, bottom: top, has_line: false };
        let title = flow.paragraph(&panel.title, BOLD);
        flow.has_line = false;
        let y_label = flow.paragraph(&panel.y_label(), 1.0);

        let same = |a: &&Layer, b: &&Layer| {
            (&a.label, a.colour, &a.geometry) == (&b.label, b.colour, &b.geometry)
        };
        let (mut entries, earlier) =
            (panel.labelled(), before.map(Panel::labelled).unwrap_or_default());
        let is_repeated =
            entries.len() == earlier.len() && entries.iter().zip(&earlier).all(|(a, b)| same(a, b));
        if is_repeated || room_for_names.is_some() {
            entries.clear();
        }
        let shortened = |layer: &Layer| Layer {
            label: elided(&layer.label, bounds.length() - SWATCH - 5.0),
            ..layer.clone()
        };
        let entries: Vec<Layer> = entries.into_iter().map(shortened).collect();
        let width = |layer: &Layer| SWATCH + 5.0 + text_width(&layer.label);
        flow.align_right(
            entries.iter().map(|layer| width(layer) + Flow::SPACE).sum::<f64>() - Flow::SPACE,
        );
        let legend =
            entries.iter().map(|layer| (layer.clone(), flow.place(width(layer)))).collect();

        let right = bounds.high - room_for_names.unwrap_or(0.0);
        let (x, across) = (panel.x_extent(), Extent { low: bounds.low + indent, high: right });
        let x_ticks = if !panel.x_names.is_empty() {
            let widest = panel.x_names.iter().map(|(_, name)| text_width(name)).fold(0.0, f64::max);
            ticks::named(&panel.x_names, x, across.length() / (widest + 10.0))
        } else if panel.is_dated() {
            let xs = || panel.points().map(|(x, _)| x);
            let mut distances =
                xs().zip(xs().skip(1)).map(|(a, b)| (b - a).abs()).filter(|by| *by > 0.0);
            let is_monthly =
                x.length() >= 2.0 * SHORTEST_MONTH && distances.all(|by| by >= SHORTEST_MONTH);
            ticks::dates(x, across.length(), is_monthly)
        } else {
            let is_whole = panel.points().all(|(x, _)| x.fract() == 0.0);
            let crowded = ticks::numbers(x, across.length() / 44.0, is_whole);
            let widest = crowded.iter().map(|tick| text_width(&tick.label)).fold(20.0, f64::max);
            ticks::numbers(x, across.length() / (widest + 20.0), is_whole)
        };
        let (y, down) = (panel.y_extent(), Extent { low: flow.bottom, high: flow.bottom });
        Self {
            panel: panel.clone(),
            title,
            y_label,
            legend,
            names_its_lines: room_for_names.is_some(),
            across,
            down,
            x,
            y,
            x_ticks,
            y_ticks,
            bounds,
        }
    }

    /// Puts the axes below the row's tallest heading, and brings the labels down to them.
    fn settle(&mut self, heading: f64, height: f64) {
        let labels = self.y_label.iter_mut().map(|(_, at)| at);
        for (_, y) in labels.chain(self.legend.iter_mut().map(|(_, at)| at)) {
            *y += heading - self.down.low;
        }
        self.down = Extent { low: heading + 9.0, high: heading + 9.0 + height };
        if self.panel.has_one_scale {
            let per_pixel = (self.x.length() / self.across.length()).max(self.y.length() / height);
            self.x = self.x.widened(per_pixel * self.across.length());
            self.y = self.y.widened(per_pixel * height);
            self.x_ticks = ticks::numbers(self.x, self.across.length() / 50.0, false);
        }
    }

    pub fn pixel(&self, (x, y): (f64, f64)) -> Pixel {
        let (across, down) = (self.across, self.down);
        (
            across.low + self.x.share(x) * across.length(),
            down.high - self.y.share(y) * down.length(),
        )
    }

    /// The middle of a line of text below the axis, counted from 0.
    pub fn line_below(&self, line: usize) -> f64 {
        self.down.high + 14.0 + line as f64 * (LINE_HEIGHT - 2.0)
    }

    pub fn lines_of_ticks(&self) -> usize {
        1 + usize::from(self.x_ticks.iter().any(|tick| !tick.context.is_empty()))
    }

    fn bottom(&self) -> f64 {
        self.line_below(self.lines_of_ticks() + usize::from(!self.panel.x_label.is_empty())) - 6.0
    }
}

pub(super) fn check_width(width: u32) -> Result<()> {
    if (280..=4000).contains(&width) {
        return Ok(());
    }
    Err(Error::invalid(format!("a figure is 280 to 4000 pixels wide, not {width}")))
}

/// Places things from left to right, and starts a new line when one is full.
struct Flow {
    bounds: Extent,
    x: f64,
    bottom: f64,
    has_line: bool,
}

impl Flow {
    const SPACE: f64 = 12.0;

    fn place(&mut self, width: f64) -> Pixel {
        if !self.has_line || self.x + width > self.bounds.high + 0.01 {
            (self.x, self.bottom, self.has_line) =
                (self.bounds.low, self.bottom + LINE_HEIGHT, true);
        }
        let at = (self.x, self.bottom - LINE_HEIGHT / 2.0);
        self.x += width + Self::SPACE;
        at
    }

    /// Moves to where `width` would end at the right edge, or to a new line if it does not fit.
    fn align_right(&mut self, width: f64) {
        self.has_line &= self.x + width <= self.bounds.high;
        self.x = self.x.max(self.bounds.high - width);
    }

    /// Wraps text at spaces.
    fn paragraph(&mut self, text: &str, boldness: f64) -> Vec<(String, Pixel)> {
        let lines = wrapped(text, self.bounds.length() / boldness);
        let place = |line: String| {
            self.has_line = false;
            let at = self.place(boldness * text_width(&line));
            (line, at)
        };
        lines.into_iter().map(place).collect()
    }
}
