//! Searches along one dimension.

use super::solvers::brent;

/// Where in a range a function is least. A grid finds the valley, and Brent's method its bottom. A value
/// that is not finite loses.
pub(crate) fn minimise(function: impl Fn(f64) -> f64, low: f64, high: f64) -> f64 {
    const GRID: usize = 30;
    // Brent's method multiplies differences of values, which must not overflow.
    const WORST: f64 = 1e300;
    let at = |x: f64| (x, Some(function(x)).filter(|cost| cost.is_finite()).unwrap_or(WORST));
    let (spacing, grain) = ((high - low) / GRID as f64, 1e-8 * (high - low));
    let grid: [_; GRID + 1] =
        std::array::from_fn(|index| at(high.min(low + spacing * index as f64)));
    let lowest = (0..=GRID).min_by(|a, b| grid[*a].1.total_cmp(&grid[*b].1)).unwrap_or(0);
    let [left, best, right] =
        [lowest.saturating_sub(1), lowest, GRID.min(lowest + 1)].map(|index| grid[index]);
    // At an end of the range, one look shows whether the valley goes on falling to it.
    let inwards = if lowest == 0 { grain } else { -grain };
    if lowest.is_multiple_of(GRID) && at(best.0 + inwards).1 >= best.1 {
        return best.0;
    }
    let found = brent(&|x| at(x).1, left.0, right.0, grain);
    found.filter(|found| found.1 < best.1).unwrap_or(best).0
}

/// The point between `low` and `high` at which a condition turns from true to false.
pub(crate) fn bisect(is_below: impl Fn(f64) -> bool, mut low: f64, mut high: f64) -> f64 {
    loop {
        let middle = low.midpoint(high);
        if !(middle > low && middle < high) {
            return middle;
        }
        *(if is_below(middle) { &mut low } else { &mut high }) = middle;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_a_bottom_that_is_smooth_sharp_beside_a_cliff_or_at_an_end() {
        let shapes: [fn(f64) -> f64; 4] =
            [|d| d.exp() - d, f64::abs, |d| d.powi(4), |d| if d < 0.0 { f64::NAN } else { d }];
        for (index, shape) in shapes.into_iter().enumerate() {
            for bottom in [-2.0, -1.0, -0.9999, 0.0, 0.123_456, 1.97, 2.0] {
                let found = minimise(|x| shape(x - bottom), -1.0, 2.0);
                assert!(
                    (found - bottom.max(-1.0)).abs() < 1e-7,
                    "shape {index}: {found}, {bottom}"
                );
            }
        }
    }
}
