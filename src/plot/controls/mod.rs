//! The sliders, switches and dragged points of a live figure.

mod heights;
mod page;

use std::any::Any;
use std::collections::HashMap;
use std::fmt::{Debug, Display};
use std::ops::RangeInclusive;
use std::panic::Location;

use self::heights::Heights;
use super::Figure;
use crate::{Error, Result};

const MOST_VALUES: usize = 5000;
const MOST_CACHED: usize = 500;

/// What a live figure asks of its reader. The figure is a function that declares each control as it reads it.
///
/// On the book's site the reader moves the controls, and the function runs again in the browser. Anywhere else
/// they stay where they start, unless you [`set`](Self::set) them.
///
/// ```
/// use tszoo::plot::Controls;
/// use tszoo::prelude::*;
///
/// fn smooth(controls: &mut Controls) -> tszoo::Result<Figure> {
///     let window = controls.slider("Window", (5..=41).step_by(2), 13)?;
///     let trend = Loess::new(window).filter(&zoo::beer())?.trend().clone();
///     controls.say(format!("The trend peaks in {}.", trend.highest()?.0.format("%Y")));
///     Ok(zoo::beer().plot().line(format!("over {window} quarters"), &trend))
/// }
///
/// assert!(Controls::new().draw(smooth)?.to_svg()?.contains("over 13 quarters"));
/// let mut wider = Controls::new().set("Window", 41);
/// assert!(wider.draw(smooth)?.to_svg()?.contains("over 41 quarters"));
/// assert!(wider.said()[0].starts_with("The trend peaks in 19"));
/// # Ok::<(), Error>(())
/// ```
#[derive(Default)]
#[must_use]
pub struct Controls {
    /// By label. Values go by how they print, so a setting outlasts a change in the list that it came from.
    settings: HashMap<String, Vec<String>>,
    /// A page keeps settings that no longer apply, as when another series has other dates.
    is_lenient: bool,
    round: Option<usize>,
    cache: HashMap<(&'static Location<'static>, String), Box<dyn Any + Send + Sync>>,
    drawing: Drawing,
}

/// What one call of the function has declared.
#[derive(Default)]
struct Drawing {
    controls: Vec<Control>,
    said: Vec<String>,
    rounds: usize,
    panel: usize,
}

struct Control {
    kind: Kind,
    label: String,
    /// Its values as they print. For a point or a line, those along the horizontal axis.
    values: Vec<String>,
    /// The place of the chosen value. A point has that and its height's, and a line a height's for each value.
    chosen: Vec<usize>,
    /// For a point or a line, its panel and how high it may go.
    heights: Option<(usize, Heights)>,
}

#[derive(Clone, Copy)]
enum Kind {
    Slider,
    Choice,
    Switch,
    Point,
    Line,
}

impl Controls {
    /// Every control at its start. See [`Controls`] for an example.
    pub fn new() -> Self {
        Self::default()
    }

    /// Moves the control with this label to one of its values. A point takes `"x, y"`, and a line all its heights
    /// with commas between. See [`Controls`] for an example.
    pub fn set(mut self, label: &str, value: impl Display) -> Self {
        self.settings.insert(label.into(), vec![value.to_string()]);
        self
    }

    /// Runs a live figure's function. It refuses a setting that fits no control. See [`Controls`] for an example.
    pub fn draw(&mut self, figure: fn(&mut Self) -> Result<Figure>) -> Result<Figure> {
        self.drawing = Drawing::default();
        let mut figure = figure(self)?;
        let labels = || self.drawing.controls.iter().map(|control| control.label.as_str());
        let stray = self.settings.keys().filter(|label| labels().all(|one| one != *label)).min();
        if let Some(label) = stray.filter(|_| !self.is_lenient) {
            return Err(Error::unknown("control", label, labels()));
        }
        // An axis that grew as a point was dragged would move the point from under the finger.
        for (at, heights) in self.drawing.controls.iter().flat_map(|one| &one.heights) {
            let panel = figure.panels.get_mut(*at);
            let panel = panel.ok_or_else(|| Error::invalid(format!("there is no panel {at}")))?;
            panel.included.extend(heights.ends());
        }
        Ok(figure)
    }

    /// The numbers from one end of a range to the other, for a slider.
    ///
    /// ```
    /// assert_eq!(tszoo::plot::Controls::steps(0.1..=0.4, 0.1), [0.1, 0.2, 0.3, 0.4]);
    /// ```
    pub fn steps(range: RangeInclusive<f64>, step: f64) -> Vec<f64> {
        let count = ((range.end() - range.start()) / step + 1e-9) as usize;
        let at = |k: usize| ((range.start() + k as f64 * step) * 1e9).round() / 1e9 + 0.0;
        (0..=count.min(MOST_VALUES)).map(at).collect()
    }

