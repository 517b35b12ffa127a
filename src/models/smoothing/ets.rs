//! The ETS models, and choosing among them.

use super::estimate::{Smoothing, check, without_wild_end};
use super::recursion::{Specification, Trend, letter};
use super::search::{Method, Sample};
use crate::decompose::{Form, require_seasons};
use crate::error::Note;
use crate::models::fallback::{self, LONGEST_CHOSEN_SEASON};
use crate::models::fixed::Fixed;
use crate::models::{Estimate, Model, Summary, uncertainty};
use crate::series::check_period;
use crate::{Error, Result, Series};

const FORMS: [Form; 2] = [Form::Additive, Form::Multiplicative];
const SEASONS: [Option<Form>; 3] = [None, Some(Form::Additive), Some(Form::Multiplicative)];
/// A step of the search costs the square of the period.
const LONGEST_SEASON: usize = 400;
/// Selection wants this many more values than a candidate has unknowns.
const SPARE_VALUES: usize = 4;
/// A trend that learns faster fits the past better and forecasts worse. See docs/benchmarks.md.
const MOST_CHOSEN_BETA: f64 = 0.1;

/// Exponential smoothing as a state-space model of error, trend and season, fitted by likelihood.
///
/// | Parameter | Is | Estimated within |
/// |---|---|---|
/// | `alpha` | The share of an error that moves the level | 0.0001 to 0.9999 |
/// | `beta` | The share that moves the trend | 0.0001 to α |
/// | `gamma` | The share that moves the season | 0.0001 to 1 − α |
/// | `phi` | The share of the trend that is left after a step | 0.8 to 0.98 |
/// | `level`, `trend`, `season1`, … | The states before the first value | Seasons average 0, or 1 |
/// | `sigma` | The size of a shock, as a share of the forecast if errors multiply | |
///
/// The rates must also be admissible: the further back a value lies, the less it counts. In a gap
/// the states move on without an error. The components are `level`, `trend` and `season`.
///
/// Intervals are normal with the exact variance, except where the trend multiplies, or the season
/// does and the error does not. Those come from 5,000 simulated paths.
///
/// ```
/// use tszoo::prelude::*;
///
/// assert_eq!(Ets::auto().fit(&zoo::beer())?.name(), "ETS(M,A,M)");
/// let holt = Ets::new(Form::Additive, Trend::Damped, None).fix("phi", 0.9);
/// assert_eq!(holt.fit(&zoo::sugar())?.parameter("phi")?, 0.9);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Ets {
    error: Option<Form>,
    trend: Option<Trend>,
    season: Option<Option<Form>>,
    period: Option<usize>,
    most_beta: Option<f64>,
    fixed: Fixed,
    is_uncertain: bool,
}

impl Ets {
    /// One of the 30 models. A season needs two periods of values, and one above 400 is left to STL.
    pub fn new(error: Form, trend: Trend, season: Option<Form>) -> Self {
        Self::auto().error(error).trend(trend).season(season)
    }

    /// Chooses by AICc whatever is not set with [`error`](Self::error), [`trend`](Self::trend) or
    /// [`season`](Self::season).
    ///
    /// As in R, it leaves out trends that multiply, and additive errors with a season that does.
    /// Nothing multiplies unless all values are above 0. A period above 24 is left to STL.
    /// Unlike R, it keeps β to [at most](Self::beta_up_to) 0.1, which forecasts better. It also passes
    /// over a model whose forecasts or 95% bounds leave the values by ten times their range within two seasons.
    pub fn auto() -> Self {
        Self {
            error: None,
            trend: None,
            season: None,
            period: None,
            most_beta: None,
            fixed: Fixed::default(),
            is_uncertain: false,
        }
    }

