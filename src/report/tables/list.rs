//! Which tables a model has.

use rayon::prelude::*;

use super::{compositions, fits, schedules, tags};
use crate::advice::Quantities;
use crate::model::Predictions;
use crate::report::sheet::Cell::Text;
use crate::report::sheet::Csv;
use crate::stock::{ObservationKind, Stock};

/// The name and the contents of each table.
type Tables = Vec<(String, String)>;

/// Each file's name and contents.
pub fn all(stock: &Stock, fitted: &Predictions) -> Tables {
    let fisheries: Vec<_> = stock.fisheries().map(|fishery| fishery.fleet).collect();
    let named = |stem: &str, text: Option<String>| Tables::from_iter(text.map(|text| (stem.to_owned(), text)));
    let parts: [&(dyn Fn() -> Tables + Sync); 19] = [
        &|| named("numbers_at_age", Some(schedules::at_age(stock, &[], &fitted.numbers))),
        &|| named("fishing_mortality_at_age", Some(schedules::at_age(stock, &fisheries, &fitted.fishing_mortality))),
        &|| named("catches", Some(fits::catches(stock, fitted))),
        &|| named("dead_catch", fits::dead_catch(stock, fitted)),
        &|| named("discards", stock.discarding().next().map(|_| fits::discards(stock, fitted))),
        &|| named("total_discards", fits::measurements(stock, ObservationKind::Discards, fitted)),
        &|| named("mean_weights", fits::measurements(stock, ObservationKind::MeanWeights, fitted)),
        &|| named("sizes_at_age", fits::measurements(stock, ObservationKind::SizesAtAge, fitted)),
        &|| named("indices", Some(fits::indices(stock, fitted))),
        &|| named("compositions", Some(compositions::ages(stock, fitted))),
        &|| named("age_at_length", compositions::age_at_length(stock, fitted)),
        &|| named("length_compositions", compositions::lengths(stock, fitted)),
        &|| named("size_compositions", compositions::sizes(stock, fitted)),
        &|| named("tag_recaptures", tags::recaptures(stock, fitted)),
        &|| named("morph_compositions", tags::morphs(stock, fitted)),
        &|| named("movement", schedules::movement(stock, &fitted.movement)),
        &|| named("units", stock.counts_eggs().then(|| egg_units(stock))),
        &|| schedules::of_fleets(stock, fitted),
        &|| fitted.growth.as_ref().map(|growth| schedules::of_growth(stock, growth)).unwrap_or_default(),
    ];
    let tables = parts.into_par_iter().with_max_len(1).flat_map_iter(|part| part());
    tables.map(|(stem, text)| (format!("{stem}.csv"), text)).collect()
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
