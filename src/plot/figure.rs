//! Building a figure.

use std::fmt::{self, Display};

use super::Points;
use super::panel::{Extent, Geometry, Layer, Note, Panel};
use super::theme::{self, Colour};
use crate::models::Forecast;

/// One panel or a grid of them. Each method adds to the last panel.
///
/// A layer with a label appears in the legend, or is named where it ends if all are lines that reach
/// the right edge of a lone panel. The axis takes its unit from the first series.
/// Whatever is wrong with a figure is reported when it is saved or shown.
///
/// ```
/// use tszoo::prelude::*;
///
/// let (train, test) = zoo::beer().hold_out(8)?;
/// let figure = Figure::new()
///     .title("Beer")
///     .observed("observed", &zoo::beer())
///     .forecast(&SeasonalNaive::new().fit(&train)?.forecast(test.len())?)
///     .since(2000);
/// assert!(figure.to_svg()?.contains("megalitres"));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Figure {
    pub(super) panels: Vec<Panel>,
    /// For each grid, from the top down, how many of the panels it has and in how many columns.
    pub(super) grids: Vec<(usize, usize)>,
    pub(super) width: u32,
    /// The frames that lead up to this one, in a figure that can be played.
    pub(super) earlier: Vec<Figure>,
}

impl Default for Figure {
    fn default() -> Self {
        Self {
            panels: vec![Panel::default()],
            grids: vec![(1, 1)],
            width: theme::WIDTH,
            earlier: Vec::new(),
        }
    }
}

impl Figure {
    /// One empty panel.
    pub fn new() -> Self {
        Self::default()
    }

