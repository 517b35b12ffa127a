//! The summing matrix, and the projection that makes forecasts add up.

use nalgebra::DMatrix;

use crate::{Error, Result};

/// For each series, the positions of the bottom ones in it. The bottom series come first.
#[derive(Clone)]
pub(super) struct Summing {
    pub leaves: Vec<Vec<usize>>,
    pub bottom: usize,
}

impl Summing {
    pub fn of_bottom(bottom: usize) -> Self {
        Self { leaves: (0..bottom).map(|at| vec![at]).collect(), bottom }
    }

    pub fn matrix(&self) -> DMatrix<f64> {
        let mut matrix = DMatrix::zeros(self.leaves.len(), self.bottom);
        for (at, leaves) in self.leaves.iter().enumerate() {
            leaves.iter().for_each(|leaf| matrix[(at, *leaf)] = 1.0);
        }
        matrix
    }

    /// The number of bottom series in each.
    pub fn sizes(&self) -> Vec<f64> {
        self.leaves.iter().map(|leaves| leaves.len() as f64).collect()
    }

    /// The matrix G that turns all the forecasts into those of the bottom series. With the constraints C and
    /// the weights W, it takes W C′ (C W C′)⁻¹ C y from the bottom forecasts. Without weights it takes nothing.
    pub fn to_bottom(&self, weights: Option<DMatrix<f64>>, method: &str) -> Result<DMatrix<f64>> {
        let (count, bottom, summing) = (self.leaves.len(), self.bottom, self.matrix());
        let mut to_bottom = DMatrix::identity(bottom, count);
        if let Some(weights) = weights.filter(|_| count > bottom) {
            let constraints = DMatrix::from_fn(count - bottom, count, |sum, at| {
                if at < bottom {
                    -summing[(bottom + sum, at)]
                } else {
                    f64::from(at == bottom + sum)
                }
            });
            let spread = weights * constraints.transpose();
            let exact =
                || Error::undefined(method, "the residuals of some sum and its parts always agree");
            let root = (&constraints * &spread).cholesky().ok_or_else(exact)?;
            to_bottom -= root.solve(&spread.rows(0, bottom).transpose()).transpose() * constraints;
        }
        Ok(to_bottom)
    }
}

pub(super) fn diagonal(values: Vec<f64>) -> DMatrix<f64> {
    DMatrix::from_diagonal(&values.into())
}
