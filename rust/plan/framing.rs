//! Builds a `Problem` from the shop, some of its casts and a past.

use std::ops::Range;

use super::fleet::{Allowance, Fleet};
use super::past::Past;
use super::problem::{Cast, Charge, FAR, NO_OP, Op, OpOption, Pour, Problem, Run, Scale, Stage};
use crate::shop::{Shop, Tick};

/// What a tick past the wait limit of steel under way counts, when the past is lenient.
const LENIENCE: f32 = 1.0 / 64.0;

impl Problem {
    /// `casts` must hold every cast that has begun in any way and has not poured.
    pub fn new(shop: &Shop, casts: &[usize], past: &Past, allowance: &Allowance) -> Self {
        let machines = 0..shop.machines.len();
        let transport_rate = shop.weights.energy * shop.idle_rate;
        let (floors, poured_until) = floors(shop, past);
        let open_stops = |machine: usize| {
            shop.machines[machine].downtime.iter().copied().filter(|stop| stop.1 > floors[machine]).collect()
        };
        let mut problem = Self {
            stages: Vec::new(),
            ops: Vec::new(),
            options: Vec::new(),
            casts: Vec::new(),
            movable: Vec::new(),
            charges: Vec::new(),
            casters: shop.casters(),
            runs: Vec::new(),
            pours: Vec::new(),
            downtime: machines.clone().map(open_stops).collect(),
            floors,
            transports: machines
                .clone()
                .flat_map(|to| machines.clone().map(move |from| shop.transport(from, to)))
                .collect(),
            fleet: Fleet::default(),
            hold_rate: transport_rate + shop.weights.waiting,
            transport_rate,
            transport_dislike: 0,
            snugness: 16.0 as i64,
            casters_alike: false,
            weights: shop.weights,
            stability: past.stability,
            least_makespan: poured_until.iter().flatten().copied().max().unwrap_or(0),
            scale: Scale { grain: 1, typical: 1, dearest: 1.0, cheapest: 1.0 },
        };
        for &cast in casts {
            problem.add_cast(shop, past, cast, &poured_until);
        }
        for stage in 0..shop.casting_stage() {
            problem.add_stage(shop, past, stage);
        }
        problem.casters_alike = problem.are_alike(shop, &shop.casters());
        problem.fleet = Fleet::new(shop, past, &problem.charges, allowance);
        problem.wait_for_arrivals();
        problem.scale = problem.measure(shop);
        problem.set_dislikes();
        problem
    }

    fn add_cast(&mut self, shop: &Shop, past: &Past, origin: usize, poured_until: &[Option<Tick>]) {
        let (all, setup, last) = (shop.casts[origin].charges.clone(), shop.casts[origin].setup, shop.casting_stage());
        let pouring = past.fixed.get(all.start, last);
        let begun = all.clone().take_while(|&charge| past.fixed.get(charge, last).is_some()).count();
        let (index, first, width) = (self.casts.len(), self.charges.len(), self.casters.len());
        self.charges.extend(all.clone().skip(begun).map(|charge| Charge {
            origin: charge,
            cast: index,
            last_op: NO_OP,
            waits_since: (0..last).rev().find_map(|stage| past.ended(shop, charge, stage)),
            max_wait: shop.charges[charge].max_wait.unwrap_or(FAR),
            strictness: if past.lenient && past.fixed.get(charge, 0).is_some() { LENIENCE } else { 1.0 },
            due: shop.charges[charge].due.filter(|_| shop.weights.earliness + shop.weights.tardiness > 0.0),
        }));
        self.pours.resize(self.charges.len() * width, Pour::default());
        self.runs.resize((index + 1) * width, Run::default());
        let mut casters = Vec::new();
        for (lane, caster) in shop.casters().enumerate() {
            let length: i64 = all.clone().map(|charge| i64::from(shop.duration(charge, caster))).sum();
            if length == 0 || pouring.is_some_and(|(on, _)| on != caster) {
                continue;
            }
            let mut end: Tick = 0;
            for (place, charge) in all.clone().enumerate() {
                let start = end;
                end = (start + shop.duration(charge, caster)).min(FAR);
                if place >= begun {
                    self.pours[(first + place - begun) * width + lane] = Pour { start, end };
                }
            }
            let after_setup = self.floors[caster].max(poured_until[lane].map_or(0, |end| end + setup));
            self.runs[index * width + lane] = Run {
                length: end,
                earliest: pouring.map_or(after_setup, |(_, start)| start as Tick),
                cost: shop.weights.energy * shop.machines[caster].power * length as f64,
            };
            casters.push(lane as u8);
        }
        let furnaces = shop.stages[0].clone();
        let least = |charge| furnaces.clone().map(|m| shop.duration(charge, m)).filter(|&d| d > 0).min().unwrap_or(0);
        let load = all.map(|charge| i64::from(least(charge))).sum::<i64>() / furnaces.len() as i64;
        self.movable.extend(pouring.is_none().then_some(index as u32));
        self.casts.push(Cast {
            origin,
            charges: first..self.charges.len(),
            setup,
            casters,
            pouring: pouring.is_some(),
            promised: past.promised[origin].filter(|_| past.stability > 0.0),
            timed: false,
            load: load.min(FAR.into()) as Tick,
        });
    }

