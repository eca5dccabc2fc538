//! Why the advice moved between two models.

use super::trials;
use crate::diagnose::{Bridge, Fit, Trial};
use crate::report::figure::{Axis, BLUE, Figure, GREY, Layer, Mark, Panel};
use crate::report::section::{Entry, Section, Table, known, row};
use crate::stock::Stock;

/// A figure of series has no more lines than this beside the old model.
const MOST_LINES: usize = 7;

pub fn bridge(bridge: &Bridge, stock: &Stock) -> Vec<Section> {
    let sections = [inputs_section(bridge), advice_section(bridge, stock)];
    sections.into_iter().filter(|section| !section.blocks.is_empty()).collect()
}

fn inputs_section(bridge: &Bridge) -> Section {
    let mut rows = Vec::new();
    for step in &bridge.steps {
        for change in &step.changes {
            rows.push(row![&*step.trial.name, &*change.input, &*change.change]);
        }
    }
    let mut section = Section::new("What changed");
    let caption = "By the keys and tables of the native format.";
    section.add(Table::new("Changes", caption, ["Step", "Input", "Change"], rows));
    section
}

fn advice_section(bridge: &Bridge, stock: &Stock) -> Section {
    let mut section = Section::new("How the advice moved");
    let steps: Vec<&Trial> = bridge.steps.iter().map(|step| &step.trial).collect();
    let basis = if bridge.sampled { "Posterior medians." } else { "At the mode." };
    if steps.len() == 1 {
        section.add_finding("The two models are the same.", true);
    }
    section.add(advice_table(&steps, basis, stock));
    for Trial { name, failure, .. } in &steps {
        if let Some(failure) = failure {
            section.add_warning(format!("\"{name}\" FAILED: {failure}. Its effect is counted in the next step."));
        }
    }
    for warning in steps.iter().filter_map(|step| trials::warning(&step.name, step.fit.as_ref()?)) {
        section.add_warning(warning);
    }
    section.add(advice_figure(&steps, basis, stock));

    let (old_model, changed) = steps.split_at(1);
    for (part, shown) in changed.chunks(MOST_LINES).enumerate() {
        let ending = if changed.len() > MOST_LINES { format!(", part {}", part + 1) } else { String::new() };
        let title = format!("The stock at each step{ending}");
        let mut figure = trials::figure(&title, &[old_model, shown].concat(), stock);
        figure.caption = figure.caption.replacen("At the mode.", basis, 1);
        section.add(figure);
    }
    section
}

fn advice_table(steps: &[&Trial], basis: &str, stock: &Stock) -> Table {
    let last_years = steps.iter().filter_map(|step| step.fit.as_ref()?.spawning_biomass.keys().next_back().copied());
    let shared_year = last_years.min().unwrap_or(stock.calendar.last_year);
    let spawners = format!("Spawners {shared_year}");
    let header = ["Step", &spawners, "Year", "Biomass", "OFL", "Change", "s", "Sigma", "ABC"];

    let mut rows = Vec::new();
    let mut previous_ofl = f64::NAN;
    for step in steps {
        let Some(fit) = &step.fit else {
            let mut row = row![&*step.name];
            row.resize(header.len(), Entry::Number(f64::NAN));
            rows.push(row);
            continue;
        };
        let ofl = known(fit.ofl);
        rows.push(row![
            &*step.name,
            fit.spawning_biomass.get(&shared_year).copied(),
            fit.year,
            fit.biomass,
            ofl,
            Entry::Change(ofl / previous_ofl - 1.0),
            fit.model_sigma,
            fit.sigma,
            fit.abc
        ]);
        previous_ofl = ofl;
    }
    let caption = format!(
        "{basis} Each step adds its changes to all before it, so its effect can depend on their order. {} is of a year \
         that all steps have. The biomass that the rule goes by, the OFL and the ABC are for the step's own year. The \
         change is in the OFL, from the step before, and s is the model's own sigma. Masses are in {}.",
        stock.spawning_title(),
        stock.units.mass
    );
    Table::new("Bridge", caption, header, rows)
}

/// One value of each step, with the first step at the top.
fn advice_panel(steps: &[&Trial], x_label: String, value: fn(&Fit) -> Option<f64>) -> Panel {
    let mut names = Vec::new();
    let mut points = Vec::new();
    for (height, step) in steps.iter().rev().enumerate() {
        names.push(step.name.clone());
        points.push((known(step.fit.as_ref().and_then(value)), height as f64));
    }
    let layers = [
        Layer::new("Path", Mark::Thin, GREY, points.clone()).unlisted(),
        Layer::new("Step", Mark::Dots, BLUE, points).unlisted(),
    ];
    Panel::new(Axis::free(x_label), Axis::named(names).including([steps.len() as f64 - 1.0, 0.0]), layers)
}

fn advice_figure(steps: &[&Trial], basis: &str, stock: &Stock) -> Figure {
    let mass = &stock.units.mass;
    let panels = [
        advice_panel(steps, format!("Biomass ({mass})"), |fit| fit.biomass),
        advice_panel(steps, format!("OFL ({mass})"), |fit| fit.ofl),
        advice_panel(steps, "Sigma".into(), |fit| fit.sigma.or(fit.model_sigma)),
        advice_panel(steps, format!("ABC ({mass})"), |fit| fit.abc),
    ];
    let caption = format!(
        "{basis} From the old model at the top to the new at the bottom. Under a rule with no sigma, it is the \
         model's own."
    );
    Figure::new("The advice at each step", caption, panels)
}
