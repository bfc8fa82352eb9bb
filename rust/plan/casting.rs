//! The last stage: where and when each cast pours, and what that alone costs.

use std::ops::Range;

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

    /// The casts at these places of the queue move from either caster to the other, if they may.
    pub fn trade(&mut self, problem: &Problem, places: Range<usize>, one: u8, other: u8) {
        for &cast in self.queue[places].iter().filter(|_| one != other) {
            let caster = &mut self.berths[cast as usize].caster;
            let traded = *caster ^ one ^ other;
            if (*caster == one || *caster == other) && problem.run(cast as usize, traded).length > 0 {
                *caster = traded;
            }
        }
    }

    /// Pushes casts apart and clear of downtime: earlier first if `leftward`, and then later. Returns the makespan.
    pub fn settle(&mut self, problem: &Problem, leftward: bool, edges: &mut [Tick]) -> Tick {
        let (berths, queue) = (&mut self.berths[..], &mut self.queue[..]);
        let (stops, mut pushed) = (&problem.downtime[problem.casters.clone()], false);
        sort(queue, berths);
        if leftward {
            edges.fill(FAR);
            for cast in queue.iter().rev().map(|&cast| cast as usize) {
                let Berth { start, caster } = &mut berths[cast];
                let (run, caster) = (problem.run(cast, *caster), usize::from(*caster));
                let end = end_before_stops(&stops[caster], (*start + run.length).min(edges[caster]), run.length);
                pushed |= end != *start + run.length;
                *start = (end - run.length).max(0);
                edges[caster] = *start - run.setup;
            }
        }
        edges.fill(-FAR);
        for cast in queue.iter().map(|&cast| cast as usize) {
            let Berth { start, caster } = &mut berths[cast];
            let (run, caster) = (problem.run(cast, *caster), usize::from(*caster));
            let wanted = (*start).max(run.earliest).max(edges[caster] + run.setup).min(FAR);
            let settled = start_after_stops(&stops[caster], wanted, run.length);
            pushed |= settled != *start;
            (*start, edges[caster]) = (settled, settled + run.length);
        }
        if pushed {
            sort(queue, berths);
        }
        edges.iter().copied().fold(problem.least_makespan, Tick::max)
    }
}

fn sort(queue: &mut [u32], berths: &[Berth]) {
    let mut latest = Tick::MIN;
    for sorted in 0..queue.len() {
        let (cast, mut at) = (queue[sorted], sorted);
        let start = berths[cast as usize].start;
        if start >= latest {
            latest = start;
            continue;
        }
        while at > 0 && berths[queue[at - 1] as usize].start > start {
            queue[at] = queue[at - 1];
            at -= 1;
        }
        queue[at] = cast;
    }
}

/// Casting energy, due dates, stability, and the waits of charges that have nothing left to do but pour.
#[inline]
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
            let wait = start + pour.start - left_at - transport;
            price.cost += problem.hold_rate * f64::from(wait) + problem.transport_rate * f64::from(transport);
            price.violation +=
                f64::from((-wait).max(0)) + f64::from(problem.overstay(wait.max(0) - charge.max_wait, charge.lenient));
        }
    }
    price
}
