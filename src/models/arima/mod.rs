//! Seasonal ARIMA models (Box and Jenkins, 1970), with regressors.

mod estimate;
mod fitting;
mod innovations;
mod likelihood;
mod maximum;
mod order;
mod regression;
mod sample;
mod selection;

pub(super) use estimate::ArimaEstimate;
pub(crate) use order::{Arma, Order};
pub(crate) use regression::ArimaRegression;

use super::fixed::Fixed;
use super::terms::Terms;
use crate::series::Holidays;

/// ARIMA(p,d,q)(P,D,Q), fitted by exact likelihood, which runs through gaps.
///
/// The parameters are `ar1`, `ma1`, `sar1`, `sma1` and so on, then `mean` or `drift`, the regressors
/// by name, and `sigma`. Signs, the likelihood and σ are as in R's `Arima`: MA terms are added, and σ²
/// is divided by the values less the coefficients. With regressors it is a regression with ARIMA errors.
///
/// ```
/// use tszoo::prelude::*;
///
/// let fit = Arima::new(0, 1, 1).seasonal(0, 1, 1).fit(&zoo::airline().map(f64::ln)?)?;
/// assert_eq!(fit.name(), "ARIMA(0,1,1)(0,1,1)[12]");
/// assert_eq!(format!("{:.4} {:.4}", fit.parameter("ma1")?, fit.parameter("sma1")?), "-0.4018 -0.5569");
/// assert_eq!(format!("{:.2}", fit.criteria()?.log_likelihood()), "244.70");
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Arima {
    /// Its period is set only when it is fitted.
    order: Order,
    search: Option<Search>,
    period: Option<usize>,
    constant: Option<bool>,
    terms: Terms,
    fixed: Fixed,
    is_uncertain: bool,
}

#[derive(Clone, Copy, Debug, Default)]
struct Search {
    is_full: bool,
    has_differences: bool,
}

impl Arima {
    /// With p autoregressive terms, d differences and q moving-average terms.
    pub fn new(p: usize, d: usize, q: usize) -> Self {
        Self {
            order: Order { counts: [p, q, 0, 0], differences: d, ..Order::default() },
            search: None,
            ..Self::auto()
        }
    }

    /// Chooses as Hyndman and Khandakar (2008) do: D by the season's strength, d by KPSS tests, and
    /// the rest by a stepwise search for the least AICc.
    ///
    /// p and q go up to 5, and P and Q to 2. A candidate loses if a root is within 1% of the unit
    /// circle. The choice rests on the latest 2,000 values. With more than eight gaps and terms in a long
    /// series, it rests on what least squares leaves, and only the chosen model's likelihood is exact. A period
    /// above 24 is left to STL, or to Fourier terms if there are any other terms. Unlike R, it takes a second
    /// plain difference only of 30 values or more.
    ///
    /// ```
    /// use tszoo::prelude::*;
    ///
    /// let fit = Arima::auto().fit(&zoo::airline().map(f64::ln)?)?;
    /// assert_eq!(fit.name(), "ARIMA(0,1,1)(0,1,1)[12]");
    /// # Ok::<(), Error>(())
    /// ```
    pub fn auto() -> Self {
        let (order, terms, fixed) = Default::default();
        Self {
            order,
            search: Some(Search::default()),
            period: None,
            constant: None,
            terms,
            fixed,
            is_uncertain: false,
        }
    }

    /// Like [`auto`](Self::auto), but tries every model with p + q + P + Q up to 5.
    pub fn full_search() -> Self {
        Self { search: Some(Search { is_full: true, has_differences: false }), ..Self::auto() }
    }

    /// Sets the seasonal orders P, D and Q. A model that is still to be chosen refuses them.
    pub fn seasonal(mut self, p: usize, d: usize, q: usize) -> Self {
        (self.order.counts[2], self.order.seasonal_differences, self.order.counts[3]) = (p, d, q);
        self
    }

    /// Sets d and D, so that a search chooses only the rest.
    pub fn differences(mut self, plain: usize, seasonal: usize) -> Self {
        (self.order.differences, self.order.seasonal_differences) = (plain, seasonal);
        self.search.iter_mut().for_each(|search| search.has_differences = true);
        self
    }

    /// Uses this period instead of the series' first. With 1, a search tries no season.
    pub fn period(self, period: usize) -> Self {
        Self { period: Some(period), ..self }
    }

    /// Whether there is a `mean`, or after one difference a `drift`. By default a named model has the
    /// mean but no drift, and a search tries both ways. After two differences there can be neither.
    pub fn constant(self, has_constant: bool) -> Self {
        Self { constant: Some(has_constant), ..self }
    }

    /// Adds Fourier terms, as in [`Regression::fourier`](super::Regression::fourier).
    pub fn fourier(mut self, period: f64, pairs: usize) -> Self {
        self.terms.waves.push((period, pairs));
        self
    }

    /// Gives each of these holidays a coefficient under its name.
    pub fn holidays(mut self, holidays: Holidays) -> Self {
        self.terms.holidays = holidays;
        self
    }

    /// Widens the intervals for the error in the estimated parameters, by a parametric bootstrap. The model is
    /// fitted again to 200 series that are simulated from it, and its intervals are stretched until theirs
    /// would have the nominal coverage. That takes 200 times as long, and leaves the point forecasts alone.
    /// It does not allow for having chosen the wrong form.
    ///
    /// ```
    /// use tszoo::prelude::*;
    ///
    /// let (model, short) = (Arima::new(1, 0, 0).seasonal(0, 1, 1), zoo::beer().tail(24));
    /// let plain = model.fit(&short)?.forecast(8)?;
    /// let wider = model.parameter_uncertainty().fit(&short)?.forecast(8)?;
    /// assert_eq!(wider.point().values(), plain.point().values());
    /// assert!(wider.interval(95.0)?.upper.mean() > plain.interval(95.0)?.upper.mean());
    /// # Ok::<(), Error>(())
    /// ```
    pub fn parameter_uncertainty(self) -> Self {
        Self { is_uncertain: true, ..self }
    }

    /// Sets a parameter of a named model instead of estimating it.
    pub fn fix(mut self, parameter: &str, value: f64) -> Self {
        self.fixed.set(parameter, value);
        self
    }
}
