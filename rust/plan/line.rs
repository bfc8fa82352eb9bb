//! One stage before casting, timed backward: latest-needed first, each operation as late as it can go.
//!
//! A line keeps its machines' state after every slot. So after a change it is timed again only from the first slot
//! that changed until that state rejoins the old one.

use std::ops::Range;

use super::genes::OpGene;
use super::price::Price;
use super::problem::{FAR, NO_OP, Op, OpOption, Problem, Stage, end_before_stops};
use crate::shop::Tick;

const MOST_MACHINES: usize = 200;
/// The greedy choice would sooner wait this many ticks than break a rule by one.
const STEEP: i64 = 64;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Slot {
    /// The priority in the high half and the operation in the low half, so that no two are equal.
    pub rank: i64,
    pub cost: f64,
    pub violation: f32,
    /// The start and machine of the charge's next operation.
    pub need: Tick,
    pub next_machine: u8,
    /// Its machine, counted from the stage's first; 0 in a pool.
    pub lane: u8,
    pub start: Tick,
}

impl Slot {
    pub fn op(&self) -> usize {
        self.rank as u32 as usize
    }

    pub fn priority(&self) -> Tick {
        (self.rank >> 32) as Tick
    }

    pub fn set_rank(&mut self, op: usize, gene: &OpGene) {
        self.rank = i64::from(self.need - gene.hold + gene.offset) << 32 | op as i64;
    }
}

/// Slots that differ from the kept plan's, or are about to.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub from: usize,
    pub to: usize,
}

impl Span {
    pub const EMPTY: Self = Self { from: usize::MAX, to: 0 };

    pub fn include(&mut self, place: usize) {
        (self.from, self.to) = (self.from.min(place), self.to.max(place + 1));
    }

    pub fn is_empty(self) -> bool {
        self.from >= self.to
    }

    pub fn range(self) -> Range<usize> {
        self.from..self.to
    }
}

/// What timing a line reads and writes. `slots`, `kept` and `spans` cover every stage.
pub struct Retiming<'a> {
    pub problem: &'a Problem,
    pub genes: &'a [OpGene],
    /// Each operation's place in `kept`.
    pub places: &'a [u32],
    pub kept: &'a [Slot],
    pub slots: &'a mut [Slot],
    pub spans: &'a mut [Span],
    /// When each machine is next needed, before the stage's first slot and after each.
    pub frees: &'a mut [Tick],
}

impl Retiming<'_> {
    /// Times the stage's span, widens it to all that was written, and tells earlier stages what moved.
    /// Returns the change in price, and whether any operation moved.
    pub fn run(self, index: usize) -> (Price, bool) {
        let stage = &self.problem.stages[index];
        self.spans[index] = sort(self.slots, &stage.ops, self.spans[index]);
        match (stage.pooled, stage.machines.len()) {
            (true, 1) => self.time::<1, true>(index),
            (true, 2) => self.time::<2, true>(index),
            (true, 3) => self.time::<3, true>(index),
            (true, 4) => self.time::<4, true>(index),
            (true, _) => self.time::<MOST_MACHINES, true>(index),
            (false, 2) => self.time::<2, false>(index),
            (false, 3) => self.time::<3, false>(index),
            (false, 4) => self.time::<4, false>(index),
            (false, _) => self.time::<MOST_MACHINES, false>(index),
        }
    }

    fn time<const ROOM: usize, const POOLED: bool>(self, index: usize) -> (Price, bool) {
        let Self { problem, genes, places, kept, slots, spans, frees } = self;
        let (stage, span) = (&problem.stages[index], spans[index]);
        let width = if ROOM == MOST_MACHINES { stage.machines.len() } else { ROOM };
        let mut room = [0; ROOM];
        let free = &mut room[..width];
        let mut rows = frees[(span.from - stage.ops.start) * width..].chunks_exact_mut(width);
        free.copy_from_slice(rows.next().expect("a row before each slot"));
        let (mut change, mut moved, mut place) = (Price::default(), false, span.from);
        for row in rows {
            let slot = &mut slots[place];
            let (op, gene) = (&problem.ops[slot.op()], &genes[slot.op()]);
            let links =
                &problem.transports[usize::from(slot.next_machine) * problem.floors.len() + stage.machines.start..];
            let options = &problem.options[op.options as usize..];
            let (lane, end) = if POOLED {
                (0, take_from_pool(free, &options[0], slot.need - links[0] - gene.hold, gene.machine))
            } else {
                take_machine(problem, stage, free, op, &options[..width], &links[..width], slot.need, gene)
            };
            let (option, transport) = (&options[lane], links[lane]);
            let (start, wait) = (start_of(option, end), slot.need - transport - end);
            slot.cost = option.cost
                + problem.hold_rate * f64::from(wait)
                + problem.transport_rate * f64::from(transport)
                + op.pull * f64::from(start);
            slot.violation = 0.0;
            if start < option.earliest || wait > op.max_wait || start > option.latest {
                let excess = (wait - op.max_wait).max(0) as f32 + (start - option.latest).max(0) as f32;
                slot.violation = (option.earliest - start).max(0) as f32 + op.strictness * excess;
            }
            change.cost += slot.cost - kept[place].cost;
            change.violation += f64::from(slot.violation) - f64::from(kept[place].violation);
            if (start, lane as u8) != (slot.start, slot.lane) {
                (slot.start, slot.lane, moved) = (start, lane as u8, true);
                let machine = stage.machines.start + lane;
                require(problem, genes, places, slots, spans, op.previous, start, machine);
            }
            place += 1;
            if place >= span.to && row == free {
                break;
            }
            if POOLED && place == stage.ops.end {
                change.violation += before_floors(stage, free) - before_floors(stage, row);
            }
            row.copy_from_slice(free);
        }
        spans[index].to = place;
        (change, moved)
    }
}

