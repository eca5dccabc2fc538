//! The stock's structure, and the order and the roles of its biology parameters.

use super::Control;
use super::ageing::AGEING_PARAMETERS;
use super::growth::GrowthSettings;
use super::growth_patterns::{OfPattern, PlatoonSettings, SharedSettings};
use super::hermaphroditism::SEX_CHANGE_TITLES;
use super::mortality::{MortalityOption, OfSex};
use super::movement::{MOVEMENT_TITLE, MovementRows};
use super::reproduction::ReproductionSettings;
use super::settlement::{Assignments, DISTRIBUTION_TITLE};
use super::slots::Group;
use crate::formats::admb::tokens::Read;
use crate::stock::{Biology, GrowthPattern};

const COHORT_GROWTH: &str = "CohortGrowDev";
const PLATOON_RATIO: &str = "Platoon_SD_Ratio";

/// What the head of the file says about the lines that follow.
#[derive(Default)]
struct Structure {
    /// Whether weight and fecundity at age come from `wtatage.ss`.
    empirical: bool,
    patterns: usize,
    platoons: Option<PlatoonSettings>,
    assignments: Assignments,
    movement: MovementRows,
    /// The titles of the parameters that stand before cohort growth, and of those after it.
    before: Vec<String>,
    after: Vec<String>,
}

/// What a parameter is for.
#[derive(Clone, Copy)]
enum Role {
    /// With its growth pattern and sex, as are the next two.
    Mortality(usize, usize),
    Growth(usize, usize),
    Weight(usize, usize),
    /// With its growth pattern, as is the next.
    Maturity(usize),
    Fecundity(usize),
    PlatoonRatio,
    RecruitShare,
    Movement,
    SexChange,
    CohortGrowth,
    Ageing,
    Multiplier(usize),
    Predation(usize),
    FemaleFraction(usize),
    Idle,
}

