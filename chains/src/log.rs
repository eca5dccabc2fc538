//! An append-only file of one chain's draws, which survives a kill or a full disk.
//!
//! The file is a sequence of blocks, each followed by its CRC-32. Numbers are little-endian.
//!
//! | Block | Holds |
//! |---|---|
//! | header, once | the magic bytes, the format version (`u32`), the dimension (`u32`) |
//! | statistics | `lp`, `energy`, `step_size` (`f64`), `tree_depth`, `n_steps` (`u32`), flags (`u8`) |
//! | position | one `f64` for each dimension |
//! | divergence start, if flagged | the same |
//!
//! The size of each block follows from blocks that have already been checked, so damage cannot pass for a short file.

use std::fs::File;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::Draw;
use crate::netcdf::sync_if_supported;

const MAGIC: [u8; 8] = *b"NUTSDRAW";
const VERSION: u32 = 1;
const HEADER_BYTES: usize = 16;
const STATISTICS_BYTES: usize = 33;
const BUFFER_BYTES: usize = 1 << 16;
const DIVERGING: u8 = 1;
const HAS_DIVERGENCE_START: u8 = 2;
const SYNC_INTERVAL: Duration = Duration::from_secs(2);

/// Why a draw log could not be written or read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LogError {
    #[error("cannot use the draw log {path}: {source}")]
    Io { path: PathBuf, source: io::Error },
    #[error("{path} is not a draw log, or its header is damaged")]
    Header { path: PathBuf },
    #[error("the draw log {path} has format {version}, from a newer program; this one reads format {VERSION}")]
    Newer { path: PathBuf, version: u32 },
    #[error("the draw log {path} is damaged at draw {draw}")]
    Damaged { path: PathBuf, draw: usize },
    #[error("a draw of {found} parameters does not fit the log {path}, which holds {expected}")]
    Dimension { path: PathBuf, expected: usize, found: usize },
}

fn io_error(path: &Path) -> impl FnOnce(io::Error) -> LogError {
    move |source| LogError::Io { path: path.to_owned(), source }
}

/// Appends one chain's draws to a file.
#[derive(Debug)]
pub struct LogWriter {
    file: BufWriter<File>,
    path: PathBuf,
    dimension: usize,
    synced: Instant,
}

impl LogWriter {
    /// Starts a log, in place of any file at `path`.
    pub fn create(path: impl AsRef<Path>, dimension: usize) -> Result<Self, LogError> {
        let path = path.as_ref();
        let stored_dimension = u32::try_from(dimension).map_err(io::Error::other).map_err(io_error(path))?;
        let file = BufWriter::with_capacity(BUFFER_BYTES, File::create(path).map_err(io_error(path))?);
        let mut writer = Self { file, path: path.to_owned(), dimension, synced: Instant::now() };
        writer.write_block(&[&MAGIC[..], &VERSION.to_le_bytes(), &stored_dimension.to_le_bytes()].concat())?;
        writer.sync()?;
        Ok(writer)
    }

    /// Goes on with a log after its first draws, which are `kept` as [`read_log`] gave them. Whatever follows is cut
    /// off.
    pub fn reopen(path: impl AsRef<Path>, dimension: usize, kept: &[Draw]) -> Result<Self, LogError> {
        let path = path.as_ref();
        let block = |bytes: usize| (bytes + size_of::<u32>()) as u64;
        if kept.is_empty() {
            return Self::create(path, dimension);
        }
        let points = kept.iter().map(|draw| 1 + u64::from(draw.divergence_start.is_some())).sum::<u64>();
        let length = block(HEADER_BYTES)
            + kept.len() as u64 * block(STATISTICS_BYTES)
            + points * block(dimension * size_of::<f64>());
        let mut file = File::options().write(true).open(path).map_err(io_error(path))?;
        file.set_len(length).and_then(|()| file.seek(SeekFrom::End(0))).map_err(io_error(path))?;
        Ok(Self {
            file: BufWriter::with_capacity(BUFFER_BYTES, file),
            path: path.to_owned(),
            dimension,
            synced: Instant::now(),
        })
    }

