//! The stock's history in plain arithmetic, with none of Baranov's code.

use super::files::*;

/// How each season's apical F is found.
#[derive(Clone, Copy, PartialEq)]
pub enum Fishing {
    /// The root of the Baranov catch equation for the landings.
    FromLandings,
    /// The share that takes the landings at the middle of the season (Pope 1972).
    Pope,
    /// As given in [`WALKING_F`].
    Walk,
}

/// What happens in one season.
#[derive(Default)]
pub struct Season {
    pub year: i32,
    /// Counted from 0.
    pub season: usize,
    pub numbers_at_start: BySexAndAge,
    /// Of the fish that die, landed or not.
    pub fishing_mortality: BySexAndAge,
    pub landed_weight: f64,
    pub dead_discard_weight: f64,
    /// With the sexes together.
    pub dead_discard_numbers: AtAge,
    survivors: BySexAndAge,
}

/// With selectivity S, a share r released, and a share m of those dying:
///
/// `Z = M + F S (1 - r + r m)`, and the fleet handles `F S N (1 - exp(-Z t)) / Z` fish (Baranov 1918).
///
/// Under Pope's approximation it handles `F S N exp(-M t / 2)`.
fn fish(numbers: BySexAndAge, season: usize, apical_f: f64, fishing: Fishing) -> Season {
    let duration = SEASON_MONTHS[season] / 12.0;
    let mut result = Season { season, numbers_at_start: numbers, ..Season::default() };
    for (sex, natural_mortality) in NATURAL_MORTALITY.into_iter().enumerate() {
        for (age, selectivity) in SELECTIVITY.into_iter().enumerate() {
            let at_start = numbers[sex][age];
            let released = RELEASED[season][sex][age];
            let fishing_mortality = apical_f * selectivity * (1.0 - released + released * RELEASE_MORTALITY);
            let handled;
            if fishing == Fishing::Pope {
                let half_survival = (-natural_mortality * duration / 2.0).exp();
                handled = apical_f * selectivity * at_start * half_survival;
                result.survivors[sex][age] = at_start * half_survival * (1.0 - fishing_mortality) * half_survival;
            } else {
                let total_mortality = natural_mortality + fishing_mortality;
                let survival = (-total_mortality * duration).exp();
                handled = apical_f * selectivity * at_start * (1.0 - survival) / total_mortality;
                result.survivors[sex][age] = at_start * survival;
            }
            let dead_discards = handled * released * RELEASE_MORTALITY;
            result.fishing_mortality[sex][age] = fishing_mortality;
            result.landed_weight += handled * (1.0 - released) * LANDED_WEIGHT[season][sex][age];
            result.dead_discard_weight += dead_discards * DISCARDED_WEIGHT[season][sex][age];
            result.dead_discard_numbers[age] += dead_discards;
        }
    }
    result
}

/// The apical F that gives the landings, by bisection.
fn solve(numbers: BySexAndAge, season: usize, landings: f64, fishing: Fishing) -> f64 {
    let mut low = 0.0;
    let mut high = 3.0;
    for _ in 0..60 {
        let middle = 0.5 * (low + high);
        if fish(numbers, season, middle, fishing).landed_weight < landings {
            low = middle;
        } else {
            high = middle;
        }
    }
    low
}

/// `N(a) = R exp(-M a)`, and the plus group is the sum over all its ages.
fn unfished_numbers() -> BySexAndAge {
    std::array::from_fn(|sex| {
        let survival = (-NATURAL_MORTALITY[sex]).exp();
        let mut at_age: AtAge = std::array::from_fn(|age| RECRUITS * SEX_SHARES[sex] * survival.powi(age as i32));
        at_age[AGES - 1] /= 1.0 - survival;
        at_age
    })
}

fn next_year(survivors: BySexAndAge) -> BySexAndAge {
    std::array::from_fn(|sex| {
        let [age_0, age_1, age_2, plus_group] = survivors[sex];
        [RECRUITS * SEX_SHARES[sex], age_0, age_1, age_2 + plus_group]
    })
}

/// Each season of each year, in order.
pub fn history(fishing: Fishing) -> Vec<Season> {
    let mut numbers = unfished_numbers();
    let mut seasons = Vec::new();
    for (place, year) in YEARS.into_iter().enumerate() {
        for (season, landings) in LANDINGS[place].into_iter().enumerate() {
            let apical_f = match fishing {
                Fishing::Walk => WALKING_F[place],
                Fishing::FromLandings | Fishing::Pope => solve(numbers, season, landings, fishing),
            };
            let fished = Season { year, ..fish(numbers, season, apical_f, fishing) };
            numbers = fished.survivors;
            seasons.push(fished);
        }
        numbers = next_year(numbers);
    }
    seasons
}

/// The dead discards of the seasons that one record covers.
pub struct Discards {
    pub weight: f64,
    pub proportions: AtAge,
}

pub fn discards(history: &[Season], record: &DiscardRecord) -> Discards {
    let mut weight = 0.0;
    let mut numbers = [0.0; AGES];
    for fished in history {
        if fished.year == record.year && record.season.is_none_or(|season| season == fished.season) {
            weight += fished.dead_discard_weight;
            numbers = std::array::from_fn(|age| numbers[age] + fished.dead_discard_numbers[age]);
        }
    }
    let total: f64 = numbers.iter().sum();
    Discards { weight, proportions: numbers.map(|at_age| at_age / total) }
}

/// ASAP's lognormal: `((ln(C + 0.00001) - ln(C* + 0.00001)) / log_se)^2 / 2`.
pub fn lognormal(predicted: f64, observed: f64, log_se: f64) -> f64 {
    0.5 * (((predicted + 1e-5) / (observed + 1e-5)).ln() / log_se).powi(2)
}

/// `-n sum of o ln(p)`, over the ages that are released in the seasons that the record covers.
pub fn multinomial(proportions: AtAge, record: &DiscardRecord) -> f64 {
    let counted: f64 = record.counts.iter().sum();
    let released_ages = (0..AGES).filter(|&age| proportions[age] > 0.0);
    -record.sample_size * released_ages.map(|age| record.counts[age] / counted * proportions[age].ln()).sum::<f64>()
}
