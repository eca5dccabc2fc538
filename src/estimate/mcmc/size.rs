//! The largest run.

use crate::stock::{InputError, Origin, Stock};

pub const MAX_CHAINS: usize = 256;
/// This many numbers take 8 GB.
const MAX_NUMBERS: usize = 1_000_000_000;
/// The series that each draw reports by year.
const SERIES: usize = 7;

/// Refuses a run whose draws or warm-up would hold too many numbers.
pub fn check_size(stock: &Stock, chains: usize, warmup: usize, draws: Option<usize>) -> Result<(), InputError> {
    let each = stock.estimated_count() + SERIES * (stock.calendar.years().count() + stock.projection.years);
    let most = MAX_NUMBERS / (chains * each);
    for (option, count) in [("--draws", draws.unwrap_or(0)), ("--warmup", warmup)] {
        if count > most {
            let size = format!("{chains} chains x {count} draws x {each} numbers");
            let error = Origin::file(option).error(format!("{size} is above the limit of {MAX_NUMBERS}"));
            return Err(error.help(format!("give at most {most}, or fewer chains")));
        }
    }
    Ok(())
}
