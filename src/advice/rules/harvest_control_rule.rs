//! A harvest rule with all of its inputs settled.

use std::collections::BTreeMap;

use crate::stock::{
    Anchor, Constant, Emsy, InputError, Management, Origin, OtherCatch, Ramp, Rule, SigmaRoute, Stock, Year,
};

const DEFAULT_CATEGORY: u8 = 1;
const DEFAULT_PSTAR: f64 = 0.45;
/// Below this temperature the parabola of the 1998 rule would rise again.
const COLDEST_SCRIPPS: f64 = 16.469;

#[derive(Clone, Debug)]
pub struct HarvestControlRule {
    pub rule: Rule,
    /// Whether the rule is the default, because none was named.
    pub rule_is_default: bool,
    pub category: u8,
    pub pstar: f64,
    /// The first management year.
    pub year: Year,
    /// Stands in for both the category's sigma and the model's.
    pub sigma: Option<f64>,
    pub sigma_route: SigmaRoute,
    /// For a rule that takes a share of biomass.
    pub emsy: Option<Emsy>,
    /// The rate that temperature gives, before any limit.
    pub unlimited_rate: Option<f64>,
    pub ramp: Ramp,
    pub anchor: Anchor,
    /// Whether the ramp is that of the model's control rule.
    pub ramp_from_model: bool,
    /// Whether the model has a control rule, and the rule has no ramp that could stand for it.
    pub ignores_control_rule: bool,
    /// The model's cap on the catch in weight of all fleets, from the year that it starts. The rule does not apply it.
    pub total_cap: Option<(Year, f64)>,
    /// The share of the anchor below which the ACL is 0.
    pub closure: Option<f64>,
    /// For a rule that manages only a share of the stock.
    pub other_catch: Option<OtherCatch>,
    /// Those that were given, then the model's own, then the rule's. Masses are in the model's unit.
    pub constants: BTreeMap<Constant, f64>,
}

impl HarvestControlRule {
    pub fn new(stock: &Stock) -> Result<Self, InputError> {
        let locate = |key: &str| stock.locate(&format!("management.{key}"));
        let mut policy = Self::settled(&stock.management, stock.management_year());
        policy.take_model_settings(stock);
        policy.convert_masses(stock)?;
        policy.check(locate)?;
        let history_years = stock.calendar.years().count();
        let mean_years = stock.management.constants.get(&Constant::MeanYears).and(policy.given(Constant::MeanYears));
        if let Some(mean_years) = mean_years.filter(|&years| years > history_years as f64) {
            let message = format!("mean_years is {mean_years}, and the model has only {history_years} years");
            return Err(locate("mean_years").error(message).help(format!("give {history_years} or fewer")));
        }
        let last = f64::from(stock.calendar.last_year);
        if policy.given(Constant::FirstRecruitYear).is_some_and(|first| first > last) {
            let problem =
                locate("first_recruit_year").error("mean recruitment would start after the model's last year");
            return Err(problem.help("give one of the model's years: --set management.first_recruit_year=YEAR"));
        }
        if policy.given(Constant::AssessmentYear).is_some_and(|assessed| assessed > f64::from(policy.year)) {
            let problem = locate("assessment_year").error("the assessment would come after the management year");
            return Err(problem.help(format!("give {} or earlier", policy.year)));
        }
        Ok(policy)
    }

    /// The rule `forecast`, whatever the stock's own.
    pub fn forecast(stock: &Stock) -> Self {
        Self::settled(&Management::default(), stock.management_year())
    }

