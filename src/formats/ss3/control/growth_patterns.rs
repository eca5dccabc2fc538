//! Platoons, and the growth patterns after the first.

use super::Control;
use super::growth::GrowthSettings;
use super::mortality::{MortalityOption, OfSex};
use super::reproduction::ReproductionSettings;
use crate::formats::admb::tokens::Read;
use crate::stock::{
    AgeTable, Basis, Biology, Fecundity, GrowthPattern, Maturity, MortalityByAge, Parameter, Platoons, Related, Sexed,
    SpreadForm, Varying,
};

/// The shares of 3 and of 5 platoons that a negative first share asks for.
const USUAL_SHARES: [&[f64]; 2] = [&[0.15, 0.7, 0.15], &[0.031, 0.237, 0.464, 0.237, 0.031]];

/// How one growth pattern's parameters relate to those before them.
#[derive(Clone, Copy)]
pub(super) struct Offsets {
    /// SS3's method, from 1 to 3.
    pub method: i32,
    pub is_first_pattern: bool,
}

impl Offsets {
    /// What the females' parameter, and then the males', is relative to, unless that is a value at a younger age.
    pub fn bases(self) -> [Option<Basis>; 2] {
        match (self.method, self.is_first_pattern) {
            (1, _) => [None, None],
            (_, true) => [None, Some(Basis::Female)],
            (_, false) => [Some(Basis::FirstPattern); 2],
        }
    }
}

/// One growth pattern's parameters. A list is empty if nothing depends on it.
#[derive(Clone, Default)]
pub(super) struct OfPattern {
    pub sexes: Vec<OfSex>,
    pub maturity: Vec<Varying>,
    pub fecundity: Vec<Varying>,
    pub female_fraction: Option<Varying>,
}

/// The settings that all growth patterns share.
pub(super) struct SharedSettings {
    pub mortality: MortalityOption,
    pub growth: GrowthSettings,
    pub spawning: ReproductionSettings,
    pub offset_method: i32,
}

/// The platoons as the head of the control file gives them.
pub(super) struct PlatoonSettings {
    shares: Vec<f64>,
    /// Absent if a parameter line gives the ratio of the standard deviations.
    sd_ratio: Option<Parameter>,
}

impl PlatoonSettings {
    pub fn has_parameter(&self) -> bool {
        self.sd_ratio.is_none()
    }
}

