//! Proposes an overlay under which a posterior that is too hard to sample can be sampled.

use crate::advice::HarvestControlRule;
use crate::error::Error;
use crate::estimate::{Loose, Mode, restraints};
use crate::formats::{self, Sources};
use crate::report::proposal::Proposal;
use crate::run::RunFolder;
use crate::stock::{Restraint, Stock};

/// No overlay is proposed that moves the mode's OFL by this share or more.
const LARGEST_OFL_CHANGE: f64 = 0.02;

/// Writes the overlay into the run's folder, unless every one that is tried moves the OFL too far.
///
/// Each is read back and fitted as a user would fit it. A new prior takes the place of any old one, which can move the
/// mode, so the second try only fixes parameters. The third fixes the worse half of them.
pub fn propose(
    stock: &Stock,
    rule: &HarvestControlRule,
    loose: &[Loose],
    folder: &RunFolder,
) -> Result<Option<Proposal>, Error> {
    let mode = Mode::find(stock, rule)?;
    let ofl = mode.advice(stock, rule).limits.ofl;
    let all = restraints(stock, &mode, loose);
    let fixed: Vec<_> =
        all.iter().map(|(name, restraint)| (name.clone(), Restraint::Fixed(restraint.centre()))).collect();
    let worse_half = fixed[..fixed.len().div_ceil(2)].to_vec();
    let mut tries = vec![all, fixed, worse_half];
    tries.dedup();
    for restraints in tries {
        let restrained =
            folder.with_overlay(stock, &restraints, |file| formats::load(file, &[], &mut Sources::default()))??;
        let restrained_ofl = Mode::find(&restrained, rule)?.advice(&restrained, rule).limits.ofl;
        let mut proposal = Proposal { path: Default::default(), restraints, ofl, restrained_ofl };
        if proposal.ofl_change().abs() < LARGEST_OFL_CHANGE {
            proposal.path = folder.write_overlay(stock, &proposal.preface(), &proposal.restraints)?;
            return Ok(Some(proposal));
        }
    }
    Ok(None)
}
