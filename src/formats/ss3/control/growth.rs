//! Growth, the spread of length at age, and weight at length.

use super::Control;
use super::growth_patterns::Offsets;
use super::mortality::OfSex;
use super::slots::Group;
use crate::formats::admb::tokens::Read;
use crate::stock::{
    Biology, Growth, GrowthForm, LengthSpread, MAX_AGE, MultiplierReach, PlusGroupLength, Related, Sexed, SpreadForm,
    Varying, WeightAtLength,
};

/// The two lengths and K, which every curve has.
const CURVE_PARAMETERS: usize = 3;
/// The spreads of the young and of the old, which end each sex's growth parameters.
const SPREAD_PARAMETERS: usize = 2;
/// As the age of the second length, makes that length the asymptote.
const ASYMPTOTE: f64 = 999.0;
/// The decay in the plus group that SS3 3.24 assumed, which -999 asks for.
const OLD_PLUS_GROUP_DECAY: f64 = 0.2;
/// In the order of SS3's patterns.
const SPREAD_FORMS: [SpreadForm; 5] =
    [SpreadForm::CvByLength, SpreadForm::CvByAge, SpreadForm::SdByLength, SpreadForm::SdByAge, SpreadForm::LogSdByAge];
/// The parameters that may have seasonal effects. Only those of weight at length and of K have any effect in SS3.
const SEASONAL: [&str; 10] = ["F-WL1", "F-WL2", "F-Mat1", "F-Mat1", "F-Fec1", "F-Fec1", "M-WL1", "M-WL2", "L1", "VBK"];

enum Model {
    VonBertalanffy,
    Richards,
    /// With the ages of the multipliers, in the order of the file.
    RateByAge(MultiplierReach, Vec<i32>),
    Cessation,
}

pub(super) struct GrowthSettings {
    /// Whether anything depends on the curve.
    pub is_used: bool,
    model: Model,
    young_age: f64,
    old_age: Option<f64>,
    plus_group_length: PlusGroupLength,
    added_sd: f64,
    spread: SpreadForm,
}

impl GrowthSettings {
    /// The titles of the growth parameters of one sex and growth pattern, which `group` names. Where nothing depends on
    /// them they have plainer titles, from which stored runs have taken their names.
    pub fn titles(&self, group: &str) -> Vec<String> {
        let curve = match self.model {
            _ if !self.is_used => ["L_at_Amin", "L_at_Amax", "VonBert_K"],
            Model::VonBertalanffy | Model::Richards => ["L_at_Amin", "L_at_Amax", "VonBert_K"],
            Model::RateByAge(MultiplierReach::Older, _) => ["L_at_Amin", "L_at_Amax", "VonBert_K_young"],
            Model::RateByAge(..) => ["L_at_Amin", "L_at_Amax", "VonBert_K_old"],
            Model::Cessation => ["L_at_Amin", "Linf", "VonBert_K"],
        };
        let spread = match self.spread {
            SpreadForm::CvByLength | SpreadForm::CvByAge => ["CV_young", "CV_old"],
            SpreadForm::LogSdByAge if self.is_used => ["lnSD_young", "LnSD_old"],
            _ => ["SD_young", "SD_old"],
        };
        let titled = |word: &str| format!("{word}_{group}");
        let mut titles = curve.map(titled).to_vec();
        match &self.model {
            Model::VonBertalanffy => {}
            Model::Richards => titles.push(titled("Richards")),
            Model::Cessation => titles.push(titled("Cessation")),
            Model::RateByAge(reach, ages) => titles.extend(ages.iter().map(|age| match reach {
                _ if !self.is_used => format!("Age_K_a_{age}_{group}"),
                MultiplierReach::OwnAge => format!("Age_K_each_{group}_a_{age}"),
                _ => format!("Age_K_mult_{group}_a_{age}"),
            })),
        }
        titles.extend(spread.map(titled));
        titles
    }

    /// Whether the curve takes account of the cohorts' multipliers.
    pub fn has_cohort_effects(&self) -> bool {
        self.is_used && !matches!(self.model, Model::Cessation)
    }
}

