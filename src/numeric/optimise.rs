//! Minimising a smooth function of many variables within bounds.
//!
//! This is BFGS with an active set. It is written here because argmin's quasi-Newton methods take no
//! bounds, and the best smoothing parameters and moving-average roots often lie on one.

use super::solvers::nelder_mead;
use super::{add_multiple, dot};

const MOST_ITERATIONS: usize = 1000;
/// How often a second try passes from Nelder-Mead to BFGS.
const ROUNDS: usize = 4;
/// The share of the decrease promised by the slope that a step must deliver.
const SUFFICIENT_DECREASE: f64 = 1e-4;

/// A function to minimise. A value that is not finite marks a point to stay away from.
pub(crate) trait Objective {
    fn value(&mut self, x: &[f64]) -> f64;

    /// The gradient at the point last given to [`value`](Self::value), which returned `value`.
    /// By default it is found by finite differences.
    fn gradient(&mut self, x: &mut [f64], value: f64, variables: &[Variable], out: &mut [f64]) {
        for (index, variable) in variables.iter().enumerate() {
            let (at, size) = (x[index], 1e-6 * variable.scale);
            let steps = [size, -size].into_iter().filter(|step| variable.allows(at + step));
            let slopes = steps.map(|step| {
                x[index] = at + step;
                (self.value(x) - value) / step
            });
            out[index] = { slopes }.find(|slope| slope.is_finite()).unwrap_or(0.0);
            x[index] = at;
        }
    }
}

impl<F: FnMut(&[f64]) -> f64> Objective for F {
    fn value(&mut self, x: &[f64]) -> f64 {
        self(x)
    }
}

/// Where a variable starts and may go.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Variable {
    pub start: f64,
    pub low: f64,
    pub high: f64,
    /// Roughly the change in it that moves the function by 1.
    pub scale: f64,
}

impl Variable {
    pub fn free(start: f64, scale: f64) -> Self {
        Self { start, low: f64::NEG_INFINITY, high: f64::INFINITY, scale }
    }

    pub fn pinned(value: f64) -> Self {
        Self { start: value, low: value, high: value, scale: 1.0 }
    }

    pub fn within(self, low: f64, high: f64) -> Self {
        Self { start: self.start.max(low).min(high), low, high, ..self }
    }

    pub fn is_free(&self) -> bool {
        self.low < self.high
    }

    /// So far out, a slope is lost in rounding error and only looks level.
    fn has_run_off(&self, x: f64) -> bool {
        (x - self.start).abs() > 1e9 * self.scale
    }

    fn allows(&self, x: f64) -> bool {
        (self.low..=self.high).contains(&x)
    }

    /// Whether a move from `x` in this direction would leave the bounds at once.
    fn blocks(&self, x: f64, direction: f64) -> bool {
        x <= self.low && direction < 0.0 || x >= self.high && direction > 0.0
    }

