//! Retention and discard mortality.

use super::fleet::entry;
use super::parameter::Reader;
use crate::formats::native::keys::{DiscardMortalityKind, RetentionKind, discard_mortality, retention, top};
use crate::formats::native::tree::Node;
use crate::stock::{DiscardMortality, InputError, Retention, RetentionBasis, RetentionForm};

impl Reader<'_> {
    /// Reads a fleet's entries under `retention` and `discard_mortality`.
    pub(super) fn retention(&mut self, root: &Node, fleet: &str) -> Result<Option<Retention>, InputError> {
        let mortality = entry(root, top::DISCARD_MORTALITY, fleet);
        let Some(node) = entry(root, top::RETENTION, fleet) else {
            let Some(mortality) = mortality else { return Ok(None) };
            let problem = mortality.origin.error(format!("{} needs retention.{fleet}", mortality.key));
            return Err(problem.help(format!("give the fleet a retention, or set {} to \"none\"", mortality.key)));
        };
        node.keys(&retention::names())?;
        let by = node.read(retention::BY)?;
        if by == RetentionBasis::Length {
            self.require_length_bins(node)?;
        }
        let form = self.retention_form(node)?;
        let mortality = mortality.map_or(Ok(DiscardMortality::All), |node| self.discard_mortality(node))?;
        Ok(Some(Retention { by, form, mortality }))
    }

    fn retention_form(&mut self, node: &Node) -> Result<RetentionForm, InputError> {
        let shared = [retention::FORM.name, retention::BY.name];
        match node.read(retention::FORM)? {
            RetentionKind::Logistic => {
                node.keys(&[&shared[..], &RetentionForm::REQUIRED, &RetentionForm::OPTIONAL].concat())?;
                self.parts(node, &RetentionForm::REQUIRED, &RetentionForm::OPTIONAL).map(RetentionForm::Logistic)
            }
            RetentionKind::DiscardAll => node.keys(&shared).map(|_| RetentionForm::Nothing),
            RetentionKind::Mirror => {
                node.keys(&[&shared[..], &[retention::FLEET]].concat())?;
                self.named_fleet(node.required(retention::FLEET)?).map(RetentionForm::Mirror)
            }
        }
    }

    fn discard_mortality(&mut self, node: &Node) -> Result<DiscardMortality, InputError> {
        use discard_mortality::{FLEET, FORM};

        if !node.is_table() {
            let advice = format!("for one rate at every size, give {}.asymptote", node.key);
            return Err(node.wrong("a table of keys").help(advice));
        }
        node.keys(&discard_mortality::names())?;
        match node.read(FORM)? {
            DiscardMortalityKind::Logistic => {
                node.keys(&[&[FORM.name][..], &DiscardMortality::REQUIRED, &DiscardMortality::OPTIONAL].concat())?;
                let parts = self.parts(node, &DiscardMortality::REQUIRED, &DiscardMortality::OPTIONAL)?;
                Ok(DiscardMortality::Logistic(parts))
            }
            DiscardMortalityKind::Mirror => {
                node.keys(&[FORM.name, FLEET])?;
                self.named_fleet(node.required(FLEET)?).map(DiscardMortality::Mirror)
            }
        }
    }
}
