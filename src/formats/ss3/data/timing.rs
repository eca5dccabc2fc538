//! The year, month and fleet that open every row of observations.

use std::collections::BTreeMap;

use super::Data;
use crate::formats::ss3::tokens::{Read, Tokens};
use crate::stock::{Calendar, Origin, Timing, Year};

/// Added to a month, it asks for the fish alive in that month whatever the fleet's timing.
const MONTH_OVERRIDE: f64 = 1000.0;
/// A month this close below a subseason's start, as a share of the subseason, falls within it.
const SUBSEASON_TOLERANCE: f64 = 1e-8;

pub(super) struct Heading {
    pub year: Year,
    pub month: f64,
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
    timings: Vec<Timing>,
    /// By fleet, year, season and subseason.
    months: BTreeMap<(usize, Year, usize, usize), f64>,
    left_out: Vec<Origin>,
}

impl Clock {
    pub fn new(data: &Data, subseasons: usize) -> Self {
        let timings = data.fleets.iter().map(|fleet| fleet.timing).collect();
        Self { calendar: data.calendar.clone(), subseasons, timings, months: BTreeMap::new(), left_out: Vec::new() }
    }

    /// Opens the next row of a list of observations.
    pub fn heading(&mut self, tokens: &mut Tokens, kind: &str, width: usize) -> Read<Option<Heading>> {
        let Some(year) = tokens.row(&format!("{kind} year"), width)? else { return Ok(None) };
        let origin = tokens.this_line();
        let given = tokens.number(&format!("{kind} month"))?;
        tokens.refuse_if(given < 0.0, "super-periods (negative months) are")?;
        let month = if given >= MONTH_OVERRIDE { given - MONTH_OVERRIDE } else { given };
        tokens.require((1.0..13.0).contains(&month), "a month of at least 1 and below 13")?;
        let overridden =
            (given >= MONTH_OVERRIDE).then(|| tokens.refusal("a month that overrides a fleet's timing is"));
        let signed = tokens.integer(&format!("{kind} fleet"))?;
        let (number, fleets) = (signed.unsigned_abs() as usize, self.timings.len());
        tokens.require((1..=fleets).contains(&number), format_args!("a fleet from 1 to {fleets}, or its negative"))?;
        if let (Some(problem), Timing::Season) = (overridden, self.timings[number - 1]) {
            return Err(problem);
        }
        let mut heading = Heading { year, month, fleet: number - 1, used: signed > 0, shares_subseason: false, origin };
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
        let by_month = self.timings[heading.fleet] == Timing::Month;
        let progress = moment.elapsed / self.calendar.duration(moment.season) * self.subseasons as f64;
        let subseason = if by_month { (progress + SUBSEASON_TOLERANCE) as usize } else { 0 };
        let key = (heading.fleet, heading.year, moment.season, subseason);
        heading.shares_subseason = self.months.contains_key(&key);
        let first = *self.months.entry(key).or_insert(heading.month);
        if by_month && first != heading.month {
            let message = format!("month {first} is used, that of the fleet's first observation in this subseason");
            tokens.warn(&heading.origin, message);
            heading.month = first;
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
