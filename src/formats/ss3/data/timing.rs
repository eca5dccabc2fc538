//! The year, month and fleet that open every row of observations.

use std::collections::{BTreeMap, BTreeSet};

use super::Data;
use crate::formats::admb::tokens::{Read, Tokens};
use crate::formats::ss3::versions::FISHERY_TIMING;
use crate::stock::{Calendar, Origin, SuperPeriod, Timing, Year};

/// Added to a month, it asks for the fish alive in that month whatever the fleet's timing.
const MONTH_OVERRIDE: f64 = 1000.0;
/// A month this close below a subseason's start, as a share of the subseason, falls within it.
const SUBSEASON_TOLERANCE: f64 = 1e-8;
/// The warning for a row that would be an error within the model's years.
pub(super) const UNCHECKED_ROW: &str =
    "a row names no fleet of the model; it lies outside the model's years, so it is skipped unchecked, as in SS3";

/// One fleet's observations in one part of a season.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Subseason {
    fleet: usize,
    year: Year,
    season: usize,
    part: usize,
}

pub(super) struct Heading {
    pub year: Year,
    pub month: f64,
    /// Present only if it is not the fleet's timing.
    pub timing: Option<Timing>,
    /// Counted from 0.
    pub fleet: usize,
    pub used: bool,
    /// Whether the fleet has an earlier observation in the same subseason.
    pub shares_subseason: bool,
    /// Whether a negative month opens or closes a super-period.
    pub marks_super_period: bool,
    pub origin: Origin,
}

/// The super-periods of one list of observations. A negative month opens one for its fleet, and the next closes it.
pub(super) struct SuperPeriods {
    /// The name of the list's month field.
    field: String,
    /// Those of each fleet so far.
    by_fleet: BTreeMap<usize, Vec<SuperPeriodRows>>,
}

struct SuperPeriodRows {
    opened_at: Origin,
    is_open: bool,
    fitted_rows: usize,
}

impl SuperPeriods {
    /// `kind` names the fields, as for [`Clock::heading`].
    pub fn new(kind: &str) -> Self {
        Self { field: format!("{kind} month"), by_fleet: BTreeMap::new() }
    }

    /// The next row's place in a super-period. A row that is fitted has the weight 1, and any other has `weight`.
    pub fn row(&mut self, heading: &Heading, weight: f64) -> Option<SuperPeriod> {
        let periods = self.by_fleet.entry(heading.fleet).or_default();
        let was_open = periods.last().is_some_and(|period| period.is_open);
        if !was_open && !heading.marks_super_period {
            return None;
        }
        if !was_open {
            periods.push(SuperPeriodRows { opened_at: heading.origin.clone(), is_open: true, fitted_rows: 0 });
        }
        let number = periods.len();
        let period = periods.last_mut()?;
        period.is_open = !(was_open && heading.marks_super_period);
        period.fitted_rows += usize::from(heading.used);
        Some(SuperPeriod { number, weight: if heading.used { 1.0 } else { weight } })
    }

    /// Checks them, once the list has ended.
    pub fn finish(self, tokens: &mut Tokens) -> Read<()> {
        for period in self.by_fleet.values().flatten() {
            let origin = period.opened_at.field(&self.field);
            if period.is_open {
                let problem = origin.error("this super-period is not closed within the model's years");
                return Err(problem.help("give the fleet's last row of the super-period a negative month too"));
            }
            if period.fitted_rows > 1 {
                let problem = origin.error(format!("this super-period has {} fitted rows", period.fitted_rows));
                return Err(problem.help("give all but one of its rows a negative fleet"));
            }
            if period.fitted_rows == 0 {
                tokens.note(&origin, "this super-period has no fitted row");
            }
        }
        Ok(())
    }
}

/// SS3 keeps one month for each fleet and subseason: that of the first observation in the file.
pub(super) struct Clock {
    calendar: Calendar,
    subseasons: usize,
    retrospective_year: Year,
    timings: Vec<Timing>,
    months: BTreeMap<Subseason, (f64, Option<Timing>)>,
    left_out: Vec<Origin>,
    /// The fleets that have had a row after the last year so far.
    pub observed_later: BTreeSet<usize>,
}

impl Clock {
    pub fn new(data: &Data) -> Self {
        let timings = data.fleets.iter().map(|fleet| fleet.timing).collect();
        Self {
            calendar: data.calendar.clone(),
            subseasons: data.subseasons,
            retrospective_year: data.retrospective_year,
            timings,
            months: BTreeMap::new(),
            left_out: Vec::new(),
            observed_later: BTreeSet::new(),
        }
    }

