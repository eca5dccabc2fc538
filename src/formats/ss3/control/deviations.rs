//! Recruitment deviations and their bias adjustment.

use std::collections::BTreeMap;

use priors::Bounds;

use super::slots::Group;
use super::{Control, DepletionPhase};
use crate::formats::admb::tokens::Read;
use crate::formats::ss3::Slot;
use crate::stock::{
    BiasAdjustment, BiasAdjustments, BiasRamp, CatchError, Origin, ParameterId, ParameterShape, RecruitmentCycle,
    RecruitmentDeviations, Year, Years,
};

/// In place of the ramp's maximum: full adjustment in every year, full in the history only, or none.
const FULL_THROUGHOUT: f64 = -1.0;
const FULL_IN_HISTORY: f64 = -2.0;
const NO_ADJUSTMENT: f64 = -3.0;

/// One of the three series. It may have no years.
struct Series {
    label: &'static str,
    title: &'static str,
    years: Years,
    phase: i32,
    origin: Origin,
}

struct Options {
    early: Series,
    late: Series,
    late_weight: f64,
    ramp: BiasRamp,
    bounds: Bounds,
    /// Starting values.
    given: BTreeMap<Year, f64>,
    cycle: Option<RecruitmentCycle>,
}

pub(super) struct Recruits {
    /// SS3's number for the kind of deviations.
    pub option: i32,
    pub series: RecruitmentDeviations,
    pub cycle: Option<RecruitmentCycle>,
    pub adjustments: Option<BiasAdjustments>,
    pub last_main_year: Year,
    pub late_weight: f64,
}

