//! The order in which the windows of a long programme take up its casts.

use crate::shop::{Cast, Shop};
use crate::timetable::Timetable;

/// By date. Among equal dates each class of ladle is spread evenly, from its casts that hold most ladles at once to
/// those that hold fewest, so that a ladle which only some casts need does not bake through the others.
pub fn running_order(shop: &Shop, guide: Option<&Timetable>, casts: &mut [usize]) {
    let class = |cast: usize| shop.charges[shop.casts[cast].charges.start].class;
    let mut places = vec![0; shop.casts.len()];
    let mode = 1.0 as u32;
    casts.sort_by_cached_key(|&cast| {
        let held = ladles_held(shop, &shop.casts[cast]);
        let held = if mode & 4 > 0 { held.ceil() } else { held };
        let key = if mode == 0 {
            0.0
        } else if mode & 2 > 0 && class(cast) % 2 == 1 {
            held
        } else {
            -held
        };
        (class(cast), (1000.0 * key) as i64)
    });
    for own in casts.chunk_by(|&a, &b| class(a) == class(b)) {
        for (place, &cast) in own.iter().enumerate() {
            places[cast] = ((2 * place + 1) << 20) / own.len();
        }
    }
    casts.sort_by_cached_key(|&cast| (date(shop, guide, &shop.casts[cast]), places[cast], cast));
}

/// When a cast is wanted: as in the guide, or by its due dates, and not before its releases.
fn date(shop: &Shop, guide: Option<&Timetable>, cast: &Cast) -> i64 {
    let (charges, dated) = (&shop.charges[cast.charges.clone()], shop.weights.earliness + shop.weights.tardiness > 0.0);
    let release = charges.iter().map(|charge| charge.release).max().unwrap_or(0);
    let dues = charges.iter().filter_map(|charge| charge.due).filter(|_| dated).map(i64::from);
    let (count, sum) = dues.fold((0, 0), |(count, sum), due| (count + 1, sum + due));
    let guided = guide.and_then(|guide| guide.get(cast.charges.start, shop.casting_stage()));
    guided.map_or((sum / i64::max(count, 1)).max(release.into()), |(_, start)| start)
}

/// About how many ladles the cast has in use at its peak, alone in the shop.
fn ladles_held(shop: &Shop, cast: &Cast) -> f64 {
    let Some(&ladle) = shop.classes[shop.charges[cast.charges.start].class].first() else { return 0.0 };
    let size = cast.charges.len() as f64;
    let mean = |stage: usize| {
        let least = |charge| shop.stages[stage].clone().map(|m| shop.duration(charge, m)).filter(|&d| d > 0).min();
        cast.charges.clone().filter_map(least).map(f64::from).sum::<f64>() / size
    };
    let pour = mean(shop.casting_stage());
    let refining: f64 = (1..shop.casting_stage()).map(mean).sum();
    let slowest =
        (0..shop.casting_stage()).map(|stage| mean(stage) / shop.stages[stage].len() as f64).fold(pour, f64::max);
    let away = f64::from(shop.ladles[ladle].return_time) + if shop.ladle_held_while_casting { pour } else { 0.0 };
    ((refining + away) / slowest + (size - 1.0) * (1.0 - pour / slowest) * 0.5).min(size)
}
