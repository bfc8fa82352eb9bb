//! The changes that a bird tries on its plan.

mod casts;
mod ladles;
mod ops;

use fastrand::Rng;

use super::decoded::Plan;
use super::problem::{FAR, Problem};
use crate::shop::Tick;

pub struct Move {
    /// Starts a trial, or returns `None`, with the plan untouched, if it finds nothing to change.
    pub apply: fn(&mut Mover) -> Option<()>,
    /// How often it is tried, before `Shares` adapts that.
    pub share: f64,
    /// It adds an exception to the greedy timing, which is worth keeping only if it changes something.
    pub adds_exception: bool,
}

const fn plain(apply: fn(&mut Mover) -> Option<()>, share: f64) -> Move {
    Move { apply, share, adds_exception: false }
}

const fn exception(apply: fn(&mut Mover) -> Option<()>, share: f64) -> Move {
    Move { apply, share, adds_exception: true }
}

pub const MOVES: [Move; 18] = [
    plain(casts::shift_one, 12.0),
    plain(casts::shift_tail, 5.0),
    plain(casts::shift_group, 8.0),
    plain(casts::recaster, 4.0),
    plain(casts::swap_casters, 4.0),
    plain(casts::swap_near, 10.0),
    plain(casts::swap_far, 4.0),
    plain(casts::swap_twins, 10.0),
    plain(casts::relocate_one, 10.0),
    plain(casts::relocate_block, 7.0),
    exception(ops::change_machine, 10.0),
    exception(ops::swap_machines, 6.0),
    exception(ops::overtake, 8.0),
    exception(ops::reinsert, 8.0),
    exception(ops::hold, 1.5),
    plain(ops::simplify, 6.0),
    exception(ladles::choose, 1.5),
    plain(ladles::rearrange, 1.0),
];

pub struct Mover<'a> {
    pub problem: &'a Problem,
    pub plan: &'a mut Plan,
    pub rng: &'a mut Rng,
}

impl Mover<'_> {
    fn below(&mut self, count: usize) -> Option<usize> {
        (count > 0).then(|| self.rng.usize(..count))
    }

    fn one_in(&mut self, count: u8) -> bool {
        self.rng.u8(..count) == 0
    }

    /// Either way, log-uniform, from a grain to about a typical operation, and now and then much further.
    fn step(&mut self) -> Tick {
        let scale = self.problem.scale;
        let reach = if self.one_in(32) { 16.0 } else { 1.2 };
        let most = (reach * scale.typical as f32 / scale.grain as f32).max(2.0);
        let least = if self.one_in(8) { 1.0 } else { (most / 128.0).max(1.0) };
        // A float's bits are nearly its logarithm, and unlike `powf` they are the same on every platform.
        let grains = f32::from_bits(self.rng.u32(least.to_bits()..most.to_bits()));
        let length = (grains as Tick).saturating_mul(scale.grain).min(FAR);
        if self.rng.bool() { length } else { -length }
    }

    fn nudge(&mut self) -> Tick {
        if self.rng.bool() { self.step() } else { 0 }
    }
}

fn shifted(time: Tick, shift: i64) -> Tick {
    (i64::from(time) + shift).clamp(0, FAR.into()) as Tick
}
