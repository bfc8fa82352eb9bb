//! What is left to decide for some casts after a past, laid out for the decoder. Costs are weighted.

use std::ops::Range;

use wide::i32x4;

use super::bank::Quad;
use super::fleet::Fleet;
use super::scale::Scale;
use crate::shop::{Tick, Weights};

/// No plan reaches this far, and two such times can be added.
pub const FAR: Tick = 1 << 29;
pub const NO_OP: u32 = u32::MAX;

/// A stage before casting.
#[derive(Clone, Debug)]
pub struct Stage {
    pub machines: Range<usize>,
    pub ops: Range<usize>,
    /// Its machines differ in nothing but their floors, so the decoder need not tell them apart.
    pub pooled: bool,
    /// The transport from its machines, four to a vector, by the machine reached. A pool has one vector for each.
    pub links: Vec<i32x4>,
    /// From each machine's first stop to the end of its last, four to a vector. Empty if it has no downtime.
    pub stopped: Vec<(i32x4, i32x4)>,
    pub single_stops: bool,
    /// When its machines can first be used, in rising order.
    pub sorted_floors: Vec<Tick>,
}

/// An operation before casting that has not started.
#[derive(Clone, Copy, Debug)]
pub struct Op {
    pub charge: u32,
    /// The operation before it, or `NO_OP`.
    pub previous: u32,
    /// Its first entry in `Problem::options`: one for each machine of its stage, or one for a pool.
    pub options: u32,
    /// Its first entry in `Problem::quads`, unless its stage is a pool.
    pub quads: u32,
    pub stage: u8,
    pub previous_stage: u8,
    pub max_wait: Tick,
    pub lenient: bool,
    /// Its steel waits since a fixed operation, so each tick of its start costs the hold rate.
    pub under_way: bool,
}

/// An operation on one machine.
#[derive(Clone, Copy, Debug)]
pub struct OpOption {
    /// 0 if the machine may not take it.
    pub duration: Tick,
    pub earliest: Tick,
    /// The last start that keeps the wait limit after a fixed operation.
    pub latest: Tick,
    /// The latest end to aim for: that of `latest`, or of `earliest` if that is later.
    pub last_end: Tick,
    pub cost: f64,
}

#[derive(Clone, Debug)]
pub struct Cast {
    /// Its charges that are not yet on the caster.
    pub charges: Range<usize>,
    pub setup: Tick,
    pub casters: Vec<u8>,
    /// It has begun, on its only caster at that run's `earliest`.
    pub pouring: bool,
    pub promised: Option<Tick>,
    /// Whether its cost changes with its start, apart from makespan.
    pub timed: bool,
    /// The time for which it keeps the whole first stage busy.
    pub load: Tick,
    /// Other movable casts, the most alike first.
    pub twins: Vec<u32>,
}

/// A cast on one caster.
#[derive(Clone, Copy, Debug, Default)]
pub struct Run {
    /// 0 if the caster may not take it.
    pub length: Tick,
    pub earliest: Tick,
    pub setup: Tick,
    pub cost: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Charge {
    /// Its index in the shop.
    pub origin: usize,
    pub cast: usize,
    /// Its last operation before casting, or `NO_OP` if that has started.
    pub last_op: u32,
    /// With `NO_OP`: the machine and end of that operation.
    pub waits_since: Option<(usize, Tick)>,
    pub max_wait: Tick,
    /// Its wait limit is the first rule to give: see `Problem::overstay`.
    pub lenient: bool,
    pub due: Option<Tick>,
}

/// A charge on one caster, counted from its cast's start.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pour {
    pub start: Tick,
    pub end: Tick,
}

