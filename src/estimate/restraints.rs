//! Chooses a few parameters to fix or to give weak priors, where the data leave a posterior too hard to sample.

use super::Mode;
use crate::advice::Scalar;
use crate::stock::{Parameter, ParameterId, ParameterShape, Restraint, Stock};

/// No more than one estimated value in so many is restrained.
const VALUES_PER_RESTRAINT: usize = 10;
/// A parameter is an obstacle if its departure from normal is above this. A clearly skewed one has about 1.
const LEAST_DEPARTURE: f64 = 2.0;
/// The data inform a parameter near its estimate if its standard error is under this share of its range.
const INFORMED_SHARE_OF_RANGE: f64 = 0.05;
/// A prior's SD is so many standard errors, so that the data keep nine tenths of the say near the estimate.
const PRIOR_STANDARD_ERRORS: f64 = 3.0;
/// Beside selectivity, only the parameters of these processes are restrained. None of them is R0, natural mortality,
/// steepness, catchability, a recruitment deviation or a fishing rate, on which the advice rests directly.
const PROCESSES: [&str; 7] =
    ["growth", "movement", "recruit_distribution", "tags", "composition", "length_composition", "size_composition"];

/// How far one parameter's posterior is from normal, as [`chains::Observer::adapted`] measures it.
#[derive(Clone, Copy, Debug)]
pub struct Departure {
    pub parameter: ParameterId,
    pub size: f64,
}

fn may_restrain(parameter: &Parameter) -> bool {
    parameter.shape == ParameterShape::Scalar
        && (parameter.is_of_selectivity() || PROCESSES.contains(&parameter.process()))
}

/// Whether some parameter that may be restrained is an obstacle.
pub fn has_obstacle(stock: &Stock, departures: &[Departure]) -> bool {
    stock.estimated_count() >= VALUES_PER_RESTRAINT
        && departures
            .iter()
            .any(|departure| departure.size > LEAST_DEPARTURE && may_restrain(&stock.parameters[departure.parameter]))
}

/// A restraint for each of the worst obstacles, by name, and then for what else the fit finds uninformed. Each keeps
/// its parameter's estimate at the `mode`, so the mode hardly moves.
pub fn restraints(stock: &Stock, mode: &Mode, departures: &[Departure]) -> Vec<(String, Restraint)> {
    let is_uninformed = |name: &String| mode.uncertainty.uninformed.contains(name);
    let mut chosen = Vec::from_iter(departures.iter().filter(|departure| {
        let parameter = &stock.parameters[departure.parameter];
        may_restrain(parameter) && (departure.size > LEAST_DEPARTURE || is_uninformed(&parameter.name))
    }));
    chosen.sort_by(|first, second| second.size.total_cmp(&first.size));
    chosen.truncate(stock.estimated_count() / VALUES_PER_RESTRAINT);

    let point = mode.point(stock);
    let restrain = |departure: &Departure| {
        let parameter = &stock.parameters[departure.parameter];
        let name = &parameter.name;
        let estimate = point.values(departure.parameter)[0];
        let is_free = !is_uninformed(name) && !mode.uncertainty.at_bound.contains(name);
        let standard_error = mode.estimate(&Scalar::new(name, None)).and_then(|estimate| estimate.sd);
        (name.clone(), restraint(parameter, estimate, standard_error.filter(|_| is_free)))
    };
    chosen.into_iter().map(restrain).collect()
}

/// A prior where the data inform the parameter near its estimate, and only fail to rule out far values. Otherwise no
/// prior that is weak would help, so it is fixed.
fn restraint(parameter: &Parameter, estimate: f64, standard_error: Option<f64>) -> Restraint {
    let range = parameter.range();
    let largest = INFORMED_SHARE_OF_RANGE * (range.upper - range.lower);
    match standard_error.filter(|&error| error > 0.0 && error < largest) {
        Some(error) => Restraint::Normal { mean: estimate, sd: to_two_digits(PRIOR_STANDARD_ERRORS * error) },
        None => Restraint::Fixed(estimate),
    }
}

fn to_two_digits(value: f64) -> f64 {
    format!("{value:.1e}").parse().unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use priors::Bounds;

    use super::*;
    use crate::stock::Origin;

    fn parameter(name: &str) -> Parameter {
        let bounds = Bounds { lower: -10.0, upper: 10.0 };
        Parameter { name: name.into(), bounds, ..Parameter::fixed(0.0, Origin::default()) }
    }

    #[test]
    fn what_the_advice_rests_on_is_never_restrained() {
        let spared = ["ln_r0", "natural_mortality", "natural_mortality.male", "steepness", "catchability.survey"];
        for name in spared.into_iter().chain(["growth_patterns.2.natural_mortality", "f.trawl.1.1990", "sigma_r"]) {
            assert!(!may_restrain(&parameter(name)), "{name}");
        }
        assert!(may_restrain(&parameter("retention.trawl.asymptote_logit")));
        let series =
            Parameter { shape: ParameterShape::Years(2000..=2005), ..parameter("selectivity.trawl.deviations") };
        assert!(!may_restrain(&series));
    }

    #[test]
    fn a_parameter_gets_a_prior_only_where_the_data_inform_it_near_its_estimate() {
        let peak = parameter("length_selectivity.trawl.peak");
        assert_eq!(restraint(&peak, 2.5, Some(0.411)), Restraint::Normal { mean: 2.5, sd: 1.2 });
        for standard_error in [Some(1.1), Some(0.0), Some(f64::NAN), None] {
            assert_eq!(restraint(&peak, 2.5, standard_error), Restraint::Fixed(2.5));
        }
    }
}
