//! The decoder again, for eight orders side by side in AVX2 lanes, on shops as plain as the paper's.
//!
//! It makes the same choices and the same sums as `Decoder`, so each cost is the same to the last bit.

mod backward;
mod forward;
mod ladles;
mod read;
mod tables;
mod vector;

use std::sync::Arc;

pub use tables::Tables;
use vector::Vector;

use super::{Cost, GROUP, Index, Problem};

#[derive(Clone, Copy, Default)]
struct Operation {
    ticket: Vector,
    /// -1 where the stage is skipped.
    machine: Vector,
    duration: Vector,
}

pub struct LaneDecoder {
    problem: Arc<Problem>,
    tables: Arc<Tables>,
    /// By cast, while the orders are read.
    next_charge: Vec<Index>,
    at_stretch: Vec<Index>,
    /// By place.
    charges: Vec<Vector>,
    needed: Vec<Vector>,
    freed: Vec<Vector>,
    /// By charge: its ticket from the last stage before casting, and later the start of its casting.
    times: Vec<Vector>,
    /// By a cast's first charge: the earliest start at which all of its charges arrive in time.
    earliest: Vec<Vector>,
    heads: Vec<Vector>,
    line: Vec<Vector>,
    queues: Vec<Vec<Operation>>,
    edges: Vec<Vector>,
    used: Vec<Vector>,
    fleet: ladles::Fleet,
}

impl LaneDecoder {
    /// None if the shop or the processor does not allow it.
    pub fn new(problem: &Arc<Problem>) -> Option<Self> {
        let tables = problem.lanes.clone().filter(|_| is_x86_feature_detected!("avx2"))?;
        let (shop, vectors) = (&problem.shop, |count| vec![Vector::default(); count]);
        let (padded, fleet) = (vectors(tables.mask() + 1), ladles::Fleet::new(shop, &tables));
        Some(Self {
            next_charge: problem.first_charges.clone(),
            at_stretch: problem.first_charges.clone(),
            charges: padded.clone(),
            needed: padded.clone(),
            freed: padded.clone(),
            times: padded.clone(),
            earliest: padded,
            heads: vectors(shop.casts.len() + 1),
            line: vectors(shop.charges.len()),
            queues: vec![vec![Operation::default(); shop.charges.len()]; shop.casting_stage()],
            edges: vectors(shop.machines.len()),
            used: vectors(shop.casters().len()),
            fleet,
            problem: Arc::clone(problem),
            tables,
        })
    }

    pub fn decode(&mut self, orders: &[Vec<Index>; GROUP], cutoffs: &[f64; GROUP]) -> [Cost; GROUP] {
        // SAFETY: `new` found that the processor has AVX2.
        unsafe { self.decode_with_avx2(orders, cutoffs) }
    }

    #[target_feature(enable = "avx2")]
    fn decode_with_avx2(&mut self, orders: &[Vec<Index>; GROUP], cutoffs: &[f64; GROUP]) -> [Cost; GROUP] {
        self.read(orders);
        self.forward();
        let (makespan, idle) = (self.cast(), self.backward());
        let ticks = |units: i32| i64::from(units) * i64::from(self.tables.unit);
        let mut costs = std::array::from_fn(|lane| Cost {
            makespan: ticks(makespan.0[lane] >> self.tables.bits),
            processing: self.problem.least_processing,
            idle: ticks(idle.0[lane]),
            waiting: ticks(idle.0[lane]),
            ..Cost::default()
        });
        if !self.problem.shop.ladles.is_empty() {
            self.dispatch_ladles(cutoffs, &mut costs);
        }
        costs
    }
}
