//! The stock's structure and its biology parameters. Weight and maturity come from `wtatage.ss`, so theirs are idle.

use super::Control;
use super::ageing::AGEING_PARAMETERS;
use super::mortality::{GrowthSettings, MortalityOption, OfSex};
use super::slots::Group;
use crate::formats::admb::tokens::Read;
use crate::stock::{AgeTable, Biology, MAX_FLEETS, MortalityByAge, Sexed, Varying};

/// The titles of the fecundity parameters under each option.
const FECUNDITY: [[&str; 2]; 5] = [
    ["Eggs/kg_inter_", "Eggs/kg_slope_wt_"],
    ["Eggs_scalar_", "Eggs_exp_len_"],
    ["Eggs_scalar_", "Eggs_exp_wt_"],
    ["Eggs_intercept_", "Eggs_slope_len_"],
    ["Eggs_intercept_", "Eggs_slope_Wt_"],
];
/// The parameters that may have seasonal effects. The last two are of growth.
const SEASONAL: [&str; 10] = ["F-WL1", "F-WL2", "F-Mat1", "F-Mat1", "F-Fec1", "F-Fec1", "M-WL1", "M-WL2", "L1", "VBK"];
const COHORT_GROWTH: &str = "CohortGrowDev";
/// Growth pattern, month, area and age.
const SETTLEMENT_COLUMNS: usize = 4;

/// What the head of the file says about the lines that follow.
#[derive(Default)]
struct Structure {
    patterns: usize,
    /// The titles of the parameters that stand before cohort growth, and of those after it.
    before: Vec<String>,
    after: Vec<String>,
}

/// What a parameter is for.
#[derive(Clone, Copy)]
enum Role {
    Mortality(usize),
    Growth(usize),
    Ageing,
    Multiplier(usize),
    FemaleFraction,
    Idle,
}

