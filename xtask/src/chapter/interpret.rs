//! Holds what a chapter's program printed against what the chapter says.

use anyhow::Result;
use xtask_setup::process::report;

use super::{Chapter, StepKind};
use crate::output::Output;

impl Chapter {
    /// Formats the values. Fails on a false finding, or on output that has no place on the page.
    pub fn interpret(&self, mut outputs: Vec<Output>) -> Result<Vec<Output>> {
        let mut problems = Vec::new();
        let steps = self.steps.iter().zip(&mut outputs).enumerate();
        for (_, (step, output)) in steps.filter(|(index, _)| self.runs(*index)) {
            let mut complain = |message: String| problems.push(self.at(step.line, message));
            match &step.kind {
                StepKind::Check { sentence } if output.printed != "true" => complain(format!(
                    "this finding is no longer true:\n    \"{sentence}\"\n    It needs: {}",
                    step.code
                )),
                StepKind::Value(Some(format)) => match output.printed.parse::<f64>() {
                    Ok(number) if number.is_finite() => output.printed = format.apply(number),
                    _ => complain(format!("`{}` is {}", step.code, output.printed)),
                },
                StepKind::Block { draws: false, .. } if output.svg.is_some() => complain(format!(
                    "this block draws a figure, so follow it with \
                     ![alternative text](../../figures/{}/NAME.svg) and a caption",
                    self.name
                )),
                _ => {}
            }
        }
        report(problems)?;
        Ok(outputs)
    }
}
