//! The values that each kind of quantity can mean: mortality is positive, and a correlation lies within 1 of 0.

use priors::Bounds;

use super::parameters::span;
use super::require::Allowed::{Between, NotNegative, Positive};
use super::require::*;
use crate::stock::{
    AgeEntries, Basis, Definition, InputError, MortalityByAge, Parameter, ParameterId, PeriodEffect, Related,
    SelectivityForm, Varying,
};

/// A parameter's value, and its range if it is estimated, must keep to its meaning.
pub(super) fn check(stock: &Definition) -> Checked {
    for (id, allowed) in all(stock)? {
        let parameter @ Parameter { name, origin, values, .. } = &stock.parameters[id];
        allowed.check(values[0], name, origin)?;
        let (range, limits) = (parameter.range(), limits(allowed));
        ensure(!parameter.is_estimated() || (range.lower >= limits.lower && range.upper <= limits.upper), || {
            let problem = origin.error(format!("{name} is estimated over {}, where it has no meaning", span(range)));
            problem.help(format!("give bounds or a prior within {}", span(limits)))
        })?;
    }
    for Parameter { name, origin, values, .. } in correlations(stock).into_iter().map(|id| &stock.parameters[id]) {
        ensure(values[0].abs() < 1.0, || {
            origin.error(format!("{name} is {}", values[0])).help("give a value between -1 and 1")
        })?;
    }
    for steepness in stock.recruitment.steepness().into_iter().flat_map(levels).map(|id| &stock.parameters[id]) {
        ensure(steepness.is_estimated() || steepness.values[0] > 0.2, || {
            let problem = steepness.origin.error("at a steepness of 0.2 the stock has no surplus to fish");
            problem.help("give a value above 0.2")
        })?;
    }
    Ok(())
}

impl Definition {
    /// For programs that let bounds pass a quantity's meaning. Returns the estimated parameters whose bounds it has
    /// drawn in, which are never those whose bounds enter the objective.
    pub fn narrow_bounds(&mut self) -> Vec<ParameterId> {
        let needed: Vec<_> =
            self.varying().iter().filter(|varying| varying.uses_bounds()).map(|varying| varying.base).collect();
        let meanings = all(self).unwrap_or_default();
        let narrow = |(id, allowed): (ParameterId, Allowed)| {
            let (parameter, limits) = (&mut self.parameters[id], limits(allowed));
            let (range, free) =
                (parameter.range(), parameter.is_estimated() && !parameter.soft_bounds && !needed.contains(&id));
            (free && (range.lower < limits.lower || range.upper > limits.upper) && limits.contains(parameter.values[0]))
                .then(|| {
                    parameter.bounds =
                        Bounds { lower: range.lower.max(limits.lower), upper: range.upper.min(limits.upper) };
                    id
                })
        };
        meanings.into_iter().filter_map(narrow).collect()
    }
}

fn limits(allowed: Allowed) -> Bounds {
    match allowed {
        Allowed::Any => Bounds::NONE,
        Allowed::Positive | Allowed::NotNegative => Bounds { lower: 0.0, upper: f64::INFINITY },
        Allowed::Share => Bounds { lower: 0.0, upper: 1.0 },
        Allowed::Between(lower, upper) => Bounds { lower, upper },
        Allowed::Month => Bounds { lower: 1.0, upper: 13.0 },
    }
}

/// The base, and the periods that stand in for it.
pub(super) fn levels(varying: &Varying) -> Vec<ParameterId> {
    let periods = varying.periods.iter().filter(|_| varying.period_effect == PeriodEffect::Replace);
    [varying.base].into_iter().chain(periods.map(|period| period.parameter)).collect()
}

