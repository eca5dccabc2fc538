//! Fishing mortality: its method, its parameters and that of the initial equilibrium.

use std::ops::RangeInclusive;

use super::Control;
use super::bycatch::is_bycatch;
use super::lines::Line;
use super::slots::Group;
use crate::formats::admb::tokens::{END_OF_LIST, Read};
use crate::formats::ss3::starter::MEASURED_AGES;
use crate::stock::{Fishing, FishingEquation, InitialFishing, LikelihoodWeight, Origin, ReferenceRate, Years};

/// The phase that keeps a fleet's F solved from its catch.
const ALWAYS_HYBRID: i32 = 99;
/// In a row of detail, leaves a value as it is.
const UNCHANGED: f64 = -999.0;
const DEFAULT_START: f64 = 0.05;
/// The hybrid method's passes under F method 2, before the parameters' phase.
const DEFAULT_ITERATIONS: usize = 4;
/// As many as a stock may have. Real models take 3 to 7.
const MOST_ITERATIONS: usize = 101;
/// Stands in for a standard error of catch that nothing depends on.
const IDLE_LOG_SE: f64 = 0.01;

/// How one F parameter starts.
#[derive(Clone)]
struct Start {
    value: f64,
    phase: i32,
    origin: Origin,
}

/// A row that sets one fleet's F in one year, or in all from it on.
struct Detail {
    fleet: usize,
    years: Years,
    season: usize,
    log_se: f64,
    start: Start,
}

/// What follows the choice of F method.
struct MethodSettings {
    /// The passes of the hybrid method.
    iterations: usize,
    /// One for each fleet, if F may be a parameter.
    starts: Vec<Start>,
    details: Vec<Detail>,
}

impl MethodSettings {
    fn without_parameters(iterations: usize) -> Self {
        Self { iterations, starts: Vec::new(), details: Vec::new() }
    }
}

