//! The built-in series. Each keeps its publisher's terms: see [`sources`].
//!
//! A function gives the main series of each data set, and [`dataset()`] the other columns. Series
//! that may not be shipped are on [`loan()`].
//!
//! ```
//! use tszoo::zoo;
//!
//! assert_eq!(zoo::keeling().unit(), "ppm");
//! assert_eq!(zoo::dataset("house")?.column("kitchen")?.unit(), "°C");
//! # Ok::<(), tszoo::Error>(())
//! ```

mod dataset;
#[cfg(feature = "download")]
mod download;
mod loan;

pub use dataset::Dataset;
pub use loan::{Loan, cache, loan, loans};

use crate::embedded::file_at;
use crate::series::Protocol;
use crate::{Error, Result, Series, Table};

type File = fn() -> &'static [u8];

macro_rules! built_in {
    ($($(#[$doc:meta])* $function:ident = $name:literal;)*) => {
        /// Each data set's name and file.
        const FILES: &[(&str, File)] = &[$(($name, file_at!("datasets/", $name, ".csv"))),*];
        $(
            $(#[$doc])*
            ///
            /// ```
            #[doc = concat!("assert_eq!(tszoo::zoo::", stringify!($function), "().name(), \"", $name, "\");")]
            /// ```
            pub fn $function() -> Series {
                dataset($name).expect("the manifest lists every built-in file").series()
            }
        )*
    };
}

built_in! {
    /// Monthly carbon dioxide at Mauna Loa, 1958 to 2020, with five gaps.
    keeling = "keeling";
    /// The monthly sunspot number on its old scale, 1749 to 2009.
    sunspots = "sunspots";
    /// The monthly Multivariate ENSO Index of El Niño, 1950 to 2018.
    enso = "enso";
    /// Hourly air temperature in Beijing, 2010 to 2014.
    temperature = "temperature";
    /// The monthly world price of sugar, 1960 to 2022.
    sugar = "sugar";
    /// Yen to the US dollar on business days from 2005, with holidays as gaps.
    usd_jpy = "usd-jpy";
    /// Swiss francs to the US dollar every 30 minutes, May to August 2000.
    intraday = "intraday";
    /// The hourly mean load of 321 Portuguese electricity clients, 2012 to 2014.
    electricity = "electricity";
    /// Energy used by one house's appliances every 10 minutes, January to May 2016.
    house = "house";
    /// Weekly sales of one brand of canned tuna, over 210 undated weeks.
    tuna = "tuna";
    /// Hourly shared-bicycle rides in Washington, September 2017 to August 2019.
    bikes = "bikes";
    /// Monthly international airline passengers, 1949 to 1960.
    airline = "airline";
    /// Quarterly Australian beer production, 1956 to 2010.
    beer = "beer";
    /// The daily close of the S&P 500, 1999 to 2018, with holidays as gaps.
    sp500 = "sp500";
    /// Quarterly US real GDP, 1959 to 2009.
    us_macro = "us-macro";
    /// Quarterly US nominal GDP, seasonally adjusted, 1947 to 2023.
    us_gdp = "us-gdp";
    /// Quarterly UK consumption of non-durables, not adjusted, 1955 to 1988.
    uk_consumption = "uk-consumption";
    /// Monthly US consumption of coal in all sectors, 1973 to 2018.
    us_energy = "us-energy";
    /// Half-hourly electricity demand in Victoria in 2014.
    victoria = "victoria";
    /// Monthly prescriptions of a rarely used medicine, 1991 to 2008.
    scripts = "scripts";
    /// Australia's yearly exports as a percentage of GDP, 1960 to 2017.
    exports = "exports";
    /// Quarterly holiday trips to the South Coast of New South Wales, 1998 to 2017: one of a
    /// [panel](Dataset::panel) of 304, named `state/region/purpose`.
    trips = "trips";
    /// The monthly turnover of Victoria's clothing shops, 1999 to 2018: one of a [panel](Dataset::panel)
    /// named `state/industry`.
    retail = "retail";
}

/// The names of the series that the book tours first, and to which every method returns.
///
/// ```
/// assert_eq!(tszoo::zoo::tour().len(), 11);
/// ```
pub fn tour() -> Vec<&'static str> {
    datasets().iter().take(11).map(Dataset::name).collect()
}

/// Every built-in data set, those of the [`tour`] first.
///
/// ```
/// use tszoo::prelude::*;
///
/// assert_eq!(zoo::datasets()[0].name(), "keeling");
/// ```
pub fn datasets() -> &'static [Dataset] {
    &dataset::DATASETS
}

/// A built-in data set by name.
///
/// ```
/// use tszoo::prelude::*;
///
/// assert_eq!(zoo::dataset("us-energy")?.column("coal")?.period(), 12);
/// # Ok::<(), Error>(())
/// ```
pub fn dataset(name: &str) -> Result<&'static Dataset> {
    let found = datasets().iter().find(|dataset| dataset.name() == name);
    found.ok_or_else(|| {
        Error::unknown("built-in series", name, datasets().iter().map(Dataset::name))
    })
}

/// The main series of anything in the zoo, whether it is built in or on [`loan()`].
///
/// ```
/// assert_eq!(tszoo::zoo::series("beer")?.period(), 4);
/// assert!(tszoo::zoo::series("weat").unwrap_err().to_string().contains("did you mean `wheat`?"));
/// # Ok::<(), tszoo::Error>(())
/// ```
pub fn series(name: &str) -> Result<Series> {
    let known = datasets().iter().map(Dataset::name).chain(loans().iter().map(Loan::name));
    match (dataset(name), loan(name)) {
        (Ok(dataset), _) => Ok(dataset.series()),
        (_, Ok(loan)) => loan.series(),
        _ => Err(Error::unknown("series in the zoo", name, known)),
    }
}

/// The split, horizon and origins that the book uses for a series, built in or on loan.
///
/// ```
/// assert_eq!(tszoo::zoo::protocol("sunspots")?.horizon(), 132);
/// # Ok::<(), tszoo::Error>(())
/// ```
pub fn protocol(name: &str) -> Result<Protocol> {
    match loan(name) {
        Ok(loan) => loan.0.protocol.on(&loan.series()?),
        Err(_) => dataset(name)?.protocol(),
    }
}

/// What is built in: a row for each data set, with its length and times.
///
/// ```
/// assert!(tszoo::zoo::list().to_csv().starts_with("name,title,frequency,length"));
/// ```
pub fn list() -> Table {
    let row = |dataset: &Dataset| {
        let series = dataset.series();
        let (start, end) = (series.start().to_string(), series.end().to_string());
        let (title, unit) = (dataset.title(), series.unit().to_owned());
        let (name, frequency) = (dataset.name(), &*dataset.0.frequency);
        let gaps = series.gaps().len();
        crate::Row::into_cells((name, title, frequency, series.len(), gaps, start, end, unit))
    };
    Table::new(["name", "title", "frequency", "length", "gaps", "start", "end", "unit"])
        .with_rows(datasets().iter().map(row))
}

/// Where each data set comes from, on what terms, and what was changed in it.
///
/// ```
/// assert!(tszoo::zoo::sources().to_string().contains("Scripps"));
/// ```
pub fn sources() -> Table {
    let rows = datasets().iter().map(|dataset| {
        let dataset::Listing { name, publisher, terms, package, changes, .. } = &dataset.0;
        (&**name, &**publisher, &**terms, &**package, &**changes)
    });
    Table::new(["name", "publisher", "terms", "taken from", "changes"]).with_rows(rows)
}
