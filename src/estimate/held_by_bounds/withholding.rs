//! The results that a bound moves or that are withheld on its account, and the words that say so.

use std::collections::BTreeMap;

use chains::Summary;
use serde::Serialize;

use crate::advice::{RuleInputs, Scalar};
use crate::stock::{Parameter, Scale, Stock, Year};

/// A bound that moves a result by more than this factor is named beside the result.
pub const NAMED_FACTOR: f64 = 1.5;
/// A result that a bound moves by more than this factor is withheld.
pub const WITHHELD_FACTOR: f64 = 10.0;
/// A message names this many quantities.
const QUANTITIES_NAMED: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Limit {
    LowerBound,
    UpperBound,
    /// At the mode, where the data leave the parameter free in both directions.
    Bounds,
    FlatPrior,
}

/// Which of a quantity's 2.5% point, median and 97.5% point are withheld.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Withheld {
    pub lower: bool,
    pub median: bool,
    pub upper: bool,
}

impl Withheld {
    pub const ALL: Self = Self { lower: true, median: true, upper: true };

    pub fn any(self) -> bool {
        self != Self::default()
    }

    /// The mean and the SD go with any quantile.
    pub fn taken_from(self, summary: Summary) -> Summary {
        Summary {
            mean: unless(self.any(), summary.mean),
            sd: unless(self.any(), summary.sd),
            mcse_mean: unless(self.any(), summary.mcse_mean),
            q2_5: unless(self.lower, summary.q2_5),
            q50: unless(self.median, summary.q50),
            mcse_q50: unless(self.median, summary.mcse_q50),
            q97_5: unless(self.upper, summary.q97_5),
            ..summary
        }
    }
}

/// `value`, or NaN if it is withheld.
pub fn unless(is_withheld: bool, value: f64) -> f64 {
    if is_withheld { f64::NAN } else { value }
}

#[derive(Clone, Debug, Serialize)]
pub struct HeldByBound {
    pub parameter: String,
    pub limit: Limit,
    /// Where a single bound stands.
    pub bound: Option<f64>,
    /// The headline results that the bound moves, whether or not they are withheld.
    pub moves: Vec<String>,
    /// By the name and year of each quantity, as in `depletion[2024]`.
    pub withheld: BTreeMap<String, Withheld>,
    /// Whether the catch limits rest on the bound.
    pub spoils_advice: bool,
}

impl HeldByBound {
    /// As in "its upper bound (200)".
    fn holder(&self) -> String {
        let value = self.bound.map_or(String::new(), |bound| format!(" ({})", rounded(bound)));
        match self.limit {
            Limit::LowerBound => format!("its lower bound{value}"),
            Limit::UpperBound => format!("its upper bound{value}"),
            Limit::Bounds => "a bound".into(),
            Limit::FlatPrior => "a flat prior".into(),
        }
    }

    pub fn warning(&self) -> String {
        let consequence = if self.withheld.is_empty() {
            format!("it moves {}", listed(self.moves.iter().map(String::as_str)))
        } else {
            let names = self.moves.iter().filter(|name| self.withheld.contains_key(*name)).chain(self.results());
            let quantities = names.map(|name| name.split('[').next().unwrap_or(name));
            format!("what depends on that is withheld: {}", listed(quantities))
        };
        format!(
            "only {} holds {}, and {consequence}; give it a prior that says what is known, or fix it",
            self.holder(),
            self.parameter
        )
    }

    /// Why the run cannot be called converged, if this is a reason.
    pub fn failure(&self) -> Option<String> {
        let words = || format!("the catch limits depend on {}, which only {} holds", self.parameter, self.holder());
        self.spoils_advice.then(words)
    }

    /// The names of the withheld quantities, apart from the parameter itself.
    fn results(&self) -> impl Iterator<Item = &String> {
        self.withheld.keys().filter(|name| **name != self.parameter)
    }

    pub fn bears_on(&self, scalar: &Scalar) -> bool {
        let name = scalar.to_string();
        self.moves.contains(&name) || self.withheld.contains_key(&name)
    }
}

