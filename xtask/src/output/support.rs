//! The module that is compiled into every chapter's program.
#![allow(dead_code, reason = "no chapter needs all of it")]

use std::fmt::{Debug, Display};
use std::panic::Location;
use std::process::ExitCode;

use tszoo::plot::{Controls, Figure};

/// Parts one step's output from the next.
pub const SEPARATOR: char = '\u{1e}';
/// The figure laid out for a phone, which the page uses and a notebook does not.
pub const NARROW_SVG: &str = "image/svg+xml;narrow";
/// What the page shows under the pointer, for each of the two layouts.
pub const READINGS: [&str; 2] = ["application/json;readings", "application/json;narrow-readings"];
/// The controls of a live figure, at their starting settings.
pub const CONTROLS: &str = "application/json;controls";

/// An error that left the chapter by way of `?`, and the line of that `?`.
pub struct Failure(String);

impl<E: Debug> From<E> for Failure {
    #[track_caller]
    fn from(error: E) -> Self {
        Self(format!("{}: {error:?}", Location::caller()))
    }
}

pub fn finish(result: Result<(), Failure>) -> ExitCode {
    let Err(Failure(message)) = result else { return ExitCode::SUCCESS };
    eprintln!("{message}");
    ExitCode::FAILURE
}

pub fn step() {
    print!("{SEPARATOR}");
}

/// A type's own `evcxr_display` takes precedence over this one, as in a notebook.
pub trait AsDebug: Debug {
    fn evcxr_display(&self) {
        let text = format!("{self:?}");
        if text != "()" {
            content("text/plain", &text);
        }
    }
}

impl<T: Debug + ?Sized> AsDebug for T {}

pub fn figure(figure: &Figure, has_readings: bool) -> tszoo::Result<()> {
    let narrow = figure.clone().width(350);
    content("image/svg+xml", &figure.to_svg()?);
    content(NARROW_SVG, &narrow.to_svg()?);
    for (media_type, layout) in READINGS.iter().zip([figure, &narrow]).filter(|_| has_readings) {
        if let Some(readings) = layout.readings()? {
            content(media_type, &readings);
        }
    }
    Ok(())
}

pub fn live(function: fn(&mut Controls) -> tszoo::Result<Figure>) -> tszoo::Result<()> {
    let mut controls = Controls::new();
    let drawn = controls.draw(function)?;
    content(CONTROLS, &controls.describe(&drawn)?.to_string());
    figure(&drawn, true)
}

fn content(media_type: &str, text: &str) {
    println!("EVCXR_BEGIN_CONTENT {media_type}\n{text}\nEVCXR_END_CONTENT");
}

pub fn check(holds: bool) {
    print!("{holds}");
}

pub fn number(value: &impl Number) {
    print!("{value}");
}

pub fn exact(value: &impl Exact) {
    print!("{value}");
}

#[diagnostic::on_unimplemented(message = "only a number takes a format, and this is `{Self}`")]
pub trait Number: Display {}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot stand in the prose as it is",
    note = "give a decimal number a format, as in `{{value:.2}}`"
)]
pub trait Exact: Display {}

macro_rules! implement {
    ($trait:ident for $($type:ty),*) => {
        $(impl $trait for $type {})*
        impl<T: $trait + ?Sized> $trait for &T {}
    };
}
implement!(Number for f64, i32, i64, u32, u64, usize);
implement!(Exact for i8, i16, i32, i64, u32, u64, usize, str, String, tszoo::series::Time);
