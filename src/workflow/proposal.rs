//! Proposes an overlay under which a posterior that is too hard to sample can be sampled.

use std::time::{Duration, Instant};

use crate::advice::HarvestControlRule;
use crate::error::Error;
use crate::estimate::{Loose, Mode, StoppingRule, restraints};
use crate::formats::{self, Sources};
use crate::report::proposal::{Proposal, preface};
use crate::run::RunFolder;
use crate::stock::{Restraint, Stock};

/// No overlay is proposed that moves the mode's OFL by this share or more.
const LARGEST_OFL_CHANGE: f64 = 0.02;

/// Writes the overlay into the run's folder, or says why there is none.
///
/// Each is read back and fitted as a user would fit it. A new prior takes the place of any old one, which can move the
/// mode, so the second try only fixes parameters. The third fixes the worse half of them. A fit is begun only if the
/// run has time for one as long as the last.
pub fn propose(
    stock: &Stock,
    rule: &HarvestControlRule,
    loose: &[Loose],
    folder: &RunFolder,
    stopping: &StoppingRule,
) -> Result<Proposal, Error> {
    let mut last_fit = Duration::ZERO;
    let mut fit = |stock: &Stock| {
        if !stopping.allows(last_fit) {
            return Err(Error::Failure("the run has no time left for the fits that would check it".into()));
        }
        let start = Instant::now();
        let mode = Mode::find(stock, rule)?;
        last_fit = start.elapsed();
        Ok(mode)
    };
    let mode = fit(stock)?;
    let ofl = mode.advice(stock, rule).limits.ofl;
    if !ofl.is_finite() {
        return Err(Error::Failure("the fit gives no OFL to check it by".into()));
    }
    let all = restraints(stock, &mode, loose);
    let fixed: Vec<_> =
        all.iter().map(|(name, restraint)| (name.clone(), Restraint::Fixed(restraint.centre()))).collect();
    let worse_half = fixed[..fixed.len().div_ceil(2)].to_vec();
    let mut tries = vec![all, fixed, worse_half];
    tries.dedup();
    for restraints in tries {
        let restrained =
            folder.with_overlay(stock, &restraints, |file| formats::load(file, &[], &mut Sources::default()))??;
        let restrained_mode = fit(&restrained)?;
        let restrained_ofl = restrained_mode.advice(&restrained, rule).limits.ofl;
        let ofl_change = if restrained_ofl == ofl { 0.0 } else { restrained_ofl / ofl - 1.0 };
        if ofl_change.abs() < LARGEST_OFL_CHANGE && (restrained_mode.converged() || !mode.converged()) {
            let file = folder.write_overlay(stock, &preface(ofl_change), &restraints)?;
            let parameters = restraints.into_iter().map(|(name, _)| name).collect();
            return Ok(Proposal { file, parameters, ofl_change });
        }
    }
    Err(Error::Failure("each one that was tried spoils the fit, or moves its OFL by 2% or more".into()))
}
