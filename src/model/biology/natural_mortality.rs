//! Natural mortality at age.

use autodiff::Array;

use super::annual_growth::AnnualGrowth;
use super::{fecundity, lorenzen};
use crate::model::{RecordedModel, Tensor};
use crate::stock::Dimension::{Age, Area, GrowthPattern, Platoon, Settlement, Sex};
use crate::stock::{MaturityLinked, MortalityByAge, Sexed, Year};

/// M per year, at age, in one season. `growth` is the year's, which only the forms that go by length use.
///
/// `M(a) = M g(a)`, where the shape `g` is 1, a table over its mean, or Lorenzen's. For the other forms, see
/// [`between_breaks`] and [`linked_to_maturity`].
pub fn at_age<'g>(
    model: &RecordedModel<'g>,
    year: Year,
    season: usize,
    growth: Option<&AnnualGrowth<'g>>,
) -> Tensor<'g> {
    let stock = model.stock;
    let parameter = parameter_by_sex(model, year);
    let needed = "a checked stock whose mortality goes by length has a growth curve";
    let mortality = match &stock.biology.mortality_by_age {
        MortalityByAge::Constant => parameter,
        MortalityByAge::Breaks { first_age, later } => between_breaks(model, year, season, *first_age, later),
        MortalityByAge::Table { values, ages } => {
            let table_mean = values.mean(&stock.calendar, &stock.dimensions, ages);
            parameter * (model.table(values, &(year..=year), season) / table_mean)
        }
        MortalityByAge::Lorenzen(settings) => {
            let (growth, first_year) = growth.zip(model.growth.as_ref()).expect(needed);
            parameter * lorenzen::shape(stock, settings, &growth.mortality_lengths, &first_year.lengths, season)
        }
        MortalityByAge::Maturity(settings) => {
            let length = growth.expect(needed).mortality_lengths.at_mid_season(season);
            linked_to_maturity(model, settings, year, parameter, length)
        }
    };
    mortality.broadcast(stock.dimensions.at_age())
}

/// One number for a year, by which sigma grows. It is the parameter or, where mortality is given by age, its mean over
/// mature ages. With several sexes or growth patterns it is their geometric mean.
pub fn summary<'g>(model: &RecordedModel<'g>, year: Year) -> Array<'g> {
    let by_sex = if model.stock.biology.mortality_by_age.is_given_by_age() {
        mean_of_mature(model, year)
    } else {
        parameter_by_sex(model, year)
    };
    let by_sex = by_sex.at(Area, 0).at(Settlement, 0).at(Platoon, model.stock.dimensions.platoons / 2);
    if by_sex.shape().size(GrowthPattern) > 1 {
        return (by_sex.ln().sum() / by_sex.shape().count() as f64).exp();
    }
    let of_sex = |sex: usize| by_sex.select(Sex, sex).values();
    if model.stock.dimensions.sexes == 1 { of_sex(0) } else { (of_sex(0) * of_sex(1)).sqrt() }
}

/// The natural mortality parameter of each growth pattern and sex. With breaks, it is the value at the first.
fn parameter_by_sex<'g>(model: &RecordedModel<'g>, year: Year) -> Tensor<'g> {
    let biology = &model.stock.biology;
    let before = match &biology.mortality_by_age {
        MortalityByAge::Maturity(linked) => Some(Immature::new(model, linked, year).reference_length),
        _ => None,
    };
    model.values.by_sex(&biology.mortality_by_sex(), year, before)
}

