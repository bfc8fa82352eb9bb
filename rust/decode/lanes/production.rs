//! Algorithms 1 and 2 in lanes. A ticket is a packed time with a place in its low bits.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::vector::{Vector, sort};
use super::{LaneDecoder, Operation};
use crate::decode::{GROUP, Index};

/// Orders are compared so many places at a time.
const BLOCK: usize = 8;

impl LaneDecoder {
    #[target_feature(enable = "avx2")]
    pub(super) fn read(&mut self, orders: &[Vec<Index>; GROUP]) {
        let (firsts, next_charge) = (&self.problem.first_charges[..], &mut self.next_charge[..]);
        let (heads, charges) = (&mut self.heads[..], &mut self.charges[..]);
        // Neighbours of one order differ only in a stretch of it. Outside that, one lane reads for all.
        let (model, mut stretch) = (&orders[0][..], orders[0].len()..0);
        for order in &orders[1..] {
            let differs = |(own, other): (&[Index], &[Index])| own != other;
            let blocks = || order.chunks_exact(BLOCK).zip(model.chunks_exact(BLOCK));
            let whole = order.len() / BLOCK * BLOCK;
            let first = blocks().position(differs).map_or(whole, |block| block * BLOCK);
            let last = if order[whole..] == model[whole..] {
                blocks().rposition(differs).map_or(0, |block| (block + 1) * BLOCK)
            } else {
                order.len()
            };
            stretch = stretch.start.min(first)..stretch.end.max(last);
        }
        let mut read_for_all = |places: Range<usize>, next_charge: &mut [Index], mut opened: usize| {
            for (&cast, charges) in model[places.clone()].iter().zip(&mut charges[places]) {
                let (charge, opens) = take(next_charge, firsts, cast);
                (*charges, heads[opened]) = (Vector::all(charge), Vector::all(charge));
                opened += opens;
            }
            opened
        };
        next_charge.copy_from_slice(firsts);
        let opened = read_for_all(0..stretch.start, next_charge, 0);
        let at_stretch = &mut self.at_stretch[..];
        at_stretch.copy_from_slice(next_charge);
        read_for_all(stretch.start..model.len(), next_charge, opened);
        for (lane, order) in orders.iter().enumerate().skip(1).filter(|_| !stretch.is_empty()) {
            next_charge.copy_from_slice(at_stretch);
            let mut opened = opened;
            for (&cast, charges) in order[stretch.clone()].iter().zip(&mut charges[stretch.clone()]) {
                let (charge, opens) = take(next_charge, firsts, cast);
                charges.0[lane] = charge;
                // What opens no cast goes to the spare row, where it cannot overwrite a head after the stretch.
                heads[select_unpredictable(opens == 1, opened, firsts.len())].0[lane] = charge;
                opened += opens;
            }
        }
        for (place, ticket) in self.line.iter_mut().enumerate() {
            *ticket = Vector::all(place as i32);
        }
        for (index, (edge, machine)) in self.edges.iter_mut().zip(&self.problem.shop.machines).enumerate() {
            *edge = Vector::all(self.tables.pack(machine.available) | index as i32);
        }
    }

    #[target_feature(enable = "avx2")]
    pub(super) fn forward(&mut self) {
        let (shop, mask) = (&*self.problem.shop, self.tables.mask());
        let (low, high) = (Vector::all(mask as i32), Vector::all(!mask as i32));
        let charges = &self.charges[..=mask];
        for (stage, queue) in self.queues.iter_mut().enumerate() {
            let durations = &self.tables.durations[stage][..=mask];
            if stage > 0 {
                sort(&mut self.line);
            }
            let edges = &mut self.edges[shop.stages[stage].clone()];
            for (operation, ticket) in queue.iter_mut().zip(&mut self.line) {
                operation.duration = Vector(ticket.rows(mask).get(charges).rows(mask).look_up(durations));
                let (free, visits) = (first_free(edges), operation.duration.exceeds(Vector::all(0)));
                let end = free.max(*ticket).and(high).plus(operation.duration);
                let (taken, then) = (visits.choose(free, Vector::all(-1)), end.or(free.and(low)));
                for edge in &mut *edges {
                    *edge = edge.equals(taken).choose(then, *edge);
                }
                (operation.ticket, operation.machine) = (*ticket, visits.choose(free.and(low), Vector::all(-1)));
                *ticket = visits.choose(end.or(ticket.and(low)), *ticket);
            }
        }
        let times = &mut self.times[..=mask];
        for ticket in &self.line {
            ticket.rows(mask).get(charges).rows(mask).set(times, *ticket);
        }
    }

