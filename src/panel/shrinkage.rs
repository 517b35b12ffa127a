//! The covariance matrix of many series' errors, from few residuals (Schäfer and Strimmer 2005).

use nalgebra::DMatrix;

use crate::models::Fit;
use crate::{Error, Result, numeric};

/// The residuals' standard deviations and correlations, and how far to shrink those.
pub(super) struct Errors {
    deviations: Vec<f64>,
    correlation: DMatrix<f64>,
    shrinkage: f64,
}

impl Errors {
    /// From the times at which every fit has a residual.
    pub fn of(fits: &[Fit]) -> Result<Self> {
        let first = fits[0].series();
        let all = fits
            .iter()
            .map(|fit| first.values_of(&fit.residuals()?))
            .collect::<Result<Vec<_>>>()?;
        let shared: Vec<usize> =
            (0..first.len()).filter(|t| all.iter().all(|one| !one[*t].is_nan())).collect();
        Error::require("weighing forecasts by their residuals", 3, shared.len())?;
        let n = shared.len() as f64;
        let standardised = |residuals: &Vec<f64>| {
            let mean = numeric::mean(shared.iter().map(|t| residuals[*t]));
            let centred: Vec<f64> = shared.iter().map(|t| residuals[*t] - mean).collect();
            let deviation = (numeric::dot(&centred, &centred) / n).sqrt();
            let scale = if deviation > 0.0 { 1.0 / deviation } else { 0.0 };
            (deviation, centred.iter().map(|value| value * scale).collect::<Vec<f64>>())
        };
        let (deviations, z): (Vec<f64>, Vec<Vec<f64>>) = all.iter().map(standardised).unzip();
        let mut correlation = DMatrix::identity(fits.len(), fits.len());
        let (mut doubt, mut size) = (0.0, 0.0);
        for (a, b) in (0..fits.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let r = numeric::dot(&z[a], &z[b]) / n;
            doubt += z[a].iter().zip(&z[b]).map(|(a, b)| (a * b - r).powi(2)).sum::<f64>();
            size += r * r;
            (correlation[(a, b)], correlation[(b, a)]) = (r, r);
        }
        Ok(Self { deviations, correlation, shrinkage: (doubt / (n * (n - 1.0)) / size).min(1.0) })
    }

    /// The standard deviations of weighted sums of errors. `mixing` has a row for each sum, and `own` the errors'
    /// standard deviations, with a column for each step.
    ///
    /// The correlations are not shrunk. Each is small and doubtful, but together they are most of a large sum's variance.
    pub fn through(&self, mixing: &DMatrix<f64>, mut own: DMatrix<f64>) -> DMatrix<f64> {
        for mut step in own.column_iter_mut() {
            let scaled = mixing.map_with_location(|_, from, weight| weight * step[from]);
            let variances = (&scaled * &self.correlation).component_mul(&scaled).column_sum();
            step.copy_from(&variances.map(|variance| variance.max(0.0).sqrt()));
        }
        own
    }

    pub fn shrunk_covariance(&self) -> DMatrix<f64> {
        self.correlation.map_with_location(|a, b, r| {
            let r = if a == b { 1.0 } else { r * (1.0 - self.shrinkage) };
            r * self.deviations[a] * self.deviations[b]
        })
    }
}
