//! Algorithm 3: ladles by Rules 1 and 2, or failing those the one that is ready soonest.
//!
//! Each ladle bids for a charge and the highest bid wins, so that choosing takes no branch.

use std::hint::select_unpredictable;

use super::line::{self, Ticket};
use super::{Cost, Decoder};
use crate::shop::{Ladle, Shop, TICKS_PER_MINUTE, Tick};

/// The violation of a charge for which no ladle has life left.
pub const NO_LADLE: i64 = 1000 * TICKS_PER_MINUTE as i64;
const NEVER: i64 = 1 << 50;
/// Heated ladles outbid all cold ones, which bid their life.
const HEATED: i64 = 1 << 33;

#[derive(Clone, Copy)]
pub struct State {
    /// The earliest tap that it can serve.
    ready: i64,
    /// Its bid once it is ready: if it is heated, `HEATED` and the time since when. Before that it bids `-ready`.
    bid: i64,
    life: u32,
}

impl State {
    pub fn new(ladle: &Ladle) -> Self {
        Self {
            ready: if ladle.life == 0 { NEVER } else { ladle.first_ready().into() },
            bid: if ladle.hot { HEATED + i64::from(ladle.available) } else { ladle.life.into() },
            life: ladle.life,
        }
    }
}

/// The baking and startup energy of having a ladle hot for a tap. `pause` only counts if it is `heated`.
#[inline]
pub fn heating(ladle: &Ladle, reheat_gap: Option<Tick>, heated: bool, pause: i64) -> (f64, f64) {
    let baking = ladle.baking_rate * pause.max(0) as f64;
    // The margin settles a tie as the checker does, whichever way the product rounds.
    let left_to_cool = reheat_gap.is_some_and(|gap| pause >= gap.into() && ladle.startup < baking - 1e-6);
    if heated && !left_to_cool { (baking, 0.0) } else { (0.0, ladle.startup) }
}

impl Decoder {
    pub(super) fn dispatch_ladles(&mut self, tolerance: i64, cost: &mut Cost) {
        let shop = &*self.problem.shop;
        if shop.ladles.is_empty() || tolerance < 0 {
            return;
        }
        self.fleet.copy_from_slice(&self.problem.fleet);
        self.line.clear();
        self.line.extend(self.slots.iter().enumerate().map(|(place, slot)| Ticket::new(slot.tap, place)));
        line::sort(&mut self.line);
        for ticket in &self.line {
            if cost.violation > tolerance {
                return;
            }
            let slot = &mut self.slots[ticket.place()];
            let Some(chosen) = highest_bidder(shop, &self.fleet, slot.charge.into(), slot.tap) else {
                cost.violation += NO_LADLE;
                continue;
            };
            let (ladle, state) = (&shop.ladles[chosen], &mut self.fleet[chosen]);
            let pause = slot.tap - (state.bid - HEATED);
            let (baking, startup) = heating(ladle, shop.reheat_gap, state.bid >= HEATED, pause);
            cost.baking += baking;
            cost.startup += startup;
            cost.violation += (state.ready - slot.tap).max(0);
            state.life -= 1;
            state.ready = if state.life == 0 { NEVER } else { slot.freed + i64::from(ladle.return_time) };
            state.bid = HEATED + slot.freed;
            slot.ladle = chosen as i32;
        }
    }
}

#[inline]
fn highest_bidder(shop: &Shop, fleet: &[State], charge: usize, tap: i64) -> Option<usize> {
    let mut best = (-NEVER, 0);
    for &ladle in &shop.classes[shop.charges[charge].class] {
        let state = &fleet[ladle];
        let bid = select_unpredictable(state.ready <= tap, state.bid, -state.ready);
        best = select_unpredictable(bid > best.0, (bid, ladle), best);
    }
    (best.0 > -NEVER).then_some(best.1)
}
