//! The settings and parameters of a fleet's compositions of ages, of lengths and of sizes.

use super::errors;
use super::fleet::entry;
use super::parameter::Reader;
use crate::formats::native::keys::{composition, top};
use crate::formats::native::tree::{NONE, Node};
use crate::formats::native::vocabulary::{Word, theta_section};
use crate::formats::suggestion::unknown;
use crate::stock::{
    CatchPart, CompositionErrors, Compositions, InputError, ObservationKind, Observed, SizeFrequencies, ThetaSource,
};

/// The parts of a catch that may have settings of their own.
const PARTS: [CatchPart; 2] = [CatchPart::Discarded, CatchPart::Retained];

impl Reader<'_> {
    /// Reads the settings of each kind of composition that a fleet has an entry for, with its observations still empty.
    pub(super) fn compositions(&mut self, root: &Node, fleet: &str) -> Result<Vec<Observed>, InputError> {
        let mut all = Vec::new();
        if let Some(node) = entry(root, top::COMPOSITION, fleet) {
            all.push(Observed::Ages(Box::new(self.with_parts(root, node, ObservationKind::Ages)?)));
        }
        if let Some(node) = entry(root, top::LENGTH_COMPOSITION, fleet) {
            all.push(Observed::Lengths(Box::new(self.with_parts(root, node, ObservationKind::Lengths)?)));
        }
        if let Some(by_method) = entry(root, top::SIZE_COMPOSITION, fleet) {
            let names: Vec<&String> = self.size_methods.iter().map(|method| &method.name).collect();
            by_method.only("size method", &names)?;
        }
        for (name, node) in size_entries(root, fleet) {
            let Some(method) = self.size_methods.iter().find(|method| method.name == name).cloned() else { continue };
            let compositions = self.settings(root, node, ObservationKind::SizeFrequencies)?;
            all.push(SizeFrequencies { method, compositions }.into());
        }
        Ok(all)
    }

    fn with_parts(&mut self, root: &Node, node: &Node, kind: ObservationKind) -> Result<Compositions, InputError> {
        node.keys(&composition::names())?;
        let mut own = node.clone();
        for part in PARTS {
            own.remove(part.word());
        }
        let mut settings = self.settings(root, &own, kind)?;
        for part in PARTS {
            if let Some(of_part) = node.optional(part.word()) {
                settings.by_part.insert(part, self.settings(root, of_part, kind)?);
            }
        }
        Ok(settings)
    }

    fn settings(&mut self, root: &Node, node: &Node, kind: ObservationKind) -> Result<Compositions, InputError> {
        let mut names = composition::names();
        names.retain(|&name| PARTS.iter().all(|part| part.word() != name));
        node.keys(&names)?;
        if node.optional(composition::LN_THETA).is_none() && node.optional(composition::THETA_FROM).is_none() {
            self.note_if_given(node, composition::SATURATING.name, "has no effect without ln_theta");
        }
        let errors = errors::read(node, CompositionErrors::CHOICES, &mut self.sources.notes)?;
        if !errors.distribution.uses_padding() {
            let remark = format!("has no effect on {} errors", errors.distribution.name());
            self.note_if_given(node, composition::PADDING.name, &remark);
        }
        let mut settings = Compositions {
            errors,
            ln_theta: node.maybe(composition::LN_THETA, |node| self.scalar(node))?,
            theta_from: node.maybe(composition::THETA_FROM, |node| self.theta_source(root, node, kind))?,
            ..Compositions::PLAIN
        };
        composition::read_fields(node, &mut settings)?;
        Ok(settings)
    }

    /// `node` holds the key of some compositions' settings or, for those of the same `kind`, just their fleet's name.
    fn theta_source(&self, root: &Node, node: &Node, kind: ObservationKind) -> Result<ThetaSource, InputError> {
        let given = node.text()?;
        let mut known = Vec::new();
        for (fleet, name) in self.fleets.iter().enumerate() {
            let whole = ThetaSource::ages(fleet);
            if kind != ObservationKind::SizeFrequencies {
                known.push((name.clone(), ThetaSource { kind, ..whole }));
            }
            let mut add = |source: ThetaSource, method: &str| known.push((theta_section(source, name, method), source));
            for kind in [ObservationKind::Ages, ObservationKind::Lengths] {
                for &(_, part) in CatchPart::WORDS {
                    add(ThetaSource { kind, part, ..whole }, "");
                }
            }
            for (method, (method_name, _)) in size_entries(root, name).enumerate() {
                add(ThetaSource { kind: ObservationKind::SizeFrequencies, method, ..whole }, method_name);
            }
        }
        if let Some((_, source)) = known.iter().find(|(name, _)| name == given) {
            return Ok(*source);
        }
        if given.contains('.') || kind == ObservationKind::SizeFrequencies {
            let names: Vec<&String> = known.iter().map(|(name, _)| name).collect();
            return Err(unknown(&node.origin, "table", given, &names));
        }
        Err(unknown(&node.origin, "fleet", given, &self.fleets))
    }
}

/// Each size method that a fleet has settings for, by name, in the fleet's order.
fn size_entries<'a>(root: &'a Node, fleet: &str) -> impl Iterator<Item = (&'a str, &'a Node)> + use<'a> {
    let by_method = entry(root, top::SIZE_COMPOSITION, fleet).map_or(&[][..], Node::entries);
    by_method.iter().filter(|(_, node)| !node.is_word(NONE)).map(|(name, node)| (name.as_str(), node))
}
