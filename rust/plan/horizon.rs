//! A programme planned window by window. Each window's early part becomes the past of the next, so a move costs the
//! same however long the programme is. A programme that fits one window is planned whole.

use std::sync::Arc;

use fastrand::Rng;

use super::fleet::Allowance;
use super::flight::Flight;
use super::past::Past;
use super::problem::Problem;
use crate::shop::{Shop, Tick};
use crate::timetable::Timetable;

#[derive(Debug)]
pub struct Horizon {
    shop: Arc<Shop>,
    past: Past,
    /// A schedule to start from.
    guide: Option<Timetable>,
    /// The casts that no window has taken yet, the next last.
    waiting: Vec<usize>,
    /// The casts of the present window.
    open: Vec<usize>,
    rng: Rng,
}

impl Horizon {
    pub fn new(shop: Arc<Shop>, past: Past, guide: Option<Timetable>, seed: u64) -> Self {
        let unpoured = (0..shop.casts.len()).filter(|&cast| !past.has_poured(&shop, cast));
        let (open, mut waiting): (Vec<_>, Vec<_>) = unpoured
            .partition(|&cast| shop.casts[cast].charges.clone().any(|charge| past.fixed.get(charge, 0).is_some()));
        let dates = dates(&shop, guide.as_ref());
        waiting.sort_by_key(|&cast| std::cmp::Reverse((dates[cast], cast)));
        Self { shop, past, guide, waiting, open, rng: Rng::with_seed(seed) }
    }

    /// The charges that are in the present window or wait for a later one.
    pub fn charges_left(&self) -> usize {
        self.charges_of(&self.open) + self.charges_of(&self.waiting)
    }

    pub fn is_last_window(&self) -> bool {
        self.waiting.is_empty()
    }

    /// Adds casts to the window until it has about this many charges, or all that are left.
    pub fn open(&mut self, charges: usize) -> Flight {
        let mut held = self.charges_of(&self.open);
        while let Some(cast) = self.waiting.pop() {
            self.open.push(cast);
            held += self.shop.casts[cast].charges.len();
            if held >= charges && self.open.len() >= 2 * self.shop.casters().len() {
                break;
            }
        }
        let share = held as f64 / self.charges_left().max(1) as f64;
        let allowance = Allowance { share, ..Allowance::everything(&self.shop) };
        let problem = Problem::new(&self.shop, &self.open, &self.past, &allowance);
        Flight::new(problem, self.guide.as_ref(), self.rng.fork())
    }

    /// The past and the flight's best plan.
    pub fn timetable(&self, flight: &Flight) -> Timetable {
        let mut timetable = self.past.fixed.clone();
        flight.write_best(self.guide.as_ref(), &mut timetable);
        timetable
    }

    /// Moves `now` on to where the flight's best plan has about this many charges left to melt.
    pub fn advance(&mut self, flight: &Flight, overlap: usize) {
        let (shop, timetable) = (&self.shop, self.timetable(flight));
        let charges = || self.open.iter().flat_map(|&cast| shop.casts[cast].charges.clone());
        let mut melts: Vec<_> =
            charges().filter_map(|charge| timetable.get(charge, 0)).map(|(_, start)| start).collect();
        melts.sort_unstable();
        let now = melts[melts.len().saturating_sub(overlap.max(1))].max(self.past.now.into());
        for charge in charges() {
            for stage in 0..shop.stages.len() {
                if let Some((machine, start)) = timetable.get(charge, stage).filter(|&(_, start)| start < now) {
                    self.past.fixed.set(charge, stage, machine, start);
                }
            }
            if self.past.ended(shop, charge, 0).is_some_and(|(_, tap)| i64::from(tap) < now) {
                self.past.fixed.ladles[charge] = timetable.ladles[charge];
            }
        }
        self.past.now = now as Tick;
        self.open.retain(|&cast| !self.past.has_poured(shop, cast));
    }

    fn charges_of(&self, casts: &[usize]) -> usize {
        casts.iter().map(|&cast| self.shop.casts[cast].charges.len()).sum()
    }
}

/// When each cast is wanted: as in the guide, or by its due dates, and not before its releases.
fn dates(shop: &Shop, guide: Option<&Timetable>) -> Vec<i64> {
    let dated = shop.weights.earliness + shop.weights.tardiness > 0.0;
    let date = |cast: &crate::shop::Cast| {
        let charges = &shop.charges[cast.charges.clone()];
        let release = charges.iter().map(|charge| charge.release).max().unwrap_or(0);
        let due = charges.iter().filter_map(|charge| charge.due).min().filter(|_| dated).unwrap_or(0);
        let guided = guide.and_then(|guide| guide.get(cast.charges.start, shop.casting_stage()));
        guided.map_or(release.max(due).into(), |(_, start)| start)
    };
    shop.casts.iter().map(date).collect()
}
