//! The inputs of a small stock whose release of fish differs by sex and by season, and its model files.

use crate::model::tiny::Tiny;
use crate::workspace::Workspace;

pub const AGES: usize = 4;
pub const YEARS: [i32; 2] = [2001, 2002];
pub const SEXES: [&str; 2] = ["female", "male"];
pub const SEASON_MONTHS: [f64; 2] = [4.0, 8.0];

pub type AtAge = [f64; AGES];
pub type BySexAndAge = [AtAge; 2];

pub const RECRUITS: f64 = 100_000.0;
pub const SEX_SHARES: [f64; 2] = [0.6, 0.4];
pub const NATURAL_MORTALITY: [f64; 2] = [0.3, 0.4];
pub const SELECTIVITY: AtAge = [0.1, 0.5, 0.9, 1.0];
pub const RELEASE_MORTALITY: f64 = 0.4;

/// By season. No fish of age 3 is released, and of age 2 only the males of the first season.
pub const RELEASED: [BySexAndAge; 2] =
    [[[0.9, 0.5, 0.0, 0.0], [1.0, 0.7, 0.3, 0.0]], [[0.6, 0.2, 0.0, 0.0], [0.8, 0.4, 0.0, 0.0]]];
/// By season.
pub const LANDED_WEIGHT: [BySexAndAge; 2] =
    [[[0.2, 0.6, 1.1, 1.8], [0.2, 0.5, 0.9, 1.3]], [[0.3, 0.8, 1.3, 1.9], [0.3, 0.7, 1.0, 1.4]]];
/// By season.
pub const DISCARDED_WEIGHT: [BySexAndAge; 2] =
    [[[0.1, 0.4, 0.8, 1.2], [0.1, 0.3, 0.7, 1.0]], [[0.2, 0.6, 0.9, 1.3], [0.15, 0.5, 0.8, 1.1]]];

/// By year and season.
pub const LANDINGS: [[f64; 2]; 2] = [[20_000.0, 45_000.0], [25_000.0, 30_000.0]];
pub const LANDINGS_LOG_SE: f64 = 0.1;

pub struct DiscardRecord {
    pub year: i32,
    /// Counted from 0. Without one, the record is of the whole year.
    pub season: Option<usize>,
    pub weight: f64,
    pub log_se: f64,
    pub sample_size: f64,
    pub counts: AtAge,
}

pub const DISCARD_RECORDS: [DiscardRecord; 2] = [
    DiscardRecord {
        year: 2001,
        season: None,
        weight: 900.0,
        log_se: 0.2,
        sample_size: 50.0,
        counts: [9.0, 14.0, 2.0, 0.0],
    },
    DiscardRecord {
        year: 2002,
        season: Some(1),
        weight: 450.0,
        log_se: 0.3,
        sample_size: 30.0,
        counts: [8.0, 11.0, 1.0, 0.0],
    },
];

pub const POPE: &str = "fishing.equation = 'mid_season'\n";

/// The apical F of each year under [`F_WALK`].
pub const WALKING_F: [f64; 2] = [0.3, 0.6];
pub const F_WALK: &str = "f_walk.net = { first = 0.3, steps = { years = [2002, 2002], fixed = 0.6931471805599453 } }\n";

/// Frees parameters that act on the discards, under priors that make up for the lack of data.
pub const ESTIMATED: &str = r#"
ln_r0.prior.normal = { mean = 11.5, sd = 0.1 }
natural_mortality.prior.lognormal = { median = 0.3, log_sd = 0.07 }
selectivity.net = { form = "logistic", width = 1.5, age_50.prior.normal = { mean = 1, sd = 0.2 } }
recruitment_deviations.main.years = [2001, 2002]
"#;

fn joined(values: &[f64]) -> String {
    values.iter().map(f64::to_string).collect::<Vec<_>>().join(",")
}

/// Every parameter of the population is fixed. The unused one lets `fit` run, and so write its tables.
fn base_model() -> String {
    format!(
        r#"
calendar = {{ first_year = 2001, last_year = 2002, plus_age = 3, sexes = 2, season_months = {SEASON_MONTHS:?} }}
tables = {{ catches = "catches.csv", weights = "weights.csv", discards = "discards.csv" }}
fleets.net.type = "fishery"
natural_mortality = {{ fixed = {female_mortality}, male = {male_mortality} }}
female_fraction = {female_fraction}
ln_r0 = {ln_r0}
sigma_r = 0.5
recruitment.curve = "mean"
bias_adjustment = {{ mode = "none", sampling = "none" }}
selectivity.net = {{ form = "fixed", values = {SELECTIVITY:?} }}
discards.net.mortality = {RELEASE_MORTALITY}
unused.spare.prior.normal = {{ mean = 0, sd = 1 }}
"#,
        female_mortality = NATURAL_MORTALITY[0],
        male_mortality = NATURAL_MORTALITY[1],
        female_fraction = SEX_SHARES[0],
        ln_r0 = RECRUITS.ln(),
    )
}

fn weights_table() -> String {
    let mut table = "quantity,fleet,season,sex,0,1,2,3\nfecundity,,1,,0,0.2,1,1.7\n".to_owned();
    for (quantity, fleet, by_season) in [
        ("population", "", LANDED_WEIGHT),
        ("fleet", "net", LANDED_WEIGHT),
        ("released", "net", RELEASED),
        ("discarded", "net", DISCARDED_WEIGHT),
    ] {
        for (season, by_sex) in (1..).zip(by_season) {
            for (sex, at_age) in SEXES.iter().zip(by_sex) {
                table += &format!("{quantity},{fleet},{season},{sex},{}\n", joined(&at_age));
            }
        }
    }
    table
}

fn catches_table() -> String {
    let mut table = "year,season,fleet,catch,log_se\n".to_owned();
    for (year, by_season) in YEARS.iter().zip(LANDINGS) {
        for (season, landings) in (1..).zip(by_season) {
            table += &format!("{year},{season},net,{landings},{LANDINGS_LOG_SE}\n");
        }
    }
    table
}

fn discards_table() -> String {
    let mut table = "year,season,fleet,discards,log_se,sample_size,0,1,2,3\n".to_owned();
    for DiscardRecord { year, season, weight, log_se, sample_size, counts } in DISCARD_RECORDS {
        let season = season.map_or(String::new(), |season| (season + 1).to_string());
        table += &format!("{year},{season},net,{weight},{log_se},{sample_size},{}\n", joined(&counts));
    }
    table
}

/// The stock as `model.toml`, with `changes` to its base.
pub fn model(changes: &str) -> Tiny {
    let workspace = Workspace::new();
    workspace.write("base.toml", &base_model());
    workspace.write("model.toml", &format!("base = 'base.toml'\n{changes}"));
    workspace.write("weights.csv", &weights_table());
    workspace.write("catches.csv", &catches_table());
    workspace.write("discards.csv", &discards_table());
    Tiny(workspace)
}
