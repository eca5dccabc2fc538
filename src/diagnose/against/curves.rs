//! Pairs the values at age and at length.

use std::collections::BTreeMap;

use autodiff::{Array, Graph};

use super::pair::{Pair, Tolerance};
use crate::formats::ss3::report::{Curve, CurveKind, Group, Report};
use crate::model::{CatchMeasure, Fate, History, ObjectiveKind, ParameterMap, RecordedModel, Tensor};
use crate::stock::{CatchUnits, Dimension, Sex, Stock};

/// The stage that a curve belongs to, and its own name.
fn names(kind: CurveKind) -> (&'static str, &'static str) {
    match kind {
        CurveKind::MeanLength => ("growth", "mean length"),
        CurveKind::Weight => ("biology", "weight"),
        CurveKind::Fecundity => ("biology", "fecundity"),
        CurveKind::NaturalMortality => ("biology", "natural mortality"),
        CurveKind::LengthSelectivity => ("selectivity", "selectivity"),
        CurveKind::Retention => ("selectivity", "retention"),
        CurveKind::DiscardMortality => ("selectivity", "discard mortality"),
        CurveKind::Selectivity => ("selectivity", "selectivity"),
        CurveKind::Numbers => ("numbers at age", "numbers"),
        CurveKind::FishingMortality => ("fishing mortality", "F"),
    }
}

/// A row's index along each dimension that tells groups of fish apart, if the stock has that group.
fn indices(stock: &Stock, curve: &Curve) -> Option<Vec<(Dimension, usize)>> {
    let shape = stock.dimensions.at_age();
    let mut indices = vec![(Dimension::Area, curve.area)];
    match curve.group {
        Group::Sex(sex) => indices.push((Dimension::Sex, sex)),
        Group::Morph(mut morph) => {
            for dimension in [Dimension::Platoon, Dimension::Settlement, Dimension::GrowthPattern] {
                indices.insert(1, (dimension, morph % shape.size(dimension)));
                morph /= shape.size(dimension);
            }
            indices.push((Dimension::Sex, morph));
        }
    }
    indices.iter().all(|&(dimension, index)| index < shape.size(dimension)).then_some(indices)
}

/// The model's own curve for a row of the report, if it has one.
fn recorded<'g>(model: &RecordedModel<'g>, history: &History<'g>, curve: &Curve) -> Option<Tensor<'g>> {
    let stock = model.stock;
    let &Curve { year, season, .. } = curve;
    let fleet_index = curve.fleet_index.unwrap_or(0);
    let is_in_model =
        stock.calendar.years().contains(&year) && season < stock.calendar.seasons() && fleet_index < stock.fleets.len();
    if !is_in_model {
        return None;
    }
    let result = history.year(year);
    let conditions = &result.conditions;
    let by_group = match curve.kind {
        CurveKind::NaturalMortality => conditions.mortality_with_predation(season),
        // SS3's forecast overwrites the last year's lengths in its report, wherever growth varies.
        CurveKind::MeanLength if year == stock.calendar.last_year && stock.biology.growth_varies() => {
            return None;
        }
        CurveKind::MeanLength => conditions.size.as_ref()?.platoon_length(season, 0),
        CurveKind::LengthSelectivity => model.length_selectivity(fleet_index, year)?,
        CurveKind::Retention => model.retention(fleet_index, year).filter(is_by_length)?,
        CurveKind::DiscardMortality => model.discard_mortality(fleet_index, year).filter(is_by_length)?,
        CurveKind::Weight => conditions.weight,
        // Males add to spawning biomass only by their weight, which SS3 does not list as a fecundity.
        CurveKind::Fecundity if indices(stock, curve)?.contains(&(Dimension::Sex, Sex::Male as usize)) => return None,
        CurveKind::Fecundity => match &stock.biology.female_fraction {
            // SS3 gives it for each female, where a model of one sex has it for each fish.
            Some(fraction) if stock.dimensions.sexes == 1 => {
                conditions.fecundity / model.values.by_pattern(fraction, year)
            }
            _ => conditions.fecundity,
        },
        CurveKind::Selectivity => model.selectivity(fleet_index, year),
        CurveKind::Numbers => result.seasons[season].numbers,
        CurveKind::FishingMortality => {
            let fishery = stock.fishery_of(fleet_index)?.index;
            // SS3's table counts all the fish that are caught, with the discards that live.
            let fleet = &conditions.fleets[fishery];
            let caught = CatchMeasure { fate: Fate::Selected, units: CatchUnits::Numbers };
            result.apical_f(fishery, season)? * (fleet.selectivity * fleet.catch_per_selected_fish(caught, season))
        }
    };
    let indices = indices(stock, curve)?;
    let of_row = |tensor: Tensor<'g>, dimension: Dimension| {
        let named = indices.iter().find(|&&(named, _)| named == dimension);
        tensor.at(dimension, named.map_or(0, |&(_, index)| index))
    };
    let groups = stock.dimensions.at_age().without(Dimension::Age);
    Some(groups.dimensions().fold(by_group, of_row))
}

