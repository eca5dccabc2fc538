//! Other ways to write the same stock. Each gives `None` for a stock that it does not suit.

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;

use super::files::{AGES, AtAge, Catch, Composition, FIRST_YEAR, Fleet, LAST_YEAR, ModelFiles};
use super::outputs::Outputs;

/// From tonnes to kilograms, and from kilograms to grams.
const THOUSAND: f64 = 1000.0;

/// A stock's files, and its outputs at their values. A rewriting changes both: it takes out or converts the outputs
/// that it gives another meaning, and all the rest must stay as they are.
#[derive(Clone)]
pub struct Writing {
    pub files: ModelFiles,
    pub expected: Outputs,
}

pub type Rewriting = fn(Writing) -> Option<Writing>;

/// These keep every parameter and every output, so they can be applied together, and before a fit.
pub const OF_LAYOUT: [(&str, Rewriting); 8] = [
    ("constant mortality as a table", constant_mortality_as_a_table),
    ("blocks equal to the base", blocks_equal_to_the_base),
    ("zero deviations", zero_deviations),
    ("options at their neutral values", neutral_options),
    ("weights repeated for each year", weights_for_each_year),
    ("split samples", split_samples),
    ("fleets in another order", reordered_fleets),
    ("rows in another order", shuffled_rows),
];

/// These measure a parameter or an output in another way.
pub const OF_MEANING: [(&str, Rewriting); 9] = [
    ("the first deviations as an early series", early_deviations_apart),
    ("a fishery split in two", fishery_split_in_two),
    ("a mortality table scaled by other ages", other_table_ages),
    ("a mortality table as breaks", mortality_table_as_breaks),
    ("deviations from R0", deviations_from_r0),
    ("two sexes that are alike", two_like_sexes),
    ("masses in kilograms", masses_in_kilograms),
    ("numbers in millions", numbers_in_millions),
    ("a longer projection", longer_projection),
];

fn constant_mortality_as_a_table(mut writing: Writing) -> Option<Writing> {
    let files = &mut writing.files;
    if ["table_ages", "breaks", "lorenzen_ages"].iter().any(|form| files.has(&format!("natural_mortality.{form}"))) {
        return None;
    }
    files.set_list("natural_mortality.table_ages", [0, 2]);
    for season in 1..=files.seasons {
        files.weights.push(AtAge { quantity: "natural_mortality", year: FIRST_YEAR, season, values: vec![0.7; AGES] });
    }
    Some(writing)
}

/// The parameters that could vary in time, and do not.
fn constant_parameters(files: &ModelFiles) -> Vec<&'static str> {
    let keys = ["natural_mortality", "ln_r0", "steepness", "catchability.acoustic", "selectivity.trawl.width"];
    let is_constant = |key: &&str| ["periods", "floating"].iter().all(|part| !files.has(&format!("{key}.{part}")));
    keys.into_iter().filter(|key| files.has(key)).filter(is_constant).collect()
}

fn blocks_equal_to_the_base(mut writing: Writing) -> Option<Writing> {
    for key in constant_parameters(&writing.files) {
        writing.files.set_word(&format!("{key}.period_effect"), "add");
        writing.files.set(&format!("{key}.periods.2006"), 0);
    }
    Some(writing)
}

fn zero_deviations(mut writing: Writing) -> Option<Writing> {
    let files = &mut writing.files;
    for key in constant_parameters(files) {
        files.set(&format!("{key}.deviations"), "{ years = [2003, 2012], fixed = 0, sd = 0.2 }");
    }
    // A full bias adjustment applies to fixed deviations too, so under it they would make another stock.
    let is_adjusted = files.is("bias_adjustment.mode", "full") || files.is("bias_adjustment.sampling", "full");
    if !is_adjusted && !files.has("recruitment_deviations.late") && !files.has("autocorrelation") {
        let first = files.list("recruitment_deviations.main.years")[1] + 1.0;
        files.set("recruitment_deviations.late", format!("{{ years = [{first}, {}], fixed = 0 }}", LAST_YEAR + 1));
    }
    Some(writing)
}

fn neutral_options(mut writing: Writing) -> Option<Writing> {
    let files = &mut writing.files;
    for (key, value) in
        [("autocorrelation", 0), ("regime", 0), ("index.acoustic.exponent", 1), ("index.acoustic.extra_sd", 0)]
    {
        let is_refused = key == "autocorrelation" && files.has("mean_recruitment");
        if !files.has(key) && !is_refused {
            files.set(key, value);
        }
    }
    if files.is("bias_adjustment.sampling", "none") {
        files.set("bias_adjustment.sampling", "{ by_year = { 2005 = 0 } }");
    }
    for season in 1..=files.seasons {
        files.weights.push(AtAge { quantity: "availability", year: FIRST_YEAR, season, values: vec![1.0; AGES] });
        files.weights.push(AtAge { quantity: "emigration", year: FIRST_YEAR, season, values: vec![0.0; AGES] });
    }
    Some(writing)
}

