//! How time and memory grow with a series' length, for every model and decomposition.
//! `cargo xtask bench growth` runs it.

use std::hint::black_box;
use std::time::Instant;

use peak_alloc::PeakAlloc;
use tszoo::filter::{BaxterKing, ChristianoFitzgerald, Hamilton, HodrickPrescott};
use tszoo::prelude::*;
use tszoo::{Result, catalog};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

const LENGTHS: [usize; 2] = [300, 3000];
/// A search takes more steps on one series than on another, so each job gets new ones for this long.
const SECONDS: f64 = 3.0;

type Job = Box<dyn Fn(&Series) -> Result<()>>;

fn job<T>(run: impl Fn(&Series) -> Result<T> + 'static) -> Job {
    Box::new(move |series| run(series).map(|result| drop(black_box(result))))
}

fn main() -> Result<()> {
    let mut jobs = vec![
        ("classical", job(|series| Classical::new().decompose(series))),
        ("STL", job(|series| Stl::new().decompose(series))),
        ("robust STL", job(|series| Stl::new().robust(true).decompose(series))),
        ("MSTL", job(|series| Mstl::new().decompose(&series.clone().with_periods([12, 30])?))),
        ("X-11", job(|series| X11::auto().adjust(series))),
        ("SEATS", job(|series| Seats::auto().adjust(series))),
        ("hp", job(|series| HodrickPrescott::new().filter(series))),
        ("bk", job(|series| BaxterKing::new().filter(series))),
        ("cf", job(|series| ChristianoFitzgerald::new().filter(series))),
        ("hamilton", job(|series| Hamilton::new().filter(series))),
    ];
    // Chronos-Bolt needs weights, and looks back no more than a fixed number of steps.
    for family in catalog::families().iter().filter(|family| !family.needs_weights()) {
        let model = catalog::model(family.name())?;
        let forecast = move |series: &Series| {
            let mut panel =
                vec![if family.needs_counts() { series.map(f64::round)? } else { series.clone() }];
            if family.is_multivariate() {
                panel.push(sales(series.len(), 1000)?.with_name("other"));
            }
            model.fit_panel(&panel).remove(0)?.forecast(12)?.interval(95.0)
        };
        jobs.push((family.name(), job(forecast)));
    }
    let only: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    jobs.retain(|(name, _)| only.is_empty() || only.iter().any(|word| word == name));

    let mut table = Table::new(["job", "series", "ms, long", "times", "MB, long", "times, memory"]);
    for (name, job) in jobs {
        let (mut seconds, mut bytes, mut count) = ([0.0; 2], [0.0; 2], 0_usize);
        while seconds[1] < SECONDS && count < 200 {
            for (at, length) in LENGTHS.into_iter().enumerate() {
                let series = sales(length, count as u64)?;
                HEAP.reset_peak_usage();
                let (before, started) = (HEAP.current_usage(), Instant::now());
                job(&series)?;
                seconds[at] += started.elapsed().as_secs_f64();
                bytes[at] += (HEAP.peak_usage() - before) as f64;
            }
            count += 1;
        }
        let (time, memory) = (1e3 * seconds[1] / count as f64, 1e-6 * bytes[1] / count as f64);
        table.push((name, count, time, seconds[1] / seconds[0], memory, bytes[1] / bytes[0]))?;
    }
    println!("{}", table.with_decimals(2));
    Ok(())
}

/// Monthly values that wander, with a season and noise.
fn sales(length: usize, seed: u64) -> Result<Series> {
    let level = Process::random_walk().sigma(0.01).simulate(length, 2 * seed)?;
    let noise = Process::white_noise().sigma(0.03).simulate(length, 2 * seed + 1)?;
    let value = |(t, (level, noise)): (usize, (f64, f64))| {
        500.0 * (level + noise + 0.1 * (std::f64::consts::TAU * t as f64 / 12.0).sin()).exp()
    };
    let values = level.observed().zip(noise.observed()).enumerate().map(value);
    Series::new("1800-01", Frequency::MONTHLY, values)
}
