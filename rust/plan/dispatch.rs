//! Ladles for a timed plan: Rules 1 and 2, a fresh ladle where that saves a long bake, and the genes' exceptions.

use super::casting::Casting;
use super::fleet::{COLD, Fleet, LadleState, Need};
use super::genes::{LadleGene, LadleGenes};
use super::line::Slot;
use super::price::Price;
use super::problem::Problem;
use crate::shop::Tick;

/// A charge with no ladle left counts as this many typical operations of violation.
const NO_LADLE: f64 = 4.0;

/// Room to work in, so that a dispatch allocates nothing.
#[derive(Clone, Debug, Default)]
pub struct Dispatcher {
    /// The tap in the high half and the charge in the low half.
    taps: Vec<i64>,
    states: Vec<LadleState>,
    racks: Vec<Rack>,
}

/// A pool during a dispatch.
#[derive(Clone, Debug, Default)]
struct Rack {
    warm: Vec<u16>,
    /// The part of the genes' cold order that may still be cold.
    cold: std::ops::Range<usize>,
    started: usize,
}

enum Pick {
    /// A place in the rack's warm list.
    Warm(usize),
    Cold(u16),
}

impl Dispatcher {
    /// Prices the ladles of a plan, and tells `assign` each charge and its ladle.
    pub fn run(
        &mut self,
        problem: &Problem,
        casting: &Casting,
        slots: &[Slot],
        genes: &LadleGenes,
        mut assign: impl FnMut(usize, usize),
    ) -> Price {
        let (fleet, mut price) = (&problem.fleet, Price::default());
        if fleet.needs.is_empty() {
            return price;
        }
        self.list_taps(problem, slots);
        self.reset(fleet);
        for &packed in &self.taps {
            let (tap, charge) = ((packed >> 32) as Tick, packed as u32 as usize);
            let need = &fleet.needs[charge];
            let rack = &mut self.racks[usize::from(need.pool)];
            let choice = Choice { fleet, states: &self.states, rack, genes, need, tap };
            let ladle = match choice.pick(genes.choices[charge]) {
                Some(Pick::Warm(place)) => {
                    let ladle = usize::from(take(&mut rack.warm, place));
                    price.cost += fleet.pause_cost(ladle, tap - self.states[ladle].freed);
                    ladle
                }
                Some(Pick::Cold(ladle)) => {
                    let pool = &fleet.pools[usize::from(need.pool)];
                    rack.started += 1;
                    rack.cold.start += usize::from(genes.cold[rack.cold.start] == ladle);
                    price.cost += fleet.ladles[usize::from(ladle)].startup;
                    price.cost += if rack.started > pool.quota { pool.surcharge } else { 0.0 };
                    usize::from(ladle)
                }
                None => {
                    price.violation += NO_LADLE * f64::from(problem.scale.typical);
                    continue;
                }
            };
            let berth = casting.berths[problem.charges[charge].cast];
            let pour = problem.pour(charge, berth.caster);
            let freed = berth.start + if fleet.held_while_casting { pour.end } else { pour.start };
            let state = &mut self.states[ladle];
            if state.ready > tap {
                price.violation += f64::from(state.ready) - f64::from(tap);
            }
            *state = LadleState { freed, ready: freed + fleet.ladles[ladle].return_time, life: state.life - 1 };
            if state.life > 0 {
                put_back(&mut rack.warm, &self.states, ladle);
            }
            assign(charge, ladle);
        }
        price
    }

    fn list_taps(&mut self, problem: &Problem, slots: &[Slot]) {
        let melts = slots[problem.stages[0].ops.clone()].iter().rev();
        let open = melts
            .map(|slot| (slot.start + problem.option(slot.op(), slot.lane).duration, problem.ops[slot.op()].charge));
        let pack = |(tap, charge): (Tick, u32)| i64::from(tap) << 32 | i64::from(charge);
        self.taps.clear();
        self.taps.extend(problem.fleet.fixed_taps.iter().copied().map(pack));
        self.taps.extend(open.map(pack));
        for sorted in 1..self.taps.len() {
            let (tap, mut at) = (self.taps[sorted], sorted);
            while at > 0 && self.taps[at - 1] > tap {
                self.taps[at] = self.taps[at - 1];
                at -= 1;
            }
            self.taps[at] = tap;
        }
    }

