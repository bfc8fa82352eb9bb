//! Fitting a piece of work between a machine's stops.

use crate::shop::Machine;

/// The first start from `start` on at which the work meets no stop.
#[inline]
pub fn earliest_start(machine: &Machine, mut start: i64, length: i64) -> i64 {
    let over = machine.downtime.partition_point(|stop| i64::from(stop.1) <= start);
    for &(from, to) in &machine.downtime[over..] {
        if start + length <= i64::from(from) {
            break;
        }
        start = to.into();
    }
    start
}

/// The last end up to `end` at which the work meets no stop.
#[inline]
pub fn latest_end(machine: &Machine, mut end: i64, length: i64) -> i64 {
    let begun = machine.downtime.partition_point(|stop| i64::from(stop.0) < end);
    for &(from, to) in machine.downtime[..begun].iter().rev() {
        if i64::from(to) <= end - length {
            break;
        }
        end = from.into();
    }
    end
}
