//! How often each move is tried: more where it has lately been accepted for little work.

use fastrand::Rng;

use super::moves::MOVES;

const KINDS: usize = MOVES.len();
const TICKETS: usize = 512;

#[derive(Clone, Debug)]
pub struct Shares {
    tickets: [u8; TICKETS],
    /// By kind, fading.
    pub work: [f64; KINDS],
    pub reward: [f64; KINDS],
}

impl Shares {
    pub fn new() -> Self {
        let mut shares = Self { tickets: [0; TICKETS], work: [1.0; KINDS], reward: [0.0; KINDS] };
        shares.adapt();
        shares
    }

    pub fn draw(&self, rng: &mut Rng) -> usize {
        self.tickets[rng.usize(..TICKETS)].into()
    }

    pub fn adapt(&mut self) {
        let mean = self.reward.iter().sum::<f64>() / self.work.iter().sum::<f64>();
        let weights: [f64; KINDS] = std::array::from_fn(|kind| {
            let merit = if mean > 0.0 { self.reward[kind] / self.work[kind] / mean } else { 1.0 };
            MOVES[kind].share * merit.powf(0.0).clamp(0.4, 2.5)
        });
        let (total, mut sum, mut first) = (weights.iter().sum::<f64>(), 0.0, 0);
        for (kind, weight) in weights.into_iter().enumerate() {
            sum += weight;
            let last = ((sum / total * TICKETS as f64).round() as usize).min(TICKETS);
            self.tickets[first..last].fill(kind as u8);
            first = last;
            self.work[kind] = 0.8 * self.work[kind] + 1.0;
            self.reward[kind] *= 0.8;
        }
    }
}
