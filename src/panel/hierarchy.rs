//! Series that add up.

use super::summing::Summing;
use crate::table::shows_as_table;
use crate::{Cell, Error, Result, Series, Table};

const MOST_SERIES: usize = 5000;

/// Some series, and named sums of them. Sums may overlap, so a product can belong to a brand and to a
/// region. It holds up to 5,000 series in all.
///
/// ```
/// use tszoo::prelude::*;
///
/// let fuel = |name| zoo::dataset("us-energy")?.column(name)?.since(2010);
/// let fuels = Hierarchy::new(&[fuel("coal")?, fuel("gas")?])?.sum("both", ["coal", "gas"])?;
/// let fits: Vec<_> = Theta::auto().fit_panel(fuels.series()).into_iter().collect::<Result<_, _>>()?;
/// let ahead = fuels.reconcile(&fits, 12, Reconciliation::MinT)?;
/// let [coal, gas, both] = [0, 1, 2].map(|at| ahead[at].point().mean());
/// assert!((coal + gas - both).abs() < 1e-9 * both);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Hierarchy {
    pub(super) series: Vec<Series>,
    pub(super) summing: Summing,
}

impl Hierarchy {
    /// The series at the bottom, which must have different names and the same times.
    pub fn new(bottom: &[Series]) -> Result<Self> {
        Error::require_within("the number of series", bottom.len(), 1..=MOST_SERIES)?;
        Series::require_distinct_names(bottom)?;
        let first = &bottom[0];
        for series in bottom {
            if first.position_of(series)? != 0 || series.len() != first.len() {
                let span = |one: &Series| {
                    format!("`{}` runs from {} to {}", one.name(), one.start(), one.end())
                };
                return Err(Error::invalid(format!(
                    "the series of a hierarchy need the same times, but {} and {}",
                    span(first),
                    span(series)
                )));
            }
        }
        Ok(Self { series: bottom.to_vec(), summing: Summing::of_bottom(bottom.len()) })
    }

    /// Adds the sum of some series, or of earlier sums. It has a gap wherever a part has.
    pub fn sum<S: AsRef<str>>(
        mut self,
        name: &str,
        parts: impl IntoIterator<Item = S>,
    ) -> Result<Self> {
        Error::require_within("the number of series", self.series.len() + 1, 1..=MOST_SERIES)?;
        let (names, mut leaves) = (self.series.iter().map(Series::name), Vec::<usize>::new());
        for part in parts {
            let (part, known) = (part.as_ref(), names.clone());
            let at = names.clone().position(|one| one == part);
            leaves.extend(
                &self.summing.leaves[at.ok_or_else(|| Error::unknown("series", part, known))?],
            );
        }
        leaves.sort_unstable();
        if let Some(pair) = leaves.windows(2).find(|pair| pair[0] == pair[1]) {
            let twice = &self.series[pair[0]];
            return Err(Error::invalid(format!("`{name}` would count `{}` twice", twice.name())));
        }
        let none = || Error::invalid(format!("`{name}` needs a part"));
        let first = &self.series[*leaves.first().ok_or_else(none)?];
        let total = |t: usize| leaves.iter().map(|at| self.series[*at].values()[t]).sum();
        let sum = first.without_regressors().with_values((0..first.len()).map(total))?;
        self.series.push(sum.with_name(name));
        self.summing.leaves.push(leaves);
        Series::require_distinct_names(&self.series)?;
        Ok(self)
    }

    /// Adds a sum for each group of bottom series whose names agree in these keys. The keys of `north/tea` are
    /// `north` and `tea`, at the positions 0 and 1. A sum's name has `*` for each other key, and no keys give the total.
    ///
    /// ```
    /// use tszoo::prelude::*;
    ///
    /// let trips = Hierarchy::new(&zoo::dataset("trips")?.panel())?.sum_by(&[2])?.sum_by(&[])?;
    /// let sums: Vec<&str> = trips.series()[304..].iter().map(Series::name).collect();
    /// assert_eq!(sums, ["*/*/Business", "*/*/Holiday", "*/*/Other", "*/*/Visiting", "*/*/*"]);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn sum_by(self, keys: &[usize]) -> Result<Self> {
        let mut groups: Vec<(String, Vec<String>)> = Vec::new();
        let count = self.series[0].name().split('/').count();
        for name in self.series[..self.summing.bottom].iter().map(Series::name) {
            let own: Vec<&str> = name.split('/').collect();
            if own.len() != count {
                let first = self.series[0].name();
                return Err(Error::invalid(format!(
                    "`{first}` and `{name}` have different numbers of keys"
                )));
            }
            keys.iter().try_for_each(|key| {
                Error::require_within("the position of a key", *key, 0..=count - 1)
            })?;
            let kept =
                own.iter().enumerate().map(|(at, key)| if keys.contains(&at) { key } else { "*" });
            let group = kept.collect::<Vec<_>>().join("/");
            match groups.iter_mut().find(|(known, _)| *known == group) {
                Some((_, parts)) => parts.push(name.into()),
                None => groups.push((group, vec![name.into()])),
            }
        }
        groups.into_iter().try_fold(self, |all, (name, parts)| all.sum(&name, parts))
    }

    /// The summing matrix S: a row for each of the [`series`](Self::series), with a 1 under each bottom series in it.
    ///
    /// ```
    /// use tszoo::prelude::*;
    ///
    /// let parts = ["a", "b"].map(|name| zoo::beer().with_name(name));
    /// let matrix = Hierarchy::new(&parts)?.sum("both", ["a", "b"])?.summing_matrix();
    /// assert_eq!(matrix.to_csv(), "series,a,b\na,1,0\nb,0,1\nboth,1,1\n");
    /// # Ok::<(), Error>(())
    /// ```
    pub fn summing_matrix(&self) -> Table {
        let (names, bottom) = (self.series.iter().map(Series::name), self.summing.bottom);
        let row = |(name, leaves): (&str, &Vec<usize>)| {
            let ones = (0..bottom).map(|at| usize::from(leaves.binary_search(&at).is_ok()).into());
            [name.into()].into_iter().chain(ones).collect::<Vec<Cell>>()
        };
        Table::new(["series"].into_iter().chain(names.clone().take(bottom)))
            .with_rows(names.zip(&self.summing.leaves).map(row))
    }

    /// The bottom series and then the sums, in the order given.
    pub fn series(&self) -> &[Series] {
        &self.series
    }

    fn summary(&self) -> Table {
        let row = |(series, leaves): (&Series, &Vec<usize>)| {
            let names: Vec<&str> = leaves.iter().map(|at| self.series[*at].name()).collect();
            (series.name().to_owned(), names.join(" + "))
        };
        let sums = self.series.iter().zip(&self.summing.leaves).skip(self.summing.bottom);
        Table::new(["sum", "of"])
            .with_rows(sums.map(row))
            .with_title(format!("A hierarchy on {} series", self.summing.bottom))
    }
}

shows_as_table!(Hierarchy, summary);
