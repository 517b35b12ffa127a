//! Names of a file's columns, to suggest. The reader does not list them, so it is asked about each guess.

use tszoo::ErrorKind;
use tszoo::series::Aggregate;

use crate::request::Request;
use crate::{limits, load};

/// A text's header lies within so many bytes and lines.
const HEAD: usize = 16_000;
const LINES: usize = 20;
const MOST_GUESSES: usize = 200;
/// Each guess at a workbook opens it again, so only a small one gets any.
const SMALL: usize = 200_000;
const MOST_PACKED_GUESSES: usize = 12;

/// Those that could be found: all of a text's, and those that hold numbers in anything else.
pub fn of(request: &Request, bytes: &[u8]) -> Vec<String> {
    let Ok(reader) = load::table_reader(request) else { return Vec::new() };
    let head = &bytes[..bytes.len().min(HEAD)];
    let (sample, guesses, most) = if !head.contains(&0) {
        (head, first_cells(head), MOST_GUESSES)
    } else if bytes.len() <= SMALL && limits::check_file(bytes).is_ok() {
        (bytes, numeric_columns(request, bytes), MOST_PACKED_GUESSES)
    } else {
        return Vec::new();
    };
    // A column with two roles is refused as soon as the header is known.
    let exists = |name: &str| {
        let reading = reader.clone().time([name]).id([name]).read_from(sample);
        !reading.is_err_and(|error| error.kind() == ErrorKind::NotFound)
    };
    // A file with no table is refused whatever the name.
    if guesses.is_empty() || exists("\0") {
        return Vec::new();
    }
    let mut distinct: Vec<String> = Vec::new();
    for guess in guesses {
        let is_name = !guess.is_empty() && guess.parse::<f64>().is_err();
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
    let read_all =
        |reader: tszoo::io::Reader| reader.value(["*"]).aggregate(Aggregate::Last).read_from(bytes);
    let all = load::reader(request).and_then(read_all).map(|reading| reading.series);
    // A slash joins an id to the column's name.
    let column = |name: &str| name.rsplit('/').next().unwrap_or(name).to_owned();
    all.unwrap_or_default().iter().map(|series| column(series.name())).collect()
}
