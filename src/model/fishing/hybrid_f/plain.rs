//! The method and its constants, in ordinary operations.

use autodiff::Array;

/// The slope of the logistic that joins an F to its ceiling. This constant and the next four are those of
/// Stock Synthesis 3.30.
pub(super) const CEILING_SHARPNESS: f64 = 30.0;
/// The join to the ceiling on fishing mortality is centred at this share of it.
pub(super) const KNEE: f64 = 0.95;
/// The ceiling on the first estimate's exploitation rate, which must stay below 1.
pub(super) const MAX_EXPLOITATION: f64 = 0.95;
/// The share of the catch that the first estimate adds to the stock, so that it is finite for an empty one.
pub(super) const CUSHION: f64 = 0.1;
/// Added to each denominator of a refinement.
pub(super) const GUARD: f64 = 1e-4;

/// A catch to be taken.
pub struct Target<'g> {
    pub catch: Array<'g>,
    pub selectivity: Array<'g>,
    /// `S w`, where `w` is what a fish of each age adds to the catch: its weight, or 1.
    pub yields: Array<'g>,
}

impl<'g> Target<'g> {
    /// `C(f)` for each target.
    pub fn catches(targets: &[Self]) -> Array<'g> {
        targets[0].catch.graph().concat(&targets.iter().map(|target| target.catch).collect::<Vec<_>>())
    }

    /// `sum over a of S(f, a) w(f, a) numbers(a)` for each target. Of fish-years, this is the catch per unit F.
    pub fn vulnerable(targets: &[Self], numbers: Array<'g>) -> Array<'g> {
        let each: Vec<_> = targets.iter().map(|target| numbers.dot(target.yields)).collect();
        numbers.graph().concat(&each)
    }

    /// Fishing mortality at age: `sum over f of F(f) S(f, a)`.
    pub fn fishing(targets: &[Self], apical_f: Array<'g>) -> Array<'g> {
        let each = targets.iter().enumerate().map(|(place, target)| apical_f.at(place) * target.selectivity);
        apical_f.graph().total(&each.collect::<Vec<_>>())
    }
}

/// A season in which the targets have been fished for.
pub struct Fished<'g> {
    /// For each target.
    pub apical_f: Array<'g>,
    /// What each target's F takes, which falls short of a target that the stock cannot yield.
    pub catches: Array<'g>,
    /// Total mortality per year, at age.
    pub mortality: Array<'g>,
    pub survivors: Array<'g>,
    /// Numbers integrated over the season.
    pub fish_years: Array<'g>,
}

#[derive(Clone, Copy)]
pub struct CatchEquation {
    /// Of the season, in years.
    pub duration: f64,
    /// The ceiling on each apical F.
    pub max_rate: f64,
    pub refinements: usize,
}

impl CatchEquation {
    /// Numbers integrated over the season, in fish-years: `N (1 - exp(-Z t)) / Z`.
    pub fn fish_years<'g>(self, numbers: Array<'g>, mortality: Array<'g>) -> Array<'g> {
        numbers * (mortality * -self.duration).exprel() * self.duration
    }

    /// `cap(F; 0.95 max_rate, max_rate)`, with `cap` as in [`smooth_ceiling`].
    pub fn limit(self, apical_f: Array<'_>) -> Array<'_> {
        smooth_ceiling(apical_f, KNEE * self.max_rate, self.max_rate)
    }

    /// Solves for the targets alone. `other` is the mortality from all other causes.
    pub fn plain<'g>(self, numbers: Array<'g>, other: Array<'g>, targets: &[Target<'g>]) -> Fished<'g> {
        self.beside(numbers, other, other.graph().scalar(0.0), other.graph().scalar(1.0), targets)
    }

    /// Solves for the targets beside `given` fishing mortality. From the first estimate, each refinement is
    ///
    /// `r = sum of C / (sum over f of F(f) V(f; Z) + 0.0001)`
    ///
    /// `F(f) = cap(C(f) / (V(f; M + r (Z - M)) + 0.0001); 0.95 max_rate, max_rate)`
    ///
    /// The first estimate leaves `given` out, and `r` scales it with the rest. In the refinements, each `V` is
    /// multiplied by the target's entry in `multipliers`.
    pub fn beside<'g>(
        self,
        numbers: Array<'g>,
        other: Array<'g>,
        given: Array<'g>,
        multipliers: Array<'g>,
        targets: &[Target<'g>],
    ) -> Fished<'g> {
        let catches = Target::catches(targets);
        let fishing_at = |apical_f| Target::fishing(targets, apical_f) + given;
        let catch_per_f = |mortality| multipliers * Target::vulnerable(targets, self.fish_years(numbers, mortality));

        let mut apical_f = self.first_estimate(numbers, other, catches, targets);
        for _ in 0..self.refinements {
            let fishing = fishing_at(apical_f);
            let scaling = catches.sum() / (apical_f.dot(catch_per_f(other + fishing)) + GUARD);
            apical_f = self.limit(catches / (catch_per_f(other + scaling * fishing) + GUARD));
        }

        let mortality = other + fishing_at(apical_f);
        let survivors = numbers * (mortality * -self.duration).exp();
        let fish_years = self.fish_years(numbers, mortality);
        let catches = apical_f * Target::vulnerable(targets, fish_years);
        Fished { apical_f, catches, mortality, survivors, fish_years }
    }

    /// The F that takes the catch at mid-season (Pope 1972):
    ///
    /// `u = C(f) / (sum over a of S w N exp(-M t / 2) + 0.1 C(f))`, and `F(f) = -ln(1 - cap(u; 0.95, 0.95)) / t`
    fn first_estimate<'g>(
        self,
        numbers: Array<'g>,
        other: Array<'g>,
        catches: Array<'g>,
        targets: &[Target<'g>],
    ) -> Array<'g> {
        let at_mid_season = numbers * (other * (-0.5 * self.duration)).exp();
        let exploitation = catches / (Target::vulnerable(targets, at_mid_season) + CUSHION * catches);
        -(1.0 - smooth_ceiling(exploitation, MAX_EXPLOITATION, MAX_EXPLOITATION)).ln() / self.duration
    }
}

/// `cap(x; knee, ceiling) = j x + (1 - j) ceiling`, where `j = 1 / (1 + exp(30 (x - knee)))`. It is `x` well below the
/// knee, and the ceiling well above it.
pub fn smooth_ceiling(value: Array<'_>, knee: f64, ceiling: f64) -> Array<'_> {
    let below = ((knee - value) * CEILING_SHARPNESS).logistic();
    below * value + (1.0 - below) * ceiling
}
