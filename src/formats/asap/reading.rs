//! Reads a `.dat` file from top to bottom.

use super::fields::{Fields, is_one, truncates_to_one};
use super::file::{AgeSpan, File, Fleet, Index, Phases, Removals};
use crate::formats::admb::{ANY, NOT_NEGATIVE, Read, Reader};
use crate::stock::{MAX_AGE, MAX_FLEETS, MAX_YEARS};

/// Far above real use.
const MAX_BLOCKS: usize = 1000;
const MAX_MATRICES: usize = 1000;
/// The option of the average F that gives all ages the same weight.
const UNWEIGHTED: i32 = 1;

impl File {
    pub fn read(reader: &mut Reader) -> Read<Self> {
        let mut file = Self::default();
        let blocks = file.dimensions(reader)?;
        file.biology(reader)?;
        file.fisheries(reader, blocks)?;
        file.surveys(reader)?;
        file.data_weights(reader)?;
        file.penalties(reader)?;
        file.guesses(reader)?;
        file.ending(reader)?;
        Ok(file)
    }

    /// Returns the number of selectivity blocks.
    fn dimensions(&mut self, reader: &mut Reader) -> Read<usize> {
        self.year_count = reader.count("number of years", 2..=MAX_YEARS)?;
        reader.mark("");
        self.first_year = reader.year("first year")?;
        self.ages = reader.count("number of ages", 2..=MAX_AGE)?;
        self.fleets.resize_with(reader.count("number of fleets", 1..=MAX_FLEETS)?, Fleet::default);
        let blocks = reader.count("number of selectivity blocks", 1..=MAX_BLOCKS)?;
        self.indices.resize_with(reader.count("number of indices", 0..=MAX_FLEETS)?, Index::default);
        Ok(blocks)
    }

    fn biology(&mut self, reader: &mut Reader) -> Read<()> {
        let years = self.year_count;
        let ages = self.ages;
        self.natural_mortality = reader.rows(years, ages, "natural mortality", NOT_NEGATIVE)?;
        self.maturity_is_fecundity = reader.switch("fecundity option", is_one)?;
        self.spawning_time = reader.cell_within("fraction of the year before spawning", 0.0..=1.0)?;
        self.maturity = reader.rows(years, ages, "maturity", NOT_NEGATIVE)?;
        let matrices = reader.count("number of weight matrices", 1..=MAX_MATRICES)?;
        for _ in 0..matrices {
            self.weights.push(reader.rows(years, ages, "weight at age", ANY)?);
        }
        for fleet in &mut self.fleets {
            fleet.landings.weights = reader.place("weight matrix of a fleet's catch", matrices)?;
            fleet.discards.weights = reader.place("weight matrix of a fleet's discards", matrices)?;
        }
        reader.place("weight matrix of the total catch", matrices)?;
        reader.place("weight matrix of the total discards", matrices)?;
        self.spawning_weights = reader.place("weight matrix of spawning biomass", matrices)?;
        self.january_weights = reader.place("weight matrix of 1 January", matrices)?;
        Ok(())
    }

    fn fisheries(&mut self, reader: &mut Reader, blocks: usize) -> Read<()> {
        let years = self.year_count;
        let ages = self.ages;
        let fleets = &mut self.fleets;
        for fleet in fleets.iter_mut() {
            fleet.blocks = (0..years).map(|_| reader.place("selectivity block", blocks)).collect::<Read<_>>()?;
        }
        for (place, option) in reader.cells(blocks, "selectivity option")?.iter().enumerate() {
            let is_needed = fleets.iter().any(|fleet| fleet.blocks.contains(&place));
            let form = reader.form(option, is_needed)?;
            self.blocks.push(reader.shape(form, ages)?);
        }
        for fleet in fleets.iter_mut() {
            fleet.ages.first = reader.count("fleet start age", 1..=ages)?;
        }
        for fleet in fleets.iter_mut() {
            fleet.ages.last = reader.count("fleet end age", fleet.ages.first..=ages)?;
        }
        self.average_f(reader)?;
        self.constants = reader.switch("use likelihood constants", truncates_to_one)?;
        self.removals(reader)
    }