impl Control<'_> {
    /// `None` for one platoon. `empirical` says whether the model reads `wtatage.ss`.
    pub fn platoon_settings(&mut self, empirical: bool) -> Read<Option<PlatoonSettings>> {
        let tokens = &mut self.tokens;
        let count = tokens.count("number of platoons", 1..=5)?;
        if count == 1 {
            return Ok(None);
        }
        tokens.require(Platoons::COUNTS.contains(&count), "1, 3 or 5")?;
        // SS3 has no place for the rows of a platoon.
        tokens.refuse_if(empirical, "platoons with wtatage.ss are");
        tokens.mark("platoons");
        self.data.dimensions.platoons = count;
        let ratio = tokens.number("platoon SD ratio")?;
        let sd_ratio = (ratio >= 0.0).then(|| Parameter::fixed(ratio, tokens.here()));
        let mut shares = tokens.numbers(count, "platoon share")?;
        tokens.mark("platoons.shares");
        if shares[0] < 0.0 {
            shares = USUAL_SHARES[usize::from(count == 5)].to_vec();
        }
        Ok(Some(PlatoonSettings { shares, sd_ratio }))
    }

    /// `line` is the parameter of the ratio, if the settings ask for one.
    pub fn platoons(&mut self, settings: Option<PlatoonSettings>, line: Option<Varying>) -> Option<Platoons> {
        let PlatoonSettings { shares, sd_ratio } = settings?;
        if let Some(line) = &line {
            // SS3 takes only its base value.
            self.require_constant(line, "");
        }
        let sd_ratio = sd_ratio.map(|fixed| self.parameters.add(fixed)).or(line.map(|line| line.base))?;
        Some(Platoons { shares, sd_ratio })
    }

    /// The life history of the first growth pattern, with what sets each of the others apart.
    pub fn life_histories(&mut self, settings: &SharedSettings, patterns: &[OfPattern]) -> Biology {
        let (mut first, _) = self.life_history(settings, 0, &patterns[0]);
        for (pattern, lines) in patterns.iter().enumerate().skip(1) {
            let (own, mortality) = self.life_history(settings, pattern, lines);
            first.other_patterns.push(differences(&first, &own, mortality));
        }
        first
    }

    /// The life history of one growth pattern, as if it were the only one, and its natural mortality with any basis.
    fn life_history(&mut self, settings: &SharedSettings, pattern: usize, lines: &OfPattern) -> (Biology, Sexed) {
        let SharedSettings { mortality, growth, spawning, .. } = settings;
        let offsets = Offsets { method: settings.offset_method, is_first_pattern: pattern == 0 };
        let (level, mortality_by_age) = match mortality {
            MortalityOption::Maturity(_) => {
                let own_curve = if spawning.is_logistic() { &[] } else { &lines.maturity[..] };
                self.maturity_linked(offsets, &lines.sexes, own_curve, spawning.first_mature_age)
            }
            _ => self.mortality(mortality, offsets, &lines.sexes),
        };
        let biology = Biology {
            movement: Default::default(),
            migration: Default::default(),
            hermaphroditism: None,
            natural_mortality: level.female.parameter.clone(),
            male_mortality: level.male.clone(),
            mortality_by_age,
            growth: self.growth(growth, offsets, &lines.sexes),
            weight_at_length: self.weight_at_length(&lines.sexes),
            reproduction: spawning.with_parameters(pattern, &lines.maturity, &lines.fecundity),
            female_fraction: lines.female_fraction.clone(),
            other_patterns: Vec::new(),
            platoons: None,
            weight: AgeTable::default(),
            fecundity: AgeTable::default(),
        };
        (biology, level)
    }

    /// With one sex, SS3 weights each growth pattern's recruits by its female fraction. It counts the first pattern's
    /// fraction of all fish as spawners, or else all of them. Call this once the recruits have their distribution.
    pub fn weigh_patterns_of_one_sex(&mut self, patterns: &mut [OfPattern]) {
        if self.data.dimensions.sexes == 2 {
            return;
        }
        let lines: Vec<Varying> = patterns.iter_mut().filter_map(|pattern| pattern.female_fraction.take()).collect();
        let fractions: Vec<f64> = lines.iter().map(|line| self.start_of(line)).collect();
        for (pattern, line) in lines.into_iter().enumerate() {
            if fractions.len() > 1 || self.data.females_only {
                self.require_constant(&line, "with one sex, ");
                let base = &mut self.parameters[line.base];
                if base.is_estimated() && base.prior.is_some() {
                    let what = "with one sex, estimating the female fraction from its prior alone is";
                    self.tokens.findings.refuse(&base.origin, what);
                } else if base.phase.take().is_some() {
                    let message = "with one sex, SS3's data cannot move the female fraction, so it is fixed";
                    self.tokens.warn(&base.origin, message);
                }
            }
            if fractions.len() > 1 {
                self.slots.mark_setting(self.parameters[line.base].label.as_deref().unwrap_or_default());
            }
            if pattern == 0 && self.data.females_only {
                patterns[0].female_fraction = Some(line);
            } else {
                self.set_aside(line);
            }
        }
        if fractions.iter().any(|&fraction| fraction != fractions[0]) {
            let distribution = &mut self.distribution;
            distribution.destinations = distribution.all_destinations(&self.data.dimensions);
            for destination in &mut distribution.destinations {
                destination.weight *= fractions[destination.growth_pattern];
            }
        }
    }

    /// In place of a line that stands for the value of the first pattern's females: a log ratio to it of 0.
    pub fn as_first_pattern(&mut self, line: Varying) -> Related {
        let origin = self.parameters[line.base].origin.clone();
        self.set_aside(line);
        let parameter = self.parameters.add(Parameter::fixed(0.0, origin)).into();
        Related { parameter, basis: Some(Basis::FirstPattern) }
    }

    /// Sets each of SS3's habits with several groups that can change this model's results.
    pub fn group_habits(&mut self, biology: &Biology) {
        let dimensions = &self.data.dimensions;
        let growth_varies = biology.growth_varies();
        let is_lognormal = biology.length_spread().is_some_and(|spread| spread.form == SpreadForm::LogSdByAge);
        let habits = &mut self.compatibility;
        habits.plus_group_length_of_first_area = growth_varies && dimensions.areas * dimensions.platoons > 1;
        habits.spread_of_last_settlement = dimensions.settlements > 1 && self.has_lengths;
        habits.platoons_add_log_sd = is_lognormal && dimensions.platoons > 1;
        habits.first_pattern_weights =
            dimensions.growth_patterns > 1 || (dimensions.settlements > 1 && !biology.weights_from_growth());
    }
}

/// What a growth pattern has in place of the `first` one's values.
fn differences(first: &Biology, own: &Biology, mortality: Sexed) -> GrowthPattern {
    let mut pattern = GrowthPattern::default();
    for (of_first, own) in first.pattern_parts().into_iter().zip(own.pattern_parts()) {
        pattern.parameters.insert(of_first.first.female.parameter.base, own.first);
    }
    pattern.parameters.insert(first.natural_mortality.base, mortality);
    // One parameter scales the tables of all patterns.
    if matches!(first.mortality_by_age, MortalityByAge::Table { .. }) {
        pattern.parameters.remove(&first.natural_mortality.base);
    }
    if let Some(reproduction) = &own.reproduction {
        if let Maturity::AtAge(shares) | Maturity::AtLength(shares) = &reproduction.maturity {
            pattern.maturity = Some(shares.clone());
        }
        if let Fecundity::AtAge(eggs) = &reproduction.fecundity {
            pattern.fecundity = Some(eggs.clone());
        }
    }
    pattern
}