impl Control<'_> {
    pub fn recruitment_deviations(&mut self) -> Read<Recruits> {
        let kind = self.tokens.within("recruitment deviation option", 0..=4)?;
        let mut main = self.main_series(kind)?;
        let mut options = self.default_options(&main);
        let last_main_year = self.data.last_fitted_year.min(*main.years.end());
        self.tokens.require(
            kind == 0 || *main.years.start() <= last_main_year,
            "main deviations that start by the retrospective year",
        )?;
        main.years = *main.years.start()..=last_main_year;
        options.late.years = last_main_year + 1..=self.last_projected_year;
        if self.tokens.count_or_none("advanced recruitment options", 1)? == 1 {
            self.advanced_options(&main, &mut options, kind > 0)?;
        }
        let mut read = Recruits {
            option: kind,
            series: RecruitmentDeviations::default(),
            cycle: options.cycle.take(),
            adjustments: None,
            last_main_year,
            late_weight: options.late_weight,
        };
        self.add_slot(&options.early, &options.given);
        if kind == 0 {
            // SS3 would still apply early deviations from a par file.
            self.slots.mark_setting(options.early.label);
            self.implementation_error(-1);
            return Ok(read);
        }
        self.add_slot(&main, &options.given);
        self.add_slot(&options.late, &options.given);
        self.implementation_error(options.late.phase);
        if !self.forecast.projects {
            // SS3 then leaves the late deviations out.
            options.late.years = last_main_year + 1..=last_main_year;
        }

        let early = self.add_deviations(&options.early, &options);
        let main_id = self.add_deviations(&main, &options);
        let late = self.add_deviations(&options.late, &options);
        if let Some(id) = main_id.filter(|&id| kind == 1 && self.parameters[id].is_estimated()) {
            let parameter = &mut self.parameters[id];
            let mean = parameter.values.iter().sum::<f64>() / parameter.values.len() as f64;
            for value in &mut parameter.values {
                *value -= mean;
            }
            parameter.sum_to_zero = true;
        }
        if let Some(late) = late {
            self.defer_if_asked(late, options.late.phase);
        }
        read.adjustments =
            Some(BiasAdjustments { mode: self.adjustment(&main, &options), sampling: BiasAdjustment::Full });
        read.series = RecruitmentDeviations { early, main: main_id, late };
        Ok(read)
    }

    /// Adds the parameter of a series, unless it has no years.
    fn add_deviations(&mut self, series: &Series, options: &Options) -> Option<ParameterId> {
        if series.years.is_empty() {
            return None;
        }
        let shape = ParameterShape::Years(series.years.clone());
        let mut parameter =
            self.series(series.label.into(), shape, options.bounds, series.phase, series.origin.clone());
        parameter.values = series.years.clone().map(|year| options.given.get(&year).copied().unwrap_or(0.0)).collect();
        Some(self.parameters.add(parameter))
    }

    /// A forecast series of phase 0 is estimated one phase after everything else.
    fn defer_if_asked(&mut self, id: ParameterId, phase: i32) {
        if phase == 0 {
            self.parameters[id].phase = None;
            if self.starter.last_phase > 0 && self.depletion != DepletionPhase::Only {
                self.estimated_last.push(id);
            }
        }
    }

    /// Implementation error has the phase of the forecast deviations, and acts only in the third forecast loop.
    fn implementation_error(&mut self, phase: i32) {
        let Some((sd, origin)) = self.forecast.catch_error.clone() else { return };
        if self.forecast.secant_passes < 2 {
            self.tokens.warn(&origin, "with fewer than three forecast loops, implementation error changes no catch");
        }
        let label = String::from("Fcast_impl_error");
        let years = self.data.calendar.last_year + 1..=self.last_projected_year;
        let (titles, values) = years.clone().map(|year| (format!("Impl_err_{year}"), 0.0)).unzip();
        self.slots.push(
            Group::RecruitmentDeviations,
            Slot { label: label.clone(), titles, values, is_setting: false, threshold: None, is_fixed: false },
        );
        let values = self.parameters.add(self.series(
            label,
            ParameterShape::Years(years),
            Bounds { lower: -1.0, upper: 1.0 },
            phase,
            origin,
        ));
        self.defer_if_asked(values, phase);
        self.catch_error = Some(CatchError { sd, values });
    }

    fn add_slot(&mut self, series: &Series, given: &BTreeMap<Year, f64>) {
        let calendar = &self.data.calendar;
        let title = |year: Year| match (series.title, calendar.first_year - year) {
            ("Late", _) if year > calendar.last_year => format!("ForeRecr_{year}"),
            (title, age @ 1..) => format!("{title}_InitAge_{age}"),
            (title, _) => format!("{title}_RecrDev_{year}"),
        };
        let (titles, values) =
            series.years.clone().map(|year| (title(year), given.get(&year).copied().unwrap_or(0.0))).unzip();
        if !series.years.is_empty() {
            self.slots.push(
                Group::RecruitmentDeviations,
                Slot {
                    label: series.label.into(),
                    titles,
                    values,
                    is_setting: false,
                    threshold: None,
                    is_fixed: false,
                },
            );
        }
    }

    /// No deviation comes before the year in which the first year's oldest fish were spawned.
    fn earliest_deviation(&self) -> Year {
        self.data.calendar.first_year - self.data.dimensions.plus_age as Year
    }

    fn main_series(&mut self, kind: i32) -> Read<Series> {
        let first = self.tokens.year("first year of the main deviations")?.max(self.earliest_deviation());
        let origin = self.tokens.here();
        let last = self.tokens.year("last year of the main deviations")?;
        let last_year = self.data.calendar.last_year;
        let in_forecast = kind > 0 && last.min(self.data.retrospective_year) > last_year;
        self.tokens
            .refuse_if(in_forecast, "with a retrospective year above 0, main deviations after the last year are");
        let last = last.min(last_year);
        self.tokens.require(kind == 0 || first <= last, "years in order, within the history")?;
        let phase = self.tokens.integer("phase of the main deviations")?;
        Ok(Series {
            label: if kind == 1 { "recdev1" } else { "recdev2" },
            title: "Main",
            years: first..=last,
            phase,
            origin,
        })
    }

    /// What SS3 assumes when the advanced options are not given.
    fn default_options(&self, main: &Series) -> Options {
        let calendar = &self.data.calendar;
        let first = *main.years.start();
        let last = *main.years.end();
        let series = |label, title, years, phase| Series { label, title, years, phase, origin: main.origin.clone() };
        let ramp = BiasRamp {
            start: f64::from(calendar.first_year - 1000),
            full_from: self.earliest_deviation().into(),
            full_to: last.into(),
            end: f64::from(calendar.last_year + 1),
            maximum: 1.0,
        };
        Options {
            early: series("recdev_early", "Early", first..=first - 1, -1),
            late: series("Fcast_recruitments", "Late", last + 1..=self.last_projected_year, 0),
            late_weight: 1.0,
            ramp,
            bounds: Bounds { lower: -5.0, upper: 5.0 },
            given: BTreeMap::new(),
            cycle: None,
        }
    }

    fn advanced_options(&mut self, main: &Series, options: &mut Options, in_use: bool) -> Read<()> {
        let earliest = self.earliest_deviation();
        let main_start = *main.years.start();
        let tokens = &mut self.tokens;
        let start = tokens.year("first year of the early deviations")?;
        tokens.require(start <= 0 || start < main_start, "0, or a year before the main deviations")?;
        // A value of 0 or less counts back from the main deviations.
        let start = if start <= 0 { main_start + start } else { start };
        options.early.years = start.max(earliest)..=main_start - 1;
        options.early.origin = tokens.here();
        options.early.phase = tokens.integer("phase of the early deviations")?;
        options.late.phase = tokens.integer("phase of the forecast deviations")?;
        options.late.origin = tokens.here();
        options.late_weight = tokens.number("lambda of the late deviations")?;
        tokens.mark("objective.weights.late_recruitment");
        options.ramp = BiasRamp {
            start: tokens.number("last early year with no bias adjustment")?,
            full_from: tokens.number("first year with full bias adjustment")?,
            full_to: tokens.number("last year with full bias adjustment")?,
            end: tokens.number("first recent year with no bias adjustment")?,
            maximum: tokens.number("maximum bias adjustment")?,
        };
        tokens.mark("bias_adjustment");
        let cycle = tokens.length_or_none("period of recruitment cycles")?;
        options.bounds =
            Bounds { lower: tokens.number("lowest deviation")?, upper: tokens.number("highest deviation")? };
        let count = tokens.length_or_none("number of deviations to read")?;
        options.cycle = (cycle > 0).then(|| self.cycle(cycle)).transpose()?;
        let tokens = &mut self.tokens;
        let mut left_out = Vec::new();
        for _ in 0..count {
            let year = tokens.year("year of the deviation")?;
            let value = tokens.number("recruitment deviation")?;
            if !in_use {
                // SS3 still applies the early ones.
                let is_applied = value != 0.0 && options.early.years.contains(&year);
                tokens.refuse_if(is_applied, "reading an early deviation under deviation option 0 is");
                left_out.push(tokens.this_line());
            } else if (*options.early.years.start()..=self.last_projected_year).contains(&year) {
                options.given.insert(year, value);
            } else {
                left_out.push(tokens.this_line());
            }
        }
        tokens.note_rows(&left_out, "recruitment deviations outside the years that have one");
        Ok(())
    }

    /// SS3 counts the prior of a year of the cycle, and balances that year against the others, only if the line has a
    /// prior SD above 0.
    fn cycle(&mut self, years: usize) -> Read<RecruitmentCycle> {
        let mut cycle = RecruitmentCycle { shifts: Vec::new(), balanced: Vec::new() };
        for number in 1..=years {
            let title = format!("RecrDev_Cycle_{number}");
            let mut line = self.short_line(Group::RecruitmentCycle, &title)?;
            self.tokens.skip(7, &format!("unused columns of {title}"))?;
            if line.prior_sd <= 0.0 {
                line.prior_type = 0;
            }
            let shift = self.add(&line)?;
            if line.prior_sd > 0.0 && (self.parameters[shift].is_estimated() || self.starter.priors_on_fixed) {
                cycle.balanced.push(number);
            }
            cycle.shifts.push(shift);
        }
        Ok(cycle)
    }

    /// The simplest description of the bias adjustment that SS3 makes at the mode (Methot and Taylor 2011).
    fn adjustment(&self, main: &Series, options: &Options) -> BiasAdjustment {
        let in_history = |year: Year| f64::from(year <= self.data.calendar.last_year);
        let ramp = |year: Year| in_history(year) * options.ramp.at(year);
        let mut shares = BTreeMap::new();
        let mut as_ramp = true;
        let mut as_estimated = true;
        let all = [&options.early, main, &options.late];
        let mut years: Vec<_> =
            all.iter().flat_map(|&series| series.years.clone().map(move |year| (series, year))).collect();
        if !self.forecast.projects && options.ramp.maximum >= 0.0 {
            // There are then no late deviations, but a late year whose deviation is read is still adjusted.
            let read = options.given.range(main.years.end() + 1..);
            years.extend(read.map(|(&year, _)| (&options.late, year)));
        }
        for (series, year) in years {
            let full = match options.ramp.maximum {
                FULL_THROUGHOUT => 1.0,
                FULL_IN_HISTORY => in_history(year),
                NO_ADJUSTMENT => 0.0,
                _ => ramp(year),
            };
            // SS3 goes by the phase as written, even if the run stops before it.
            let share = full * f64::from(series.phase >= 0 || options.given.contains_key(&year));
            let estimated = self.phase(series.phase).is_some() && self.starter.last_phase > 0;
            let estimated = f64::from(estimated && series.years.contains(&year));
            as_ramp &= options.ramp.maximum > 0.0 && share == estimated * ramp(year);
            as_estimated &= share == estimated;
            if share != 0.0 {
                shares.insert(year, share);
            }
        }
        if shares.is_empty() {
            BiasAdjustment::None
        } else if as_ramp {
            BiasAdjustment::Ramp(options.ramp)
        } else if as_estimated {
            BiasAdjustment::Estimated
        } else {
            BiasAdjustment::ByYear(shares)
        }
    }
}