impl Control<'_> {
    pub fn fishing(&mut self) -> Read<Fishing> {
        let tokens = &mut self.tokens;
        let data = &self.data;
        let ballpark_f = tokens.number("F ballpark")?;
        let year = tokens.year("F ballpark year")?.min(data.last_fitted_year);
        tokens.mark("fishing.ballpark");
        let ballpark = (year >= data.calendar.first_year).then_some((year, ballpark_f));
        let method = tokens.within("F method", 1..=4)?;
        self.require_f_parameters_for_bycatch(method)?;
        let max_rate = self.tokens.number("maximum F")?;
        self.tokens.mark("fishing.max_rate");
        let MethodSettings { iterations, starts, details } = match method {
            1 => MethodSettings::without_parameters(1),
            2 => self.all_as_parameters()?,
            3 => MethodSettings::without_parameters(self.iterations()?),
            _ => self.fleet_by_fleet()?,
        };
        self.initial_fishing()?;
        for (fleet, start) in starts.iter().enumerate() {
            self.f_parameters(fleet, start, &details, max_rate)?;
        }
        self.complete_bycatch();
        self.catch_standard_errors(method == 1);
        let ages = self.measured_ages();
        Ok(Fishing {
            equation: if method == 1 { FishingEquation::MidSeason } else { FishingEquation::Continuous },
            max_rate,
            refinements: iterations - 1,
            measure: self.starter.measure,
            relative_to: self
                .starter
                .relative_to
                .map(|rate| if rate == ReferenceRate::BiomassTarget { self.forecast.target } else { rate }),
            ages,
            ballpark,
            penalty: None,
            initial_as_first_year: false,
            pull: LikelihoodWeight::of(0.0),
        })
    }

    /// SS3 keeps the ages of a mean below the last two.
    fn measured_ages(&mut self) -> RangeInclusive<usize> {
        let plus_age = self.data.dimensions.plus_age;
        let Some(given) = self.starter.measured_ages else { return plus_age / 2..=plus_age / 2 };
        let allowed = |age: i32| usize::try_from(age).unwrap_or(usize::MAX).min(plus_age - 2);
        let first = allowed(given[0]);
        let last = allowed(given[1]);
        let origin = self.tokens.findings.origins.get(MEASURED_AGES).cloned().unwrap_or_default();
        if first > last {
            self.tokens.warn(
                &origin,
                format_args!("the ages of the F report run backwards, and are read as {last} to {first}"),
            );
            return last..=first;
        }
        if [first as i32, last as i32] != given {
            self.tokens
                .note(&origin, format_args!("F is reported for ages {first} to {last}: SS3 leaves out the last two"));
        }
        first..=last
    }

    fn iterations(&mut self) -> Read<usize> {
        let iterations = self.tokens.length("F tuning iterations")?;
        self.tokens.require(iterations > 0, "1 or more")?;
        self.tokens.mark("fishing.refinements");
        if iterations > MOST_ITERATIONS {
            self.tokens.read_as(MOST_ITERATIONS, "F has long since settled by then");
        }
        Ok(iterations.min(MOST_ITERATIONS))
    }

    fn start(&mut self) -> Read<Start> {
        let value = self.tokens.number("starting F")?;
        let origin = self.tokens.here();
        let phase = self.tokens.integer("phase of F")?;
        Ok(Start { value, phase: if phase == 0 { ALWAYS_HYBRID } else { phase }, origin })
    }

    fn all_as_parameters(&mut self) -> Read<MethodSettings> {
        let starts = vec![self.start()?; self.data.fleets.len()];
        let mut details = Vec::new();
        for _ in 0..self.tokens.integer("number of rows of F detail")? {
            let fleet = self.tokens.integer("fleet of the F detail")?;
            details.extend(self.detail(fleet)?);
        }
        Ok(MethodSettings { iterations: DEFAULT_ITERATIONS, starts, details })
    }

    fn fleet_by_fleet(&mut self) -> Read<MethodSettings> {
        let hybrid = Start { value: DEFAULT_START, phase: ALWAYS_HYBRID, origin: self.tokens.here() };
        let mut starts = vec![hybrid; self.data.fleets.len()];
        let mut details = Vec::new();
        let mut listed = Vec::new();
        let closing = loop {
            match self.tokens.integer("fleet of the F method")? {
                closing @ ..0 => break closing,
                number if number == 0 || number as usize > self.data.fleets.len() => {
                    self.tokens
                        .warn(&self.tokens.here(), format_args!("there is no fleet {number}, so SS3 skips the row"));
                    self.start()?;
                }
                number => {
                    let fleet = self.data.fishery(&self.tokens, number)?;
                    starts[fleet] = self.start()?;
                    listed.push(fleet);
                }
            }
        };
        let mut fleets = self.data.fleets.iter().enumerate();
        if let Some((_, fleet)) = fleets.find(|(place, fleet)| is_bycatch(fleet) && !listed.contains(place)) {
            let problem =
                self.tokens.error(format!("the list of F methods lacks the bycatch fleet \"{}\"", fleet.name));
            return Err(problem.help("add a row with its starting F and the phase 1; SS3 stops here too"));
        }
        self.tokens.skip(2, "closing row of the list")?;
        let iterations = self.iterations()?;
        // This closing row announces rows of detail.
        while closing == END_OF_LIST + 1
            && let Some(fleet) = self.tokens.row_until_negative("fleet of the F detail", 6)?
        {
            details.extend(self.detail(fleet)?);
        }
        Ok(MethodSettings { iterations, starts, details })
    }

    /// Reads a row of F detail, which is none for a survey.
    fn detail(&mut self, number: i32) -> Read<Option<Detail>> {
        let tokens = &mut self.tokens;
        let calendar = &self.data.calendar;
        let fleets = &self.data.fleets;
        tokens
            .require((1..=fleets.len() as i32).contains(&number), format_args!("a fleet from 1 to {}", fleets.len()))?;
        let fleet = number as usize - 1;
        if fleets[fleet].catches.is_none() {
            tokens.warn(&tokens.here(), "a survey has no F, so SS3 skips the row");
            tokens.skip(5, "F detail")?;
            return Ok(None);
        }
        let year = tokens.year("year of the F detail")?;
        let years = if year > 0 { year..=year } else { -year..=calendar.last_year };
        let season = tokens.count("season of the F detail", 1..=calendar.seasons())? - 1;
        let value = tokens.number("starting F")?;
        let origin = tokens.here();
        let log_se = tokens.number("catch standard error")?;
        let phase = tokens.integer("phase of F")?;
        Ok(Some(Detail { fleet, years, season, log_se, start: Start { value, phase, origin } }))
    }

    /// SS3 has a parameter for each catch above 0. One that is never estimated leaves F to be solved from the catch,
    /// unless its phase is negative or it comes from a par file.
    fn f_parameters(&mut self, fleet: usize, start: &Start, details: &[Detail], max_rate: f64) -> Read<()> {
        let Some(mut catches) = self.data.fleets[fleet].catches.take() else { return Ok(()) };
        let is_bycatch = catches.bycatch.is_some();
        for catch in catches.records.iter_mut().filter(|catch| catch.amount > 0.0) {
            // Only a row of detail gives a bycatch fleet's F a phase other than the first.
            let mut start = Start { phase: if is_bycatch { 1 } else { start.phase }, ..start.clone() };
            for detail in details.iter().filter(|row| row.fleet == fleet && row.years.contains(&catch.year)) {
                // A row's phase and standard error hold in all the year's seasons.
                if detail.season == catch.season {
                    start = Start { phase: start.phase, ..detail.start.clone() };
                }
                if f64::from(detail.start.phase) != UNCHANGED {
                    start.phase = detail.start.phase;
                }
                if detail.log_se != UNCHANGED {
                    catch.log_se = detail.log_se;
                }
            }
            let title = format!("F_fleet_{}_YR_{}_s_{}", fleet + 1, catch.year, catch.season + 1);
            let mut line = self.line(
                Group::FishingMortality,
                &title,
                [0.0, max_rate, start.value, 0.0, 0.0, 0.0, start.phase.into()],
                start.origin,
            );
            let estimated = self.phase(line.phase).is_some();
            let from_par = self.starter.from_par.is_some();
            let is_unsolved = line.phase < 0 || (is_bycatch && line.phase <= 1);
            if line.phase < ALWAYS_HYBRID && (estimated || from_par || is_unsolved) {
                if estimated && from_par {
                    line.phase = 0;
                }
                catches.apical_f.insert((catch.season, catch.year), self.add(&line)?);
            } else if is_bycatch {
                self.tokens.findings.refuse(&line.origin, "solving a bycatch fleet's F from its catch is");
            }
        }
        self.data.fleets[fleet].catches = Some(catches);
        Ok(())
    }

    /// SS3 squares each standardised residual of catch, and has no such residuals under Pope's approximation.
    fn catch_standard_errors(&mut self, are_idle: bool) {
        for catches in self.data.fleets.iter_mut().filter_map(|fleet| fleet.catches.as_mut()) {
            let taken = catches.records.iter_mut().filter(|catch| catch.amount > 0.0);
            let yearly = taken.map(|catch| (&mut catch.log_se, &catch.origin));
            let initial = catches.initial.iter_mut().filter_map(|initial| {
                Some((&mut initial.catch.as_mut()?.1, &self.parameters[initial.apical_f].origin))
            });
            for (log_se, origin) in yearly.chain(initial) {
                if *log_se < 0.0 {
                    self.tokens.warn(origin, "a catch's standard error is negative, and as in SS3 its sign is dropped");
                    *log_se = log_se.abs();
                } else if *log_se == 0.0 && are_idle {
                    self.tokens.warn(origin, "a catch's standard error is 0, which has no effect under F method 1");
                    *log_se = IDLE_LOG_SE;
                }
            }
        }
    }

    fn initial_fishing(&mut self) -> Read<()> {
        for season in 0..self.data.calendar.seasons() {
            for fleet in 0..self.data.fleets.len() {
                let Some((amount, log_se)) = self.data.pending[fleet].equilibrium_catch[season] else { continue };
                let name = format!("InitF_seas_{}_flt_{}{}", season + 1, fleet + 1, self.data.fleets[fleet].name);
                let line = self.short_line(Group::InitialFishing, &name)?;
                if amount < 0.0 {
                    self.idle(&Line { value: 0.0, phase: -1, ..line })?;
                    continue;
                }
                if line.is_fixed_at_zero() {
                    let message = "initial F is fixed at 0, so the equilibrium catch is not taken; SS3 stops here";
                    self.tokens.warn(&line.origin, message);
                }
                let rate = self.add(&line)?;
                if let Some(catches) = &mut self.data.fleets[fleet].catches {
                    catches.initial.push(InitialFishing { season, apical_f: rate, catch: Some((amount, log_se)) });
                }
            }
        }
        Ok(())
    }
}
