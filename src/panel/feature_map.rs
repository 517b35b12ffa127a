//! A panel on a page: the first two principal components of its features.

use nalgebra::DMatrix;

use super::FeatureTable;
use crate::table::shows_as_table;
use crate::{Error, Result, Table, numeric};

/// A point for each series, so that those with like features lie close. See [`FeatureTable::map`].
#[derive(Clone)]
pub struct FeatureMap {
    ids: Vec<String>,
    points: Vec<(f64, f64)>,
    loadings: Vec<(String, f64, f64)>,
    explained: [f64; 2],
}

impl FeatureTable {
    /// The first two principal components of these features, each standardised. A feature that a series lacks
    /// counts as average. Each component points the way of its largest loading.
    ///
    /// ```
    /// use tszoo::prelude::*;
    ///
    /// let features = panel::features(&zoo::dataset("retail")?.panel());
    /// let map = features.map(&["trend_strength", "seasonal_strength", "spectral_entropy"])?;
    /// assert!(map.points().len() == 114 && map.explained().iter().sum::<f64>() > 0.8);
    /// assert!(map.to_table().to_csv().starts_with("id,pc1,pc2\nACT/books,"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn map(&self, features: &[&str]) -> Result<FeatureMap> {
        let count = self.ids.len();
        if count < 3 || features.len() < 2 {
            let given = format!("{count} and {}", features.len());
            return Err(Error::invalid(format!(
                "a map needs 3 series and 2 features, and was given {given}"
            )));
        }
        let mut standardised = Vec::new();
        for feature in features {
            let values = self.column(feature)?;
            let known = values.iter().copied().filter(|value| !value.is_nan());
            let mean = numeric::mean(known.clone());
            let deviation = numeric::mean(known.map(|value| (value - mean).powi(2))).sqrt();
            if deviation.is_nan() || numeric::is_rounding_error(deviation, mean.abs()) {
                return Err(Error::undefined(
                    "the map",
                    format!("`{feature}` does not vary; leave it out"),
                ));
            }
            standardised.extend(
                values
                    .iter()
                    .map(|value| if value.is_nan() { 0.0 } else { (value - mean) / deviation }),
            );
        }
        let values = DMatrix::from_vec(count, features.len(), standardised);
        let eigen = values.tr_mul(&values).symmetric_eigen();
        let mut order: Vec<usize> = (0..features.len()).collect();
        order.sort_by(|a, b| eigen.eigenvalues[*b].total_cmp(&eigen.eigenvalues[*a]));
        let [x, y] = [0, 1].map(|rank| {
            let axis = eigen.eigenvectors.column(order[rank]);
            axis * axis[axis.iamax()].signum()
        });
        Ok(FeatureMap {
            ids: self.ids.clone(),
            points: (&values * &x).iter().copied().zip((&values * &y).iter().copied()).collect(),
            loadings: features
                .iter()
                .enumerate()
                .map(|(at, name)| (name.to_string(), x[at], y[at]))
                .collect(),
            explained: [0, 1].map(|rank| eigen.eigenvalues[order[rank]] / eigen.eigenvalues.sum()),
        })
    }
}

impl FeatureMap {
    /// The two components of each series, in the panel's order.
    pub fn points(&self) -> &[(f64, f64)] {
        &self.points
    }

    /// Each feature with its weight in each component.
    pub fn loadings(&self) -> &[(String, f64, f64)] {
        &self.loadings
    }

    /// The share of the features' variance that each component holds.
    pub fn explained(&self) -> [f64; 2] {
        self.explained
    }

    /// A row for each series: `id`, `pc1` and `pc2`.
    pub fn to_table(&self) -> Table {
        let rows = self.ids.iter().zip(&self.points).map(|(id, (x, y))| (id.as_str(), *x, *y));
        Table::new(["id", "pc1", "pc2"]).with_rows(rows)
    }

    fn summary(&self) -> Table {
        let [first, second] = self.explained.map(|share| 100.0 * share);
        Table::new(["feature", "first component", "second component"])
            .with_rows(self.loadings.clone())
            .with_decimals(2)
            .with_title("Loadings of the principal components")
            .with_notes([format!("They hold {first:.0}% and {second:.0}% of the variance.")])
    }
}

shows_as_table!(FeatureMap, summary);