    /// Returns the makespan, and leaves when each place is poured and its ladle freed.
    #[target_feature(enable = "avx2")]
    pub(super) fn cast(&mut self) -> Vector {
        let (shop, tables, mask) = (&*self.problem.shop, &*self.tables, self.tables.mask());
        let (low, high) = (Vector::all(mask as i32), Vector::all(!mask as i32));
        let (charges, times) = (&self.charges[..=mask], &mut self.times[..=mask]);
        let (pours, earliest) = (&tables.durations[shop.casting_stage()][..=mask], &mut self.earliest[..=mask]);
        let mut start = Vector::all(0);
        for charge in (0..shop.charges.len()).rev() {
            start = start.minus(Vector::all(pours[charge])).max(times[charge].and(high));
            earliest[charge] = start;
            start = start.and(Vector::all(i32::from(self.problem.opens_cast[charge]) - 1));
        }
        let heads = &mut self.heads[..shop.casts.len()];
        for head in &mut *heads {
            *head = head.rows(mask).get(times);
        }
        sort(heads);

        let (edges, mut makespan) = (&mut self.edges[shop.casters()], Vector::all(0));
        let (setups, lengths) = (&tables.setups[..=mask], &tables.lengths[..=mask]);
        self.used.fill(Vector::all(0));
        for head in &*heads {
            let first = head.rows(mask).get(charges).rows(mask);
            let (free, mut set_up) = (first_free(edges), Vector::all(0));
            for (edge, used) in edges.iter().zip(&mut self.used) {
                set_up = set_up.or(used.and(edge.equals(free)));
                *used = used.or(edge.equals(free));
            }
            let ready = free.and(high).plus(set_up.and(Vector(first.look_up(setups))));
            let start = ready.max(first.get(earliest));
            let end = start.plus(Vector(first.look_up(lengths)));
            for edge in &mut *edges {
                *edge = edge.equals(free).choose(end.or(free.and(low)), *edge);
            }
            makespan = makespan.max(end);
            first.set(times, start);
        }

        for ((time, &opens), &pour) in times.iter_mut().zip(&self.problem.opens_cast).zip(pours) {
            *time = Vector::all(-i32::from(opens)).choose(*time, start);
            start = time.plus(Vector::all(pour));
        }
        for ((needed, freed), charges) in
            self.needed.iter_mut().zip(&mut self.freed).zip(&charges[..shop.charges.len()])
        {
            *needed = charges.rows(mask).get(times);
            *freed = *needed;
            if shop.ladle_held_while_casting {
                *freed = needed.plus(Vector(charges.rows(mask).look_up(pours)));
            }
        }
        makespan
    }

    /// Returns the idle time in units, and leaves each place's tap in the line.
    #[target_feature(enable = "avx2")]
    pub(super) fn backward(&mut self) -> Vector {
        let (shop, mask, bits) = (&*self.problem.shop, self.tables.mask(), Vector::all(self.tables.bits as i32));
        let (needed, mut idle) = (&mut self.needed[..=mask], Vector::all(0));
        self.edges.fill(Vector::all(i32::MAX));
        for (stage, queue) in self.queues.iter().enumerate().rev() {
            let (first, edges) = (shop.stages[stage].start as i32, &mut self.edges[shop.stages[stage].clone()]);
            let mut delay = |operation: &Operation, need: Vector| {
                let (own, mut end) = (|k| operation.machine.equals(Vector::all(first + k as i32)), need);
                for (k, edge) in edges.iter().enumerate() {
                    end = own(k).choose(end.min(*edge), end);
                }
                for (k, edge) in edges.iter_mut().enumerate() {
                    *edge = own(k).choose(end.minus(operation.duration), *edge);
                }
                idle = idle.plus(need.minus(end).shifted_down(bits));
                end
            };
            if stage == 0 {
                for ((operation, tap), need) in queue.iter().zip(&mut self.line).zip(&*needed).rev() {
                    *tap = delay(operation, *need).or(operation.ticket);
                }
                break;
            }
            for operation in queue.iter().rev() {
                let places = operation.ticket.rows(mask);
                let end = delay(operation, places.get(needed));
                places.set(needed, end.minus(operation.duration));
            }
        }
        idle
    }
}

/// Each edge has its machine in its low bits, so the least names the machine too.
#[inline]
#[target_feature(enable = "avx2")]
fn first_free(edges: &[Vector]) -> Vector {
    let mut free = edges[0];
    for &edge in &edges[1..] {
        free = free.min(edge);
    }
    free
}

/// The next charge of a cast, and 1 if it is the first.
#[inline]
fn take(next_charge: &mut [Index], firsts: &[Index], cast: Index) -> (i32, usize) {
    let charge = next_charge[usize::from(cast)];
    next_charge[usize::from(cast)] = charge + 1;
    (charge.into(), usize::from(charge == firsts[usize::from(cast)]))
}
