//! The largest run.

use crate::stock::{InputError, Origin, Stock};

pub const MAX_CHAINS: usize = 256;
/// This many numbers take 8 GB.
const MAX_NUMBERS: usize = 1_000_000_000;
/// The series that each draw reports by year.
const SERIES: usize = 7;

pub fn check_size(stock: &Stock, chains: usize, warmup: usize, draws: Option<usize>) -> Result<(), InputError> {
    let each = stock.estimated_count() + SERIES * (stock.calendar.years().count() + stock.projection.years);
    let most = MAX_NUMBERS / (chains * each);
    let counts = [("--draws", draws.unwrap_or(0)), ("--warmup", warmup)];
    counts.into_iter().find(|&(_, count)| count > most).map_or(Ok(()), |(option, count)| {
        let size = format!("{chains} chains x {count} draws x {each} numbers");
        let problem = Origin::file(option).error(format!("{size} is above the limit of {MAX_NUMBERS}"));
        Err(problem.help(format!("give at most {most}, or fewer chains")))
    })
}