    /// The panels of several figures, in rows of `columns`. A narrow figure takes fewer columns.
    ///
    /// ```
    /// use tszoo::prelude::*;
    ///
    /// let pair = Figure::grid(2, [zoo::beer().plot(), zoo::airline().plot()]);
    /// assert!(pair.to_svg()?.contains("passengers"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn grid(columns: usize, figures: impl IntoIterator<Item = Self>) -> Self {
        let mut panels: Vec<Panel> = figures.into_iter().flat_map(|figure| figure.panels).collect();
        if panels.is_empty() {
            panels.push(Panel::default());
        }
        Self { grids: vec![(panels.len(), columns.clamp(1, panels.len()))], panels, ..Self::new() }
    }

    /// Several figures, one above the other. Each keeps its own columns.
    pub fn stack(figures: impl IntoIterator<Item = Self>) -> Self {
        let figures: Vec<Self> = figures.into_iter().collect();
        let grids: Vec<_> =
            figures.iter().flat_map(|figure| figure.grids.iter().copied()).collect();
        if grids.is_empty() { Self::new() } else { Self { grids, ..Self::grid(1, figures) } }
    }

    /// A line in the next colour.
    pub fn line(mut self, label: impl Display, points: impl Into<Points>) -> Self {
        let colour = self.panel().next_colour();
        self.layer(label, colour, Geometry::Line, points.into())
    }

    /// A line in the colour of text, for data beside a model's output. It joins an earlier one that it
    /// continues.
    pub fn observed(mut self, label: impl Display, points: impl Into<Points>) -> Self {
        let mut points = points.into();
        if let Some(earlier) = self.panel().layers.iter().rfind(|one| one.colour == theme::INK) {
            points.join_to(&earlier.points);
        }
        self.layer(label, theme::INK, Geometry::Line, points)
    }

    /// A grey line, for context.
    pub fn faint(self, label: impl Display, points: impl Into<Points>) -> Self {
        self.layer(label, theme::FAINT, Geometry::Line, points.into())
    }

    /// Dots in the next colour.
    pub fn dots(mut self, label: impl Display, points: impl Into<Points>) -> Self {
        let colour = self.panel().next_colour();
        self.layer(label, colour, Geometry::Dots, points.into())
    }

    /// Bars from zero, in the next colour.
    pub fn bars(self, label: impl Display, points: impl Into<Points>) -> Self {
        self.bars_of_width(0.7, label, points.into())
    }

    /// A histogram in the next colour, scaled as a density so that a curve can be laid over it.
    pub fn histogram(self, label: impl Display, values: &[f64]) -> Self {
        self.bars_of_width(0.92, label, Points::histogram(values)).y_label("density")
    }

    /// A shaded band between two lines, in the colour of the layer before it.
    pub fn band(
        mut self,
        label: impl Display,
        lower: impl Into<Points>,
        upper: impl Into<Points>,
    ) -> Self {
        let colour = self.panel().layers.last().map_or(theme::FAINT, |layer| layer.colour);
        self.layer(
            label,
            colour,
            Geometry::Band { opacity: theme::BAND_OPACITY },
            outline(lower.into(), upper.into()),
        )
    }

    /// A forecast in the next colour, with its 80% and 95% intervals if it has them.
    pub fn forecast(self, forecast: &Forecast) -> Self {
        self.forecast_at(forecast, legend_name(forecast), &[80.0, 95.0])
    }

    /// A forecast under another label, with the intervals at these levels that it has.
    pub fn forecast_at(mut self, forecast: &Forecast, label: impl Display, levels: &[f64]) -> Self {
        let colour = self.panel().next_colour();
        let mut levels = levels.to_vec();
        levels.sort_by(f64::total_cmp);
        self = self.layer(label, colour, Geometry::Line, forecast.point().into());
        for (rank, level) in levels.iter().enumerate() {
            if let Ok(interval) = forecast.interval(*level) {
                // Each wider band lies over this one too, and the legend shows the sum.
                let opacity = 1.0 - (1.0 - theme::BAND_OPACITY).powi((levels.len() - rank) as i32);
                let outline = outline((&interval.lower).into(), (&interval.upper).into());
                self = self.layer(format!("{level}%"), colour, Geometry::Band { opacity }, outline);
            }
        }
        self
    }

    /// A dashed horizontal line, for reference.
    pub fn rule(mut self, y: f64) -> Self {
        self.panel().rules.extend(y.is_finite().then_some(y));
        self
    }

    /// A dashed vertical line at a time, or at a number if the axis has no dates.
    pub fn mark(mut self, x: impl Display) -> Self {
        self.panel().marks.push(x.to_string());
        self
    }

    /// A [`mark`](Self::mark) with a label at its top. Each label stands below the one before.
    ///
    /// ```
    /// use tszoo::prelude::*;
    ///
    /// assert!(zoo::beer().plot().labelled_mark(1974, "the peak").to_svg()?.contains("the peak"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn labelled_mark(mut self, x: impl Display, label: impl Display) -> Self {
        let note = Note { x: 0.0, y: None, text: label.to_string() };
        self.panel().asked_notes.push((x.to_string(), note));
        self.mark(x)
    }

    /// A dot at a point, with a few words beside it. `x` is a time, or a number if the axis has no dates.
    ///
    /// ```
    /// use tszoo::prelude::*;
    ///
    /// let (time, value) = zoo::sunspots().highest()?;
    /// assert!(zoo::sunspots().plot().note(time, value, "record").to_svg()?.contains("record"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn note(mut self, x: impl Display, y: f64, text: impl Display) -> Self {
        let note = Note { x: 0.0, y: Some(y), text: text.to_string() };
        self.panel().asked_notes.push((x.to_string(), note));
        self
    }

    /// Makes the vertical axis logarithmic, and says so in its label. Values that are not above 0 are left out.
    pub fn log_y(mut self) -> Self {
        self.panel().is_logarithmic = true;
        self
    }

    /// Widens one of the axes until a unit is as long on both, so that a circle is round.
    ///
    /// ```
    /// use tszoo::prelude::*;
    ///
    /// let line = Figure::new().line("", vec![(0.0, 0.0), (1.0, 1.0)]);
    /// assert_ne!(line.to_svg()?, line.same_scale().to_svg()?);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn same_scale(mut self) -> Self {
        self.panel().has_one_scale = true;
        self
    }

    /// A heading above the panel.
    pub fn title(mut self, title: impl Display) -> Self {
        self.panel().title = title.to_string();
        self
    }

    /// What the horizontal axis measures. Dates need no label.
    pub fn x_label(mut self, label: impl Display) -> Self {
        self.panel().x_label = label.to_string();
        self
    }

    /// What the vertical axis measures, in place of the series' unit.
    pub fn y_label(mut self, label: impl Display) -> Self {
        self.panel().y_label = Some(label.to_string());
        self
    }

    /// Makes the vertical axis reach this height.
    pub fn include_y(mut self, y: f64) -> Self {
        self.panel().included.push(y);
        self
    }

    /// Shows nothing before this time or number, in any panel.
    pub fn since(mut self, time: impl Display) -> Self {
        self.panels.iter_mut().for_each(|panel| panel.since = Some(time.to_string()));
        self
    }

    /// Shows nothing after this time or number, in any panel.
    pub fn until(mut self, time: impl Display) -> Self {
        self.panels.iter_mut().for_each(|panel| panel.until = Some(time.to_string()));
        self
    }

    /// Gives all panels the same vertical axis, to suit what they show now.
    pub fn share_y(mut self) -> Self {
        let visible: Vec<Panel> = self.panels.iter().flat_map(Panel::in_view).collect();
        if let Some(all) = Extent::of(visible.iter().flat_map(Panel::points).map(|(_, y)| y)) {
            self.panels.iter_mut().for_each(|panel| panel.included.extend([all.low, all.high]));
        }
        self
    }

    /// The width in pixels, from 280 to 4,000. It is 720 unless set, and text keeps its size.
    pub fn width(self, pixels: u32) -> Self {
        Self { width: pixels, ..self }
    }

    pub(super) fn bars_of_width(mut self, share: f64, label: impl Display, points: Points) -> Self {
        let colour = self.panel().next_colour();
        self.layer(label, colour, Geometry::Bars(share), points)
    }

    pub(super) fn layer(
        mut self,
        label: impl Display,
        colour: Colour,
        geometry: Geometry,
        points: Points,
    ) -> Self {
        self.panel().layers.push(Layer { label: label.to_string(), colour, geometry, points });
        self
    }

    fn panel(&mut self) -> &mut Panel {
        let last = self.panels.len() - 1;
        &mut self.panels[last]
    }
}

pub(super) fn legend_name(forecast: &Forecast) -> &str {
    forecast.label.as_deref().unwrap_or(forecast.name())
}

fn outline(mut lower: Points, upper: Points) -> Points {
    lower.xy.extend(upper.xy.into_iter().rev());
    lower.xy.retain(|(_, y)| !y.is_nan());
    lower
}

impl fmt::Debug for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let titles: Vec<&str> = self.panels.iter().map(|panel| &*panel.title).collect();
        // evcxr falls back on this when a cell's last expression consumes a variable.
        write!(
            f,
            "Figure {titles:?}: draw it with .evcxr_display() in a notebook, or with .save(path)"
        )
    }
}
