//! The specification, its distributions, and the ABC by P*.

use super::unconverged::marked;
use crate::advice::{Scalar, Specification};
use crate::report::advice::{lognormal_route, overfished_level, remarks};
use crate::report::figure::{Axis, BLACK, BLUE, Figure, Layer, Mark, Panel, RED, SKY};
use crate::report::scenario::AbcRow;
use crate::report::section::{Entry, Section, Table, known, row};
use crate::report::shapes::{Density, histogram, lognormal, relative};
use crate::run::Results;

pub(super) fn section(results: &Results) -> Section {
    let mut section = Section::new("Advice");
    section.add(specification(results));
    section.add(remarks(results.advice()).join(" ").replace("+/- is Monte Carlo error. ", ""));
    if results.policy.has_lognormal_form() && results.draws.is_some() {
        let at_mode = results.mode.as_ref().map(|mode| results.policy.at_mode(&mode.uncertainty.rule_inputs));
        section.add(lognormal_route(at_mode.as_ref()));
    }
    section.add(distributions(results));
    section.add(by_pstar(results));
    marked(section, results)
}

fn specification(results: &Results) -> Table {
    let advice = results.advice();
    let mass = &results.stock.units.mass;
    let limits = &advice.limits;
    let sampled = advice.sampled.as_ref();
    let error_cell = |error: Option<f64>| error.map_or("".into(), Entry::from);

    let mut rows = Vec::new();
    let mut add_mass = |label: &str, value: Option<f64>, error: Option<f64>| {
        if let Some(value) = value {
            rows.push(row![format!("{label} ({mass})"), value, error_cell(error)]);
        }
    };
    add_mass("Biomass that the rule goes by", Some(advice.biomass), None);
    add_mass("Overfishing limit, OFL", Some(limits.ofl), sampled.map(|sampled| sampled.mcse_ofl));
    add_mass("Acceptable biological catch, ABC", Some(limits.abc), sampled.map(|sampled| sampled.mcse_abc));
    add_mass("Harvest guideline", limits.harvest_guideline, None);
    add_mass("Annual catch limit", limits.acl, None);
    add_mass("Annual catch target", limits.act, None);
    add_mass("Catch allowed", Some(limits.allowed_catch), None);
    if let Some(sigma) = advice.sigma {
        rows.push(row!["Sigma", Entry::Fixed(sigma, 3), error_cell(sampled.and_then(|sampled| sampled.mcse_sigma))]);
    }
    rows.push(row!["Buffer, ABC over OFL", Entry::Fixed(advice.buffer, 3)]);
    rows.push(row!["Probability that the stock is overfished", Entry::Share(advice.probability_overfished)]);
    rows.push(row!["Probability of overfishing in the last year", Entry::Share(advice.probability_overfishing)]);
    let header = ["Quantity", "Value"].into_iter().chain(sampled.map(|_| "Monte Carlo error"));
    let overfished_level = overfished_level(&results.policy, &results.stock);
    let caption = format!("Under the {}. The stock is overfished below {overfished_level}.", advice.settings());
    Table::new(format!("Specification for {}", advice.year), caption, header, rows)
}

/// The density of the OFL, the ABC or sigma. After a fit, a limit is lognormal about its `specified` value, and sigma
/// has no density.
pub(super) fn density(results: &Results, quantity: &str, specified: f64) -> Density {
    let Specification { year, model_sigma, .. } = *results.advice();
    match results.pooled(&Scalar::new(quantity, year)) {
        Some(draws) => histogram(&draws),
        None if quantity == "sigma" => Density::default(),
        None => Density::curve(lognormal(specified, model_sigma)),
    }
}

fn distribution_panel(results: &Results, quantity: &str, x_label: String, specified: f64) -> Panel {
    let Density { points, bin_width } = density(results, quantity, specified);
    if points.is_empty() {
        return Panel::default();
    }
    let distribution = match bin_width {
        Some(width) => Layer::new("Posterior", Mark::Bars(width), SKY, relative(points)),
        None => Layer::new("Lognormal approximation", Mark::Line, BLUE, relative(points)),
    };
    let mut layers = vec![distribution, Layer::upright("Specified value", 0, BLACK, specified)];
    if quantity == "ofl" {
        layers.push(Layer::upright("Specified ABC", 12, RED, results.advice().limits.abc));
    }
    Panel::new(Axis::free(x_label), Axis::amount("Relative density"), layers)
}

fn distributions(results: &Results) -> Figure {
    let advice = results.advice();
    let mass = &results.stock.units.mass;
    let panels = [
        distribution_panel(results, "ofl", format!("OFL ({mass})"), advice.limits.ofl),
        distribution_panel(results, "abc", format!("ABC ({mass})"), advice.limits.abc),
        distribution_panel(results, "sigma", "Sigma (on the log scale)".into(), known(advice.sigma)),
    ];
    let basis = match results.draws {
        Some(_) => "The rule applied to each draw, without the outer 0.5% at either end.",
        None => "Lognormals about the estimates, with the OFL's asymptotic error.",
    };
    let caption = format!(
        "{basis} The share of the OFL's distribution left of the ABC is the model's own probability of overfishing."
    );
    Figure::new(format!("Distributions of the advice for {}", advice.year), caption, panels)
}

fn by_pstar(results: &Results) -> Table {
    let all = AbcRow::table(&results.policy, &[&results.years[0]]);
    let by_category = || all.chunk_by(|row, next| row.category == next.category);
    let mut rows = Vec::new();
    for of_category in by_category() {
        let category = i32::from(of_category[0].category);
        let sigma = Entry::Fixed(known(of_category[0].sigma), 3);
        let mut abcs = row![category, sigma.clone(), format!("ABC ({})", results.stock.units.mass)];
        let mut probabilities = row![category, sigma, "Probability above the OFL"];
        for at_pstar in of_category {
            abcs.push(at_pstar.abc.into());
            probabilities.push(Entry::Share(at_pstar.probability_overfishing));
        }
        rows.extend([abcs, probabilities]);
    }
    let pstars = by_category().next().unwrap_or_default().iter().map(|row| format!("P* {}", row.pstar));
    let header = ["Category", "Sigma", "Quantity"].map(String::from).into_iter().chain(pstars);
    let caption = "The probability is the model's own. It is below P* wherever sigma is above the model's.";
    Table::new("ABC by category and P*", caption, header, rows)
}
