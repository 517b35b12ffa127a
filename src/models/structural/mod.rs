//! Unobserved-components models (Harvey, 1989).

mod estimate;
mod parts;

pub(super) use estimate::StructuralEstimate;
use parts::{DEVIATIONS, PARAMETERS, Parts, Slope};

use super::core::criteria::lowest;
use super::fallback::{self, LONGEST_CHOSEN_SEASON};
use super::fixed::Fixed;
use super::{Criteria, Estimate, Model, Summary};
use crate::decompose::{Form, require_seasons};
use crate::error::Note;
use crate::numeric::kalman::{Kalman, System};
use crate::numeric::{self, LEAST_SPREAD, Optimum, Unitless, Variable};
use crate::series::check_period;
use crate::{Error, Result, Series};

/// A step of the filter costs the square of the period.
const LONGEST_SEASON: usize = 60;
/// Automatic selection estimates the variances from no more than the latest so many values.
const MOST_TO_CHOOSE: usize = 2000;
const TOLERANCE: f64 = 1e-6;
/// Where searches start: each standard deviation, as a share of a typical change.
const STARTS: [[f64; DEVIATIONS]; 2] = [[0.3, 0.7, 0.02, 0.1, 0.5], [0.7, 0.1, 0.1, 0.03, 0.2]];

/// A series as the sum of a level, perhaps a season and a cycle, and noise, each with its own shocks.
///
/// | Parameter | The standard deviation of |
/// |---|---|
/// | `sigma` | The noise |
/// | `sigma_level`, `sigma_trend` | A step of the level, and of its slope |
/// | `sigma_season` | The sum of a whole season |
/// | `sigma_cycle` | A shock to the cycle, which also has `cycle_period` and `cycle_damping` |
///
/// They maximise the exact diffuse likelihood, which runs through gaps. As in statsmodels, the criteria
/// count each diffuse state as a parameter; they compare only models with the same such states. The
/// components are the smoothed `level`, `trend` (the slope), `season` and `cycle`, and
/// [`Fit::state_space`](super::Fit::state_space) gives their errors.
///
/// ```
/// use tszoo::prelude::*;
///
/// let fit = Structural::trend().seasonal().fit(&zoo::keeling().until(1970)?)?;
/// assert!(fit.component("level")?.gaps().is_empty());
/// assert!(fit.parameter("sigma_season")? < fit.parameter("sigma_level")?);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Structural {
    slope: Option<Slope>,
    is_seasonal: bool,
    period: Option<usize>,
    cycle: Option<f64>,
    fixed: Fixed,
}

impl Structural {
    /// The local level: a random walk.
    pub fn level() -> Self {
        Self { slope: Some(Slope::None), ..Self::auto() }
    }

    /// A level with a slope that never changes.
    pub fn drift() -> Self {
        Self { slope: Some(Slope::Steady), ..Self::auto() }
    }

    /// The local linear trend: a level whose slope is a random walk too.
    pub fn trend() -> Self {
        Self { slope: Some(Slope::Wandering), ..Self::auto() }
    }

    /// Chooses among those three, with a season and without, by AICc on the values that all can
    /// forecast. It estimates from the latest 2,000 values. A period above 24 is left to STL.
    pub fn auto() -> Self {
        Self { slope: None, is_seasonal: false, period: None, cycle: None, fixed: Fixed::default() }
    }

    /// Adds the series' first season. It needs two of them, and a period above 60 is left to STL.
    pub fn seasonal(self) -> Self {
        Self { is_seasonal: true, ..self }
    }

    /// Adds a season of this period.
    pub fn period(self, period: usize) -> Self {
        Self { period: Some(period), ..self.seasonal() }
    }

    /// Adds a damped cycle, whose period is estimated between half and twice this many steps.
    pub fn cycle(self, period: f64) -> Self {
        Self { cycle: Some(period), ..self }
    }

    /// Sets a parameter of a named model instead of estimating it. With `sigma_level` at 0, a trend
    /// is smooth.
    pub fn fix(mut self, parameter: &str, value: f64) -> Self {
        self.fixed.set(parameter, value);
        self
    }

