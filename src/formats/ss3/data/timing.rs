//! The year, month and fleet that open every row of observations.

use std::collections::BTreeMap;

use super::Data;
use crate::formats::ss3::tokens::{Read, Tokens};
use crate::stock::{Calendar, Origin, Timing, Year};

/// Added to a month, it asks for the fish alive in that month whatever the fleet's timing.
const MONTH_OVERRIDE: f64 = 1000.0;
/// A month this close below a subseason's start, as a share of the subseason, falls within it.
const SUBSEASON_TOLERANCE: f64 = 1e-8;

/// A fleet, a year, a season and a part of it.
type Subseason = (usize, Year, usize, usize);

pub(super) struct Heading {
    pub year: Year,
    pub month: f64,
    /// If it is not the fleet's.
    pub timing: Option<Timing>,
    /// Counted from 0.
    pub fleet: usize,
    pub used: bool,
    /// Whether the fleet has an earlier observation in the same subseason.
    pub shares_subseason: bool,
    pub origin: Origin,
}

/// SS3 keeps one month for each fleet and subseason: that of the first observation in the file.
pub(super) struct Clock {
    calendar: Calendar,
    subseasons: usize,
    last_fitted_year: Year,
    timings: Vec<Timing>,
    months: BTreeMap<Subseason, (f64, Option<Timing>)>,
    left_out: Vec<Origin>,
}

impl Clock {
    pub fn new(data: &Data) -> Self {
        let timings = data.fleets.iter().map(|fleet| fleet.timing).collect();
        Self {
            calendar: data.calendar.clone(),
            subseasons: data.subseasons,
            last_fitted_year: data.last_fitted_year,
            timings,
            months: BTreeMap::new(),
            left_out: Vec::new(),
        }
    }

    /// Opens the next row of a list of observations.
    pub fn heading(&mut self, tokens: &mut Tokens, kind: &str, width: usize) -> Read<Option<Heading>> {
        let Some(year) = tokens.row(&format!("{kind} year"), width)? else { return Ok(None) };
        let origin = tokens.this_line();
        let given = tokens.number(&format!("{kind} month"))?;
        tokens.refuse_if(given < 0.0, "super-periods (negative months) are");
        let overridden = given.abs() >= MONTH_OVERRIDE;
        let month = given.abs() - if overridden { MONTH_OVERRIDE } else { 0.0 };
        tokens.require((1.0..13.0).contains(&month), "a month of at least 1 and below 13")?;
        let signed = tokens.integer(&format!("{kind} fleet"))?;
        let (number, fleets) = (signed.unsigned_abs() as usize, self.timings.len());
        tokens.require((1..=fleets).contains(&number), format_args!("a fleet from 1 to {fleets}, or its negative"))?;
        let timing = (overridden && self.timings[number - 1] == Timing::Season).then_some(Timing::Month);
        let used = signed > 0 && year <= self.last_fitted_year;
        let mut heading = Heading { year, month, timing, fleet: number - 1, used, shares_subseason: false, origin };
        if self.calendar.years().contains(&year) {
            self.share_month(tokens, &mut heading);
        } else {
            heading.used = false;
            self.left_out.push(heading.origin.clone());
        }
        Ok(Some(heading))
    }

    fn share_month(&mut self, tokens: &mut Tokens, heading: &mut Heading) {
        let moment = self.calendar.moment(heading.month);
        let by_month = heading.timing.unwrap_or(self.timings[heading.fleet]) == Timing::Month;
        let progress = moment.elapsed / self.calendar.duration(moment.season) * self.subseasons as f64;
        let subseason = if by_month { (progress + SUBSEASON_TOLERANCE) as usize } else { self.subseasons / 2 };
        let key = (heading.fleet, heading.year, moment.season, subseason);
        heading.shares_subseason = self.months.contains_key(&key);
        let (month, timing) = *self.months.entry(key).or_insert((heading.month, heading.timing));
        if timing != heading.timing || (by_month && month != heading.month) {
            let message = format!("month {month} is used, that of the fleet's first observation in this subseason");
            tokens.warn(&heading.origin, message);
            (heading.month, heading.timing) = (month, timing);
        }
    }

    /// The year of each observation so far.
    pub fn years(&self) -> impl Iterator<Item = Year> {
        self.months.keys().map(|&(_, year, _, _)| year)
    }

    pub fn note_rows_left_out(&self, tokens: &mut Tokens) {
        tokens.note_rows(&self.left_out, "observations outside the model's years");
    }
}
