//! What a layer of a figure draws.

use super::canvas::Pixel;
use super::panel::Extent;
use crate::Series;
use crate::series::time::DAY;

/// The data of one layer: a [`Series`], or pairs of x and y.
///
/// ```
/// use tszoo::prelude::*;
///
/// let over_time = Figure::new().line("", &zoo::airline());
/// let of_pairs = Figure::new().dots("", vec![(1.0, 2.0), (2.0, 3.0)]);
/// assert!(Figure::grid(2, [over_time, of_pairs]).to_svg().is_ok());
/// ```
#[derive(Clone, Debug)]
pub struct Points {
    /// A y of NaN breaks a line. Dates are in seconds.
    pub(super) xy: Vec<(f64, f64)>,
    pub(super) is_dated: bool,
    pub(super) unit: String,
    /// The usual length of a step, if the points are those of a series.
    pub(super) step: Option<f64>,
}

impl Points {
    /// Starts from the last of the earlier points, if these follow them with no step missing.
    pub(super) fn join_to(&mut self, earlier: &Self) {
        let (Some(last), Some(first)) = (earlier.xy.last(), self.xy.first()) else { return };
        let step = earlier.xy.windows(2).map(|pair| pair[1].0 - pair[0].0).fold(0.0, f64::max);
        if self.is_dated == earlier.is_dated && first.0 > last.0 && first.0 - last.0 <= step {
            self.xy.insert(0, *last);
        }
    }

    /// The middle and the density of each of up to 60 bins.
    pub(super) fn histogram(values: &[f64]) -> Self {
        let finite: Vec<f64> = values.iter().copied().filter(|value| value.is_finite()).collect();
        let Some(extent) = Extent::of(finite.iter().copied()) else { return Vec::new().into() };
        if extent.length() == 0.0 {
            return vec![(extent.low, 1.0)].into();
        }
        let bins = (finite.len() as f64).sqrt().clamp(5.0, 60.0).round();
        let (width, mut counts) = (extent.length() / bins, vec![0.0; bins as usize]);
        finite.iter().for_each(|value| {
            counts[(extent.share(*value) * bins).min(bins - 1.0) as usize] += 1.0
        });
        let bar = |(bin, count): (u32, f64)| {
            (extent.low + (f64::from(bin) + 0.5) * width, count / finite.len() as f64 / width)
        };
        (0..).zip(counts).map(bar).collect::<Vec<_>>().into()
    }
}

impl From<&Series> for Points {
    fn from(series: &Series) -> Self {
        let step = series.frequency().length();
        let mut xy: Vec<(f64, f64)> = Vec::with_capacity(series.len());
        for (time, value) in series.points() {
            let x = time.reading() as f64;
            // A line across a closed night or weekend would look like data.
            let follows_closure = |&(last, _): &(f64, f64)| x - last > step + 3600.0;
            if series.is_dated() && step < DAY as f64 && xy.last().is_some_and(follows_closure) {
                xy.push((x, f64::NAN));
            }
            xy.push((x, value));
        }
        Self { xy, is_dated: series.is_dated(), unit: series.unit().to_owned(), step: Some(step) }
    }
}

impl From<Vec<(f64, f64)>> for Points {
    fn from(mut xy: Vec<(f64, f64)>) -> Self {
        xy.retain(|(x, _)| x.is_finite());
        xy.iter_mut().filter(|(_, y)| y.is_infinite()).for_each(|(_, y)| *y = f64::NAN);
        Self { xy, is_dated: false, unit: String::new(), step: None }
    }
}

/// The parts of a line between two heights. It breaks where it crosses either.
pub(super) fn clipped(line: &[(f64, f64)], view: Extent) -> Vec<(f64, f64)> {
    let mut kept = Vec::new();
    for (at, &(x, y)) in line.iter().enumerate() {
        let (last_x, last_y) = line[at.saturating_sub(1)];
        let edges = if last_y < y { [view.low, view.high] } else { [view.high, view.low] };
        for edge in edges.into_iter().filter(|edge| (last_y - edge) * (y - edge) < 0.0) {
            kept.push((last_x + (x - last_x) * (edge - last_y) / (y - last_y), edge));
        }
        kept.push((x, if (view.low..=view.high).contains(&y) { y } else { f64::NAN }));
    }
    kept
}

/// The unbroken stretches of a line, thinned to the lowest and highest point of each pixel column,
/// so that spikes survive. A gap too narrow to see does not break the line.
pub(super) fn stretches(line: &[Pixel]) -> Vec<Vec<Pixel>> {
    let mut stretches: Vec<Vec<Pixel>> = Vec::new();
    for stretch in line.split(|(_, y)| y.is_nan()).filter(|stretch| !stretch.is_empty()) {
        match stretches.last_mut() {
            Some(last) if stretch[0].0 - last[last.len() - 1].0 < 1.0 => last.extend(stretch),
            _ => stretches.push(stretch.to_vec()),
        }
    }
    // A short line may be a curve that turns back, such as a circle, which thinning would flatten.
    if line.len() <= 200 {
        return stretches;
    }
    stretches.iter().map(|stretch| thinned(stretch)).collect()
}

fn thinned(stretch: &[Pixel]) -> Vec<Pixel> {
    let mut kept = Vec::new();
    for column in stretch.chunk_by(|a, b| a.0.floor() == b.0.floor()) {
        let by_height = |a: &usize, b: &usize| column[*a].1.total_cmp(&column[*b].1);
        let lowest = (0..column.len()).min_by(by_height).unwrap_or(0);
        let highest = (0..column.len()).max_by(by_height).unwrap_or(0);
        kept.push(column[lowest.min(highest)]);
        kept.extend((lowest != highest).then(|| column[lowest.max(highest)]));
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_both_spikes_and_little_else() {
        let mut line: Vec<Pixel> = (0..10_000).map(|i| (f64::from(i) / 100.0, 0.0)).collect();
        (line[4321].1, line[4322].1) = (9.0, -7.0);
        let thinned = stretches(&line).concat();
        assert!(thinned.len() <= 200);
        assert!(thinned.contains(&line[4321]) && thinned.contains(&line[4322]));
    }

    #[test]
    fn a_line_joins_only_one_that_it_continues() {
        let earlier = Points::from(vec![(1.0, 5.0), (2.0, 6.0)]);
        for (x, length) in [(3.0, 2), (4.0, 1), (2.0, 1)] {
            let mut later = Points::from(vec![(x, 7.0)]);
            later.join_to(&earlier);
            assert_eq!(later.xy.len(), length, "from {x}");
        }
    }

    #[test]
    fn a_runaway_line_ends_at_the_edge_and_does_not_run_along_it() {
        let line = [(0.0, 0.0), (2.0, 20.0), (3.0, 30.0), (5.0, -10.0)];
        let kept = clipped(&line, Extent { low: 0.0, high: 10.0 });
        assert_eq!(stretches(&kept), [[(0.0, 0.0), (1.0, 10.0)], [(4.0, 10.0), (4.5, 0.0)]]);
    }

    #[test]
    fn a_visible_gap_breaks_the_line() {
        let line = [(0.0, 1.0), (5.0, 1.0), (10.0, f64::NAN), (15.0, 1.0)];
        assert_eq!(stretches(&line), [vec![(0.0, 1.0), (5.0, 1.0)], vec![(15.0, 1.0)]]);
    }
}
