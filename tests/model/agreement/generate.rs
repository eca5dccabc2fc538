//! Small stocks with a random mix of the model's options, and data simulated from their starting values.

use baranov::internals::{ObjectiveKind, ParameterMap, ParameterValues, Predictor};
use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use super::files::{AGES, AtAge, Catch, Composition, FIRST_YEAR, Fleet, Index, LAST_YEAR, ModelFiles};

const WEIGHT: [f64; AGES] = [0.03, 0.15, 0.35, 0.6, 0.85, 1.05, 1.3];
const MATURITY: [f64; AGES] = [0.0, 0.05, 0.4, 0.85, 1.0, 1.0, 1.0];
const MORTALITY_AT_AGE: [f64; AGES] = [0.8, 0.5, 0.38, 0.32, 0.3, 0.28, 0.27];
const SAMPLE_SIZE: f64 = 80.0;

/// The same seed always gives the same stock.
pub fn stock(seed: u64) -> ModelFiles {
    let mut generator = Generator { random: ChaCha8Rng::seed_from_u64(seed), files: ModelFiles::default() };
    generator.calendar_and_weights();
    generator.natural_mortality();
    generator.curve();
    generator.recruitment_deviations();
    generator.fisheries();
    generator.initial_state();
    generator.surveys();
    generator.projection();
    generator.management();
    generator.simulate_data();
    generator.files
}

struct Generator {
    random: ChaCha8Rng,
    files: ModelFiles,
}

impl Generator {
    fn chance(&mut self, probability: f64) -> bool {
        self.random.random_bool(probability)
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        *choices.choose(&mut self.random).unwrap()
    }

    fn pick_word(&mut self, key: &str, words: &[&str]) {
        let word = self.pick(words);
        self.files.set_word(key, word);
    }

    fn normal(&mut self, sd: f64) -> f64 {
        sd * self.random.sample::<f64, _>(StandardNormal)
    }

    fn has_one_season_and_sex(&self) -> bool {
        self.files.seasons == 1 && self.files.is("calendar.sexes", "1")
    }

    fn calendar_and_weights(&mut self) {
        let season_months: &[u32] = self.pick(&[&[12][..], &[12], &[6, 6], &[3, 5, 4]]);
        let sexes = self.pick(&[1, 1, 2]);
        let spawning_month = self.pick(&[1, 1, 10]);
        let settlement_age = self.pick(&[0, 1]);
        self.files.seasons = season_months.len();
        self.files.set("calendar.first_year", FIRST_YEAR);
        self.files.set("calendar.last_year", LAST_YEAR);
        self.files.set("calendar.plus_age", AGES - 1);
        self.files.set_list("calendar.season_months", season_months);
        self.files.set("calendar.sexes", sexes);
        self.files.set("calendar.spawning_month", spawning_month);
        self.files.set("calendar.settlement_age", settlement_age);

        self.add_weights(FIRST_YEAR, 1.0);
        if self.chance(0.5) {
            self.add_weights(2008, 0.85);
        }
    }

    fn add_weights(&mut self, year: i32, factor: f64) {
        let spawning_season = if self.files.number("calendar.spawning_month") == 1.0 { 1 } else { self.files.seasons };
        let weights: Vec<f64> = WEIGHT.iter().map(|weight| factor * weight).collect();
        let fecundity = weights.iter().zip(MATURITY).map(|(weight, maturity)| weight * maturity).collect();
        self.files.weights.push(AtAge { quantity: "fecundity", year, season: spawning_season, values: fecundity });
        for season in 1..=self.files.seasons {
            self.files.weights.push(AtAge { quantity: "population", year, season, values: weights.clone() });
        }
    }