/// Tells an operation, if there is one, when and where its charge is needed next.
#[inline]
#[allow(clippy::too_many_arguments)]
pub fn require(
    problem: &Problem,
    genes: &[OpGene],
    places: &[u32],
    slots: &mut [Slot],
    spans: &mut [Span],
    op: u32,
    need: Tick,
    machine: usize,
) {
    if op != NO_OP {
        let (op, place) = (op as usize, places[op as usize] as usize);
        let slot = &mut slots[place];
        (slot.need, slot.next_machine) = (need, machine as u8);
        slot.set_rank(op, &genes[op]);
        spans[problem.ops[op].stage as usize].include(place);
    }
}

/// Restores the order by falling rank, given that only the span is out of it. Returns all that it wrote.
fn sort(slots: &mut [Slot], line: &Range<usize>, span: Span) -> Span {
    let mut written = span;
    for place in span.from.max(line.start + 1)..line.end {
        if slots[place - 1].rank > slots[place].rank {
            if place >= span.to {
                break;
            }
            continue;
        }
        let (slot, mut at) = (slots[place], place);
        while at > line.start && slots[at - 1].rank < slot.rank {
            slots[at] = slots[at - 1];
            at -= 1;
        }
        slots[at] = slot;
        written.include(at);
        written.include(place);
    }
    written
}

#[inline]
fn start_of(option: &OpOption, end: Tick) -> Tick {
    (end - option.duration).max(-FAR)
}

/// The end that an operation aims for: the one wanted, unless steel from the past cannot wait so long.
#[inline]
fn aim(option: &OpOption, wanted: Tick) -> Tick {
    wanted.min(option.latest.max(option.earliest) + option.duration)
}

/// Takes the machine that fits most snugly, from `free` in rising order, and keeps that order. Returns the end.
#[inline]
fn take_from_pool(free: &mut [Tick], option: &OpOption, wanted: Tick, step: u8) -> Tick {
    let (wanted, last) = (aim(option, wanted), free.len() - 1);
    let mut lane = free[..last].iter().map(|&time| usize::from(time < wanted)).sum::<usize>() + usize::from(step);
    if lane > last {
        lane -= free.len();
    }
    let end = free.iter().enumerate().fold(0, |end, (k, &time)| if k == lane { wanted.min(time) } else { end });
    let (start, mut below) = (start_of(option, end), Tick::MIN);
    for (k, time) in free.iter_mut().enumerate() {
        let shifted = start.max(below).min(*time);
        below = std::mem::replace(time, if k <= lane { shifted } else { *time });
    }
    end
}

/// Takes the gene's machine, or else the one that adds least. Returns it and the end.
#[inline]
#[allow(clippy::too_many_arguments)]
fn take_machine(
    problem: &Problem,
    stage: &Stage,
    free: &mut [Tick],
    op: &Op,
    options: &[OpOption],
    links: &[Tick],
    need: Tick,
    gene: &OpGene,
) -> (usize, Tick) {
    let end_on = |lane: usize| {
        let end = aim(&options[lane], need - links[lane] - gene.hold).min(free[lane]);
        if stage.has_downtime {
            end_before_stops(&problem.downtime[stage.machines.start + lane], end, options[lane].duration)
        } else {
            end
        }
    };
    let (lane, end) = if let Some(lane) = usize::from(gene.machine).checked_sub(1) {
        (lane, end_on(lane))
    } else {
        let mut best = (i64::MAX, 0, 0);
        for (lane, option) in options.iter().enumerate() {
            let end = end_on(lane);
            let wait = need - links[lane] - end;
            let broken =
                i64::from((wait - op.max_wait).max(0)) + i64::from((option.earliest - start_of(option, end)).max(0));
            let unused = i64::from((free[lane] - end).min(problem.scale.typical));
            let ticks = i64::from(wait) + i64::from(option.dislike) + STEEP * broken;
            let score = 256 * ticks + problem.transport_dislike * i64::from(links[lane]) + problem.snugness * unused;
            let score = if option.duration == 0 { i64::MAX } else { score };
            best = std::hint::select_unpredictable(score < best.0, (score, lane, end), best);
        }
        (best.1, best.2)
    };
    let start = start_of(&options[lane], end);
    for (k, time) in free.iter_mut().enumerate() {
        *time = if k == lane { start } else { *time };
    }
    (lane, end)
}

/// The ticks by which a pool's first operations come before its machines can be used.
fn before_floors(stage: &Stage, free: &[Tick]) -> f64 {
    stage.sorted_floors.iter().zip(free).map(|(&floor, &first)| f64::from((floor - first).max(0))).sum()
}
