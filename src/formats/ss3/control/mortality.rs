//! Natural mortality, and the growth that Lorenzen's form depends on.

use std::ops::RangeInclusive;

use super::Control;
use crate::formats::admb::tokens::Read;
use crate::stock::{
    AgeRow, AgeTable, Basis, Growth, Lorenzen, MAX_AGE, MortalityByAge, Origin, Parameter, PlusGroupLength, Related,
    Sexed, Varying,
};

/// The two lengths and K of the von Bertalanffy curve.
const CURVE_PARAMETERS: usize = 3;
/// As the age of the second length, makes that length the asymptote.
const ASYMPTOTE: f64 = 999.0;
/// The decay in the plus group that SS3 3.24 assumed, which -999 asks for.
const OLD_PLUS_GROUP_DECAY: f64 = 0.2;

pub(super) enum MortalityOption {
    Constant,
    Breaks(Vec<f64>),
    /// With whether the ages are a single reference age.
    Lorenzen(RangeInclusive<usize>, bool),
    Table(AgeTable, Origin),
    /// Refused, with its number of parameters.
    Maturity(usize),
}

impl MortalityOption {
    /// How the titles of one sex's parameters begin.
    pub fn titles(&self) -> Vec<String> {
        match self {
            Self::Constant => vec!["NatM_uniform_".into()],
            Self::Breaks(ages) => (1..=ages.len()).map(|number| format!("NatM_break_{number}_")).collect(),
            Self::Lorenzen(_, true) => vec!["NatM_Lorenzen_".into()],
            Self::Lorenzen(_, false) => vec!["NatM_Lorenzen_average".into()],
            Self::Table(..) => Vec::new(),
            Self::Maturity(count) => vec!["NatM_".into(); *count],
        }
    }
}

pub(super) struct GrowthSettings {
    /// How the titles of the curve's parameters begin.
    pub titles: Vec<String>,
    young_age: f64,
    old_age: Option<f64>,
    plus_group_length: PlusGroupLength,
}

/// One sex's parameters.
pub(super) struct OfSex {
    pub mortality: Vec<Varying>,
    pub growth: Vec<Varying>,
}

