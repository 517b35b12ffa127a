//! How a shock spreads through a system (chapters 2 and 3 of Lütkepohl 2005).

use nalgebra::{DMatrix, DVector};

use super::SystemFit;
use crate::models::{Interval, Level};
use crate::series::Frequency;
use crate::table::shows_as_table;
use crate::{Cell, Error, Result, Series, Table, numeric};

/// A band's work grows with the cube of this.
const MOST_STEPS: usize = 400;

/// How one series moves after a shock to another. See [`SystemFit::impulse_response`].
#[derive(Clone)]
pub struct ImpulseResponse {
    shock: String,
    response: Series,
    standard_errors: Series,
}

impl ImpulseResponse {
    /// The name of the series that was shocked.
    pub fn shock(&self) -> &str {
        &self.shock
    }

    /// The response, at the times 0, 1, 2 and so on after the shock.
    pub fn response(&self) -> &Series {
        &self.response
    }

    /// Its asymptotic standard errors, by the delta method. Long-run relations are taken as known.
    pub fn standard_errors(&self) -> &Series {
        &self.standard_errors
    }

    /// The normal confidence band at a level in percent. It holds at each step alone, not at all of them at once.
    pub fn band(&self, level: f64) -> Result<Interval> {
        let z = numeric::normal_quantile(1.0 - Level::new(level)?.miss_rate() / 2.0);
        let bound =
            |z: f64| self.response.zip_with(&self.standard_errors, |y, error| y + z * error);
        Ok(Interval { lower: bound(-z)?, upper: bound(z)? })
    }

    /// A row for each step: `step`, `response` and `standard_error`.
    pub fn to_table(&self) -> Table {
        let rows = self.response.values().iter().zip(self.standard_errors.values()).enumerate();
        Table::new(["step", "response", "standard_error"])
            .with_rows(rows.map(|(step, (y, e))| (step, *y, *e)))
    }

    fn summary(&self) -> Table {
        let title =
            format!("The response of {} to a shock in {}", self.response.name(), self.shock);
        self.to_table().with_heading("standard_error", "standard error").with_title(title)
    }
}

shows_as_table!(ImpulseResponse, summary);

/// Which shocks the errors in forecasting a series come from. See [`SystemFit::variance_decomposition`].
#[derive(Clone)]
pub struct VarianceDecomposition {
    series: String,
    shares: Vec<Series>,
}

impl VarianceDecomposition {
    /// The name of the series that is forecast.
    pub fn series(&self) -> &str {
        &self.series
    }

    /// For each shock, under its series' name, its share of the variance at 1, 2 and more steps ahead. They add up to 1.
    pub fn shares(&self) -> &[Series] {
        &self.shares
    }

    /// One of the [`shares`](Self::shares).
    pub fn share(&self, shock: &str) -> Result<Series> {
        Series::named(&self.shares, "series", shock)
    }

    /// A row for each step ahead, and a column for each shock.
    pub fn to_table(&self) -> Table {
        let row = |step: usize| {
            let shares = self.shares.iter().map(|share| share.values()[step].into());
            [(step + 1).into()].into_iter().chain(shares).collect::<Vec<Cell>>()
        };
        Table::new(["step"].into_iter().chain(self.shares.iter().map(Series::name)))
            .with_rows((0..self.shares[0].len()).map(row))
    }

    fn summary(&self) -> Table {
        let title = format!("Each shock's share of the forecast error variance of {}", self.series);
        self.to_table().with_decimals(3).with_title(title)
    }
}

shows_as_table!(VarianceDecomposition, summary);

