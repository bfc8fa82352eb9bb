//! The birds of one problem. Python steers them; they stay here between its calls.

use std::time::Instant;

use fastrand::Rng;

use super::bird::{Bird, Burst, Weather};
use super::decoded::Plan;
use super::encoding;
use super::genes::Genes;
use super::hatching::rough_casting;
use super::price::Price;
use super::problem::Problem;
use crate::parallel;
use crate::timetable::Timetable;

#[derive(Debug)]
pub struct Flight {
    pub(super) problem: Problem,
    pub birds: Vec<Bird>,
    rng: Rng,
    best: (Price, Genes),
}

impl Flight {
    pub(super) fn new(problem: Problem, guide: Option<&Timetable>, mut rng: Rng) -> Self {
        let casting = rough_casting(&problem, &mut rng);
        let plan = if let Some(guide) = guide {
            let mut plan = Plan::new(&problem, encoding::read(&problem, guide, casting));
            encoding::loosen(&problem, &mut plan);
            plan
        } else {
            Plan::new(&problem, Genes::plain(&problem, casting))
        };
        Self { best: (plan.price(), plan.genes().clone()), problem, birds: Vec::new(), rng }
    }

    /// Replaces the flock: some birds with rough plans of their own, after some with the best so far.
    pub fn hatch(&mut self, from_best: usize, rough: usize) {
        let problem = &self.problem;
        let hatch = |index: usize| {
            let mut rng = self.rng.fork();
            let genes = if index < from_best {
                self.best.1.clone()
            } else {
                Genes::plain(problem, rough_casting(problem, &mut rng))
            };
            Bird::new(Plan::new(problem, genes), rng)
        };
        self.birds = (0..from_best + rough).map(hatch).collect();
    }

    /// One tour: a burst of each bird, of its own length and in its own weather.
    pub fn fly(&mut self, orders: &[(u64, Weather)], threads: usize, deadline: Option<Instant>) -> Vec<Burst> {
        let mut bursts = vec![Burst::default(); self.birds.len()];
        parallel::for_each(threads, self.birds.iter_mut().zip(orders).zip(&mut bursts), |((bird, order), burst)| {
            *burst = bird.fly(&self.problem, order.0, order.1, deadline);
        });
        for bird in &self.birds {
            if bird.best.0.beats(self.best.0) {
                self.best.clone_from(&bird.best);
            }
        }
        bursts
    }

    /// Gives a bird another's plan.
    pub fn follow(&mut self, follower: usize, leader: usize) {
        self.birds[follower].plan = self.birds[leader].plan.clone();
    }

    /// Keeps these birds, in this order.
    pub fn retain(&mut self, birds: &[usize]) {
        self.birds = birds.iter().map(|&bird| self.birds[bird].clone()).collect();
    }

    /// The cost, less what the past has fixed, and the violation of the best plan so far.
    pub fn best(&self) -> (f64, f64) {
        (self.best.0.cost, self.best.0.violation)
    }

    /// The most and the least that a tick can cost, and the ticks of a typical operation.
    pub fn scale(&self) -> (f64, f64, f64) {
        let scale = self.problem.scale;
        (scale.dearest, scale.cheapest, scale.typical.into())
    }

    /// The casts and the charges that there are to place.
    pub fn size(&self) -> (usize, usize) {
        (self.problem.casts.len(), self.problem.charges.len())
    }

    pub(super) fn write_best(&self, guide: Option<&Timetable>, timetable: &mut Timetable) {
        encoding::write(&self.problem, &Plan::new(&self.problem, self.best.1.clone()), guide, timetable);
    }
}
