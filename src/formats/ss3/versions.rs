//! Input that earlier releases of SS3 gave another meaning, or computed otherwise. It is read as 3.30.24.2 reads it,
//! with a warning if its file names such a release. The changes are those of SS3's own change log and history.

use priors::Distribution;

use super::release::Release;
use super::starter::Starter;
use crate::formats::Sources;
use crate::formats::admb::tokens::Tokens;
use crate::stock::{
    CovariateEffect, Definition, GrowthForm, LengthSexDifference, MortalityByAge, Origin, Sexes, Varying,
};

/// A change in what some input means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Change {
    /// The number of the first release of 3.30 with the old meaning.
    first_number: u32,
    /// The last release of 3.30 with the old meaning.
    last_release: Release,
    old_meaning: &'static str,
    /// How to keep that meaning, if there is a way.
    remedy: Option<&'static str>,
}

pub(super) const FISHERY_TIMING: Change = Change {
    first_number: 0,
    last_release: Release::last_of(11),
    old_meaning: "took a fishery's observation in the first month of a season at that instant, and not over the season",
    remedy: Some("add 1000 to the month"),
};

pub(super) const DEVIATION_PENALTY: Change = Change {
    first_number: 0,
    last_release: Release::last_of(12),
    old_meaning: "counted the logarithm of the SD of a parameter's deviations",
    remedy: Some("add 10 to the deviation link"),
};

pub(super) const RECENT_RECRUITMENT: Change = Change {
    first_number: 0,
    last_release: Release::last_of(11),
    old_meaning: "took the forecast's recruitment multiplier as the number of recent years to average",
    remedy: Some("give those years as the forecast's recruitment years"),
};

pub(super) const RETENTION_SHARE: Change = Change {
    first_number: 0,
    last_release: Release::last_of(14),
    old_meaning: "left the asymptote of retention as it stood, whatever its lower bound: a logit from 3.30.01 on",
    remedy: Some("give each of its lines as a logit, with a negative lower bound"),
};

const DOUBLE_NORMAL_SCALE: Change = Change {
    first_number: 0,
    last_release: Release::last_of(18),
    old_meaning: "gave size selectivity pattern 24 the meaning of the present pattern 2",
    remedy: Some("use pattern 2"),
};

const KEY_TOLERANCE: Change = Change {
    first_number: 0,
    last_release: Release::last_of(20),
    old_meaning: "left out the tails of the age-length key that fall below the starter's tolerance",
    remedy: None,
};

const SPAWNING_TIME: Change = Change {
    first_number: 0,
    last_release: Release::last_of(22),
    old_meaning: "took the share of the season before spawning for a share of the year, so that fewer fish lived to spawn",
    remedy: None,
};

const SEASONAL_OFL: Change = Change {
    first_number: 16,
    last_release: Release::last_of(18),
    old_meaning: "reported only the last season's catch as OFLCatch",
    remedy: None,
};

const JOINT_DIRICHLET_CONSTANT: Change = Change {
    first_number: 17,
    last_release: Release::last_of(19),
    old_meaning: "counted a constant of the Dirichlet-multinomial likelihood twice in a composition of both sexes",
    remedy: None,
};

/// Whether a change bears on a model.
type Test = fn(&Definition) -> bool;

/// The faults of earlier releases that later ones mended: the last release, what it did, and the models that it moves.
const CORRECTIONS: [(u32, &str, Test); 8] = [
    (5, "took the base selectivity for the forecast, and not the mean of its years", has_varying_selectivity),
    (13, "had a fault in Richards growth at the first age on the curve", has_richards_growth),
    (14, "gave gamma priors the wrong sign", has_gamma_prior),
    (16, "left a term out of the Dirichlet-multinomial likelihood", has_dirichlet_multinomial),
    (16, "had a fault in environmental link 4", has_logistic_link),
    (17, "did not update Lorenzen mortality from season to season", has_seasonal_lorenzen),
    (17, "mixed up the lambdas of the catch and of the equilibrium catch", has_other_equilibrium_weight),
    (11, "put soft bounds on fixed parameters of selectivity too", |stock| stock.compatibility.soft_bounds),
];

fn has_varying_selectivity(stock: &Definition) -> bool {
    let is_selectivity = |varying: &Varying| {
        stock.parameters[varying.base].label.as_ref().is_some_and(|label| label.starts_with("selparm"))
    };
    stock.varying().iter().any(|varying| varying.varies() && is_selectivity(varying))
}

