//! The changes that a bird tries on its plan.

use fastrand::Rng;

use super::casting::{Berth, Casting};
use super::decoded::Plan;
use super::genes::{LadleGene, OpGene};
use super::problem::{FAR, Problem};
use crate::shop::Tick;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    ShiftCast,
    ShiftTail,
    ShiftGroup,
    Recaster,
    SwapTails,
    SwapCasts,
    RelocateCast,
    RelocateBlock,
    Machine,
    SwapMachines,
    Overtake,
    Hold,
    Simplify,
    Ladle,
    Fleet,
}

impl Move {
    /// Every move, with the share that it starts from.
    pub const ALL: [(Self, f64); 15] = [
        (Self::ShiftCast, 15.0),
        (Self::ShiftTail, 10.0),
        (Self::ShiftGroup, 8.0),
        (Self::Recaster, 3.0),
        (Self::SwapTails, 1.0),
        (Self::SwapCasts, 10.0),
        (Self::RelocateCast, 6.0),
        (Self::RelocateBlock, 3.0),
        (Self::Machine, 12.0),
        (Self::SwapMachines, 6.0),
        (Self::Overtake, 12.0),
        (Self::Hold, 2.0),
        (Self::Simplify, 8.0),
        (Self::Ladle, 3.0),
        (Self::Fleet, 1.0),
    ];

    /// Whether the move adds an exception, which is worth keeping only if it changes something.
    pub fn adds_exception(self) -> bool {
        matches!(self, Self::Machine | Self::SwapMachines | Self::Overtake | Self::Hold | Self::Ladle)
    }
}

pub struct Mover<'a> {
    pub problem: &'a Problem,
    pub plan: &'a mut Plan,
    pub rng: &'a mut Rng,
}

