//! A made-up stock of any size, near its equilibrium. Each fleet fishes, and has an index and ages every year.

use std::fmt::Write;
use std::path::Path;

#[derive(Clone, Copy, Debug)]
pub struct Size {
    pub years: usize,
    pub ages: usize,
    pub fleets: usize,
}

/// The first fleet's selectivity has a deviation at so many ages in each year.
const VARYING_AGES: usize = 5;

pub fn write(folder: &Path, Size { years, ages, fleets }: Size) {
    let mortality = 3.0 / ages as f64;
    let by_age =
        |value: &dyn Fn(f64) -> f64| (0..ages).map(|age| format!(",{}", value(age as f64))).collect::<String>();
    let header = by_age(&|age| age);
    let weights = by_age(&|age| (age + 1.0) / ages as f64);
    let mut model = format!(
        "natural_mortality = {mortality}\nsteepness = 0.8\nsigma_r = 0.5\n\
         ln_r0 = {{ prior = {{ normal = {{ mean = 12, sd = 0.3 }} }} }}\n\
         calendar = {{ first_year = 1, last_year = {years}, plus_age = {} }}\n\
         recruitment_deviations.main.years = [1, {years}]\n\
         selectivity.f0.deviations = {{ years = [1, {years}], ages = [1, {VARYING_AGES}], sd = 0.2 }}\n",
        ages - 1
    );
    let mut catches = "year,fleet,catch\n".to_owned();
    let mut indices = "year,month,fleet,value,log_se\n".to_owned();
    let mut compositions = format!("year,month,fleet,sample_size{header}\n");
    for fleet in 0..fleets {
        model += &format!(
            "fleets.f{fleet}.type = 'fishery'\ncatchability.f{fleet}.prior.lognormal = {{ median = 1, log_sd = 0.3 }}\n\
             selectivity.f{fleet}.form = 'logistic'\nselectivity.f{fleet}.width = 2\n\
             selectivity.f{fleet}.age_50.prior.normal = {{ mean = 2, sd = 1 }}\n"
        );
        for year in 1..=years {
            let cohort = |age: f64| (0.4 * (1.3 * (year as f64 - age)).sin()).exp();
            let seen = by_age(&|age| cohort(age) * (-mortality * age).exp() / (1.0 + (3.0 - 1.5 * age).exp()));
            writeln!(catches, "{year},f{fleet},{}", 6000 / fleets).expect("a string grows");
            writeln!(indices, "{year},6,f{fleet},{},0.2", 12_000 * ages).expect("a string grows");
            writeln!(compositions, "{year},6,f{fleet},50{seen}").expect("a string grows");
        }
    }
    let weights = format!("quantity{header}\npopulation{weights}\nfecundity{weights}\n");
    for (name, text) in
        [("catches", catches), ("indices", indices), ("compositions", compositions), ("weights", weights)]
    {
        model += &format!("tables.{name} = '{name}.csv'\n");
        std::fs::write(folder.join(format!("{name}.csv")), text).expect("the table is written");
    }
    std::fs::write(folder.join("model.toml"), model).expect("the model is written");
}
