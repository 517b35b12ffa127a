//! Finding the rates and initial states of one model.

use std::cell::OnceCell;

use super::likelihood::{
    ALPHA, BETA, GAMMA, LEVEL, Likelihood, Link, PHI, Parameterisation, SEASONS, TREND,
};
use super::recursion::{SmoothingParameters, Specification, State, Trend};
use crate::decompose::{Classical, Form};
use crate::models::Criteria;
use crate::models::fixed::Fixed;
use crate::numeric::{self, Objective, Unitless, Variable};
use crate::{Error, Result, Series};

/// ETS keeps α, β and γ this far inside their ranges, as R does.
const MARGIN: f64 = 1e-4;
const DAMPING: (f64, f64) = (0.8, 0.98);
/// Where searches start: α, and the shares of their ranges for β and γ. The likelihood often has one
/// peak for a level that wanders and another for a steady one.
const STARTS: [[f64; 3]; 3] = [[0.2, 0.1, 0.05], [0.8, 0.1, 0.3], [0.01, 0.01, 0.01]];
/// The first guess at the seasons rests on this many of them, and that at the trend on this many values.
const FIRST_SEASONS: usize = 8;
const FIRST_VALUES: usize = 10;

/// Whose rules a search follows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Method {
    /// Admissible rates, with the initial states estimated.
    Ets,
    /// Any rates from 0 to 1, with the initial states read off the first values.
    HoltWinters,
}

/// A series made ready for any number of searches.
pub(super) struct Sample {
    unitless: Unitless,
    /// The first values, with lines across their gaps.
    first: Vec<f64>,
    seasons: [OnceCell<Vec<f64>>; 2],
}

#[derive(Clone)]
pub(super) struct Found {
    pub spec: Specification,
    pub smoothing: SmoothingParameters,
    pub start: State,
    /// How many numbers were estimated, the variance apart.
    pub estimated: usize,
    /// For comparing models on one sample.
    pub aicc: f64,
    pub has_converged: bool,
}

impl Sample {
    pub fn new(series: &Series, period: usize) -> Result<Self> {
        let unitless = Unitless::of(series.values());
        let bridged = Series::from_values(unitless.values.iter().copied())?.interpolated();
        let first = bridged.head((FIRST_SEASONS * period).max(FIRST_VALUES)).values().to_vec();
        Ok(Self { unitless, first, seasons: Default::default() })
    }

    pub fn search(
        &self,
        spec: Specification,
        method: Method,
        most_beta: f64,
        fixed: &Fixed,
    ) -> Result<Found> {
        let link = |name: &str, is_present: bool| match is_present && fixed.get(name).is_none() {
            true => Link::Share {
                least: if method == Method::Ets { MARGIN } else { 0.0 },
                most: if name == "beta" { most_beta } else { 1.0 },
            },
            false => Link::Direct,
        };
        let parameterisation = Parameterisation {
            spec,
            beta: link("beta", spec.trend != Trend::None),
            gamma: link("gamma", spec.season.is_some()),
            centres_seasons: method == Method::Ets
                && spec.season.is_some()
                && fixed.get("season1").is_none(),
            must_be_admissible: method == Method::Ets,
        };
        let mut likelihood = Likelihood::new(parameterisation, &self.unitless.values);
        let guess = match method {
            Method::Ets => self.first_guess(spec),
            Method::HoltWinters => self.as_taught(spec),
        };
        let starts = STARTS.map(|smoothing| {
            let mut variables = self.variables(parameterisation, method, fixed, smoothing, &guess);
            let starts: Vec<f64> = variables.iter().map(|variable| variable.start).collect();
            if method == Method::Ets && !likelihood.value(&starts).is_finite() {
                // A steep first guess can forecast below 0, which a flat one cannot.
                variables = self.variables(
                    parameterisation,
                    method,
                    fixed,
                    [smoothing[0], 0.0, 0.0],
                    &self.flat(spec),
                );
            }
            variables
        });
        let free = starts[0].iter().filter(|variable| variable.is_free()).count();
        let why =
            || Error::invalid(format!("{spec} found no admissible rates with a finite likelihood"));
        let best = numeric::optimise_from(&mut likelihood, starts, 1e-6).ok_or_else(why)?;
        let (smoothing, start) = likelihood.decode(&best.x);
        let estimated = free - usize::from(parameterisation.centres_seasons);
        let count = self.unitless.values.iter().filter(|value| !value.is_nan()).count();
        Ok(Found {
            spec,
            smoothing,
            start: start.clone().scaled(spec, self.unitless.unit),
            estimated,
            aicc: Criteria::new(-0.5 * best.value, estimated + 1, count).aicc(),
            has_converged: best.has_converged,
        })
    }