    /// All 30 models.
    ///
    /// ```
    /// use tszoo::prelude::*;
    ///
    /// assert_eq!(Ets::all()[29].name(), "ETS(M,Md,M)");
    /// ```
    pub fn all() -> Vec<Self> {
        let with_error = |error| {
            Trend::ALL
                .into_iter()
                .flat_map(move |trend| SEASONS.map(|season| Self::new(error, trend, season)))
        };
        FORMS.into_iter().flat_map(with_error).collect()
    }

    /// Whether a shock is an amount, or a share of the forecast.
    pub fn error(self, error: Form) -> Self {
        Self { error: Some(error), ..self }
    }

    /// How the level grows.
    pub fn trend(self, trend: Trend) -> Self {
        Self { trend: Some(trend), ..self }
    }

    /// Whether there is a season, and whether it is added or multiplied.
    pub fn season(self, season: Option<Form>) -> Self {
        Self { season: Some(season), ..self }
    }

    /// Uses this period instead of the series' first.
    pub fn period(self, period: usize) -> Self {
        Self { period: Some(period), ..self }
    }

    /// The greatest β to consider. By default it is 0.1 while anything is chosen, and otherwise 1.
    pub fn beta_up_to(self, most: f64) -> Self {
        Self { most_beta: Some(most), ..self }
    }

    /// Widens the intervals for the error in the estimated parameters, by a parametric bootstrap. The model is
    /// fitted again to 200 series that are simulated from it, and its intervals are stretched until theirs
    /// would have the nominal coverage. That takes 200 times as long, and leaves the point forecasts alone.
    /// It does not allow for having chosen the wrong form.
    ///
    /// ```
    /// use tszoo::prelude::*;
    ///
    /// let (model, short) = (Ets::auto(), zoo::beer().tail(24));
    /// let plain = model.fit(&short)?.forecast(8)?;
    /// let wider = model.parameter_uncertainty().fit(&short)?.forecast(8)?;
    /// assert_eq!(wider.point().values(), plain.point().values());
    /// assert!(wider.interval(95.0)?.upper.mean() > plain.interval(95.0)?.upper.mean());
    /// # Ok::<(), Error>(())
    /// ```
    pub fn parameter_uncertainty(self) -> Self {
        Self { is_uncertain: true, ..self }
    }

    /// Sets a parameter of a fully named model instead of estimating it. Fix all the seasons or none.
    pub fn fix(mut self, parameter: &str, value: f64) -> Self {
        self.fixed.set(parameter, value);
        self
    }

    fn specs(&self, period: usize) -> Vec<Specification> {
        let trends = self.trend.map_or(Trend::ALL[..3].to_vec(), |trend| vec![trend]);
        let mut specs = Vec::new();
        for season in self.season.map_or(SEASONS.to_vec(), |season| vec![season]) {
            for &trend in &trends {
                for error in self.error.map_or(FORMS.to_vec(), |error| vec![error]) {
                    let is_unstable =
                        error == Form::Additive && season == Some(Form::Multiplicative);
                    if !is_unstable || self.error.is_some() && self.season.is_some() {
                        specs.push(Specification {
                            error,
                            trend,
                            season,
                            period: season.map_or(1, |_| period),
                        });
                    }
                }
            }
        }
        specs
    }

    /// The models that a choice can be made among, with a note if a season had to be left out.
    fn candidates(&self, series: &Series) -> (Vec<Specification>, Option<Note>) {
        let (period, count) = (series.period(), series.observed().count());
        let (seasons, is_positive) = (
            require_seasons("a seasonal model", series, period),
            series.observed().all(|y| y > 0.0),
        );
        let mut specs = self.specs(period);
        specs.retain(|spec| {
            count >= spec.unknowns() + SPARE_VALUES
                && (is_positive || !spec.needs_positive_values())
                && (seasons.is_ok() || spec.season.is_none())
        });
        let is_dropped =
            period > 1 && self.season.is_none() && specs.iter().all(|spec| spec.season.is_none());
        let why =
            seasons.err().map_or(format!("{count} values are too few"), |why| why.to_string());
        (specs, is_dropped.then(|| fallback::no_season(why)))
    }
}

