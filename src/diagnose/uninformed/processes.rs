//! Goes through every process of a peeled stock that may vary in time.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::data_years::DataYears;
use super::variation::Trimmer;
use super::varying::{
    varying_in_ageing, varying_in_biology, varying_in_form, varying_in_length_selectivity, varying_in_retention,
};
use crate::diagnose::edit;
use crate::diagnose::trial::Base;
use crate::stock::{Definition, Fleet, ParameterId, Selectivity, SelectivityForm, SexDifference, Stock, Year};

/// The parameters that a peel left without data, by name.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct WithoutData {
    /// Changes in time, which end with the data.
    pub ended: Vec<String>,
    /// Selectivity or retention with no earlier value to take, and a bycatch fleet's later F, which are held at the
    /// base's estimates.
    pub held: Vec<String>,
}

impl WithoutData {
    /// Takes the parameters without data out of `peel`, which is the base's stock with the data up to `last`.
    pub(in crate::diagnose) fn remove(peel: &mut Definition, base: &Base, last: Year) -> Self {
        let stock = &base.stock;
        let estimates = base.point();
        let Definition { parameters, compatibility, biology, recruitment, fleets, selectivity_blocks, ageing, .. } =
            peel;
        let mut trimmer = Trimmer { stock, estimates: &estimates, parameters, compatibility, ended: Vec::new() };
        let mut held = Vec::new();
        let mut of_skipped_blocks = Vec::new();

        let data = DataYears::of_population(stock, last);
        let multipliers = fleets.iter_mut().filter_map(|fleet| fleet.catches.as_mut()?.multiplier.as_mut());
        for varying in varying_in_biology(biology).into_iter().chain(multipliers) {
            trimmer.varying(varying, &data);
        }

        for varying in
            fleets.iter_mut().flat_map(|fleet| &mut fleet.predation).flat_map(|predation| predation.parts_mut())
        {
            trimmer.varying(varying, &data);
        }

        let data = DataYears::of_recruitment(stock, last);
        let of_curve = recruitment.ln_r0.iter_mut().chain(&mut recruitment.shape);
        for varying in of_curve.chain(&mut recruitment.regime).chain(recruitment.distribution.effects_mut()) {
            trimmer.varying(varying, &data);
        }

        for (place, fleet) in fleets.iter_mut().enumerate() {
            if let Some(index) = fleet.index_mut() {
                trimmer.varying(&mut index.catchability, &DataYears::of_catchability(stock, last, place));
            }
            let has_selectivity =
                |other: usize, _| edit::selectivity_sources(stock, other).any(|source| source == place);
            let data = DataYears::of_selectivity(stock, last, has_selectivity);
            trim_selectivity(&mut trimmer, &mut fleet.selectivity, &data, last);
            if data.loses_all() {
                held.extend(edit::selectivity_parameters(fleet));
            }
            held.extend(trim_length_selectivity(&mut trimmer, fleet, place, last));
            held.extend(trim_retention(&mut trimmer, fleet, place, last));
            // A bycatch fleet has no catches to set its later F.
            for catches in fleet.catches.iter().filter(|catches| catches.bycatch.is_some()) {
                held.extend(catches.apical_f.iter().filter(|((_, year), _)| *year > last).map(|(_, &id)| id));
            }
        }

        let data = DataYears::of_ageing(stock, last);
        for varying in varying_in_ageing(ageing) {
            trimmer.varying(varying, &data);
        }

        for (place, block) in selectivity_blocks.iter_mut().enumerate() {
            let has_selectivity = |fleet: usize, year| edit::selectivity_block(stock, fleet, year) == Some(place);
            let data = DataYears::of_selectivity(stock, last, has_selectivity);
            for varying in varying_in_form(&mut block.form) {
                trimmer.varying(varying, &data);
            }
            let mut ids = edit::form_parameters(&block.form);
            ids.retain(|&id| stock.parameters[id].is_estimated());
            if ids.is_empty() || !data.loses_all() {
                continue;
            }
            let mut is_some_fleets_first = false;
            for fleet in fleets.iter_mut() {
                is_some_fleets_first |= skip_block(&mut fleet.selectivity.form, place);
            }
            if is_some_fleets_first {
                held.extend(ids);
            } else {
                of_skipped_blocks.extend(ids);
            }
        }

        let ended = [trimmer.ended, of_skipped_blocks.clone()].concat();
        held.extend(stock.informed_tag_parameters().difference(&peel.informed_tag_parameters()));
        // A block that no fleet takes any longer is still in the stock, so it is held too.
        edit::hold(peel, &estimates, held.iter().copied().chain(of_skipped_blocks));
        Self { ended: names(stock, ended), held: names(stock, held) }
    }
}

