//! argmin's solvers, on closures. They take no bounds.

use std::cell::RefCell;

use argmin::core::{CostFunction, Error, Executor, Gradient, State};
use argmin::solver::brent::BrentOpt;
use argmin::solver::linesearch::MoreThuenteLineSearch;
use argmin::solver::neldermead::NelderMead;
use argmin::solver::quasinewton::LBFGS;

use super::{Optimum, Variable, dot};

struct Curve<'a>(&'a dyn Fn(f64) -> f64);

impl CostFunction for Curve<'_> {
    type Param = f64;
    type Output = f64;

    fn cost(&self, x: &f64) -> Result<f64, Error> {
        Ok(self.0(*x))
    }
}

/// The bottom of a valley between two points, to within `grain`, and the value there.
pub(super) fn brent(
    function: &dyn Fn(f64) -> f64,
    low: f64,
    high: f64,
    grain: f64,
) -> Option<(f64, f64)> {
    let solver = BrentOpt::new(low, high).set_tolerance(f64::EPSILON, grain);
    let run = Executor::new(Curve(function), solver).configure(|state| state.max_iters(200)).run();
    let state = run.ok()?.state;
    Some((*state.get_best_param()?, state.get_best_cost()))
}

type Cost<'a> = &'a mut dyn FnMut(&[f64]) -> f64;

struct Surface<'a>(RefCell<Cost<'a>>);

impl CostFunction for Surface<'_> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, x: &Vec<f64>) -> Result<f64, Error> {
        Ok(Some(self.0.borrow_mut()(x)).filter(|cost| cost.is_finite()).unwrap_or(f64::INFINITY))
    }
}

/// The lowest point that a simplex finds around the variables' starts. A point past a bound counts as
/// the nearest one within.
pub(super) fn nelder_mead(function: Cost, variables: &[Variable], tolerance: f64) -> Vec<f64> {
    let free: Vec<usize> = (0..variables.len()).filter(|at| variables[*at].is_free()).collect();
    let point = |moves: &[f64]| {
        let mut x: Vec<f64> = variables.iter().map(|variable| variable.start).collect();
        for (&at, step) in free.iter().zip(moves) {
            let Variable { start, low, high, scale } = variables[at];
            x[at] = (start + step * scale).max(low).min(high);
        }
        x
    };
    let mut simplex = vec![vec![0.0; free.len()]; free.len() + 1];
    for (corner, &at) in free.iter().enumerate() {
        let Variable { start, low, high, .. } = variables[at];
        simplex[corner + 1][corner] = if start - low > high - start { -1.0 } else { 1.0 };
    }
    let mut cost = |moves: &[f64]| function(&point(moves));
    let most = (200 * free.len()).min(5000) as u64;
    let run = NelderMead::new(simplex).with_sd_tolerance(tolerance).and_then(|solver| {
        let executor = Executor::new(Surface(RefCell::new(&mut cost)), solver);
        executor.configure(|state| state.max_iters(most)).run()
    });
    point(&run.ok().and_then(|run| run.state.best_param).unwrap_or_default())
}

type WithGradient<'a> = &'a dyn Fn(&[f64]) -> (f64, Vec<f64>);

/// A function's value and gradient at a point.
#[derive(Clone)]
struct Probe {
    x: Vec<f64>,
    value: f64,
    gradient: Vec<f64>,
}

/// Evaluates each point once, and keeps the lowest, as a line search that fails loses it.
struct Slope<'a> {
    function: WithGradient<'a>,
    latest: Probe,
    lowest: Probe,
    evaluations_left: usize,
}

impl Slope<'_> {
    fn at(&mut self, x: &[f64]) -> Result<&Probe, Error> {
        // A line search has no limit of its own.
        self.evaluations_left = self
            .evaluations_left
            .checked_sub(1)
            .ok_or_else(|| Error::msg("too many evaluations"))?;
        if x != self.latest.x {
            let (value, gradient) = (self.function)(x);
            if !(value + dot(&gradient, &gradient)).is_finite() {
                return Err(Error::msg("not finite"));
            }
            self.latest = Probe { x: x.to_vec(), value, gradient };
            if value < self.lowest.value {
                self.lowest = self.latest.clone();
            }
        }
        Ok(&self.latest)
    }
}

struct Shared<'a, 'b>(&'a RefCell<Slope<'b>>);

impl CostFunction for Shared<'_, '_> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, x: &Vec<f64>) -> Result<f64, Error> {
        Ok(self.0.borrow_mut().at(x)?.value)
    }
}

impl Gradient for Shared<'_, '_> {
    type Param = Vec<f64>;
    type Gradient = Vec<f64>;

    fn gradient(&self, x: &Vec<f64>) -> Result<Vec<f64>, Error> {
        Ok(self.0.borrow_mut().at(x)?.gradient.clone())
    }
}

/// Minimises a function that also gives its gradient, by L-BFGS from the origin. A move of 1 in any
/// variable should change it by about 1. Where L-BFGS stalls, Nelder-Mead finds it a new start.
pub(crate) fn descend(function: WithGradient, count: usize) -> Optimum {
    const ROUNDS: usize = 3;
    /// With a slope below this, under a millionth is left to gain.
    const LEVEL: f64 = 1e-3;
    let (mut x, mut round) = (vec![0.0; count], 0);
    loop {
        round += 1;
        let (value, gradient) = function(&x);
        let start = Probe { x: x.clone(), value, gradient };
        let slope =
            Slope { function, latest: start.clone(), lowest: start, evaluations_left: 3000 };
        let slope = RefCell::new(slope);
        let solver = LBFGS::new(MoreThuenteLineSearch::new(), 12).with_tolerance_grad(1e-6);
        // However the run ends, the lowest point's own slope shows whether it has converged.
        let _ = solver.and_then(|solver| solver.with_tolerance_cost(1e-12)).and_then(|solver| {
            Executor::new(Shared(&slope), solver)
                .configure(|state| state.param(x).max_iters(500))
                .run()
        });
        let lowest = slope.into_inner().lowest;
        let has_converged = dot(&lowest.gradient, &lowest.gradient).sqrt() < LEVEL;
        if has_converged || round == ROUNDS {
            return Optimum { x: lowest.x, value: lowest.value, has_converged };
        }
        let variables: Vec<_> = lowest.x.iter().map(|x| Variable::free(*x, 1.0)).collect();
        x = nelder_mead(&mut |x| function(x).0, &variables, 1e-3);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_descent_that_steps_over_a_cliff_still_finds_the_bottom() {
        let cliff = |x: &[f64]| match x[0] - 3.0 {
            0.5.. => (f64::NAN, vec![f64::NAN]),
            distance => (distance * distance, vec![2.0 * distance]),
        };
        let found = descend(&cliff, 1);
        assert!(found.has_converged && (found.x[0] - 3.0).abs() < 1e-5, "{found:?}");
        assert!(!descend(&|x| (x[0], vec![1.0]), 1).has_converged);
    }

    #[test]
    fn a_simplex_keeps_to_bounds_and_pins() {
        let variables = [
            Variable::free(0.0, 1.0).within(-5.0, 1.0),
            Variable::pinned(7.0),
            Variable::free(0.0, 1.0),
        ];
        let found = nelder_mead(&mut |x| x.iter().map(|x| (x - 2.3).abs()).sum(), &variables, 1e-9);
        assert!(found[..2] == [1.0, 7.0] && (found[2] - 2.3).abs() < 1e-4, "{found:?}");
    }
}