    fn natural_mortality(&mut self) {
        self.files.estimate_logarithm("natural_mortality", 0.3, 0.1);
        match self.pick(&["constant", "constant", "table", "table", "breaks", "lorenzen"]) {
            "table" => {
                self.files.set_list("natural_mortality.table_ages", [4, 4]);
                for season in 1..=self.files.seasons {
                    let values = MORTALITY_AT_AGE.to_vec();
                    self.files.weights.push(AtAge { quantity: "natural_mortality", year: FIRST_YEAR, season, values });
                }
            }
            "breaks" => {
                self.files.set("natural_mortality.age", 1);
                self.files.set("natural_mortality.breaks.2", "{ age = 4, fixed = -0.3, log_ratio_to = \"younger\" }");
            }
            "lorenzen" => {
                self.files.set_list("natural_mortality.lorenzen_ages", [2, 6]);
                self.files.set(
                    "growth",
                    "{ settlement_length = 5, young_age = 1, young_length = 20, old_length = 55, rate = 0.3 }",
                );
            }
            _ if self.files.is("calendar.sexes", "2") && self.chance(0.5) => {
                self.files.estimate("natural_mortality.male", 0.36, 0.03);
            }
            _ if self.chance(0.3) => self.files.estimate_logarithm("natural_mortality.periods.2007", 0.36, 0.1),
            _ => {}
        }
    }

    fn curve(&mut self) {
        self.files.estimate("ln_r0", 10.0, 0.4);
        self.pick_word("recruitment.curve", &["beverton_holt", "beverton_holt", "ricker_steepness", "flat_top"]);
        self.files.estimate("steepness", 0.65, 0.05);
        if self.chance(0.3) {
            self.files.estimate("sigma_r", 0.5, 0.05);
        } else {
            self.files.set("sigma_r", 0.5);
        }
        if self.chance(0.4) {
            self.files.set("regime.fixed", 0);
            self.files.estimate("regime.periods.2000", -0.1, 0.2);
            self.files.set("regime.periods.2000.last_year", 2000);
        }
        if self.chance(0.25) {
            self.files.set("regime.fixed", 0);
            self.files.set("regime.periods.2008.fixed", -0.3);
            if self.chance(0.6) {
                self.files.set("regime.periods.2008.last_year", LAST_YEAR + 1);
            }
        }
        let ramp = "{ ramp = { start = 1999, full_from = 2003, full_to = 2009, end = 2013, maximum = 0.9 } }";
        let at_mode = self.pick(&["\"full\"", "\"estimated\"", "\"none\"", ramp]);
        let in_sampling = self.pick(&[at_mode, at_mode, "\"full\""]);
        self.files.set("bias_adjustment.mode", at_mode);
        self.files.set("bias_adjustment.sampling", in_sampling);
    }

    fn series(&mut self, key: &str, first: i32, last: i32, sd: f64) {
        let values: Vec<f64> = (first..=last).map(|_| self.normal(sd)).collect();
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        let shift = if self.files.has(&format!("{key}.sum_to_zero")) { mean } else { 0.0 };
        self.files.set_list(&format!("{key}.years"), [first, last]);
        self.files.set_list(&format!("{key}.values"), values.iter().map(|value| value - shift));
    }

    fn recruitment_deviations(&mut self) {
        let first = self.pick(&[FIRST_YEAR - 3, FIRST_YEAR, FIRST_YEAR, FIRST_YEAR + 2]);
        let last = self.pick(&[LAST_YEAR, LAST_YEAR, LAST_YEAR - 1, LAST_YEAR - 3]);
        if self.chance(0.3) {
            self.files.set("recruitment_deviations.main.sum_to_zero", true);
        }
        if self.chance(0.5) {
            self.files.set_list("recruitment_deviations.main.bounds", [-4, 5]);
        }
        self.series("recruitment_deviations.main", first, last, 0.4);
        if self.chance(0.4) {
            self.series("recruitment_deviations.late", last + 1, LAST_YEAR + 1, 0.3);
        }
        if first >= FIRST_YEAR && self.chance(0.12) {
            self.files.estimate("mean_recruitment.ln_mean", 9.9, 0.3);
            self.files.set("mean_recruitment.sd", 0.6);
            self.files.set_list("mean_recruitment.curve_years", [first, last]);
            return;
        }
        if self.chance(0.25) {
            self.series("recruitment_deviations.early", first - 2, first - 1, 0.3);
        }
        if self.chance(0.6) {
            self.files.estimate("autocorrelation", 0.6, 0.05);
        }
        if self.chance(0.1) {
            self.files.set("recruitment.deviations_from_r0", true);
        }
        if self.chance(0.15) {
            self.files.set("recruitment.late_mean", format!("{{ from = {}, basis = [2004, 2008] }}", last + 1));
        }
    }

