//! A bootstrap beside the fit's own errors.

use statrs::statistics::Statistics;

use crate::advice::Scalar;
use crate::estimate::{Estimate, Spread};
use crate::report::figure::{Axis, BLACK, Figure, Layer, Mark, ORANGE, Panel};
use crate::report::section::{Block, Entry, Section, Table, known, row};
use crate::report::shapes::{fan, series};
use crate::report::sheet::{Cell, Csv};
use crate::simulate::Bootstrap;
use crate::stock::Stock;

pub fn bootstrap(found: &Bootstrap, stock: &Stock, posterior: Option<&[Estimate]>) -> Section {
    let (mut section, failed) = (Section::new("Bootstrap"), found.replicates.iter().filter(|own| own.is_err()).count());
    section.add(Block::Verdict(
        format!("{failed} of {} fits failed, and are left out.", found.replicates.len()),
        failed == 0,
    ));
    let line = |own: &Estimate| {
        let values = found.values(&own.scalar);
        let (spread, year) = (Spread::of(&values), own.scalar.year.map_or("".into(), Entry::from));
        row![
            &*own.scalar.quantity,
            year,
            own.value,
            own.sd,
            values.std_dev(),
            spread.most[0],
            spread.centre,
            spread.most[1]
        ]
    };
    let is_main = |Scalar { quantity, year }: &Scalar| match &**quantity {
        "natural_mortality" | "steepness" | "ln_r0" | "ofl" => true,
        "spawning_biomass" | "depletion" => *year == Some(stock.calendar.last_year),
        _ => false,
    };
    let header = ["Quantity", "Year", "Estimate", "Asymptotic SD", "SD", "2.5%", "Median", "97.5%"];
    let caption = "The last four are over the replicates. Deviations and priors stay as they were, so what the data \
        say little about varies too little. Priors pull on each refit as they did on the estimate, so the median can \
        lie off it: read the spread, and use `sample` for intervals.";
    section.add(Table::new(
        "Main quantities",
        caption,
        header,
        found.estimates.iter().filter(|own| is_main(&own.scalar)).map(line),
    ));
    let sampled = |scalar: &Scalar| posterior.into_iter().flatten().find(|own| own.scalar == *scalar).map(Spread::from);
    let beside = |Estimate { scalar, .. }: &Estimate| {
        let (own, theirs) = (Spread::of(&found.values(scalar)), sampled(scalar)?);
        let year = scalar.year.map_or("".into(), Entry::from);
        Some(row![&*scalar.quantity, year, own.most[0], own.most[1], theirs.most[0], theirs.centre, theirs.most[1]])
    };
    let sides = [
        "Quantity",
        "Year",
        "Bootstrap 2.5%",
        "Bootstrap 97.5%",
        "Posterior 2.5%",
        "Posterior median",
        "Posterior 97.5%",
    ];
    let main = found.estimates.iter().filter(|own| is_main(&own.scalar));
    section.add(Table::new("Beside the posterior", "", sides, main.filter_map(beside)));
    for name in ["spawning_biomass", "recruitment", "fishing_mortality"] {
        let own = || {
            found
                .estimates
                .iter()
                .filter(|own| own.scalar.quantity == name)
                .filter_map(|own| Some((f64::from(own.scalar.year?), own)))
        };
        let mut layers =
            fan("Median", &own().map(|(year, own)| (year, Spread::of(&found.values(&own.scalar)))).collect::<Vec<_>>());
        layers.push(Layer::new("Estimate", Mark::Dashed(6), ORANGE, own().map(|(year, own)| (year, known(own.value)))));
        let end = |side: usize| {
            let points = own().filter_map(|(year, own)| Some((year, sampled(&own.scalar)?.most[side])));
            Layer::new("Posterior 95% interval", Mark::Dashed(14), BLACK, points)
        };
        layers.extend(posterior.into_iter().flat_map(|_| [end(0), end(1).unlisted()]));
        let (title, axis) = series(stock, name);
        section.add(Figure::new(title, "Over the replicates.", [Panel::new(Axis::years(), axis, layers)]));
    }
    let failures = (1..)
        .zip(&found.replicates)
        .filter_map(|(number, own)| Some(row![Entry::count(number), &**own.as_ref().err()?]));
    section.add(Table::new("Failures", "", ["Replicate", "Reason"], failures).not_for_terminal());
    section.add(Table::new("Summary", caption, header, found.estimates.iter().map(line)).not_for_terminal());
    section.add(
        Table::new("Summary beside the posterior", "", sides, found.estimates.iter().filter_map(beside))
            .not_for_terminal(),
    );
    section
}

/// A row for each replicate that was fitted, and a column for each quantity.
pub fn replicates(found: &Bootstrap) -> String {
    let names: Vec<String> = found.estimates.iter().map(|own| own.scalar.to_string()).collect();
    let mut csv = Csv::new(["replicate"].into_iter().chain(names.iter().map(String::as_str)));
    for (number, values) in (1..).zip(&found.replicates).filter_map(|(number, own)| Some((number, own.as_ref().ok()?)))
    {
        csv.row([f64::from(number)].iter().chain(values).copied().map(Cell::Number));
    }
    csv.finish()
}
