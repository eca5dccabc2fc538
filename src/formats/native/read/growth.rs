//! Growth, and the spread of length at age.

use super::parameter::Reader;
use crate::formats::native::keys::{GROWTH_FORMS, PlusGroupLengthKind, growth, top};
use crate::formats::native::tree::Node;
use crate::stock::{Growth, GrowthForm, InputError, LengthSpread, MortalityByAge, ParameterId, PlusGroupLength};

impl Reader<'_> {
    /// Fails unless the model has length bins, which the settings in `node` need.
    pub(super) fn require_length_bins(&self, node: &Node) -> Result<(), InputError> {
        if !self.dimensions.length_bins.is_empty() {
            return Ok(());
        }
        let problem = node.origin.error(format!("{} needs lengths.population_bins", node.key));
        Err(problem.help("a model with lengths has the sections [lengths], [growth] and [weight_at_length]"))
    }

    pub(super) fn growth_if_used(
        &mut self,
        root: &Node,
        mortality: &MortalityByAge,
    ) -> Result<Option<Growth>, InputError> {
        if mortality.depends_on_length() || !self.dimensions.length_bins.is_empty() {
            return self.growth(root.required(top::GROWTH)?).map(Some);
        }
        if let Some(growth) = root.optional(top::GROWTH) {
            // Unused growth is still read for its faults, but its parameters stay out of the model.
            let parameters = self.parameters.clone();
            self.growth(growth)?;
            self.parameters = parameters;
            self.sources.notes.push(growth.note("has no effect without natural_mortality.lorenzen_ages or [lengths]"));
        }
        Ok(None)
    }

    fn growth(&mut self, node: &Node) -> Result<Growth, InputError> {
        node.keys(&growth::names())?;
        let plus_group_length = match node.read(growth::PLUS_GROUP_LENGTH)? {
            PlusGroupLengthKind::Curve => PlusGroupLength::Curve { decay: node.read(growth::PLUS_GROUP_DECAY)? },
            PlusGroupLengthKind::Linear => PlusGroupLength::Linear { decay: node.read(growth::PLUS_GROUP_DECAY)? },
            PlusGroupLengthKind::AtPlusAge => {
                let remark = "has no effect while plus_group_length is \"at_plus_age\"";
                self.note_if_given(node, growth::PLUS_GROUP_DECAY.name, remark);
                PlusGroupLength::AtPlusAge
            }
        };
        let settlement_length = match self.dimensions.length_bins[..] {
            [first, second, ..] => node.read_or(growth::SETTLEMENT_LENGTH, first.midpoint(second))?,
            _ => node.required(growth::SETTLEMENT_LENGTH.name)?.number()?,
        };
        Ok(Growth {
            settlement_length,
            young_age: node.read(growth::YOUNG_AGE)?,
            old_age: node.read(growth::OLD_AGE)?,
            young_length: self.sexed(node.required(growth::YOUNG_LENGTH)?, &[])?,
            old_length: self.sexed(node.required(growth::OLD_LENGTH)?, &[])?,
            rate: self.sexed(node.required(growth::RATE)?, &[])?,
            form: self.growth_form(node)?,
            seasonal_rate: self.seasonal_effects(node, growth::SEASONAL_RATE)?,
            cohort_multiplier: node.maybe(growth::COHORT_MULTIPLIER, |node| self.varying(node, &[]))?,
            plus_group_length,
            spread: self.spread(node)?,
            subseasons: node.read(growth::SUBSEASONS)?,
        })
    }

    fn growth_form(&mut self, node: &Node) -> Result<GrowthForm, InputError> {
        node.at_most_one_of("growth", &GROWTH_FORMS)?;
        if let Some(by_age) = node.optional(growth::RATE_MULTIPLIERS) {
            let mut multipliers = Vec::new();
            for (age, multiplier) in by_age.by_age()? {
                multipliers.push((age, self.sexed(multiplier, &[])?));
            }
            return Ok(GrowthForm::RateByAge { reach: node.read(growth::MULTIPLIERS_REACH)?, multipliers });
        }
        self.note_if_given(node, growth::MULTIPLIERS_REACH.name, "has no effect without rate_multipliers");
        if let Some(shape) = node.optional(growth::SHAPE) {
            return Ok(GrowthForm::Richards { shape: self.sexed(shape, &[])? });
        }
        if let Some(cessation) = node.optional(growth::CESSATION) {
            return Ok(GrowthForm::Cessation { cessation: self.sexed(cessation, &[])? });
        }
        Ok(GrowthForm::VonBertalanffy)
    }

    /// Absent in a model without length bins.
    fn spread(&mut self, node: &Node) -> Result<Option<LengthSpread>, InputError> {
        if self.dimensions.length_bins.is_empty() {
            let keys = [growth::YOUNG_SPREAD, growth::OLD_SPREAD, growth::SPREAD.name, growth::ADDED_SD.name];
            let given = keys.iter().find_map(|key| node.optional(key));
            return given.map_or(Ok(()), |given| self.require_length_bins(given)).map(|()| None);
        }
        Ok(Some(LengthSpread {
            form: node.read(growth::SPREAD)?,
            young: self.sexed(node.required(growth::YOUNG_SPREAD)?, &[])?,
            old: self.sexed(node.required(growth::OLD_SPREAD)?, &[])?,
            added_sd: node.read(growth::ADDED_SD)?,
        }))
    }

    /// The parameters under a key of `table` that has an entry for each season, or none if the key is absent.
    pub(super) fn seasonal_effects(&mut self, table: &Node, key: &str) -> Result<Vec<ParameterId>, InputError> {
        table.section(key).sequence(1)?.into_iter().map(|effect| self.scalar(effect)).collect()
    }
}