    /// A slider over some values, such as numbers or times, and the one at which it stands. See [`Controls`] for an example.
    pub fn slider<T: Display>(
        &mut self,
        label: &str,
        values: impl IntoIterator<Item = T>,
        start: T,
    ) -> Result<T> {
        self.one_of(Kind::Slider, label, values, start)
    }

    /// A menu, and what is chosen in it.
    ///
    /// ```
    /// let name = tszoo::plot::Controls::new().choice("Series", ["beer", "sugar"], "sugar")?;
    /// assert_eq!(name, "sugar");
    /// # Ok::<(), tszoo::Error>(())
    /// ```
    pub fn choice<T: Display>(
        &mut self,
        label: &str,
        values: impl IntoIterator<Item = T>,
        start: T,
    ) -> Result<T> {
        self.one_of(Kind::Choice, label, values, start)
    }

    /// A switch, and whether it is on.
    ///
    /// ```
    /// assert!(tszoo::plot::Controls::new().set("Robust", true).switch("Robust", false)?);
    /// # Ok::<(), tszoo::Error>(())
    /// ```
    pub fn switch(&mut self, label: &str, start: bool) -> Result<bool> {
        self.one_of(Kind::Switch, label, [false, true], start)
    }

    /// A point to drag on the figure, and where it is. It moves among some times or numbers, and through about a
    /// hundred heights, which the axis is made to reach. With only one of either, it keeps to a line.
    ///
    /// ```
    /// let mut controls = tszoo::plot::Controls::new().set("Peak", "3, 7.5");
    /// assert_eq!(controls.point("Peak", 1..=4, 0.0..=10.0, (2, 5.0))?, (3, 7.5));
    /// # Ok::<(), tszoo::Error>(())
    /// ```
    pub fn point<T: Display>(
        &mut self,
        label: &str,
        across: impl IntoIterator<Item = T>,
        heights: RangeInclusive<f64>,
        start: (T, f64),
    ) -> Result<(T, f64)> {
        let (mut across, values) = listed(label, across)?;
        let (heights, parts) = (Heights::new(label, heights, start.1)?, self.parts(label, 2)?);
        let x = self.place(label, &values, parts.first(), &start.0)?;
        let y = self.height(label, &heights, parts.get(1))?;
        let point = (across.swap_remove(x), heights.values[y]);
        self.declare(Kind::Point, label, values, vec![x, y], Some(heights))?;
        Ok(point)
    }

    /// A line to draw on the figure, and its height at each of some times or numbers. It starts level.
    ///
    /// ```
    /// let mut controls = tszoo::plot::Controls::new().set("Guess", "1, 2, 4");
    /// assert_eq!(controls.line("Guess", 1..=3, 0.0..=10.0, 5.0)?, [1.0, 2.0, 4.0]);
    /// # Ok::<(), tszoo::Error>(())
    /// ```
    pub fn line<T: Display>(
        &mut self,
        label: &str,
        across: impl IntoIterator<Item = T>,
        heights: RangeInclusive<f64>,
        start: f64,
    ) -> Result<Vec<f64>> {
        let (values, heights) = (listed(label, across)?.1, Heights::new(label, heights, start)?);
        let parts = self.parts(label, values.len())?;
        let chosen = (0..values.len()).map(|at| self.height(label, &heights, parts.get(at)));
        let chosen = chosen.collect::<Result<Vec<_>>>()?;
        let line = chosen.iter().map(|at| heights.values[*at]).collect();
        self.declare(Kind::Line, label, values, chosen, Some(heights))?;
        Ok(line)
    }

    /// Puts the points and lines that follow on this panel of the figure, counted from 0.
    ///
    /// ```
    /// tszoo::plot::Controls::new().on_panel(1).point("Peak", 1..=4, 0.0..=10.0, (2, 5.0))?;
    /// # Ok::<(), tszoo::Error>(())
    /// ```
    pub fn on_panel(&mut self, panel: usize) -> &mut Self {
        self.drawing.panel = panel;
        self
    }

    /// Adds a sentence below the live figure, which a screen reader announces. See [`Controls`] for an example.
    pub fn say(&mut self, sentence: impl Display) {
        self.drawing.said.push(sentence.to_string());
    }

    /// What the last drawing said. See [`Controls`] for an example.
    pub fn said(&self) -> &[String] {
        &self.drawing.said
    }

