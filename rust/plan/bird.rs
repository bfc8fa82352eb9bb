//! A bird: one plan, one random stream, and bursts of annealing.

use std::time::Instant;

use fastrand::Rng;

use super::decoded::Plan;
use super::genes::Genes;
use super::moves::{Move, Mover};
use super::price::Price;
use super::problem::Problem;
use super::shares::Shares;

/// One more than the stages that can come before casting.
const STEPS: usize = 16;

/// The temperature is in cost, and the penalty in cost for each tick of violation.
#[derive(Clone, Copy, Debug)]
pub struct Weather {
    pub temperature: f64,
    pub penalty: f64,
}

/// How a burst went.
#[derive(Clone, Copy, Debug, Default)]
pub struct Burst {
    pub moves: u64,
    /// With its penalty.
    pub mean_cost: f64,
    /// The share of the burst that the plan spent without violation.
    pub valid_share: f64,
}

#[derive(Clone, Debug)]
pub struct Bird {
    pub plan: Plan,
    rng: Rng,
    shares: Shares,
    /// By move and step of the pricing: how far over the limit a trial has lately been there, and still accepted.
    hopes: [[f64; STEPS]; Move::ALL.len()],
    /// The best plan that it has passed.
    pub best: (Price, Genes),
    pub stats: [[u64; 4]; Move::ALL.len()],
}

impl Bird {
    pub fn new(plan: Plan, rng: Rng) -> Self {
        let best = (plan.price(), plan.genes().clone());
        Self {
            plan,
            rng,
            shares: Shares::new(),
            hopes: [[0.0; STEPS]; Move::ALL.len()],
            best,
            stats: Default::default(),
        }
    }

    pub fn fly(&mut self, problem: &Problem, moves: u64, weather: Weather, deadline: Option<Instant>) -> Burst {
        let (mut burst, mut checked) = (Burst::default(), self.plan.work);
        while burst.moves < moves {
            self.try_move(problem, weather);
            burst.moves += 1;
            burst.mean_cost += self.plan.price().with_penalty(weather.penalty);
            burst.valid_share += f64::from(u8::from(self.plan.price().is_valid()));
            if self.plan.work > checked + 20_000 {
                checked = self.plan.work;
                if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                    break;
                }
            }
        }
        self.plan.resum();
        self.shares.adapt();
        burst.mean_cost /= burst.moves.max(1) as f64;
        burst.valid_share /= burst.moves.max(1) as f64;
        burst
    }

    fn try_move(&mut self, problem: &Problem, Weather { temperature, penalty }: Weather) {
        let (before, work) = (self.plan.price(), self.plan.work);
        let mut index = self.shares.draw(&mut self.rng);
        for _ in 0..8 {
            if (Mover { problem, plan: &mut self.plan, rng: &mut self.rng }).apply(Move::ALL[index].0).is_some() {
                break;
            }
            index = self.shares.draw(&mut self.rng);
        }
        let kind = Move::ALL[index].0;
        // The threshold is drawn first, so that a trial far over it need not be priced to the end.
        let limit = before.with_penalty(penalty) - temperature * f64::from((1.0 - self.rng.f32()).ln());
        let relief = penalty * before.violation + 0.5 * temperature;
        let (hopes, thorough) = (&mut self.hopes[index], self.rng.u8(..32.0 as u8) == 0);
        let mut overs = [0.0; STEPS];
        let priced = self.plan.retime(problem, |step, price| {
            overs[step] = price.with_penalty(penalty) - limit - relief;
            thorough || overs[step] <= hopes[step]
        });
        let after = self.plan.price();
        let changed = self.plan.moved || after.beats(before) || before.beats(after);
        let accepted = priced && after.with_penalty(penalty) <= limit && (changed || !kind.adds_exception());
        self.plan.work += 8;
        self.shares.work[index] += (self.plan.work - work) as f64;
        self.stats[index][0] += 1;
        self.stats[index][1] += self.plan.work - work;
        self.stats[index][2] += u64::from(priced);
        if !accepted {
            return self.plan.revert(problem);
        }
        self.plan.keep(problem);
        if changed {
            self.stats[index][3] += 1;
            self.shares.reward[index] += (after - before).with_penalty(penalty).abs();
            for (hope, over) in hopes.iter_mut().zip(overs).take(problem.stages.len() + 1) {
                *hope = (*hope * 0.97).max(1.2 * over);
            }
        }
        if after.beats(self.best.0) {
            self.best.0 = after;
            self.best.1.copy_from(self.plan.genes());
        }
    }
}