fn has_richards_growth(stock: &Definition) -> bool {
    stock.biology.growth.as_ref().is_some_and(|growth| matches!(growth.form, GrowthForm::Richards { .. }))
}

fn has_gamma_prior(stock: &Definition) -> bool {
    let mut priors = stock.parameters.ids().filter_map(|id| stock.parameters[id].prior);
    priors.any(|prior| matches!(prior.distribution, Distribution::Gamma { .. }))
}

fn has_dirichlet_multinomial(stock: &Definition) -> bool {
    let observed = stock.fleets.iter().flat_map(|fleet| fleet.observed.iter());
    observed.filter_map(|observed| observed.compositions()).any(|compositions| compositions.has_theta())
}

fn has_joint_dirichlet_multinomial(stock: &Definition) -> bool {
    let observed = stock.fleets.iter().flat_map(|fleet| fleet.observed.iter());
    let with_theta =
        observed.filter_map(|observed| observed.compositions()).filter(|compositions| compositions.has_theta());
    with_theta.flat_map(|compositions| &compositions.observations).any(|sample| sample.sexes == Sexes::Joint)
}

fn has_logistic_link(stock: &Definition) -> bool {
    stock.varying().iter().flat_map(|varying| &varying.covariate).any(|link| link.effect == CovariateEffect::Logistic)
}

fn has_seasonal_lorenzen(stock: &Definition) -> bool {
    stock.calendar.seasons() > 1 && matches!(stock.biology.mortality_by_age, MortalityByAge::Lorenzen(_))
}

fn has_other_equilibrium_weight(stock: &Definition) -> bool {
    let mut catches = stock.fleets.iter().filter_map(|fleet| fleet.catches.as_ref());
    catches.any(|catches| !catches.initial.is_empty() && catches.equilibrium_weight != catches.weight)
}

/// Patterns 2 and 24 differ only if the other sex has offsets both to its scale and to its last bin.
fn has_scaled_last_bin(stock: &Definition) -> bool {
    let mut others = stock.fleets.iter().filter_map(|fleet| fleet.length_selectivity.as_ref()?.other_sex.as_ref());
    others.any(|(_, other)| {
        matches!(other, LengthSexDifference::Offsets(parts) if parts.contains_key("scale") && parts.contains_key("last_logit"))
    })
}

/// Records the corrections that bear on a model, and warns of those that came after the release of its control file.
pub(super) fn warn_of_corrections(
    stock: &Definition,
    starter: &Starter,
    release: Option<Release>,
    file: &Origin,
    sources: &mut Sources,
) {
    if stock.calendar.seasons() > 1 && stock.calendar.spawning().elapsed > 0.0 {
        SPAWNING_TIME.record(release, file, sources);
    }
    if starter.key_tolerance > 0.0 && !stock.dimensions.length_bins.is_empty() {
        KEY_TOLERANCE.record(release, file, sources);
    }
    if has_scaled_last_bin(stock) {
        DOUBLE_NORMAL_SCALE.record(release, file, sources);
    }
    // These two change no estimate, so only a comparison with a report mentions them.
    if stock.calendar.seasons() > 1 {
        SEASONAL_OFL.record(None, file, sources);
    }
    if has_joint_dirichlet_multinomial(stock) {
        JOINT_DIRICHLET_CONSTANT.record(None, file, sources);
    }
    for (number, old_meaning, bears_on) in CORRECTIONS {
        if bears_on(stock) {
            Change { first_number: 0, last_release: Release::last_of(number), old_meaning, remedy: None }
                .record(release, file, sources);
        }
    }
}

impl Change {
    /// Warns if the file was written under the old meaning.
    pub(super) fn warn(self, tokens: &mut Tokens, origin: &Origin) {
        self.record(Release::named_in(tokens.text()), origin, tokens.sources);
    }

    fn record(self, release: Option<Release>, origin: &Origin, sources: &mut Sources) {
        if !sources.ss3.changes.contains(&self) {
            sources.ss3.changes.push(self);
        }
        if let Some(described) = release.and_then(|release| self.in_release(release)) {
            sources.warnings.push(format!("the file is from {described} ({origin})"));
        }
    }

    /// What a release did, if it came before the change. The words start with the release's name.
    pub(super) fn in_release(self, release: Release) -> Option<String> {
        let remedy = self.remedy.map_or(String::new(), |remedy| format!("; for the old results, {remedy}"));
        (release.number >= self.first_number && release <= self.last_release)
            .then(|| format!("SS3 {release}, which {}. It is read as later versions read it{remedy}", self.old_meaning))
    }
}
