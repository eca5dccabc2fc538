//! Priors against posteriors, and the table of parameters.

use priors::{Bounds, Distribution};

use super::population::centre;
use crate::advice::Scalar;
use crate::report::figure::{Axis, BLACK, BLUE, Figure, Layer, Mark, Panel, RED, SKY};
use crate::report::grid::number;
use crate::report::section::{Entry, Section, Table, known, row};
use crate::report::shapes::{histogram, traced};
use crate::run::Results;
use crate::stock::{Parameter, ParameterId, ParameterShape, PeriodEffect, Prior, Stock};

pub(super) fn section(results: &Results) -> Section {
    let (mut section, stock) = (Section::new("Parameters"), &results.stock);
    let is_spread = |own: &(ParameterId, String, &str)| !density(results, &stock.parameters[own.0]).0.is_empty();
    let (spread, fixed): (Vec<_>, Vec<_>) = key_parameters(stock).into_iter().partition(is_spread);
    let value = |id: ParameterId| number(value(results, &stock.parameters[id]));
    let fixed: Vec<String> =
        fixed.into_iter().map(|(id, ..)| format!("{} at {}", stock.parameters[id].name, value(id))).collect();
    if !fixed.is_empty() {
        section.add(format!(
            "These are fixed, or held by a bound, so no interval has their uncertainty: {}.",
            fixed.join("; ")
        ));
    }
    let panels = spread.into_iter().map(|(id, title, label)| panel(results, id, label).titled(title));
    let what = if results.draws.is_some() { "the posterior" } else { "the normal approximation at the mode" };
    let caption = format!(
        "Each prior is scaled to its bounds, and is uniform on the parameter's own scale where none was given. Where \
         it lies close to {what}, the data say little."
    );
    section.add(Figure::new("Priors and posteriors", caption, panels));
    section.add(table(results));
    section
}

/// Natural mortality, steepness, ln R0, each catchability with its periods, and then mortality's other levels; each
/// with a title and a label.
pub(super) fn key_parameters(stock: &Stock) -> Vec<(ParameterId, String, &'static str)> {
    const PART: &str = "Value of the parameter";
    let (recruitment, biology) = (&stock.recruitment, &stock.biology);
    let whose = if biology.male_mortality.is_some() { "Natural mortality of females" } else { "Natural mortality" };
    let mut all = vec![(biology.natural_mortality.base, whose.to_owned(), "M (per year)")];
    all.extend(recruitment.steepness().map(|own| (own.base, "Steepness".into(), "h (share of unfished recruits)")));
    all.extend(recruitment.ln_r0.as_ref().map(|own| (own.base, "Unfished recruitment".into(), "ln R0")));
    for (fleet, index) in stock.fleets.iter().filter_map(|fleet| Some((&fleet.name, fleet.index()?))) {
        let (own, label) = (&index.catchability, "q (index over abundance)");
        all.push((own.base, format!("Catchability of {fleet}"), label));
        let label = if own.period_effect == PeriodEffect::Replace { label } else { PART };
        all.extend(
            own.periods.iter().map(|period| {
                (period.parameter, format!("Catchability of {fleet} from {}", period.years.start()), label)
            }),
        );
    }
    let is_level = |own: &Parameter| own.name.starts_with("natural_mortality.") && !own.name.contains(".deviations");
    all.extend(stock.ordered().filter(|(_, own)| is_level(own)).map(|(id, own)| (id, own.name.clone(), PART)));
    all
}

/// Its median or estimate, or the value at which it is fixed.
pub(super) fn value(results: &Results, parameter: &Parameter) -> f64 {
    Some(results.spread(&parameter.name, None).centre).filter(|own| !own.is_nan()).unwrap_or(parameter.values[0])
}

/// The fleet whose catchability a parameter multiplies. A run reports their product, to which the parameter's own prior
/// and bounds do not apply.
fn mirrored_fleet(stock: &Stock, id: ParameterId) -> Option<&str> {
    let index = stock.fleets.iter().filter_map(|fleet| fleet.index()).find(|index| index.catchability.base == id)?;
    Some(&stock.fleets[index.mirror?].name)
}

