//! Vector autoregression (Sims 1980).

use super::SystemFit;
use super::equations::{Equations, Term, common};
use crate::{Error, ErrorKind, Result, Series, Table};

pub(super) const HIGHEST_ORDER: usize = 500;

/// Regresses each series on a constant and the last `p` values of all of them, by least squares. It
/// follows statsmodels' `VAR`. It uses the times that the series share, and refuses gaps among those.
///
/// A term is called `NAME, lag k`.
///
/// ```
/// use tszoo::prelude::*;
///
/// let growth = |name| zoo::dataset("us-macro")?.column(name)?.returns();
/// let fit = Var::auto(8).fit(&[growth("gdp")?, growth("consumption")?])?;
/// assert!(fit.granger("consumption", "gdp")?.rejects());
/// assert_eq!(fit.forecast(4)?[0].history().name(), "gdp");
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Var {
    order: usize,
    is_chosen: bool,
}

impl Var {
    /// With this many lags, up to 500.
    pub fn new(order: usize) -> Self {
        Self { order, is_chosen: false }
    }

    /// With the number of lags, from 0 to `most`, that has the least AIC. An order whose terms are
    /// collinear is left out.
    pub fn auto(most: usize) -> Self {
        Self { order: most, is_chosen: true }
    }

    /// AIC, BIC and Hannan and Quinn's criterion for each order up to this model's. All are fitted to the
    /// same steps, and are on Lütkepohl's scale: the log of the residuals' determinant plus a penalty.
    ///
    /// ```
    /// use tszoo::prelude::*;
    ///
    /// let growth = |name| zoo::dataset("us-macro")?.column(name)?.returns();
    /// let table = Var::new(4).criteria(&[growth("gdp")?, growth("cpi")?])?;
    /// assert!(table.to_csv().starts_with("order,AIC,BIC,HQ\n0,"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn criteria(&self, panel: &[Series]) -> Result<Table> {
        let all = self.each_order(&common(panel, "a VAR")?)?.into_iter().enumerate();
        let rows = all.map(|(order, [aic, bic, hq])| (order, aic, bic, hq));
        Ok(Table::new(["order", "AIC", "BIC", "HQ"]).with_rows(rows))
    }

    /// Estimates the equations.
    pub fn fit(&self, panel: &[Series]) -> Result<SystemFit> {
        let (panel, mut order) = (common(panel, "a VAR")?, self.order);
        if self.is_chosen {
            let all = self.each_estimable_order(&panel)?.into_iter().enumerate();
            order = all.min_by(|a, b| a.1[0].total_cmp(&b.1[0])).map_or(0, |(order, _)| order);
        }
        let equations = lagged(&panel, order, order)?;
        Ok(SystemFit::new(format!("VAR({order})"), order, panel, equations, Vec::new()))
    }

    /// A series that has only just begun to move makes its far lags collinear, and leaves the near ones.
    fn each_estimable_order(&self, panel: &[Series]) -> Result<Vec<[f64; 3]>> {
        match self.each_order(panel) {
            Err(error) if error.kind() != ErrorKind::TooShort && self.order <= HIGHEST_ORDER => {
                Self::new(0).each_order(panel).map_err(|_| error.clone())?;
                let mut lower = (0..self.order).rev().map(Self::new);
                lower.find_map(|model| model.each_order(panel).ok()).ok_or(error)
            }
            all => all,
        }
    }

    fn each_order(&self, panel: &[Series]) -> Result<Vec<[f64; 3]>> {
        let criteria = |order: usize| {
            let equations = lagged(panel, order, self.order)?;
            let (rows, count) = (equations.rows(), equations.terms.len() * panel.len());
            let exact =
                || Error::undefined("a VAR's AIC", "some series follows exactly from the rest");
            let root = equations.covariance(rows).cholesky().ok_or_else(exact)?;
            let misfit: f64 = root.l().diagonal().iter().map(|pivot| 2.0 * pivot.ln()).sum();
            let rows = rows as f64;
            Ok([2.0, rows.ln(), 2.0 * rows.ln().ln()]
                .map(|cost| misfit + cost * count as f64 / rows))
        };
        // The highest order needs the most values, so its refusal is the one to give.
        let mut all = (0..=self.order).rev().map(criteria).collect::<Result<Vec<_>>>()?;
        all.reverse();
        Ok(all)
    }
}

fn lagged(panel: &[Series], order: usize, first: usize) -> Result<Equations> {
    Error::require_within("a VAR's order", order, 0..=HIGHEST_ORDER)?;
    let mut terms = vec![Term::constant()];
    for lag in 1..=order {
        terms.extend(panel.iter().enumerate().map(|(at, series)| Term {
            name: format!("{}, lag {lag}", series.name()),
            constant: 0.0,
            parts: vec![(at, lag, 1.0)],
        }));
    }
    Equations::fit(panel, terms, first, false, &format!("VAR({order}) of {} series", panel.len()))
}
