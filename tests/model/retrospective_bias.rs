//! Mohn's rho over many data sets, simulated here from the true values of `examples/simulated`.

use rand::SeedableRng;
use rand::distr::weighted::WeightedIndex;
use rand::rngs::ChaCha8Rng;
use rand_distr::{Distribution, StandardNormal};

use crate::workspace::{Workspace, in_project, number, read_csv};

const AGES: usize = 13;
const DATA_SETS: u64 = 50;
type AtAge = [f64; AGES];

fn at_age(value: impl FnMut(usize) -> f64) -> AtAge {
    std::array::from_fn(value)
}

fn dot(left: &AtAge, right: &AtAge) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

/// Writes the tables of `model`. From the year `doubled`, natural mortality is twice what the model takes it to be.
fn simulate(workspace: &Workspace, seed: u64, doubled: i32) {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let rows = read_csv(workspace.path("model/weights.csv"));
    let weight = at_age(|age| rows[0][&age.to_string()].parse().unwrap());
    let fecundity = at_age(|age| rows[1][&age.to_string()].parse().unwrap());
    let trawl = at_age(|age| 1.0 / (1.0 + 19_f64.powf((3.5 - age as f64) / 1.5)));
    let survey = at_age(|age| 1.0 / (1.0 + 19_f64.powf((2.0 - age as f64) / 1.5)));
    let mut numbers =
        at_age(|age| (11.0 - 0.3 * age as f64).exp() / if age == AGES - 1 { 1.0 - (-0.3_f64).exp() } else { 1.0 });
    let unfished = dot(&numbers, &fecundity);
    let mut catches = String::from("year,fleet,catch\n");
    let mut indices = String::from("year,month,fleet,value,log_se\n");
    let mut compositions = String::from("year,month,fleet,sample_size,0,1,2,3,4,5,6,7,8,9,10,11,12\n");
    for year in 2000..=2024 {
        let ([deviation, error], depletion): ([f64; 2], _) =
            ([(); 2].map(|()| StandardNormal.sample(&mut random)), dot(&numbers, &fecundity) / unfished);
        numbers[0] = 2.8 * depletion / (0.3 + 2.5 * depletion) * (11.0 + 0.5 * deviation - 0.125).exp();
        let rate = (0.04 * f64::from(year - 1999)).min(0.35);
        let natural = if year < doubled { 0.3 } else { 0.6 };
        let total = at_age(|age| natural + rate * trawl[age]);
        let caught = at_age(|age| numbers[age] * rate * trawl[age] * (1.0 - (-total[age]).exp()) / total[age]);
        let seen = at_age(|age| numbers[age] * survey[age] * (-0.5 * total[age]).exp());
        catches += &format!("{year},trawl,{}\n", dot(&caught, &weight));
        indices += &format!("{year},7,survey,{},0.15\n", 0.8 * dot(&seen, &weight) * (0.15 * error).exp());
        for (fleet, size, fish) in [("trawl", 100, caught), ("survey", 60, seen)] {
            let ages: Vec<usize> = WeightedIndex::new(fish).unwrap().sample_iter(&mut random).take(size).collect();
            let counts: Vec<String> =
                (0..AGES).map(|age| ages.iter().filter(|&&sampled| sampled == age).count().to_string()).collect();
            compositions += &format!("{year},7,{fleet},{size},{}\n", counts.join(","));
        }
        let survivors = at_age(|age| numbers[age] * (-total[age]).exp());
        numbers = at_age(|age| {
            if age == 0 { 0.0 } else { survivors[age - 1] + if age == AGES - 1 { survivors[age] } else { 0.0 } }
        });
    }
    for (name, text) in [("catches", catches), ("indices", indices), ("compositions", compositions)].iter() {
        workspace.write(&format!("model/{name}.csv"), text);
    }
}

fn mean_rho(doubled: i32) -> f64 {
    let workspace = Workspace::new();
    workspace.copy(in_project("examples/simulated"), "model");
    let rho = |seed: u64| {
        simulate(&workspace, seed, doubled);
        number(&workspace.json("diagnose", "retro", "model --peels 5 --no-report")["mohns_rho"]["spawning_biomass"])
    };
    let mean = (0..DATA_SETS).map(rho).sum::<f64>() / DATA_SETS as f64;
    println!("mean Mohn's rho: {mean:.3}");
    mean
}

#[test]
#[ignore = "slow"]
fn mohns_rho_is_near_zero_on_clean_data() {
    assert!(mean_rho(i32::MAX).abs() < 0.05);
}

#[test]
#[ignore = "slow"]
fn mohns_rho_shows_natural_mortality_that_has_doubled_in_the_last_years() {
    assert!(mean_rho(2018) > 0.15);
}
