//! The mortality that predators add to natural mortality, and what they eat.

use autodiff::Array;

use crate::model::fishing::fleet_at_age::FleetAtAge;
use crate::model::recorded::mean_over;
use crate::model::{CatchMeasure, Fate, GrowthByYear, RecordedModel, SizeAtAge, Tensor, YearResult};
use crate::stock::Dimension::Platoon;
use crate::stock::{CatchUnits, Predation, Year, Years};

/// M2 on a fully selected fish, per year: the predator's mortality times its multiplier for the season.
pub fn apical<'g>(model: &RecordedModel<'g>, predation: &Predation, year: Year, season: usize) -> Array<'g> {
    let mortality = model.values.in_year(&predation.mortality, year);
    predation.seasons.get(season).map_or(mortality, |multiplier| mortality * model.values.in_year(multiplier, year))
}

/// For each season, the mortality per year at age from all predators. It is empty if there are none. With `S(a)` the
/// share of an age that a predator selects, by age and by length, as in Stock Synthesis v3.30.24.2:
///
/// `M2(a) = sum over predators of M2 S(a)`, in each predator's own area
pub fn by_season<'g>(
    model: &RecordedModel<'g>,
    year: Year,
    selectivity_years: &Years,
    size: Option<&SizeAtAge<'g>>,
) -> Vec<Tensor<'g>> {
    let stock = model.stock;
    let dimensions = &stock.dimensions;
    let mut parts = vec![Vec::new(); stock.calendar.seasons()];
    for (fleet, predation) in stock.predators() {
        let predator = FleetAtAge::of_fleet(model, fleet, &(year..=year), selectivity_years, size);
        for (season, parts) in parts.iter_mut().enumerate() {
            let mut selected = eaten(&predator, CatchUnits::Numbers, season);
            if stock.compatibility.predation_by_middle_platoon {
                selected = selected.at(Platoon, dimensions.platoons / 2);
            }
            let mortality = apical(model, predation, year, season) * selected;
            parts.push(mortality.placed_in_area(predator.area, dimensions.areas));
        }
    }
    parts.into_iter().filter_map(Tensor::total).collect()
}

/// The mean of [`by_season`] over some years of the history, each with its own selectivity and growth.
pub fn mean_by_season<'g>(model: &RecordedModel<'g>, years: &Years, growth: &GrowthByYear<'g>) -> Vec<Tensor<'g>> {
    if model.stock.predators().next().is_none() {
        return Vec::new();
    }
    let in_year =
        |year: Year| by_season(model, year, &(year..=year), growth.mean_size(model.stock, &(year..=year)).as_ref());
    let by_year: Vec<Vec<Tensor>> = years.clone().map(in_year).collect();
    let mean = |season: usize| mean_over(years, |year| by_year[(year - years.start()) as usize][season]);
    (0..model.stock.calendar.seasons()).map(mean).collect()
}

/// What a predator eats in one season of the history, by the catch equation (Baranov 1918):
///
/// `M2 sum over a of S(a) w(a) N(a) (1 - exp(-Z(a) t)) / Z(a)`, where `w` is 1 in numbers
pub fn consumption<'g>(
    model: &RecordedModel<'g>,
    fleet: usize,
    (year, result): (Year, &YearResult<'g>),
    season: usize,
    units: CatchUnits,
) -> Array<'g> {
    let stock = model.stock;
    let predation = stock.fleets[fleet].predation.as_ref().expect("only a predator has consumption");
    let predator = FleetAtAge::of_fleet(model, fleet, &(year..=year), &(year..=year), result.conditions.size.as_ref());
    let passed = &result.seasons[season];
    let mut fish_years = passed.numbers * (passed.fished.mortality * -passed.duration).exprel() * passed.duration;
    if !stock.compatibility.consumption_in_all_areas {
        fish_years = fish_years.in_area(predator.area);
    }
    apical(model, predation, year, season) * (fish_years * eaten(&predator, units, season)).sum()
}

/// `S(a) w(a)`. A predator eats all that it selects, whatever its retention.
fn eaten<'g>(predator: &FleetAtAge<'g>, units: CatchUnits, season: usize) -> Tensor<'g> {
    predator.selectivity * predator.catch_per_selected_fish(CatchMeasure { fate: Fate::Selected, units }, season)
}