impl Control<'_> {
    pub fn growth_settings(&mut self, is_used: bool) -> Read<GrowthSettings> {
        let tokens = &mut self.tokens;
        let option = tokens.integer("growth model")?;
        tokens.stop_if(!matches!(option, 1..=5 | 8), &format!("growth model {option} is"))?;
        tokens.mark("growth");
        let ceases = option == 8 && is_used;
        let young_age = tokens.number("age of the first length")?;
        tokens.note_if(ceases && young_age != 0.0, "under growth cessation, the first length is that at settlement");
        tokens.mark("growth.young_age");
        let old_age = Some(tokens.number("age of the second length")?).filter(|&age| age != ASYMPTOTE);
        tokens.note_if(ceases && old_age.is_some(), "under growth cessation, the second length is the asymptote");
        tokens.mark("growth.old_age");
        let plus_group_length = match tokens.number("plus group decay")? {
            -999.0 => PlusGroupLength::Linear { decay: OLD_PLUS_GROUP_DECAY },
            -998.0 => PlusGroupLength::AtPlusAge,
            decay => PlusGroupLength::Curve { decay },
        };
        tokens.mark("growth.plus_group_decay");
        tokens.skip(1, "growth placeholder")?;
        let model = match option {
            1 => Model::VonBertalanffy,
            2 => Model::Richards,
            8 => Model::Cessation,
            _ => {
                let count = tokens.count("number of ages with their own K", 0..=MAX_AGE)?;
                let ages = (0..count).map(|_| tokens.integer("age with its own K")).collect::<Read<_>>()?;
                let reaches = [MultiplierReach::Older, MultiplierReach::Younger, MultiplierReach::OwnAge];
                Model::RateByAge(reaches[option as usize - 3], ages)
            }
        };
        let added_sd = tokens.number("SD added to length at age")?;
        tokens.mark("growth.added_sd");
        let pattern = tokens.integer("growth CV pattern")?;
        tokens.require(!self.has_lengths || (0..=4).contains(&pattern), "a pattern from 0 to 4")?;
        Ok(GrowthSettings {
            is_used,
            model,
            young_age: if ceases { 0.0 } else { young_age },
            old_age: old_age.filter(|_| !ceases),
            plus_group_length,
            added_sd,
            spread: SPREAD_FORMS[pattern.clamp(0, 4) as usize],
        })
    }

    /// `None` if nothing depends on growth.
    pub fn growth(&mut self, settings: &GrowthSettings, offsets: Offsets, sexes: &[OfSex]) -> Option<Growth> {
        let first_spread = sexes[0].growth.len() - SPREAD_PARAMETERS;
        if !self.has_lengths {
            let first_idle = if settings.is_used { first_spread } else { 0 };
            for idle in sexes.iter().flat_map(|sex| &sex.growth[first_idle..]) {
                self.set_aside(idle.clone());
            }
        }
        if !settings.is_used {
            return None;
        }
        let of_each_sex = |place: usize| sexes.iter().map(|sex| sex.growth[place].clone()).collect::<Vec<_>>();
        let young_length = self.curve_parameter(of_each_sex(0), offsets);
        let old_length = self.curve_parameter(of_each_sex(1), offsets);
        let rate = self.curve_parameter(of_each_sex(2), offsets);
        let form = match &settings.model {
            Model::VonBertalanffy => GrowthForm::VonBertalanffy,
            Model::Richards => {
                GrowthForm::Richards { shape: self.curve_parameter(of_each_sex(CURVE_PARAMETERS), offsets) }
            }
            Model::Cessation => {
                GrowthForm::Cessation { cessation: self.curve_parameter(of_each_sex(CURVE_PARAMETERS), offsets) }
            }
            Model::RateByAge(reach, ages) => {
                self.rate_by_age(*reach, ages, offsets, (CURVE_PARAMETERS..first_spread).map(of_each_sex).collect())
            }
        };
        let spread = self.has_lengths.then(|| {
            for part in sexes.iter().flat_map(|sex| &sex.growth[first_spread..]) {
                self.require_constant(part, "");
            }
            LengthSpread {
                form: settings.spread,
                young: self.spread(of_each_sex(first_spread), offsets, false),
                old: self.spread(of_each_sex(first_spread + 1), offsets, true),
                added_sd: settings.added_sd,
            }
        });
        // Mortality needs only the lengths at mid-season, which every even number of subseasons gives alike.
        let subseasons_count = self.has_lengths || self.data.subseasons % 2 == 1;
        Some(Growth {
            form,
            settlement_length: self.data.length_bins.population[0],
            young_age: settings.young_age,
            old_age: settings.old_age,
            young_length,
            old_length,
            rate,
            seasonal_rate: Vec::new(),
            cohort_multiplier: None,
            plus_group_length: settings.plus_group_length,
            spread,
            subseasons: if subseasons_count { self.data.subseasons } else { Growth::USUAL_SUBSEASONS },
        })
    }

    /// Under method 1, a male value that is fixed at 0 stands for the females'. Under the others, all values but the
    /// first pattern's females' are relative to theirs.
    fn curve_parameter(&mut self, sexes: Vec<Varying>, offsets: Offsets) -> Sexed {
        let mut sexed = unrelated(sexes);
        if offsets.method > 1 {
            let [of_females, of_males] = offsets.bases();
            sexed.female.basis = of_females;
            sexed.male.iter_mut().for_each(|male| male.basis = of_males);
        } else if let Some(male) = sexed.male.take_if(|male| self.is_fixed_at_zero(&male.parameter)) {
            self.set_aside(male.parameter);
        }
        sexed
    }

    /// Under method 1, a spread that is fixed at 0 or less stands for that of the first pattern's females.
    fn spread(&mut self, sexes: Vec<Varying>, offsets: Offsets, follows: bool) -> Sexed {
        if offsets.method > 1 || offsets.is_first_pattern {
            return self.sexed(sexes, offsets, follows);
        }
        self.each_or_first_pattern(sexes, |line| line.values[0] <= 0.0 && !line.is_estimated())
    }

    pub fn is_fixed_at_zero(&self, parameter: &Varying) -> bool {
        self.start_of(parameter) == 0.0 && !self.parameters[parameter.base].is_estimated()
    }

    /// SS3 goes through the ages once, upwards or downwards, and never gets past a listed age that it does not meet.
    /// The males' multipliers are never offsets.
    fn rate_by_age(
        &mut self,
        reach: MultiplierReach,
        ages: &[i32],
        offsets: Offsets,
        lines: Vec<Vec<Varying>>,
    ) -> GrowthForm {
        let plus_age = self.data.dimensions.plus_age;
        let mut unmet = match reach {
            MultiplierReach::Older => 1..plus_age + 1,
            MultiplierReach::Younger => 0..plus_age,
            MultiplierReach::OwnAge => 0..plus_age + 1,
        };
        let mut multipliers = Vec::new();
        for (&listed, sexes) in ages.iter().zip(lines) {
            let is_listed = |age: &usize| *age as i32 == listed;
            match if reach == MultiplierReach::Older { unmet.find(is_listed) } else { unmet.rfind(is_listed) } {
                Some(age) if offsets.method == 1 => multipliers.push((age, self.curve_parameter(sexes, offsets))),
                Some(age) => multipliers.push((age, unrelated(sexes))),
                None => {
                    let origin = self.parameters[sexes[0].base].origin.clone();
                    let message = format!(
                        "as in SS3, the multiplier of K at age {listed} has no effect at its place in the list"
                    );
                    self.tokens.warn(&origin, message);
                    sexes.into_iter().for_each(|idle| self.set_aside(idle));
                }
            }
        }
        multipliers.sort_by_key(|(age, _)| *age);
        GrowthForm::RateByAge { reach, multipliers }
    }

    /// The males' parameters are never offsets.
    pub fn weight_at_length(&self, sexes: &[OfSex]) -> Option<WeightAtLength> {
        let by_sex = |place: usize| unrelated(sexes.iter().map(|sex| sex.weight[place].clone()).collect());
        self.has_lengths.then(|| WeightAtLength {
            coefficient: by_sex(0),
            exponent: by_sex(1),
            seasonal_coefficient: Default::default(),
            seasonal_exponent: Default::default(),
        })
    }

    /// Sets each of SS3's habits of growth that can change this model's results.
    pub fn growth_habits(&mut self, biology: &Biology, mortality_follows_growth: bool) {
        let Some(growth) = &biology.growth else { return };
        let varies = |part: &Sexed| biology.varies_in_any_pattern(part);
        let growth_varies = biology.growth_varies();
        let weight_varies =
            biology.weight_at_length.iter().flat_map(WeightAtLength::parts).any(|(_, part)| varies(part));
        let ceases = matches!(growth.form, GrowthForm::Cessation { .. });
        if ceases && growth_varies {
            let message =
                "growth cessation varies in time; as in SS3, each cohort after the first change starts at length 0";
            self.tokens.warn(&self.parameters[growth.rate.female.parameter.base].origin, message);
        }
        if growth_varies && self.data.calendar.has_short_years() {
            let message = "with seasons as years and growth that varies, older fish grow too slowly from each year to the next, as \
                           in SS3; for their full growth, add --set growth.slow_growth_within_short_years=false";
            self.tokens.warn(&self.tokens.here(), message);
        }
        let habits = &mut self.compatibility;
        habits.cessation_starts_at_zero = ceases && growth_varies;
        habits.cessation_takes_mean_multiplier = ceases && !growth.seasonal_rate.is_empty();
        habits.approximate_normal = self.has_lengths;
        habits.even_plus_group_length = growth_varies && self.data.calendar.seasons() > 1;
        habits.slow_growth_within_short_years = self.data.calendar.has_short_years();
        habits.last_season_restarts_growth = habits.even_plus_group_length && !ceases;
        // Each later pass of SS3's forecast starts with the parameters at which the pass before it ended.
        habits.last_cohort_grows_as_projected =
            habits.secant_passes > 0 && (growth.cohort_multiplier.is_some() || varies(&growth.young_length));
        habits.mortality_keeps_lengths =
            growth_varies && biology.mortality_by_age.depends_on_length() && !mortality_follows_growth;
        habits.last_year_catch_weights = biology.weights_from_growth() && (growth_varies || weight_varies);
    }

    /// Reads the seasonal effects, and gives the biology those that it depends on.
    pub fn seasonal_effects(&mut self, biology: &mut Biology) -> Read<()> {
        let mut asked = Vec::new();
        for title in SEASONAL {
            if self.tokens.integer("seasonal effects on biology")? > 0 {
                asked.push(title);
            }
        }
        let has_males = self.data.dimensions.sexes == 2;
        for title in asked {
            let mut effects = match (title, &mut biology.growth, &mut biology.weight_at_length) {
                ("VBK", Some(growth), _) => Some(&mut growth.seasonal_rate),
                ("F-WL1", _, Some(weight)) => Some(&mut weight.seasonal_coefficient.female),
                ("F-WL2", _, Some(weight)) => Some(&mut weight.seasonal_exponent.female),
                ("M-WL1", _, Some(weight)) if has_males => Some(&mut weight.seasonal_coefficient.male),
                ("M-WL2", _, Some(weight)) if has_males => Some(&mut weight.seasonal_exponent.male),
                _ => None,
            };
            for season in 1..=self.data.calendar.seasons() {
                let line = self.short_line(Group::Biology, &format!("{title}_seas_{season}"))?;
                match &mut effects {
                    Some(effects) => effects.push(self.add(&line)?),
                    None => {
                        if self.has_lengths && line.value != 0.0 {
                            self.tokens.note(&line.origin, format_args!("as in SS3, {} has no effect", line.name));
                        }
                        self.idle(&line)?;
                    }
                }
            }
        }
        Ok(())
    }
}

/// Each sex's parameter as a value itself.
pub(super) fn unrelated(mut sexes: Vec<Varying>) -> Sexed {
    let female = Related { parameter: sexes.remove(0), basis: None };
    Sexed { female, male: sexes.pop().map(|parameter| Related { parameter, basis: None }) }
}
