//! Natural mortality.

use std::ops::RangeInclusive;

use super::Control;
use super::growth::unrelated;
use super::growth_patterns::Offsets;
use crate::formats::admb::tokens::Read;
use crate::stock::{
    AgeRow, AgeTable, Basis, Lorenzen, MAX_AGE, MaturityLinked, MortalityByAge, Origin, Parameter, Related,
    SettlerGroup, Sexed, Varying,
};

/// How the titles begin of the parameters of mortality that is linked to maturity. The last two are its own curve's.
const MATURITY_LINKED: [&str; 6] =
    ["NatM_juv_", "NatM_power_", "NatM_infl_", "NatM_mature_", "NatM_L50_", "NatM_slope_"];

pub(super) enum MortalityOption {
    Constant,
    Breaks(Vec<f64>),
    /// With whether the ages are a single reference age.
    Lorenzen(RangeInclusive<usize>, bool),
    Table(AgeTable, Origin),
    /// With whether it has a maturity curve of its own.
    Maturity(bool),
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
            Self::Maturity(own_curve) => {
                MATURITY_LINKED[..if *own_curve { 6 } else { 4 }].iter().map(|&title| title.into()).collect()
            }
        }
    }

    pub fn depends_on_length(&self) -> bool {
        matches!(self, Self::Lorenzen(..) | Self::Maturity(_))
    }

    /// Whether it takes the two parameters of the females' maturity, whatever the maturity option.
    pub fn takes_maturity_parameters(&self) -> bool {
        matches!(self, Self::Maturity(false))
    }
}

/// One sex's parameters.
#[derive(Clone, Default)]
pub(super) struct OfSex {
    pub mortality: Vec<Varying>,
    pub growth: Vec<Varying>,
    /// Empty if nothing depends on length.
    pub weight: Vec<Varying>,
}

