//! The fish that a fleet's observation sees.

use autodiff::Array;

use crate::model::{History, Model};
use crate::stock::{Timing, Year};

/// Selected numbers at age.
pub(super) fn numbers<'g>(model: &Model<'g>, history: &History<'g>, fleet: usize, year: Year, month: f64) -> Array<'g> {
    let moment = model.stock.calendar.moment(month);
    let season = &history.year(year).seasons[moment.season];
    let available = match model.stock.fleets[fleet].timing {
        Timing::Month => season.numbers_after(moment.elapsed),
        Timing::Season => season.exposure,
    };
    available * model.selectivity(fleet, year)
}
