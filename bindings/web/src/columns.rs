//! Names of a file's columns, to suggest.

use std::collections::BTreeMap;

use crate::request::Request;
use crate::{limits, load};

const MOST_SUGGESTED: usize = 200;

/// The columns that might suit each field. A file that cannot be opened has none, and reading it says why.
pub fn of(request: &Request, bytes: &[u8]) -> BTreeMap<&'static str, Vec<String>> {
    let reader = limits::check_file(bytes).and_then(|()| load::table_reader(request));
    let columns = reader.and_then(|reader| reader.columns(bytes)).unwrap_or_default();
    // A field is a list, so it cannot hold a name with a comma.
    let columns = columns.iter().filter(|(name, _)| !name.contains(',')).take(MOST_SUGGESTED);
    let all = Vec::from_iter(columns.clone().map(|(name, _)| name.clone()));
    let numeric = columns.filter(|(_, is_numeric)| *is_numeric).map(|(name, _)| name.clone());
    let numeric = Vec::from_iter(numeric);
    let values = if numeric.is_empty() { all.clone() } else { numeric };
    [("time", all.clone()), ("id", all), ("value", values)].into()
}