impl Control<'_> {
    pub fn mortality_option(&mut self) -> Read<MortalityOption> {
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
            3 | 4 => MortalityOption::Table(self.mortality_table(option == 4)?, self.tokens.this_line()),
            5 => MortalityOption::Maturity(tokens.within("natural mortality suboption", 0..=3)? == 3),
            _ => {
                let first = tokens.count("first Lorenzen age", 0..=self.data.dimensions.plus_age)?;
                MortalityOption::Lorenzen(first..=tokens.count("last Lorenzen age", first..=MAX_AGE)?, false)
            }
        })
    }

    /// Interpolation moves each age on by the time `t` from the settlement month to the start of the season, as in
    /// SS3 3.30.24.2: `M(a) + t (M(a + 1) - M(a))`.
    fn mortality_table(&mut self, interpolated: bool) -> Read<AgeTable> {
        let calendar = &self.data.calendar;
        let dimensions = &self.data.dimensions;
        let rows = dimensions.sexes * dimensions.growth_patterns;
        let given = self.tokens.numbers(rows * dimensions.ages(), "natural mortality at age")?;
        // The rows of all the females' growth patterns come first.
        let given: Vec<&[f64]> = given.chunks(dimensions.ages()).collect();
        let row = |group: SettlerGroup, season: usize| {
            let early = season < calendar.settlement_moment(group.settlement).season;
            let at_settlement = (calendar.settlements[group.settlement].month - 1.0) / 12.0;
            let time = calendar.season_start(season) - at_settlement + f64::from(early);
            let at = |sex: &[f64], age: usize| match age.max(usize::from(early && interpolated)) {
                age if interpolated && age < dimensions.plus_age => sex[age] + time * (sex[age + 1] - sex[age]),
                age => sex[age],
            };
            let sexes = given[group.growth_pattern..].iter().step_by(dimensions.growth_patterns);
            let values = sexes.flat_map(|sex| (0..dimensions.ages()).map(move |age| at(sex, age))).collect();
            ((season, calendar.first_year), AgeRow::new(values, self.tokens.this_line()))
        };
        let table = |group: SettlerGroup| {
            let rows = (0..calendar.seasons()).map(|season| row(group, season)).collect();
            (group, AgeTable { rows, ..AgeTable::default() })
        };
        Ok(AgeTable::by_group(dimensions.settler_groups().map(table).collect()))
    }

    /// The females' natural mortality, the males', and how they go with age.
    pub fn mortality(
        &mut self,
        option: &MortalityOption,
        offsets: Offsets,
        sexes: &[OfSex],
    ) -> (Sexed, MortalityByAge) {
        let of_each_sex = |place: usize| sexes.iter().map(|sex| sex.mortality[place].clone()).collect();
        let count = sexes[0].mortality.len();
        let mut levels: Vec<_> = (0..count).map(|place| self.sexed(of_each_sex(place), offsets, place > 0)).collect();
        let by_age = match option {
            MortalityOption::Constant | MortalityOption::Maturity(_) => MortalityByAge::Constant,
            MortalityOption::Breaks(ages) => MortalityByAge::Breaks {
                first_age: ages[0],
                later: ages[1..].iter().copied().zip(levels.split_off(1)).collect(),
            },
            MortalityOption::Table(values, origin) => {
                let parameter = self.parameters.add(Parameter::fixed(1.0, origin.clone())).into();
                levels.push(Sexed { female: Related { parameter, basis: None }, male: None });
                MortalityByAge::Table { values: values.clone(), ages: 0..=self.data.dimensions.plus_age }
            }
            MortalityOption::Lorenzen(ages, first_season_only) => {
                MortalityByAge::Lorenzen(Lorenzen { ages: ages.clone(), first_season_only: *first_season_only })
            }
        };
        (levels.swap_remove(0), by_age)
    }

    /// Mortality that is linked to maturity. `maturity` holds the two parameters of the females' maturity, if it takes
    /// them and spawning output does not. Without offsets, a negative male value stands for the females', even where
    /// that sign is the usual one.
    pub fn maturity_linked(
        &mut self,
        offsets: Offsets,
        sexes: &[OfSex],
        maturity: &[Varying],
        first_mature_age: usize,
    ) -> (Sexed, MortalityByAge) {
        let mut by_sex = |place: usize| {
            let mut lines: Vec<_> = sexes.iter().map(|sex| sex.mortality[place].clone()).collect();
            if offsets.method == 1 && offsets.is_first_pattern && lines.len() == 2 && self.start_of(&lines[1]) < 0.0 {
                self.set_aside(lines.remove(1));
            }
            self.sexed(lines, offsets, place > 0)
        };
        let [juvenile, exponent, reference_length, mature] = [0, 1, 2, 3].map(&mut by_sex);
        let maturity = match maturity {
            [length_50, slope] => Some([length_50, slope].map(|part| unrelated(vec![part.clone()]))),
            _ => (sexes[0].mortality.len() == MATURITY_LINKED.len()).then(|| [4, 5].map(by_sex)),
        };
        let relative_to_reference_length = offsets.method == 3;
        let linked = MaturityLinked {
            juvenile,
            exponent,
            reference_length,
            maturity,
            relative_to_reference_length,
            first_mature_age,
        };
        (mature, MortalityByAge::Maturity(Box::new(linked)))
    }

    /// Under method 1, a male value that is fixed at 0 stands for the females', and a negative value for that of the
    /// first pattern's females. Under 2, all others are relative to those females. Under 3, a value that `follows` one
    /// for younger fish is relative to that one.
    pub fn sexed(&mut self, mut sexes: Vec<Varying>, offsets: Offsets, follows: bool) -> Sexed {
        if offsets.method > 1 {
            let younger = (offsets.method == 3 && follows).then_some(Basis::Younger);
            let [of_females, of_males] = offsets.bases().map(|basis| younger.or(basis));
            let female = Related { parameter: sexes.remove(0), basis: of_females };
            return Sexed { female, male: sexes.pop().map(|parameter| Related { parameter, basis: of_males }) };
        }
        if let [_, male] = &sexes[..] {
            let is_negative = self.start_of(male) < 0.0 && !self.parameters[male.base].is_estimated();
            if self.is_fixed_at_zero(male) || (is_negative && offsets.is_first_pattern) {
                self.set_aside(sexes.remove(1));
            }
        }
        self.each_or_first_pattern(sexes, |line| line.values[0] < 0.0 && !offsets.is_first_pattern)
    }

    /// Each sex's parameter as a value itself, unless it `stands_for_first` pattern's females.
    pub fn each_or_first_pattern(
        &mut self,
        sexes: Vec<Varying>,
        stands_for_first: impl Fn(&Parameter) -> bool,
    ) -> Sexed {
        let mut related = Vec::new();
        for parameter in sexes {
            related.push(match stands_for_first(&self.parameters[parameter.base]) {
                true => self.as_first_pattern(parameter),
                false => Related { parameter, basis: None },
            });
        }
        Sexed { female: related.remove(0), male: related.pop() }
    }
}
