//! Reduced-rank regression: the sums of levels that best predict the changes (Johansen 1988).

use nalgebra::DMatrix;

use crate::numeric::{self, LeastSquares};
use crate::stats::Deterministic;
use crate::{Error, Result, Series};

const MOST_LAGS: usize = 500;

/// The canonical correlations of the changes with the levels a step before, given the earlier changes.
pub(crate) struct Canonical {
    /// The squared correlations, from the greatest down.
    pub eigenvalues: Vec<f64>,
    /// For each, a column with a weight for each series, and then for any restricted constant.
    pub vectors: DMatrix<f64>,
    pub rows: usize,
}

impl Canonical {
    /// The series must share their times and have no gaps. A restricted constant is one more level.
    pub fn new(
        panel: &[Series],
        lags: usize,
        terms: Deterministic,
        has_restricted_constant: bool,
        what: &str,
    ) -> Result<Self> {
        Error::require_within("the number of lags", lags, 0..=MOST_LAGS)?;
        let (count, length) = (panel.len(), panel[0].len());
        Error::require(what, lags + 4 + count * (lags + 2), length)?;
        let column =
            |value: &dyn Fn(usize) -> f64| (lags + 1..length).map(value).collect::<Vec<f64>>();
        let each = |value: &dyn Fn(&[f64], usize) -> f64| -> Vec<Vec<f64>> {
            panel.iter().map(|series| column(&|t| value(series.values(), t))).collect()
        };
        let mut given = match terms {
            Deterministic::None => vec![],
            Deterministic::Constant => vec![column(&|_| 1.0)],
            Deterministic::Trend => vec![column(&|_| 1.0), column(&|t| t as f64)],
        };
        given.extend((1..=lags).flat_map(|lag| each(&|y, t| y[t - lag] - y[t - lag - 1])));
        let (changes, mut levels) = (each(&|y, t| y[t] - y[t - 1]), each(&|y, t| y[t - 1]));
        levels.extend(has_restricted_constant.then(|| column(&|_| 1.0)));

        let exact =
            || Error::undefined(what, "some series is constant, or follows exactly from the rest");
        if numeric::independent(given.iter().chain(&levels).chain(&changes)).contains(&false) {
            return Err(exact());
        }
        let rows = changes[0].len();
        let factorised = |columns: &[Vec<f64>]| {
            let mut rest = Vec::new();
            for column in columns {
                let fitted = LeastSquares::new(&given, column).ok_or_else(exact)?.fitted(&given);
                rest.extend(column.iter().zip(fitted).map(|(y, fitted)| y - fitted));
            }
            Ok::<_, Error>(DMatrix::from_vec(rows, columns.len(), rest).qr().unpack())
        };
        let ((of_changes, _), (of_levels, triangle)) =
            (factorised(&changes)?, factorised(&levels)?);
        let pairs = (of_levels.transpose() * of_changes).svd(true, false);
        let vectors =
            pairs.u.and_then(|u| triangle.solve_upper_triangular(&u)).ok_or_else(exact)?;
        Ok(Self {
            eigenvalues: pairs.singular_values.iter().map(|r| r * r).collect(),
            vectors,
            rows,
        })
    }
}
