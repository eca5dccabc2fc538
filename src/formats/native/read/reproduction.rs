//! Weight at length, maturity and fecundity.

use super::parameter::Reader;
use crate::formats::native::keys::{
    FecundityKind, MATURITY_FORMS, SEASONAL_WEIGHTS, fecundity, maturity, top, weight_at_length,
};
use crate::formats::native::tree::Node;
use crate::stock::{Fecundity, InputError, Maturity, Reproduction, SeasonalEffects, Varying, WeightAtLength};

impl Reader<'_> {
    /// A model has it if, and only if, it has length bins.
    pub(super) fn weight_at_length(&mut self, root: &Node) -> Result<Option<WeightAtLength>, InputError> {
        if self.dimensions.length_bins.is_empty() && root.optional(top::WEIGHT_AT_LENGTH).is_none() {
            return Ok(None);
        }
        let node = root.required(top::WEIGHT_AT_LENGTH)?;
        self.require_length_bins(node)?;
        node.keys(&weight_at_length::names())?;
        let [female_coefficient, male_coefficient, female_exponent, male_exponent] = SEASONAL_WEIGHTS;
        Ok(Some(WeightAtLength {
            coefficient: self.sexed(node.required(weight_at_length::COEFFICIENT)?, &[])?,
            exponent: self.sexed(node.required(weight_at_length::EXPONENT)?, &[])?,
            seasonal_coefficient: SeasonalEffects {
                female: self.seasonal_effects(node, female_coefficient)?,
                male: self.seasonal_effects(node, male_coefficient)?,
            },
            seasonal_exponent: SeasonalEffects {
                female: self.seasonal_effects(node, female_exponent)?,
                male: self.seasonal_effects(node, male_exponent)?,
            },
        }))
    }

    /// Absent if the table `weights` gives weight and fecundity at age.
    pub(super) fn reproduction(&mut self, root: &Node) -> Result<Option<Reproduction>, InputError> {
        let Some(node) = root.optional(top::MATURITY) else {
            let Some(fecundity) = root.optional(top::FECUNDITY) else { return Ok(None) };
            return Err(fecundity.origin.error("fecundity needs the section [maturity]"));
        };
        self.require_length_bins(node)?;
        node.keys(&maturity::names())?;
        Ok(Some(Reproduction {
            maturity: self.maturity(node)?,
            first_mature_age: node.read(maturity::FIRST_MATURE_AGE)?,
            fecundity: self.fecundity(&root.section(top::FECUNDITY))?,
        }))
    }

    fn maturity(&mut self, node: &Node) -> Result<Maturity, InputError> {
        node.at_most_one_of("maturity", &MATURITY_FORMS)?;
        if let Some(length_50) = node.optional(maturity::LENGTH_50) {
            let length_50 = self.varying(length_50, &[])?;
            return Ok(Maturity::LogisticInLength { length_50, slope: self.maturity_slope(node)? });
        }
        if let Some(age_50) = node.optional(maturity::AGE_50) {
            let age_50 = self.varying(age_50, &[])?;
            return Ok(Maturity::LogisticInAge { age_50, slope: self.maturity_slope(node)? });
        }
        self.note_if_given(node, maturity::SLOPE, "has no effect without length_50 or age_50");
        let at_age = node.read(maturity::AT_AGE)?.map(Maturity::AtAge);
        let at_length = node.read(maturity::AT_LENGTH)?.map(Maturity::AtLength);
        Ok(at_age.or(at_length).unwrap_or(Maturity::KnifeEdge))
    }

    fn maturity_slope(&mut self, table: &Node) -> Result<Varying, InputError> {
        let node = table.required(maturity::SLOPE)?;
        let slope = self.varying(node, &[])?;
        if self.parameters[slope.base].values[0] > 0.0 {
            let remark = "is positive, so maturity falls as fish grow; make it negative for a curve that rises";
            self.sources.warnings.push(format!("possible slip: {}", node.note(remark)));
        }
        Ok(slope)
    }

    fn fecundity(&mut self, node: &Node) -> Result<Fecundity, InputError> {
        node.keys(&fecundity::names())?;
        let kind = node.read(fecundity::FORM)?;
        let own_keys = match kind {
            FecundityKind::Weight => Vec::new(),
            FecundityKind::Curve(form) => form.keys().to_vec(),
            FecundityKind::AtAge => vec![fecundity::VALUES.name],
        };
        let allowed = [vec![fecundity::FORM.name], own_keys].concat();
        node.keys(&allowed).map_err(|problem| problem.help("give the fecundity.form that takes this key"))?;
        Ok(match kind {
            FecundityKind::Weight => Fecundity::Weight,
            FecundityKind::AtAge => Fecundity::AtAge(node.read(fecundity::VALUES)?),
            FecundityKind::Curve(form) => {
                let [first, second] = form.keys();
                let parameters =
                    [self.varying(node.required(first)?, &[])?, self.varying(node.required(second)?, &[])?];
                Fecundity::Curve { form, parameters: Box::new(parameters) }
            }
        })
    }
}