    /// The models to choose from, the simplest first, with a note if a season had to be left out.
    fn candidates(&self, series: &Series) -> Result<(Vec<Parts>, Option<Note>)> {
        let seasons = require_seasons("a seasonal model", series, series.period());
        let (periods, note) = match seasons {
            seasons if self.is_seasonal => (seasons.map(|()| vec![series.period()])?, None),
            _ if self.slope.is_some() || series.period() == 1 => (vec![1], None),
            Ok(()) => (vec![1, series.period()], None),
            Err(why) => (vec![1], Some(fallback::no_season(why))),
        };
        let slopes = self
            .slope
            .map_or(vec![Slope::None, Slope::Steady, Slope::Wandering], |slope| vec![slope]);
        let with_period = |period| {
            slopes.iter().map(move |slope| Parts { slope: *slope, period, cycle: self.cycle })
        };
        Ok((periods.into_iter().flat_map(with_period).collect(), note))
    }

    fn maximise(&self, parts: Parts, Unitless { values, unit }: &Unitless) -> Option<Optimum> {
        let changes =
            values.iter().zip(&values[parts.period..]).map(|(before, after)| after - before);
        let change = Series::from_values(changes).ok()?.standard_deviation().max(1e-4);
        let (period, scale) = (parts.cycle.unwrap_or(0.0), 3.0 / (values.len() as f64).sqrt());
        let variables = |shares: [f64; DEVIATIONS]| {
            let deviations =
                shares.map(|share| Variable::free(share * change, share * change * scale));
            let cycle = [
                Variable::free(period, period * scale)
                    .within((period / 2.0).max(2.0), 2.0 * period),
                Variable::free(0.9, 0.1 * scale).within(0.0, 0.999),
            ];
            let settle = |(index, free): (usize, Variable)| match self.fixed.get(PARAMETERS[index])
            {
                Some(value) => {
                    Variable::pinned(if index < DEVIATIONS { value / unit } else { value })
                }
                None if parts.has()[index] => free,
                None => Variable::pinned(0.0),
            };
            deviations.into_iter().chain(cycle).enumerate().map(settle).collect::<Vec<_>>()
        };
        let (mut system, mut filter) = (System::default(), Kalman::default());
        let mut deviance = |x: &[f64]| {
            build(parts, &mut system, x);
            filter.restart(&system, 1);
            values.iter().map(|value| filter.step(&system, *value).deviance(*value)).sum::<f64>()
        };
        let mut best = numeric::optimise_from(&mut deviance, STARTS.map(variables), TOLERANCE)?;
        // A search only ever creeps towards a variance of 0.
        for index in (0..DEVIATIONS).filter(|index| self.fixed.get(PARAMETERS[*index]).is_none()) {
            let found = std::mem::take(&mut best.x[index]);
            match deviance(&best.x) {
                value if value < best.value + TOLERANCE => best.value = value,
                _ => best.x[index] = found,
            }
        }
        Some(best)
    }

    fn choose(&self, candidates: &[Parts], sample: &Unitless) -> Option<(Parts, Optimum)> {
        let fit = |parts: &Parts| {
            let (best, mut system) = (self.maximise(*parts, sample)?, System::default());
            build(*parts, &mut system, &best.x);
            let mut filter = Kalman::new(&system);
            let steps: Vec<_> =
                sample.values.iter().map(|value| filter.step(&system, *value)).collect();
            Some((*parts, best, steps))
        };
        let fits: Vec<_> = candidates.iter().filter_map(fit).collect();
        let is_shared = |t: &usize| {
            !sample.values[*t].is_nan() && fits.iter().all(|fit| !fit.2[*t].is_diffuse())
        };
        let shared: Vec<usize> = (0..sample.values.len()).filter(is_shared).collect();
        let best = lowest(&fits, |(parts, _, steps)| {
            let deviance: f64 = shared.iter().map(|t| steps[*t].deviance(sample.values[*t])).sum();
            Criteria::new(-0.5 * deviance, parts.names().len(), shared.len()).aicc()
        });
        best.or(fits.first()).map(|(parts, best, _)| (*parts, best.clone()))
    }
}

