//! Maturity at age, as far as the tables of fecundity and weight give it.

use std::ops::RangeInclusive;

use crate::stock::Definition;

impl Definition {
    /// From the first age that spawns in the last year, to the plus age.
    pub fn mature_ages(&self) -> RangeInclusive<usize> {
        let calendar = &self.calendar;
        let dimensions = &self.dimensions;
        let row = self.biology.fecundity.find(calendar.last_year, calendar.spawning().season);
        let first = match &self.biology.reproduction {
            Some(reproduction) => (0..dimensions.ages()).find(|&age| reproduction.spawns_at(age)),
            None => row.and_then(|(_, row)| row.values.iter().position(|&fecundity| fecundity > 0.0)),
        };
        first.unwrap_or(0).min(dimensions.plus_age)..=dimensions.plus_age
    }

    /// The females' maturity at each age in the last year, from 0 to 1, if tables give weight and fecundity.
    ///
    /// Such a model holds only fecundity, which is maturity times weight or eggs. Maturity is therefore fecundity over
    /// weight, as a share of that ratio at the most fecund age. Where the tables cannot give it, each of the
    /// [`mature_ages`](Self::mature_ages) gets 1.
    pub fn tabled_maturity(&self) -> Option<Vec<f64>> {
        if self.biology.weights_from_growth() {
            return None;
        }
        let calendar = &self.calendar;
        let dimensions = &self.dimensions;
        let season = calendar.spawning().season;
        let fecundity = self.biology.fecundity.at(calendar.last_year, season);
        let weight_at_spawning = self.biology.weight.find(calendar.last_year, season);
        let weight = weight_at_spawning.map_or(self.biology.weight.at(calendar.last_year, 0), |(_, row)| &row.values);
        let ages = 0..dimensions.ages();
        let most_fecund = ages.clone().max_by(|&a, &b| fecundity[a].total_cmp(&fecundity[b])).unwrap_or(0);
        let when_mature = fecundity[most_fecund] / weight[most_fecund];
        if !when_mature.is_normal() {
            return Some(ages.map(|age| f64::from(self.mature_ages().contains(&age))).collect());
        }
        let maturity = |age: usize| (fecundity[age] / weight[age] / when_mature).min(1.0);
        Some(ages.map(|age| if fecundity[age] > 0.0 { maturity(age) } else { 0.0 }).collect())
    }
}
