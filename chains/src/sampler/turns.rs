//! Shares the threads among the chains, a short turn at a time.
//!
//! Chains differ in cost, and must all finish before the metric is learned or the draws are judged. If each kept its
//! thread to the end, the others would wait for the slowest. By turns they finish together.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Long enough that moving a chain's memory to another core costs little.
const TURN: Duration = Duration::from_millis(10);

/// Calls `step` on each job until it gives false, on the threads of the current rayon pool.
pub fn in_turns<T: Send>(jobs: impl IntoIterator<Item = T>, step: impl Fn(&mut T) -> bool + Sync) {
    let queue = VecDeque::from_iter(jobs);
    let workers = queue.len().min(rayon::current_num_threads());
    let queue = Mutex::new(queue);
    let exchange = |unfinished: Option<T>| {
        let mut queue = queue.lock().unwrap_or_else(PoisonError::into_inner);
        queue.extend(unfinished);
        queue.pop_front()
    };
    let work = || {
        let mut unfinished = None;
        while let Some(mut job) = exchange(unfinished) {
            let start = Instant::now();
            let mut goes_on = step(&mut job);
            while goes_on && start.elapsed() < TURN {
                goes_on = step(&mut job);
            }
            unfinished = goes_on.then_some(job);
        }
    };
    rayon::scope(|scope| (0..workers).for_each(|_| scope.spawn(|_| work())));
}
