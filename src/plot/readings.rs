//! The times and values that a page shows under the pointer.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::Figure;
use super::layout::{Frame, Layout};
use super::panel::{Geometry, Layer};
use crate::Result;
use crate::series::time::{self, DAY};

/// A panel with more lines than this is a cloud, in which no one line can be picked out.
const MOST_LAYERS: usize = 14;

impl Figure {
    /// For each panel that plots series, its box and its readings as JSON, or `None` if no panel does. Places are
    /// shares of the figure's size. A dense series keeps the lowest and highest value of each pixel, as its line does.
    #[doc(hidden)]
    pub fn readings(&self) -> Result<Option<String>> {
        if !self.earlier.is_empty() || self.panels.iter().any(|panel| panel.picture.is_some()) {
            return Ok(None);
        }
        let layout = Layout::of(self, &[])?;
        let panels = Vec::from_iter(layout.frames.iter().filter_map(|one| panel(&layout, one)));
        Ok((!panels.is_empty()).then(|| Value::from(panels).to_string()))
    }
}

fn panel(layout: &Layout, frame: &Frame) -> Option<Value> {
    let is_read = |layer: &&Layer| {
        layer.points.step.is_some() && !matches!(layer.geometry, Geometry::Trace { .. })
    };
    let layers: Vec<&Layer> = frame.panel.layers.iter().filter(is_read).collect();
    let step = layers.iter().filter_map(|layer| layer.points.step).reduce(f64::min)?;
    if layers.len() > MOST_LAYERS || !frame.panel.x_names.is_empty() {
        return None;
    }
    // Each time, with each layer's height there, or a band's two.
    let mut times: BTreeMap<i64, Vec<Vec<f64>>> = BTreeMap::new();
    for (at, layer) in layers.iter().enumerate() {
        for (x, y) in layer.points.xy.iter().filter(|(_, y)| !y.is_nan()) {
            let heights = &mut times.entry(*x as i64).or_insert(vec![Vec::new(); layers.len()])[at];
            heights.push(*y);
        }
    }
    let times = Vec::from_iter(times);
    let column = |x: i64| frame.pixel((x as f64, 0.0)).0.floor();
    let first = |heights: &[Vec<f64>]| heights.iter().flatten().next().copied().unwrap_or_default();
    let mut rows = Vec::new();
    for crowd in times.chunk_by(|a, b| column(a.0) == column(b.0)) {
        let by_height =
            |a: &&(i64, Vec<_>), b: &&(i64, Vec<_>)| first(&a.1).total_cmp(&first(&b.1));
        let mut kept =
            Vec::from_iter([crowd.iter().min_by(by_height)?, crowd.iter().max_by(by_height)?]);
        kept.dedup_by_key(|(x, _)| *x);
        rows.extend(kept.into_iter().map(|(x, heights)| {
            let (across, down) = layout.share(frame, (*x as f64, first(heights)));
            let texts = Vec::from_iter(heights.iter().map(|ends| values(frame, ends)));
            json!([across, down, when(*x, frame.panel.is_dated(), step), texts])
        }));
    }
    let (left, top) = layout.share(frame, (frame.x.low, frame.y.high));
    let (right, bottom) = layout.share(frame, (frame.x.high, frame.y.low));
    let names = Vec::from_iter(layers.iter().map(|layer| &layer.label));
    Some(json!({ "box": [left, top, right, bottom], "names": names, "rows": rows }))
}

/// A height, or a band's two, to about a thousandth of the axis.
fn values(frame: &Frame, heights: &[f64]) -> String {
    let text = |height: &f64| {
        let is_logarithmic = frame.panel.is_logarithmic;
        let value = if is_logarithmic { 10_f64.powf(*height) } else { *height };
        let size = if is_logarithmic { value } else { frame.y.length() };
        match 3.0 - size.log10().floor() {
            decimals @ -9.0..=9.0 => {
                let text = format!("{value:.*}", decimals.max(0.0) as usize);
                let is_whole = (value - value.round()).abs() <= 1e-9 * size;
                if is_whole { format!("{}", value.round() + 0.0) } else { text }
            }
            _ => format!("{value:.3e}"),
        }
    };
    Vec::from_iter(heights.iter().map(text)).join(" to ").replace('-', "−")
}

/// A time, as finely as its series' step needs.
fn when(reading: i64, is_dated: bool, step: f64) -> String {
    if !is_dated {
        return reading.to_string();
    }
    let (civil, days) = (time::civil(reading), step / DAY as f64);
    let pattern = match days {
        360.0.. if civil.month() == 1 => "%Y",
        30.0.. => "%b %Y",
        1.0.. => "%a %-d %b %Y",
        _ if step >= 60.0 => "%a %-d %b %Y, %H:%M",
        _ => "%a %-d %b %Y, %H:%M:%S",
    };
    civil.strftime(pattern).to_string()
}