    /// How many times `direction` fits between `x` and the bound ahead.
    fn room(&self, x: f64, direction: f64) -> f64 {
        let bound = if direction > 0.0 { self.high } else { self.low };
        if direction == 0.0 { f64::INFINITY } else { (bound - x) / direction }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Optimum {
    pub x: Vec<f64>,
    pub value: f64,
    pub has_converged: bool,
}

/// The lowest of the descents from several starts, if any is finite. A later one must be clearly lower to
/// win. If the winner has not converged, it gets a second try.
pub(crate) fn optimise_from(
    objective: &mut impl Objective,
    starts: impl IntoIterator<Item = Vec<Variable>>,
    tolerance: f64,
) -> Option<Optimum> {
    let (best, variables) = starts
        .into_iter()
        .map(|variables| (optimise(objective, &variables, tolerance), variables))
        .filter(|(optimum, _)| optimum.value.is_finite())
        .reduce(|best, next| if next.0.value < best.0.value - 1e-6 { next } else { best })?;
    Some(second_try(objective, &variables, best, tolerance))
}

/// Nelder-Mead needs no slope, and so can leave a crease that BFGS only crawls along. It cannot tell when
/// it has arrived, so BFGS goes on from there and is the judge.
fn second_try(
    objective: &mut impl Objective,
    variables: &[Variable],
    mut best: Optimum,
    tolerance: f64,
) -> Optimum {
    for _ in 0..ROUNDS {
        if best.has_converged {
            break;
        }
        let from = |x: &[f64]| -> Vec<Variable> {
            variables.iter().zip(x).map(|(one, x)| Variable { start: *x, ..*one }).collect()
        };
        let moved = nelder_mead(&mut |x| objective.value(x), &from(&best.x), tolerance);
        let next = optimise(objective, &from(&moved), tolerance);
        if variables.iter().zip(&next.x).any(|(one, x)| one.has_run_off(*x))
            || !is_firm(objective, variables, &next)
        {
            break;
        }
        best = next;
    }
    best
}

/// Whether the value outlasts a nudge. An unstable recursion has chinks that only rounding error opens.
fn is_firm(objective: &mut impl Objective, variables: &[Variable], at: &Optimum) -> bool {
    let changes = [1e-7, -1e-7].map(|nudge| {
        let nudged = variables
            .iter()
            .zip(&at.x)
            .map(|(one, x)| (x + nudge * one.scale).max(one.low).min(one.high));
        (objective.value(&nudged.collect::<Vec<_>>()) - at.value).abs()
    });
    changes.iter().any(|change| *change < 1e-3)
}

/// Descends from the variables' starts until less than `tolerance` is left to gain.
pub(crate) fn optimise(
    objective: &mut impl Objective,
    variables: &[Variable],
    tolerance: f64,
) -> Optimum {
    let mut descent = Descent::new(variables);
    let mut value = objective.value(&descent.x);
    if !value.is_finite() {
        return Optimum { x: descent.x, value: f64::INFINITY, has_converged: false };
    }
    objective.gradient(&mut descent.x, value, variables, &mut descent.gradient);
    let (mut gain, mut value_at_reset, mut has_converged) = (0.0, value, false);
    for _ in 0..MOST_ITERATIONS {
        let slope = descent.aim();
        if slope <= 0.0 && -slope < tolerance && gain < 10.0 * tolerance {
            has_converged = true;
            break;
        }
        if let Some(lower) = descent.search(objective, value, slope) {
            (gain, value) = (value - lower, lower);
            objective.gradient(&mut descent.trial, value, variables, &mut descent.next_gradient);
            descent.accept();
        } else if value_at_reset - value > tolerance {
            // What was learnt about the curvature may be what blocks the way.
            descent.reset();
            value_at_reset = value;
        } else {
            has_converged = true;
            break;
        }
    }
    let has_run_off = variables.iter().zip(&descent.x).any(|(one, x)| one.has_run_off(*x));
    Optimum { x: descent.x, value, has_converged: has_converged && !has_run_off }
}

/// Everything that a descent works in, so that no step allocates.
struct Descent<'a> {
    variables: &'a [Variable],
    x: Vec<f64>,
    trial: Vec<f64>,
    gradient: Vec<f64>,
    next_gradient: Vec<f64>,
    direction: Vec<f64>,
    /// The estimate of the inverse Hessian, by rows.
    inverse: Vec<f64>,
    /// The variables held at a bound, and their rows of the inverse with earlier ones eliminated.
    held: Vec<usize>,
    held_rows: Vec<f64>,
}

impl<'a> Descent<'a> {
    fn new(variables: &'a [Variable]) -> Self {
        let (count, zeros) = (variables.len(), || vec![0.0; variables.len()]);
        let mut descent = Self {
            variables,
            x: variables.iter().map(|variable| variable.start).collect(),
            trial: zeros(),
            gradient: zeros(),
            next_gradient: zeros(),
            direction: zeros(),
            inverse: vec![0.0; count * count],
            held: Vec::with_capacity(count),
            held_rows: Vec::with_capacity(count * count),
        };
        descent.reset();
        descent
    }

    fn reset(&mut self) {
        self.inverse.fill(0.0);
        for (index, variable) in self.variables.iter().enumerate().filter(|(_, v)| v.is_free()) {
            self.inverse[index * self.x.len() + index] = 0.5 * variable.scale * variable.scale;
        }
    }

    /// Sets the Newton direction of the variables that are free to move, and gives its slope.
    fn aim(&mut self) -> f64 {
        let count = self.x.len();
        for (index, direction) in self.direction.iter_mut().enumerate() {
            *direction = -dot(&self.inverse[index * count..][..count], &self.gradient);
        }
        self.held.clear();
        self.held_rows.clear();
        while let Some(index) = self.next_to_hold() {
            self.hold(index);
        }
        dot(&self.direction, &self.gradient)
    }

    fn next_to_hold(&self) -> Option<usize> {
        let blocked = |sign: f64, moves: &[f64]| {
            (0..self.x.len()).find(|&index| {
                let variable = &self.variables[index];
                variable.is_free()
                    && variable.blocks(self.x[index], sign * moves[index])
                    && !self.held.contains(&index)
            })
        };
        blocked(-1.0, &self.gradient).or_else(|| blocked(1.0, &self.direction))
    }