    fn variables(
        &self,
        parameterisation: Parameterisation,
        method: Method,
        fixed: &Fixed,
        smoothing: [f64; 3],
        guess: &State,
    ) -> Vec<Variable> {
        let (spec, count) = (parameterisation.spec, self.unitless.values.len() as f64);
        let rate = |start: f64| {
            Variable::free(start, (start * (1.0 - start)).max(0.01).sqrt() * 2.0 / count.sqrt())
        };
        let share = |link: Link, name: &str, start: f64| match link {
            Link::Share { .. } => rate(start).within(0.0, 1.0),
            Link::Direct => Variable::pinned(fixed.get(name).unwrap_or(0.0)),
        };
        let mut variables = vec![Variable::pinned(0.0); SEASONS + spec.period];
        variables[ALPHA] = fixed.get("alpha").map_or_else(
            || {
                let margin = if method == Method::Ets { MARGIN } else { 0.0 };
                let low = fixed.get("beta").unwrap_or(0.0).max(margin);
                rate(smoothing[0])
                    .within(low, (1.0 - fixed.get("gamma").unwrap_or(0.0).max(margin)).max(low))
            },
            Variable::pinned,
        );
        variables[BETA] = fixed
            .get("beta*")
            .map_or(share(parameterisation.beta, "beta", smoothing[1]), Variable::pinned);
        variables[GAMMA] = share(parameterisation.gamma, "gamma", smoothing[2]);
        variables[PHI] = match fixed.get("phi") {
            None if spec.trend.is_damped() => {
                Variable::free(0.95, 0.05).within(DAMPING.0, DAMPING.1)
            }
            phi => Variable::pinned(phi.unwrap_or(1.0)),
        };

        let noise = self.noise(spec, guess);
        let state = |name: &str, guess: f64, is_factor: bool, sureness: f64| match fixed.get(name) {
            Some(value) => {
                Variable::pinned(if is_factor { value } else { value / self.unitless.unit })
            }
            None if method == Method::HoltWinters => Variable::pinned(guess),
            None => {
                Variable::free(guess, noise / sureness / if is_factor { self.mean() } else { 1.0 })
            }
        };
        variables[LEVEL] = state("level", guess.level, false, 1.0);
        if spec.trend != Trend::None {
            variables[TREND] = state("trend", guess.trend, spec.trend.is_multiplicative(), 8.0);
        }
        if let Some(form) = spec.season {
            let sureness = (count / spec.period as f64).sqrt();
            for (place, guess) in guess.seasons.iter().enumerate() {
                let name =
                    if fixed.is_empty() { String::new() } else { format!("season{}", place + 1) };
                variables[SEASONS + place] =
                    state(&name, *guess, form == Form::Multiplicative, sureness);
            }
        }
        variables
    }

    fn mean(&self) -> f64 {
        numeric::mean(self.first.iter().copied())
    }

    /// The first values without the guessed seasons.
    fn adjusted(&self, spec: Specification, seasons: &[f64]) -> impl Iterator<Item = f64> {
        let pairs = self.first.iter().zip(seasons.iter().cycle());
        pairs.map(move |(value, season)| {
            spec.season.map_or(*value, |form| form.remove(*value, *season))
        })
    }

    /// A rough size of the shocks.
    fn noise(&self, spec: Specification, guess: &State) -> f64 {
        let adjusted: Vec<f64> = self.adjusted(spec, &guess.seasons).collect();
        let size = if spec.needs_positive_values() { self.mean().min(1.0) } else { 1.0 };
        numeric::mean(adjusted.array_windows().map(|[a, b]| (b - a).abs())).max(1e-3 * size)
    }

    /// Seasons from a classical decomposition, then a line through the first adjusted values.
    fn first_guess(&self, spec: Specification) -> State {
        let seasons = spec.season.map_or(vec![0.0], |form| {
            let indices = || {
                let series =
                    Series::from_values(self.first.iter().copied())?.with_periods([spec.period])?;
                let parts = Classical::new().form(form).decompose(&series)?;
                Ok::<_, Error>(parts.seasonal().head(spec.period).values().to_vec())
            };
            let indices = || indices().unwrap_or_else(|_| self.flat(spec).seasons);
            self.seasons[usize::from(form == Form::Additive)].get_or_init(indices).clone()
        });
        let values: Vec<f64> =
            self.adjusted(spec, &seasons).take(FIRST_VALUES.max(spec.period)).collect();
        let line: Vec<f64> =
            values.iter().zip(numeric::detrended(&values)).map(|(y, rest)| y - rest).collect();
        let slope = line[1] - line[0];
        let (level, trend) = match spec.trend {
            Trend::None => (numeric::mean(values), 0.0),
            Trend::Additive | Trend::Damped => (line[0] - slope, slope),
            _ if line[0] > slope.abs() => (line[0] * line[0] / line[1], line[1] / line[0]),
            _ => (self.first[0], 1.0),
        };
        State { level, trend, seasons }
    }

    fn flat(&self, spec: Specification) -> State {
        let seasons = vec![f64::from(spec.season == Some(Form::Multiplicative)); spec.period];
        State { level: self.first[0], trend: f64::from(spec.trend.is_multiplicative()), seasons }
    }

    /// The first season's mean, its change a step to the second's, and each value against that mean.
    fn as_taught(&self, spec: Specification) -> State {
        let mut means =
            self.first.chunks(spec.period).map(|season| numeric::mean(season.iter().copied()));
        let (level, next) = (means.next().unwrap_or(0.0), means.next().unwrap_or(0.0));
        let season = |value: &f64| spec.season.map_or(0.0, |form| form.remove(*value, level));
        let trend =
            if spec.trend == Trend::None { 0.0 } else { (next - level) / spec.period as f64 };
        State { level, trend, seasons: self.first[..spec.period].iter().map(season).collect() }
    }
}