/// M runs in a straight line between the values at the breaks on either side of an age, and is level beyond the ends
/// (Methot and Wetzel 2013, appendix A). Ages count from the settlement month to the start of the season.
fn between_breaks<'g>(
    model: &RecordedModel<'g>,
    year: Year,
    season: usize,
    first_age: f64,
    later: &[(f64, Sexed)],
) -> Tensor<'g> {
    let calendar = &model.stock.calendar;
    let dimensions = &model.stock.dimensions;
    let mut break_ages = vec![first_age];
    let mut at_breaks = vec![parameter_by_sex(model, year)];
    for (age, value) in later {
        break_ages.push(*age);
        at_breaks.push(model.values.by_sex(value, year, at_breaks.last().copied()));
    }

    let at_breaks = Tensor::concat(Age, &at_breaks);
    let groups = at_breaks.shape().without(Age);
    Tensor::from_each(Settlement, dimensions.settlements, |settlement| {
        let time = calendar.season_start(season) - (calendar.settlements[settlement].month - 1.0) / 12.0;
        // Until it settles, age 0 goes with age 1.
        let youngest = usize::from(season < calendar.settlement_moment(settlement).season);
        let weights_at = |age: usize| interpolation_weights(&break_ages, age.max(youngest) as f64 + time);
        let weights: Vec<_> = (0..dimensions.ages()).map(weights_at).collect();
        let of_group = |group| Tensor::along(Age, at_breaks.of_group(groups, group).values().linear(&weights));
        Tensor::from_groups(groups, of_group)
    })
}

/// The parameters of the mortality of immature fish. Each may be relative to the one before it.
struct Immature<'g> {
    juvenile: Tensor<'g>,
    exponent: Tensor<'g>,
    reference_length: Tensor<'g>,
}

impl<'g> Immature<'g> {
    fn new(model: &RecordedModel<'g>, settings: &MaturityLinked, year: Year) -> Self {
        let juvenile = model.values.by_sex(&settings.juvenile, year, None);
        let exponent = model.values.by_sex(&settings.exponent, year, Some(juvenile));
        let reference_length = model.values.by_sex(&settings.reference_length, year, Some(exponent));
        Self { juvenile, exponent, reference_length }
    }
}

/// With the mean length L at mid-season, and the share `m` of fish that is mature at that length, as in Stock
/// Synthesis v3.30.24.2:
///
/// `M = (1 - m) juvenile (L / reference length)^exponent + m mature`
fn linked_to_maturity<'g>(
    model: &RecordedModel<'g>,
    settings: &MaturityLinked,
    year: Year,
    mature: Tensor<'g>,
    length: Tensor<'g>,
) -> Tensor<'g> {
    let curve: Vec<Tensor> = match &settings.maturity {
        Some([length_50, slope]) => {
            let length_50 = model.values.by_sex(length_50, year, Some(mature));
            vec![length_50, model.values.by_sex(slope, year, Some(length_50))]
        }
        None => {
            let of_females = model.stock.biology.reproduction.iter().flat_map(|females| females.maturity.parts());
            of_females.map(|(_, part)| model.values.by_pattern(part, year)).collect()
        }
    };
    let may_be_mature = model.age_indicator(|age| age >= settings.first_mature_age);
    let maturity = may_be_mature * fecundity::logistic(length, curve[0], curve[1]);
    let immature = Immature::new(model, settings, year);
    let juvenile = immature.juvenile * (length / immature.reference_length).powf(immature.exponent);
    juvenile + (mature - juvenile) * maturity
}

/// The place and the weight of each break that an age lies between.
fn interpolation_weights(breaks: &[f64], age: f64) -> Vec<(usize, f64)> {
    match breaks.partition_point(|&break_age| break_age <= age) {
        0 => vec![(0, 1.0)],
        next if next == breaks.len() => vec![(next - 1, 1.0)],
        next => {
            let share = (age - breaks[next - 1]) / (breaks[next] - breaks[next - 1]);
            vec![(next - 1, 1.0 - share), (next, share)]
        }
    }
}

/// For each group of fish, with maturity `m(a)` and with `M(a)` the mean over the year's seasons:
///
/// `M = sum of m(a) M(a) / sum of m(a)`
fn mean_of_mature<'g>(model: &RecordedModel<'g>, year: Year) -> Tensor<'g> {
    let calendar = &model.stock.calendar;
    let in_season =
        |season: usize| at_age(model, year, season, None) * (calendar.duration(season) / calendar.year_length());
    let yearly = (1..calendar.seasons()).fold(in_season(0), |total, season| total + in_season(season));
    let maturity = fecundity::maturity(model);
    (yearly * maturity).sum_over(Age) / maturity.sum_over(Age)
}
