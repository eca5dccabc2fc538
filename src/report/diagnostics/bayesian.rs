//! Posterior predictive checks, leave-one-out cross-validation, and the OFL's dependence on each prior.

use crate::diagnose::{Checks, Kind, Loo, POWERS, PriorEffect, SourceCheck, UNRELIABLE_K, with_subset};
use crate::report::figure::{Axis, BLUE, Figure, GREY, Layer, Mark, Panel, RED};
use crate::report::section::{Entry, Section, Table, known, row};
use crate::stock::Units;

/// The figure has no more priors than this.
const MOST_PRIORS: usize = 12;
// The places of the two powers in `POWERS`, and in a prior's effects.
const WEAKER: usize = 0;
const STRONGER: usize = 1;

pub fn checks(checks: &Checks, units: &Units) -> Section {
    let mut section = Section::new("Bayesian checks");
    if !checks.converged {
        section.add_warning("The run has NOT converged, so no check or OFL here can be trusted.");
    }
    section.add(predictive_table(checks));
    section.add(cross_validation_table(checks));
    section.add(influence_figure(checks));

    let effect_size = |prior: &PriorEffect| (prior.change[STRONGER] - prior.change[WEAKER]).abs();
    let mut priors = Vec::from_iter(&checks.priors);
    priors.sort_by(|first, second| effect_size(second).total_cmp(&effect_size(first)));
    section.add(power_scaling_figure(&priors));
    section.add(power_scaling_table(&priors, units));
    section
}

fn predictive_table(checks: &Checks) -> Table {
    let rows = checks.predictive.iter().map(|source| {
        row![
            source.fleet.as_str(),
            with_subset(source.kind.words(), &source.subset),
            Entry::count(source.observations.len()),
            Entry::Share(source.coverage),
            Entry::Fixed(source.p_value, 3)
        ]
    });
    let caption = "p is the share of replicated data that the model fits worse than the real data, by squared \
        residuals for single values and by the Freeman-Tukey statistic over all bins for compositions. Near 0 the data have \
        too much weight or are misfitted, and near 1 they have too little.";
    let header = ["Fleet", "Data", "Observations", "Within the 95% interval", "p"];
    Table::new("Posterior predictive checks", caption, header, rows)
}

/// `priors` run from the largest effect to the smallest, and are drawn from the top down.
fn power_scaling_figure(priors: &[&PriorEffect]) -> Figure {
    let shown: Vec<_> = priors.iter().take(MOST_PRIORS).rev().collect();
    let changes = |power: usize| {
        shown.iter().enumerate().map(move |(height, prior)| (100.0 * prior.change[power], height as f64))
    };
    let layers = [
        Layer::upright("No change", 0, GREY, 0.0).unlisted(),
        Layer::new(format!("Weaker, to the power {}", POWERS[WEAKER]), Mark::Rings, RED, changes(WEAKER)),
        Layer::new(format!("Stronger, to the power {}", POWERS[STRONGER]), Mark::Dots, BLUE, changes(STRONGER)),
    ];
    let x = Axis::free("Change in the median OFL (%)").including([-1.0, 1.0]);
    let y = Axis::named(shown.iter().map(|prior| prior.parameter.clone()).collect());
    let panel = (!shown.is_empty()).then(|| Panel::new(x, y, layers));
    let caption = "Each prior is raised to a power, and the draws are reweighted. A change well above the OFL's Monte \
        Carlo error means that the prior matters.";
    Figure::new("How the OFL depends on each prior", caption, panel).of_height(110 + 54 * shown.len() as u32)
}

fn power_scaling_table(priors: &[&PriorEffect], units: &Units) -> Table {
    let rows = priors.iter().map(|prior| {
        row![
            prior.parameter.as_str(),
            prior.ofl[WEAKER],
            Entry::Change(prior.change[WEAKER]),
            prior.ofl[STRONGER],
            Entry::Change(prior.change[STRONGER]),
            Entry::Fixed(prior.pareto_k, 2)
        ]
    });
    let caption = format!(
        "The median OFL in {}, with each prior to the power {} and to {}. With a Pareto k above {UNRELIABLE_K}, \
         sample again under the other prior.",
        units.mass, POWERS[WEAKER], POWERS[STRONGER]
    );
    let header = ["Prior on", "Weaker", "Change if weaker", "Stronger", "Change if stronger", "Pareto k"];
    Table::new("Power scaling", caption, header, rows)
}

/// A kind of data, as cross-validation names it. It scores a whole composition, and not only its mean.
fn data_name(source: &SourceCheck) -> String {
    with_subset(source.kind.data_words(), &source.subset)
}

fn cross_validation_row(fleet: &str, data: &str, loo: Loo) -> Vec<Entry> {
    row![
        fleet,
        data,
        Entry::count(loo.observations),
        Entry::Fixed(loo.elpd_loo, 1),
        Entry::Fixed(loo.se, 1),
        Entry::Fixed(loo.p_loo, 1),
        Entry::count(loo.unreliable)
    ]
}

fn cross_validation_table(checks: &Checks) -> Table {
    let mut rows = Vec::new();
    for source in &checks.predictive {
        if let Some(loo) = Loo::of(&source.observations) {
            rows.push(cross_validation_row(&source.fleet, &data_name(source), loo));
        }
    }
    if let Some(total) = checks.loo {
        rows.push(cross_validation_row("all", "all", total));
    }
    let caption = "The expected log predictive density (elpd) of each value and composition from all the \
        others, by Pareto-smoothed importance sampling. `baranov report A B` compares it between runs.";
    let unreliable = format!("Pareto k above {UNRELIABLE_K}");
    let header = ["Fleet", "Data", "Observations", "elpd", "SE", "Effective parameters", &unreliable];
    Table::new("Leave-one-out cross-validation", caption, header, rows)
}

fn influence_figure(checks: &Checks) -> Figure {
    let mut layers = vec![Layer::level("Limit", 14, GREY, UNRELIABLE_K)];
    for (place, source) in checks.predictive.iter().enumerate() {
        let name = format!("{} {}", source.fleet, data_name(source));
        let mark = if source.kind == Kind::Index { Mark::Dots } else { [Mark::Rings, Mark::Crosses][place % 2] };
        let points = source.observations.iter().map(|observation| (observation.time, known(observation.pareto_k)));
        layers.push(Layer::new(name, mark, Layer::colour(place), points));
    }
    let panel = Panel::new(Axis::years(), Axis::amount("Pareto k"), layers);
    let has_observations = panel.layers.len() > 1;
    let caption = format!(
        "Above {UNRELIABLE_K}, an observation moves the posterior so much that its part of the cross-validation is \
         unreliable."
    );
    Figure::new("Influence of each observation", caption, has_observations.then_some(panel)).of_height(560)
}

/// Each observation's predictive interval and cross-validation. This table is too long for the page.
pub fn by_observation(checks: &Checks) -> Table {
    let mut rows = Vec::new();
    for source in &checks.predictive {
        for observation in &source.observations {
            let [lower, upper] = observation.predictive.most;
            rows.push(row![
                source.fleet.as_str(),
                with_subset(source.kind.words(), &source.subset),
                observation.year,
                observation.month,
                observation.observed,
                lower,
                upper,
                observation.elpd_loo,
                observation.pareto_k
            ]);
        }
    }
    let header =
        ["Fleet", "Data", "Year", "Month", "Observed", "Predictive 2.5%", "Predictive 97.5%", "elpd", "Pareto k"];
    Table::new("Cross-validation by observation", "", header, rows)
}
