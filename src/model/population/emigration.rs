//! The fish beyond the reach of fisheries and surveys: emigrants, and those that are unavailable for a season.

use super::settlement::indicator;
use super::state::one_year_older;
use crate::model::{History, RecordedModel, Tensor, YearResult};
use crate::stock::Dimension::{self, Age};
use crate::stock::{Shape, Year};

/// Summary biomass at the start of each season, by year and season.
pub struct BiomassByArea<'g> {
    /// Of the fish that fleets can reach.
    pub inside: Tensor<'g>,
    /// Of emigrants and unavailable fish.
    pub outside: Tensor<'g>,
}

/// Follows the emigrants through the history. No fish has emigrated before the first year.
pub fn biomass_by_area<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> BiomassByArea<'g> {
    let stock = model.stock;
    let summary_ages = stock.calendar.summary_age..stock.dimensions.ages();
    let mut inside = Vec::new();
    let mut outside = Vec::new();
    let mut emigrants = Tensor::filled(model.graph, stock.dimensions.at_age(), 0.0);
    for (year, result) in stock.calendar.years().zip(&history.years) {
        for (season, passed) in result.seasons.iter().enumerate() {
            emigrants = emigrants + settlers_outside(model, result, year, season);
            let weight_season = if stock.biology.weight.find(year, season).is_some() { season } else { 0 };
            let weight = match &result.conditions.size {
                Some(size) if stock.biology.weights_from_growth() => size.mean_weight(season, 0),
                _ => model.table(&stock.biology.weight, &(year..=year), weight_season),
            };
            let biomass = |numbers: Tensor<'g>| (numbers * weight).range(Age, summary_ages.clone()).sum();
            inside.push(biomass(passed.available));
            outside.push(biomass(passed.unavailable.map_or(emigrants, |unavailable| emigrants + unavailable)));
            emigrants = emigrants_at_end(emigrants, result, season);
        }
        emigrants = one_year_older(emigrants);
    }
    let shape = Shape::along(Dimension::Year, history.years.len()).with(Dimension::Season, stock.calendar.seasons());
    BiomassByArea {
        inside: Tensor::new(model.graph.concat(&inside), shape),
        outside: Tensor::new(model.graph.concat(&outside), shape),
    }
}

/// The emigrants E at the end of a season of length t. Natural mortality M is alike inside and outside, so only fishing
/// F competes with emigration e for the N fish inside. Unavailable fish leave in the same way, with no F.
///
/// `E' = (E + N e (1 - exp(-(e + F) t)) / (e + F)) exp(-M t)`
fn emigrants_at_end<'g>(at_start: Tensor<'g>, year: &YearResult<'g>, season: usize) -> Tensor<'g> {
    let passed = &year.seasons[season];
    let natural_mortality = year.conditions.natural_mortality[season];
    let mut emigrants = at_start;
    if let Some(&emigration) = year.conditions.emigration.get(season) {
        let leaving = |numbers: Tensor<'g>, competing_rates: Tensor<'g>| {
            numbers * emigration * passed.duration * (competing_rates * -passed.duration).exprel()
        };
        emigrants = emigrants + leaving(passed.available, passed.fished.mortality - natural_mortality);
        if let Some(unavailable) = passed.unavailable {
            emigrants = emigrants + leaving(unavailable, emigration);
        }
    }
    emigrants * (natural_mortality * -passed.duration).exp()
}

/// The recruits that settle outside at the start of a season, at age. If a share `r` of all recruits does so, there are
/// `r / (1 - r)` for each one inside.
fn settlers_outside<'g>(model: &RecordedModel<'g>, result: &YearResult<'g>, year: Year, season: usize) -> Tensor<'g> {
    let calendar = &model.stock.calendar;
    let share = model.stock.biology.movement.outside_recruitment.as_ref();
    let enters = |settlement: usize| calendar.settlement_moment(settlement).season == season;
    let Some(share) = share.filter(|_| (0..calendar.settlements.len()).any(enters)) else {
        return model.graph.scalar(0.0).into();
    };
    let share = model.values.in_year(share, year);
    let is_entering = |settlement: usize, age: usize| enters(settlement) && age == calendar.settlements[settlement].age;
    let entering = indicator(model.graph, calendar, model.stock.dimensions.ages(), is_entering);
    let settlers_inside = result.seasons[season].numbers * entering;
    settlers_inside * (share / (1.0 - share))
}