    /// Splits long work into rounds, and gives how many to do. A page draws the figure after 1, 2 and so on, until a
    /// control moves. Anywhere else, it is all of them. Keep each round's result with [`cached`](Self::cached).
    ///
    /// ```
    /// assert_eq!(tszoo::plot::Controls::new().rounds(20), 20);
    /// ```
    pub fn rounds(&mut self, all: usize) -> usize {
        self.drawing.rounds = all;
        self.round.map_or(all, |round| round.min(all))
    }

    /// The result of some work, which is done only once for each key. The key must hold all that the work depends on.
    ///
    /// ```
    /// let mut controls = tszoo::plot::Controls::new();
    /// let results = [1, 2].map(|call| controls.cached("the key", || Ok(call)));
    /// assert_eq!(results, [Ok(1), Ok(1)]);
    /// ```
    #[track_caller]
    pub fn cached<T: Clone + Send + Sync + 'static>(
        &mut self,
        key: impl Debug,
        work: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let key = (Location::caller(), format!("{key:?}"));
        if let Some(known) = self.cache.get(&key).and_then(|known| known.downcast_ref::<T>()) {
            return Ok(known.clone());
        }
        if self.cache.len() == MOST_CACHED {
            self.cache.clear();
        }
        let result = work()?;
        self.cache.insert(key, Box::new(result.clone()));
        Ok(result)
    }

    fn one_of<T: Display>(
        &mut self,
        kind: Kind,
        label: &str,
        values: impl IntoIterator<Item = T>,
        start: T,
    ) -> Result<T> {
        let (mut all, values) = listed(label, values)?;
        let asked = self.settings.get(label).and_then(|parts| parts.first());
        let at = self.place(label, &values, asked, &start)?;
        self.declare(kind, label, values, vec![at], None)?;
        Ok(all.swap_remove(at))
    }

    /// A setting of so many parts, or none.
    fn parts(&self, label: &str, count: usize) -> Result<Vec<String>> {
        let texts = self.settings.get(label).into_iter().flatten();
        let parts =
            Vec::from_iter(texts.flat_map(|one| one.split(',')).map(|one| one.trim().into()));
        match parts.len() {
            given if given == count => Ok(parts),
            given if given == 0 || self.is_lenient => Ok(Vec::new()),
            given => Err(Error::invalid(format!("`{label}` takes {count} values, not {given}"))),
        }
    }

    fn place(
        &self,
        label: &str,
        values: &[String],
        asked: Option<&String>,
        start: &impl Display,
    ) -> Result<usize> {
        let find = |text: &str| {
            let found = values.iter().position(|value| value == text);
            let (first, last) = (&values[0], &values[values.len() - 1]);
            found.ok_or_else(|| {
                Error::invalid(format!(
                    "{text} is no value of `{label}`, which runs from {first} to {last}"
                ))
            })
        };
        let start = find(&start.to_string())?;
        match asked.map(|text| find(text)) {
            Some(found) if found.is_ok() || !self.is_lenient => found,
            _ => Ok(start),
        }
    }

    fn height(&self, label: &str, heights: &Heights, asked: Option<&String>) -> Result<usize> {
        match asked.map(|text| heights.nearest(label, text)) {
            Some(found) if found.is_ok() || !self.is_lenient => found,
            _ => Ok(heights.start),
        }
    }

    fn declare(
        &mut self,
        kind: Kind,
        label: &str,
        values: Vec<String>,
        chosen: Vec<usize>,
        heights: Option<Heights>,
    ) -> Result<()> {
        if self.drawing.controls.iter().any(|control| control.label == label) {
            return Err(Error::invalid(format!("two controls are called `{label}`")));
        }
        let heights = heights.map(|heights| (self.drawing.panel, heights));
        self.drawing.controls.push(Control { kind, label: label.into(), values, chosen, heights });
        Ok(())
    }
}

/// Some values, and how they print.
fn listed<T: Display>(
    label: &str,
    values: impl IntoIterator<Item = T>,
) -> Result<(Vec<T>, Vec<String>)> {
    let values: Vec<T> = values.into_iter().take(MOST_VALUES + 1).collect();
    if !(1..=MOST_VALUES).contains(&values.len()) {
        return Err(Error::invalid(format!("`{label}` needs 1 to {MOST_VALUES} values")));
    }
    let texts = values.iter().map(T::to_string).collect();
    Ok((values, texts))
}

impl Debug for Controls {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Controls").field("settings", &self.settings).finish_non_exhaustive()
    }
}