    /// Adds a draw. If two seconds have passed since the last time, also forces everything so far onto the disk.
    pub fn append(&mut self, draw: &Draw) -> Result<(), LogError> {
        let points = || std::iter::once(&draw.position).chain(&draw.divergence_start);
        if let Some(point) = points().find(|point| point.len() != self.dimension) {
            return Err(LogError::Dimension { path: self.path.clone(), expected: self.dimension, found: point.len() });
        }
        let mut statistics = float_bytes(&[draw.lp, draw.energy, draw.step_size]);
        statistics.extend(draw.tree_depth.to_le_bytes());
        statistics.extend(draw.n_steps.to_le_bytes());
        statistics.push(
            (DIVERGING * u8::from(draw.diverging)) | (HAS_DIVERGENCE_START * u8::from(draw.divergence_start.is_some())),
        );
        self.write_block(&statistics)?;
        for point in points() {
            self.write_block(&float_bytes(point))?;
        }
        if self.synced.elapsed() >= SYNC_INTERVAL { self.sync() } else { Ok(()) }
    }

    /// Forces the remaining draws onto the disk, and closes the log.
    pub fn finish(mut self) -> Result<(), LogError> {
        self.sync()
    }

    fn write_block(&mut self, block: &[u8]) -> Result<(), LogError> {
        let checksum = crc32fast::hash(block).to_le_bytes();
        self.file.write_all(block).and_then(|()| self.file.write_all(&checksum)).map_err(io_error(&self.path))
    }

    /// Forces the draws so far onto the disk.
    pub fn sync(&mut self) -> Result<(), LogError> {
        self.file.flush().and_then(|()| sync_if_supported(self.file.get_ref())).map_err(io_error(&self.path))?;
        self.synced = Instant::now();
        Ok(())
    }
}

fn float_bytes(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

/// Reads a log's draws. A last draw that was only partly written is dropped; any other damage is an error.
pub fn read_log(path: impl AsRef<Path>) -> Result<Vec<Draw>, LogError> {
    match salvage_log(&path)? {
        (draws, false) => Ok(draws),
        (draws, true) => Err(LogError::Damaged { path: path.as_ref().to_owned(), draw: draws.len() + 1 }),
    }
}

/// Reads a log's draws up to any damage, and says whether there is some.
pub fn salvage_log(path: impl AsRef<Path>) -> Result<(Vec<Draw>, bool), LogError> {
    let path = path.as_ref().to_owned();
    let bytes = std::fs::read(&path).map_err(io_error(&path))?;
    // The version is read before the checksum, since a newer format may have another header.
    match bytes.strip_prefix(&MAGIC).and_then(<[u8]>::first_chunk).map(|version| u32::from_le_bytes(*version)) {
        Some(VERSION) => {}
        Some(version) if version > VERSION => return Err(LogError::Newer { path, version }),
        _ => return Err(LogError::Header { path }),
    }
    let mut blocks = Blocks(&bytes);
    let Ok(header) = blocks.next(HEADER_BYTES) else { return Err(LogError::Header { path }) };
    let dimension = integer_at(header, 12) as usize;
    let mut draws = Vec::new();
    loop {
        match blocks.draw(dimension) {
            Ok(draw) => draws.push(draw),
            Err(stop) => return Ok((draws, matches!(stop, Stop::Damage))),
        }
    }
}

enum Stop {
    End,
    Damage,
}

/// The unread part of a log.
struct Blocks<'a>(&'a [u8]);

impl<'a> Blocks<'a> {
    fn next(&mut self, size: usize) -> Result<&'a [u8], Stop> {
        let (block, rest) = self.0.split_at_checked(size).ok_or(Stop::End)?;
        let (checksum, rest) = rest.split_first_chunk().ok_or(Stop::End)?;
        if crc32fast::hash(block) != u32::from_le_bytes(*checksum) {
            // After a power cut, the end of a file that had not reached the disk can read as zeros.
            return Err(if rest.iter().all(|&byte| byte == 0) { Stop::End } else { Stop::Damage });
        }
        self.0 = rest;
        Ok(block)
    }

    fn draw(&mut self, dimension: usize) -> Result<Draw, Stop> {
        let statistics = self.next(STATISTICS_BYTES)?;
        let reals = floats(&statistics[..24]);
        let flags = statistics[32];
        let mut point = || self.next(dimension.saturating_mul(size_of::<f64>())).map(floats);
        Ok(Draw {
            position: point()?,
            lp: reals[0],
            energy: reals[1],
            step_size: reals[2],
            tree_depth: integer_at(statistics, 24),
            n_steps: integer_at(statistics, 28),
            diverging: flags & DIVERGING != 0,
            divergence_start: (flags & HAS_DIVERGENCE_START != 0).then(point).transpose()?,
        })
    }
}

fn floats(bytes: &[u8]) -> Vec<f64> {
    bytes.as_chunks().0.iter().map(|&value| f64::from_le_bytes(value)).collect()
}

fn integer_at(block: &[u8], offset: usize) -> u32 {
    u32::from_le_bytes(std::array::from_fn(|byte| block[offset + byte]))
}
