//! A system as a first-order equation in its state: the latest values of all its series, the newest first.

use nalgebra::{DMatrix, DVector};

use super::equations::Equations;

/// The next values are `constants` plus `slopes` times the state, plus shocks.
pub(super) struct Companion {
    pub constants: DVector<f64>,
    pub slopes: DMatrix<f64>,
}

/// What a series' value some steps ahead is made of.
pub(super) struct Weights {
    /// Its weights on the shocks of the first step ahead.
    pub shocks: DVector<f64>,
    /// Its weights on the state before that.
    pub state: DVector<f64>,
}

impl Equations {
    pub fn companion(&self) -> Companion {
        let count = self.coefficients.len();
        let (mut constants, mut slopes) =
            (DVector::zeros(count), DMatrix::zeros(count, count * self.first.max(1)));
        for (row, coefficients) in self.coefficients.iter().enumerate() {
            slopes[(row, row)] = f64::from(self.on_changes);
            for (term, coefficient) in self.terms.iter().zip(coefficients) {
                constants[row] += coefficient * term.constant;
                for (series, lag, weight) in &term.parts {
                    slopes[(row, (lag - 1) * count + series)] += coefficient * weight;
                }
            }
        }
        Companion { constants, slopes }
    }

    /// Those of one series, at 1, 2 and more steps ahead.
    pub fn weights(&self, series: usize) -> impl Iterator<Item = Weights> + use<> {
        let slopes = self.companion().slopes;
        let (count, size) = slopes.shape();
        let mut state = DVector::from_fn(size, |at, _| f64::from(at == series));
        std::iter::repeat_with(move || {
            let shocks = state.rows(0, count).into_owned();
            let mut earlier = slopes.tr_mul(&shocks);
            (count..size).for_each(|at| earlier[at - count] += state[at]);
            state = earlier;
            Weights { shocks, state: state.clone() }
        })
    }
}

/// What is known of a state.
pub(super) struct Belief {
    pub mean: DVector<f64>,
    /// There is none while every value has been seen.
    pub covariance: Option<DMatrix<f64>>,
}

impl Belief {
    /// Moves on a step, and takes in those of its values that are not gaps, as the Kalman filter does.
    pub fn advance(&mut self, system: &Companion, shocks: &DMatrix<f64>, values: &[f64]) {
        let (count, size) = system.slopes.shape();
        let next = &system.constants + &system.slopes * &self.mean;
        self.mean =
            DVector::from_fn(
                size,
                |at, _| if at < count { next[at] } else { self.mean[at - count] },
            );
        if self.covariance.is_none() && values.iter().all(|value| !value.is_nan()) {
            self.mean.rows_mut(0, count).copy_from_slice(values);
            return;
        }
        let old = self.covariance.take().unwrap_or_else(|| DMatrix::zeros(size, size));
        let across = &system.slopes * &old;
        let newest = &across * system.slopes.transpose() + shocks;
        let mut covariance = DMatrix::from_fn(size, size, |a, b| {
            match (a.checked_sub(count), b.checked_sub(count)) {
                (None, None) => newest[(a, b)],
                (None, Some(b)) => across[(a, b)],
                (Some(a), None) => across[(b, a)],
                (Some(a), Some(b)) => old[(a, b)],
            }
        });
        for (at, value) in values.iter().enumerate().filter(|(_, value)| !value.is_nan()) {
            let (link, variance) = (covariance.column(at).into_owned(), covariance[(at, at)]);
            if variance > 1e-12 * newest[(at, at)] {
                self.mean.axpy((value - self.mean[at]) / variance, &link, 1.0);
                covariance.ger(-1.0 / variance, &link, &link, 1.0);
            }
            self.mean[at] = *value;
        }
        self.covariance = Some(covariance);
    }
}
