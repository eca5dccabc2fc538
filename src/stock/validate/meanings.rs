//! The values that each kind of quantity can mean: mortality is positive, and a correlation lies within 1 of 0.

use priors::Bounds;

use super::life_history;
use super::parameters::span;
use super::require::Allowed::{Between, NotNegative, Positive};
use super::require::*;
use crate::stock::{AgeEntries, Definition, Fleet, InputError, Parameter, ParameterId, SelectivityForm, Varying};

/// A parameter's value, and its range if it is estimated, must keep to its meaning.
pub(super) fn check(stock: &Definition) -> Checked {
    for (id, allowed) in Meanings::of(stock)?.0 {
        let parameter = &stock.parameters[id];
        let Parameter { name, origin, values, .. } = parameter;
        allowed.check(values[0], name, origin)?;
        let range = parameter.range();
        let limits = limits(allowed);
        ensure(!parameter.is_estimated() || (range.lower >= limits.lower && range.upper <= limits.upper), || {
            let problem = origin.error(format!("{name} is estimated over {}, where it has no meaning", span(range)));
            problem.help(format!("give bounds or a prior within {}", span(limits)))
        })?;
    }
    for id in correlations(stock) {
        let Parameter { name, origin, values, .. } = &stock.parameters[id];
        ensure(values[0].abs() < 1.0, || {
            origin.error(format!("{name} is {}", values[0])).help("give a value between -1 and 1")
        })?;
    }
    for (declared, parameter) in stock.recruitment.curve_parameters() {
        let Some(lowest) = declared.without_surplus else { continue };
        for level in parameter.levels().into_iter().map(|id| &stock.parameters[id]) {
            ensure(level.is_estimated() || level.values[0] > lowest, || {
                let message = format!("at a {} of {lowest} the stock has no surplus to fish", declared.key);
                level.origin.error(message).help(format!("give a value above {lowest}"))
            })?;
        }
    }
    Ok(())
}

impl Definition {
    /// For programs that let bounds pass a quantity's meaning. Returns the estimated parameters whose bounds it has
    /// drawn in, which are never those whose bounds enter the objective.
    pub fn narrow_bounds(&mut self) -> Vec<ParameterId> {
        let using_bounds: Vec<_> =
            self.varying().iter().filter(|varying| varying.uses_bounds()).map(|varying| varying.base).collect();
        let mut narrowed = Vec::new();
        for (id, allowed) in Meanings::of(self).unwrap_or_default().0 {
            let parameter = &mut self.parameters[id];
            let range = parameter.range();
            let limits = limits(allowed);
            let may_narrow = parameter.is_estimated() && !parameter.soft_bounds && !using_bounds.contains(&id);
            let passes_limits = range.lower < limits.lower || range.upper > limits.upper;
            if may_narrow && passes_limits && limits.contains(parameter.values[0]) {
                parameter.bounds =
                    Bounds { lower: range.lower.max(limits.lower), upper: range.upper.min(limits.upper) };
                narrowed.push(id);
            }
        }
        narrowed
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

fn correlations(stock: &Definition) -> Vec<ParameterId> {
    let by_year = stock.varying().into_iter().filter_map(|varying| varying.deviations?.autocorrelation);
    let by_age = stock.fleets.iter().flat_map(Fleet::selectivity_deviations);
    let by_age = by_age.filter_map(|deviations| deviations.correlations).flatten();
    by_year.chain(by_age).chain(stock.recruitment.autocorrelation).collect()
}

/// Each parameter whose meaning limits it, with the values that it may take.
#[derive(Default)]
struct Meanings(Vec<(ParameterId, Allowed)>);

impl Meanings {
    fn of(stock: &Definition) -> Result<Self, InputError> {
        let mut meanings = Self::default();
        let biology = &stock.biology;
        let by_pattern = || biology.female_fraction.iter().flat_map(|first| biology.in_every_pattern(first));
        let female_fractions = || by_pattern().flat_map(Varying::levels);
        meanings.0.extend(life_history::meanings(stock)?);
        // In a protandrous stock, every recruit may be male.
        if biology.hermaphroditism.as_ref().is_none_or(|settings| settings.from == crate::stock::Sex::Female) {
            meanings.add(female_fractions(), Positive);
        }
        if let Some(settings) = &biology.hermaphroditism {
            meanings.add(settings.sd.levels(), Positive);
            meanings.add(settings.asymptote.levels(), Between(0.0, 1.0));
        }
        meanings.add([stock.recruitment.sigma_r], Positive);
        meanings.add(female_fractions(), Between(0.0, 1.0));
        let varying = stock.varying();
        meanings.add(varying.iter().filter_map(|varying| Some(varying.trend.as_ref()?.width)), Positive);
        meanings.add(varying.iter().filter_map(|varying| Some(varying.deviations.as_ref()?.sd)), NotNegative);
        for fleet in &stock.fleets {
            meanings.add_fleet(fleet);
        }
        let blocks = stock.selectivity_blocks.iter().map(|block| &block.form);
        for form in blocks.chain(stock.fleets.iter().map(|fleet| &fleet.selectivity.form)) {
            if matches!(form, SelectivityForm::ByAge { kind: AgeEntries::Values, .. }) {
                meanings.add(form.parts().into_iter().flat_map(|(_, part)| part.levels()), NotNegative);
            }
        }
        if let Some(initial) = &stock.initial_numbers {
            meanings.add(initial.penalty.as_ref().and_then(|penalty| penalty.common_median), Positive);
            meanings.add(initial.numbers.clone(), if initial.penalty.is_some() { Positive } else { NotNegative });
        }
        meanings.0.extend(stock.tags.iter().flat_map(|tags| tags.meanings()));
        if let Some(model) = &stock.weight_model {
            meanings.add(model.curve, Positive);
            meanings.add(model.effects.map(|effects| effects.sd), NotNegative);
        }
        meanings.add(correlations(stock), Between(-1.0, 1.0));
        for (declared, parameter) in stock.recruitment.curve_parameters() {
            meanings.add(parameter.levels(), declared.allowed);
        }
        Ok(meanings)
    }

    fn add_fleet(&mut self, fleet: &Fleet) {
        if let Some(index) = fleet.index() {
            if !index.errors.are_additive() {
                self.add(index.catchability.levels(), Positive);
            }
            // An extra SD may be negative, as long as every standard error stays above 0.
            let standard_errors = index.observations.iter().filter(|row| row.used).map(|row| index.standard_error(row));
            let least = standard_errors.reduce(f64::min).unwrap_or(0.0).max(0.0);
            self.add(index.extra_sd, Between(-least, f64::INFINITY));
        }
        for (_, part) in fleet.predation.iter().flat_map(|predation| predation.parts()) {
            self.add(part.levels(), NotNegative);
        }
        if let Some(catches) = &fleet.catches {
            self.add(catches.f_process.map(|process| process.first), Positive);
            self.add(catches.multiplier.iter().flat_map(Varying::levels), Positive);
            self.add(catches.initial.iter().map(|initial| initial.apical_f), NotNegative);
            self.add(catches.apical_f.values().copied(), NotNegative);
        }
        for deviations in fleet.selectivity_deviations() {
            self.add([deviations.sd], Positive);
            self.add(deviations.older_sd.clone(), Positive);
        }
    }

    fn add(&mut self, ids: impl IntoIterator<Item = ParameterId>, allowed: Allowed) {
        self.0.extend(ids.into_iter().map(|id| (id, allowed)));
    }
}