impl SystemFit {
    /// How `response` moves over so many steps, up to 400, after an orthogonalised shock to `shock` of one standard
    /// deviation. The order of the series matters: within a step, a shock moves only its own series and those after
    /// it. It follows statsmodels' `irf` with `orth=True`.
    ///
    /// ```
    /// use tszoo::prelude::*;
    ///
    /// let growth = |name| zoo::dataset("us-macro")?.column(name)?.returns();
    /// let fit = Var::new(1).fit(&[growth("gdp")?, growth("consumption")?])?;
    /// let found = fit.impulse_response("consumption", "gdp", 8)?;
    /// assert!(found.response().at(0)? == 0.0 && found.band(95.0)?.lower.at(1)? > 0.0);
    /// assert_eq!(found.to_table().rows().len(), 9);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn impulse_response(
        &self,
        shock: &str,
        response: &str,
        steps: usize,
    ) -> Result<ImpulseResponse> {
        self.response(shock, response, steps, true)
    }

    /// The same after a shock of 1 to one series alone, which takes no order. It is statsmodels' `orth=False`.
    ///
    /// ```
    /// use tszoo::prelude::*;
    ///
    /// let growth = |name| zoo::dataset("us-macro")?.column(name)?.returns();
    /// let fit = Var::new(1).fit(&[growth("gdp")?, growth("cpi")?])?;
    /// let next = fit.unit_response("cpi", "gdp", 4)?.response().at(1)?;
    /// assert_eq!(next, fit.coefficient("gdp", "cpi, lag 1")?);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn unit_response(
        &self,
        shock: &str,
        response: &str,
        steps: usize,
    ) -> Result<ImpulseResponse> {
        self.response(shock, response, steps, false)
    }

    /// Shares out the variance of a series' forecast errors, up to 400 steps ahead, among the orthogonalised
    /// shocks. It follows statsmodels' `fevd`.
    ///
    /// ```
    /// use tszoo::prelude::*;
    ///
    /// let growth = |name| zoo::dataset("us-macro")?.column(name)?.returns();
    /// let fit = Var::new(1).fit(&[growth("gdp")?, growth("consumption")?])?;
    /// let own = fit.variance_decomposition("gdp", 8)?.share("gdp")?;
    /// assert!(own.at(1)? == 1.0 && own.at(8)? < 0.95);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn variance_decomposition(
        &self,
        series: &str,
        steps: usize,
    ) -> Result<VarianceDecomposition> {
        Error::require_within("the number of steps", steps, 1..=MOST_STEPS)?;
        let (root, count) = (self.root()?, self.panel.len());
        let (mut sums, mut shares) = (DVector::zeros(count), vec![Vec::new(); count]);
        for weights in self.equations.weights(self.position(series)?).take(steps) {
            sums += root.tr_mul(&weights.shocks).map(|response| response * response);
            shares.iter_mut().zip(&sums).for_each(|(share, sum)| share.push(sum / sums.sum()));
        }
        let named = |(shares, of): (Vec<f64>, &Series)| {
            Ok(Series::from_values(shares)?.with_name(of.name()))
        };
        let shares = shares.into_iter().zip(&self.panel).map(named).collect::<Result<_>>()?;
        Ok(VarianceDecomposition { series: series.into(), shares })
    }

    /// The lower triangular P whose PP′ is the shocks' covariance matrix Σ.
    fn root(&self) -> Result<DMatrix<f64>> {
        let exact = || {
            Error::undefined("an orthogonalised shock", "some series follows exactly from the rest")
        };
        Ok(self.equations.shock_covariance().cholesky().ok_or_else(exact)?.unpack())
    }

    /// With ψₕ the response's weights on the shocks of h steps before, and zₛ the terms s steps into the shock's
    /// path, an error dB in the coefficients moves the response by Σₛ ψ′ₕ₋ₛ dB zₛ. Their covariance is Σ ⊗ (X′X)⁻¹.
    /// An error in P is P times a triangle of independent errors, with the variance 1/T, or 1/2T on the diagonal.
    fn response(
        &self,
        shock: &str,
        response: &str,
        steps: usize,
        is_orthogonal: bool,
    ) -> Result<ImpulseResponse> {
        Error::require_within("the number of steps", steps, 1..=MOST_STEPS)?;
        let (from, to, equations) =
            (self.position(shock)?, self.position(response)?, &self.equations);
        let count = self.panel.len();
        let root = if is_orthogonal { self.root()? } else { DMatrix::identity(count, count) };
        let psi: Vec<_> = equations.weights(to).take(steps + 1).map(|one| one.shocks).collect();
        let psi = DMatrix::from_columns(&psi);

        let start = |at: usize| [vec![0.0; equations.first], vec![root[(at, from)]]].concat();
        let mut path: Vec<Vec<f64>> = (0..count).map(start).collect();
        let terms: Vec<_> =
            (0..steps).map(|_| equations.whitened(equations.advance(&mut path, false))).collect();
        let terms = DMatrix::from_columns(&terms);
        let (of_shocks, of_terms) =
            (psi.tr_mul(&(equations.shock_covariance() * &psi)), terms.tr_mul(&terms));
        let theta = root.tr_mul(&psi);
        let standard_error = |h: usize| {
            let pairs = (0..h).flat_map(|s| (0..h).map(move |u| (s, u)));
            let mut variance: f64 =
                pairs.map(|(s, u)| of_shocks[(h - 1 - s, h - 1 - u)] * of_terms[(s, u)]).sum();
            if is_orthogonal {
                let later: f64 = (from + 1..count).map(|at| theta[(at, h)].powi(2)).sum();
                variance += (theta[(from, h)].powi(2) / 2.0 + later) / equations.rows() as f64;
            }
            variance.max(0.0).sqrt()
        };
        let series = &self.panel[to];
        let values = Series::new(0, Frequency::WHOLE_NUMBERS, theta.row(from).iter().copied())?;
        let response = values.with_name(series.name()).with_unit(series.unit());
        let standard_errors = response.with_values((0..=steps).map(standard_error))?;
        Ok(ImpulseResponse { shock: shock.into(), response, standard_errors })
    }
}