/// That of the posterior: its own, or uniform between two bounds.
fn prior(parameter: &Parameter) -> Option<Prior> {
    let Bounds { lower, upper } = parameter.scaled_range();
    let uniform =
        Distribution::uniform(lower, upper).ok().map(|distribution| Prior { distribution, scale: parameter.scale });
    parameter.prior.or(uniform).filter(|_| parameter.is_estimated())
}

/// The density of the draws or of the normal approximation, and the width of its bins if it is a histogram.
pub(super) fn density(results: &Results, parameter: &Parameter) -> (Vec<(f64, f64)>, Option<f64>) {
    let scalar = Scalar::new(&parameter.name, None);
    if let Some((bins, width)) = results.pooled(&scalar).map(|draws| histogram(&draws)) {
        return (bins, Some(width));
    }
    let estimate = results.mode.as_ref().and_then(|mode| mode.estimate(&scalar));
    let normal = estimate.and_then(|own| Distribution::normal(own.value?, own.sd?).ok());
    let range = if parameter.is_estimated() { parameter.range() } else { Bounds { lower: 0.0, upper: f64::INFINITY } };
    let points = normal.map(|own| {
        traced([0.001, 0.999].map(|share| own.quantile(share).clamp(range.lower, range.upper)), |x| own.density(x))
    });
    (points.unwrap_or_default(), None)
}

fn panel(results: &Results, id: ParameterId, label: &str) -> Panel {
    let parameter = &results.stock.parameters[id];
    let (points, width) = density(results, parameter);
    let (Some(&(low, _)), Some(&(high, _))) = (points.first(), points.last()) else { return Panel::default() };
    let top = points.iter().map(|point| point.1).fold(0.0, f64::max);
    let mut layers = vec![match width {
        Some(width) => Layer::new("Posterior", Mark::Bars(width), SKY, points),
        None => Layer::new("Normal approximation", Mark::Line, BLUE, points),
    }];
    if let (Some(Prior { distribution, scale }), None) = (prior(parameter), mirrored_fleet(&results.stock, id)) {
        let range = parameter.range();
        let kept = 1.0
            - distribution.mass_outside(Bounds { lower: scale.apply(range.lower), upper: scale.apply(range.upper) });
        // As much of the prior as leaves the posterior in sight.
        let [from, to] = [0.005, 0.995].map(|share| scale.undo(distribution.quantile(share)));
        let (from, to) = (from.clamp(low - 1.5 * (high - low), low), to.clamp(high, high + 1.5 * (high - low)));
        let density = |x: f64| distribution.density(scale.apply(x)) * scale.slope(x) / kept;
        layers.push(Layer::new(
            "Prior",
            Mark::Dashed(14),
            RED,
            traced([from.max(range.lower), to.min(range.upper)], density),
        ));
    }
    let mode = results
        .mode
        .as_ref()
        .filter(|_| results.draws.is_some())
        .and_then(|mode| mode.value(&Scalar::new(&parameter.name, None)));
    layers.push(Layer::upright("Mode", 4, BLACK, known(mode)));
    Panel::new(Axis::free(label), Axis::amount("Density").up_to(2.0 * top), layers)
}

fn table(results: &Results) -> Table {
    let line = |(id, own): (ParameterId, &Parameter)| {
        let (spread, range) = (results.spread(&own.name, None), own.range());
        let on = own.prior.filter(|prior| prior.scale == crate::stock::Scale::Log).map_or("", |_| " on its logarithm");
        let mut prior = own.prior.map_or("none".into(), |prior| format!("{}{on}", prior.distribution));
        if let Some(fleet) = mirrored_fleet(&results.stock, id) {
            prior += &format!("; the prior and the bounds are on its ratio to the catchability of {fleet}");
        }
        row![
            own.name.as_str(),
            spread.centre,
            spread.most[0],
            spread.most[1],
            Entry::from(range.lower),
            range.upper,
            prior
        ]
    };
    // Yearly fishing mortalities are series in all but name.
    let rows = results
        .stock
        .estimated()
        .filter(|(_, own)| own.shape == ParameterShape::Scalar && !own.name.starts_with("f."))
        .map(line);
    let header = ["Parameter", centre(results), "2.5%", "97.5%", "Lower bound", "Upper bound", "Prior"];
    Table::new(
        "Estimated parameters",
        "On their natural scales. summary.csv also has the deviations and any yearly rates.",
        header,
        rows,
    )
}