impl Control<'_> {
    pub fn mortality_option(&mut self, patterns: usize) -> Read<MortalityOption> {
        let tokens = &mut self.tokens;
        let option = tokens.within("natural mortality option", 0..=6)?;
        tokens.mark("natural_mortality");
        Ok(match option {
            0 => MortalityOption::Constant,
            1 => {
                let count = tokens.count("number of breakpoints", 1..=MAX_AGE)?;
                MortalityOption::Breaks(tokens.numbers(count, "age of the breakpoint")?)
            }
            2 => {
                let age = tokens.number("Lorenzen reference age")?;
                tokens.require(
                    (0.0..=self.data.dimensions.plus_age as f64).contains(&age),
                    "an age up to the plus age",
                )?;
                MortalityOption::Lorenzen(age as usize..=age as usize, true)
            }
            3 | 4 => MortalityOption::Table(self.mortality_table(patterns, option == 4)?, self.tokens.this_line()),
            5 => {
                tokens.refuse_if(true, "natural mortality linked to maturity is");
                MortalityOption::Maturity(if tokens.integer("natural mortality suboption")? == 3 { 6 } else { 4 })
            }
            _ => {
                let first = tokens.count("first Lorenzen age", 0..=self.data.dimensions.plus_age)?;
                MortalityOption::Lorenzen(first..=tokens.count("last Lorenzen age", first..=MAX_AGE)?, false)
            }
        })
    }

    /// Interpolation moves each age on by the time `t` from the settlement month to the start of the season, as in
    /// SS3 3.30.24.2: `M(a) + t (M(a + 1) - M(a))`.
    fn mortality_table(&mut self, patterns: usize, interpolated: bool) -> Read<AgeTable> {
        let calendar = &self.data.calendar;
        let dimensions = &self.data.dimensions;
        let given = self.tokens.numbers(patterns * dimensions.cells(), "natural mortality at age")?;
        let row = |season: usize| {
            let early = season < calendar.settlement().season;
            let time = calendar.season_start(season) - (calendar.settlement_month - 1.0) / 12.0 + f64::from(early);
            let at = |sex: &[f64], age: usize| match age.max(usize::from(early && interpolated)) {
                age if interpolated && age < dimensions.plus_age => sex[age] + time * (sex[age + 1] - sex[age]),
                age => sex[age],
            };
            let sexes = (0..dimensions.sexes).map(|sex| dimensions.of_sex(&given, sex));
            let values = sexes.flat_map(|sex| (0..dimensions.ages()).map(move |age| at(sex, age))).collect();
            ((season, calendar.first_year), AgeRow::new(values, self.tokens.this_line()))
        };
        Ok(AgeTable { rows: (0..calendar.seasons()).map(row).collect() })
    }

    pub fn growth_settings(&mut self, mortality: &MortalityOption) -> Read<GrowthSettings> {
        let tokens = &mut self.tokens;
        let model = tokens.integer("growth model")?;
        tokens.stop_if(!matches!(model, 1..=5 | 8), &format!("growth model {model} is"))?;
        let needed = matches!(mortality, MortalityOption::Lorenzen(..));
        tokens.refuse_if(needed && model != 1, "Lorenzen mortality with growth other than von Bertalanffy's is");
        // SS3 takes the lengths at mid-season from the start of a subseason.
        tokens.refuse_if(
            needed && self.data.subseasons % 2 == 1,
            "Lorenzen mortality with an odd number of subseasons is",
        );
        let young_age = tokens.number("age of the first length")?;
        tokens.mark("growth.young_age");
        let old_age = Some(tokens.number("age of the second length")?).filter(|&age| age != ASYMPTOTE);
        tokens.mark("growth.old_age");
        let plus_group_length = match tokens.number("plus group decay")? {
            -999.0 => PlusGroupLength::Linear { decay: OLD_PLUS_GROUP_DECAY },
            -998.0 => PlusGroupLength::AtPlusAge,
            decay => PlusGroupLength::Curve { decay },
        };
        tokens.mark("growth.plus_group_decay");
        tokens.skip(1, "growth placeholder")?;
        let mut titles: Vec<String> = ["L_at_Amin_", "L_at_Amax_", "VonBert_K_"].map(String::from).into();
        match model {
            1 => {}
            2 => titles.push("Richards_".into()),
            8 => titles.push("Cessation_".into()),
            _ => {
                for _ in 0..tokens.count("number of ages with their own K", 0..=MAX_AGE)? {
                    titles.push(format!("Age_K_a_{}_", tokens.integer("age with its own K")?));
                }
            }
        }
        tokens.skip(1, "SD added to length at age")?;
        let spread = if tokens.integer("growth CV pattern")? <= 1 { "CV" } else { "SD" };
        titles.extend(["young", "old"].map(|age| format!("{spread}_{age}_")));
        Ok(GrowthSettings { titles, young_age, old_age, plus_group_length })
    }

    /// The females' natural mortality, the males', and how they go with age. `offsets` is SS3's method.
    pub fn mortality(&mut self, option: MortalityOption, offsets: i32, sexes: &[OfSex]) -> (Sexed, MortalityByAge) {
        let of_each_sex = |place: usize| sexes.iter().map(|sex| sex.mortality[place].clone()).collect();
        let count = sexes[0].mortality.len();
        let mut levels: Vec<_> = (0..count).map(|place| self.sexed(of_each_sex(place), offsets, place > 0)).collect();
        let needed = if matches!(option, MortalityOption::Lorenzen(..)) { CURVE_PARAMETERS } else { 0 };
        for idle in sexes.iter().flat_map(|sex| &sex.growth[needed..]) {
            self.set_aside(idle.clone());
        }
        let by_age = match option {
            MortalityOption::Constant | MortalityOption::Maturity(_) => MortalityByAge::Constant,
            MortalityOption::Breaks(ages) => MortalityByAge::Breaks {
                first_age: ages[0],
                later: ages[1..].iter().copied().zip(levels.split_off(1)).collect(),
            },
            MortalityOption::Table(values, origin) => {
                let parameter = self.parameters.add(Parameter::fixed(1.0, origin)).into();
                levels.push(Sexed { female: Related { parameter, basis: None }, male: None });
                MortalityByAge::Table { values, ages: 0..=self.data.dimensions.plus_age }
            }
            MortalityOption::Lorenzen(ages, first_season_only) => {
                MortalityByAge::Lorenzen(Lorenzen { ages, first_season_only })
            }
        };
        (levels.swap_remove(0), by_age)
    }

    /// The von Bertalanffy curve, from the first three growth parameters of each sex.
    pub fn growth(&mut self, settings: &GrowthSettings, offsets: i32, sexes: &[OfSex]) -> Growth {
        for part in sexes.iter().flat_map(|sex| &sex.growth[..CURVE_PARAMETERS]) {
            self.require_constant(part, "with Lorenzen mortality, ");
        }
        let settlement_length = self.data.length_bins.population[0];
        let mut by_sex =
            |place: usize| self.sexed(sexes.iter().map(|sex| sex.growth[place].clone()).collect(), offsets, false);
        Growth {
            settlement_length,
            young_age: settings.young_age,
            old_age: settings.old_age,
            young_length: by_sex(0),
            old_length: by_sex(1),
            rate: by_sex(2),
            plus_group_length: settings.plus_group_length,
        }
    }

    /// Under method 1, a male value that is fixed at 0, or is negative, stands for the females'. Under 2, males are
    /// relative to females. Under 3, a value that `follows` a break is relative to the one before it.
    fn sexed(&mut self, mut sexes: Vec<Varying>, offsets: i32, follows: bool) -> Sexed {
        let younger = (offsets == 3 && follows).then_some(Basis::Younger);
        let female = Related { parameter: sexes.remove(0), basis: younger };
        let Some(parameter) = sexes.pop() else { return Sexed { female, male: None } };
        if offsets == 1 && self.start_of(&parameter) <= 0.0 && !self.parameters[parameter.base].is_estimated() {
            self.set_aside(parameter);
            return Sexed { female, male: None };
        }
        Sexed { female, male: Some(Related { parameter, basis: younger.or((offsets > 1).then_some(Basis::Female)) }) }
    }
}
