//! The paper's initialisation heuristic.

use fastrand::Rng;

use crate::decode::Index;
use crate::shop::Shop;

/// A random order in which no more casts are open than there are casters.
pub fn rule3(shop: &Shop, rng: &mut Rng) -> Vec<Index> {
    let mut waiting: Vec<_> = shop.casts.iter().enumerate().map(|(k, cast)| (k as Index, cast.charges.len())).collect();
    rng.shuffle(&mut waiting);
    let mut order = Vec::with_capacity(shop.charges.len());
    // The casts that may be open stand at the end of the list.
    while !waiting.is_empty() {
        let at = rng.usize(waiting.len().saturating_sub(shop.casters().len())..waiting.len());
        let (cast, left) = &mut waiting[at];
        order.push(*cast);
        *left -= 1;
        if *left == 0 {
            waiting.swap_remove(at);
        }
    }
    order
}
