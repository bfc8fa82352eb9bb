//! A cost with its violation, and the cost of a whole timetable.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Sub};

use crate::shop::{Ladle, Shop, Tick};
use crate::timetable::Timetable;

/// Violation is in ticks, and exactly 0 for a valid plan however it was summed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Price {
    pub cost: f64,
    pub violation: f64,
}

impl Price {
    pub fn with_penalty(self, penalty: f64) -> f64 {
        self.cost + penalty * self.violation
    }

    pub fn is_valid(self) -> bool {
        self.violation == 0.0
    }

    /// Less violation first, and then less cost.
    pub fn beats(self, other: Self) -> bool {
        (self.violation, self.cost + 1e-12 * self.cost.abs()) < (other.violation, other.cost)
    }
}

impl Add for Price {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { cost: self.cost + other.cost, violation: self.violation + other.violation }
    }
}

impl Sub for Price {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self { cost: self.cost - other.cost, violation: self.violation - other.violation }
    }
}

impl AddAssign for Price {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sum for Price {
    fn sum<I: Iterator<Item = Self>>(prices: I) -> Self {
        prices.fold(Self::default(), Add::add)
    }
}

/// The energy that has a heated ladle ready after a pause: it bakes, or cools and is started again.
pub fn pause_energy(ladle: &Ladle, pause: Tick, reheat_gap: Option<Tick>) -> f64 {
    let baking = ladle.baking_rate * f64::from(pause.max(0));
    if reheat_gap.is_some_and(|gap| pause >= gap) { baking.min(ladle.startup) } else { baking }
}

/// The total cost of a valid timetable.
pub fn total_cost(shop: &Shop, timetable: &Timetable) -> f64 {
    let weights = shop.weights;
    let (mut energy, mut timing, mut makespan) = (0.0, 0.0, 0);
    let mut trips = Vec::new();
    for (index, charge) in shop.charges.iter().enumerate() {
        let route = (0..shop.stages.len()).filter_map(|stage| timetable.get(index, stage));
        let (mut tap, mut last) = (None, None);
        for (machine, start) in route.map(|(machine, start)| (machine, start as Tick)) {
            let end = start + shop.duration(index, machine);
            energy += shop.machines[machine].power * f64::from(end - start);
            if let Some((left, _, left_at)) = last {
                energy += shop.idle_rate * f64::from(start - left_at);
                timing += weights.waiting * f64::from(start - left_at - shop.transport(left, machine));
            }
            (tap, last) = (tap.or(Some(end)), Some((machine, start, end)));
        }
        let (Some(tap), Some((_, poured, done))) = (tap, last) else { continue };
        makespan = makespan.max(done);
        timing += charge.due.map_or(0.0, |due| weights.off_due(done - due));
        let freed = if shop.ladle_held_while_casting { done } else { poured };
        trips.extend(timetable.ladle(index).map(|ladle| (tap, freed, ladle)));
    }
    trips.sort_unstable();
    let mut empty_since: Vec<_> = shop.ladles.iter().map(|ladle| ladle.hot.then_some(ladle.available)).collect();
    for (tap, freed, index) in trips {
        let ladle = &shop.ladles[index];
        let since = empty_since[index].replace(freed);
        energy += since.map_or(ladle.startup, |since| pause_energy(ladle, tap - since, shop.reheat_gap));
    }
    weights.makespan * f64::from(makespan) + weights.energy * energy + timing
}