    fn reset(&mut self, fleet: &Fleet) {
        self.states.clone_from(&fleet.states);
        self.racks.resize_with(fleet.pools.len(), Rack::default);
        let mut first = 0;
        for (rack, pool) in self.racks.iter_mut().zip(&fleet.pools) {
            rack.warm.clone_from(&pool.warm);
            (rack.cold, rack.started) = (first..first + pool.cold.len(), 0);
            first = rack.cold.end;
        }
    }
}

/// One charge at its tap, in front of its pool.
struct Choice<'a> {
    fleet: &'a Fleet,
    states: &'a [LadleState],
    rack: &'a Rack,
    genes: &'a LadleGenes,
    need: &'a Need,
    tap: Tick,
}

impl Choice<'_> {
    #[inline]
    fn pick(&self, gene: LadleGene) -> Option<Pick> {
        if let Some(ladle) = self.need.tapped_into {
            return self.exactly(ladle);
        }
        let chosen = match gene {
            LadleGene::Greedy => None,
            LadleGene::Warm(passed) => self.ready_warm().nth(passed.into()).map(Pick::Warm),
            LadleGene::Cold => self.ready_cold().map(Pick::Cold),
            LadleGene::Exactly(ladle) => self.exactly(ladle).filter(|_| self.suits(ladle)),
        };
        chosen.or_else(|| self.greedy())
    }

    #[inline]
    fn greedy(&self) -> Option<Pick> {
        let Some(place) = self.ready_warm().next() else {
            return self.ready_cold().map(Pick::Cold).or_else(|| self.soonest());
        };
        let ladle = usize::from(self.rack.warm[place]);
        let baking = self.fleet.pause_cost(ladle, self.tap - self.states[ladle].freed);
        let too_long = baking > self.genes.patience[usize::from(self.need.pool)] * self.fleet.ladles[ladle].startup;
        Some(too_long.then(|| self.ready_cold()).flatten().map_or(Pick::Warm(place), Pick::Cold))
    }

    #[inline]
    fn allows(&self, ladle: u16) -> bool {
        self.fleet.allowed[self.need.row as usize + usize::from(ladle)]
    }

    #[inline]
    fn suits(&self, ladle: u16) -> bool {
        self.states[usize::from(ladle)].ready <= self.tap && self.allows(ladle)
    }

    #[inline]
    fn ready_warm(&self) -> impl Iterator<Item = usize> {
        self.rack.warm.iter().enumerate().rev().filter(|&(_, &ladle)| self.suits(ladle)).map(|(place, _)| place)
    }

    fn cold(&self) -> impl Iterator<Item = u16> {
        self.genes.cold[self.rack.cold.clone()].iter().copied().filter(|&l| self.states[usize::from(l)].freed == COLD)
    }

    fn ready_cold(&self) -> Option<u16> {
        self.cold().find(|&ladle| self.suits(ladle))
    }

    fn exactly(&self, ladle: u16) -> Option<Pick> {
        let warm = self.rack.warm.iter().position(|&other| other == ladle).map(Pick::Warm);
        warm.or_else(|| self.cold().find(|&other| other == ladle).map(Pick::Cold))
    }

    fn soonest(&self) -> Option<Pick> {
        let allowed = self.rack.warm.iter().copied().chain(self.cold()).filter(|&ladle| self.allows(ladle));
        self.exactly(allowed.min_by_key(|&ladle| self.states[usize::from(ladle)].ready)?)
    }
}

/// `Vec::remove`, without the call to `memmove` that costs more than the few steps here.
#[inline]
fn take(warm: &mut Vec<u16>, place: usize) -> u16 {
    let mut carried = warm.pop().expect("a place in the list");
    for ladle in warm[place..].iter_mut().rev() {
        std::mem::swap(ladle, &mut carried);
    }
    carried
}

#[inline]
fn put_back(warm: &mut Vec<u16>, states: &[LadleState], ladle: usize) {
    let mut at = warm.len();
    warm.push(ladle as u16);
    while at > 0 && states[usize::from(warm[at - 1])].freed > states[ladle].freed {
        warm.swap(at - 1, at);
        at -= 1;
    }
}
