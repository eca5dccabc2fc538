//! The time of one gradient against areas, growth patterns and platoons, on a made-up stock with lengths.

use std::fmt::Write;
use std::path::Path;

const YEARS: usize = 40;
/// Each has catches, an index and lengths every year. They are spread over the areas, so that their number stays the same.
const FLEETS: usize = 4;
const LENGTHS: [usize; 10] = [15, 20, 25, 30, 35, 40, 45, 50, 55, 60];

const LIFE_HISTORY: &str = "
natural_mortality = 0.25
steepness = 0.8
sigma_r = 0.5
ln_r0.prior.normal = { mean = 10, sd = 0.3 }
lengths.population_bins = { first = 5, last = 80, step = 2.5 }
weight_at_length = { coefficient = 1e-5, exponent = 3 }
maturity = { length_50 = 35, slope = -0.3 }
growth.young_age = 1
growth.old_age = 15
growth.young_length.prior.lognormal = { median = 18, log_sd = 0.1 }
growth.old_length.prior.lognormal = { median = 55, log_sd = 0.1 }
growth.rate.prior.lognormal = { median = 0.3, log_sd = 0.1 }
growth.young_spread = 0.12
growth.old_spread = 0.1
";

#[derive(Clone, Copy)]
struct Structure {
    areas: usize,
    growth_patterns: usize,
    platoons: usize,
    /// Whether fish move from each area to the next.
    moves: bool,
}

pub fn print_table() {
    let plain = Structure { areas: 1, growth_patterns: 1, platoons: 1, moves: false };
    let structures = [
        plain,
        Structure { areas: 2, ..plain },
        Structure { areas: 4, ..plain },
        Structure { areas: 4, moves: true, ..plain },
        Structure { growth_patterns: 2, ..plain },
        Structure { growth_patterns: 4, ..plain },
        Structure { platoons: 3, ..plain },
        Structure { platoons: 5, ..plain },
        Structure { areas: 4, growth_patterns: 2, platoons: 3, moves: false },
        Structure { areas: 4, growth_patterns: 2, platoons: 3, moves: true },
    ];
    println!("areas  patterns  platoons  movement  product  gradient µs  ratio to the first row");
    let mut first_row = None;
    for structure @ Structure { areas, growth_patterns, platoons, moves } in structures {
        let time = gradient_microseconds(structure);
        let ratio = time / *first_row.get_or_insert(time);
        let product = areas * growth_patterns * platoons;
        println!("{areas:>5}{growth_patterns:>10}{platoons:>10}{moves:>10}{product:>9}{time:>13.0}{ratio:>23.1}x");
    }
}

fn gradient_microseconds(structure: Structure) -> f64 {
    let folder = tempfile::tempdir().expect("a folder is made");
    write(folder.path(), structure);
    crate::gradient::at_the_mode(folder.path(), 300).microseconds
}

/// The keys of the areas, the movement, the growth patterns and the platoons.
fn structure_keys(Structure { areas, growth_patterns, platoons, moves }: Structure) -> String {
    let names: Vec<String> = (0..areas).map(|area| format!("a{area}")).collect();
    let mut keys = format!("areas.names = {names:?}\n");
    for from in (0..areas).filter(|_| moves) {
        let to = (from + 1) % areas;
        let weight = "young.prior.normal = { mean = -2, sd = 0.3 }";
        for pattern in 1..=growth_patterns {
            let way = format!("from = 'a{from}', to = 'a{to}', growth_pattern = {pattern}");
            keys += &format!("movement.m{from}_{pattern} = {{ {way}, {weight} }}\n");
        }
    }
    for number in 2..=growth_patterns {
        let median = 55 + number;
        keys += &format!(
            "growth_patterns.{number}.growth.old_length.prior.lognormal = {{ median = {median}, log_sd = 0.1 }}\n"
        );
    }
    if platoons > 1 {
        keys += &format!("platoons = {{ shares = {:?}, sd_ratio = 0.7 }}\n", vec![1; platoons]);
    }
    keys
}

fn write(folder: &Path, structure: Structure) {
    let mut model = format!(
        "{LIFE_HISTORY}{}calendar = {{ first_year = 1, last_year = {YEARS}, plus_age = 20 }}\n\
         recruitment_deviations.main.years = [1, {YEARS}]\n",
        structure_keys(structure)
    );
    let header = LENGTHS.map(|length| format!(",{length}")).concat();
    let mut catches = "year,fleet,catch\n".to_owned();
    let mut indices = "year,month,fleet,value,log_se\n".to_owned();
    let mut lengths = format!("year,month,fleet,sample_size{header}\n");
    for fleet in 0..FLEETS {
        let area = fleet % structure.areas;
        model += &format!(
            "fleets.f{fleet} = {{ type = 'fishery', area = 'a{area}' }}\n\
             catchability.f{fleet}.prior.lognormal = {{ median = 1, log_sd = 0.3 }}\n\
             length_selectivity.f{fleet} = {{ form = 'logistic', width = 10, length_50.prior.normal = {{ mean = 30, sd = 2 }} }}\n"
        );
        for year in 1..=YEARS {
            writeln!(catches, "{year},f{fleet},500").expect("a string grows");
            writeln!(indices, "{year},6,f{fleet},{},0.2", 40_000 / structure.areas).expect("a string grows");
            writeln!(lengths, "{year},6,f{fleet},50,1,3,8,14,17,18,17,13,6,3").expect("a string grows");
        }
    }
    for (name, text) in [("catches", catches), ("indices", indices), ("length_compositions", lengths)] {
        model += &format!("tables.{name} = '{name}.csv'\n");
        std::fs::write(folder.join(format!("{name}.csv")), text).expect("the table is written");
    }
    std::fs::write(folder.join("model.toml"), model).expect("the model is written");
}