impl Control<'_> {
    pub fn biology(&mut self) -> Read<Biology> {
        let mut structure = self.structure()?;
        self.patterns()?;
        let option = self.mortality_option()?;
        let settings = self.growth_settings(self.has_lengths || option.depends_on_length())?;
        let spawning = self.reproduction_settings(structure.patterns, structure.empirical)?;
        let sex_change = self.sex_change_settings()?;
        if sex_change.is_some() {
            structure.before.splice(0..0, SEX_CHANGE_TITLES.map(String::from));
        }
        let offsets = self.tokens.within("parameter offset method", 1..=3)?;
        let (titles, roles): (Vec<_>, Vec<_>) =
            self.titles(&structure, &option, &settings, &spawning).into_iter().unzip();
        let mut lines = self.long_lines(Group::Biology, titles)?;
        // SS3 replaces a line of placeholders with a fixed value that has no prior.
        for line in &mut lines {
            if line.name == COHORT_GROWTH && (line.value == 0.0 || line.bounds.lower == line.bounds.upper) {
                line.value = 1.0;
                line.phase = -1;
                line.prior_type = 0;
            }
        }
        let sexes = vec![OfSex::default(); self.data.dimensions.sexes];
        let mut patterns = vec![OfPattern { sexes, ..OfPattern::default() }; structure.patterns];
        let mut platoon_ratio = None;
        let mut cohort_multiplier = None;
        let mut ageing = Vec::new();
        let mut multipliers = Vec::new();
        let mut recruit_effects = Vec::new();
        let mut movement_lines = Vec::new();
        let mut sex_change_lines = Vec::new();
        let parameters = self.all_varying(&lines)?;
        let is_constant = !structure.empirical && !parameters.iter().any(|parameter| parameter.varies());
        if !structure.assignments.titles().is_empty() {
            self.hold_sex_change(&parameters);
        }
        for (varying, role) in parameters.into_iter().zip(roles) {
            match role {
                Role::Mortality(pattern, sex) => patterns[pattern].sexes[sex].mortality.push(varying),
                Role::Growth(pattern, sex) => patterns[pattern].sexes[sex].growth.push(varying),
                Role::Weight(pattern, sex) => patterns[pattern].sexes[sex].weight.push(varying),
                Role::Maturity(pattern) => patterns[pattern].maturity.push(varying),
                Role::Fecundity(pattern) => patterns[pattern].fecundity.push(varying),
                Role::PlatoonRatio => platoon_ratio = Some(varying),
                // SS3 takes no account of it unless it varies.
                Role::CohortGrowth if varying.varies() && settings.has_cohort_effects() => {
                    cohort_multiplier = Some(varying);
                }
                Role::Ageing => ageing.push(varying),
                Role::RecruitShare => recruit_effects.push(varying),
                Role::Movement => movement_lines.push(varying),
                Role::SexChange => sex_change_lines.push(varying),
                Role::Multiplier(fleet) => multipliers.push((fleet, varying)),
                Role::Predation(fleet) => self.add_predation(fleet, varying),
                Role::FemaleFraction(pattern) => patterns[pattern].female_fraction = Some(varying),
                Role::CohortGrowth | Role::Idle => self.set_aside(varying),
            }
        }
        self.distribute_recruits(std::mem::take(&mut structure.assignments), recruit_effects);
        self.weigh_patterns_of_one_sex(&mut patterns);
        self.ageing_error(&ageing);
        self.catch_multipliers(multipliers);
        let mortality_follows_growth = option.takes_maturity_parameters();
        let shared = SharedSettings { mortality: option, growth: settings, spawning, offset_method: offsets };
        let mut biology = self.life_histories(&shared, &patterns);
        biology.platoons = self.platoons(structure.platoons.take(), platoon_ratio);
        biology.migration = self.migration(&structure.movement, &movement_lines);
        biology.hermaphroditism = self.hermaphroditism(sex_change, sex_change_lines);
        self.refuse_early_spawner_indices();
        if let Some(growth) = &mut biology.growth {
            growth.cohort_multiplier = cohort_multiplier;
        }
        self.seasonal_effects(&mut biology)?;
        self.growth_habits(&biology, mortality_follows_growth);
        self.group_habits(&biology);
        self.report_habits(is_constant);
        Ok(biology)
    }

    fn structure(&mut self) -> Read<Structure> {
        let tokens = &mut self.tokens;
        let empirical = tokens.switch("read wtatage.ss")?;
        self.has_lengths |= !empirical;
        tokens.mark("tables.weights");
        let patterns = tokens.count("number of growth patterns", 1..=GrowthPattern::MAX)?;
        tokens.mark("growth_patterns");
        self.data.dimensions.growth_patterns = patterns;
        let platoons = self.platoon_settings(empirical)?;
        let estimated_ratio = platoons.as_ref().is_some_and(PlatoonSettings::has_parameter);
        let assignments = self.settlement(patterns)?;
        let movement = self.movement_rows()?;
        let mut after = movement.titles();
        after.extend(estimated_ratio.then(|| PLATOON_RATIO.to_owned()));
        Ok(Structure { empirical, patterns, platoons, before: assignments.titles(), assignments, movement, after })
    }

    /// The title and the role of each parameter, in the order of the file.
    fn titles(
        &self,
        structure: &Structure,
        mortality: &MortalityOption,
        growth: &GrowthSettings,
        spawning: &ReproductionSettings,
    ) -> Vec<(String, Role)> {
        let mut titles = Vec::new();
        for (sex, word) in ["Fem", "Mal"].into_iter().enumerate().take(self.data.dimensions.sexes) {
            for pattern in 0..structure.patterns {
                let if_used = |is_used: bool, role: Role| if is_used { role } else { Role::Idle };
                let weight = if_used(self.has_lengths, Role::Weight(pattern, sex));
                let has_maturity = spawning.is_logistic() || mortality.takes_maturity_parameters();
                let maturity = if_used(has_maturity, Role::Maturity(pattern));
                let fecundity = if_used(spawning.has_fecundity_curve(), Role::Fecundity(pattern));
                let mut last = vec![("Wtlen_1_", weight), ("Wtlen_2_", weight)];
                if sex == 0 {
                    last.extend([("Mat50%_", maturity), ("Mat_slope_", maturity)]);
                    last.extend(spawning.fecundity_titles.map(|title| (title, fecundity)));
                }
                let group = format!("{word}_GP_{}", pattern + 1);
                titles.extend(
                    mortality.titles().into_iter().map(|title| (title + &group, Role::Mortality(pattern, sex))),
                );
                titles.extend(growth.titles(&group).into_iter().map(|title| (title, Role::Growth(pattern, sex))));
                titles.extend(last.iter().map(|&(title, role)| (format!("{title}{group}"), role)));
            }
        }
        let shared = [&structure.before[..], &[COHORT_GROWTH.into()], &structure.after].concat();
        for title in shared {
            let role = match title.as_str() {
                COHORT_GROWTH => Role::CohortGrowth,
                PLATOON_RATIO => Role::PlatoonRatio,
                _ if title.starts_with(DISTRIBUTION_TITLE) => Role::RecruitShare,
                _ if title.starts_with(MOVEMENT_TITLE) => Role::Movement,
                other if SEX_CHANGE_TITLES.contains(&other) => Role::SexChange,
                _ => Role::Idle,
            };
            titles.push((title, role));
        }
        if self.data.ageing_from_parameters.is_some() {
            titles.extend((1..=AGEING_PARAMETERS).map(|number| (format!("AgeKeyParm{number}"), Role::Ageing)));
        }
        for (place, fleet) in self.data.fleets.iter().enumerate() {
            if self.data.pending[place].has_multiplier {
                titles.push((format!("Catch_Mult:_{}_{}", place + 1, fleet.name), Role::Multiplier(place)));
            }
        }
        for pattern in 1..=structure.patterns {
            titles.push((format!("FracFemale_GP_{pattern}"), Role::FemaleFraction(pattern - 1)));
        }
        titles.extend(self.predation_titles().into_iter().map(|(title, fleet)| (title, Role::Predation(fleet))));
        titles
    }
}
