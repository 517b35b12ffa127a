//! How much data the page takes. A tab has less memory than a program, and one thread.

use serde::Serialize;
use tszoo::{Error, Result, Series};

/// The most that the page takes of each thing.
#[derive(Serialize)]
pub struct Limits {
    /// Of a file. The page checks this itself, before it opens one.
    pub megabytes: u64,
    /// Of what a workbook or a compressed file holds.
    pub unpacked_megabytes: u64,
    /// Steps in all the series.
    pub values: usize,
    /// Series in a file.
    pub series: usize,
    /// Steps ahead.
    pub horizon: usize,
}

/// The page states these.
pub const LIMITS: Limits = Limits {
    megabytes: 20,
    unpacked_megabytes: 100,
    values: 2_000_000,
    series: 10_000,
    horizon: 10_000,
};

/// Refuses a kind of file that this build cannot read, or one that says it unpacks to too much. One that
/// lies, or does not say, meets the reader's own limit.
pub fn check_file(bytes: &[u8]) -> Result<()> {
    if bytes.starts_with(b"PAR1\x15") || bytes.starts_with(b"ARROW1\0") {
        return Err(Error::invalid("it is Parquet or Arrow, which only the command line reads"));
    }
    let stated = match bytes {
        [0x1f, 0x8b, ..] => bytes.len().checked_sub(4).and_then(|end| number(bytes, end, 4)),
        [b'P', b'K', 3, 4, ..] => size_in_zip(bytes),
        _ => None,
    };
    let most = LIMITS.unpacked_megabytes;
    if stated.is_some_and(|size| size > most * 1_000_000) {
        return Err(past(format!("it is damaged, or unpacks to more than {most} MB")));
    }
    Ok(())
}

/// Refuses too many series, or too many values in them.
pub fn check_series(all: &[Series]) -> Result<()> {
    if all.len() > LIMITS.series {
        return Err(past(format!("it has more than {} series", LIMITS.series)));
    }
    if all.iter().map(Series::len).sum::<usize>() > LIMITS.values {
        return Err(past(format!("it has more than {} million values", LIMITS.values / 1_000_000)));
    }
    Ok(())
}

fn past(what: String) -> Error {
    Error::invalid(format!("{what}, which is this page's limit; the command line takes more"))
}

/// The sum of the sizes in the archive's central directory.
fn size_in_zip(bytes: &[u8]) -> Option<u64> {
    let end = bytes.windows(4).rposition(|mark| mark == b"PK\x05\x06")?;
    let (mut entries, mut size) = (bytes.get(number(bytes, end + 16, 4)? as usize..)?, 0);
    while entries.starts_with(b"PK\x01\x02") {
        size += number(entries, 24, 4)?;
        let texts: Option<u64> = [28, 30, 32].iter().map(|at| number(entries, *at, 2)).sum();
        entries = entries.get(46 + texts? as usize..)?;
    }
    Some(size)
}

/// A little-endian number.
fn number(bytes: &[u8], at: usize, length: usize) -> Option<u64> {
    Some(bytes.get(at..at + length)?.iter().rev().fold(0, |sum, byte| sum << 8 | u64::from(*byte)))
}