/// The biology's parameters that are values themselves, and not offsets.
fn biology(stock: &Definition) -> Result<Vec<ParameterId>, InputError> {
    let biology = &stock.biology;
    let first = Related { parameter: biology.natural_mortality.clone(), basis: None };
    // Each with whether it follows a break, and whether it may vary.
    let mut pairs = vec![(&first, &biology.male_mortality, false, true)];
    match &biology.mortality_by_age {
        MortalityByAge::Breaks { later, .. } => {
            pairs.extend(later.iter().map(|(_, m)| (&m.female, &m.male, true, true)))
        }
        MortalityByAge::Constant | MortalityByAge::Table { .. } | MortalityByAge::Lorenzen(_) => {}
    }
    if let Some(growth) = &biology.growth {
        pairs.extend(growth.parts().map(|(_, part)| (&part.female, &part.male, false, false)));
    }
    let mut values = Vec::new();
    for (female, male, follows, may_vary) in pairs {
        for (related, is_male) in [(female, false)].into_iter().chain(male.iter().map(|male| (male, true))) {
            let Parameter { name, origin, .. } = &stock.parameters[related.parameter.base];
            let based = related.basis.is_none_or(|basis| if basis == Basis::Female { is_male } else { follows });
            ensure(based, || origin.error(format!("{name} is relative to a value that it does not have")))?;
            ensure(!is_male || stock.dimensions.sexes == 2, || origin.error(format!("{name} needs two sexes")))?;
            ensure(may_vary || !related.parameter.varies(), || origin.error(format!("{name} cannot vary in time")))?;
            values.extend(levels(&related.parameter).into_iter().filter(|_| related.basis.is_none()));
        }
    }
    Ok(values)
}

fn correlations(stock: &Definition) -> Vec<ParameterId> {
    let by_year = stock.varying().into_iter().filter_map(|varying| varying.deviations?.autocorrelation);
    let by_age = stock.fleets.iter().filter_map(|fleet| fleet.selectivity.deviations.as_ref()?.correlations).flatten();
    by_year.chain(by_age).chain(stock.recruitment.autocorrelation).collect()
}

fn all(stock: &Definition) -> Result<Vec<(ParameterId, Allowed)>, InputError> {
    let (recruitment, varying, mut all) = (&stock.recruitment, stock.varying(), Vec::new());
    let mut add = |ids: Vec<ParameterId>, allowed: Allowed| all.extend(ids.into_iter().map(|id| (id, allowed)));
    let fractions: Vec<_> = stock.biology.female_fraction.iter().flat_map(levels).collect();
    add([biology(stock)?, fractions.clone(), vec![recruitment.sigma_r]].concat(), Positive);
    add(fractions, Between(0.0, 1.0));
    add(varying.iter().filter_map(|varying| Some(varying.trend.as_ref()?.width)).collect(), Positive);
    add(varying.iter().filter_map(|varying| Some(varying.deviations.as_ref()?.sd)).collect(), NotNegative);
    for fleet in &stock.fleets {
        if let Some(index) = fleet.index() {
            add(levels(&index.catchability).into_iter().filter(|_| !index.errors.are_additive()).collect(), Positive);
            let least =
                index.observations.iter().filter(|row| row.used).map(|row| index.standard_error(row)).reduce(f64::min);
            add(index.extra_sd.into_iter().collect(), Between(-least.unwrap_or(0.0).max(0.0), f64::INFINITY));
        }
        if let Some(catches) = &fleet.catches {
            add(catches.f_process.iter().map(|walk| walk.first).collect(), Positive);
            add(catches.multiplier.iter().flat_map(levels).collect(), Positive);
            add(
                catches
                    .initial
                    .iter()
                    .map(|initial| initial.apical_f)
                    .chain(catches.apical_f.values().copied())
                    .collect(),
                NotNegative,
            );
        }
        if let Some(deviations) = &fleet.selectivity.deviations {
            add([&[deviations.sd], &deviations.older_sd[..]].concat(), Positive);
        }
    }
    let blocks = stock.selectivity_blocks.iter().map(|block| &block.form);
    for form in blocks.chain(stock.fleets.iter().map(|fleet| &fleet.selectivity.form)) {
        if matches!(form, SelectivityForm::ByAge { kind: AgeEntries::Values, .. }) {
            add(form.parts().into_iter().flat_map(|(_, part)| levels(part)).collect(), NotNegative);
        }
    }
    if let Some(initial) = &stock.initial_numbers {
        add(initial.penalty.iter().filter_map(|own| own.common_median).collect(), Positive);
        add(initial.numbers.clone(), if initial.penalty.is_some() { Positive } else { NotNegative });
    }
    if let Some(model) = &stock.weight_model {
        add(model.curve.into(), Positive);
        add(model.effects.map(|own| own.sd).into(), NotNegative);
    }

    add(correlations(stock), Between(-1.0, 1.0));
    for (declared, parameter) in recruitment.curve_parameters() {
        add(levels(parameter), declared.allowed);
    }
    Ok(all)
}
