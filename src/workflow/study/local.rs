//! Makes a study's fits on this machine.

use std::sync::Mutex;

use serde_json::json;

use super::folder::StudyFolder;
use super::real;
use crate::error::Error;
use crate::simulate::{Study, Unit};
use crate::workflow::{Observer, Progress, on_threads};

/// Each worker takes the next unit when it is free. It has a pool of its own, so that no sampler's chains wait on
/// another's.
pub fn run(study: &Study, folder: &StudyFolder, units: &[Unit], observer: &dyn Observer) -> Result<(), Error> {
    let workers = rayon::current_num_threads().min(units.len());
    let threads_each = (rayon::current_num_threads() / units.len().max(1)).max(1);
    let queue = Mutex::new(units.iter());
    let next_unit = || queue.lock().ok()?.next();
    let work = || {
        while let Some(&unit) = next_unit() {
            run_unit(study, folder, unit, threads_each, observer)?;
        }
        Ok(())
    };
    std::thread::scope(|scope| {
        let handles: Vec<_> = (0..workers).map(|_| scope.spawn(|| on_threads(Some(threads_each), work))).collect();
        for handle in handles {
            handle.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        }
        Ok(())
    })
}

fn run_unit(
    study: &Study,
    folder: &StudyFolder,
    unit: Unit,
    threads: usize,
    observer: &dyn Observer,
) -> Result<(), Error> {
    let result = match study.run(unit) {
        Some(outcome) => Ok(json!(outcome)),
        None => real::run(study, unit, folder, threads),
    };
    match result {
        Ok(result) => folder.write(StudyFolder::result(unit), &result.to_string())?,
        Err(unfinished) => observer.warn_of_event(&unfinished.to_string()),
    }
    observer.progress(Progress::Step);
    Ok(())
}
