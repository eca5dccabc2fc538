//! Which steps are asked for, and whether they can be run on a model.

use super::cases::CaseOptions;
use super::options::{
    AllOptions, Common, JitterOptions, PeelOptions, ProfileOptions, RetroOptions, ReweightOptions, Step,
};
use super::subject::Subject;
use crate::cli::output::warn;
use crate::cli::rule_options::AdviceOptions;
use crate::diagnose::{Method, Peels, Profiled, RampInPeels, Reweighting};
use crate::run::Kind;
use crate::stock::{InputError, Origin, Stock};

const USUAL_PEELS: usize = 5;

/// The steps to run.
#[derive(Default)]
pub(super) struct Plan<'a> {
    pub jitter: Option<&'a JitterOptions>,
    pub profile: Option<&'a ProfileOptions>,
    pub retro: Option<&'a RetroOptions>,
    pub aspm: bool,
    pub hindcast: Option<&'a PeelOptions>,
    pub residuals: bool,
    pub reweight: Option<&'a ReweightOptions>,
    pub sensitivity: Option<&'a CaseOptions>,
    pub checks: bool,
    /// Whether a step that does not apply is passed over, and each result stands under its step's name.
    pub all: bool,
}

/// What the options come to for one stock.
pub(super) struct Checked {
    pub profiled: Vec<Profiled>,
    pub peels: usize,
    pub ramp: RampInPeels,
    pub cases: Vec<(String, Stock)>,
}

impl Step {
    pub(super) fn plan(&self) -> (&Common, &AdviceOptions, Plan<'_>) {
        let none = Plan::default();
        match self {
            Self::Jitter(with) => (&with.common, &with.advice, Plan { jitter: Some(&with.own), ..none }),
            Self::Profile(with) => (&with.common, &with.advice, Plan { profile: Some(&with.own), ..none }),
            Self::Retro(with) => (&with.common, &with.advice, Plan { retro: Some(&with.own), ..none }),
            Self::Aspm(with) => (&with.common, &with.advice, Plan { aspm: true, ..none }),
            Self::Hindcast(with) => (&with.common, &with.advice, Plan { hindcast: Some(&with.own), ..none }),
            Self::Residuals(with) => (&with.common, &with.advice, Plan { residuals: true, ..none }),
            Self::Reweight(with) => (&with.common, &with.advice, Plan { reweight: Some(&with.own), ..none }),
            Self::Sensitivity(with) => (&with.common, &with.advice, Plan { sensitivity: Some(&with.own), ..none }),
            Self::Checks(with) => (&with.common, &with.advice, Plan { checks: true, ..none }),
            Self::All(with) => (&with.common, &with.advice, Plan::whole(&with.own)),
        }
    }
}

impl<'a> Plan<'a> {
    fn whole(options: &'a AllOptions) -> Self {
        Self {
            jitter: Some(&options.jitter),
            profile: Some(&options.profile),
            retro: Some(&options.retro),
            aspm: true,
            hindcast: Some(&options.retro.peels),
            residuals: true,
            reweight: Some(&options.reweight),
            sensitivity: Some(&options.cases),
            checks: true,
            all: true,
        }
    }

    /// Refuses what cannot be done before any work starts.
    pub fn check(&mut self, subject: &Subject) -> Result<Checked, InputError> {
        let (stock, origin) = (&subject.stock, Origin::file(&subject.model.model));
        if self.checks && subject.run.as_ref().is_none_or(|run| run.record.kind != Kind::Sample) {
            if !self.all {
                return Err(origin
                    .error("the Bayesian checks need draws")
                    .help("give a folder that `baranov sample` wrote"));
            }
            self.checks = false;
        }
        if self.reweight.is_some() && !Reweighting::applies(stock) {
            if !self.all {
                return Err(origin.error("the model fits no age compositions, so there is nothing to reweight"));
            }
            warn(&["the model fits no age compositions, so none are reweighted".into()]);
            self.reweight = None;
        }
        if self.reweight.is_some_and(|own| {
            own.method == Some(Method::Dirichlet) && (own.rounds.is_some() || own.max_weight.is_some())
        }) {
            return Err(Origin::file("--method")
                .error("the Dirichlet-multinomial takes one fit, so it has no use for --rounds or --max-weight"));
        }
        let profiled = match self.profile {
            Some(ProfileOptions { over: Some(name), values }) => {
                let over = Profiled::named(stock, name)?;
                over.check(stock, values).map(|()| vec![over])?
            }
            _ => Profiled::usual(stock),
        };
        let peel_options = self.hindcast.or(self.retro.map(|retro| &retro.peels));
        let asked = peel_options.and_then(|options| options.peels);
        let ramp = peel_options.map_or(RampInPeels::Fixed, PeelOptions::ramp);
        let adjustments = &stock.recruitment.bias_adjustment;
        let (adjustment, place) = match self.retro {
            Some(retro) if retro.posterior => (&adjustments.sampling, "in sampling"),
            _ => (&adjustments.mode, "at the mode"),
        };
        if ramp == RampInPeels::Moved && ramp.applied_to(adjustment).is_none() {
            warn(&[format!("the model has no bias ramp {place}, so --move-bias-ramp has no effect there")]);
        }
        let cases = self.sensitivity.map(|own| own.read(subject)).transpose()?.unwrap_or_default();
        Ok(Checked { profiled, peels: Peels::count(stock, asked, USUAL_PEELS)?, ramp, cases })
    }
}
