//! Small stocks with a generated mix of every process that acts on numbers at age.

use std::fs;

use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;

use crate::formats::{Sources, load};
use crate::stock::Stock;

pub const MAX_SEASONS: usize = 4;
const MAX_PLUS_AGE: usize = 6;
pub const MAX_FISHERIES: usize = 3;
const SEXES: [&str; 2] = ["female", "male"];

/// Values by season, sex and age. A stock with fewer of those takes the first.
type Table = Vec<Vec<Vec<f64>>>;

fn table(lowest: f64, highest: f64) -> impl Strategy<Value = Table> {
    vec(vec(vec(lowest..highest, MAX_PLUS_AGE + 1), SEXES.len()), MAX_SEASONS)
}

#[derive(Clone, Copy, Debug)]
struct Timing {
    season: usize,
    /// The share of that season that has passed.
    share: f64,
}

fn timing(seasons: usize) -> impl Strategy<Value = Timing> {
    (0..seasons, select(vec![0.0, 0.0, 0.25, 0.7])).prop_map(|(season, share)| Timing { season, share })
}

#[derive(Clone, Debug)]
struct LifeCycle {
    season_months: Vec<f64>,
    spawning: Timing,
    settlement: Timing,
    settlement_age: usize,
    /// The season that a second settlement opens, and how many years older its recruits are than the first's.
    second_settlement: Option<(usize, usize)>,
}

impl LifeCycle {
    fn month(&self, timing: Timing) -> f64 {
        let earlier_months: f64 = self.season_months[..timing.season].iter().sum();
        1.0 + earlier_months + timing.share * self.season_months[timing.season]
    }

    fn settles_in_the_season_of_spawning(&self) -> bool {
        self.settlement_age == 0
            && self.settlement.season == self.spawning.season
            && self.settlement.share >= self.spawning.share
    }
}

fn life_cycle() -> impl Strategy<Value = LifeCycle> {
    let seasons = select(vec![vec![12.0], vec![3.0], vec![6.0, 6.0], vec![3.0, 5.0, 4.0], vec![1.0, 2.0, 3.0, 6.0]]);
    seasons.prop_flat_map(|months| {
        let second = proptest::option::of((0..months.len(), 1..=2_usize));
        (timing(months.len()), timing(months.len()), 0..=1_usize, second).prop_map(
            move |(spawning, settlement, age, second)| LifeCycle {
                season_months: months.clone(),
                spawning,
                settlement,
                settlement_age: age,
                second_settlement: second,
            },
        )
    })
}

#[derive(Clone, Debug)]
enum MortalityForm {
    Constant,
    Breaks,
    Lorenzen,
    Table(Table),
}

#[derive(Clone, Debug)]
struct Biology {
    natural_mortality: f64,
    male_mortality: f64,
    mortality_form: MortalityForm,
    female_fraction: f64,
    weight: Table,
    emigration: Option<Table>,
    availability: Option<Table>,
}

prop_compose! {
    fn biology()(
        natural_mortality in 0.05..0.9,
        male_mortality in 0.05..0.9,
        mortality_form in prop_oneof![
            Just(MortalityForm::Constant),
            Just(MortalityForm::Breaks),
            Just(MortalityForm::Lorenzen),
            table(0.3, 0.9).prop_map(MortalityForm::Table),
        ],
        female_fraction in 0.2..0.8,
        weight in table(0.1, 3.0),
        emigration in option::of(table(0.0, 0.5)),
        availability in option::of(table(0.1, 1.0)),
    ) -> Biology {
        Biology { natural_mortality, male_mortality, mortality_form, female_fraction, weight, emigration, availability }
    }
}

#[derive(Clone, Debug)]
struct Discarding {
    released: Table,
    weight: Table,
    mortality: f64,
}

#[derive(Clone, Debug)]
pub struct Fishery {
    age_50: f64,
    /// From 0 to 1, for each season in which it fishes.
    intensity: Vec<Option<f64>>,
    discarding: Option<Discarding>,
}

prop_compose! {
    fn discarding()(released in table(0.0, 1.0), weight in table(0.1, 2.0), mortality in 0.0..1.0) -> Discarding {
        Discarding { released, weight, mortality }
    }
}

