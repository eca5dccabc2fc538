//! The settings of total discards, mean weights and sizes at age, the size methods, and modelled ageing error.

use std::collections::BTreeMap;

use super::errors;
use super::fleet::entry;
use super::parameter::Reader;
use crate::formats::native::keys::{ageing_curves, mean_weight, size_at_age, size_method, top, total_discards};
use crate::formats::native::tree::Node;
use crate::stock::{
    AgeingCurves, AgeingError, DiscardUnits, IndexErrors, InputError, MeanWeights, Observed, Parameter, SizeMethod,
    SizesAtAge, TotalDiscards, Varying,
};

impl Reader<'_> {
    /// Reads the settings of each kind of measurement that a fleet has an entry for, with its observations still empty.
    pub(super) fn measurements(&mut self, root: &Node, fleet: &str) -> Result<Vec<Observed>, InputError> {
        let notes = &mut self.sources.notes;
        let mut all = Vec::new();
        if let Some(node) = entry(root, top::TOTAL_DISCARDS, fleet) {
            node.keys(&total_discards::names())?;
            let errors = errors::read(node, IndexErrors::FOR_MEASUREMENTS, notes)?;
            let mut settings = TotalDiscards::new(DiscardUnits::Catch, errors);
            total_discards::read_fields(node, &mut settings)?;
            all.push(settings.into());
        }
        if let Some(node) = entry(root, top::MEAN_WEIGHT, fleet) {
            node.keys(&mean_weight::names())?;
            let mut settings = MeanWeights::new(errors::read(node, IndexErrors::FOR_MEASUREMENTS, notes)?);
            mean_weight::read_fields(node, &mut settings)?;
            all.push(settings.into());
        }
        if let Some(node) = entry(root, top::SIZE_AT_AGE, fleet) {
            node.keys(&size_at_age::names())?;
            let mut settings = SizesAtAge::PLAIN;
            size_at_age::read_fields(node, &mut settings)?;
            all.push(settings.into());
        }
        Ok(all)
    }

    /// Reads the section `[ageing_error]`.
    pub(super) fn modelled_ageing_errors(&mut self, section: &Node) -> Result<Vec<AgeingError>, InputError> {
        let mut errors = Vec::new();
        for (name, _) in section.named()? {
            let Some(node) = section.optional(name) else { continue };
            node.keys(&ageing_curves::names())?;
            let [first_age, young_bias, old_bias, bias_power, young_sd, old_sd, sd_power] = AgeingCurves::KEYS;
            let parameters = [
                self.varying(node.required(first_age)?, &[])?,
                self.varying_or_zero(node, young_bias)?,
                self.varying_or_zero(node, old_bias)?,
                self.varying_or_zero(node, bias_power)?,
                self.varying(node.required(young_sd)?, &[])?,
                self.varying(node.required(old_sd)?, &[])?,
                self.varying_or_zero(node, sd_power)?,
            ];
            errors.push(AgeingError {
                name: name.clone(),
                mean: Vec::new(),
                sd: Vec::new(),
                read_as: BTreeMap::new(),
                curves: Some(AgeingCurves::new(parameters)),
                origin: node.origin.clone(),
            });
        }
        Ok(errors)
    }

    fn varying_or_zero(&mut self, table: &Node, key: &str) -> Result<Varying, InputError> {
        match table.optional(key) {
            Some(node) => self.varying(node, &[]),
            None => Ok(self.parameters.add(Parameter::fixed(0.0, table.origin.clone())).into()),
        }
    }
}

pub(super) fn size_methods(section: &Node) -> Result<Vec<SizeMethod>, InputError> {
    let mut methods = Vec::new();
    for (name, _) in section.named()? {
        let Some(node) = section.optional(name) else { continue };
        node.keys(&size_method::names())?;
        methods.push(SizeMethod {
            name: name.clone(),
            unit: node.read(size_method::UNIT)?,
            bins: node.read(size_method::BINS)?,
            includes_smaller: node.read(size_method::INCLUDES_SMALLER)?,
            in_biomass: node.read(size_method::IN_BIOMASS)?,
        });
    }
    Ok(methods)
}