fn weights_for_each_year(mut writing: Writing) -> Option<Writing> {
    let given = std::mem::take(&mut writing.files.weights);
    for row in &given {
        let later_rows = given.iter().filter(|other| (other.quantity, other.season) == (row.quantity, row.season));
        let next_year = later_rows.map(|other| other.year).filter(|&year| year > row.year).min();
        let years = row.year..next_year.unwrap_or(LAST_YEAR + 1);
        writing.files.weights.extend(years.map(|year| AtAge { year, ..row.clone() }));
    }
    Some(writing)
}

fn split_samples(mut writing: Writing) -> Option<Writing> {
    let split = |row: &Composition| {
        [(1, 0.25), (2, 0.75)].map(|(sample, share)| Composition {
            sample,
            sample_size: share * row.sample_size,
            ..row.clone()
        })
    };
    writing.files.compositions = writing.files.compositions.iter().flat_map(split).collect();
    Some(writing)
}

fn reordered_fleets(mut writing: Writing) -> Option<Writing> {
    let files = &mut writing.files;
    files.fleets.reverse();
    if files.has("index.larvae.mirror") {
        // A mirror follows the fleet that it mirrors.
        files.fleets.rotate_left(1);
    }
    Some(writing)
}

fn shuffled_rows(mut writing: Writing) -> Option<Writing> {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    writing.files.catches.shuffle(&mut random);
    writing.files.indices.reverse();
    writing.files.compositions.shuffle(&mut random);
    writing.files.weights.shuffle(&mut random);
    Some(writing)
}

fn early_deviations_apart(mut writing: Writing) -> Option<Writing> {
    let Writing { files, expected } = &mut writing;
    let unsuitable = ["recruitment_deviations.early", "recruitment_deviations.main.sum_to_zero", "mean_recruitment"];
    if unsuitable.iter().any(|key| files.has(key)) {
        return None;
    }
    let years = files.list("recruitment_deviations.main.years");
    let values = files.list("recruitment_deviations.main.values");
    files.set_list("recruitment_deviations.early.years", [years[0], years[0] + 3.0]);
    files.set_list("recruitment_deviations.early.values", &values[..4]);
    files.set_list("recruitment_deviations.main.years", [years[0] + 4.0, years[1]]);
    files.set_list("recruitment_deviations.main.values", &values[4..]);
    expected.retain(|name, _| !name.starts_with("recruitment_deviations.main"));
    Some(writing)
}

/// A second fleet with the same selectivity takes a quarter of each catch.
fn fishery_split_in_two(mut writing: Writing) -> Option<Writing> {
    let Writing { files, expected } = &mut writing;
    if files.has("f") || files.has("f_walk") {
        return None;
    }
    files.fleets.push(Fleet { name: "seine", is_fishery: true });
    files.set("selectivity.seine", "{ form = \"mirror\", fleet = \"trawl\" }");
    let mut seine_catches = Vec::new();
    for row in files.catches.iter_mut().filter(|row| row.fleet == "trawl") {
        seine_catches.push(Catch { fleet: "seine", catch: 0.25 * row.catch, ..row.clone() });
        row.catch *= 0.75;
    }
    files.catches.extend(seine_catches);
    let by_fleet = ["projected_catch.trawl", "projected_f.trawl", "fitted_catch"];
    expected.retain(|name, _| !by_fleet.iter().any(|start| name.starts_with(start)));
    Some(writing)
}

/// The table's row, for a stock whose parameter is that of one age. Makes the parameter that of age 0.
fn scale_mortality_by_age_0(writing: &mut Writing) -> Option<Vec<f64>> {
    let files = &mut writing.files;
    let table = files.weights.iter().find(|row| row.quantity == "natural_mortality")?.values.clone();
    let scaled_age = files.list("natural_mortality.table_ages")[0] as usize;
    let youngest = files.number("natural_mortality.value") * table[0] / table[scaled_age];
    files.estimate_logarithm("natural_mortality", youngest, 0.1);
    writing.expected.insert("natural_mortality".into(), youngest);
    Some(table)
}

fn other_table_ages(mut writing: Writing) -> Option<Writing> {
    scale_mortality_by_age_0(&mut writing)?;
    writing.files.set_list("natural_mortality.table_ages", [0, 0]);
    Some(writing)
}