prop_compose! {
    fn fishery()(
        age_50 in 0.0..4.0,
        intensity in vec(option::weighted(0.8, 0.0..1.0), MAX_SEASONS),
        discarding in option::of(discarding()),
    ) -> Fishery {
        Fishery { age_50, intensity, discarding }
    }
}

#[derive(Clone, Debug)]
pub struct GeneratedStock {
    pub sexes: usize,
    plus_age: usize,
    life_cycle: LifeCycle,
    biology: Biology,
    pub fisheries: Vec<Fishery>,
    uses_pope: bool,
    /// Further lines of its model file.
    pub more_keys: Vec<String>,
}

prop_compose! {
    /// Four things have no fixed point by design, since they follow Stock Synthesis v3.30.24.2, and are left out:
    ///
    /// - Its plus group, whose tail takes the last season's mortality for the year's. The default is the exact sum.
    /// - Pope's approximation above a share of 0.2: see [`GeneratedStock::apical_f`].
    /// - Spawning by recruits in the season in which they were spawned: see [`GeneratedStock::weights_table`].
    /// - Settlement within a season whose mortality is not the spawning season's: see [`GeneratedStock::with_valid_timing`].
    pub fn generated_stock()(
        sexes in 1..=SEXES.len(),
        plus_age in 3..=MAX_PLUS_AGE,
        life_cycle in life_cycle(),
        biology in biology(),
        fisheries in vec(fishery(), 1..=MAX_FISHERIES),
        uses_pope in any::<bool>(),
    ) -> GeneratedStock {
        GeneratedStock { sexes, plus_age, life_cycle, biology, fisheries, uses_pope, more_keys: Vec::new() }
            .with_valid_timing()
    }
}

impl GeneratedStock {
    fn with_valid_timing(mut self) -> Self {
        let cycle = &mut self.life_cycle;
        // A model is refused if recruits settle in the season of their spawning, unless spawning opens it.
        if cycle.settles_in_the_season_of_spawning() {
            cycle.spawning.share = 0.0;
        }
        // Settlers are counted back to the start of their season. The step does so at the mortality of the spawning
        // season, and the equilibrium at that of their own.
        let mortality_varies_by_season =
            !matches!(self.biology.mortality_form, MortalityForm::Constant) || self.biology.emigration.is_some();
        if mortality_varies_by_season && cycle.settlement.season != cycle.spawning.season {
            cycle.settlement.share = 0.0;
        }
        self
    }

    /// Under Pope's approximation the shares sum to under 0.2, above which only the equilibrium cuts them.
    pub fn apical_f(&self, fishery: usize, season: usize) -> Option<f64> {
        let highest = if self.uses_pope { 0.19 / self.fisheries.len() as f64 } else { 1.5 };
        Some(highest * self.fisheries[fishery].intensity[season]?)
    }

    pub fn seasons(&self) -> usize {
        self.life_cycle.season_months.len()
    }

    pub fn settles_as_it_spawns(&self) -> bool {
        self.life_cycle.settles_in_the_season_of_spawning()
    }

