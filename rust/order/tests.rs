use std::collections::BTreeSet;

use fastrand::Rng;
use proptest::prelude::*;

use super::cross::cross;
use super::{Edit, Kind};
use crate::decode::Index;

const CASTS: Index = 4;

fn edited(order: &[Index], edit: Edit) -> Vec<Index> {
    let mut order = order.to_vec();
    edit.apply(&mut order);
    order
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn the_greedy_pair_tries_each_distinct_order_once(order in prop::collection::vec(0..CASTS, 2..14), from: Index) {
        let from = from % order.len() as Index;
        for kind in [Kind::Insert, Kind::Swap] {
            let places = (0..order.len() as Index).filter(|&to| to != from);
            let every: BTreeSet<_> = places.map(|to| edited(&order, Edit { kind, from, to })).collect();
            let mut tried: Vec<_> = Edit::all(kind, &order, from).into_iter().map(|edit| edited(&order, edit)).collect();
            tried.sort();
            prop_assert_eq!(tried, Vec::from_iter(every));
        }
    }

    #[test]
    fn a_crossover_keeps_every_charge(parent in prop::collection::vec(0..CASTS, 1..30), seed: u64) {
        let (mut rng, mut mate) = (Rng::with_seed(seed), parent.clone());
        prop_assert_eq!(&cross(&parent, &parent, CASTS.into(), &mut rng), &parent);
        rng.shuffle(&mut mate);
        let mut child = cross(&parent, &mate, CASTS.into(), &mut rng);
        child.sort_unstable();
        mate.sort_unstable();
        prop_assert_eq!(child, mate);
    }
}