    fn selectivity(&mut self, fleet: &str, age_50: f64) {
        let key = format!("selectivity.{fleet}");
        if self.chance(0.35) {
            self.files.set_word(&format!("{key}.form"), "random_walk");
            for (age, step) in [(1, 2.0), (2, 1.0), (3, -0.2), (4, -0.5), (5, -0.3)] {
                self.files.estimate(&format!("{key}.steps.{age}"), step, 0.3);
            }
            return;
        }
        self.files.set_word(&format!("{key}.form"), "logistic");
        self.files.estimate(&format!("{key}.age_50"), age_50, 0.3);
        self.files.set(&format!("{key}.width.fixed"), 1.5);
        if self.chance(0.3) {
            self.files.estimate(&format!("{key}.age_50.periods.2006"), age_50 + 0.5, 0.3);
        } else if self.chance(0.2) {
            self.files.set(&format!("{key}.age_50.deviations.sd"), 0.15);
            self.series(&format!("{key}.age_50.deviations"), 2005, 2008, 1.0);
        } else if self.chance(0.15) {
            let by_year_and_age = "{ years = [2010, 2012], ages = [1, 2], sd = 0.2, value = 0.1, after = \"mean\" }";
            self.files.set(&format!("{key}.deviations"), by_year_and_age);
        }
    }

    fn add_compositions(&mut self, fleet: &'static str, month: f64) {
        for year in FIRST_YEAR..=LAST_YEAR {
            let counts = vec![1.0; AGES];
            self.files.compositions.push(Composition {
                year,
                month,
                fleet,
                sample: 1,
                sample_size: SAMPLE_SIZE,
                counts,
            });
        }
    }

