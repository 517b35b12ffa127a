//! Making forecasts add up (Wickramasuriya, Athanasopoulos and Hyndman 2019).

use std::sync::{Arc, LazyLock};

use nalgebra::DMatrix;

use super::Hierarchy;
use super::shrinkage::Errors;
use super::summing::diagonal;
use crate::models::{Fit, Forecast, Prediction};
use crate::{Error, Result, Series, numeric};

/// Which forecasts give way when a [`Hierarchy`]'s do not add up. See there for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reconciliation {
    /// Only those of the sums: the bottom forecasts are added up.
    BottomUp,
    /// All alike, by least squares.
    LeastSquares,
    /// Each as far as its past errors warrant. Their correlations are shrunk towards 0, by the rule of
    /// Schäfer and Strimmer (2005).
    MinT,
    /// Each in proportion to the number of bottom series in it. That is weighted least squares, and needs no residuals.
    StructuralScaling,
    /// Each in proportion to its mean squared residual. That is weighted least squares too.
    VarianceScaling,
    /// All but the total's, which is shared out in the proportions of the bottom series' past means.
    TopDown,
    /// The same in the proportions of the forecasts, level by level. The sums must be nested.
    ForecastProportions,
}

impl Reconciliation {
    /// What its forecasts are called.
    ///
    /// ```
    /// assert_eq!(tszoo::panel::Reconciliation::BottomUp.name(), "Bottom-up");
    /// ```
    pub fn name(self) -> &'static str {
        match self {
            Self::BottomUp => "Bottom-up",
            Self::LeastSquares => "Least squares",
            Self::MinT => "MinT",
            Self::StructuralScaling => "Structural scaling",
            Self::VarianceScaling => "Variance scaling",
            Self::TopDown => "Top-down",
            Self::ForecastProportions => "Forecast proportions",
        }
    }
}

impl Hierarchy {
    /// Forecasts from a fit to each of the [`series`](Self::series), and moves the forecasts until they
    /// add up. The fits may have seen only the first part of the series, as in a backtest.
    ///
    /// The intervals are normal, from each forecast's own spread and the residuals' correlations. From the top
    /// down, a forecast's variance is its own plus the square of how far it was moved. Where a model gives no intervals
    /// or residuals, there are none.
    pub fn reconcile(
        &self,
        fits: &[Fit],
        horizon: usize,
        how: Reconciliation,
    ) -> Result<Vec<Forecast>> {
        require_fits(&self.series, fits)?;
        let end = fits[0].series().end();
        if let Some(name) =
            fits.iter().map(Fit::series).find(|one| one.end() != end).map(Series::name)
        {
            return Err(Error::invalid(format!(
                "the fit to `{name}` does not end at {end}, as the first does"
            )));
        }
        let base = fits.iter().map(|fit| fit.forecast(horizon)).collect::<Result<Vec<_>>>()?;
        let own = DMatrix::from_fn(fits.len(), horizon, |at, step| base[at].point().values()[step]);
        let (bottom, to_bottom) = match how {
            Reconciliation::TopDown => (self.by_history(fits, &own)?, None),
            Reconciliation::ForecastProportions => (self.by_forecasts(&own)?, None),
            _ => {
                let to_bottom = self.summing.to_bottom(self.weights(fits, how)?, how.name())?;
                (&to_bottom * &own, Some(to_bottom))
            }
        };
        let summing = self.summing.matrix();
        let points = &summing * bottom;
        let (fitted, moves) = (fits.to_vec(), &points - own);
        // They cost far more than the points, and so wait until one is read.
        let deviations = Arc::new(LazyLock::new(move || {
            let own = base.iter().map(Forecast::deviations).collect::<Result<Vec<_>>>()?;
            let own = DMatrix::from_fn(own.len(), horizon, |at, step| own[at][step]);
            match to_bottom {
                Some(to_bottom) => Ok(Errors::of(&fitted)?.through(&(summing * to_bottom), own)),
                None => Ok::<_, Error>(own.zip_map(&moves, f64::hypot)),
            }
        }));
        let dated = |(at, fit): (usize, &Fit)| {
            let (point, deviations) =
                (Vec::from_iter(points.row(at).iter().copied()), deviations.clone());
            let prediction = Prediction::computed(point.clone(), move |probability| {
                let (all, z) = (
                    deviations.as_ref().as_ref().map_err(Error::clone)?,
                    numeric::normal_quantile(probability),
                );
                Ok(point
                    .iter()
                    .zip(&all.row(at))
                    .map(|(point, deviation)| point + z * deviation)
                    .collect())
            });
            Forecast::new(how.name(), fit.series(), prediction)
        };
        fits.iter().enumerate().map(dated).collect()
    }

    /// The covariance matrix W that a method takes the errors to have.
    fn weights(&self, fits: &[Fit], how: Reconciliation) -> Result<Option<DMatrix<f64>>> {
        Ok(match how {
            Reconciliation::LeastSquares => Some(DMatrix::identity(fits.len(), fits.len())),
            Reconciliation::StructuralScaling => Some(diagonal(self.summing.sizes())),
            Reconciliation::VarianceScaling => {
                Some(diagonal(fits.iter().map(mean_square).collect::<Result<_>>()?))
            }
            Reconciliation::MinT => Some(Errors::of(fits)?.shrunk_covariance()),
            _ => None,
        })
    }
}

pub(super) fn require_fits(series: &[Series], fits: &[Fit]) -> Result<()> {
    if fits.len() != series.len() {
        let (given, needed) = (fits.len(), series.len());
        return Err(Error::invalid(format!("{needed} series need as many fits, not {given}")));
    }
    let names = series.iter().zip(fits).map(|(series, fit)| (series.name(), fit.series().name()));
    match names.clone().find(|(name, seen)| name != seen) {
        Some((name, seen)) => {
            Err(Error::invalid(format!("a fit to `{seen}` is in the place of `{name}`")))
        }
        None => Ok(()),
    }
}

pub(super) fn mean_square(fit: &Fit) -> Result<f64> {
    let residuals = fit.residuals()?;
    let what = format!("weighing `{}` by its residuals", fit.series().name());
    Error::require(&what, 1, residuals.observed().count())?;
    Ok(numeric::mean(residuals.observed().map(|residual| residual * residual)))
}
