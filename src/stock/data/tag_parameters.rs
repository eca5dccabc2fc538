//! The parameters of tags: those for all, those of one release group and those of one fleet.

use std::collections::BTreeMap;

use crate::stock::{Allowed, Fleet, ParameterId, Tags};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum TagQuantity {
    /// The share of the tags that is lost at release, by shedding or by the death of the fish. It is 0 if absent.
    InitialLoss,
    /// The rate per year at which tags are lost afterwards. It is 0 if absent.
    ChronicLoss,
    /// The variance of a period's recaptures over their mean. It is 1 if absent.
    Overdispersion,
    /// The share of the recaptured tags that a fleet reports. It is 0 if absent.
    Reporting,
    /// The change in the logarithm of that share with each period at liberty. It is 0 if absent.
    ReportingDecay,
}

impl TagQuantity {
    pub const ALL: [Self; 5] =
        [Self::InitialLoss, Self::ChronicLoss, Self::Overdispersion, Self::Reporting, Self::ReportingDecay];
    pub const OF_RELEASES: [Self; 3] = [Self::InitialLoss, Self::ChronicLoss, Self::Overdispersion];
    pub const OF_FLEETS: [Self; 2] = [Self::Reporting, Self::ReportingDecay];

    /// Its key in a model file.
    pub const fn key(self) -> &'static str {
        match self {
            Self::InitialLoss => "initial_loss",
            Self::ChronicLoss => "chronic_loss",
            Self::Overdispersion => "overdispersion",
            Self::Reporting => "reporting",
            Self::ReportingDecay => "reporting_decay",
        }
    }

    /// The key of its logit, if it may be given as one.
    pub const fn logit_key(self) -> Option<&'static str> {
        match self {
            Self::InitialLoss => Some("logit_initial_loss"),
            Self::ChronicLoss => Some("logit_chronic_loss"),
            Self::Reporting => Some("logit_reporting"),
            Self::Overdispersion | Self::ReportingDecay => None,
        }
    }

    /// Every key that gives one of some quantities.
    pub fn keys(quantities: &[Self]) -> Vec<&'static str> {
        quantities.iter().flat_map(|quantity| [Some(quantity.key()), quantity.logit_key()]).flatten().collect()
    }

    fn allowed(self) -> Allowed {
        match self {
            Self::InitialLoss | Self::Reporting => Allowed::Between(0.0, 1.0),
            Self::ChronicLoss => Allowed::NotNegative,
            Self::Overdispersion => Allowed::Between(1.0, f64::INFINITY),
            Self::ReportingDecay => Allowed::Any,
        }
    }
}

/// The parameter that gives a quantity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TagParameter {
    pub id: ParameterId,
    /// Whether the parameter is the quantity's logit.
    pub is_logit: bool,
    /// Whether the parameter is named for another place, which has it too.
    pub is_mirror: bool,
}

impl TagParameter {
    pub fn key(self, quantity: TagQuantity) -> &'static str {
        quantity.logit_key().filter(|_| self.is_logit).unwrap_or(quantity.key())
    }
}

pub type TagParameters = BTreeMap<TagQuantity, TagParameter>;

impl Tags {
    /// A release group's own parameter, or else the one for all.
    pub fn of_release(&self, release: usize, quantity: TagQuantity) -> Option<TagParameter> {
        self.releases[release].parameters.get(&quantity).or(self.common.get(&quantity)).copied()
    }

    /// A fleet's own parameter, or else the one for all.
    pub fn of_fleet(&self, fleet: usize, quantity: TagQuantity) -> Option<TagParameter> {
        let own = self.by_fleet.get(&fleet).and_then(|parameters| parameters.get(&quantity));
        own.or(self.common.get(&quantity)).copied()
    }

    /// Each parameter once, after its key in a model file.
    pub fn named_parameters(&self, fleets: &[Fleet]) -> Vec<(String, ParameterId)> {
        let mut tables = vec![("tags".to_owned(), &self.common)];
        tables.extend(self.releases.iter().map(|group| (format!("tags.groups.{}", group.name), &group.parameters)));
        tables.extend(self.by_fleet.iter().map(|(&fleet, own)| (format!("tags.fleets.{}", fleets[fleet].name), own)));
        let mut named = Vec::new();
        for (table, parameters) in tables {
            for (&quantity, parameter) in parameters.iter().filter(|(_, parameter)| !parameter.is_mirror) {
                named.push((format!("{table}.{}", parameter.key(quantity)), parameter.id));
            }
        }
        named
    }

    /// The values that each parameter can mean, in each of its places.
    pub(in crate::stock) fn meanings(&self) -> Vec<(ParameterId, Allowed)> {
        let of_releases = self.releases.iter().map(|release| &release.parameters);
        let all = of_releases.chain(self.by_fleet.values()).chain([&self.common]).flatten();
        let natural = all.filter(|(_, parameter)| !parameter.is_logit);
        natural.map(|(quantity, parameter)| (parameter.id, quantity.allowed())).collect()
    }
}