impl Model for Ets {
    fn name(&self) -> String {
        let open = || "Z".to_owned();
        let form = match (self.error, self.trend, self.season) {
            (None, None, None) => String::new(),
            (error, trend, season) => format!(
                "({},{},{})",
                error.map_or("Z", |error| letter(Some(error))),
                trend.map_or_else(open, |trend| trend.to_string()),
                season.map_or("Z", letter)
            ),
        };
        let period = self.period.map_or(String::new(), |period| format!("[{period}]"));
        let limit = self.most_beta.map_or(String::new(), |most| format!(", β ≤ {most}"));
        format!("ETS{form}{period}{limit}{}{}", self.fixed, uncertainty::word(self.is_uncertain))
    }

    fn estimate(&self, series: &Series) -> Result<Box<dyn Estimate>> {
        let series = &match self.period {
            Some(period) => series.clone().with_periods([check_period(period)?])?,
            None => series.clone(),
        };
        let (name, period, count) = (self.name(), series.period(), series.observed().count());
        let simplest = self.specs(period)[0];
        let longest = if self.season.is_none() { LONGEST_CHOSEN_SEASON } else { LONGEST_SEASON };
        if self.season != Some(None) && period > longest {
            if simplest.season.is_some() {
                require_seasons(&name, series, period)?;
            }
            let multiplies =
                [self.error, self.season.flatten()].contains(&Some(Form::Multiplicative));
            let form = if multiplies { Form::Multiplicative } else { Form::Additive };
            return fallback::through_stl(
                Self { period: None, ..self.clone().season(None) },
                form,
                series,
            );
        }
        let is_named = self.error.is_some() && self.trend.is_some() && self.season.is_some();
        let (mut specs, mut note) = (Vec::new(), None);
        if !is_named {
            self.fixed.require_none("ETS")?;
            (specs, note) = self.candidates(series);
        }
        if specs.is_empty() {
            if self.error.is_none() && self.trend.is_none() && simplest.season.is_none() {
                return fallback::naive(&name, series);
            }
            Error::require(&name, simplest.unknowns() + 1, count)?;
            specs.push(simplest);
        }
        check(&name, specs[0], Method::Ets, &self.fixed, series)?;
        if let Some(flat) = fallback::if_constant(series) {
            return Ok(flat);
        }
        let searched = if is_named { series.clone() } else { without_wild_end(series, period) };
        let sample = Sample::new(&searched, period)?;
        let most_beta = self.most_beta.unwrap_or(if is_named { 1.0 } else { MOST_CHOSEN_BETA });
        if !(1e-4..=1.0).contains(&most_beta) {
            return Err(Error::invalid(format!(
                "the limit on β must be from 0.0001 to 1, not {most_beta}"
            )));
        }
        let search =
            |spec: &Specification| sample.search(*spec, Method::Ets, most_beta, &self.fixed);
        let best = (specs.len() > 1).then(|| {
            Smoothing::choose(specs.iter().flat_map(search), Method::Ets, &self.fixed, &searched)
        });
        let found = best.flatten().map_or_else(|| search(&specs[0]), Ok)?;
        let summary = Summary::new().description(found.spec.to_string()).notes(note);
        let summary = summary.notes(fallback::other_periods(series, period));
        let spec = found.spec;
        let estimate = Smoothing::new(found, Method::Ets, &self.fixed, series, summary)
            .skipping_after(&searched, series);
        if !self.is_uncertain {
            return Ok(Box::new(estimate));
        }
        uncertainty::allowed_for(estimate, &searched, |simulated| {
            let found = Sample::new(simulated, period)?.search(
                spec,
                Method::Ets,
                most_beta,
                &self.fixed,
            )?;
            Ok(Smoothing::new(found, Method::Ets, &self.fixed, simulated, Summary::new()))
        })
    }
}