/// The names of those of the parameters that the base estimates.
fn names(stock: &Stock, ids: Vec<ParameterId>) -> Vec<String> {
    let ids = BTreeSet::from_iter(ids);
    stock.estimated().filter(|(id, _)| ids.contains(id)).map(|(_, parameter)| parameter.name.clone()).collect()
}

fn trim_selectivity(trimmer: &mut Trimmer<'_>, selectivity: &mut Selectivity, data: &DataYears, last: Year) {
    let mut parts = varying_in_form(&mut selectivity.form);
    match selectivity.other_sex.as_mut().map(|(_, difference)| difference) {
        Some(SexDifference::Dogleg(offsets) | SexDifference::Offsets(offsets)) => parts.extend(offsets.values_mut()),
        Some(SexDifference::Own { form, ln_ratio }) => {
            parts.extend(varying_in_form(form).into_iter().chain(ln_ratio.as_deref_mut()));
        }
        None => {}
    }
    for varying in parts {
        trimmer.varying(varying, data);
    }
    trimmer.selectivity_deviations(&mut selectivity.deviations, data);
    if let SelectivityForm::YearlyWalk(walk) = &mut selectivity.form
        && trimmer.yearly_walk(walk, data)
    {
        // Or the last curve would bear the penalties of all the years after it.
        selectivity.smoothing.retain(|penalty| *penalty.years.start() <= last);
        for penalty in &mut selectivity.smoothing {
            penalty.years = *penalty.years.start()..=last.min(*penalty.years.end());
            penalty.by_year.retain(|&year, _| year <= last);
        }
    }
}

/// Returns the parameters that have to be held, since the peel keeps none of their data.
fn trim_length_selectivity(trimmer: &mut Trimmer<'_>, fleet: &mut Fleet, place: usize, last: Year) -> Vec<ParameterId> {
    let stock = trimmer.stock;
    let Some(selectivity) = &mut fleet.length_selectivity else { return Vec::new() };
    let has_selectivity =
        |other: usize, _| edit::length_selectivity_sources(stock, other).any(|source| source == place);
    let data = DataYears::of_selectivity(stock, last, has_selectivity);
    for varying in varying_in_length_selectivity(selectivity) {
        trimmer.varying(varying, &data);
    }
    trimmer.selectivity_deviations(&mut selectivity.deviations, &data);
    if data.loses_all() { edit::length_selectivity_parameters(fleet) } else { Vec::new() }
}

/// Returns the parameters that have to be held, since the peel keeps none of their data.
fn trim_retention(trimmer: &mut Trimmer<'_>, fleet: &mut Fleet, place: usize, last: Year) -> Vec<ParameterId> {
    let stock = trimmer.stock;
    let Some(retention) = &mut fleet.retention else { return Vec::new() };
    let data = DataYears::of_retention(stock, last, |other| edit::retention_sources(stock, other).contains(&place));
    for varying in varying_in_retention(retention) {
        trimmer.varying(varying, &data);
    }
    if data.loses_all() { edit::retention_parameters(fleet) } else { Vec::new() }
}

/// Gives a shared block's years to the block before it. Returns whether it is the fleet's first, which has to stay.
fn skip_block(form: &mut SelectivityForm, block: usize) -> bool {
    let SelectivityForm::Blocks(blocks) = form else { return false };
    let Some((&first_year, &first_block)) = blocks.first_key_value() else { return false };
    blocks.retain(|&year, &mut taken| taken != block || year == first_year);
    first_block == block
}
