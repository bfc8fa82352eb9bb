//! Decoding a few orders at a time, which lets a processor with vector lanes take them side by side.

use std::sync::Arc;

use super::{Cost, Decoder, Index, Problem};

/// The same on every processor, so that no search's course depends on the one that it runs on.
pub const GROUP: usize = 8;

pub struct GroupDecoder {
    pub single: Decoder,
    pub orders: [Vec<Index>; GROUP],
}

impl GroupDecoder {
    pub fn new(problem: &Arc<Problem>) -> Self {
        Self { single: Decoder::new(problem), orders: std::array::from_fn(|_| problem.listed.clone()) }
    }

    /// The costs of the first `count` of `orders`, each decoded no sooner than it must be.
    pub fn costs(&mut self, count: usize) -> impl Iterator<Item = Cost> {
        (0..count).map(move |k| self.single.decode(&self.orders[k]))
    }
}