    fn hold(&mut self, index: usize) {
        let (count, start) = (self.x.len(), self.held_rows.len());
        self.held_rows.extend_from_slice(&self.inverse[index * count..][..count]);
        let (earlier, row) = self.held_rows.split_at_mut(start);
        for (other, pivot) in earlier.chunks_exact(count).zip(&self.held) {
            add_multiple(row, -row[*pivot] / other[*pivot], other);
        }
        let share = self.direction[index] / row[index];
        add_multiple(&mut self.direction, -share, row);
        self.held.push(index);
        self.held.iter().for_each(|held| self.direction[*held] = 0.0);
    }

    /// Looks along the direction for a lower value, and leaves its point in `trial`.
    fn search(&mut self, objective: &mut impl Objective, value: f64, slope: f64) -> Option<f64> {
        if slope >= 0.0 || slope.is_nan() {
            return None;
        }
        let rooms = (0..self.x.len()).map(|i| self.variables[i].room(self.x[i], self.direction[i]));
        let room = rooms.fold(f64::INFINITY, f64::min);
        let mut step = room.min(1.0);
        let mut found = self.try_step(objective, step);
        // While the function falls as fast as its slope promises, a longer step is worth a try.
        while step < room.min(1e6) && found <= value + 0.9 * step * slope {
            let longer = room.min(4.0 * step);
            match self.try_step(objective, longer) {
                lower if lower < found => (step, found) = (longer, lower),
                _ => return Some(self.try_step(objective, step)),
            }
        }
        while found > value + SUFFICIENT_DECREASE * step * slope {
            let vertex = -slope * step * step / (2.0 * (found - value - slope * step));
            step = if found.is_finite() { vertex.max(0.1 * step) } else { 0.3 * step };
            if -step * slope < 1e-12 {
                return None;
            }
            found = self.try_step(objective, step);
        }
        (found < value || step == room).then_some(found)
    }

    fn try_step(&mut self, objective: &mut impl Objective, step: f64) -> f64 {
        for (index, variable) in self.variables.iter().enumerate() {
            let (x, direction) = (self.x[index], self.direction[index]);
            self.trial[index] = match step >= variable.room(x, direction) {
                true if direction > 0.0 => variable.high,
                true => variable.low,
                false => (x + step * direction).max(variable.low).min(variable.high),
            };
        }
        Some(objective.value(&self.trial)).filter(|v| v.is_finite()).unwrap_or(f64::INFINITY)
    }

    /// Moves to the trial point, and learns the curvature from the change in the gradient.
    fn accept(&mut self) {
        let count = self.x.len();
        std::mem::swap(&mut self.x, &mut self.trial);
        std::mem::swap(&mut self.gradient, &mut self.next_gradient);
        let (step, change, image) = (&mut self.trial, &mut self.next_gradient, &mut self.direction);
        for index in 0..count {
            step[index] = self.x[index] - step[index];
            change[index] = self.gradient[index] - change[index];
        }
        let curvature = dot(step, change);
        if curvature <= 1e-14 || curvature.is_nan() {
            return;
        }
        for (index, image) in image.iter_mut().enumerate() {
            *image = dot(&self.inverse[index * count..][..count], change) / curvature;
        }
        let weight = (1.0 + dot(change, image)) / curvature;
        for (index, row) in self.inverse.chunks_exact_mut(count).enumerate() {
            let (of_step, of_image) = (weight * step[index] - image[index], step[index]);
            for ((entry, step), image) in row.iter_mut().zip(&*step).zip(&*image) {
                *entry += of_step * step - of_image * image;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn valley(x: &[f64]) -> f64 {
        100.0 * (x[1] - x[0] * x[0]).powi(2) + (1.0 - x[0]).powi(2)
    }

    #[test]
    fn it_follows_a_curved_valley_to_its_bottom_or_to_a_bound() {
        let (x, y) = (Variable::free(-1.2, 0.1), Variable::free(1.0, 0.1));
        for (x, expected) in [(x, 1.0), (x.within(-2.0, 0.5), 0.5), (Variable::pinned(2.0), 2.0)] {
            let found = optimise(&mut valley, &[x, y], 1e-12);
            assert!(found.has_converged && (found.x[0] - expected).abs() < 1e-3, "{found:?}");
            assert!((found.x[1] - expected * expected).abs() < 1e-3, "{found:?}");
        }
    }

    #[test]
    fn a_slope_with_no_bottom_does_not_converge() {
        let found = optimise_from(&mut |x: &[f64]| x[0], [vec![Variable::free(0.0, 1.0)]], 1e-9);
        assert!(!found.unwrap().has_converged);
    }

    #[test]
    fn a_value_that_is_not_finite_loses() {
        let mut cliff = |x: &[f64]| if x[0] < 1.0 { f64::NAN } else { x[0] };
        let starts = [0.0, 3.0].map(|x| vec![Variable::free(x, 1.0)]);
        assert!((optimise_from(&mut cliff, starts, 1e-9).unwrap().value - 1.0).abs() < 1e-6);
    }
}
