//! The usual changes to a model's natural mortality: by age, and by sex.

use std::collections::BTreeMap;

use super::edit;
use super::trial::Base;
use super::variants::Variant;
use crate::advice::Scalar;
use crate::model::StartingBiology;
use crate::stock::{AgeRow, AgeTable, Basis, MortalityByAge, Origin, Related, Stock, Varying};

/// Mortality goes as the inverse of length (Lorenzen 2022), and weight as its cube.
const WEIGHT_EXPONENT: f64 = -1.0 / 3.0;

pub(super) fn by_age(base: &Base) -> Variant {
    let mut definition = base.definition();
    let biology = &mut definition.biology;
    if biology.mortality_by_age.has_relative_parameter() {
        return ("constant M".into(), Err("natural mortality is given as a log ratio"));
    }
    // A table of one value is a constant mortality, and the parameter is that value.
    if let MortalityByAge::Table { values, .. } = &biology.mortality_by_age {
        let cells: Vec<f64> = values.rows.values().flat_map(|row| row.values.clone()).collect();
        if values.groups.is_empty() && cells.iter().all(|&cell| cell == cells[0]) {
            biology.mortality_by_age = MortalityByAge::Constant;
        }
    }
    match std::mem::replace(&mut biology.mortality_by_age, MortalityByAge::Constant) {
        MortalityByAge::Constant => {
            let name = String::from("Lorenzen M");
            let Some(values) = lorenzen(&base.stock) else { return (name, Err("the population has no weights")) };
            biology.mortality_by_age = MortalityByAge::Table { values, ages: base.stock.mature_ages() };
            return (name, Ok(definition));
        }
        // The parameter is then that of some ages only, and the mature ones' mean takes its place.
        MortalityByAge::Breaks { .. } | MortalityByAge::Table { .. } => {
            let parameter = &mut definition.parameters[biology.natural_mortality.base];
            let mean = base.mode.value(&Scalar::new("last_natural_mortality", None)).unwrap_or(parameter.values[0]);
            let range = if parameter.is_estimated() { parameter.range() } else { priors::Bounds::NONE };
            parameter.values = vec![mean.clamp(range.lower, range.upper)];
            biology.male_mortality = None;
            biology
                .other_patterns
                .iter_mut()
                .for_each(|pattern| _ = pattern.parameters.remove(&biology.natural_mortality.base));
        }
        MortalityByAge::Lorenzen(_) | MortalityByAge::Maturity(_) => {
            biology.growth.take_if(|growth| growth.spread.is_none());
        }
    }
    let merges_sexes = biology.male_mortality.is_none() && sexes_differ(base);
    (if merges_sexes { "constant M for both sexes" } else { "constant M" }.into(), Ok(definition))
}

/// Relative mortality M(a) = W(a)^(-1/3), where W is mid-year weight over the history (Lorenzen 2022).
pub(super) fn lorenzen(stock: &Stock) -> Option<AgeTable> {
    let calendar = &stock.calendar;
    let dimensions = &stock.dimensions;
    let from_growth = stock.biology.weights_from_growth().then(|| StartingBiology::of(stock).weight);
    let mut values = Vec::new();
    for sex in 0..dimensions.sexes {
        let weights =
            |year| dimensions.of_sex(from_growth.as_deref().unwrap_or_else(|| stock.biology.weight.at(year, 0)), sex);
        let total = |age: usize| calendar.years().map(|year| weights(year)[age]).sum::<f64>();
        let middle = |age: usize| total(age).midpoint(total(dimensions.plus_age.min(age + 1)));
        let lightest = (0..dimensions.ages()).map(middle).filter(|&weight| weight > 0.0).reduce(f64::min)?;
        values.extend((0..dimensions.ages()).map(|age| middle(age).max(lightest).powf(WEIGHT_EXPONENT)));
    }
    let row = AgeRow::new(values, Origin::default());
    Some(AgeTable {
        rows: BTreeMap::from_iter((0..calendar.seasons()).map(|season| ((season, calendar.first_year), row.clone()))),
        ..AgeTable::default()
    })
}

/// Programs that always list a male value write one M for both as an offset that is fixed at 0.
fn sexes_differ(base: &Base) -> bool {
    let stock = &base.stock;
    let biology = &stock.biology;
    let ages = stock.dimensions.ages();
    let moves = |mortality: &Varying| mortality.varies() || stock.parameters[mortality.base].is_estimated();
    let value = |mortality: &Varying| stock.parameters[mortality.base].values[0];
    let differs = |female: &Varying, male: &Option<Related>| {
        let Some(Related { parameter: male, basis }) = male else { return false };
        if *basis == Some(Basis::Female) {
            moves(male) || value(male) != 0.0
        } else {
            moves(male) || moves(female) || value(male) != value(female)
        }
    };
    let by_age = match &biology.mortality_by_age {
        MortalityByAge::Breaks { later, .. } => {
            later.iter().any(|(_, level)| differs(&level.female.parameter, &level.male))
        }
        MortalityByAge::Table { values, .. } => {
            values.rows.values().any(|row| !row.values.ends_with(&row.values[..ages]))
        }
        MortalityByAge::Maturity(linked) => {
            linked.parts().iter().any(|(_, part)| differs(&part.female.parameter, &part.male))
        }
        MortalityByAge::Constant | MortalityByAge::Lorenzen(_) => false,
    };
    by_age || differs(&biology.natural_mortality, &biology.male_mortality)
}

/// Gives males an estimated offset or, if the sexes already differ, one M: in a table, sqrt(M_female M_male).
pub(super) fn by_sex(base: &Base) -> Variant {
    let mut definition = base.definition();
    let name = String::from("M for each sex");
    if definition.dimensions.sexes == 1 {
        return (name, Err("the model has one sex"));
    }
    if definition.dimensions.growth_patterns > 1 {
        return (name, Err("the model has several growth patterns"));
    }
    if definition.biology.mortality_by_age.has_relative_parameter() {
        return (name, Err("natural mortality is given as a log ratio"));
    }
    let differ = sexes_differ(base);
    let mut by_age = definition.biology.mortality_by_age.clone();
    let mut male = || {
        let ratio = (!differ).then(|| edit::estimated(&mut definition, 0.0, [-1.0, 1.0]));
        ratio.map(|id| Related { parameter: id.into(), basis: Some(Basis::Female) })
    };
    let first = male();
    match &mut by_age {
        MortalityByAge::Breaks { later, .. } => {
            for (_, level) in later.iter_mut() {
                level.male = male();
            }
        }
        MortalityByAge::Table { values, .. } => {
            let of_groups = values.groups.values_mut().flat_map(|table| table.rows.values_mut());
            for row in values.rows.values_mut().chain(of_groups) {
                let females = base.stock.dimensions.of_sex(&row.values, 0);
                let males = base.stock.dimensions.of_sex(&row.values, 1);
                let means: Vec<f64> = females.iter().zip(males).map(|(female, male)| (female * male).sqrt()).collect();
                row.values = means.repeat(2);
            }
        }
        MortalityByAge::Maturity(linked) => {
            linked.juvenile.male = male();
            let others = [&mut linked.exponent, &mut linked.reference_length];
            for part in others.into_iter().chain(linked.maturity.iter_mut().flatten()) {
                part.male = None;
            }
        }
        MortalityByAge::Constant | MortalityByAge::Lorenzen(_) => {}
    }
    definition.biology.male_mortality = first;
    definition.biology.mortality_by_age = by_age;
    (if differ { "one M for both sexes".into() } else { name }, Ok(definition))
}
