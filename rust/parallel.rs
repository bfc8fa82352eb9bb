//! Work on several threads that live for one call. No pool outlasts it, so a forked child inherits none.

use std::sync::{Mutex, PoisonError};
use std::thread;

/// Hands each item to whichever thread is free. The caller is one of the threads.
pub fn for_each<T>(threads: usize, items: impl ExactSizeIterator<Item = T> + Send, work: impl Fn(T) + Sync) {
    let helpers = threads.min(items.len()).saturating_sub(1);
    if helpers == 0 {
        return items.for_each(work);
    }
    let queue = Mutex::new(items);
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let drain = || std::iter::from_fn(next).for_each(&work);
    thread::scope(|scope| {
        for _ in 0..helpers {
            // If the system has no thread to spare, the others do its share.
            drop(thread::Builder::new().spawn_scoped(scope, drain));
        }
        drain();
    });
}

/// The cores that this process may use, within its affinity and its container's quota.
pub fn cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}