/// A little noise keeps the likelihood of an exact fit finite.
fn build(parts: Parts, system: &mut System, values: &[f64]) {
    parts.build(system, values);
    system.noise_variance += LEAST_SPREAD.powi(2);
}

fn fewest_values(parts: &Parts) -> usize {
    parts.diffuse() + parts.names().len() + 2
}

impl Model for Structural {
    fn name(&self) -> String {
        let season = self
            .is_seasonal
            .then(|| self.period.map_or("season".into(), |m| format!("season[{m}]")));
        let parts =
            Parts { slope: self.slope.unwrap_or(Slope::None), period: 1, cycle: self.cycle };
        let title = match (self.slope, parts.title(season)) {
            (None, title) => title.replace("level, ", "automatic, ").replace(" (level)", ""),
            (_, title) => title,
        };
        format!("{title}{}", self.fixed)
    }

    fn estimate(&self, series: &Series) -> Result<Box<dyn Estimate>> {
        let series = &match self.period {
            Some(period) => series.clone().with_periods([check_period(period)?])?,
            None => series.clone(),
        };
        if let Some(period) = self.cycle.filter(|period| !(2.0..1e9).contains(period)) {
            return Err(Error::invalid(format!(
                "a cycle must last at least 2 steps, not {period}"
            )));
        }
        let (name, count, is_automatic) =
            (self.name(), series.observed().count(), self.slope.is_none());
        let (mut candidates, note) = self.candidates(series)?;
        let longest = if self.is_seasonal { LONGEST_SEASON } else { LONGEST_CHOSEN_SEASON };
        if candidates.iter().any(|parts| parts.period > longest) {
            return fallback::through_stl(
                Self { is_seasonal: false, period: None, ..self.clone() },
                Form::Additive,
                series,
            );
        }
        if is_automatic {
            self.fixed.require_none("a structural model")?;
            if count < fewest_values(&candidates[0]) {
                return fallback::naive(&name, series);
            }
        }
        Error::require(&name, fewest_values(&candidates[0]), count)?;
        candidates.retain(|parts| count >= fewest_values(parts));
        self.fixed.check(&candidates[0].names())?;
        self.fixed.require_within("cycle_period", 2.0, f64::INFINITY)?;
        self.fixed.require_within("cycle_damping", 0.0, 0.999_999)?;
        if let Some(flat) = fallback::if_constant(series) {
            return Ok(flat);
        }

        let recent = series.tail(if is_automatic { MOST_TO_CHOOSE } else { usize::MAX }).trimmed();
        let is_enough = recent.observed().count() >= MOST_TO_CHOOSE / 10 && recent.varies();
        let sample = Unitless::of(if is_enough { recent.values() } else { series.values() });
        let why = || Error::invalid(format!("{name} found no variances with a finite likelihood"));
        let (parts, best) = self.choose(&candidates, &sample).ok_or_else(why)?;
        let (unit, mut system) = (sample.unit, System::default());
        build(parts, &mut system, &best.x);

        let mut summary =
            Summary::new().description(parts.title((parts.period > 1).then(|| "season".into())));
        for index in (0..PARAMETERS.len()).filter(|index| parts.has()[*index]) {
            let value = if index < DEVIATIONS { unit * best.x[index].abs() } else { best.x[index] };
            summary = summary
                .parameter(PARAMETERS[index], self.fixed.get(PARAMETERS[index]).unwrap_or(value));
        }
        let mut estimate = StructuralEstimate { parts, system, unit, summary: Summary::new() };
        let steps = estimate.expectations(series, 0).zip(series.values());
        let deviance: f64 = steps.map(|(step, value)| step.deviance(value / unit)).sum();
        let free = parts.names().iter().filter(|name| self.fixed.get(name).is_none()).count();
        let divisors = (count - parts.diffuse()) as f64 * unit.ln();
        estimate.summary = summary
            .criteria(
                Criteria::new(-0.5 * deviance, free + parts.diffuse(), count)
                    .with_jacobian(divisors),
            )
            .notes(note.into_iter().chain(fallback::other_periods(series, series.period())))
            .convergence(best.has_converged);
        Ok(Box::new(estimate))
    }
}
