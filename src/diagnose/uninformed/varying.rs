//! The quantities of each process that may vary in time, for editing.

use crate::stock::{
    Ageing, AgeingCurves, Biology, DiscardMortality, Entry, Fecundity, Growth, GrowthForm, LengthForm,
    LengthSelectivity, LengthSexDifference, Maturity, MaturityLinked, MortalityByAge, Reproduction, Retention,
    RetentionForm, SelectivityForm, Sexed, Spline, Varying,
};

pub(super) fn varying_in_biology(biology: &mut Biology) -> Vec<&mut Varying> {
    let mut all = vec![&mut biology.natural_mortality];
    all.extend(biology.male_mortality.as_mut().map(|male| &mut male.parameter));
    match &mut biology.mortality_by_age {
        MortalityByAge::Breaks { later, .. } => all.extend(later.iter_mut().flat_map(|(_, level)| of_each_sex(level))),
        MortalityByAge::Maturity(linked) => {
            let MaturityLinked { juvenile, exponent, reference_length, maturity, .. } = linked.as_mut();
            let parts = [juvenile, exponent, reference_length].into_iter().chain(maturity.iter_mut().flatten());
            all.extend(parts.flat_map(of_each_sex));
        }
        MortalityByAge::Constant | MortalityByAge::Table { .. } | MortalityByAge::Lorenzen(_) => {}
    }
    all.extend(&mut biology.female_fraction);
    all.extend(&mut biology.movement.outside_recruitment);
    all.extend(biology.migration.parameters_mut());
    all.extend(biology.hermaphroditism.iter_mut().flat_map(|settings| settings.parameters_mut()));
    all.extend(biology.growth.iter_mut().flat_map(varying_in_growth));
    if let Some(weight) = &mut biology.weight_at_length {
        all.extend([&mut weight.coefficient, &mut weight.exponent].into_iter().flat_map(of_each_sex));
    }
    let of_other_patterns = biology.other_patterns.iter_mut().flat_map(|pattern| pattern.parameters.values_mut());
    all.extend(of_other_patterns.flat_map(of_each_sex));
    all.extend(biology.reproduction.iter_mut().flat_map(varying_in_reproduction));
    all
}

fn of_each_sex(sexed: &mut Sexed) -> impl Iterator<Item = &mut Varying> {
    [&mut sexed.female].into_iter().chain(&mut sexed.male).map(|related| &mut related.parameter)
}

fn varying_in_growth(growth: &mut Growth) -> Vec<&mut Varying> {
    let mut by_sex = vec![&mut growth.young_length, &mut growth.old_length, &mut growth.rate];
    match &mut growth.form {
        GrowthForm::VonBertalanffy => {}
        GrowthForm::Richards { shape } => by_sex.push(shape),
        GrowthForm::Cessation { cessation } => by_sex.push(cessation),
        GrowthForm::RateByAge { multipliers, .. } => by_sex.extend(multipliers.iter_mut().map(|(_, value)| value)),
    }
    by_sex.into_iter().flat_map(of_each_sex).chain(&mut growth.cohort_multiplier).collect()
}

fn varying_in_reproduction(reproduction: &mut Reproduction) -> Vec<&mut Varying> {
    let mut all = match &mut reproduction.maturity {
        Maturity::LogisticInLength { length_50, slope } => vec![length_50, slope],
        Maturity::LogisticInAge { age_50, slope } => vec![age_50, slope],
        Maturity::KnifeEdge | Maturity::AtAge(_) | Maturity::AtLength(_) => Vec::new(),
    };
    if let Fecundity::Curve { parameters, .. } = &mut reproduction.fecundity {
        all.extend(parameters.iter_mut());
    }
    all
}

pub(super) fn varying_in_ageing(ageing: &mut Ageing) -> Vec<&mut Varying> {
    let mut all = Vec::new();
    for AgeingCurves { first_age, bias, sd } in ageing.errors.iter_mut().filter_map(|error| error.curves.as_mut()) {
        all.push(first_age);
        for curve in [bias, sd] {
            all.extend([&mut curve.young, &mut curve.old, &mut curve.power]);
        }
    }
    all
}

pub(super) fn varying_in_form(form: &mut SelectivityForm) -> Vec<&mut Varying> {
    match form {
        SelectivityForm::Shaped { parts, .. } => parts.values_mut().collect(),
        SelectivityForm::ByAge { entries, .. } => (entries.values_mut())
            .filter_map(|entry| if let Entry::Own(part) = entry { Some(part) } else { None })
            .collect(),
        SelectivityForm::Spline(spline) => varying_in_spline(spline),
        SelectivityForm::Fixed(_)
        | SelectivityForm::Mirror(_)
        | SelectivityForm::Blocks(_)
        | SelectivityForm::YearlyWalk(_) => Vec::new(),
    }
}

fn varying_in_spline(spline: &mut Spline) -> Vec<&mut Varying> {
    spline.moving_knots.iter_mut().chain(&mut spline.values).chain(spline.slopes.values_mut()).collect()
}

pub(super) fn varying_in_length_selectivity(selectivity: &mut LengthSelectivity) -> Vec<&mut Varying> {
    let mut all = match &mut selectivity.form {
        LengthForm::Fixed(_) | LengthForm::Mirror { .. } => Vec::new(),
        LengthForm::Shaped { parts, .. } => parts.values_mut().collect(),
        LengthForm::Lines { knots, values } => knots.iter_mut().chain(values).collect(),
        LengthForm::LogLines { values, .. } => values.iter_mut().collect(),
        LengthForm::Spline(spline) => varying_in_spline(spline),
    };
    if let Some((_, LengthSexDifference::Dogleg(parts) | LengthSexDifference::Offsets(parts))) =
        &mut selectivity.other_sex
    {
        all.extend(parts.values_mut());
    }
    all
}

pub(super) fn varying_in_retention(retention: &mut Retention) -> Vec<&mut Varying> {
    let mut all = Vec::new();
    if let RetentionForm::Logistic(parts) = &mut retention.form {
        all.extend(parts.values_mut());
    }
    if let DiscardMortality::Logistic(parts) = &mut retention.mortality {
        all.extend(parts.values_mut());
    }
    all
}
