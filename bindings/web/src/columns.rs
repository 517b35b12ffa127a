//! Names of a file's columns, to suggest. The reader does not list them, so it is asked about each guess.

use std::collections::BTreeMap;

use tszoo::ErrorKind;
use tszoo::io::Reader;
use tszoo::series::{Aggregate, Frequency};

use crate::request::Request;
use crate::{limits, load};

/// A text's header lies within so many bytes and lines.
const HEAD: usize = 16_000;
const LINES: usize = 20;
const MOST_GUESSES: usize = 200;
/// Each guess at a workbook opens it again, so only a small one gets any.
const SMALL: usize = 200_000;
const MOST_PACKED_GUESSES: usize = 12;

/// The columns that might suit each field. Of a workbook, only those that hold numbers can be found.
pub fn of(request: &Request, bytes: &[u8]) -> BTreeMap<&'static str, Vec<String>> {
    let Ok(reader) = load::table_reader(request) else { return BTreeMap::new() };
    let head = &bytes[..bytes.len().min(HEAD)];
    if !head.contains(&0) {
        let last_line_end = head.iter().rposition(|byte| *byte == b'\n');
        let head = &head[..last_line_end.unwrap_or(head.len())];
        let all = confirmed(&reader, head, first_cells(head), MOST_GUESSES);
        let numeric = confirmed(&reader, head, numeric_columns(request, head), MOST_GUESSES);
        let values = if numeric.is_empty() { all.clone() } else { numeric };
        return [("time", all.clone()), ("id", all), ("value", values)].into();
    }
    if bytes.len() > SMALL || limits::check_file(bytes).is_err() {
        return BTreeMap::new();
    }
    let guesses = numeric_columns(request, bytes);
    [("value", confirmed(&reader, bytes, guesses, MOST_PACKED_GUESSES))].into()
}

/// Those of the first guesses that are columns.
fn confirmed(reader: &Reader, bytes: &[u8], guesses: Vec<String>, most: usize) -> Vec<String> {
    // A column with two roles is refused as soon as the header is known.
    let exists = |name: &str| {
        let reading = reader.clone().time([name]).id([name]).read_from(bytes);
        !reading.is_err_and(|error| error.kind() == ErrorKind::NotFound)
    };
    // A file with no table is refused whatever the name.
    if guesses.is_empty() || exists("\0") {
        return Vec::new();
    }
    let mut distinct: Vec<String> = Vec::new();
    for guess in guesses {
        let is_name = !guess.is_empty() && !guess.contains(',') && guess.parse::<f64>().is_err();
        if is_name && distinct.len() < most && !distinct.contains(&guess) {
            distinct.push(guess);
        }
    }
    distinct.retain(|name| exists(name));
    distinct
}

fn first_cells(head: &[u8]) -> Vec<String> {
    let text = String::from_utf8_lossy(head);
    let cells = text.lines().take(LINES).flat_map(|line| line.split([',', ';', '\t', '|']));
    cells.map(|cell| cell.trim_matches(['"', ' ', '\u{feff}']).to_owned()).collect()
}

fn numeric_columns(request: &Request, bytes: &[u8]) -> Vec<String> {
    let read_all = |reader: Reader| {
        let reader = reader.value(["*"]).aggregate(Aggregate::Last);
        // Uneven times can still be gathered into years.
        reader.read_from(bytes).or_else(|_| reader.every(Frequency::months(12)).read_from(bytes))
    };
    let all = load::reader(request).and_then(read_all).map(|reading| reading.series);
    // A slash may join an id to the column's name.
    let guesses = |name: &str| [name, name.rsplit('/').next().unwrap_or(name)].map(String::from);
    all.unwrap_or_default().iter().flat_map(|series| guesses(series.name())).collect()
}
