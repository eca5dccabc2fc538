//! Chooses a few parameters to fix or to give weak priors, where the data leave a posterior too hard to sample.

use chains::Shape;

use super::Mode;
use crate::advice::Scalar;
use crate::model::{Objective, ObjectiveKind, ParameterMap};
use crate::stock::{Parameter, ParameterId, ParameterShape, Restraint, Stock};

/// No more than one estimated value in so many is restrained.
const VALUES_PER_RESTRAINT: usize = 10;
/// A parameter is loose if the SD of its draws, on the sampler's logit or log scale, is above this. With no data, that of
/// a parameter that is uniform between its bounds is 1.8.
const LOOSE_SD: f64 = 0.25;
/// A loose parameter is an obstacle if its departure from normal is above this. A clearly skewed one has about 1.
const LEAST_DEPARTURE: f64 = 2.0;
/// The data inform a parameter near its estimate if its standard error is under this share of its range.
const INFORMED_SHARE_OF_RANGE: f64 = 0.01;
/// A prior's SD is so many standard errors, so that the data keep nine tenths of the say near the estimate.
const PRIOR_STANDARD_ERRORS: f64 = 3.0;
/// The data rule out the ends of such a prior if the objective rises by this much there. A normal one rises by 18.
const LEAST_RISE: f64 = 9.0;
/// Beside selectivity, only the parameters of these processes are restrained. None of them is R0, natural mortality,
/// steepness, catchability, a recruitment deviation or a fishing rate, on which the advice rests directly.
const PROCESSES: [&str; 7] =
    ["growth", "movement", "recruit_distribution", "tags", "composition", "length_composition", "size_composition"];

/// A parameter that the data leave loose, and that may be restrained.
#[derive(Clone, Copy, Debug)]
pub struct Loose {
    parameter: ParameterId,
    /// How far its posterior is from normal.
    departure: f64,
}

/// The names of those of the loose parameters that are obstacles.
pub fn obstacles<'a>(stock: &'a Stock, loose: &[Loose]) -> Vec<&'a str> {
    let obstacles = loose.iter().filter(|loose| loose.departure > LEAST_DEPARTURE);
    obstacles.map(|loose| stock.parameters[loose.parameter].name.as_str()).collect()
}

/// The loose parameters, the furthest from normal first, from the shape of each of the sampler's coordinates. Absent
/// unless one of them is an obstacle.
pub fn loose(stock: &Stock, coordinates: &ParameterMap, shapes: &[Shape]) -> Option<Vec<Loose>> {
    let mut loose = Vec::new();
    for ((parameter, _), shape) in coordinates.owners().into_iter().zip(shapes) {
        if shape.sd > LOOSE_SD && may_restrain(&stock.parameters[parameter]) {
            loose.push(Loose { parameter, departure: shape.departure });
        }
    }
    loose.sort_by(|first, second| second.departure.total_cmp(&first.departure));
    let has_obstacle = loose.first()?.departure > LEAST_DEPARTURE;
    (has_obstacle && stock.estimated_count() >= VALUES_PER_RESTRAINT).then_some(loose)
}

fn may_restrain(parameter: &Parameter) -> bool {
    parameter.shape == ParameterShape::Scalar
        && (parameter.is_of_selectivity() || PROCESSES.contains(&parameter.process()))
}

/// A restraint for each of the worst obstacles, by name, and then for what else the fit finds uninformed. Each keeps
/// its parameter's estimate at the `mode`, so the mode hardly moves.
pub fn restraints(stock: &Stock, mode: &Mode, loose: &[Loose]) -> Vec<(String, Restraint)> {
    let is_uninformed = |name: &String| mode.uncertainty.uninformed.contains(name);
    let is_chosen =
        |loose: &&Loose| loose.departure > LEAST_DEPARTURE || is_uninformed(&stock.parameters[loose.parameter].name);
    let point = mode.point(stock);
    let mut objective = Objective::new(stock, &mode.coordinates, ObjectiveKind::Mode);
    let restrain = |loose: &Loose| {
        let parameter = &stock.parameters[loose.parameter];
        let name = &parameter.name;
        let estimate = point.values(loose.parameter)[0];
        let standard_error = mode.estimate(&Scalar::new(name, None)).and_then(|estimate| estimate.sd);
        let rise = |value: f64| {
            let mut moved = point.clone();
            moved.set_all(loose.parameter, &[value]);
            objective.program().value(&mode.coordinates.locate(stock, &moved)) - mode.evaluation.objective
        };
        (name.clone(), restraint(parameter, estimate, standard_error, rise))
    };
    loose.iter().filter(is_chosen).take(stock.estimated_count() / VALUES_PER_RESTRAINT).map(restrain).collect()
}

/// A prior where the data inform the parameter near its estimate, and only fail to rule out far values. Otherwise no
/// weak prior would keep it off its plateau, so it is fixed. `rise` is the objective's, as it alone moves to a value.
fn restraint(
    parameter: &Parameter,
    estimate: f64,
    standard_error: Option<f64>,
    mut rise: impl FnMut(f64) -> f64,
) -> Restraint {
    let range = parameter.range();
    let largest = INFORMED_SHARE_OF_RANGE * (range.upper - range.lower);
    let Some(error) = standard_error.filter(|&error| error > 0.0 && error < largest) else {
        return Restraint::Fixed(estimate);
    };
    let sd = to_two_digits(PRIOR_STANDARD_ERRORS * error);
    let mut prior_ends = [estimate - 2.0 * sd, estimate + 2.0 * sd].into_iter();
    if prior_ends.all(|end| range.contains(end) && rise(end) > LEAST_RISE) {
        Restraint::Normal { mean: estimate, sd }
    } else {
        Restraint::Fixed(estimate)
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
        let normal = |value: f64| 0.5 * ((value - 2.5) / 0.111).powi(2);
        assert_eq!(restraint(&peak, 2.5, Some(0.111), normal), Restraint::Normal { mean: 2.5, sd: 0.33 });
        for standard_error in [Some(0.21), Some(0.0), Some(f64::NAN), None] {
            assert_eq!(restraint(&peak, 2.5, standard_error, normal), Restraint::Fixed(2.5));
        }
        let level_below = |value: f64| normal(value.max(2.3));
        assert_eq!(restraint(&peak, 2.5, Some(0.111), level_below), Restraint::Fixed(2.5));
    }
}
