use std::ops::Range;
use std::sync::Arc;

use numpy::PyReadonlyArray2;
use pyo3::prelude::*;

use crate::shop::{Cast, Charge, Ladle, Machine, Shop, TICKS_PER_MINUTE, Tick, Weights};

type MachineRow = (f64, Tick, Vec<(Tick, Tick)>);
type ChargeRow = (Tick, Option<Tick>, Option<Tick>, usize);
type LadleRow = (Option<u32>, Tick, bool, Tick, Tick, f64, f64);

#[pyclass(name = "Shop", module = "ipsld._core", frozen)]
pub struct PyShop(pub Arc<Shop>);

#[pymethods]
impl PyShop {
    /// Times are ticks, and rates are per minute.
    #[new]
    #[pyo3(signature = (*, stage_sizes, machines, casts, charges, durations, transports, ladles, classes, idle_rate,
        ladle_held_while_casting, reheat_gap, weights))]
    #[allow(clippy::too_many_arguments, clippy::needless_pass_by_value)]
    fn new(
        stage_sizes: Vec<usize>,
        machines: Vec<MachineRow>,
        casts: Vec<(usize, Tick)>,
        charges: Vec<ChargeRow>,
        durations: PyReadonlyArray2<'_, Tick>,
        transports: PyReadonlyArray2<'_, Tick>,
        ladles: Vec<LadleRow>,
        classes: Vec<Vec<usize>>,
        idle_rate: f64,
        ladle_held_while_casting: bool,
        reheat_gap: Option<Tick>,
        weights: [f64; 5],
    ) -> Self {
        let stages = ranges(stage_sizes.into_iter());
        let runs = ranges(casts.iter().map(|cast| cast.0));
        let machines = owners(&stages).zip(machines).map(|(stage, (power, available, downtime))| Machine {
            stage,
            power: per_tick(power),
            available,
            downtime,
        });
        let charges = owners(&runs).zip(charges).map(|(cast, (release, due, max_wait, class))| Charge {
            cast,
            release,
            due,
            max_wait,
            class,
        });
        let [makespan, energy, waiting, earliness, tardiness] = weights;
        Self(Arc::new(Shop {
            machines: machines.collect(),
            charges: charges.collect(),
            stages,
            casts: runs.into_iter().zip(casts).map(|(charges, (_, setup))| Cast { charges, setup }).collect(),
            durations: durations.as_array().iter().copied().collect(),
            transports: transports.as_array().iter().copied().collect(),
            ladles: ladles.into_iter().map(ladle).collect(),
            classes,
            idle_rate: per_tick(idle_rate),
            ladle_held_while_casting,
            reheat_gap,
            weights: Weights {
                makespan: per_tick(makespan),
                energy,
                waiting: per_tick(waiting),
                earliness: per_tick(earliness),
                tardiness: per_tick(tardiness),
            },
        }))
    }
}

pub fn per_tick(rate: f64) -> f64 {
    rate / f64::from(TICKS_PER_MINUTE)
}

fn ladle((life, available, hot, preheat, return_time, baking_rate, startup): LadleRow) -> Ladle {
    let life = life.unwrap_or(u32::MAX);
    Ladle { life, available, hot, preheat, return_time, baking_rate: per_tick(baking_rate), startup }
}

fn ranges(sizes: impl Iterator<Item = usize>) -> Vec<Range<usize>> {
    sizes.scan(0, |next, size| Some(std::mem::replace(next, *next + size)..*next)).collect()
}

/// For each index in the ranges, the range that holds it.
fn owners(ranges: &[Range<usize>]) -> impl Iterator<Item = usize> {
    ranges.iter().enumerate().flat_map(|(owner, range)| std::iter::repeat_n(owner, range.len()))
}
