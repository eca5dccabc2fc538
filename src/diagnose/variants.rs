//! The usual changes to a model that a review asks to see.

use std::collections::BTreeSet;

use super::trial::Base;
use super::{edit, mortality};
use crate::stock::{Definition, Entry, Fleet, LikelihoodWeight, ParameterId, SelectivityForm, Stock, Varying};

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
    let (mut definition, name, bins) =
        (stock.clone().into_definition(), format!("ages lumped at {LUMPED_AGE}+"), &stock.ageing.bins);
    let kept = bins.partition_point(|&age| age <= LUMPED_AGE);
    if kept < 2 || kept == bins.len() || stock.fleets.iter().all(|fleet| fleet.compositions().is_none()) {
        return (name, Err("the age bins leave nothing to lump"));
    }
    definition.ageing.bins.truncate(kept);
    let entries = forms(stock)
        .filter_map(|form| if let SelectivityForm::ByAge { entries, .. } = form { Some(entries) } else { None });
    let older = entries
        .flat_map(|own| own.range(LUMPED_AGE + 1..))
        .filter_map(|(_, entry)| if let Entry::Own(part) = entry { Some(part) } else { None });
    edit::hold(&mut definition, &base.point(), older.flat_map(Varying::parameters).map(|(_, id)| id));
    for own in definition.fleets.iter_mut().filter_map(|fleet| fleet.compositions_mut()) {
        (own.merged_bins, own.combined_bins) =
            (own.merged_bins.saturating_sub(bins.len() - kept), own.combined_bins.min(kept - 1));
        for seen in &mut own.observations {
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
    lumped.iter_mut().for_each(|definition| edit::hold(definition, &base.point(), curves.clone()));
    (format!("{name}, curves held"), lumped)
}

fn forms(stock: &Stock) -> impl Iterator<Item = &SelectivityForm> {
    stock
        .fleets
        .iter()
        .map(|fleet| &fleet.selectivity.form)
        .chain(stock.selectivity_blocks.iter().map(|block| &block.form))
}

fn extra_sd(stock: &Stock, on: bool) -> Variant {
    let (mut definition, mut changed) = (stock.clone().into_definition(), false);
    for (fleet, index) in stock.fleets.iter().enumerate().filter_map(|(place, own)| Some((place, own.index()?))) {
        let extra = index.extra_sd.map(|id| &stock.parameters[id]);
        let (is_estimated, adds) =
            (extra.is_some_and(|own| own.is_estimated()), extra.is_some_and(|own| own.values[0] != 0.0));
        let errors: Vec<f64> = index.observations.iter().filter(|seen| seen.used).map(|seen| seen.log_se).collect();
        if errors.is_empty()
            || index.weight.last == 0.0
            || if on { is_estimated } else { !(is_estimated || adds || index.added_sd != 0.0) }
        {
            continue;
        }
        // Normal errors are on the index's own scale, so the bound goes with theirs.
        let most = errors.iter().fold(1.0, |most, error| f64::max(most, 3.0 * error));
        let extra = on.then(|| edit::estimated(&mut definition, 0.05 * most, [0.0, most]));
        definition.fleets[fleet].index_mut().into_iter().for_each(|own| (own.extra_sd, own.added_sd) = (extra, 0.0));
        changed = true;
    }
    definition.compatibility.log_sd_terms |= on;
    let (name, reason) = if on { ("on", "no index lacks one") } else { ("off", "no index has one") };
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
    let (fleet, point, mut variants) = (&base.stock.fleets[place], base.point(), Vec::new());
    let mut without = |what: &str, change: &dyn Fn(&mut Definition)| {
        let mut definition = base.definition();
        change(&mut definition);
        variants.push((format!("no {} {what}", fleet.name), Ok(definition)));
    };
    let has_ages = |fleet: &Fleet| {
        fleet.compositions().is_some_and(|own| own.weight.last > 0.0 && own.observations.iter().any(|seen| seen.used))
    };
    let others = || base.stock.fleets.iter().filter(|other| has_ages(other));
    if let Some(index) =
        fleet.index().filter(|own| own.weight.last > 0.0 && own.observations.iter().any(|seen| seen.used))
    {
        without("index", &|definition| {
            definition.fleets[place].index_mut().into_iter().for_each(|own| own.weight = LikelihoodWeight::of(0.0));
            let is_mirrored =
                base.stock.fleets.iter().filter_map(|other| other.index()).any(|other| other.mirror == Some(place));
            edit::hold(definition, &point, index.parts().into_iter().filter_map(|(_, id)| id));
            if !is_mirrored {
                edit::anchor(definition, place);
                edit::hold(definition, &point, index.catchability.parameters().into_iter().map(|(_, id)| id));
            }
        });
    }
    if let Some(ages) = fleet.compositions().filter(|_| has_ages(fleet)) {
        without("ages", &|definition| {
            definition.fleets[place]
                .compositions_mut()
                .into_iter()
                .for_each(|own| own.weight = LikelihoodWeight::of(0.0));
            let is_shared =
                others().filter_map(|other| other.compositions()).any(|other| other.theta_from == Some(place));
            let mut selectivity = selectivity_of(&base.stock, place);
            for (other, _) in
                base.stock.fleets.iter().enumerate().filter(|&(other, data)| other != place && has_ages(data))
            {
                let still_informed = selectivity_of(&base.stock, other);
                selectivity.retain(|id| !still_informed.contains(id));
            }
            edit::hold(definition, &point, selectivity.into_iter().chain(ages.ln_theta.filter(|_| !is_shared)));
        });
    }
    if fleet.catches.as_ref().is_some_and(|catches| catches.discards.is_some()) {
        without("discards", &|definition| edit::silence_discards(&mut definition.fleets[place]));
    }
    variants
}
