//! Algorithms 1 and 2 in lanes. A ticket is a packed time with a place in its low bits.

use super::vector::{Vector, sort};
use super::{LaneDecoder, Operation};
use crate::decode::{GROUP, Index};

impl LaneDecoder {
    #[target_feature(enable = "avx2")]
    pub(super) fn read(&mut self, orders: &[Vec<Index>; GROUP]) {
        let (firsts, next_charge) = (&self.problem.first_charges[..], &mut self.next_charge[..]);
        let (heads, charges) = (&mut self.heads[..], &mut self.charges[..]);
        for (lane, order) in orders.iter().enumerate() {
            next_charge.copy_from_slice(firsts);
            let mut opened = 0;
            for (&cast, charges) in order.iter().zip(&mut *charges) {
                let charge = next_charge[usize::from(cast)];
                next_charge[usize::from(cast)] = charge + 1;
                charges.0[lane] = charge.into();
                heads[opened].0[lane] = charge.into();
                opened += usize::from(charge == firsts[usize::from(cast)]);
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
        let charge = |ticket: &Vector, lane: usize| charges[ticket.0[lane] as usize & mask].0[lane] as usize & mask;
        for (stage, queue) in self.queues.iter_mut().enumerate() {
            let durations = &self.tables.durations[stage][..=mask];
            if stage == 0 {
                for (operation, charges) in queue.iter_mut().zip(charges) {
                    operation.duration = Vector::gather(|lane| durations[charges.0[lane] as usize & mask]);
                }
            } else {
                sort(&mut self.line);
                for (operation, ticket) in queue.iter_mut().zip(&self.line) {
                    for lane in 0..GROUP {
                        operation.duration.0[lane] = durations[charge(ticket, lane)];
                    }
                }
            }
            let edges = &mut self.edges[shop.stages[stage].clone()];
            for (operation, ticket) in queue.iter_mut().zip(&mut self.line) {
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
            for lane in 0..GROUP {
                times[charge(ticket, lane)].0[lane] = ticket.0[lane];
            }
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
            *head = Vector::gather(|lane| times[head.0[lane] as usize & mask].0[lane]);
        }
        sort(heads);

        let (edges, mut makespan) = (&mut self.edges[shop.casters()], Vector::all(0));
        let (setups, lengths) = (&tables.setups[..=mask], &tables.lengths[..=mask]);
        self.used.fill(Vector::all(0));
        for head in &*heads {
            let first: [_; GROUP] = std::array::from_fn(|k| charges[head.0[k] as usize & mask].0[k] as usize & mask);
            let (free, mut set_up) = (first_free(edges), Vector::all(0));
            for (edge, used) in edges.iter().zip(&mut self.used) {
                set_up = set_up.or(used.and(edge.equals(free)));
                *used = used.or(edge.equals(free));
            }
            let ready = free.and(high).plus(set_up.and(Vector::gather(|lane| setups[first[lane]])));
            let start = ready.max(Vector::gather(|lane| earliest[first[lane]].0[lane]));
            let end = start.plus(Vector::gather(|lane| lengths[first[lane]]));
            for edge in &mut *edges {
                *edge = edge.equals(free).choose(end.or(free.and(low)), *edge);
            }
            makespan = makespan.max(end);
            for lane in 0..GROUP {
                times[first[lane]].0[lane] = start.0[lane];
            }
        }

        for ((time, &opens), &pour) in times.iter_mut().zip(&self.problem.opens_cast).zip(pours) {
            *time = Vector::all(-i32::from(opens)).choose(*time, start);
            start = time.plus(Vector::all(pour));
        }
        for ((needed, freed), charges) in
            self.needed.iter_mut().zip(&mut self.freed).zip(&charges[..shop.charges.len()])
        {
            *needed = Vector::gather(|lane| times[charges.0[lane] as usize & mask].0[lane]);
            *freed = *needed;
            if shop.ladle_held_while_casting {
                *freed = needed.plus(Vector::gather(|lane| pours[charges.0[lane] as usize & mask]));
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
                let places = operation.ticket.0.map(|ticket| ticket as usize & mask);
                let end = delay(operation, Vector::gather(|lane| needed[places[lane]].0[lane]));
                for (lane, start) in end.minus(operation.duration).0.into_iter().enumerate() {
                    needed[places[lane]].0[lane] = start;
                }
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