fn is_by_length(tensor: &Tensor) -> bool {
    tensor.shape().size(Dimension::Length) > 1
}

/// Says which value of a curve this is, apart from its fleet and year.
fn value_name(stock: &Stock, curve: &Curve, place: usize) -> String {
    let (_, quantity) = names(curve.kind);
    let mut name = match curve.kind {
        CurveKind::LengthSelectivity | CurveKind::Retention | CurveKind::DiscardMortality => {
            format!("{quantity} at length {}", stock.dimensions.length_bins[place])
        }
        _ => format!("{quantity} at age {place}"),
    };
    let groups = indices(stock, curve).into_iter().flatten();
    for (dimension, index) in groups.filter(|&(dimension, _)| stock.dimensions.at_age().size(dimension) > 1) {
        name += &match dimension {
            Dimension::Area if curve.has_area() => format!(", area {}", stock.dimensions.area_name(index)),
            Dimension::GrowthPattern => format!(", growth pattern {}", index + 1),
            Dimension::Settlement => format!(", settlement {}", index + 1),
            Dimension::Platoon => format!(", platoon {}", index + 1),
            Dimension::Sex => format!(", {}", Sex::BOTH[index].name()),
            _ => continue,
        };
    }
    if stock.calendar.seasons() > 1 {
        name += &format!(", season {}", curve.season + 1);
    }
    name
}

/// The values of each stage that the report has curves for, in the order of the computation.
pub(super) fn stages(
    stock: &Stock,
    coordinates: &ParameterMap,
    position: &[f64],
    report: &Report,
) -> Vec<(&'static str, Vec<Pair>)> {
    let graph = Graph::new();
    let mut model = RecordedModel::new(stock, &graph, coordinates, ObjectiveKind::Mode);
    let history = History::new(&mut model);
    let mut curves = Vec::new();
    let mut arrays: Vec<Array> = Vec::new();
    for curve in &report.curves {
        if let Some(tensor) = recorded(&model, &history, curve)
            && tensor.values().len() == curve.values.len()
        {
            curves.push(curve);
            arrays.push(tensor.values());
        }
    }
    let mut program = graph.compile(graph.scalar(0.0), &[graph.concat(&arrays)]);
    program.value(position);
    let mut values = program.output(0).iter();
    let mut by_kind: BTreeMap<CurveKind, Vec<Pair>> = BTreeMap::new();
    for curve in curves {
        let fleet = curve.fleet_index.map(|fleet_index| stock.fleets[fleet_index].name.as_str());
        for (place, (&ss3, &baranov)) in curve.values.iter().zip(values.by_ref()).enumerate() {
            let pair = Pair::new(value_name(stock, curve, place), baranov, ss3, Tolerance::QUANTITY);
            by_kind.entry(curve.kind).or_default().push(pair.of_fleet(fleet).in_year(curve.year));
        }
    }
    let mut stages: Vec<(&str, Vec<Pair>)> = Vec::new();
    for (kind, pairs) in by_kind {
        let (stage, _) = names(kind);
        match stages.last_mut().filter(|(last, _)| *last == stage) {
            Some((_, earlier)) => earlier.extend(pairs),
            None => stages.push((stage, pairs)),
        }
    }
    stages
}