    fn add_stage(&mut self, shop: &Shop, past: &Past, stage: usize) {
        let machines = shop.stages[stage].clone();
        let has_downtime = machines.clone().any(|machine| !self.downtime[machine].is_empty());
        let pooled = !has_downtime && self.are_alike(shop, &machines);
        let mut sorted_floors = self.floors[machines.clone()].to_vec();
        sorted_floors.sort_unstable();
        let first = self.ops.len();
        for (index, charge) in self.charges.iter_mut().enumerate() {
            if !shop.visits(charge.origin, stage) || past.fixed.get(charge.origin, stage).is_some() {
                continue;
            }
            let waits_since = charge.waits_since.take();
            self.ops.push(Op {
                charge: index as u32,
                previous: std::mem::replace(&mut charge.last_op, self.ops.len() as u32),
                options: self.options.len() as u32,
                stage: stage as u32,
                max_wait: charge.max_wait,
                strictness: charge.strictness,
                pull: if waits_since.is_some() { self.hold_rate } else { 0.0 },
            });
            for machine in machines.clone().take(if pooled { 1 } else { machines.len() }) {
                let duration = shop.duration(charge.origin, machine);
                let floor = if pooled { sorted_floors[0] } else { self.floors[machine] };
                let mut option = OpOption {
                    duration,
                    earliest: floor.max(if stage == 0 { shop.charges[charge.origin].release } else { 0 }),
                    latest: FAR,
                    dislike: 0,
                    cost: shop.weights.energy * shop.machines[machine].power * f64::from(duration),
                };
                if let Some((left, left_at)) = waits_since {
                    let transport = shop.transport(left, machine);
                    let arrival = (left_at + transport).min(FAR);
                    option.earliest = option.earliest.max(arrival);
                    option.latest = (arrival + charge.max_wait).min(FAR);
                    option.cost += self.transport_rate * f64::from(transport) - self.hold_rate * f64::from(arrival);
                }
                self.options.push(option);
            }
        }
        self.stages.push(Stage { machines, ops: first..self.ops.len(), pooled, has_downtime, sorted_floors });
    }

    #[allow(clippy::float_cmp)]
    fn are_alike(&self, shop: &Shop, machines: &Range<usize>) -> bool {
        let first = machines.start;
        let mut others = (0..shop.machines.len()).filter(|other| !machines.contains(other));
        let all = |same: &dyn Fn(usize) -> bool| machines.clone().all(same);
        all(&|m| shop.machines[m].power == shop.machines[first].power)
            && self.charges.iter().all(|c| all(&|m| shop.duration(c.origin, m) == shop.duration(c.origin, first)))
            && others.all(|other| {
                let link = |m| if other < first { shop.transport(other, m) } else { shop.transport(m, other) };
                all(&|m| link(m) == link(first))
            })
    }

    /// No cast can start before each of its charges could reach the caster in an otherwise empty shop.
    fn wait_for_arrivals(&mut self) {
        for (index, charge) in self.charges.iter().enumerate() {
            let mut ends: Vec<(usize, Tick)> = charge.waits_since.into_iter().collect();
            let arrival = |ends: &[(usize, Tick)], machine| {
                ends.iter().map(|&(left, end)| (end + self.transport(left, machine)).min(FAR)).min().unwrap_or(0)
            };
            for op in self.ops_of(index).collect::<Vec<_>>().into_iter().rev() {
                let stage = &self.stages[self.ops[op].stage as usize];
                let lanes =
                    (0..stage.option_count()).map(|lane| (stage.machines.start + lane, self.option(op, lane as u8)));
                let allowed = lanes.filter(|(_, option)| option.duration > 0);
                ends =
                    allowed.map(|(m, option)| (m, arrival(&ends, m).max(option.earliest) + option.duration)).collect();
            }
            let arrivals: Vec<_> = self.casters.clone().map(|caster| arrival(&ends, caster)).collect();
            let cast = &mut self.casts[charge.cast];
            cast.timed |= charge.due.is_some() || charge.waits_since.is_some() || cast.promised.is_some();
            for (lane, arrival) in arrivals.into_iter().enumerate().filter(|_| !cast.pouring) {
                let run = &mut self.runs[charge.cast * self.casters.len() + lane];
                run.earliest = run.earliest.max(arrival - self.pours[index * self.casters.len() + lane].start);
            }
        }
    }

