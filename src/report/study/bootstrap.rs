//! A bootstrap beside the fit's own errors.

use statrs::statistics::Statistics;

use crate::advice::Scalar;
use crate::estimate::{Estimate, Spread};
use crate::report::figure::{Axis, BLACK, Figure, Layer, Mark, ORANGE, Panel};
use crate::report::section::{Entry, Section, Table, known, row};
use crate::report::shapes::{fan, series_axis, series_name};
use crate::report::sheet::{Cell, Csv};
use crate::simulate::Bootstrap;
use crate::stock::Stock;

const SUMMARY_CAPTION: &str = "The last four are over the replicates. Deviations and priors stay as they were, so the \
    bootstrap understates uncertainty in poorly informed parameters. Priors pull on each refit as they did on the \
    estimate, so the median can lie off it: read the spread, and use `sample` for intervals.";

/// `posterior` holds the estimates of a sampled run of the same model, if there is one to compare.
pub fn bootstrap(bootstrap: &Bootstrap, stock: &Stock, posterior: Option<&[Estimate]>) -> Section {
    let posterior = posterior.unwrap_or_default();
    let mut section = Section::new("Bootstrap");
    let failed = bootstrap.replicates.iter().filter(|replicate| replicate.is_err()).count();
    let tally = format!("{failed} of {} fits failed, and are left out.", bootstrap.replicates.len());
    section.add_finding(tally, failed == 0);

    let all: Vec<&Estimate> = bootstrap.estimates.iter().collect();
    let main: Vec<&Estimate> = all.iter().copied().filter(|estimate| is_main(&estimate.scalar, stock)).collect();
    section.add(summary_table("Main quantities", &main, bootstrap));
    section.add(comparison_table("Beside the posterior", &main, bootstrap, posterior));
    for quantity in ["spawning_biomass", "recruitment", "fishing_mortality"] {
        section.add(series_figure(quantity, bootstrap, posterior, stock));
    }
    section.add(failures_table(bootstrap).not_for_terminal());
    section.add(summary_table("Summary", &all, bootstrap).not_for_terminal());
    section.add(comparison_table("Summary beside the posterior", &all, bootstrap, posterior).not_for_terminal());
    section
}

fn is_main(scalar: &Scalar, stock: &Stock) -> bool {
    match &*scalar.quantity {
        "natural_mortality" | "steepness" | "ln_r0" | "ofl" => true,
        "spawning_biomass" | "depletion" => scalar.year == Some(stock.calendar.last_year),
        _ => false,
    }
}

fn year_cell(scalar: &Scalar) -> Entry {
    scalar.year.map_or("".into(), Entry::from)
}

fn posterior_spread(posterior: &[Estimate], scalar: &Scalar) -> Option<Spread> {
    posterior.iter().find(|estimate| estimate.scalar == *scalar).map(Spread::from)
}

fn summary_table(title: &str, estimates: &[&Estimate], bootstrap: &Bootstrap) -> Table {
    let mut rows = Vec::new();
    for Estimate { scalar, value, sd, .. } in estimates {
        let values = bootstrap.values(scalar);
        let spread = Spread::of(&values);
        let [lower, upper] = spread.most;
        rows.push(row![
            &*scalar.quantity,
            year_cell(scalar),
            *value,
            *sd,
            values.std_dev(),
            lower,
            spread.centre,
            upper
        ]);
    }
    let header = ["Quantity", "Year", "Estimate", "Asymptotic SD", "SD", "2.5%", "Median", "97.5%"];
    Table::new(title, SUMMARY_CAPTION, header, rows)
}

fn comparison_table(title: &str, estimates: &[&Estimate], bootstrap: &Bootstrap, posterior: &[Estimate]) -> Table {
    let mut rows = Vec::new();
    for Estimate { scalar, .. } in estimates {
        let Some(sampled) = posterior_spread(posterior, scalar) else { continue };
        let [bootstrap_lower, bootstrap_upper] = Spread::of(&bootstrap.values(scalar)).most;
        let [lower, upper] = sampled.most;
        let year = year_cell(scalar);
        rows.push(row![&*scalar.quantity, year, bootstrap_lower, bootstrap_upper, lower, sampled.centre, upper]);
    }
    let header = [
        "Quantity",
        "Year",
        "Bootstrap 2.5%",
        "Bootstrap 97.5%",
        "Posterior 2.5%",
        "Posterior median",
        "Posterior 97.5%",
    ];
    Table::new(title, "", header, rows)
}

fn series_figure(quantity: &str, bootstrap: &Bootstrap, posterior: &[Estimate], stock: &Stock) -> Figure {
    let mut spreads = Vec::new();
    let mut estimates = Vec::new();
    let mut posterior_lower = Vec::new();
    let mut posterior_upper = Vec::new();
    for Estimate { scalar, value, .. } in &bootstrap.estimates {
        let Some(year) = scalar.year.filter(|_| scalar.quantity == quantity) else { continue };
        spreads.push((f64::from(year), Spread::of(&bootstrap.values(scalar))));
        estimates.push((year, known(*value)));
        if let Some(Spread { most: [lower, upper], .. }) = posterior_spread(posterior, scalar) {
            posterior_lower.push((year, lower));
            posterior_upper.push((year, upper));
        }
    }
    let mut layers = fan("Median", &spreads);
    layers.push(Layer::new("Estimate", Mark::Dashed(6), ORANGE, estimates));
    layers.push(Layer::new("Posterior 95% interval", Mark::Dashed(14), BLACK, posterior_lower));
    layers.push(Layer::new("Posterior 95% interval", Mark::Dashed(14), BLACK, posterior_upper).unlisted());
    let panel = Panel::new(Axis::years(), series_axis(stock, quantity), layers);
    Figure::new(series_name(stock, quantity), "Over the replicates.", [panel])
}

fn failures_table(bootstrap: &Bootstrap) -> Table {
    let mut rows = Vec::new();
    for (replicate, number) in bootstrap.replicates.iter().zip(1..) {
        if let Err(reason) = replicate {
            rows.push(row![Entry::count(number), reason.as_str()]);
        }
    }
    Table::new("Failures", "", ["Replicate", "Reason"], rows)
}

/// A row for each replicate that was fitted, and a column for each quantity.
pub fn replicates(bootstrap: &Bootstrap) -> String {
    let names: Vec<String> = bootstrap.estimates.iter().map(|estimate| estimate.scalar.to_string()).collect();
    let mut csv = Csv::new(["replicate"].into_iter().chain(names.iter().map(String::as_str)));
    for (replicate, number) in bootstrap.replicates.iter().zip(1..) {
        if let Ok(values) = replicate {
            csv.row([f64::from(number)].iter().chain(values).copied().map(Cell::Number));
        }
    }
    csv.finish()
}
