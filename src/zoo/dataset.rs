//! An entry of `datasets/manifest.toml`, and the loading of its file.

use std::io::BufRead;
use std::sync::{LazyLock, OnceLock};

use serde::Deserialize;

use crate::io::Reader;
use crate::series::Protocol;
use crate::{Error, Result, Series};

pub(super) static DATASETS: LazyLock<Vec<Dataset>> = LazyLock::new(|| {
    let manifest: Manifest = toml::from_str(include_str!("../../datasets/manifest.toml"))
        .expect("the manifest is tested");
    manifest.dataset.into_iter().map(Dataset).collect()
});

#[derive(Deserialize)]
struct Manifest {
    dataset: Vec<Listing>,
}

/// A built-in file of one or more series.
///
/// ```
/// let bikes = tszoo::zoo::dataset("bikes")?;
/// assert_eq!(bikes.columns(), ["rides", "coldest", "warmest", "precipitation"]);
/// assert_eq!(bikes.series().values(), bikes.column("rides")?.values());
/// # Ok::<(), tszoo::Error>(())
/// ```
#[derive(Debug)]
pub struct Dataset(pub(super) Listing);

/// Private, so that the manifest's layout can change.
#[derive(Debug, Deserialize)]
pub(super) struct Listing {
    pub(super) name: String,
    title: String,
    pub(super) frequency: String,
    columns: Vec<Column>,
    /// Whether the file's other columns follow those listed, in the first one's unit.
    #[serde(default)]
    has_more_columns: bool,
    pub(super) publisher: String,
    pub(super) terms: String,
    pub(super) package: String,
    pub(super) changes: String,
    protocol: Rules,
    #[serde(skip)]
    more_columns: OnceLock<Vec<String>>,
    #[serde(skip)]
    loaded: OnceLock<Vec<Series>>,
}

impl Listing {
    fn file(&self) -> &'static [u8] {
        let file = super::FILES.iter().find(|(name, _)| *name == self.name);
        file.expect("every entry of the manifest has a file").1()
    }

    fn header(&self) -> Vec<String> {
        let line = self.file().lines().next().and_then(Result::ok).unwrap_or_default();
        line.split(',').skip(1).map(String::from).collect()
    }

    fn more_columns(&self) -> &[String] {
        self.more_columns.get_or_init(|| {
            let mut names = if self.has_more_columns { self.header() } else { Vec::new() };
            names.retain(|name| self.columns.iter().all(|column| column.name != *name));
            names
        })
    }
}

#[derive(Debug, Deserialize)]
struct Column {
    name: String,
    unit: String,
}

#[derive(Debug, Deserialize)]
pub(super) struct Rules {
    validation: String,
    test: String,
    horizon: usize,
    step: usize,
}

impl Rules {
    pub(super) fn on(&self, series: &Series) -> Result<Protocol> {
        let test = series.since(&self.test)?.len();
        let validation = series.since(&self.validation)?.len() - test;
        Protocol::new(series.split(validation, test)?, self.horizon, self.step)
    }
}

impl Dataset {
    /// The short name, as in `zoo:NAME` on the command line.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// What the data is, in a few words.
    pub fn title(&self) -> &str {
        &self.0.title
    }

    /// The names of the columns, the main one first.
    pub fn columns(&self) -> Vec<&str> {
        let listed = self.0.columns.iter().map(|column| &column.name);
        listed.chain(self.0.more_columns()).map(String::as_str).collect()
    }

    /// The main series, under the data set's name.
    pub fn series(&self) -> Series {
        self.load()[0].clone().with_name(&self.0.name)
    }

    /// A series under its column's name.
    pub fn column(&self, name: &str) -> Result<Series> {
        let found = self.load().iter().find(|series| series.name() == name);
        found.cloned().ok_or_else(|| Error::unknown("column", name, self.columns()))
    }

    /// Every column, in the order of their names.
    ///
    /// ```
    /// let trips = tszoo::zoo::dataset("trips")?.panel();
    /// assert_eq!((trips.len(), trips[0].name()), (304, "ACT/Canberra/Business"));
    /// # Ok::<(), tszoo::Error>(())
    /// ```
    pub fn panel(&self) -> Vec<Series> {
        let mut panel = self.load().to_vec();
        panel.sort_by(|a, b| a.name().cmp(b.name()));
        panel
    }

    pub(super) fn protocol(&self) -> Result<Protocol> {
        self.0.protocol.on(&self.series())
    }

    fn load(&self) -> &[Series] {
        self.0.loaded.get_or_init(|| {
            let reading = Reader::new().value(self.columns()).read_from(self.0.file());
            let series = reading.expect("the built-in files are tested").series;
            series
                .into_iter()
                .zip(self.0.columns.iter().chain(std::iter::repeat(&self.0.columns[0])))
                .map(|(one, of)| one.with_unit(&of.unit))
                .collect()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::{FILES, datasets};

    #[test]
    fn the_manifest_describes_each_file_as_it_is() {
        assert_eq!(datasets().len(), FILES.len());
        for (dataset, (name, _)) in datasets().iter().zip(FILES) {
            assert_eq!(dataset.name(), *name);
            assert_eq!(dataset.series().frequency().to_string(), dataset.0.frequency, "{name}");
            let mut header = dataset.0.header();
            let mut listed = dataset.columns();
            header.sort_unstable();
            listed.sort_unstable();
            assert_eq!(header, listed, "{name}");
        }
    }
}
