use std::sync::Arc;
use std::time::{Duration, Instant};

use pyo3::prelude::*;

use super::shop::{PyShop, per_tick};
use super::timetable::{ArraysIn, ArraysOut, from_arrays, to_arrays};
use crate::plan::{Flight, Horizon, Past, Weather, total_cost};
use crate::shop::{Shop, Tick};

type PastIn<'py> = (Tick, ArraysIn<'py>, Vec<Tick>, Vec<Option<Tick>>, f64, bool);

/// A horizon with the flight of its present window.
#[pyclass(name = "Horizon", module = "ipsld._core")]
pub struct PyHorizon {
    shop: Arc<Shop>,
    horizon: Horizon,
    flight: Flight,
    threads: usize,
}

#[pymethods]
impl PyHorizon {
    #[new]
    #[pyo3(signature = (shop, *, past, guide, window, seed, threads))]
    fn new(
        py: Python<'_>,
        shop: &PyShop,
        past: Option<PastIn<'_>>,
        guide: Option<ArraysIn<'_>>,
        window: usize,
        seed: u64,
        threads: usize,
    ) -> Self {
        let shop = shop.0.clone();
        let guide = guide.map(|arrays| from_arrays(&shop, &arrays));
        let past = past.map_or_else(
            || Past::none(&shop),
            |(now, fixed, heated_by, promised, stability, lenient)| {
                let (fixed, stability) = (from_arrays(&shop, &fixed), per_tick(stability));
                Past { now, fixed, heated_by, promised, stability, lenient }
            },
        );
        py.detach(|| {
            let mut horizon = Horizon::new(shop.clone(), past, guide, seed);
            Self { flight: horizon.open(window), shop, horizon, threads }
        })
    }

    #[getter]
    fn charges_left(&self) -> usize {
        self.horizon.charges_left()
    }

    #[getter]
    fn is_last_window(&self) -> bool {
        self.horizon.is_last_window()
    }

    #[getter]
    fn size(&self) -> (usize, usize) {
        self.flight.size()
    }

    #[getter]
    fn scale(&self) -> (f64, f64, f64) {
        self.flight.scale()
    }

    #[getter]
    fn best(&self) -> (f64, f64) {
        self.flight.best()
    }

    fn hatch(&mut self, py: Python<'_>, from_best: usize, rough: usize) {
        py.detach(|| self.flight.hatch(from_best, rough));
    }

    fn fly(&mut self, py: Python<'_>, orders: Vec<(u64, f64, f64)>, seconds: f64) -> Vec<(u64, f64, f64)> {
        let deadline = Duration::try_from_secs_f64(seconds).ok().and_then(|left| Instant::now().checked_add(left));
        let orders: Vec<_> =
            orders.into_iter().map(|(moves, temperature, penalty)| (moves, Weather { temperature, penalty })).collect();
        let bursts = py.detach(|| self.flight.fly(&orders, self.threads, deadline));
        bursts.into_iter().map(|burst| (burst.moves, burst.mean_cost, burst.valid_share)).collect()
    }

    fn follow(&mut self, follower: usize, leader: usize) {
        self.flight.follow(follower, leader);
    }

    #[allow(clippy::needless_pass_by_value)]
    fn retain(&mut self, birds: Vec<usize>) {
        self.flight.retain(&birds);
    }

    fn advance(&mut self, py: Python<'_>, overlap: usize, window: usize) {
        py.detach(|| {
            self.horizon.advance(&self.flight, overlap);
            self.flight = self.horizon.open(window);
        });
    }

    fn timetable<'py>(&self, py: Python<'py>) -> (f64, ArraysOut<'py>) {
        let timetable = self.horizon.timetable(&self.flight);
        (total_cost(&self.shop, &timetable), to_arrays(py, timetable))
    }

    fn stats(&self) -> Vec<[u64; 4]> {
        self.flight.birds[0].stats.to_vec()
    }
}
