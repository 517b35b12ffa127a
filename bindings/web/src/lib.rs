//! The jobs of `tszoo`, for the page that forecasts a reader's own file.

mod host;
