//! A VAR or a VECM as a global model, so that every job can run it on the series of a file.

use std::sync::Arc;

use super::member::{Member, System};
use super::{SystemFit, Var, Vecm};
use crate::error::NoteKind;
use crate::models::{Estimate, Model, fallback};
use crate::{Error, ErrorKind, Result, Series, numeric};

/// Each has its number of lags unless that is to be chosen, and a VECM likewise its rank.
#[derive(Clone, Copy)]
pub(crate) enum Joint {
    Var(Option<usize>),
    Vecm(Option<usize>, Option<usize>),
}

type Outcome = Option<Result<Arc<dyn Estimate>>>;

impl Joint {
    /// The series must share their times.
    fn fit_system(self, panel: &[Series]) -> Result<SystemFit> {
        match self {
            Self::Var(order) => order.map_or(Var::auto(most_lags(panel)), Var::new).fit(panel),
            Self::Vecm(lags, rank) => {
                let model = lags.map_or(Vecm::auto(most_lags(panel).saturating_sub(1)), Vecm::new);
                rank.map_or(model, |rank| model.rank(rank)).fit(panel)
            }
        }
    }

    /// What becomes of a series that cannot be in any system beside the longest.
    fn settled(self, series: &Series, longest: &Series) -> Outcome {
        let name = self.name();
        let usable = Error::require(&name, 2, series.observed().count());
        match usable.map(|()| fallback::if_constant(series)) {
            Ok(None) => longest.position_of(series).err().map(Err),
            Ok(Some(flat)) => Some(Ok(flat.into())),
            Err(error) => Some(Err(error)),
        }
    }

    /// Fits the series that have no outcome yet. If one of them stands in the way, it alone gets a failure.
    fn attempt(self, panel: &[Series], outcomes: &mut [Outcome]) {
        let places: Vec<usize> = (0..panel.len()).filter(|at| outcomes[*at].is_none()).collect();
        let members: Vec<Series> = places.iter().map(|at| panel[*at].interpolated()).collect();
        let shared = Series::overlap(&members, &self.name());
        let (culprit, error) = match shared.clone().and_then(|shared| self.fit_system(&shared)) {
            Ok(fit) => {
                let note = NoteKind::Global
                    .note(format!("one model was fitted to {} series", places.len()));
                let system = System::new(fit, &members).map(Arc::new);
                for (at, place) in places.into_iter().enumerate() {
                    let member = system
                        .clone()
                        .and_then(|system| Member::new(system, at, &panel[place], note.clone()));
                    outcomes[place] = Some(member.map(|member| Arc::new(member) as _));
                }
                return;
            }
            Err(error) if shared.is_err() || error.kind() == ErrorKind::TooShort => {
                (odd_span(&members), error)
            }
            Err(error) => (shared.ok().and_then(|shared| repeated(&shared)), error),
        };
        match culprit.filter(|_| places.len() > 2) {
            Some(at) => {
                outcomes[places[at]] = Some(Err(error.context("it is left out of the system")))
            }
            None => places.into_iter().for_each(|place| outcomes[place] = Some(Err(error.clone()))),
        }
    }
}

/// As many as statsmodels tries, or a season and one. An equation keeps three steps for each of its terms.
pub(crate) fn most_lags(panel: &[Series]) -> usize {
    let Some(first) = panel.first() else { return 0 };
    let usual = (12.0 * (first.len() as f64 / 100.0).powf(0.25)).round() as usize;
    let seasonal = if first.period() <= 24 { first.period() + 1 } else { 0 };
    usual.max(seasonal).min((first.len() / 3).saturating_sub(1).min(300) / panel.len())
}

/// The shortest series, unless they are all alike.
fn odd_span(panel: &[Series]) -> Option<usize> {
    let are_alike =
        panel.iter().all(|one| (one.start(), one.end()) == (panel[0].start(), panel[0].end()));
    (0..panel.len()).rev().min_by_key(|at| panel[*at].len()).filter(|_| !are_alike)
}

/// The first series that follows exactly from those before it, as a total does.
fn repeated(shared: &[Series]) -> Option<usize> {
    let ones = vec![1.0; shared.first()?.len()];
    let columns: Vec<Vec<f64>> = shared.iter().map(|one| one.values().to_vec()).collect();
    numeric::independent([&ones].into_iter().chain(&columns))
        .iter()
        .skip(1)
        .position(|is_new| !is_new)
}

impl Model for Joint {
    fn name(&self) -> String {
        let lags = |lags: Option<usize>| lags.map_or(String::new(), |lags| format!("({lags})"));
        match *self {
            Self::Var(order) => format!("VAR{}", lags(order)),
            Self::Vecm(count, None) => format!("VECM{}", lags(count)),
            Self::Vecm(count, Some(rank)) => format!("VECM{}, rank {rank}", lags(count)),
        }
    }

    fn estimate(&self, series: &Series) -> Result<Box<dyn Estimate>> {
        let estimate = self.estimate_panel(std::slice::from_ref(series)).remove(0)?;
        Ok(fallback::noted(estimate, None, []))
    }

    fn estimate_panel(&self, panel: &[Series]) -> Vec<Result<Arc<dyn Estimate>>> {
        let Some(longest) = panel.iter().rev().max_by_key(|one| one.len()) else {
            return Vec::new();
        };
        let mut outcomes: Vec<Outcome> =
            panel.iter().map(|one| self.settled(one, longest)).collect();
        while outcomes.iter().any(Option::is_none) {
            self.attempt(panel, &mut outcomes);
        }
        outcomes.into_iter().flatten().collect()
    }

    fn is_global(&self) -> bool {
        true
    }
}