    fn fisheries(&mut self) {
        let names: &[&'static str] = self.pick(&[&["trawl"][..], &["trawl", "line"]]);
        for &name in names {
            self.files.fleets.push(Fleet { name, is_fishery: true });
            self.selectivity(name, 2.5);
            self.add_compositions(name, 2.0);
            for year in FIRST_YEAR..=LAST_YEAR {
                for season in 1..=self.files.seasons {
                    let catch = self.random.random_range(400.0..1100.0) / (names.len() * self.files.seasons) as f64;
                    self.files.catches.push(Catch { year, season, fleet: name, catch });
                }
            }
        }
        match self.pick(&["hybrid", "hybrid", "mid_season", "parameters", "walk", "walk"]) {
            "mid_season" => self.files.set_word("fishing.equation", "mid_season"),
            "parameters" => {
                for year in 2009..=LAST_YEAR {
                    self.files.estimate_logarithm(&format!("f.trawl.1.{year}"), 0.1, 0.5);
                }
            }
            "walk" if self.has_one_season_and_sex() => {
                self.files.estimate_logarithm("f_walk.trawl.first", 0.1, 0.5);
                self.series("f_walk.trawl.steps", FIRST_YEAR + 1, LAST_YEAR, 0.15);
                self.files.set("f_walk.trawl.steps.prior", "{ normal = { mean = 0, sd = 0.3 } }");
            }
            _ => {}
        }
        if names.contains(&"line") && self.chance(0.3) {
            self.files.estimate_logarithm("catch_multiplier.line", 0.9, 0.05);
        }
    }

    fn initial_state(&mut self) {
        let can_have_numbers = self.has_one_season_and_sex()
            && self.files.is("calendar.settlement_age", "1")
            && !self.files.has("fishing.equation");
        if can_have_numbers && self.chance(0.5) {
            for age in 2..AGES {
                let numbers = 20_000.0 * (-0.3 * age as f64).exp();
                self.files.estimate_logarithm(&format!("initial_numbers.ages.{age}"), numbers, 0.3);
            }
        } else if self.chance(0.3) {
            self.files.estimate_logarithm("initial_f.trawl.1", 0.05, 0.2);
            let on_curve = self.chance(0.5);
            self.files.set("recruitment.initial_on_curve", on_curve);
        }
    }

    fn add_survey(&mut self, name: &'static str, month: f64) {
        self.files.fleets.push(Fleet { name, is_fishery: false });
        for year in FIRST_YEAR..=LAST_YEAR {
            self.files.indices.push(Index { year, month, fleet: name, value: 1.0, used: true });
        }
    }

    fn surveys(&mut self) {
        self.add_survey("acoustic", 7.0);
        self.selectivity("acoustic", 1.5);
        self.add_compositions("acoustic", 7.0);
        let catchability = self.pick(&["plain", "exponent", "exponent", "periods", "floating"]);
        if catchability == "floating" {
            self.files.set("catchability.acoustic.floating", true);
        } else {
            self.files.estimate_logarithm("catchability.acoustic", 0.8, 0.3);
        }
        match catchability {
            "exponent" => self.files.estimate("index.acoustic.exponent", 0.9, 0.05),
            "periods" => self.files.estimate_logarithm("catchability.acoustic.periods.2007", 0.6, 0.3),
            _ => {}
        }
        if self.chance(0.6) {
            self.add_survey("larvae", 11.0);
            self.pick_word("index.larvae.units", &["recruits", "spawning_biomass", "deviation_factor"]);
            self.files.estimate_logarithm("catchability.larvae", 0.5, 0.3);
            if self.chance(0.5) {
                self.files.set_word("index.larvae.mirror", "acoustic");
            }
        }
    }

    fn projection(&mut self) {
        let years = self.pick(&[1, 3, 5, 5]);
        let management_year = LAST_YEAR + self.pick(&[1, years, years]);
        self.files.set("projection.years", years);
        self.files.set("management.year", management_year);
        let recruitment = self.pick(&["\"model\"", "\"curve\"", "\"curve\"", "\"curve\"", "[2004, 2010]"]);
        self.files.set("projection.recruitment", recruitment);
        self.pick_word("projection.limit_rate", &["spr", "spr", "msy", "f01"]);
        if self.chance(0.3) {
            self.files.set("projection.control_rule", "{ upper = 0.8, lower = 0.1, buffer = 0.9 }");
        }
        if self.chance(0.2) {
            self.files.set_word("projection.catch_basis", "expected_recruitment");
        }
        if self.files.seasons > 1 && self.chance(0.5) {
            self.files.set("projection.fill", "{ since = 2008, from_season = 2 }");
        } else if management_year > LAST_YEAR + 1 && self.chance(0.4) {
            self.files.set("projection.fill", "{ since = 2008 }");
        }
    }

    fn management(&mut self) {
        let rule = self.pick(&["forecast", "forecast", "sardine", "anchovy", "groundfish", "hake", "tier1", "tier3"]);
        self.files.set_word("management.rule", rule);
        if rule == "sardine" {
            self.files.set_word("management.emsy", "own");
        }
    }

    /// The rows stand in the order of the fleets, as the model's predictions do.
    fn simulate_data(&mut self) {
        let floats = self.files.has("catchability.acoustic.floating");
        if floats {
            // A floating catchability takes its level from the data.
            let rows = self.files.indices.iter_mut().filter(|row| row.fleet == "acoustic");
            for row in rows {
                row.value = 20_000.0;
            }
        }
        let stock = self.files.load();
        let fitted =
            Predictor::new(&stock, &ParameterMap::held(&stock, ParameterValues::start(&stock)), ObjectiveKind::Mode)
                .at(&[]);
        for (row, predicted) in
            self.files.catches.iter_mut().zip(fitted.fleets.iter().flat_map(|fleet| fleet.landings.clone()))
        {
            row.catch = predicted;
        }
        for (place, predicted) in fitted.fleets.iter().flat_map(|fleet| fleet.index_values()).enumerate() {
            self.files.indices[place].value = predicted * self.normal(0.15).exp();
        }
        for (place, shares) in
            fitted.fleets.iter().flat_map(|fleet| &fleet.ages).flat_map(|ages| &ages.proportions).enumerate()
        {
            let ages: Vec<usize> = (0..AGES).collect();
            let mut counts = vec![0.0; AGES];
            for _ in 0..SAMPLE_SIZE as usize {
                counts[*ages.choose_weighted(&mut self.random, |&age| shares[age]).unwrap()] += 1.0;
            }
            self.files.compositions[place].counts = counts;
        }
    }
}
