//! `chains/`: the logs of the draws, and all else that the sampler needs to go on from them.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use chains::{Draw, LogError};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::checksums::{hash, hash_numbers};
use super::disk::write_bytes;
use super::folder::{LOGS, MODEL, RunFolder, earlier_record};
use super::stored::StoredRun;
use crate::error::Error;
use crate::estimate::{ChainStore, Checkpoint, Target};
use crate::formats::native;
use crate::stock::{InputError, Origin, Stock};

const CHECKPOINT: &str = "sampler.json";
/// The file is one JSON object, whose first key holds the SHA-256 of the text of its second.
const FRAME: [&str; 3] = ["{\"sha256\":\"", "\",\"sampler\":", "}\n"];
/// A log that is shorter than its header was being made when the run stopped.
const LOG_HEADER_BYTES: u64 = 20;

/// A checkpoint as it is stored, with the checksum of the run that it is of.
#[derive(Serialize)]
struct Stored<'a> {
    run: Option<String>,
    #[serde(flatten)]
    checkpoint: &'a Checkpoint,
    /// The SHA-256 of each file of the model that the draws are from.
    model: BTreeMap<String, String>,
}

pub(super) fn checkpoint_path(run: &Path) -> PathBuf {
    run.join(LOGS).join(CHECKPOINT)
}

/// All or part of a run's checkpoint, unless that is missing or damaged.
pub(super) fn read_checkpoint<T: DeserializeOwned>(run: &Path) -> Option<T> {
    let text = fs::read_to_string(checkpoint_path(run)).ok()?;
    let (sha256, body) = text.strip_prefix(FRAME[0])?.trim_end().strip_suffix('}')?.split_once(FRAME[1])?;
    serde_json::from_str(body).ok().filter(|_| hash(body) == sha256)
}

pub(super) fn has_logged_draws(run: &Path) -> bool {
    let logs = run.join(LOGS).read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    logs.filter(|path| path.extension().is_some_and(|extension| extension == "log"))
        .any(|log| fs::metadata(log).is_ok_and(|file| file.len() > LOG_HEADER_BYTES))
}

/// The log of a chain, counted from 0.
pub(super) fn log_path(run: &Path, chain: usize) -> PathBuf {
    run.join(LOGS).join(format!("chain-{}.log", chain + 1))
}

impl RunFolder {
    /// The positions of about `count` evenly spaced draws among the first `draws` of each chain.
    pub fn logged_positions(&self, chains: usize, draws: usize, count: usize) -> Result<Vec<Vec<f64>>, Error> {
        let mut positions = Vec::new();
        for chain in 0..chains {
            let log = chains::read_log(self.log(chain)).map_err(|error| Error::Failure(error.to_string()))?;
            let stride = (chains * draws).div_ceil(count);
            positions.extend(log.into_iter().take(draws).step_by(stride).map(|draw| draw.position));
        }
        Ok(positions)
    }

    /// The SHA-256 of each of some files of its model, if it can be read.
    fn model_hashes(&self, names: impl IntoIterator<Item = String>) -> BTreeMap<String, String> {
        names
            .into_iter()
            .filter_map(|name| Some((name.clone(), hash(fs::read(self.path().join(MODEL).join(name)).ok()?))))
            .collect()
    }
}

impl ChainStore for RunFolder {
    fn scratch_folder(&self) -> &Path {
        self.path()
    }

    fn log(&self, chain: usize) -> PathBuf {
        log_path(self.path(), chain)
    }

    fn write_checkpoint(&self, stock: &Stock, checkpoint: &Checkpoint) -> Result<(), Error> {
        let model = self.model_hashes(native::files(stock).into_iter().map(|(name, _)| name));
        let path = checkpoint_path(self.path());
        let run = earlier_record(self.path()).and_then(|record| record.checksums.run);
        let body = serde_json::to_string(&Stored { run, checkpoint, model }).map_err(Error::writing(&path))?;
        write_bytes(&path, [FRAME[0], &hash(&body), FRAME[1], &body, FRAME[2]].concat())
    }
}

impl StoredRun {
    /// Absent if the run stopped before its first draw.
    pub fn checkpoint(&self) -> Result<Option<Checkpoint>, InputError> {
        let path = checkpoint_path(&self.path);
        let fault = |words: &str| {
            Origin::file(&path)
                .error(format!("the sampler's state is {words}"))
                .help("restore it from a copy, or sample the run's model/ as a new run")
        };
        if !path.exists() {
            return if has_logged_draws(&self.path) || self.record.finished { Err(fault("missing")) } else { Ok(None) };
        }
        read_checkpoint(&self.path).map(Some).ok_or_else(|| fault("damaged"))
    }