impl Mover<'_> {
    /// Starts a trial. `None` means that the move found nothing to change.
    pub fn apply(&mut self, kind: Move) -> Option<()> {
        match kind {
            Move::ShiftCast => self.shift(|_, _| 1),
            Move::ShiftTail => self.shift(|_, left| left),
            Move::ShiftGroup => self.shift(|rng, left| rng.usize(2..=4).min(left)),
            Move::Recaster => self.recaster(),
            Move::SwapTails => self.swap_tails(),
            Move::SwapCasts => self.swap_casts(),
            Move::RelocateCast => self.relocate(1),
            Move::RelocateBlock => {
                let size = self.rng.usize(2..=6);
                self.relocate(size)
            }
            Move::Machine => self.machine(),
            Move::SwapMachines => self.swap_machines(),
            Move::Overtake => self.overtake(),
            Move::Hold => self.hold(),
            Move::Simplify => self.simplify(),
            Move::Ladle => self.ladle(),
            Move::Fleet => self.fleet(),
        }
    }

    fn below(&mut self, count: usize) -> Option<usize> {
        (count > 0).then(|| self.rng.usize(..count))
    }

    /// Log-uniform, from a grain to about two typical operations, and now and then much further.
    fn length(&mut self) -> Tick {
        let scale = self.problem.scale;
        let reach = if self.rng.u8(..32) == 0 { 16.0 } else { 1.2 as f32 };
        let most = (reach * scale.typical as f32 / scale.grain as f32).max(2.0);
        let least = if self.rng.u8(..8) == 0 { 1.0 } else { (most / 128.0).max(1.0) };
        let grains = least * (most / least).powf(self.rng.f32());
        (grains as Tick).saturating_mul(scale.grain).min(FAR)
    }

    fn step(&mut self) -> Tick {
        if self.rng.bool() { self.length() } else { -self.length() }
    }

    fn nudge(&mut self) -> Tick {
        if self.rng.bool() { self.step() } else { 0 }
    }

    fn casting(&self) -> &Casting {
        &self.plan.genes().casting
    }

    fn shift(&mut self, size: impl Fn(&mut Rng, usize) -> usize) -> Option<()> {
        let count = self.casting().queue.len();
        let first = self.below(count)?;
        let (last, step) = (first + size(self.rng, count - first), self.step());
        slide(self.plan.change_casts(step < 0), first..last, step.into());
        Some(())
    }

    fn recaster(&mut self) -> Option<()> {
        let at = self.below(self.casting().queue.len())?;
        let cast = self.casting().queue[at] as usize;
        let (old, casters) = (self.casting().berths[cast], &self.problem.casts[cast].casters);
        let caster = casters[self.below(casters.len())?];
        if caster == old.caster {
            return None;
        }
        let longer = self.problem.run(cast, caster).length - self.problem.run(cast, old.caster).length;
        let start = old.start + if self.rng.bool() { self.nudge() } else { -longer };
        self.plan.change_casts(self.rng.bool()).berths[cast] = Berth { start: start.clamp(0, FAR), caster };
        Some(())
    }

    fn swap_tails(&mut self) -> Option<()> {
        let count = self.casting().queue.len();
        let first = self.below(count)?;
        let last = if self.rng.bool() { count } else { count.min(first + self.rng.usize(2..6)) };
        let one = self.casting().berths[self.casting().queue[first] as usize].caster;
        let other =
            self.below(self.problem.casters.len()).map(|caster| caster as u8).filter(|&caster| caster != one)?;
        swap_casters(self.problem, self.plan.change_casts(self.rng.bool()), first..last, one, other);
        Some(())
    }

    /// Two places in the queue, more often near than far.
    fn pair(&mut self, count: usize) -> Option<(usize, usize)> {
        let one = self.below(count)?;
        let other = if self.rng.f64() < 0.5 {
            let apart = self.rng.usize(1..=3);
            if self.rng.bool() { one + apart } else { one.checked_sub(apart)? }
        } else {
            self.below(count)?
        };
        (other != one && other < count).then_some((one, other))
    }

    /// The time that a cast takes out of the whole plan: between its share of the first stage and of the casters.
    fn room(&self, cast: usize, blend: f64) -> i64 {
        let own = &self.problem.casts[cast];
        let length = self.problem.run(cast, self.casting().berths[cast].caster).length;
        let pouring = f64::from(length + own.setup) / self.problem.casters.len() as f64;
        let grain = f64::from(self.problem.scale.grain);
        (((1.0 - blend) * f64::from(own.load) + blend * pouring) / grain).round() as i64 * grain as i64
    }

    fn swap_casts(&mut self) -> Option<()> {
        let (one, other) = self.pair(self.casting().queue.len())?;
        let (first, last) = (one.min(other), one.max(other));
        let (early, late) = (self.casting().queue[first] as usize, self.casting().queue[last] as usize);
        let blend = self.rng.f64();
        let growth = if self.rng.u8(..4) == 0 { 0 } else { self.room(late, blend) - self.room(early, blend) };
        let (early_berth, late_berth) = (self.casting().berths[early], self.casting().berths[late]);
        let (nudges, keep_casters) = ([self.nudge(), self.nudge()], self.rng.u8(..8) == 0);
        self.forget(early);
        self.forget(late);
        let casting = self.plan.change_casts(self.rng.u8(..4) == 0);
        slide(casting, first + 1..last, growth);
        for (cast, berth, shift) in
            [(late, early_berth, nudges[0].into()), (early, late_berth, growth + i64::from(nudges[1]))]
        {
            let own = &mut casting.berths[cast];
            own.start = shifted(berth.start, shift);
            if !keep_casters && self.problem.run(cast, berth.caster).length > 0 {
                own.caster = berth.caster;
            }
        }
        Some(())
    }

    /// Takes some casts out, closes the gap, and opens one for them elsewhere.
    fn relocate(&mut self, size: usize) -> Option<()> {
        let count = self.casting().queue.len();
        let (from, to) = self.pair((count + 1).checked_sub(size)?)?;
        // Moving the block is the same as exchanging it with the casts that it passes.
        let (first, middle, last) = if from < to { (from, from + size, to + size) } else { (to, from, from + size) };
        let blend = self.rng.f64();
        let start_at = |place: usize| i64::from(self.casting().berths[self.casting().queue[place] as usize].start);
        let room: i64 =
            self.casting().queue[from..from + size].iter().map(|&cast| self.room(cast as usize, blend)).sum();
        let beyond = |place: usize| {
            if place < count {
                start_at(place)
            } else {
                start_at(count - 1) + self.room(self.casting().queue[count - 1] as usize, blend)
            }
        };
        let (front, back) = if from < to {
            (beyond(last) - room - start_at(first), -room)
        } else {
            (room, start_at(first) - start_at(middle))
        };
        let nudge = i64::from(self.nudge());
        let (front, back) = if from < to { (front + nudge, back) } else { (front, back + nudge) };
        if size == 1 {
            self.forget(self.casting().queue[from] as usize);
        }
        let casters = self.problem.casters.len() as u8;
        let (problem, casting) = (self.problem, self.plan.change_casts(false));
        slide(casting, first..middle, front);
        slide(casting, middle..last, back);
        for part in [first..middle, middle..last, last..count] {
            if problem.casters_alike || part == (from..from + size) {
                swap_casters(problem, casting, part, self.rng.u8(..casters), self.rng.u8(..casters));
            }
        }
        Some(())
    }

    /// Drops the exceptions of a cast that is going elsewhere.
    fn forget(&mut self, cast: usize) {
        for op in self.problem.casts[cast].charges.clone().flat_map(|charge| self.problem.ops_of(charge)) {
            self.plan.change_op(self.problem, op, OpGene::default());
        }
    }

    fn some_op(&mut self) -> Option<(usize, OpGene)> {
        let op = self.below(self.problem.ops.len())?;
        Some((op, self.plan.genes().ops[op]))
    }

    /// Another slot of the operation's line, at most `reach` places away.
    fn neighbour(&mut self, op: usize, reach: usize) -> Option<usize> {
        let (place, apart) = (self.plan.place(op), self.rng.usize(1..=reach));
        let other = if self.rng.bool() { place + apart } else { place.checked_sub(apart)? };
        self.problem.stages[self.problem.ops[op].stage as usize].ops.contains(&other).then_some(other)
    }

    fn machine(&mut self) -> Option<()> {
        let (op, gene) = self.some_op()?;
        let stage = &self.problem.stages[self.problem.ops[op].stage as usize];
        let (width, step) = (stage.machines.len(), 1 + self.below(stage.machines.len() - 1)?);
        let machine = if stage.pooled {
            ((usize::from(gene.machine) + step) % width) as u8
        } else {
            let lane = ((usize::from(self.plan.slots()[self.plan.place(op)].lane) + step) % width) as u8;
            (self.problem.option(op, lane).duration > 0).then_some(lane + 1)?
        };
        self.plan.change_op(self.problem, op, OpGene { machine, ..gene });
        Some(())
    }

    fn swap_machines(&mut self) -> Option<()> {
        let (op, _) = self.some_op()?;
        let reach = self.problem.stages[self.problem.ops[op].stage as usize].machines.len();
        let other = self.neighbour(op, reach)?;
        let (one, other) = (self.plan.slots()[self.plan.place(op)], self.plan.slots()[other]);
        let pairs = [(one.op(), other.lane), (other.op(), one.lane)];
        if one.lane == other.lane || pairs.iter().any(|&(op, lane)| self.problem.option(op, lane).duration == 0) {
            return None;
        }
        for (op, lane) in pairs {
            self.plan.change_op(self.problem, op, OpGene { machine: lane + 1, ..self.plan.genes().ops[op] });
        }
        Some(())
    }

    /// Gives an operation the priority that takes it just past a neighbour.
    fn overtake(&mut self) -> Option<()> {
        let (op, gene) = self.some_op()?;
        let reach = if self.rng.bool() {
            1
        } else {
            1 + self.problem.stages[self.problem.ops[op].stage as usize].machines.len()
        };
        let (place, other) = (self.plan.place(op), self.neighbour(op, reach)?);
        let margin = self.rng.i32(1..=1 + self.problem.scale.typical / 8);
        let gap = i64::from(self.plan.slots()[other].priority()) - i64::from(self.plan.slots()[place].priority());
        let offset = i64::from(gene.offset) + gap + i64::from(if other < place { margin } else { -margin });
        let offset = Tick::try_from(offset).ok().filter(|offset| offset.abs() < FAR / 2)?;
        self.plan.change_op(self.problem, op, OpGene { offset, ..gene });
        Some(())
    }

    fn hold(&mut self) -> Option<()> {
        let (mut op, mut gene) = self.some_op()?;
        let mut hold = (gene.hold + self.step()).clamp(0, FAR);
        // A wait that is too long can often be shared with the operation after it.
        let charge = self.problem.ops[op].charge as usize;
        let too_long = |&op: &usize| self.plan.slots()[self.plan.place(op)].violation > 0.0;
        let after = self.problem.ops_of(charge).zip(self.problem.ops_of(charge).skip(1)).find(|(_, op)| too_long(op));
        if let Some((next, late)) = after {
            let slot = self.plan.slots()[self.plan.place(next)];
            let excess = self.plan.slots()[self.plan.place(late)].violation / self.problem.ops[late].strictness;
            let machine =
                self.problem.stages[self.problem.ops[next].stage as usize].machines.start + usize::from(slot.lane);
            let arrival = slot.start
                + self.problem.option(next, slot.lane).duration
                + self.problem.transport(machine, slot.next_machine.into());
            (op, gene, hold) = (next, self.plan.genes().ops[next], shifted(slot.need - arrival, excess as i64));
        }
        self.plan.change_op(self.problem, op, OpGene { hold, ..gene });
        Some(())
    }

    fn simplify(&mut self) -> Option<()> {
        let (from, _) = self.some_op()?;
        let (op, &gene) =
            self.plan.genes().ops.iter().enumerate().skip(from).find(|(_, gene)| **gene != OpGene::default())?;
        let simpler = match self.rng.u8(..4) {
            0 if gene.offset != 0 => OpGene { offset: 0, ..gene },
            1 if gene.machine != 0 => OpGene { machine: 0, ..gene },
            2 if gene.hold != 0 => OpGene { hold: 0, ..gene },
            _ => OpGene::default(),
        };
        self.plan.change_op(self.problem, op, simpler);
        Some(())
    }

    fn ladle(&mut self) -> Option<()> {
        let charge = self.below(self.problem.fleet.needs.len())?;
        let gene = match self.rng.u8(..8) {
            0..3 => LadleGene::Warm(1),
            3 => LadleGene::Warm(0),
            4 => LadleGene::Warm(self.rng.u16(2..5)),
            5..7 => LadleGene::Cold,
            _ => LadleGene::Exactly(self.below(self.problem.fleet.ladles.len())? as u16),
        };
        self.plan.change_ladles().choices[charge] = gene;
        Some(())
    }

    fn fleet(&mut self) -> Option<()> {
        let pools = &self.problem.fleet.pools;
        let pool = self.below(pools.len())?;
        match self.rng.u8(..4) {
            0 => {
                let patience = &mut self.plan.change_ladles().patience[pool];
                *patience = (*patience * (self.rng.f64() - 0.5).exp()).clamp(0.5, 30.0);
            }
            1 => {
                let first: usize = pools[..pool].iter().map(|pool| pool.cold.len()).sum();
                let count = pools[pool].cold.len();
                let (one, other) = (self.below(count.min(pools[pool].quota + 4))?, self.below(count)?);
                self.plan.change_ladles().cold.swap(first + one, first + other);
            }
            _ => {
                let from = self.below(self.problem.fleet.needs.len())?;
                let choices = &self.plan.genes().ladles.choices;
                let charge =
                    (from..choices.len()).chain(0..from).find(|&charge| choices[charge] != LadleGene::Greedy)?;
                self.plan.change_ladles().choices[charge] = LadleGene::Greedy;
            }
        }
        Some(())
    }
}

fn shifted(time: Tick, shift: i64) -> Tick {
    (i64::from(time) + shift).clamp(0, FAR.into()) as Tick
}

fn slide(casting: &mut Casting, places: std::ops::Range<usize>, shift: i64) {
    for &cast in &casting.queue[places] {
        let start = &mut casting.berths[cast as usize].start;
        *start = shifted(*start, shift);
    }
}

fn swap_casters(problem: &Problem, casting: &mut Casting, places: std::ops::Range<usize>, one: u8, other: u8) {
    for &cast in &casting.queue[places] {
        let caster = &mut casting.berths[cast as usize].caster;
        let swapped = if *caster == one {
            other
        } else if *caster == other {
            one
        } else {
            continue;
        };
        if problem.run(cast as usize, swapped).length > 0 {
            *caster = swapped;
        }
    }
}