    /// These settings shape only the report, so ASAP fits the model even if they leave it no F to report.
    fn average_f(&mut self, reader: &mut Reader) -> Read<()> {
        let first = reader.count("first age of the average F", 1..=self.ages)?;
        let last = reader.count("last age of the average F", 1..=self.ages)?;
        if last < first {
            let message = format!("the ages of the average F run backwards, and are read as {last} to {first}");
            reader.warn(&reader.here(), format_args!("{message}; ASAP would report an F of 0"));
        }
        self.reported_ages = AgeSpan { first: first.min(last), last: first.max(last) };
        self.reported_weighting = reader.integer("average F option")?;
        if !(1..=3).contains(&self.reported_weighting) {
            let message = "is not 1, 2 or 3, and is read as 1, the unweighted mean; ASAP would report an F of 0";
            reader.warn(&reader.here(), format_args!("the option {} {message}", self.reported_weighting));
            self.reported_weighting = UNWEIGHTED;
        }
        Ok(())
    }

    fn removals(&mut self, reader: &mut Reader) -> Read<()> {
        let years = self.year_count;
        let ages = self.ages;
        let fleets = &mut self.fleets;
        let mortalities = reader.cells(fleets.len(), "release mortality")?;
        for fleet in fleets.iter_mut() {
            fleet.landings.rows = reader.rows(years, ages + 1, "catch", ANY)?;
        }
        for fleet in fleets.iter_mut() {
            fleet.discards.rows = reader.rows(years, ages + 1, "discards", ANY)?;
        }
        for (fleet, mortality) in fleets.iter_mut().zip(mortalities) {
            fleet.released = reader.rows(years, ages, "release proportion", 0.0..=1.0)?;
            if mortality.value < 0.0 && !fleet.releases() {
                reader.note(&mortality.origin, "a negative release mortality has no effect, since no fish is released");
                continue;
            }
            mortality.require_within(&(0.0..=1.0))?;
            fleet.release_mortality = mortality.value;
        }
        Ok(())
    }

    fn data_weights(&mut self, reader: &mut Reader) -> Read<()> {
        self.phases = Phases {
            first_f: reader.phase("phase of F in the first year")?,
            f_steps: reader.phase("phase of the F deviations")?,
            recruitment: reader.phase("phase of the recruitment deviations")?,
            first_numbers: reader.phase("phase of N in the first year")?,
            catchability: reader.phase("phase of catchability in the first year")?,
            catchability_steps: reader.phase("phase of the catchability deviations")?,
            scaler: reader.phase("phase of the stock-recruit scaler")?,
            steepness: reader.phase("phase of steepness")?,
        };
        let years = self.year_count;
        let fleets = &mut self.fleets;
        self.recruitment_sd = (0..years).map(|_| reader.log_sd("recruitment CV")).collect::<Read<_>>()?;
        for index in &mut self.indices {
            index.lambda = reader.lambda("lambda of an index", index.used)?;
        }
        for fleet in fleets.iter_mut() {
            fleet.landings.lambda = reader.lambda("lambda of total catch", true)?;
        }
        for fleet in fleets.iter_mut() {
            fleet.discards.lambda = reader.lambda("lambda of total discards", true)?;
        }
        self.log_errors(reader, "catch CV", |fleet| &mut fleet.landings)?;
        self.log_errors(reader, "discard CV", |fleet| &mut fleet.discards)?;
        self.sample_sizes(reader, "catch sample size", |fleet| &mut fleet.landings)?;
        self.sample_sizes(reader, "discard sample size", |fleet| &mut fleet.discards)
    }

    /// A table of CVs, with a row for each year and a column for each fleet.
    fn log_errors(&mut self, reader: &mut Reader, name: &str, removals: fn(&mut Fleet) -> &mut Removals) -> Read<()> {
        for _ in 0..self.year_count {
            for fleet in &mut self.fleets {
                removals(fleet).log_se.push(reader.log_sd(name)?);
            }
        }
        Ok(())
    }

