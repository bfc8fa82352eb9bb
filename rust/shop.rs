//! The instance as flat arrays, in whole ticks. Python has validated it.

use std::ops::Range;

/// A time of the instance: at most 300 million, so that a few can be added, but not a whole queue of them.
pub type Tick = i32;

pub const TICKS_PER_MINUTE: Tick = 300;

/// Rates are per tick.
#[derive(Clone, Debug, Default)]
pub struct Machine {
    pub stage: usize,
    pub power: f64,
    pub available: Tick,
    /// In time order, and apart.
    pub downtime: Vec<(Tick, Tick)>,
}

#[derive(Clone, Debug, Default)]
pub struct Cast {
    pub charges: Range<usize>,
    pub setup: Tick,
}

#[derive(Clone, Debug, Default)]
pub struct Charge {
    pub cast: usize,
    pub release: Tick,
    pub due: Option<Tick>,
    pub max_wait: Option<Tick>,
    /// Its place in `Shop::classes`.
    pub class: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Ladle {
    /// `u32::MAX` if unlimited.
    pub life: u32,
    pub available: Tick,
    pub hot: bool,
    pub preheat: Tick,
    pub return_time: Tick,
    pub baking_rate: f64,
    pub startup: f64,
}

/// Energy is weighted per unit, and the others per tick.
#[derive(Clone, Copy, Debug, Default)]
pub struct Weights {
    pub makespan: f64,
    pub energy: f64,
    pub waiting: f64,
    pub earliness: f64,
    pub tardiness: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Shop {
    /// The machines of each stage, in the order listed.
    pub stages: Vec<Range<usize>>,
    pub machines: Vec<Machine>,
    pub casts: Vec<Cast>,
    pub charges: Vec<Charge>,
    /// By charge, then machine. 0 where it may not go, as on a caster that cannot pour its whole cast.
    pub durations: Vec<Tick>,
    /// By machine left, then machine reached.
    pub transports: Vec<Tick>,
    pub ladles: Vec<Ladle>,
    /// Each distinct set of allowed ladles, in the order listed.
    pub classes: Vec<Vec<usize>>,
    pub idle_rate: f64,
    pub ladle_held_while_casting: bool,
    pub reheat_gap: Option<Tick>,
    pub weights: Weights,
}

impl Shop {
    pub fn duration(&self, charge: usize, machine: usize) -> Tick {
        self.durations[charge * self.machines.len() + machine]
    }

    pub fn transport(&self, from: usize, to: usize) -> Tick {
        self.transports[from * self.machines.len() + to]
    }

    pub fn visits(&self, charge: usize, stage: usize) -> bool {
        self.stages[stage].clone().any(|machine| self.duration(charge, machine) > 0)
    }

    pub fn casting_stage(&self) -> usize {
        self.stages.len() - 1
    }

    pub fn casters(&self) -> Range<usize> {
        self.stages[self.casting_stage()].clone()
    }
}

impl Weights {
    /// The cost of ending this many ticks after a due date, or before it if negative.
    pub fn off_due(&self, ticks: Tick) -> f64 {
        self.tardiness * f64::from(ticks.max(0)) + self.earliness * f64::from((-ticks).max(0))
    }
}

impl Ladle {
    /// The earliest tap of its first trip.
    pub fn first_ready(&self) -> Tick {
        self.available + if self.hot { 0 } else { self.preheat }
    }
}
