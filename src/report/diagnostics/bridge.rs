//! Why the advice moved between two models.

use super::trials;
use crate::diagnose::{Bridge, Fit, Trial};
use crate::report::figure::{Axis, BLUE, Figure, GREY, Layer, Mark, Panel};
use crate::report::section::{Block, Entry, Section, Table, known, row};
use crate::stock::Stock;

/// A figure of series has no more than this beside the old model.
const MOST_LINES: usize = 7;

pub fn bridge(bridge: &Bridge, stock: &Stock) -> Vec<Section> {
    let [mut advice, mut inputs] = ["How the advice moved", "What changed"].map(Section::new);
    let all: Vec<&Trial> = bridge.steps.iter().map(|step| &step.trial).collect();
    let basis = if bridge.sampled { "Posterior medians." } else { "At the mode." };
    if all.len() == 1 {
        advice.add(Block::Verdict("The two models are the same.".into(), true));
    }
    advice.add(table(&all, basis, stock));
    for trial in &all {
        trial.failure.iter().for_each(|failure| {
            advice.add(Block::Verdict(
                format!("\"{}\" FAILED: {failure}. Its effect is counted in the next step.", trial.name),
                false,
            ))
        });
    }
    let cautions = all.iter().filter_map(|trial| trials::caution(&trial.name, trial.fit.as_ref()?));
    cautions.for_each(|caution| advice.add(Block::Verdict(caution, false)));
    advice.add(steps(&all, basis, stock));
    for (part, own) in all[1..].chunks(MOST_LINES).enumerate() {
        let ending = if all.len() > MOST_LINES + 1 { format!(", part {}", part + 1) } else { String::new() };
        let mut figure = trials::figure(&format!("The stock at each step{ending}"), &[&all[..1], own].concat(), stock);
        figure.caption = figure.caption.replacen("At the mode.", basis, 1);
        advice.add(figure);
    }
    let rows = bridge
        .steps
        .iter()
        .flat_map(|step| step.changes.iter().map(|own| row![&*step.trial.name, &*own.input, &*own.change]));
    inputs.add(Table::new(
        "Changes",
        "By the keys and tables of the native format.",
        ["Step", "Input", "Change"],
        rows,
    ));
    [inputs, advice].into_iter().filter(|section| !section.blocks.is_empty()).collect()
}

fn table(all: &[&Trial], basis: &str, stock: &Stock) -> Table {
    let fits = || all.iter().filter_map(|own| own.fit.as_ref());
    let shared = fits()
        .filter_map(|own| own.spawning_biomass.keys().next_back().copied())
        .min()
        .unwrap_or(stock.calendar.last_year);
    let mut before = f64::NAN;
    let line = |trial: &&Trial| {
        let Some(fit) = &trial.fit else {
            return row![&*trial.name, f64::NAN, f64::NAN, f64::NAN, f64::NAN, f64::NAN, f64::NAN, f64::NAN, f64::NAN];
        };
        let change = Entry::Change(known(fit.ofl) / std::mem::replace(&mut before, known(fit.ofl)) - 1.0);
        row![
            &*trial.name,
            fit.spawning_biomass.get(&shared).copied(),
            fit.year,
            fit.biomass,
            fit.ofl,
            change,
            fit.model_sigma,
            fit.sigma,
            fit.abc
        ]
    };
    let spawners = format!("Spawners {shared}");
    let caption = format!(
        "{basis} Each step adds its changes to all before it, so its effect can depend on their order. Spawning \
         biomass is of a year that all steps have. The biomass that the rule goes by, the OFL and the ABC are for the \
         step's own year. The change is in the OFL, from the step before, and s is the model's own sigma. Masses are \
         in {}.",
        stock.units.mass
    );
    Table::new(
        "Bridge",
        caption,
        ["Step", &spawners, "Year", "Biomass", "OFL", "Change", "s", "Sigma", "ABC"],
        all.iter().map(line),
    )
}

fn steps(all: &[&Trial], basis: &str, stock: &Stock) -> Figure {
    let panel = |label: String, part: fn(&Fit) -> Option<f64>| {
        let points =
            || all.iter().rev().zip(0..).map(|(own, place)| (known(own.fit.as_ref().and_then(part)), f64::from(place)));
        let layers = [Layer::new("Path", Mark::Thin, GREY, points()), Layer::new("Step", Mark::Dots, BLUE, points())];
        let names = Axis::named(all.iter().rev().map(|own| own.name.clone()).collect())
            .including([all.len() as f64 - 1.0, 0.0]);
        Panel::new(Axis::free(label), names, layers.map(Layer::unlisted))
    };
    let mass = &stock.units.mass;
    let panels = [
        panel(format!("Biomass ({mass})"), |own| own.biomass),
        panel(format!("OFL ({mass})"), |own| own.ofl),
        panel("Sigma".into(), |own| own.sigma.or(own.model_sigma)),
        panel(format!("ABC ({mass})"), |own| own.abc),
    ];
    let caption = format!(
        "{basis} From the old model at the top to the new at the bottom. Under a rule with no sigma, it is the \
         model's own."
    );
    Figure::new("The advice at each step", caption, panels)
}
