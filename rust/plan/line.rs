//! One stage before casting, timed backward: latest-needed first, each operation as late as it can go.
//!
//! A line keeps its machines' state after every slot. So after a change it is timed again only from a slot that
//! changed until that state rejoins the old one.

use std::ops::Range;

use super::bank::{Bank, Mixed, Pool, start_of};
use super::genes::OpGene;
use super::price::Price;
use super::problem::{NO_OP, Problem};
use crate::shop::Tick;

/// Sorting by insertion gives way to a full sort after this many steps.
const MOST_STEPS_A_SLOT: usize = 16;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Slot {
    /// The priority in the high half and the operation in the low half, so that no two are equal.
    pub rank: i64,
    pub cost: f64,
    pub violation: f32,
    /// The start and machine of the charge's next operation.
    pub need: Tick,
    pub next_machine: u8,
    /// Its gene or its need has changed since it was timed.
    pub stale: bool,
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

    pub fn set_gene(&mut self, op: usize, gene: &OpGene) {
        self.rank = i64::from(self.need - gene.hold + gene.offset) << 32 | op as i64;
        self.stale = true;
    }

    /// Tells the operation when and where its charge is needed next.
    #[inline]
    pub fn require(&mut self, need: Tick, machine: usize) {
        self.rank += i64::from(need - self.need) << 32;
        (self.need, self.next_machine, self.stale) = (need, machine as u8, true);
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

    #[inline]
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
pub struct LineTimer<'a> {
    pub problem: &'a Problem,
    pub genes: &'a [OpGene],
    /// Each operation's place in `kept`.
    pub places: &'a [u32],
    pub kept: &'a [Slot],
    pub slots: &'a mut [Slot],
    pub spans: &'a mut [Span],
    /// When each machine is next needed: a row before the stage's first slot, and one after each.
    pub rows: &'a mut [Tick],
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Timed {
    pub change: Price,
    pub moved: bool,
    pub slots: u64,
}

impl LineTimer<'_> {
    /// Times the stage's span, widens it to all that was written, and tells earlier stages what moved.
    pub fn run(self, index: usize) -> Timed {
        let stage = &self.problem.stages[index];
        self.spans[index] = sort(self.slots, &stage.ops, self.spans[index]);
        match (stage.pooled, stage.machines.len()) {
            (true, 1) => self.time::<Pool<1>>(index),
            (true, 2) => self.time::<Pool<2>>(index),
            (true, 3) => self.time::<Pool<3>>(index),
            (true, 4) => self.time::<Pool<4>>(index),
            (true, _) => self.time::<Pool<200>>(index),
            (false, ..=4) => self.time::<Mixed<1>>(index),
            (false, _) => self.time::<Mixed<50>>(index),
        }
    }

    #[inline(never)]
    fn time<B: Bank>(self, index: usize) -> Timed {
        let Self { problem, genes, places, kept, slots, spans, rows } = self;
        let (stage, span) = (&problem.stages[index], spans[index]);
        let width = B::row_width(stage);
        let row_before = |place: usize| (place - stage.ops.start) * width..(place - stage.ops.start + 1) * width;
        let (mut done, mut place) = (Timed::default(), span.from);
        let mut bank = B::new(stage, &rows[row_before(place)]);
        while place < stage.ops.end {
            let slot = &mut slots[place];
            let op = &problem.ops[slot.op()];
            let (lane, end, transport) = bank.take(problem, stage, op, &genes[slot.op()], slot);
            let option = &problem.options[op.options as usize + lane];
            let (start, wait) = (start_of(option.duration, end), slot.need - transport - end);
            let mut cost =
                option.cost + problem.hold_rate * f64::from(wait) + problem.transport_rate * f64::from(transport);
            let mut violation = 0.0;
            if op.under_way || start < option.earliest || wait > op.max_wait {
                violation = (option.earliest - start).max(0) as f32
                    + problem.overstay(wait - op.max_wait, op.lenient)
                    + problem.overstay(start - option.latest, op.lenient);
                cost += if op.under_way { problem.hold_rate * f64::from(start) } else { 0.0 };
            }
            (slot.cost, slot.violation, slot.stale) = (cost, violation, false);
            done.change.cost += cost - kept[place].cost;
            done.change.violation += f64::from(violation) - f64::from(kept[place].violation);
            done.slots += 1;
            let moved = start != slot.start || lane as u8 != slot.lane;
            (slot.start, slot.lane) = (start, lane as u8);
            done.moved |= moved;
            if op.previous != NO_OP && moved {
                let earlier = places[op.previous as usize] as usize;
                slots[earlier].require(start, stage.machines.start + lane);
                spans[usize::from(op.previous_stage)].include(earlier);
            }
            place += 1;
            let row = &mut rows[row_before(place)];
            if bank.row() == row {
                while place < span.to && !slots[place].stale && slots[place].rank == kept[place].rank {
                    place += 1;
                }
                if place >= span.to {
                    break;
                }
                bank = B::new(stage, &rows[row_before(place)]);
            } else {
                if place == stage.ops.end {
                    done.change.violation += B::before_floors(stage, bank.row()) - B::before_floors(stage, row);
                }
                row.copy_from_slice(bank.row());
            }
        }
        spans[index].to = place;
        done
    }
}

/// Restores the order by falling rank, given that only the span is out of it. Returns all that it wrote.
fn sort(slots: &mut [Slot], line: &Range<usize>, span: Span) -> Span {
    let (first, line) = (line.start, &mut slots[line.clone()]);
    let (mut written, mut steps) = (span, 0);
    for place in (span.from - first).max(1)..line.len() {
        if line[place - 1].rank > line[place].rank {
            if first + place >= span.to {
                break;
            }
            continue;
        }
        let (slot, mut at) = (line[place], place);
        while at > 0 && line[at - 1].rank < slot.rank {
            line[at] = line[at - 1];
            at -= 1;
        }
        line[at] = slot;
        written.include(first + at);
        written.include(first + place);
        steps += place - at;
        if steps > MOST_STEPS_A_SLOT * line.len() {
            line.sort_unstable_by_key(|slot| std::cmp::Reverse(slot.rank));
            return Span { from: first, to: first + line.len() };
        }
    }
    written
}
