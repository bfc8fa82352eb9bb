//! Algorithm 3 in lanes. A bid has its ladle in its low bits, counted down so that the first listed wins a tie.

use super::LaneDecoder;
use super::tables::{LATEST, Tables};
use super::vector::{Vector, sort};
use crate::decode::ladles::{NO_LADLE, heating};
use crate::decode::{Cost, GROUP};
use crate::shop::Shop;

/// Heated ladles outbid all cold ones.
const HEATED: i32 = LATEST;
const WORN_OUT: i32 = -LATEST;

#[derive(Clone, Copy)]
pub struct State {
    /// Its bid before it is ready: minus the time at which it will be.
    late: Vector,
    bid: Vector,
    life: [u32; GROUP],
    return_time: i32,
}

pub fn fresh_fleet(shop: &Shop, tables: &Tables) -> Vec<State> {
    let states = shop.ladles.iter().enumerate().map(|(index, ladle)| {
        let tag = (tables.mask() - index) as i32;
        let rank = shop.ladles.iter().filter(|other| other.life < ladle.life).count() as i32;
        State {
            late: Vector::all(if ladle.life == 0 { WORN_OUT } else { tag - tables.pack(ladle.first_ready()) }),
            bid: Vector::all(tag | if ladle.hot { HEATED + tables.pack(ladle.available) } else { rank << tables.bits }),
            life: [ladle.life; GROUP],
            return_time: tables.pack(ladle.return_time),
        }
    });
    states.collect()
}

impl LaneDecoder {
    #[target_feature(enable = "avx2")]
    pub(super) fn dispatch_ladles(&mut self, costs: &mut [Cost; GROUP]) {
        let (shop, tables, mask) = (&*self.problem.shop, &*self.tables, self.tables.mask());
        let (charges, freed, classes) = (&self.charges[..=mask], &self.freed[..=mask], &tables.classes[..=mask]);
        let (high, bits, unit) = (Vector::all(!mask as i32), tables.bits, i64::from(tables.unit));
        let (fleet, ladles, reheat_gap) = (&mut self.fleet[..], &shop.ladles[..], shop.reheat_gap);
        let mut lateness = Vector::all(0);
        fleet.copy_from_slice(&self.fresh_fleet);
        sort(&mut self.line);
        for ticket in &self.line {
            let place = |lane: usize| ticket.0[lane] as usize & mask;
            let class = Vector::gather(|lane| classes[charges[place(lane)].0[lane] as usize & mask]);
            let (tap, mut best) = (ticket.and(high), Vector::all(WORN_OUT));
            let on_time = Vector::all(0).minus(tap);
            for (number, allowed) in shop.classes.iter().enumerate() {
                let mut highest = Vector::all(WORN_OUT);
                for &ladle in allowed {
                    let State { late, bid, .. } = &fleet[ladle];
                    highest = highest.max(on_time.exceeds(*late).choose(*late, *bid));
                }
                best = class.equals(Vector::all(number as i32)).choose(highest, best);
            }
            let late_by = on_time.minus(best.min(Vector::all(0)).and(high)).max(Vector::all(0));
            let found = best.exceeds(Vector::all(WORN_OUT));
            lateness = lateness.plus(late_by.and(found).shifted_down(Vector::all(bits as i32)));
            for (lane, cost) in costs.iter_mut().enumerate() {
                if best.0[lane] == WORN_OUT {
                    cost.violation += NO_LADLE;
                    continue;
                }
                let (tag, chosen) = (best.0[lane] & mask as i32, !best.0[lane] as usize & mask);
                let (state, freed) = (&mut fleet[chosen], freed[place(lane)].0[lane]);
                let bid = state.bid.0[lane];
                let pause = i64::from((tap.0[lane] >> bits) - ((bid - HEATED) >> bits)) * unit;
                let (baking, startup) = heating(&ladles[chosen], reheat_gap, bid >= HEATED, pause);
                cost.baking += baking;
                cost.startup += startup;
                state.life[lane] -= 1;
                state.late.0[lane] = if state.life[lane] == 0 { WORN_OUT } else { tag - freed - state.return_time };
                state.bid.0[lane] = HEATED + freed + tag;
            }
        }
        for (cost, late) in costs.iter_mut().zip(lateness.0) {
            cost.violation += i64::from(late) * unit;
        }
    }
}
