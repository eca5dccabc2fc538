//! The specification, its distributions, and the ABC by P*.

use super::unconverged::marked;
use crate::advice::{Scalar, Specification};
use crate::report::advice::{lognormal_route, overfished_level, remarks};
use crate::report::figure::{Axis, BLACK, BLUE, Figure, Layer, Mark, Panel, RED, SKY};
use crate::report::scenario::AbcRow;
use crate::report::section::{Entry, Section, Table, known, row};
use crate::report::shapes::{histogram, lognormal, relative};
use crate::run::Results;

pub(super) fn section(results: &Results) -> Section {
    let (mut section, advice) = (Section::new("Advice"), results.advice());
    section.add(specification(results));
    section.add(remarks(advice).join(" ").replace("+/- is Monte Carlo error. ", ""));
    if results.policy.has_lognormal_form() && results.draws.is_some() {
        let at_mode = results.mode.as_ref().map(|mode| results.policy.at_mode(&mode.uncertainty.basis));
        section.add(lognormal_route(at_mode.as_ref()));
    }
    section.add(distributions(results));
    section.add(by_pstar(results));
    marked(section, results)
}

fn specification(results: &Results) -> Table {
    let (advice, mass) = (results.advice(), &results.stock.units.mass);
    let (limits, sampled) = (&advice.limits, advice.sampled.as_ref());
    let amounts = [
        ("Biomass that the rule goes by", Some(advice.biomass), None),
        ("Overfishing limit, OFL", Some(limits.ofl), sampled.map(|own| own.mcse_ofl)),
        ("Acceptable biological catch, ABC", Some(limits.abc), sampled.map(|own| own.mcse_abc)),
        ("Harvest guideline", limits.harvest_guideline, None),
        ("Annual catch limit", limits.acl, None),
        ("Annual catch target", limits.act, None),
        ("Catch allowed", Some(limits.allowed_catch), None),
    ];
    let line =
        |label: String, value: Entry, error: Option<f64>| row![label, value, error.map_or("".into(), Entry::from)];
    let mut rows: Vec<_> = amounts
        .into_iter()
        .filter_map(|(label, value, error)| Some(line(format!("{label} ({mass})"), value?.into(), error)))
        .collect();
    rows.extend(
        advice.sigma.map(|sigma| line("Sigma".into(), Entry::Fixed(sigma, 3), sampled.and_then(|own| own.mcse_sigma))),
    );
    rows.push(row!["Buffer, ABC over OFL", Entry::Fixed(advice.buffer, 3)]);
    rows.push(row!["Probability that the stock is overfished", Entry::Share(advice.probability_overfished)]);
    rows.push(row!["Probability of overfishing in the last year", Entry::Share(advice.probability_overfishing)]);
    let header = ["Quantity", "Value"].into_iter().chain(sampled.map(|_| "Monte Carlo error"));
    let overfished_level = overfished_level(&results.policy, mass);
    let caption = format!("Under the {}. The stock is overfished below {overfished_level}.", advice.settings());
    Table::new(format!("Specification for {}", advice.year), caption, header, rows)
}

/// The density of the OFL or the ABC, or of sigma, and the width of its bins if it is a histogram.
pub(super) fn density(results: &Results, name: &str, specified: f64) -> (Vec<(f64, f64)>, Option<f64>) {
    let Specification { year, model_sigma, .. } = *results.advice();
    match results.pooled(&Scalar::new(name, year)).map(|draws| histogram(&draws)) {
        Some((bins, width)) => (bins, Some(width)),
        None if name == "sigma" => (Vec::new(), None),
        None => (lognormal(specified, model_sigma), None),
    }
}

fn distributions(results: &Results) -> Figure {
    let (advice, mass) = (results.advice(), &results.stock.units.mass);
    let panel = |name: &str, label: String, specified: f64| {
        let (points, width) = density(results, name, specified);
        let shape = match width {
            _ if points.is_empty() => return Panel::default(),
            Some(width) => Layer::new("Posterior", Mark::Bars(width), SKY, relative(points)),
            None => Layer::new("Lognormal approximation", Mark::Line, BLUE, relative(points)),
        };
        let beside = (name == "ofl").then(|| Layer::upright("Specified ABC", 12, RED, advice.limits.abc));
        let layers = [shape, Layer::upright("Specified value", 0, BLACK, specified)].into_iter().chain(beside);
        Panel::new(Axis::free(label), Axis::amount("Relative density"), layers)
    };
    let panels = [
        panel("ofl", format!("OFL ({mass})"), advice.limits.ofl),
        panel("abc", format!("ABC ({mass})"), advice.limits.abc),
        panel("sigma", "Sigma (on the log scale)".into(), known(advice.sigma)),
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
    let mut rows = Vec::new();
    for own in all.chunk_by(|a, b| a.category == b.category) {
        let cells = |label: String, cell: fn(&AbcRow) -> Entry| {
            row![i32::from(own[0].category), Entry::Fixed(known(own[0].sigma), 3), label]
                .into_iter()
                .chain(own.iter().map(cell))
                .collect()
        };
        rows.push(cells(format!("ABC ({})", results.stock.units.mass), |own| own.abc.into()));
        rows.push(cells("Probability above the OFL".into(), |own| Entry::Share(own.probability_overfishing)));
    }
    let pstars = all.iter().take_while(|own| own.category == all[0].category).map(|own| format!("P* {}", own.pstar));
    let header = ["Category", "Sigma", "Quantity"].map(String::from).into_iter().chain(pstars);
    let caption = "The probability is the model's own. It is below P* wherever sigma is above the model's.";
    Table::new("ABC by category and P*", caption, header, rows)
}
