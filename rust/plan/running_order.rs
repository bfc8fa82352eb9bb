//! The order in which the windows of a long programme take up its casts.

use crate::shop::{Cast, Shop};
use crate::timetable::Timetable;

/// By date. Among equal dates each class of ladle is spread evenly, so that every window has casts to pair.
pub fn running_order(shop: &Shop, guide: Option<&Timetable>, casts: &mut [usize]) {
    let class = |cast: usize| shop.charges[shop.casts[cast].charges.start].class;
    let mut places = vec![0; shop.casts.len()];
    casts.sort_by_key(|&cast| class(cast));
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
