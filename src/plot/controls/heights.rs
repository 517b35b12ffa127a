//! The heights to which a point can be dragged.

use std::ops::RangeInclusive;

use crate::{Error, Result};

/// About a hundred heights, a round step apart. One of them is the start, exactly.
pub(super) struct Heights {
    pub values: Vec<f64>,
    pub start: usize,
    range: RangeInclusive<f64>,
    step: f64,
}

impl Heights {
    pub fn new(label: &str, range: RangeInclusive<f64>, start: f64) -> Result<Self> {
        let (low, high) = (*range.start(), *range.end());
        if !range.contains(&start) || !(high - low).is_finite() {
            return Err(Error::invalid(format!(
                "`{label}` starts at {start}, which must lie in a finite range, and not {low} to {high}"
            )));
        }
        let wanted = if high > low { ((high - low) / 100.0).max(1e-200) } else { 1.0 };
        let scale = 10_f64.powi(-(wanted.log10() + 1e-9).floor() as i32);
        let digit = [5.0, 2.0].into_iter().find(|digit| *digit <= wanted * scale + 1e-9);
        let digit = digit.unwrap_or(1.0);
        let count = |room: f64| (room * scale / digit + 1e-9) as i32;
        let at = |k: i32| match k {
            0 => start,
            _ => ((start * scale + f64::from(k) * digit) / scale).clamp(low, high),
        };
        let below = count(start - low);
        let values = (-below..=count(high - start)).map(at).collect();
        Ok(Self { values, start: below as usize, range, step: digit / scale })
    }

    pub fn ends(&self) -> [f64; 2] {
        [*self.range.start(), *self.range.end()]
    }

    /// Each to the digit in which neighbours differ.
    pub fn texts(&self) -> Vec<String> {
        let decimals = (-self.step.log10() - 1e-9).ceil().max(0.0) as usize;
        self.values.iter().map(|value| format!("{value:.decimals$}")).collect()
    }

    pub fn nearest(&self, label: &str, text: &str) -> Result<usize> {
        if let Some(at) = self.texts().iter().position(|one| one == text) {
            return Ok(at);
        }
        let ([low, high], asked) = (self.ends(), text.parse::<f64>().ok());
        let asked = asked.filter(|asked| self.range.contains(asked)).ok_or_else(|| {
            Error::invalid(format!(
                "{text} is no height of `{label}`, which runs from {low} to {high}"
            ))
        })?;
        let distance = |at: &usize| (self.values[*at] - asked).abs();
        let nearest = (0..self.values.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
        Ok(nearest.unwrap_or(self.start))
    }
}
