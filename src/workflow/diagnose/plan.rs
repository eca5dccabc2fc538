//! Settles which steps can be run on a model, before any work starts.

use super::subject::Subject;
use super::{ProfileRequest, Steps, sensitivities};
use crate::diagnose::{Method, Peels, Profiled, RampInPeels, Reweighting};
use crate::run::Kind;
use crate::stock::{InputError, Origin, Stock};
use crate::workflow::Observer;

const DEFAULT_PEELS: usize = 5;

/// What a request comes to for one stock.
pub(super) struct Plan {
    /// The steps that were asked for and that apply.
    pub steps: Steps,
    pub profiled: Vec<Profiled>,
    pub peels: usize,
    pub ramp: RampInPeels,
    /// The name and the stock of each of the user's sensitivities.
    pub sensitivities: Vec<(String, Stock)>,
}

impl Plan {
    pub fn new(mut steps: Steps, subject: &Subject, observer: &dyn Observer) -> Result<Self, InputError> {
        let stock = &subject.stock;
        drop_inapplicable(&mut steps, subject, observer)?;
        if let Some(reweight) = steps.reweight
            && reweight.method == Some(Method::Dirichlet)
            && (reweight.rounds.is_some() || reweight.max_weight.is_some())
        {
            return Err(Origin::file("--method")
                .error("the Dirichlet-multinomial takes one fit, so it has no use for --rounds or --max-weight"));
        }
        let profiled = match &steps.profile {
            Some(ProfileRequest { over: Some(name), values }) => {
                let over = Profiled::named(stock, name)?;
                over.check(stock, values)?;
                vec![over]
            }
            _ => Profiled::usual(stock),
        };
        let peel_request = steps.hindcast.or(steps.retro.map(|retro| retro.peels));
        let ramp = peel_request.map_or(RampInPeels::Fixed, |request| request.ramp);
        warn_of_absent_ramp(ramp, &steps, stock, observer);
        let sensitivities = match &steps.sensitivity {
            Some(request) => sensitivities::read(request, subject, observer)?,
            None => Vec::new(),
        };
        let peels = Peels::count(stock, peel_request.and_then(|request| request.peels), DEFAULT_PEELS)?;
        Ok(Self { steps, profiled, peels, ramp, sensitivities })
    }
}

/// A step that does not apply is an error if it was asked for by name.
fn drop_inapplicable(steps: &mut Steps, subject: &Subject, observer: &dyn Observer) -> Result<(), InputError> {
    let origin = Origin::file(&subject.model.path);
    if steps.checks && subject.run.as_ref().is_none_or(|run| run.record.kind != Kind::Sample) {
        if !steps.all {
            let problem = origin.error("the Bayesian checks need draws");
            return Err(problem.help("give a folder that `baranov sample` wrote"));
        }
        steps.checks = false;
    }
    if steps.reweight.is_some() && !Reweighting::applies(&subject.stock) {
        if !steps.all {
            return Err(origin.error(
                "the model fits no age compositions, lengths or size frequencies, so there is nothing to reweight",
            ));
        }
        observer
            .warn(&["the model fits no age compositions, lengths or size frequencies, so none are reweighted".into()]);
        steps.reweight = None;
    }
    Ok(())
}

fn warn_of_absent_ramp(ramp: RampInPeels, steps: &Steps, stock: &Stock, observer: &dyn Observer) {
    let is_sampled = steps.retro.is_some_and(|retro| retro.posterior);
    let adjustments = &stock.recruitment.bias_adjustment;
    let adjustment = if is_sampled { &adjustments.sampling } else { &adjustments.mode };
    if ramp == RampInPeels::Moved && ramp.applied_to(adjustment).is_none() {
        let place = if is_sampled { "in sampling" } else { "at the mode" };
        observer.warn(&[format!("the model has no bias ramp {place}, so --move-bias-ramp has no effect there")]);
    }
}
