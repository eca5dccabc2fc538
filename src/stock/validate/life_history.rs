//! The values that the parameters of natural mortality, growth and weight can mean.

use super::require::Allowed::{Any, NotNegative, Positive};
use super::require::{Allowed, ensure};
use crate::stock::{
    Basis, Definition, Growth, GrowthForm, InputError, MortalityByAge, Parameter, ParameterId, Related, Sex, Sexed,
};

/// A quantity of the life history that may differ between the sexes.
struct BySex<'a> {
    value: &'a Sexed,
    allowed: Allowed,
    /// Whether a value at a younger age comes before it.
    follows_younger: bool,
    may_vary: bool,
}

/// The parameters that are values themselves, and not offsets, with the values that they may take.
pub(super) fn meanings(stock: &Definition) -> Result<Vec<(ParameterId, Allowed)>, InputError> {
    let biology = &stock.biology;
    let mortality = biology.mortality_by_sex();
    let is_linked = matches!(biology.mortality_by_age, MortalityByAge::Maturity(_));
    let mut quantities = vec![BySex { follows_younger: is_linked, ..BySex::new(&mortality, Positive) }];
    match &biology.mortality_by_age {
        MortalityByAge::Breaks { later, .. } => {
            quantities
                .extend(later.iter().map(|(_, value)| BySex { follows_younger: true, ..BySex::new(value, Positive) }));
        }
        MortalityByAge::Maturity(linked) => {
            quantities.push(BySex::new(&linked.juvenile, NotNegative));
            quantities.push(BySex { follows_younger: true, ..BySex::new(&linked.reference_length, Positive) });
            let of_any_sign = linked.maturity.iter().flatten().chain([&linked.exponent]);
            quantities.extend(of_any_sign.map(|value| BySex { follows_younger: true, ..BySex::new(value, Any) }));
        }
        MortalityByAge::Constant | MortalityByAge::Table { .. } | MortalityByAge::Lorenzen(_) => {}
    }
    if let Some(settings) = &biology.growth {
        quantities.extend(growth(settings));
    }
    if let Some(weight) = &biology.weight_at_length {
        quantities.push(BySex::new(&weight.coefficient, if biology.weights_from_growth() { Positive } else { Any }));
        quantities.push(BySex::new(&weight.exponent, Any));
    }
    let mut meanings = Vec::new();
    for quantity in &quantities {
        let first = &quantity.value.female.parameter;
        let others = biology.other_patterns.iter().filter_map(|pattern| pattern.in_place_of(first));
        for (place, value) in [quantity.value].into_iter().chain(others).enumerate() {
            let mut levels = quantity.levels(stock, &value.female, Sex::Female, place == 0)?;
            if let Some(male) = &value.male {
                levels.extend(quantity.levels(stock, male, Sex::Male, place == 0)?);
            }
            meanings.extend(levels.into_iter().map(|id| (id, quantity.allowed)));
        }
    }
    meanings.extend(biology.platoons.iter().map(|platoons| (platoons.sd_ratio, NotNegative)));
    Ok(meanings)
}

/// The young length may be 0 or less, unless the curve takes a power of it or serves only natural mortality.
fn growth(growth: &Growth) -> Vec<BySex<'_>> {
    let young_length = match growth.form {
        _ if growth.spread.is_none() => Positive,
        GrowthForm::Richards { .. } => NotNegative,
        _ => Any,
    };
    let mut quantities = vec![
        BySex::new(&growth.young_length, young_length),
        BySex::new(&growth.old_length, Positive),
        BySex::new(&growth.rate, Positive),
    ];
    match &growth.form {
        GrowthForm::VonBertalanffy => {}
        GrowthForm::Richards { shape } => quantities.push(BySex::new(shape, Any)),
        GrowthForm::Cessation { cessation } => quantities.push(BySex::new(cessation, Positive)),
        GrowthForm::RateByAge { multipliers, .. } => {
            quantities.extend(multipliers.iter().map(|(_, multiplier)| BySex::new(multiplier, Any)));
        }
    }
    if let Some(spread) = &growth.spread {
        quantities.push(BySex { may_vary: false, ..BySex::new(&spread.young, NotNegative) });
        quantities.push(BySex { may_vary: false, follows_younger: true, ..BySex::new(&spread.old, NotNegative) });
    }
    quantities
}

impl<'a> BySex<'a> {
    fn new(value: &'a Sexed, allowed: Allowed) -> Self {
        Self { value, allowed, follows_younger: false, may_vary: true }
    }

    /// Checks one sex's parameter. Returns its levels, or none if it is an offset.
    fn levels(
        &self,
        stock: &Definition,
        related: &Related,
        sex: Sex,
        is_first_pattern: bool,
    ) -> Result<Vec<ParameterId>, InputError> {
        let Parameter { name, origin, .. } = &stock.parameters[related.parameter.base];
        let has_its_basis = match related.basis {
            None => true,
            Some(Basis::Female) => sex == Sex::Male,
            Some(Basis::Younger) => self.follows_younger,
            Some(Basis::FirstPattern) => !is_first_pattern,
        };
        ensure(has_its_basis, || origin.error(format!("{name} is relative to a value that it does not have")))?;
        ensure(sex == Sex::Female || stock.dimensions.sexes == 2, || origin.error(format!("{name} needs two sexes")))?;
        ensure(self.may_vary || !related.parameter.varies(), || origin.error(format!("{name} cannot vary in time")))?;
        Ok(if related.basis.is_none() { related.parameter.levels() } else { Vec::new() })
    }
}
