//! Pictures of what is found in many series at once.

use super::{Figure, Plot};
use crate::panel::{FeatureMap, ImpulseResponse, VarianceDecomposition};

/// The response with its 95% band.
impl Plot for ImpulseResponse {
    fn plot(&self) -> Figure {
        let figure = Figure::new().line("", self.response());
        self.band(95.0)
            .into_iter()
            .fold(figure, |figure, band| figure.band("", &band.lower, &band.upper))
            .rule(0.0)
            .title(format!("{} → {}", self.shock(), self.response().name()))
            .x_label("steps after the shock")
    }
}

/// A line for each shock's share, in percent.
impl Plot for VarianceDecomposition {
    fn plot(&self) -> Figure {
        let figure = self.shares().iter().fold(Figure::new(), |figure, share| {
            let percent =
                (1..).zip(share.values()).map(|(step, share)| (f64::from(step), 100.0 * share));
            figure.line(share.name(), percent.collect::<Vec<_>>())
        });
        figure
            .include_y(0.0)
            .title(self.series())
            .x_label("steps ahead")
            .y_label("% of forecast error variance")
    }
}

/// A dot for each series.
impl Plot for FeatureMap {
    fn plot(&self) -> Figure {
        let figure = Figure::new().dots("", self.points().to_vec());
        figure.x_label("first principal component").y_label("second principal component")
    }
}
