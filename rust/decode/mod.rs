//! The paper's three-level decoder: from an order at the first stage to a timetable and its cost.
//!
//! A cast's charges fill its places in casting order, so an order is held as the cast at each place.
//! Times are 64 bits wide, since a bad order's timetable can run far past the horizon.

mod backward;
mod cost;
mod downtime;
mod forward;
mod group;
mod ladles;
#[cfg(target_arch = "x86_64")]
mod lanes;
mod line;
mod problem;

use std::sync::Arc;

pub use cost::Cost;
pub use group::{GROUP, GroupDecoder};
pub use problem::Problem;

use crate::timetable::Timetable;

/// A cast's number, or a place in an order. The limit of 20,000 charges bounds both.
pub type Index = u16;

#[derive(Clone, Copy, Default)]
struct Operation {
    start: i64,
    duration: i32,
    place: Index,
    machine: u16,
}

/// What is known of the charge at one place of the order.
#[derive(Clone, Copy, Default)]
struct Slot {
    /// Going forward, when it left `machine`. Going backward, when it starts there.
    time: i64,
    tap: i64,
    /// When its ladle is empty again.
    freed: i64,
    charge: Index,
    machine: u16,
    ladle: i32,
}

/// One thread's working space. It allocates when it is made, and never in a decode.
pub struct Decoder {
    problem: Arc<Problem>,
    slots: Vec<Slot>,
    /// By cast, while an order is read.
    next_charge: Vec<Index>,
    /// By charge.
    places: Vec<Index>,
    line: Vec<line::Ticket>,
    /// By stage, in the order taken.
    queues: Vec<Vec<Operation>>,
    /// By machine: when it is free going forward, and when it is next needed going backward.
    edges: Vec<i64>,
    fleet: Vec<ladles::State>,
}

impl Decoder {
    pub fn new(problem: &Arc<Problem>) -> Self {
        let shop = &problem.shop;
        let charges = shop.charges.len();
        Self {
            slots: vec![Slot::default(); charges],
            next_charge: problem.first_charges.clone(),
            places: vec![0; charges],
            line: Vec::with_capacity(charges),
            queues: shop.stages.iter().map(|_| Vec::with_capacity(charges)).collect(),
            edges: vec![0; shop.machines.len()],
            fleet: problem.fleet.clone(),
            problem: Arc::clone(problem),
        }
    }

    /// `order` must hold each cast as many times as it has charges.
    pub fn decode(&mut self, order: &[Index]) -> Cost {
        self.decode_within(order, f64::INFINITY)
    }

    /// Once the order is sure to be worth more than `cutoff`, the cost so far is returned, which is worth more too.
    pub fn decode_within(&mut self, order: &[Index], cutoff: f64) -> Cost {
        let mut cost = Cost { processing: self.problem.least_processing, ..Cost::default() };
        self.forward(order, &mut cost);
        self.backward(&mut cost);
        self.dispatch_ladles(self.problem.tolerance(&cost, cutoff), &mut cost);
        cost
    }

    /// The timetable of an order, even one with violation.
    pub fn timetable(&mut self, order: &[Index]) -> (Timetable, Cost) {
        let cost = self.decode(order);
        let mut timetable = Timetable::empty(&self.problem.shop);
        for (stage, queue) in self.queues.iter().enumerate() {
            for operation in queue {
                let charge = self.slots[usize::from(operation.place)].charge;
                timetable.set(charge.into(), stage, operation.machine.into(), operation.start);
            }
        }
        for slot in &self.slots {
            timetable.ladles[usize::from(slot.charge)] = slot.ladle;
        }
        (timetable, cost)
    }
}