/// What any of these parameters withholds of a quantity.
pub fn withheld(held: &[HeldByBound], scalar: &Scalar) -> Withheld {
    let mut all = Withheld::default();
    for parts in held.iter().filter_map(|held| held.withheld.get(&scalar.to_string())) {
        all.lower |= parts.lower;
        all.median |= parts.median;
        all.upper |= parts.upper;
    }
    all
}

/// Whether only a bound holds the unfished stock that status is measured against.
pub fn withholds_status(held: &[HeldByBound], stock: &Stock) -> bool {
    withheld(held, &Scalar::new("depletion", stock.calendar.last_year)).median
}

/// Whether a harvest rule cuts the catch for the stock's status.
pub fn is_on_ramp(rule_inputs: &RuleInputs<f64>) -> bool {
    rule_inputs.ramp_multiplier < 1.0 || rule_inputs.above_closure < 0.0
}

/// Puts the gravest first, and drops those that move no result.
pub fn rank(held: &mut Vec<HeldByBound>) {
    held.retain(|held| !held.moves.is_empty() || !held.withheld.is_empty());
    held.sort_by_key(|held| std::cmp::Reverse((held.spoils_advice, held.withheld.len(), held.moves.len())));
    // Parameters that trade off along one flat direction spoil the same results, and the first stands for them all.
    held.dedup_by(|later, earlier| !later.withheld.is_empty() && later.results().eq(earlier.results()));
}

/// The results that a decision rests on.
pub struct Headlines {
    pub ofl: Scalar,
    pub depletion: Scalar,
    biomasses: [Scalar; 3],
}

impl Headlines {
    pub fn new(stock: &Stock, management_year: Year) -> Self {
        let last = stock.calendar.last_year;
        Self {
            ofl: Scalar::new("ofl", management_year),
            depletion: Scalar::new("depletion", last),
            biomasses: [
                Scalar::new("spawning_biomass", last),
                Scalar::new("summary_biomass", last + 1),
                Scalar::new("unfished_spawning_biomass", None),
            ],
        }
    }

    /// In the order in which a warning names them.
    pub fn all(&self) -> impl Iterator<Item = &Scalar> {
        [&self.ofl, &self.depletion].into_iter().chain(&self.biomasses)
    }
}

/// Whether a bound is where the parameter's meaning ends, and no choice of the analyst's: 0 for what cannot be negative,
/// the ends of steepness, and the end of a prior's support.
pub fn is_natural_limit(parameter: &Parameter, bound: f64) -> bool {
    /// Programs keep steepness a hair inside its ends.
    const NEAR: f64 = 0.011;
    let ends_prior =
        parameter.prior.is_some_and(|prior| [prior.support().lower, prior.support().upper].contains(&bound));
    let ends_steepness = parameter.name == "steepness" && !(0.2 + NEAR..1.0 - NEAR).contains(&bound);
    let is_zero = parameter.scale == Scale::Natural && bound == 0.0 && parameter.name != "ln_r0";
    let is_fully_selected = parameter.is_of_selectivity() && bound == 1.0;
    ends_prior || ends_steepness || is_zero || is_fully_selected
}

/// Each name once, and no more than a few.
fn listed<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let mut distinct: Vec<&str> = Vec::new();
    for name in names {
        if !distinct.contains(&name) {
            distinct.push(name);
        }
    }
    match distinct.split_at_checked(QUANTITIES_NAMED) {
        Some((named, rest)) if !rest.is_empty() => format!("{} and {} more", named.join(", "), rest.len()),
        _ => distinct.join(", "),
    }
}

/// To three significant digits, or to a whole number.
pub fn rounded(value: f64) -> String {
    match value.abs() {
        0.0 => "0".into(),
        size if !(1e-3..1e12).contains(&size) => format!("{value:.2e}"),
        size if size >= 1000.0 => {
            let digits = format!("{size:.0}");
            let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
            format!("{}{}", if value < 0.0 { "-" } else { "" }, groups.join(","))
        }
        size => format!("{value:.*}", (2.0 - size.log10().floor()) as usize),
    }
}
