//! Posterior predictive checks, leave-one-out cross-validation, and the OFL's dependence on each prior.

use crate::diagnose::{Checks, Loo, POWERS, UNRELIABLE_K};
use crate::report::figure::{Axis, BLUE, Figure, GREY, Layer, Mark, Panel, RED};
use crate::report::section::{Block, Entry, Section, Table, known, row};
use crate::stock::Units;

/// The figure has no more priors than this.
const MOST_PRIORS: usize = 12;

pub fn checks(checks: &Checks, units: &Units) -> Section {
    let mut section = Section::new("Bayesian checks");
    if !checks.converged {
        section.add(Block::Verdict("The run has NOT converged, so no check or OFL here can be trusted.".into(), false));
    }
    let rows = checks.predictive.iter().map(|own| {
        row![
            own.fleet.as_str(),
            own.kind.words(),
            Entry::count(own.observations.len()),
            Entry::Share(own.coverage),
            Entry::Fixed(own.p_value, 3)
        ]
    });
    let caption = "p is the share of replicated data that the model fits worse than the real data, by squared \
        residuals for an index and \
                   by the Freeman-Tukey statistic over all ages for compositions. Near 0 the data have too much \
                   weight or are \
                   misfitted, and near 1 they have too little.";
    section.add(Table::new(
        "Posterior predictive checks",
        caption,
        ["Fleet", "Data", "Observations", "Within the 95% interval", "p"],
        rows,
    ));
    section.add(cross_validation(checks));
    section.add(pareto(checks));
    let mut priors = Vec::from_iter(&checks.priors);
    let size = |change: [f64; 2]| (change[1] - change[0]).abs();
    priors.sort_by(|a, b| size(b.change).total_cmp(&size(a.change)));
    let names =
        POWERS.map(|power| format!("{}, to the power {power}", if power < 1.0 { "Weaker" } else { "Stronger" }));
    let shown: Vec<_> = priors.iter().take(MOST_PRIORS).rev().collect();
    let points = |power: usize| {
        shown.iter().zip(0..).map(move |(own, height): (_, i32)| (100.0 * own.change[power], height.into()))
    };
    let layers = [
        Layer::upright("No change", 0, GREY, 0.0).unlisted(),
        Layer::new(&names[0], Mark::Rings, RED, points(0)),
        Layer::new(&names[1], Mark::Dots, BLUE, points(1)),
    ];
    let panel = Panel::new(
        Axis::free("Change in the median OFL (%)").including([-1.0, 1.0]),
        Axis::named(shown.iter().map(|own| own.parameter.clone()).collect()),
        layers,
    );
    let caption = "Each prior is raised to a power, and the draws are reweighted. A change well above the OFL's Monte \
        Carlo error means that the prior matters.";
    section.add(
        Figure::new("How the OFL depends on each prior", caption, (!shown.is_empty()).then_some(panel))
            .of_height(110 + 54 * shown.len() as u32),
    );
    let rows = priors.iter().map(|own| {
        row![
            own.parameter.as_str(),
            own.ofl[0],
            Entry::Change(own.change[0]),
            own.ofl[1],
            Entry::Change(own.change[1]),
            Entry::Fixed(own.pareto_k, 2)
        ]
    });
    let caption = format!(
        "The median OFL in {}, with each prior to the power {} and to {}. With a Pareto k above {UNRELIABLE_K}, \
         sample again under the other prior.",
        units.mass, POWERS[0], POWERS[1]
    );
    section.add(Table::new(
        "Power scaling",
        caption,
        ["Prior on", "Weaker", "Change if weaker", "Stronger", "Change if stronger", "Pareto k"],
        rows,
    ));
    section
}

fn cross_validation(checks: &Checks) -> Table {
    let line = |fleet: &str, data: &str, own: Loo| {
        row![
            fleet,
            data,
            Entry::count(own.observations),
            Entry::Fixed(own.elpd_loo, 1),
            Entry::Fixed(own.se, 1),
            Entry::Fixed(own.p_loo, 1),
            Entry::count(own.unreliable)
        ]
    };
    let data = |kind| if kind == crate::diagnose::Kind::Index { "index" } else { "ages" };
    let rows =
        checks.predictive.iter().filter_map(|own| Some(line(&own.fleet, data(own.kind), Loo::of(&own.observations)?)));
    let caption = "The expected log predictive density (elpd) of each index value and composition from all the \
        others, by Pareto-smoothed \
                   importance sampling. `baranov report A B` compares it between runs.";
    let header = [
        "Fleet",
        "Data",
        "Observations",
        "elpd",
        "SE",
        "Effective parameters",
        &format!("Pareto k above {UNRELIABLE_K}"),
    ];
    Table::new(
        "Leave-one-out cross-validation",
        caption,
        header,
        rows.chain(checks.loo.map(|all| line("all", "all", all))),
    )
}

fn pareto(checks: &Checks) -> Figure {
    let layers = checks.predictive.iter().enumerate().map(|(place, own)| {
        let (data, mark) = if own.kind == crate::diagnose::Kind::Index {
            ("index", Mark::Dots)
        } else {
            ("ages", [Mark::Rings, Mark::Crosses][place % 2])
        };
        Layer::new(
            format!("{} {data}", own.fleet),
            mark,
            Layer::colour(place),
            own.observations.iter().map(|seen| (seen.time, known(seen.pareto_k))),
        )
    });
    let panel = Panel::new(
        Axis::years(),
        Axis::amount("Pareto k"),
        [Layer::level("Limit", 14, GREY, UNRELIABLE_K)].into_iter().chain(layers),
    );
    let caption = format!(
        "Above {UNRELIABLE_K}, an observation moves the posterior so much that its part of the cross-validation is \
         unreliable."
    );
    Figure::new("Influence of each observation", caption, Some(panel).filter(|own| own.layers.len() > 1)).of_height(560)
}

/// Too long for the page.
pub fn by_observation(checks: &Checks) -> Table {
    let rows = checks.predictive.iter().flat_map(|own| {
        own.observations.iter().map(|seen| {
            let [lower, upper] = seen.predictive.most;
            row![
                own.fleet.as_str(),
                own.kind.words(),
                seen.year,
                seen.month,
                seen.observed,
                lower,
                upper,
                seen.elpd_loo,
                seen.pareto_k
            ]
        })
    });
    let header =
        ["Fleet", "Data", "Year", "Month", "Observed", "Predictive 2.5%", "Predictive 97.5%", "elpd", "Pareto k"];
    Table::new("Cross-validation by observation", "", header, rows)
}