    pub fn load(&self) -> Stock {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("model.toml"), self.model_file()).unwrap();
        fs::write(folder.path().join("weights.csv"), self.weights_table()).unwrap();
        fs::write(folder.path().join("catches.csv"), "year,season,fleet,catch\n2002,1,fleet_0,0\n").unwrap();
        load(folder.path(), &[], &mut Sources::default()).unwrap_or_else(|error| panic!("{error}"))
    }

    fn model_file(&self) -> String {
        let cycle = &self.life_cycle;
        let mut lines = vec![
            "tables = { catches = 'catches.csv', weights = 'weights.csv' }".to_owned(),
            "ln_r0 = 10\nsteepness = 0.8\nsigma_r = 0.5".to_owned(),
            "calendar.first_year = 2001\ncalendar.last_year = 2002".to_owned(),
            format!("calendar.sexes = {}", self.sexes),
            format!("calendar.plus_age = {}", self.plus_age),
            format!("calendar.season_months = {:?}", cycle.season_months),
            format!("calendar.spawning_month = {}", cycle.month(cycle.spawning)),
            self.settlement_keys(),
            format!("female_fraction = {}", self.biology.female_fraction),
            format!("fishing.equation = '{}'", if self.uses_pope { "mid_season" } else { "continuous" }),
            self.natural_mortality_keys(),
        ];
        for (index, fishery) in self.fisheries.iter().enumerate() {
            let name = format!("fleet_{index}");
            lines.push(format!("fleets.{name}.type = 'fishery'"));
            lines.push(format!("selectivity.{name} = {{ form = 'logistic', age_50 = {}, width = 2 }}", fishery.age_50));
            if let Some(discarding) = &fishery.discarding {
                lines.push(format!("discards.{name}.mortality = {}", discarding.mortality));
            }
        }
        lines.extend(self.more_keys.clone());
        lines.join("\n")
    }

    fn settlement_keys(&self) -> String {
        let cycle = &self.life_cycle;
        let time = |number: usize, timing: Timing, age: usize| {
            format!("calendar.settlements.{number} = {{ month = {}, age = {age} }}\n", cycle.month(timing))
        };
        let mut keys = time(1, cycle.settlement, cycle.settlement_age);
        if let Some((season, years_older)) = cycle.second_settlement
            && cycle.settlement_age + years_older < self.plus_age
        {
            keys += &time(2, Timing { season, share: 0.0 }, cycle.settlement_age + years_older);
            keys += "recruit_distribution.settlements.2 = -0.4";
        }
        keys
    }

    fn natural_mortality_keys(&self) -> String {
        let mut keys = format!("natural_mortality.fixed = {}\n", self.biology.natural_mortality);
        if self.sexes == 2 {
            keys += &format!("natural_mortality.male = {}\n", self.biology.male_mortality);
        }
        keys + match self.biology.mortality_form {
            MortalityForm::Constant => "",
            MortalityForm::Breaks => {
                "natural_mortality.age = 0.5\nnatural_mortality.breaks.2 = { age = 2, fixed = 0.2 }"
            }
            MortalityForm::Table(_) => "natural_mortality.table_ages = [1, 2]",
            MortalityForm::Lorenzen => {
                "natural_mortality.lorenzen_ages = [1, 3]\n\
                growth = { settlement_length = 5, young_age = 1, young_length = 20, old_length = 55, rate = 0.3 }"
            }
        }
    }

    /// Recruits that settle in the season of their spawning have no fecundity here. The equilibrium counts them among
    /// the spawners, while the step spawns before they settle.
    fn weights_table(&self) -> String {
        let ages: Vec<String> = (0..=self.plus_age).map(|age| age.to_string()).collect();
        let mut table = format!("quantity,fleet,season,sex,{}\n", ages.join(","));

        let mut fecundity = self.biology.weight[0][0].clone();
        if self.life_cycle.settles_in_the_season_of_spawning() {
            fecundity[0] = 0.0;
        }
        table += &format!("fecundity,,{},,{}\n", self.life_cycle.spawning.season + 1, self.cells(&fecundity));
        table += &self.rows("population", "", &self.biology.weight);
        if let MortalityForm::Table(mortality) = &self.biology.mortality_form {
            table += &self.rows("natural_mortality", "", mortality);
        }
        if let Some(emigration) = &self.biology.emigration {
            table += &self.rows("emigration", "", emigration);
        }
        if let Some(availability) = &self.biology.availability {
            table += &self.rows("availability", "", availability);
        }
        for (index, fishery) in self.fisheries.iter().enumerate() {
            let Some(discarding) = &fishery.discarding else { continue };
            table += &self.rows("released", &format!("fleet_{index}"), &discarding.released);
            table += &self.rows("discarded", &format!("fleet_{index}"), &discarding.weight);
        }
        table
    }

    fn rows(&self, quantity: &str, fleet: &str, values: &Table) -> String {
        let mut rows = String::new();
        for (season, by_sex) in (1..=self.life_cycle.season_months.len()).zip(values) {
            for (sex, at_age) in SEXES.into_iter().zip(by_sex).take(self.sexes) {
                let sex = if self.sexes == 1 { "" } else { sex };
                rows += &format!("{quantity},{fleet},{season},{sex},{}\n", self.cells(at_age));
            }
        }
        rows
    }

    fn cells(&self, at_age: &[f64]) -> String {
        at_age[..=self.plus_age].iter().map(f64::to_string).collect::<Vec<_>>().join(",")
    }
}