impl Control<'_> {
    pub fn biology(&mut self) -> Read<Biology> {
        let mut structure = self.structure()?;
        self.patterns()?;
        let option = self.mortality_option(structure.patterns)?;
        let settings = self.growth_settings(&option)?;
        let fecundity = self.maturity_settings(&mut structure)?;
        let offsets = self.tokens.within("parameter offset method", 1..=3)?;
        let (titles, roles): (Vec<_>, Vec<_>) =
            self.titles(&structure, &option, &settings, fecundity).into_iter().unzip();
        let mut lines = self.long_lines(Group::Biology, titles)?;
        // SS3 replaces a line of placeholders with a fixed value that has no prior.
        for line in &mut lines {
            if line.name == COHORT_GROWTH && (line.value == 0.0 || line.bounds.lower == line.bounds.upper) {
                line.value = 1.0;
                line.phase = -1;
                line.prior_type = 0;
            }
        }
        let mut sexes: Vec<_> =
            (0..self.data.dimensions.sexes).map(|_| OfSex { mortality: Vec::new(), growth: Vec::new() }).collect();
        let mut female_fraction = None;
        let mut ageing = Vec::new();
        let mut multipliers = Vec::new();
        for (varying, role) in self.all_varying(&lines)?.into_iter().zip(roles) {
            match role {
                Role::Mortality(sex) => sexes[sex].mortality.push(varying),
                Role::Growth(sex) => sexes[sex].growth.push(varying),
                Role::Ageing => ageing.push(varying),
                Role::Multiplier(fleet) => multipliers.push((fleet, varying)),
                Role::FemaleFraction => female_fraction = self.female_fraction(varying),
                Role::Idle => self.set_aside(varying),
            }
        }
        self.ageing_error(&ageing);
        self.catch_multipliers(multipliers);
        let (Sexed { female, male }, mortality_by_age) = self.mortality(option, offsets, &sexes);
        let needs_growth = matches!(mortality_by_age, MortalityByAge::Lorenzen(_));
        let growth = needs_growth.then(|| self.growth(&settings, offsets, &sexes));
        self.seasonal_effects(needs_growth)?;
        Ok(Biology {
            movement: Default::default(),
            natural_mortality: female.parameter,
            male_mortality: male,
            mortality_by_age,
            growth,
            female_fraction,
            weight: AgeTable::default(),
            fecundity: AgeTable::default(),
        })
    }

    fn structure(&mut self) -> Read<Structure> {
        let tokens = &mut self.tokens;
        let empirical = tokens.switch("read wtatage.ss")?;
        tokens.refuse_if(!empirical, "weight at age from a growth curve is");
        tokens.mark("tables.weights");
        let patterns = tokens.count("number of growth patterns", 1..=MAX_FLEETS)?;
        tokens.refuse_if(patterns > 1, "several growth patterns are");
        let platoons = tokens.count("number of platoons", 1..=5)?;
        tokens.refuse_if(platoons > 1, "platoons are");
        let estimated_ratio = platoons > 1 && tokens.number("platoon SD ratio")? < 0.0;
        tokens.skip(if platoons > 1 { platoons } else { 0 }, "platoon share")?;
        let mut structure = Structure { patterns, before: self.settlement(patterns)?, after: Vec::new() };
        let tokens = &mut self.tokens;
        let movements = if self.data.areas > 1 { tokens.length("number of movements")? } else { 0 };
        tokens.refuse_if(movements > 0, "movement is");
        tokens.skip(usize::from(movements > 0) + 6 * movements, "movement")?;
        let counts = [("MoveParm", 2 * movements), ("Platoon_SD_Ratio", estimated_ratio.into())];
        structure.after = counts.into_iter().flat_map(|(title, count)| vec![title.to_owned(); count]).collect();
        Ok(structure)
    }

    /// Returns the titles of the parameters that apportion recruits.
    fn settlement(&mut self, patterns: usize) -> Read<Vec<String>> {
        let tokens = &mut self.tokens;
        let calendar = &mut self.data.calendar;
        let method = tokens.within("recruitment distribution method", 2..=4)?;
        tokens.skip(1, "stock-recruit area option")?;
        // Before SS3 3.30.12, method 4 went straight on to the row of its one settlement.
        let settlements = if method == 4 && tokens.next_row_width() == SETTLEMENT_COLUMNS {
            tokens.note(&tokens.here(), "no number of settlements is given, as before SS3 3.30.12");
            1
        } else {
            let settlements = tokens.length("number of settlements")?;
            tokens.refuse_if(settlements > 1, "several settlements are");
            tokens.skip(1, "unused settlement option")?;
            settlements
        };
        let mut by_settlement = Vec::new();
        let mut timings = Vec::new();
        for _ in 0..settlements {
            let pattern = tokens.count("settlement growth pattern", 1..=patterns)?;
            let month = tokens.number("settlement month")?;
            tokens.mark("calendar.settlement_month");
            tokens.require((1.0..13.0).contains(&month), "a month of at least 1 and below 13")?;
            let area = tokens.count("settlement area", 1..=self.data.areas)?;
            let age = tokens.length("settlement age")?;
            tokens.refuse_if(age > 1, "settlement at an age above 1 is");
            calendar.settlement_month = month;
            calendar.settlement_age = age.min(1);
            by_settlement.push(format!("RecrDist_GP_{pattern}_area_{area}_month_{}", month.trunc()));
            if !timings.contains(&(month, age)) {
                timings.push((month, age));
            }
        }
        self.compatibility.subseasons = (calendar.settlement().elapsed > 0.0).then_some(self.data.subseasons);
        let numbered = |word: &str, count: usize| {
            (1..=count).map(|number| format!("RecrDist_{word}_{number}")).collect::<Vec<_>>()
        };
        let mut months: Vec<_> = timings.iter().map(|(month, _)| format!("RecrDist_month_{}", month.trunc())).collect();
        if months.is_empty() {
            months.push("RecrDist_month_1".into());
        }
        Ok(match method {
            2 => [numbered("GP", patterns), numbered("Area", self.data.areas), months].concat(),
            3 => by_settlement,
            _ => Vec::new(),
        })
    }

    /// Returns how the titles of the fecundity parameters begin.
    fn maturity_settings(&mut self, structure: &mut Structure) -> Read<[&'static str; 2]> {
        let tokens = &mut self.tokens;
        let option = tokens.integer("maturity option")?;
        tokens.note_if(option != 5, "the maturity option has no effect: fecundity at age comes from wtatage.ss");
        match option {
            3 | 4 => tokens.skip(structure.patterns * self.data.dimensions.ages(), "maturity at age")?,
            6 => tokens.skip(structure.patterns * self.data.length_bins.population.len(), "maturity at length")?,
            _ => {}
        }
        tokens.skip(1, "first mature age")?;
        let fecundity = FECUNDITY[tokens.count("fecundity option", 1..=5)? - 1];
        if tokens.within("hermaphroditism", -1..=1)? != 0 {
            tokens.refuse_if(true, "hermaphroditism is");
            tokens.skip(2, "hermaphroditism settings")?;
            structure.before.splice(0..0, ["Herm_Infl_age", "Herm_stdev", "Herm_asymptote"].map(String::from));
        }
        Ok(fecundity)
    }

    /// The title and the role of each parameter, in the order of the file.
    fn titles(
        &self,
        structure: &Structure,
        mortality: &MortalityOption,
        growth: &GrowthSettings,
        fecundity: [&str; 2],
    ) -> Vec<(String, Role)> {
        let mut titles = Vec::new();
        for (sex, word) in ["Fem", "Mal"].into_iter().enumerate().take(self.data.dimensions.sexes) {
            let idle = ["Wtlen_1_", "Wtlen_2_", "Mat50%_", "Mat_slope_", fecundity[0], fecundity[1]];
            let mut of_sex: Vec<_> =
                mortality.titles().into_iter().map(|title| (title, Role::Mortality(sex))).collect();
            of_sex.extend(growth.titles.iter().map(|title| (title.clone(), Role::Growth(sex))));
            of_sex.extend(idle[..if sex == 0 { 6 } else { 2 }].iter().map(|&title| (title.to_owned(), Role::Idle)));
            for pattern in 1..=structure.patterns {
                for (title, role) in &of_sex {
                    titles.push((format!("{title}{word}_GP_{pattern}"), if pattern == 1 { *role } else { Role::Idle }));
                }
            }
        }
        let shared = [&structure.before[..], &[COHORT_GROWTH.into()], &structure.after].concat();
        titles.extend(shared.into_iter().map(|title| (title, Role::Idle)));
        if self.data.ageing_from_parameters.is_some() {
            titles.extend((1..=AGEING_PARAMETERS).map(|number| (format!("AgeKeyParm{number}"), Role::Ageing)));
        }
        for (place, fleet) in self.data.fleets.iter().enumerate() {
            if self.data.pending[place].has_multiplier {
                titles.push((format!("Catch_Mult:_{}_{}", place + 1, fleet.name), Role::Multiplier(place)));
            }
        }
        for pattern in 1..=structure.patterns {
            titles.push((format!("FracFemale_GP_{pattern}"), Role::FemaleFraction));
        }
        let seasons = self.data.calendar.seasons();
        let predation = self.data.predators * if seasons > 1 { seasons + 1 } else { 1 };
        titles.extend(vec![("M2_pred".to_owned(), Role::Idle); predation]);
        titles
    }

    fn female_fraction(&mut self, fraction: Varying) -> Option<Varying> {
        if self.data.females_only {
            // SS3 takes its starting value, and no derivative through it.
            self.require_constant(&fraction, "with one sex, ");
            let base = &self.parameters[fraction.base];
            if base.is_estimated() {
                self.tokens.findings.refuse(&base.origin, "with one sex, estimating the female fraction is");
            }
        } else if self.data.dimensions.sexes == 1 {
            self.set_aside(fraction);
            return None;
        }
        if let Some(origin) = self.forecast.shares_averaged.as_ref().filter(|_| fraction.varies()) {
            self.tokens.findings.refuse(origin, "averaging a time-varying female fraction for the forecast is");
        }
        Some(fraction)
    }

    fn seasonal_effects(&mut self, growth_counts: bool) -> Read<()> {
        let mut titles = Vec::new();
        for (place, title) in SEASONAL.into_iter().enumerate() {
            if self.tokens.integer("seasonal effects on biology")? > 0 {
                self.tokens.refuse_if(growth_counts && place >= 8, "with Lorenzen mortality, seasonal growth is");
                titles.extend((1..=self.data.calendar.seasons()).map(|season| format!("{title}_seas_{season}")));
            }
        }
        for title in &titles {
            let line = self.short_line(Group::Biology, title)?;
            self.idle(&line)?;
        }
        Ok(())
    }
}
