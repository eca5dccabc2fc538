//! What is checked before sampling, so that nothing that can be known to fail is left until the results are written.

use std::fs;

use chains::netcdf::{self, Group};

use super::destination::check_results_can_be_replaced;
use super::disk::{check_writable, free_bytes, remove};
use super::folder::{LOGS, RunFolder};
use super::{Record, StoredRun};
use crate::error::Error;
use crate::stock::Stock;

/// Every run stores at least so many series for each year of the history.
const YEARLY_SERIES: usize = 8;
/// The statistics of a logged draw, with its checksums.
const LOGGED_STATISTICS_BYTES: usize = 41;
const BYTES_IN_A_MEGABYTE: f64 = 1e6;

/// The draws, over all chains, that one `sample` or `resume` is sure to write.
pub struct Planned {
    pub draws: usize,
    /// How many of the planned draws the logs already hold.
    pub logged: usize,
    /// The report's checks are added to a copy of `posterior.nc`.
    pub with_report: bool,
}

impl Planned {
    fn least_bytes(&self, stock: &Stock) -> u64 {
        let parameters = stock.estimated_count();
        let logged_draw = parameters * size_of::<f64>() + LOGGED_STATISTICS_BYTES;
        let stored_draw = (parameters + YEARLY_SERIES * stock.calendar.years().count()) * size_of::<f64>();
        let copies = if self.with_report { 2 } else { 1 };
        let logs = self.draws.saturating_sub(self.logged) as u64 * logged_draw as u64;
        logs + copies * self.draws as u64 * stored_draw as u64
    }
}

impl RunFolder {
    /// Makes the folder for the logs, and fails if the results could not be written or read back.
    pub fn prepare_to_sample(&self, stock: &Stock, record: &Record, planned: &Planned) -> Result<(), Error> {
        let logs = self.path().join(LOGS);
        fs::create_dir_all(&logs).map_err(Error::writing(&logs))?;
        check_writable(&logs)?;
        check_results_can_be_replaced(self.home(), record)?;
        self.check_space(planned.least_bytes(stock))?;
        self.try_netcdf()?;
        // The report, the advice and `resume` all start from the stored model.
        StoredRun::read(self.path())?.stock()?;
        Ok(())
    }

    fn check_space(&self, needed: u64) -> Result<(), Error> {
        let megabytes = |bytes: u64| bytes as f64 / BYTES_IN_A_MEGABYTE;
        match free_bytes(self.path()) {
            Some(free) if free < needed => Err(Error::writing(self.home())(format!(
                "the draws need at least {:.1} MB, and the disk has {:.1} MB free\n  \
                 help: make room, use another disk, or keep fewer draws with --draws and --thin",
                megabytes(needed),
                megabytes(free)
            ))),
            _ => Ok(()),
        }
    }

    /// HDF5 has needs of its own, such as a path that is plain Unicode.
    fn try_netcdf(&self) -> Result<(), Error> {
        let path = self.path().join(".trial.nc");
        let group = Group { name: "trial".into(), attributes: Vec::new(), variables: Vec::new() };
        netcdf::write(&path, 1, 1, &[group]).map_err(|error| {
            Error::writing(self.home())(format!("it cannot take a netCDF file such as posterior.nc: {error}"))
        })?;
        remove(&path)
    }
}