    /// Each chain's completed draws. With `salvage`, a faulty log gives those before the fault, and is copied aside with
    /// a warning.
    pub fn read_logs(
        &self,
        checkpoint: &Checkpoint,
        target: &Target,
        salvage: bool,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Vec<Draw>>, Error> {
        let kept = self.kept_draws();
        let checksums = if kept > 0 { self.chain_checksums() } else { Vec::new() };
        let mut first_draws: Vec<Draw> = Vec::new();
        let mut logs = Vec::new();
        for chain in 0..checkpoint.positions.len() {
            let path = log_path(&self.path, chain);
            let expected =
                ExpectedLog { target, kept, checksum: checksums.get(chain), other_first_draws: &first_draws };
            let (draws, fault) = expected.read(&path)?;
            first_draws.extend(draws.first().cloned());
            if let Some(fault) = fault {
                if !salvage {
                    let help = "restore it from a copy, or give --salvage to go on from the draws before the damage";
                    return Err(Origin::file(&path).error(fault).help(help).into());
                }
                copy_aside(&path)?;
                warnings.push(format!("{}: {fault}, so it goes on from {} draws", path.display(), draws.len()));
            }
            logs.push(draws);
        }
        Ok(logs)
    }

    /// The checksum of each chain: from the record or, where it has none, from a sound `posterior.nc`.
    fn chain_checksums(&self) -> Vec<String> {
        match &self.record.checksums.chains[..] {
            [] => self.checked_log_densities().into_iter().flatten().map(hash_numbers).collect(),
            recorded => recorded.to_vec(),
        }
    }
}

/// What one chain's log must agree with.
struct ExpectedLog<'a> {
    target: &'a Target,
    /// How many of its draws are behind the run's results.
    kept: usize,
    /// The checksum of those draws' log densities.
    checksum: Option<&'a String>,
    /// The first draw of each chain that has been read already.
    other_first_draws: &'a [Draw],
}

impl ExpectedLog<'_> {
    /// The draws that can be trusted, and any fault in the log.
    fn read(&self, path: &Path) -> Result<(Vec<Draw>, Option<String>), InputError> {
        let (draws, is_damaged) = match chains::salvage_log(path) {
            Ok(read) => read,
            Err(error @ LogError::Newer { .. }) => {
                return Err(Origin::file(path).error(error.to_string()).help("use a newer Baranov"));
            }
            Err(_) if fs::metadata(path).is_ok_and(|file| file.len() < LOG_HEADER_BYTES) => (Vec::new(), false),
            Err(error) => return Ok((Vec::new(), Some(error.to_string()))),
        };
        if let Some(fault) = self.why_foreign(&draws) {
            return Ok((Vec::new(), Some(fault.into())));
        }
        let fault = if is_damaged {
            Some(format!("the log is damaged at draw {}", draws.len() + 1))
        } else if draws.len() < self.kept {
            Some(format!("the log has {} draws, where the run had made {}", draws.len(), self.kept))
        } else {
            None
        };
        Ok((draws, fault))
    }

    /// Why the draws cannot be this chain's, if they cannot.
    fn why_foreign(&self, draws: &[Draw]) -> Option<&'static str> {
        if !draws.first().into_iter().chain(draws.last()).all(|draw| self.target.could_give(draw)) {
            return Some("the log is of another model");
        }
        if draws.first().is_some_and(|first| self.other_first_draws.contains(first)) {
            return Some("the log is a copy of another chain's");
        }
        let checksum = self.checksum?;
        let log_densities = draws.get(..self.kept)?.iter().map(|draw| draw.lp);
        (hash_numbers(log_densities) != *checksum).then_some("the log is of another run or another chain")
    }
}

/// Copies a faulty log, if it is there, to the first free `damaged-<n>` beside it.
fn copy_aside(log: &Path) -> Result<(), Error> {
    let free_name = (1..).map(|count| log.with_extension(format!("damaged-{count}"))).find(|copy| !copy.exists());
    if let Some(copy) = free_name
        && log.exists()
    {
        fs::copy(log, &copy).map_err(Error::writing(&copy))?;
    }
    Ok(())
}
