//! Two-point order crossover.

use fastrand::Rng;

use crate::decode::Index;

/// The parent, with the charges between two random cuts put in the order that they have in the mate.
pub fn cross(parent: &[Index], mate: &[Index], casts: usize, rng: &mut Rng) -> Vec<Index> {
    let cuts = (rng.usize(..=parent.len()), rng.usize(..=parent.len()));
    let (first, last) = (cuts.0.min(cuts.1), cuts.0.max(cuts.1));
    // By cast: how many of its charges lie before the first cut, and how many between the cuts.
    let mut counts = vec![(0_i32, 0_u32); casts];
    for &cast in &parent[..first] {
        counts[usize::from(cast)].0 += 1;
    }
    for &cast in &parent[first..last] {
        counts[usize::from(cast)].1 += 1;
    }
    let mut child = parent.to_vec();
    let mut at = first;
    for &cast in mate {
        if at == last {
            break;
        }
        let (before, between) = &mut counts[usize::from(cast)];
        *before -= 1;
        child[at] = cast;
        at += usize::from(((-1 - *before) as u32) < *between);
    }
    child
}
