//! A harvest rule with all of its inputs settled.

use std::collections::BTreeMap;

use crate::stock::{Anchor, Constant, Emsy, Management, Origin, Problem, Ramp, Rule, SigmaRoute, Stock, Year};

const DEFAULT_CATEGORY: u8 = 1;
const DEFAULT_PSTAR: f64 = 0.45;
/// Below this temperature the parabola of the 1998 rule would rise again.
const COLDEST_SCRIPPS: f64 = 16.469;

#[derive(Clone, Debug)]
pub struct Policy {
    pub rule: Rule,
    /// Whether the rule is the default, because none was named.
    pub rule_is_default: bool,
    pub category: u8,
    pub pstar: f64,
    /// The first management year.
    pub year: Year,
    /// Stands in for both the category's sigma and the model's.
    pub sigma: Option<f64>,
    pub(super) sigma_route: SigmaRoute,
    /// For a rule that takes a share of biomass.
    pub(super) emsy: Option<Emsy>,
    /// The rate that temperature gives, before any limit.
    pub(super) unlimited_rate: Option<f64>,
    pub(super) ramp: Ramp,
    pub(super) anchor: Anchor,
    /// The rule's own, under those that were given.
    pub(super) constants: BTreeMap<Constant, f64>,
}

impl Policy {
    pub fn new(stock: &Stock) -> Result<Self, Problem> {
        let locate = |key: &str| stock.locate(&format!("management.{key}"));
        let policy = Self::settled(&stock.management, stock.management_year());
        policy.check(locate)?;
        let last = f64::from(stock.calendar.last_year);
        if policy.given(Constant::FirstRecruitYear).is_some_and(|first| first > last) {
            let problem =
                locate("first_recruit_year").problem("mean recruitment would start after the model's last year");
            return Err(problem.help("give one of the model's years: --set management.first_recruit_year=YEAR"));
        }
        if policy.given(Constant::AssessmentYear).is_some_and(|assessed| assessed > f64::from(policy.year)) {
            let problem = locate("assessment_year").problem("the assessment would come after the management year");
            return Err(problem.help(format!("give {} or earlier", policy.year)));
        }
        Ok(policy)
    }

    /// The rule `forecast`, whatever the stock's own.
    pub fn forecast(stock: &Stock) -> Self {
        Self::settled(&Management::default(), stock.management_year())
    }

    pub(super) fn settled(own: &Management, year: Year) -> Self {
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
            constants,
        }
    }

    fn check(&self, locate: impl Fn(&str) -> Origin) -> Result<(), Problem> {
        let name = self.rule.name();
        if self.rule.uses_emsy() && self.emsy.is_none() {
            return Err(Problem::new(format!("the rule \"{name}\" needs EMSY or the temperature that it comes from"))
                .help("give --emsy E, --emsy own or --sst T, or set emsy or sst under [management]"));
        }
        if self.rule == Rule::Ramp && self.given(Constant::Upper).and(self.given(Constant::Lower)).is_none() {
            return Err(Problem::new("the rule \"ramp\" needs the levels between which it cuts fishing")
                .help("give shares of its anchor, as in --set management.upper=0.4 --set management.lower=0.1"));
        }
        let pairs = [
            (Constant::Lower, Constant::Upper, true),
            (Constant::MinFraction, Constant::MaxFraction, false),
            (Constant::LimitSpr, Constant::TargetSpr, false),
        ];
        for (low, high, strictly) in pairs {
            if let Some((a, b)) = self.given(low).zip(self.given(high)).filter(|(a, b)| a > b || (strictly && a == b)) {
                let problem = locate(low.key()).problem(format!("{} is {a}, and {} is {b}", low.key(), high.key()));
                return Err(problem.help("make the first the smaller"));
            }
        }
        Ok(())
    }

    pub(super) fn given(&self, constant: Constant) -> Option<f64> {
        self.constants.get(&constant).copied()
    }

    /// One that the rule is known to have.
    pub(super) fn constant(&self, constant: Constant) -> f64 {
        self.given(constant).unwrap_or(f64::NAN)
    }
}

/// EMSY against CalCOFI temperature, as in Hurtado-Ferro and Punt's simulations. The terms nearly cancel, so
/// every digit counts.
pub(super) fn rate_at_calcofi(celsius: f64) -> f64 {
    -18.46452 + celsius * (3.25209 + celsius * (-0.19723 + celsius * 0.0041863))
}

/// FMSY against the temperature at Scripps Pier (Hill et al. 1999).
pub(super) fn rate_at_scripps(celsius: f64) -> f64 {
    let celsius = celsius.max(COLDEST_SCRIPPS);
    67.4558326 + celsius * (-8.190043975 + celsius * 0.248649805)
}