    /// A table of sample sizes, with a row for each year and a column for each fleet.
    fn sample_sizes(&mut self, reader: &mut Reader, name: &str, removals: fn(&mut Fleet) -> &mut Removals) -> Read<()> {
        for _ in 0..self.year_count {
            for fleet in &mut self.fleets {
                removals(fleet).sample_sizes.push(reader.cell(name)?);
            }
        }
        Ok(())
    }

    /// A penalty counts only if its parameter is estimated.
    fn penalties(&mut self, reader: &mut Reader) -> Read<()> {
        let phases = &self.phases;
        let by_fleet = |phase: Option<u32>| vec![phase.is_some(); self.fleets.len()];
        let by_index =
            |phase: Option<u32>| Vec::from_iter(self.indices.iter().map(|index| index.used && phase.is_some()));
        let first_f = reader.penalties("F in the first year", &by_fleet(phases.first_f))?;
        let f_steps = reader.penalties("the F deviations", &by_fleet(phases.f_steps))?;
        self.first_numbers_penalty = reader.penalty("N in the first year", phases.first_numbers.is_some())?;
        self.recruitment_lambda =
            reader.lambda("lambda of the recruitment deviations", phases.recruitment.is_some())?;
        self.recruitment_lambda_origin = reader.here();
        let catchabilities = reader.penalties("catchability", &by_index(phases.catchability))?;
        let catchability_steps =
            reader.penalties("the catchability deviations", &by_index(phases.catchability_steps))?;
        self.steepness_penalty = reader.penalty("steepness", phases.steepness.is_some())?;
        self.scaler_penalty = reader.penalty("the stock-recruit scaler", phases.scaler.is_some())?;
        for (place, fleet) in self.fleets.iter_mut().enumerate() {
            fleet.first_f_penalty = first_f[place];
            fleet.step_penalty = f_steps[place];
        }
        for (place, index) in self.indices.iter_mut().enumerate() {
            index.catchability_penalty = catchabilities[place];
            index.step_penalty = catchability_steps[place];
        }
        Ok(())
    }

    fn guesses(&mut self, reader: &mut Reader) -> Read<()> {
        self.first_numbers(reader)?;
        for fleet in &mut self.fleets {
            fleet.first_f = reader.cell("F in the first year")?;
        }
        for index in &mut self.indices {
            index.catchability = reader.cell("catchability")?;
        }
        self.scaler_is_recruits = reader.switch("stock-recruit flag", is_one)?;
        self.scaler = reader.cell("unexploited stock size")?;
        self.steepness = reader.cell("steepness")?;
        self.max_f = reader.cell_within("maximum F", NOT_NEGATIVE)?;
        if self.max_f.value == 0.0 {
            let message = "the maximum F is 0, so all fishing is penalised, as in ASAP; give a high value for no limit";
            reader.warn(&self.max_f.origin, message);
        }
        self.ignore_guesses = reader.switch("ignore guesses", |value| value != 0.0)?.then(|| reader.here());
        Ok(())
    }

    /// The flag and the guess at age 1 serve only the penalty.
    fn first_numbers(&mut self, reader: &mut Reader) -> Read<()> {
        let is_penalised = self.phases.first_numbers.is_some() && self.first_numbers_penalty.lambda > 0.0;
        let flag = reader.integer("N deviations flag")?;
        if !(1..=2).contains(&flag) {
            reader.require(!is_penalised, "1 for an equilibrium, or 2 for the guesses")?;
            reader.note_if(true, "the flag is neither 1 nor 2, and has no effect: the first year's N has no penalty");
        }
        self.first_numbers_near_equilibrium = flag == 1;
        let youngest =
            reader.cell_within("N in the first year", if is_penalised && flag == 2 { NOT_NEGATIVE } else { ANY })?;
        self.first_numbers = reader.values(self.ages - 1, "N in the first year", NOT_NEGATIVE)?;
        self.first_numbers.values.insert(0, youngest.value);
        Ok(())
    }
}
