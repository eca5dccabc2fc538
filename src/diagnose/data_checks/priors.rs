//! Estimates that lie far in the tail of their priors, as catchability does when catches are in the wrong units.

use priors::Distribution;

use super::suspect_value::{SuspectValue, figure, median};
use crate::model::{ObjectiveKind, ParameterMap};
use crate::stock::{Parameter, ParameterShape, Stock};

/// An estimate is suspect at this many SDs from the middle of a normal or lognormal prior.
const FAR_SDS: f64 = 4.0;
/// Priors on selectivity are often penalties about a first guess, from which real fits end up to 7 SDs away.
const FAR_SDS_OF_SELECTIVITY: f64 = 10.0;
/// Under other priors, the share that lies beyond the estimate must be that of a normal at [`FAR_SDS`].
const TAIL: f64 = 3.2e-5;
/// A bounded prior has no tail left at the end of its range, however near that is, so the estimate must also be
/// [`FAR_SDS`] from the prior's mean, less this many SDs.
const BOUNDED_ALLOWANCE: f64 = 1.0;

pub(super) fn check(
    stock: &Stock,
    coordinates: &ParameterMap,
    purpose: ObjectiveKind,
    positions: &[Vec<f64>],
) -> Vec<SuspectValue> {
    let counts = |parameter: &Parameter| {
        parameter.prior.is_some()
            && parameter.shape == ParameterShape::Scalar
            && (parameter.prior_at_mode || purpose != ObjectiveKind::Mode)
            && stock.objective.weights.priors.last > 0.0
    };
    let with_priors: Vec<_> = stock.estimated().filter(|(_, parameter)| counts(parameter)).collect();
    if with_priors.is_empty() {
        return Vec::new();
    }
    let of_coordinate = |place: usize| median(positions.iter().map(|position| position[place]));
    let middle: Vec<f64> = (0..coordinates.dimension()).filter_map(of_coordinate).collect();
    let point = coordinates.point(stock, &middle);
    with_priors.into_iter().filter_map(|(id, parameter)| in_tail(parameter, point.values(id)[0])).collect()
}

fn in_tail(parameter: &Parameter, estimate: f64) -> Option<SuspectValue> {
    let prior = parameter.prior?;
    let distribution = prior.distribution;
    let value = prior.scale.apply(estimate);
    let far = if parameter.is_of_selectivity() { FAR_SDS_OF_SELECTIVITY } else { FAR_SDS };
    let is_far = match distribution {
        Distribution::Normal { mean, sd } => (value - mean).abs() >= far * sd,
        Distribution::Lognormal { log_median, log_sd } => (value.ln() - log_median).abs() >= far * log_sd,
        _ => {
            let below = distribution.cdf(value);
            let sds = (value - distribution.mean()).abs() / distribution.sd();
            below.min(1.0 - below) <= TAIL && sds >= far - BOUNDED_ALLOWANCE
        }
    };
    if !is_far {
        return None;
    }
    let lower = figure(prior.scale.undo(distribution.quantile(0.025)));
    let upper = figure(prior.scale.undo(distribution.quantile(0.975)));
    let finding = format!(
        "{} is estimated at {}, far in the tail of its prior, which has 95% between {lower} and {upper}",
        parameter.name,
        figure(estimate)
    );
    let remedy = "check the prior, and the units of the catches, indices and weights";
    Some(SuspectValue::new(finding, remedy, &parameter.origin))
}
