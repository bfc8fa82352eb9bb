//! The last stage: where and when each cast pours, and what that alone costs.

use super::price::Price;
use super::problem::{FAR, Problem, end_before_stops, start_after_stops};
use crate::shop::Tick;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Berth {
    pub start: Tick,
    /// Counted from the first caster.
    pub caster: u8,
}

#[derive(Clone, Debug, Default)]
pub struct Casting {
    /// By cast.
    pub berths: Vec<Berth>,
    /// The movable casts, by start once settled.
    pub queue: Vec<u32>,
}

impl Casting {
    /// Every cast as early as it could be alone, not yet settled.
    pub fn earliest(problem: &Problem) -> Self {
        let berth = |(index, cast): (usize, &super::problem::Cast)| Berth {
            start: problem.run(index, cast.casters[0]).earliest,
            caster: cast.casters[0],
        };
        Self { berths: problem.casts.iter().enumerate().map(berth).collect(), queue: problem.movable.clone() }
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.berths.clone_from(&other.berths);
        self.queue.clone_from(&other.queue);
    }

    pub fn end(&self, problem: &Problem, cast: usize) -> Tick {
        self.berths[cast].start + problem.run(cast, self.berths[cast].caster).length
    }

    pub fn makespan(&self, problem: &Problem) -> Tick {
        (0..self.berths.len()).map(|cast| self.end(problem, cast)).fold(problem.least_makespan, Tick::max)
    }

    /// Pushes casts apart and clear of downtime: earlier first if `leftward`, and then later.
    pub fn settle(&mut self, problem: &Problem, leftward: bool, edges: &mut [Tick]) {
        self.sort();
        if leftward {
            edges.fill(FAR);
            for cast in self.queue.iter().rev().map(|&cast| cast as usize) {
                let Berth { start, caster } = &mut self.berths[cast];
                let (length, edge) = (problem.run(cast, *caster).length, &mut edges[usize::from(*caster)]);
                let stops = &problem.downtime[problem.casters.start + usize::from(*caster)];
                *start = (end_before_stops(stops, (*start + length).min(*edge), length) - length).max(0);
                *edge = *start - problem.casts[cast].setup;
            }
        }
        edges.fill(-FAR);
        for cast in self.queue.iter().map(|&cast| cast as usize) {
            let Berth { start, caster } = &mut self.berths[cast];
            let (run, edge) = (problem.run(cast, *caster), &mut edges[usize::from(*caster)]);
            let stops = &problem.downtime[problem.casters.start + usize::from(*caster)];
            let wanted = (*start).max(run.earliest).max(*edge + problem.casts[cast].setup).min(FAR);
            *start = start_after_stops(stops, wanted, run.length);
            *edge = *start + run.length;
        }
        self.sort();
    }

    fn sort(&mut self) {
        for sorted in 1..self.queue.len() {
            let cast = self.queue[sorted];
            let mut at = sorted;
            while at > 0 && self.berths[self.queue[at - 1] as usize].start > self.berths[cast as usize].start {
                self.queue[at] = self.queue[at - 1];
                at -= 1;
            }
            self.queue[at] = cast;
        }
    }
}

/// Casting energy, due dates, stability, and the waits of charges that have nothing left to do but pour.
pub fn cast_price(problem: &Problem, index: usize, Berth { start, caster }: Berth) -> Price {
    let (cast, run) = (&problem.casts[index], problem.run(index, caster));
    // `settle` stops pushing at `FAR`, so a cast that ends past it may overlap another.
    let mut price = Price { cost: run.cost, violation: f64::from((start + run.length - FAR + 1).max(0)) };
    if !cast.timed {
        return price;
    }
    price.cost += cast.promised.map_or(0.0, |promised| problem.stability * f64::from((start - promised).abs()));
    for place in cast.charges.clone() {
        let (charge, pour) = (&problem.charges[place], problem.pour(place, caster));
        price.cost += charge.due.map_or(0.0, |due| problem.weights.off_due(start + pour.end - due));
        if let Some((left, left_at)) = charge.waits_since {
            let transport = problem.transport(left, problem.casters.start + usize::from(caster));
            let wait = f64::from(start + pour.start - left_at - transport);
            price.cost += problem.hold_rate * wait + problem.transport_rate * f64::from(transport);
            price.violation +=
                (-wait).max(0.0) + f64::from(charge.strictness) * (wait - f64::from(charge.max_wait)).max(0.0);
        }
    }
    price
}
