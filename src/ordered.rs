//! Work that is done on all cores and taken in order, with little of it waiting in memory.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

/// With more results than this waiting for each core, a core waits for the one that is taking them.
const WAITING: usize = 4;

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// `0..count` in pieces of `size`.
pub(crate) fn batches(count: usize, size: usize) -> impl Iterator<Item = Range<usize>> {
    (0..count).step_by(size).map(move |start| start..count.min(start + size))
}

/// Makes a result of each job on any core, and hands them to `take` in the jobs' order, until that gives an error.
///
/// `take` runs under a lock, so it must not use rayon, which might give its thread another of these jobs.
pub(crate) fn in_order<J: Sync, T: Send, E: Send, F: FnMut(T) -> Result<(), E> + Send>(
    jobs: &[J],
    make: impl Fn(&J) -> T + Sync,
    take: F,
) -> Result<(), E> {
    let cores = rayon::current_num_threads().min(jobs.len());
    let (started, made, taker) = (AtomicUsize::new(0), Mutex::new(BTreeMap::new()), Mutex::new((0, take)));
    let take_ready = |(next, take): &mut (usize, F)| loop {
        let Some(result) = lock(&made).remove(&*next) else { return Ok(()) };
        // After an error, `next` stays at a result that is gone, so nothing more is taken.
        take(result).inspect_err(|_| started.store(jobs.len(), Ordering::Relaxed))?;
        *next += 1;
    };
    let work = |_| loop {
        let number = started.fetch_add(1, Ordering::Relaxed);
        let Some(result) = jobs.get(number).map(&make) else { return take_ready(&mut lock(&taker)) };
        lock(&made).insert(number, result);
        if lock(&made).len() > WAITING * cores {
            take_ready(&mut lock(&taker))?;
        } else if let Ok(mut taker) = taker.try_lock() {
            take_ready(&mut taker)?;
        }
    };
    (0..cores).into_par_iter().with_max_len(1).try_for_each(work)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Some jobs take far longer than the next, and use all cores themselves.
    fn uneven(&job: &u64) -> u64 {
        std::hint::black_box((0..job % 7 * 500).into_par_iter().map(std::hint::black_box).sum::<u64>());
        job
    }

    #[test]
    fn results_come_in_order_and_stop_at_the_first_error() {
        for (threads, count, failing) in [(1, 50, 99), (3, 0, 0), (3, 1, 9), (8, 900, 999), (8, 900, 400), (2, 9, 0)] {
            let (jobs, mut taken) = ((0..count).collect::<Vec<u64>>(), Vec::new());
            let take = |job| if job == failing { Err(job) } else { Ok(()).inspect(|()| taken.push(job)) };
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let outcome = pool.install(|| in_order(&jobs, uneven, take));
            assert_eq!(outcome.err(), (failing < count).then_some(failing));
            assert_eq!(taken, jobs[..failing.min(count) as usize]);
        }
    }
}