/// With several seasons, mortality would slide between breaks within the year.
fn mortality_table_as_breaks(mut writing: Writing) -> Option<Writing> {
    let table = scale_mortality_by_age_0(&mut writing).filter(|_| writing.files.seasons == 1)?;
    let files = &mut writing.files;
    files.keys.remove("natural_mortality.table_ages");
    files.weights.retain(|row| row.quantity != "natural_mortality");
    files.set("natural_mortality.age", 0);
    for age in 1..AGES {
        let ln_ratio = (table[age] / table[age - 1]).ln();
        let level = format!("{{ age = {age}, fixed = {ln_ratio}, log_ratio_to = \"younger\" }}");
        files.set(&format!("natural_mortality.breaks.{}", age + 1), level);
    }
    Some(writing)
}

/// Only for deviations that lie within the history, that no index observes, and whose sum is free.
fn deviations_from_r0(mut writing: Writing) -> Option<Writing> {
    let Writing { files, expected } = &mut writing;
    let years = files.list("recruitment_deviations.main.years");
    let unsuitable = [
        "recruitment.deviations_from_r0",
        "mean_recruitment",
        "recruitment_deviations.early",
        "recruitment_deviations.main.sum_to_zero",
    ];
    if years[0] < f64::from(FIRST_YEAR)
        || unsuitable.iter().any(|key| files.has(key))
        || files.is("index.larvae.units", "deviation_factor")
    {
        return None;
    }
    let settles_next_year = files.is("calendar.settlement_age", "1") || !files.is("calendar.spawning_month", "1");
    let last_year = years[1] as i32;
    // The first projected year's recruits may not be those that the history spawned.
    if settles_next_year && last_year == LAST_YEAR && files.has("projection.fill") {
        return None;
    }
    let mut deviations = Vec::new();
    for year in years[0] as i32..=last_year {
        let recruits = expected[&format!("recruitment[{}]", year + i32::from(settles_next_year))];
        let deviation = recruits.ln() - expected["ln_r0"];
        expected.insert(format!("recruitment_deviations.main[{year}]"), deviation);
        deviations.push(deviation);
    }
    files.set("recruitment.deviations_from_r0", true);
    files.set_list("recruitment_deviations.main.values", deviations);
    Some(writing)
}

/// With one sex, all the fish spawn. With two, half do, so each is given twice the fecundity.
fn two_like_sexes(mut writing: Writing) -> Option<Writing> {
    let files = &mut writing.files;
    if files.is("calendar.sexes", "2") || files.has("f_walk") || files.has("initial_numbers") {
        return None;
    }
    files.set("calendar.sexes", 2);
    scale_weights(files, &["fecundity"], 2.0);
    Some(writing)
}

fn scale_weights(files: &mut ModelFiles, quantities: &[&str], factor: f64) {
    let rows = files.weights.iter_mut().filter(|row| quantities.contains(&row.quantity));
    for value in rows.flat_map(|row| &mut row.values) {
        *value *= factor;
    }
}

/// Catchability keeps its value only where every index is in proportion to a mass.
fn masses_in_kilograms(mut writing: Writing) -> Option<Writing> {
    let Writing { files, expected } = &mut writing;
    let larvae_are_a_mass = !files.has("index.larvae") || files.is("index.larvae.units", "spawning_biomass");
    if files.has("index.acoustic.exponent") || !larvae_are_a_mass {
        return None;
    }
    files.set_word("units.mass", "kg");
    scale_weights(files, &["population", "fecundity"], THOUSAND);
    for row in files.catches.iter_mut() {
        row.catch *= THOUSAND;
    }
    for row in files.indices.iter_mut() {
        row.value *= THOUSAND;
    }
    let masses = ["biomass", "dynamic_b0", "yield", "_catch", "fitted_index", "rule.ofl", "rule.target"];
    for (name, value) in expected.iter_mut() {
        if masses.iter().any(|word| name.contains(word)) && !name.starts_with("objective") && !name.ends_with("status")
        {
            *value *= THOUSAND;
        }
    }
    Some(writing)
}

/// A thousandth as many fish, each a thousand times as heavy.
fn numbers_in_millions(mut writing: Writing) -> Option<Writing> {
    let Writing { files, expected } = &mut writing;
    if files.is("index.larvae.units", "recruits") || files.has("initial_numbers") || files.has("mean_recruitment") {
        return None;
    }
    let ln_r0 = files.number("ln_r0.value") - THOUSAND.ln();
    files.estimate("ln_r0", ln_r0, 0.4);
    scale_weights(files, &["population", "fecundity"], THOUSAND);
    expected.insert("ln_r0".into(), ln_r0);
    for (name, value) in expected.iter_mut() {
        if name.starts_with("recruitment[") {
            *value /= THOUSAND;
        }
    }
    Some(writing)
}

fn longer_projection(mut writing: Writing) -> Option<Writing> {
    writing.files.set("projection.years", writing.files.number("projection.years") + 3.0);
    Some(writing)
}
