//! Priors against posteriors, and the table of parameters.

use priors::{Bounds, Distribution};

use super::population::centre;
use crate::advice::Scalar;
use crate::report::figure::{Axis, BLACK, BLUE, Figure, Layer, Mark, Panel, RED, SKY};
use crate::report::grid::number;
use crate::report::section::{Section, Table, known, row};
use crate::report::shapes::{Density, histogram, traced};
use crate::run::Results;
use crate::stock::{Parameter, ParameterId, ParameterShape, PeriodEffect, Prior, Scale, Stock};

pub(super) fn section(results: &Results) -> Section {
    let mut section = Section::new("Parameters");
    let mut fixed = Vec::new();
    let mut panels = Vec::new();
    for key in key_parameters(&results.stock) {
        let parameter = &results.stock.parameters[key.id];
        match panel(results, &key) {
            Some(panel) => panels.push(panel),
            None => fixed.push(format!("{} at {}", parameter.name, number(value(results, parameter)))),
        }
    }
    if !fixed.is_empty() {
        section.add(format!(
            "These are fixed, or held by a bound, so no interval has their uncertainty: {}.",
            fixed.join("; ")
        ));
    }
    let what = if results.draws.is_some() { "the posterior" } else { "the normal approximation at the mode" };
    let caption = format!(
        "Each prior is scaled to its bounds, and is uniform on the parameter's own scale where none was given. Where \
         it lies close to {what}, the data say little."
    );
    section.add(Figure::new("Priors and posteriors", caption, panels));
    section.add(table(results));
    section
}

/// A parameter that gets a panel of its own.
pub(super) struct KeyParameter {
    pub id: ParameterId,
    pub title: String,
    pub axis_label: &'static str,
}

/// Natural mortality, steepness, ln R0, each catchability with its periods, mortality's other levels, and growth.
pub(super) fn key_parameters(stock: &Stock) -> Vec<KeyParameter> {
    const PLAIN_LABEL: &str = "Value of the parameter";
    const CATCHABILITY_LABEL: &str = "q (index over abundance)";
    let mut keys = Vec::new();
    let mut add = |id, title: &str, axis_label| keys.push(KeyParameter { id, title: title.into(), axis_label });

    let has_male_mortality = stock.biology.male_mortality.is_some();
    let title = if has_male_mortality { "Natural mortality of females" } else { "Natural mortality" };
    add(stock.biology.natural_mortality.base, title, "M (per year)");
    if let Some(steepness) = stock.recruitment.steepness() {
        add(steepness.base, "Steepness", "h (share of unfished recruits)");
    }
    if let Some(ln_r0) = &stock.recruitment.ln_r0 {
        add(ln_r0.base, "Unfished recruitment", "ln R0");
    }
    for fleet in &stock.fleets {
        let Some(index) = fleet.index() else { continue };
        let catchability = &index.catchability;
        let title = format!("Catchability of {}", fleet.name);
        add(catchability.base, &title, CATCHABILITY_LABEL);
        let label = if catchability.period_effect == PeriodEffect::Replace { CATCHABILITY_LABEL } else { PLAIN_LABEL };
        for period in &catchability.periods {
            add(period.parameter, &format!("{title} from {}", period.years.start()), label);
        }
    }
    for (id, Parameter { name, .. }) in stock.ordered() {
        if name.starts_with("natural_mortality.") && !name.contains(".deviations") {
            add(id, name, PLAIN_LABEL);
        }
    }
    for (id, parameter @ Parameter { name, shape, .. }) in stock.estimated() {
        if parameter.process() == "growth" && *shape == ParameterShape::Scalar {
            add(id, name, PLAIN_LABEL);
        }
    }
    keys
}

/// A parameter's median or estimate, or the value at which it is fixed.
pub(super) fn value(results: &Results, parameter: &Parameter) -> f64 {
    let centre = results.spread(&parameter.name, None).centre;
    if centre.is_nan() { parameter.values[0] } else { centre }
}

/// The fleet whose catchability a parameter multiplies. A run reports their product, to which the parameter's own prior
/// and bounds do not apply.
fn mirrored_fleet(stock: &Stock, id: ParameterId) -> Option<&str> {
    let index = stock.fleets.iter().filter_map(|fleet| fleet.index()).find(|index| index.catchability.base == id)?;
    Some(&stock.fleets[index.mirror?].name)
}

/// The prior that an estimated parameter has in the posterior: the one that was given, or uniform between its bounds.
fn prior(parameter: &Parameter) -> Option<Prior> {
    let Bounds { lower, upper } = parameter.scaled_range();
    let uniform =
        Distribution::uniform(lower, upper).ok().map(|distribution| Prior { distribution, scale: parameter.scale });
    parameter.prior.or(uniform).filter(|_| parameter.is_estimated())
}