    fn measure(&self, shop: &Shop) -> Scale {
        let durations = self.options.iter().map(|o| o.duration).chain(self.pours.iter().map(|p| p.end - p.start));
        let (count, sum) = durations.clone().filter(|&d| d > 0).fold((0, 0), |(n, sum), d| (n + 1, sum + i64::from(d)));
        let typical = (sum / count.max(1)).max(1) as Tick;
        let times = durations
            .chain(self.options.iter().flat_map(|option| [option.earliest, option.latest]))
            .chain(self.runs.iter().map(|run| run.earliest))
            .chain(self.casts.iter().flat_map(|cast| [cast.setup, cast.promised.unwrap_or(0)]))
            .chain(self.charges.iter().flat_map(|c| [c.max_wait, c.due.unwrap_or(0), c.waits_since.map_or(0, |w| w.1)]))
            .chain(self.downtime.iter().flatten().flat_map(|stop| [stop.0, stop.1]))
            .chain(self.floors.iter().chain(&self.transports).copied())
            .chain(self.fleet.times());
        let grain = times.filter(|&time| time != FAR).fold(0, gcd).max(1);

        let weights = shop.weights;
        let dated = f64::from(u8::from(self.charges.iter().any(|charge| charge.due.is_some())));
        let ladles = self.fleet.dearest_tick(typical);
        let choice = self.machine_spread() / f64::from(typical) * 4.0;
        let timing = [weights.makespan, self.hold_rate, dated * weights.earliness, dated * weights.tardiness];
        let rates = timing.into_iter().chain([self.stability, ladles, choice]).filter(|&rate| rate > 0.0);
        let dearest = rates.clone().reduce(f64::max).unwrap_or(1.0);
        let cheapest = rates.reduce(f64::min).unwrap_or(1.0).max(dearest / 1000.0);
        Scale { grain, typical, dearest, cheapest }
    }

    /// The mean difference in processing cost between the dearest and the cheapest machine, where there is a choice.
    fn machine_spread(&self) -> f64 {
        let spread = |costs: &mut dyn Iterator<Item = f64>| {
            let (low, high) = costs.fold((f64::MAX, f64::MIN), |(low, high), cost| (low.min(cost), high.max(cost)));
            (high - low).max(0.0)
        };
        let ops = self.ops.iter().filter(|op| op.pull == 0.0).map(|op| {
            let own = &self.options[op.options as usize..][..self.stages[op.stage as usize].option_count()];
            spread(&mut own.iter().filter(|option| option.duration > 0).map(|option| option.cost))
        });
        let runs = self.runs.chunks(self.casters.len());
        let casts = runs.map(|own| spread(&mut own.iter().filter(|run| run.length > 0).map(|run| run.cost)));
        ops.chain(casts).sum::<f64>() / self.charges.len().max(1) as f64
    }

    /// Waiting also makes a plan longer, and a slow machine also keeps others waiting.
    fn set_dislikes(&mut self) {
        let tick = self.hold_rate + 0.1 * self.scale.dearest;
        self.transport_dislike = (256.0 * (self.transport_rate + 0.1 * self.scale.dearest) / tick) as i64;
        for op in &self.ops {
            let own = &mut self.options[op.options as usize..][..self.stages[op.stage as usize].option_count()];
            let dislike = |option: &OpOption| option.cost / tick + 0.3 * f64::from(option.duration);
            let least = own.iter().filter(|option| option.duration > 0).map(dislike).fold(f64::MAX, f64::min);
            for option in own {
                option.dislike = (dislike(option) - least).min(FAR.into()) as Tick;
            }
        }
    }
}

/// When each machine can first take something new, and when each caster's last begun cast ends.
fn floors(shop: &Shop, past: &Past) -> (Vec<Tick>, Vec<Option<Tick>>) {
    let mut floors: Vec<_> = shop.machines.iter().map(|machine| machine.available.max(past.now)).collect();
    let mut poured_until = vec![None; shop.casters().len()];
    for cast in &shop.casts {
        for charge in cast.charges.clone() {
            for (machine, end) in (0..shop.casting_stage()).filter_map(|stage| past.ended(shop, charge, stage)) {
                floors[machine] = floors[machine].max(end);
            }
        }
        if let Some((caster, start)) = past.fixed.get(cast.charges.start, shop.casting_stage()) {
            let end =
                cast.charges.clone().fold(start as Tick, |end, charge| (end + shop.duration(charge, caster)).min(FAR));
            let until = &mut poured_until[caster - shop.casters().start];
            *until = Some(end).max(*until);
        }
    }
    (floors, poured_until)
}

fn gcd(a: Tick, b: Tick) -> Tick {
    if a == 0 { b.abs() } else { gcd(b % a, a) }
}
