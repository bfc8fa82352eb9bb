//! From the cast at each place to the charge at each place, and the casts in the order that they open.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::LaneDecoder;
use super::vector::Vector;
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
}

/// The next charge of a cast, and 1 if it is the first.
#[inline]
fn take(next_charge: &mut [Index], firsts: &[Index], cast: Index) -> (i32, usize) {
    let charge = next_charge[usize::from(cast)];
    next_charge[usize::from(cast)] = charge + 1;
    (charge.into(), usize::from(charge == firsts[usize::from(cast)]))
}
