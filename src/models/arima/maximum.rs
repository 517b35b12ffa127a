//! Finding the coefficients of one order, and their standard errors.

use nalgebra::{DMatrix, DVector};

use super::likelihood::Likelihood;
use super::order::Order;
use super::sample::Sample;
use crate::models::fixed::Fixed;
use crate::numeric::{self, Optimum, Variable, lags};

/// A partial autocorrelation stays within the hyperbolic tangent of this.
const FURTHEST: f64 = 7.0;
/// A search does not start nearer than this to a unit root, where the likelihood is flat.
const NEAREST_START: f64 = 0.95;

/// The variables of a search are partial autocorrelations, so that every point is stationary and
/// invertible (Jones, 1980). A group with a fixed coefficient is searched as it is.
struct Parameterisation {
    order: Order,
    is_direct: [bool; 4],
    coefficients: Vec<f64>,
}

impl Parameterisation {
    fn decode(&mut self, x: &[f64]) -> &[f64] {
        self.coefficients.clear();
        self.coefficients.extend_from_slice(x);
        for group in (0..4).filter(|group| !self.is_direct[*group]) {
            let values = &mut self.coefficients[self.order.group(group)];
            if group % 2 == 0 {
                values.iter_mut().for_each(|value| *value = libm::tanh(*value));
                lags::from_partials(values);
            } else {
                lags::from_partials(values);
                values.iter_mut().for_each(|value| *value = -*value);
            }
        }
        &self.coefficients
    }
}

/// The best coefficients found from two starts: zero, and the least conditional sum of squares.
pub(super) fn maximise(sample: &Sample, order: Order, fixed: &Fixed) -> Option<Optimum> {
    let known: Vec<Option<f64>> = order.names().iter().map(|name| fixed.get(name)).collect();
    let is_direct = [0, 1, 2, 3].map(|group| known[order.group(group)].iter().any(Option::is_some));
    let mut parameterisation = Parameterisation { order, is_direct, coefficients: Vec::new() };
    let scale = (sample.count() as f64).sqrt().recip();
    let variables = |start: &[f64]| -> Vec<Variable> {
        let groups = (0..4).flat_map(|group| order.group(group).map(move |at| (group, at)));
        let variable = |(group, at): (usize, usize)| {
            let (near, far) = if group % 2 == 0 {
                (libm::atanh(NEAREST_START), FURTHEST)
            } else {
                (NEAREST_START, 1.0)
            };
            let free = Variable::free(start[at].clamp(-near, near), scale);
            known[at].map_or(
                if is_direct[group] { free } else { free.within(-far, far) },
                Variable::pinned,
            )
        };
        groups.map(variable).collect()
    };
    let mut likelihood = Likelihood::new(sample, order);
    let mut starts = vec![vec![0.0; known.len()]];
    if !known.is_empty() && sample.changes[0].len() > order.degrees()[0] + known.len() {
        let mut conditional =
            |x: &[f64]| likelihood.conditional_deviance(parameterisation.decode(x));
        starts.insert(0, numeric::optimise(&mut conditional, &variables(&starts[0]), 1e-3).x);
    }
    let mut exact = |x: &[f64]| likelihood.deviance(parameterisation.decode(x));
    let best = numeric::optimise_from(&mut exact, starts.iter().map(|x| variables(x)), 1e-8)?;
    Some(Optimum { x: parameterisation.decode(&best.x).to_vec(), ..best })
}

/// The standard errors of the `free` coefficients and of the regression's, from the curvature of the
/// likelihood. There are none where it is not curved like a peak.
pub(super) fn standard_errors(
    likelihood: &mut Likelihood,
    at: &[f64],
    free: &[usize],
) -> Option<(Vec<f64>, Vec<f64>)> {
    const STEP: f64 = 1e-4;
    let variance = likelihood.parts(at)?.squares / likelihood.sample.count() as f64;
    let of_regression = likelihood.regression_variances();
    let mut moved = |steps: [(usize, f64); 2]| {
        let mut x = at.to_vec();
        steps.iter().for_each(|(index, sign)| x[free[*index]] += sign * STEP);
        let deviance = likelihood.deviance(&x);
        deviance.is_finite().then(|| (deviance, DVector::from_vec(likelihood.regression())))
    };
    let mut information = DMatrix::zeros(free.len(), free.len());
    let mut slopes = DMatrix::zeros(of_regression.len(), free.len());
    for (i, j) in (0..free.len()).flat_map(|i| (0..=i).map(move |j| (i, j))) {
        let (up, down) = (moved([(i, 1.0), (j, 1.0)])?, moved([(i, -1.0), (j, -1.0)])?);
        let across = moved([(i, 1.0), (j, -1.0)])?.0 + moved([(i, -1.0), (j, 1.0)])?.0;
        let curvature = (up.0 + down.0 - across) / (8.0 * STEP * STEP);
        (information[(i, j)], information[(j, i)]) = (curvature, curvature);
        if i == j {
            slopes.set_column(i, &((up.1 - down.1) / (4.0 * STEP)));
        }
    }
    let covariance = information.cholesky()?.inverse();
    // The regression's coefficients move with the others, and so share in their error.
    let shared = (&slopes * &covariance).component_mul(&slopes).column_sum();
    let regression =
        of_regression.iter().zip(&shared).map(|(own, shared)| (variance * own + shared).sqrt());
    Some((
        covariance.diagonal().iter().map(|variance| variance.sqrt()).collect(),
        regression.collect(),
    ))
}
