//! Decoding a few orders at a time, which lets a processor with vector lanes take them side by side.

use std::sync::Arc;

#[cfg(target_arch = "x86_64")]
use super::lanes::LaneDecoder;
use super::{Cost, Decoder, Index, Problem};

/// The same on every processor, so that no search's course depends on the one that it runs on.
pub const GROUP: usize = 8;

pub struct GroupDecoder {
    pub single: Decoder,
    /// All are well formed at all times, since the lanes decode those that are not asked for too.
    pub orders: [Vec<Index>; GROUP],
    #[cfg(target_arch = "x86_64")]
    lanes: Option<LaneDecoder>,
}

impl GroupDecoder {
    pub fn new(problem: &Arc<Problem>) -> Self {
        Self {
            single: Decoder::new(problem),
            orders: std::array::from_fn(|_| problem.listed.clone()),
            #[cfg(target_arch = "x86_64")]
            lanes: LaneDecoder::new(problem),
        }
    }

    /// The costs of the first `count` of `orders`. Without lanes, each is decoded only when it is asked for.
    pub fn costs(&mut self, count: usize) -> impl Iterator<Item = Cost> {
        let together = self.side_by_side(count);
        (0..count).map(move |k| together.as_ref().map_or_else(|| self.single.decode(&self.orders[k]), |all| all[k]))
    }

    #[cfg(target_arch = "x86_64")]
    fn side_by_side(&mut self, count: usize) -> Option<[Cost; GROUP]> {
        self.lanes.as_mut().filter(|_| count > 2).map(|lanes| lanes.decode(&self.orders))
    }

    #[cfg(not(target_arch = "x86_64"))]
    #[allow(clippy::unused_self)]
    fn side_by_side(&mut self, _: usize) -> Option<[Cost; GROUP]> {
        None
    }
}