    pub fn settled(own: &Management, year: Year) -> Self {
        let rule = own.rule.unwrap_or(Rule::Forecast);
        let mut constants: BTreeMap<_, _> = rule.defaults().iter().copied().collect();
        constants.extend(own.constants.iter().filter(|&(&constant, _)| rule.takes(constant)));
        let thresholds = Constant::THRESHOLDS;
        if thresholds[1..].iter().any(|given| own.constants.contains_key(given)) {
            constants.retain(|constant, _| !thresholds[1..].contains(constant) || own.constants.contains_key(constant));
        } else if own.constants.contains_key(&Constant::OverfishedBiomass) {
            constants.retain(|constant, _| !thresholds[1..].contains(constant));
        }
        let unlimited_rate = match rule {
            Rule::Sardine => own.sst.map(rate_at_calcofi),
            Rule::Sardine1998 => own.sst.map(rate_at_scripps),
            _ => None,
        };
        let limited =
            unlimited_rate.map(|rate| rate.min(constants.get(&Constant::MaxEmsy).copied().unwrap_or(1.0)).max(0.0));
        let (by_tier, own_ramp) = (matches!(rule, Rule::Tier1 | Rule::Tier3), own.ramp.filter(|_| rule == Rule::Ramp));
        // Tier 3's closure is given as a share of the unfished level, and its anchor is target_spr of that level.
        let closure = constants.get(&Constant::Closure).map(|share| share / constants[&Constant::TargetSpr]);
        Self {
            rule,
            rule_is_default: own.rule.is_none(),
            category: own.category.unwrap_or(DEFAULT_CATEGORY),
            pstar: own.pstar.unwrap_or(DEFAULT_PSTAR),
            year,
            sigma: own.sigma,
            sigma_route: own.sigma_route.unwrap_or(SigmaRoute::Ofl),
            emsy: own.emsy.or(limited.or(rule.default_emsy()).map(Emsy::Given)).filter(|_| rule.uses_emsy()),
            unlimited_rate,
            ramp: own_ramp.unwrap_or(if by_tier { Ramp::Rate } else { Ramp::Catch }),
            anchor: if by_tier { Anchor::Msy } else { own.anchor.unwrap_or(Anchor::Virgin) },
            ramp_from_model: false,
            ignores_control_rule: false,
            total_cap: None,
            closure,
            other_catch: own.other_catch.filter(|_| rule.takes(Constant::Distribution)),
            constants,
        }
    }

    fn check(&self, locate: impl Fn(&str) -> Origin) -> Result<(), InputError> {
        let name = self.rule.name();
        if self.rule.uses_emsy() && self.emsy.is_none() {
            return Err(InputError::new(format!(
                "the rule \"{name}\" needs EMSY or the temperature that it comes from"
            ))
            .help("give --emsy E, --emsy own or --sst T, or set emsy or sst under [management]"));
        }
        if self.rule == Rule::Ramp && self.given(Constant::Upper).and(self.given(Constant::Lower)).is_none() {
            return Err(InputError::new("the rule \"ramp\" needs the levels between which it cuts fishing")
                .help("give shares of its anchor, as in --set management.upper=0.4 --set management.lower=0.1"));
        }
        if self.other_catch == Some(OtherCatch::Proportional) && self.constant(Constant::Distribution) == 0.0 {
            let problem = locate("other_catch").error("with a distribution of 0, no catch can be proportional");
            return Err(problem.help("give other_catch as a mass"));
        }
        let pairs = [
            (Constant::Lower, Constant::Upper, true),
            (Constant::MinFraction, Constant::MaxFraction, false),
            (Constant::LimitSpr, Constant::TargetSpr, false),
        ];
        for (low, high, strictly) in pairs {
            if let Some((a, b)) = self.given(low).zip(self.given(high)).filter(|(a, b)| a > b || (strictly && a == b)) {
                let problem = locate(low.key()).error(format!("{} is {a}, and {} is {b}", low.key(), high.key()));
                return Err(problem.help("make the first the smaller"));
            }
        }
        Ok(())
    }

    /// Which of the [`Constant::THRESHOLDS`] says when the stock is overfished.
    pub fn threshold(&self) -> Constant {
        let shares = [Constant::OverfishedDepletion, Constant::OverfishedMsyShare];
        shares.into_iter().find(|&share| self.given(share).is_some()).unwrap_or(Constant::OverfishedBiomass)
    }

    /// That threshold, with its value.
    pub fn overfished_below(&self) -> (Constant, f64) {
        (self.threshold(), self.constant(self.threshold()))
    }

    pub fn given(&self, constant: Constant) -> Option<f64> {
        self.constants.get(&constant).copied()
    }

    /// One that the rule is known to have.
    pub fn constant(&self, constant: Constant) -> f64 {
        self.given(constant).unwrap_or(f64::NAN)
    }
}

/// EMSY against CalCOFI temperature, as in Hurtado-Ferro and Punt's simulations. The terms nearly cancel, so
/// every digit counts.
pub fn rate_at_calcofi(celsius: f64) -> f64 {
    -18.46452 + celsius * (3.25209 + celsius * (-0.19723 + celsius * 0.0041863))
}

/// FMSY against the temperature at Scripps Pier (Hill et al. 1999).
pub fn rate_at_scripps(celsius: f64) -> f64 {
    let celsius = celsius.max(COLDEST_SCRIPPS);
    67.4558326 + celsius * (-8.190043975 + celsius * 0.248649805)
}
