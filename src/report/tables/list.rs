//! Which tables a model has.

use super::{compositions, fits, schedules, tags};
use crate::advice::Quantities;
use crate::model::Predictions;
use crate::report::sheet::Cell::Text;
use crate::report::sheet::Csv;
use crate::stock::{ObservationKind, Stock};

/// Each file's name and contents.
pub fn all(stock: &Stock, fitted: &Predictions) -> Vec<(String, String)> {
    let fisheries: Vec<_> = stock.fisheries().map(|fishery| fishery.fleet).collect();
    let named = [
        ("numbers_at_age", Some(schedules::at_age(stock, &[], &fitted.numbers))),
        ("fishing_mortality_at_age", Some(schedules::at_age(stock, &fisheries, &fitted.fishing_mortality))),
        ("catches", Some(fits::catches(stock, fitted))),
        ("dead_catch", fits::dead_catch(stock, fitted)),
        ("discards", stock.discarding().next().map(|_| fits::discards(stock, fitted))),
        ("total_discards", fits::measurements(stock, ObservationKind::Discards, fitted)),
        ("mean_weights", fits::measurements(stock, ObservationKind::MeanWeights, fitted)),
        ("sizes_at_age", fits::measurements(stock, ObservationKind::SizesAtAge, fitted)),
        ("indices", Some(fits::indices(stock, fitted))),
        ("compositions", Some(compositions::ages(stock, fitted))),
        ("age_at_length", compositions::age_at_length(stock, fitted)),
        ("length_compositions", compositions::lengths(stock, fitted)),
        ("size_compositions", compositions::sizes(stock, fitted)),
        ("tag_recaptures", tags::recaptures(stock, fitted)),
        ("morph_compositions", tags::morphs(stock, fitted)),
        ("movement", schedules::movement(stock, &fitted.movement)),
        ("units", stock.counts_eggs().then(|| egg_units(stock))),
    ];
    let mut tables: Vec<_> = named.into_iter().filter_map(|(stem, text)| Some((stem.to_owned(), text?))).collect();
    tables.extend(schedules::of_fleets(stock, fitted));
    tables.extend(fitted.growth.iter().flat_map(|growth| schedules::of_growth(stock, growth)));
    tables.into_iter().map(|(stem, text)| (format!("{stem}.csv"), text)).collect()
}

/// The quantities of `summary.csv` whose names say biomass, though they count eggs.
fn egg_units(stock: &Stock) -> String {
    let totals = [
        "spawning_biomass",
        "dynamic_b0",
        "virgin_spawning_biomass",
        "unfished_spawning_biomass",
        "spawning_biomass_spr",
        "spawning_biomass_target",
        "spawning_biomass_f01",
        "spawning_biomass_msy",
    ];
    let mut quantities = totals.map(String::from).to_vec();
    quantities.extend(stock.reference.biomass_limit.map(|_| "spawning_biomass_limit".into()));
    for area in (0..stock.dimensions.areas).filter(|_| stock.dimensions.areas > 1) {
        let names = ["spawning_biomass", "virgin_spawning_biomass"];
        quantities.extend(names.map(|name| Quantities::in_area(stock, name, area)));
    }
    let mut csv = Csv::new(["quantity", "measure", "units"]);
    for quantity in quantities {
        csv.row([&quantity, stock.spawning_name(), stock.spawning_units()].map(Text));
    }
    csv.finish()
}