#[derive(Clone, Debug)]
pub struct Problem {
    pub stages: Vec<Stage>,
    /// Stage by stage.
    pub ops: Vec<Op>,
    pub options: Vec<OpOption>,
    pub quads: Vec<Quad>,
    pub casts: Vec<Cast>,
    /// The casts that are not pouring.
    pub movable: Vec<u32>,
    pub charges: Vec<Charge>,
    pub casters: Range<usize>,
    /// By cast, then caster.
    pub runs: Vec<Run>,
    /// By charge, then caster.
    pub pours: Vec<Pour>,
    /// By machine.
    pub floors: Vec<Tick>,
    pub downtime: Vec<Vec<(Tick, Tick)>>,
    /// By machine reached, then machine left.
    pub transports: Vec<Tick>,
    pub fleet: Fleet,
    /// The cost of a tick of waiting, and of a tick of transport.
    pub hold_rate: f64,
    pub transport_rate: f64,
    /// How much the greedy choice dislikes a tick of transport, and one of a machine left unused, in ticks of waiting.
    pub transport_dislike: f32,
    pub snugness: f32,
    /// The casters differ in nothing that a cast could notice but their floors.
    pub casters_alike: bool,
    pub weights: Weights,
    pub stability: f64,
    /// The end of what the past has poured.
    pub least_makespan: Tick,
    pub scale: Scale,
}

impl Stage {
    /// The times that make up its machines' state.
    pub fn row_width(&self) -> usize {
        if self.pooled { self.machines.len() } else { self.machines.len().next_multiple_of(4) }
    }

    /// The entries that each of its operations has in `Problem::options`.
    pub fn option_count(&self) -> usize {
        if self.pooled { 1 } else { self.machines.len() }
    }
}

impl Problem {
    pub fn run(&self, cast: usize, caster: u8) -> &Run {
        &self.runs[cast * self.casters.len() + usize::from(caster)]
    }

    pub fn pour(&self, charge: usize, caster: u8) -> Pour {
        self.pours[charge * self.casters.len() + usize::from(caster)]
    }

    pub fn transport(&self, from: usize, to: usize) -> Tick {
        self.transports[to * self.floors.len() + from]
    }

    /// The operation on a machine of its stage, counted from that stage's first.
    pub fn option(&self, op: usize, lane: u8) -> &OpOption {
        &self.options[self.ops[op].options as usize + usize::from(lane)]
    }

    pub fn options_of(&self, op: usize) -> &[OpOption] {
        &self.options[self.ops[op].options as usize..][..self.stage_of(op).option_count()]
    }

    pub fn stage_of(&self, op: usize) -> &Stage {
        &self.stages[usize::from(self.ops[op].stage)]
    }

    /// The violation of waiting so many ticks past a limit. A lenient limit counts far less than any other rule,
    /// and more for one long wait than for two short ones, so that a near miss needs the lowest limit.
    pub fn overstay(&self, ticks: Tick, lenient: bool) -> f32 {
        let ticks = i64::from(ticks.max(0));
        if lenient {
            (ticks + ticks * ticks / i64::from(self.scale.typical)).min(1 << 36) as f32 / 1024.0
        } else {
            ticks as f32
        }
    }

    /// A charge's open operations, from the last to the first.
    pub fn ops_of(&self, charge: usize) -> impl Iterator<Item = usize> {
        let some = |op: u32| (op != NO_OP).then_some(op as usize);
        std::iter::successors(some(self.charges[charge].last_op), move |&op| some(self.ops[op].previous))
    }
}

/// The latest end, up to `end`, that keeps work of this duration clear of the stops.
#[inline]
pub fn end_before_stops(stops: &[(Tick, Tick)], mut end: Tick, duration: Tick) -> Tick {
    let begun = if stops.len() > 4 { stops.partition_point(|stop| stop.0 < end) } else { stops.len() };
    for &(from, to) in stops[..begun].iter().rev() {
        if to <= end - duration {
            break;
        }
        end = end.min(from);
    }
    end
}

/// The earliest start, from `start` on, that keeps work of this duration clear of the stops.
#[inline]
pub fn start_after_stops(stops: &[(Tick, Tick)], mut start: Tick, duration: Tick) -> Tick {
    let over = if stops.len() > 4 { stops.partition_point(|stop| stop.1 <= start) } else { 0 };
    for &(from, to) in &stops[over..] {
        if start + duration <= from {
            break;
        }
        start = start.max(to);
    }
    start
}