    /// Opens the next row of a list of observations that lies within the model's years.
    pub fn heading(&mut self, tokens: &mut Tokens, kind: &str, width: usize) -> Read<Option<Heading>> {
        while let Some(year) = tokens.row(&format!("{kind} year"), width)? {
            if let Some(heading) = self.after_year(tokens, year, kind, width)? {
                return Ok(Some(heading));
            }
        }
        Ok(None)
    }

    /// Goes on with a row whose year has been read. None if it lies outside the model's years, and has been passed.
    pub fn after_year(&mut self, tokens: &mut Tokens, year: Year, kind: &str, width: usize) -> Read<Option<Heading>> {
        if !self.calendar.years().contains(&year) {
            self.pass_over(tokens, year, kind, width)?;
            return Ok(None);
        }
        let origin = tokens.this_line();
        let given = tokens.number(&format!("{kind} month"))?;
        let overridden = given.abs() >= MONTH_OVERRIDE;
        let month = given.abs() - if overridden { MONTH_OVERRIDE } else { 0.0 };
        // Where seasons stand for years, SS3 ignores the month.
        let month = if self.calendar.has_short_years() { 1.0 + 0.5 * self.calendar.year_months() } else { month };
        tokens.require(month < 13.0, "a month of at least 1 and below 13")?;
        if month < 1.0 {
            tokens.read_as("month 1", "SS3 moves an earlier month to the start of the year");
        }
        let signed = tokens.integer(&format!("{kind} fleet"))?;
        let number = signed.unsigned_abs() as usize;
        let fleets = self.timings.len();
        tokens.require((1..=fleets).contains(&number), format_args!("a fleet from 1 to {fleets}, or its negative"))?;
        let mut heading = Heading {
            year,
            month: month.max(1.0),
            timing: (overridden && self.timings[number - 1] == Timing::Season).then_some(Timing::Month),
            fleet: number - 1,
            used: signed > 0 && year <= self.retrospective_year,
            shares_subseason: false,
            marks_super_period: given < 0.0,
            origin,
        };
        self.share_month(tokens, &mut heading);
        Ok(Some(heading))
    }

    fn pass_over(&mut self, tokens: &mut Tokens, year: Year, kind: &str, width: usize) -> Read<()> {
        let origin = tokens.this_line();
        tokens.skip(1, &format!("{kind} month"))?;
        let signed = tokens.number(&format!("{kind} fleet"))?;
        let number = signed.abs() as usize;
        if !(1..=self.timings.len()).contains(&number) {
            tokens.warn(&origin, UNCHECKED_ROW);
        } else if year > self.calendar.last_year {
            self.observed_later.insert(number - 1);
            let fitted = signed > 0.0 && year <= self.retrospective_year;
            tokens.refuse_if(fitted, "fitting data after the last year, as a retrospective year above 0 asks, is");
        }
        self.left_out.push(origin);
        tokens.skip(width - 3, kind)
    }

    fn share_month(&mut self, tokens: &mut Tokens, heading: &mut Heading) {
        let moment = self.calendar.moment(heading.month);
        let by_month = heading.timing.unwrap_or(self.timings[heading.fleet]) == Timing::Month;
        if !by_month && heading.used && moment.elapsed == 0.0 {
            FISHERY_TIMING.warn(tokens, &heading.origin);
        }
        let progress = moment.elapsed / self.calendar.duration(moment.season) * self.subseasons as f64;
        let part = if by_month { (progress + SUBSEASON_TOLERANCE) as usize } else { self.subseasons / 2 };
        let key = Subseason { fleet: heading.fleet, year: heading.year, season: moment.season, part };
        heading.shares_subseason = self.months.contains_key(&key);
        let (month, timing) = *self.months.entry(key).or_insert((heading.month, heading.timing));
        if timing != heading.timing || (by_month && month != heading.month) {
            let message = format!("month {month} is used, that of the fleet's first observation in this subseason");
            tokens.warn(&heading.origin, message);
            heading.month = month;
            heading.timing = timing;
        }
    }

    pub fn note_rows_left_out(&self, tokens: &mut Tokens) {
        tokens.note_rows(&self.left_out, "observations outside the model's years");
    }
}