/// The density of a parameter's draws, or after a fit of its normal approximation.
pub(super) fn density(results: &Results, parameter: &Parameter) -> Density {
    let scalar = Scalar::new(&parameter.name, None);
    if let Some(draws) = results.pooled(&scalar) {
        return histogram(&draws);
    }
    let estimate = results.mode.as_ref().and_then(|mode| mode.estimate(&scalar));
    let Some(normal) = estimate.and_then(|estimate| Distribution::normal(estimate.value?, estimate.sd?).ok()) else {
        return Density::default();
    };
    let range = if parameter.is_estimated() { parameter.range() } else { Bounds { lower: 0.0, upper: f64::INFINITY } };
    let ends = [0.001, 0.999].map(|probability| normal.quantile(probability).clamp(range.lower, range.upper));
    Density::curve(traced(ends, |x| normal.density(x)))
}

/// A prior's density on the natural scale, truncated to the parameter's range. For a prior p on the scale g:
///
/// `density(x) = p(g(x)) g'(x) / P(within the range)`
///
/// It covers as much of the prior as leaves in sight a posterior that runs from `low` to `high`.
fn prior_curve(Prior { distribution, scale }: Prior, range: Bounds, low: f64, high: f64) -> Vec<(f64, f64)> {
    let scaled_range = Bounds { lower: scale.apply(range.lower), upper: scale.apply(range.upper) };
    let mass_within = 1.0 - distribution.mass_outside(scaled_range);
    let reach = 1.5 * (high - low);
    let from = scale.undo(distribution.quantile(0.005)).clamp(low - reach, low).max(range.lower);
    let to = scale.undo(distribution.quantile(0.995)).clamp(high, high + reach).min(range.upper);
    traced([from, to], |x| distribution.density(scale.apply(x)) * scale.slope(x) / mass_within)
}

/// A parameter's posterior beside its prior. There is no panel for a parameter that does not vary.
fn panel(results: &Results, key: &KeyParameter) -> Option<Panel> {
    let parameter = &results.stock.parameters[key.id];
    let Density { points, bin_width } = density(results, parameter);
    let &(low, _) = points.first()?;
    let &(high, _) = points.last()?;
    let peak = points.iter().map(|&(_, density)| density).fold(0.0, f64::max);
    let mut layers = vec![match bin_width {
        Some(width) => Layer::new("Posterior", Mark::Bars(width), SKY, points),
        None => Layer::new("Normal approximation", Mark::Line, BLUE, points),
    }];
    if let Some(prior) = prior(parameter)
        && mirrored_fleet(&results.stock, key.id).is_none()
    {
        layers.push(Layer::new("Prior", Mark::Dashed(14), RED, prior_curve(prior, parameter.range(), low, high)));
    }
    if let Some(mode) = &results.mode
        && results.draws.is_some()
    {
        layers.push(Layer::upright("Mode", 4, BLACK, known(mode.value(&Scalar::new(&parameter.name, None)))));
    }
    Some(Panel::new(Axis::free(key.axis_label), Axis::amount("Density").up_to(2.0 * peak), layers).titled(&key.title))
}

fn describe_prior(stock: &Stock, id: ParameterId) -> String {
    let mut description = match stock.parameters[id].prior {
        Some(Prior { distribution, scale: Scale::Log }) => format!("{distribution} on its logarithm"),
        Some(Prior { distribution, .. }) => distribution.to_string(),
        None => "none".into(),
    };
    if let Some(fleet) = mirrored_fleet(stock, id) {
        description += &format!("; the prior and the bounds are on its ratio to the catchability of {fleet}");
    }
    description
}

fn table(results: &Results) -> Table {
    let mut rows = Vec::new();
    for (id, parameter) in results.stock.estimated() {
        // Yearly fishing mortalities are series in all but name.
        if parameter.shape != ParameterShape::Scalar || parameter.name.starts_with("f.") {
            continue;
        }
        let spread = results.spread(&parameter.name, None);
        let [lower, upper] = spread.most;
        let range = parameter.range();
        let prior = describe_prior(&results.stock, id);
        rows.push(row![parameter.name.as_str(), spread.centre, lower, upper, range.lower, range.upper, prior]);
    }
    let header = ["Parameter", centre(results), "2.5%", "97.5%", "Lower bound", "Upper bound", "Prior"];
    let caption = "On their natural scales. summary.csv also has the deviations and any yearly rates.";
    Table::new("Estimated parameters", caption, header, rows)
}
