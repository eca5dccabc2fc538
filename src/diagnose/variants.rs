//! The usual changes to a model that a review asks to see.

use super::composition_set::edit_each_part;
use super::trial::Base;
use super::{edit, left_out, mortality};
use crate::stock::{Definition, Entry, SelectivityForm, SizeAtAgeObservation, Stock, Varying};

/// Compositions are lumped at this age and older.
const LUMPED_AGE: usize = 4;

/// A name, and the changed stock or why the change does not apply.
pub(super) type Variant = (String, Result<Definition, &'static str>);

pub(super) fn usual(base: &Base) -> Vec<Variant> {
    let mut variants = vec![mortality::by_age(base), mortality::by_sex(base), lumped(base)];
    variants.extend([true, false].map(|on| extra_sd(&base.stock, on)));
    variants.extend((0..base.stock.fleets.len()).flat_map(|fleet| left_out::each_kind(base, fleet)));
    variants.extend(left_out::tags(base));
    variants.extend(left_out::morphs(base));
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
        edit_each_part(compositions, |settings| {
            settings.merged_bins = settings.merged_bins.saturating_sub(bins.len() - kept);
            settings.combined_bins = settings.combined_bins.min(kept - 1);
        });
        for seen in &mut compositions.observations {
            seen.amounts = lump(&seen.amounts, bins.len(), kept);
        }
    }
    for sizes in definition.fleets.iter_mut().filter_map(|fleet| fleet.sizes_at_age_mut()) {
        for seen in &mut sizes.observations {
            lump_sizes(seen, bins.len(), kept);
        }
    }
    (name, Ok(definition))
}

/// Each sex's amounts in so many `bins`, with the last of those that are `kept` taking all the later ones.
fn lump(amounts: &[f64], bins: usize, kept: usize) -> Vec<f64> {
    amounts.chunks(bins).flat_map(|sex| [&sex[..kept - 1], &[sex[kept - 1..].iter().sum()]].concat()).collect()
}

/// The lumped ages' mean size is that of all their fish.
fn lump_sizes(seen: &mut SizeAtAgeObservation, bins: usize, kept: usize) {
    let totals: Vec<f64> = seen.means.iter().zip(&seen.sample_sizes).map(|(mean, fish)| mean * fish).collect();
    seen.sample_sizes = lump(&seen.sample_sizes, bins, kept);
    let lumped = lump(&totals, bins, kept).into_iter().zip(&seen.sample_sizes);
    seen.means = lumped.map(|(total, &fish)| if fish > 0.0 { total / fish } else { 0.0 }).collect();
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
