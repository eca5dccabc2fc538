//! The usual changes to a model that a review asks to see.

use std::collections::BTreeSet;

use super::trial::Base;
use super::{edit, mortality};
use crate::stock::{
    Compositions, Definition, Entry, Fleet, Index, LikelihoodWeight, ParameterId, SelectivityForm, Stock, ThetaSource,
    Varying,
};

/// Compositions are lumped at this age and older.
const LUMPED_AGE: usize = 4;

/// A name, and the changed stock or why the change does not apply.
pub(super) type Variant = (String, Result<Definition, &'static str>);

pub(super) fn usual(base: &Base) -> Vec<Variant> {
    let mut variants = vec![mortality::by_age(base), mortality::by_sex(base), lumped(base)];
    variants.extend([true, false].map(|on| extra_sd(&base.stock, on)));
    variants.extend((0..base.stock.fleets.len()).flat_map(|fleet| left_out(base, fleet)));
    variants
}

/// The selectivity of each older age, which the data then no longer tell apart, is held at its estimate.
fn lumped(base: &Base) -> Variant {
    let stock = &base.stock;
    let name = format!("ages lumped at {LUMPED_AGE}+");
    let bins = &stock.ageing.bins;
    let kept = bins.partition_point(|&age| age <= LUMPED_AGE as f64);
    if kept < 2 || kept == bins.len() || stock.fleets.iter().all(|fleet| fleet.compositions().is_none()) {
        return (name, Err("the age bins leave nothing to lump"));
    }
    let mut definition = base.definition();
    definition.ageing.bins.truncate(kept);
    let entries = forms(stock)
        .filter_map(|form| if let SelectivityForm::ByAge { entries, .. } = form { Some(entries) } else { None });
    let older = entries
        .flat_map(|by_age| by_age.range(LUMPED_AGE + 1..))
        .filter_map(|(_, entry)| if let Entry::Own(part) = entry { Some(part) } else { None });
    edit::hold(&mut definition, &base.point(), older.flat_map(Varying::parameters).map(|(_, id)| id));
    for compositions in definition.fleets.iter_mut().filter_map(|fleet| fleet.compositions_mut()) {
        compositions.merged_bins = compositions.merged_bins.saturating_sub(bins.len() - kept);
        compositions.combined_bins = compositions.combined_bins.min(kept - 1);
        for seen in &mut compositions.observations {
            let lump = |part: &[f64]| [&part[..kept - 1], &[part[kept - 1..].iter().sum()]].concat();
            seen.amounts = seen.amounts.chunks(bins.len()).flat_map(lump).collect();
        }
    }
    (name, Ok(definition))
}

/// A curve that rises across the lumped ages may then have no best shape. This holds every such curve at its estimate.
pub(super) fn lumped_with_curves_held(base: &Base) -> Variant {
    let (name, mut lumped) = lumped(base);
    let parts = forms(&base.stock)
        .filter(|form| !matches!(form, SelectivityForm::ByAge { .. }))
        .flat_map(SelectivityForm::parts);
    let curves: Vec<_> = parts.flat_map(|(_, part)| part.parameters()).map(|(_, id)| id).collect();
    if let Ok(definition) = &mut lumped {
        edit::hold(definition, &base.point(), curves);
    }
    (format!("{name}, curves held"), lumped)
}

fn forms(stock: &Stock) -> impl Iterator<Item = &SelectivityForm> {
    stock
        .fleets
        .iter()
        .map(|fleet| &fleet.selectivity.form)
        .chain(stock.selectivity_blocks.iter().map(|block| &block.form))
}

/// Estimates an extra SD for every fitted index or, if not `on`, takes it from every one.
fn extra_sd(stock: &Stock, on: bool) -> Variant {
    let mut definition = stock.clone().into_definition();
    let mut changed = false;
    for (place, fleet) in stock.fleets.iter().enumerate() {
        let Some(index) = fleet.index() else { continue };
        let extra = index.extra_sd.map(|id| &stock.parameters[id]);
        let is_estimated = extra.is_some_and(|parameter| parameter.is_estimated());
        let is_nonzero = extra.is_some_and(|parameter| parameter.values[0] != 0.0);
        let has_extra_sd = is_estimated || is_nonzero || index.added_sd != 0.0;
        let is_as_asked = if on { is_estimated } else { !has_extra_sd };
        let errors: Vec<f64> = index.observations.iter().filter(|seen| seen.used).map(|seen| seen.log_se).collect();
        if errors.is_empty() || index.weight.last == 0.0 || is_as_asked {
            continue;
        }
        // Normal errors are on the index's own scale, so the bound goes with theirs.
        let most = errors.iter().fold(1.0, |most, error| f64::max(most, 3.0 * error));
        let extra = on.then(|| edit::estimated(&mut definition, 0.05 * most, [0.0, most]));
        if let Some(edited) = definition.fleets[place].index_mut() {
            edited.extra_sd = extra;
            edited.added_sd = 0.0;
        }
        changed = true;
    }
    definition.compatibility.log_sd_terms |= on;
    let name = if on { "on" } else { "off" };
    let reason = if on { "no index lacks one" } else { "no index has one" };
    (format!("extra index SD {name}"), if changed { Ok(definition) } else { Err(reason) })
}

/// Every parameter that a fleet's selectivity depends on: its own, and those of any fleet or blocks that it takes.
fn selectivity_of(stock: &Stock, fleet: usize) -> Vec<ParameterId> {
    let sources = edit::selectivity_sources(stock, fleet);
    let blocks: BTreeSet<usize> =
        stock.calendar.years().filter_map(|year| edit::selectivity_block(stock, fleet, year)).collect();
    let of_blocks = blocks.into_iter().flat_map(|block| edit::form_parameters(&stock.selectivity_blocks[block].form));
    sources.flat_map(|source| edit::selectivity_parameters(&stock.fleets[source])).chain(of_blocks).collect()
}

/// Each of a fleet's kinds of data in turn. What only those data informed is held at its estimate.
fn left_out(base: &Base, place: usize) -> Vec<Variant> {
    let fleet = &base.stock.fleets[place];
    let name = |data: &str| format!("no {} {data}", fleet.name);
    let mut variants = Vec::new();
    if let Some(index) = fitted_index(fleet) {
        variants.push((name("index"), Ok(without_index(base, place, index))));
    }
    if let Some(ages) = fitted_ages(fleet) {
        variants.push((name("ages"), Ok(without_ages(base, place, ages))));
    }
    if fleet.catches.as_ref().is_some_and(|catches| catches.discards.is_some()) {
        let mut definition = base.definition();
        edit::silence_discards(&mut definition.fleets[place]);
        variants.push((name("discards"), Ok(definition)));
    }
    variants
}

fn fitted_index(fleet: &Fleet) -> Option<&Index> {
    fleet.index().filter(|index| index.weight.last > 0.0 && index.observations.iter().any(|seen| seen.used))
}

fn fitted_ages(fleet: &Fleet) -> Option<&Compositions> {
    fleet.compositions().filter(|ages| ages.weight.last > 0.0 && ages.observations.iter().any(|seen| seen.used))
}

/// Catchability stays estimated if another index mirrors it.
fn without_index(base: &Base, place: usize, index: &Index) -> Definition {
    let point = base.point();
    let mut definition = base.definition();
    if let Some(edited) = definition.fleets[place].index_mut() {
        edited.weight = LikelihoodWeight::of(0.0);
    }
    edit::hold(&mut definition, &point, index.parts().into_iter().filter_map(|(_, id)| id));
    let is_mirrored =
        base.stock.fleets.iter().filter_map(|other| other.index()).any(|other| other.mirror == Some(place));
    if !is_mirrored {
        edit::anchor(&mut definition, place);
        edit::hold(&mut definition, &point, index.catchability.parameters().into_iter().map(|(_, id)| id));
    }
    definition
}

/// Selectivity and theta stay estimated where another fleet's ages inform them.
fn without_ages(base: &Base, place: usize, ages: &Compositions) -> Definition {
    let stock = &base.stock;
    let mut definition = base.definition();
    if let Some(edited) = definition.fleets[place].compositions_mut() {
        edited.weight = LikelihoodWeight::of(0.0);
    }
    let mut uninformed = selectivity_of(stock, place);
    for (other, fleet) in stock.fleets.iter().enumerate() {
        if other != place && fitted_ages(fleet).is_some() {
            let still_informed = selectivity_of(stock, other);
            uninformed.retain(|id| !still_informed.contains(id));
        }
    }
    let shares_theta =
        stock.fleets.iter().filter_map(fitted_ages).any(|other| other.theta_from == Some(ThetaSource::ages(place)));
    if !shares_theta {
        uninformed.extend(ages.ln_theta);
    }
    edit::hold(&mut definition, &base.point(), uninformed);
    definition
}
