//! The method and its constants, in ordinary operations.

use autodiff::Array;

/// The slope of the logistic that joins a rate to its ceiling.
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
    /// What a fish of each age adds to the catch: its weight, or 1.
    pub measure: Array<'g>,
}

impl<'g> Target<'g> {
    pub fn catches(targets: &[Self]) -> Array<'g> {
        targets[0].catch.graph().concat(&targets.iter().map(|target| target.catch).collect::<Vec<_>>())
    }

    /// What each target would take of `numbers` at a rate of 1.
    pub fn vulnerable(targets: &[Self], numbers: Array<'g>) -> Array<'g> {
        numbers.graph().concat(&targets.iter().map(|t| numbers.dot(t.selectivity * t.measure)).collect::<Vec<_>>())
    }

    /// The summed fishing mortality at age.
    pub fn fishing(targets: &[Self], apical_f: Array<'g>) -> Array<'g> {
        apical_f
            .graph()
            .total(&targets.iter().enumerate().map(|(i, t)| apical_f.at(i) * t.selectivity).collect::<Vec<_>>())
    }
}

/// A season in which the targets have been fished for.
pub struct Fished<'g> {
    /// For each target.
    pub apical_f: Array<'g>,
    /// What those rates take, which falls short of a target that the stock cannot yield.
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
    pub max_rate: f64,
    pub refinements: usize,
}

impl CatchEquation {
    /// Numbers integrated over the season, in fish-years: `N (1 - exp(-Z t)) / Z`.
    pub fn fish_years<'g>(self, numbers: Array<'g>, mortality: Array<'g>) -> Array<'g> {
        numbers * (mortality * -self.duration).exprel() * self.duration
    }

    /// Rates under their ceiling.
    pub fn limit(self, apical_f: Array<'_>) -> Array<'_> {
        smooth_ceiling(apical_f, KNEE * self.max_rate, self.max_rate)
    }

    /// `other` is the mortality from all other causes.
    pub fn plain<'g>(self, numbers: Array<'g>, other: Array<'g>, targets: &[Target<'g>]) -> Fished<'g> {
        self.beside(numbers, other, other.graph().scalar(0.0), other.graph().scalar(1.0), targets)
    }

    /// The same beside `given` fishing mortality, which the first estimate leaves out and each refinement scales with the
    /// rest. The refinements aim at the targets' catches over their `multipliers`.
    pub fn beside<'g>(
        self,
        numbers: Array<'g>,
        other: Array<'g>,
        given: Array<'g>,
        multipliers: Array<'g>,
        targets: &[Target<'g>],
    ) -> Fished<'g> {
        let (duration, catches) = (self.duration, Target::catches(targets));
        let fish_years = |mortality| self.fish_years(numbers, mortality);
        let vulnerable = |numbers| Target::vulnerable(targets, numbers);
        let fishing = |apical_f| Target::fishing(targets, apical_f) + given;
        let recorded = |mortality| multipliers * vulnerable(fish_years(mortality));

        // Pope's approximation: the catch is taken at mid-season.
        let exploitation = catches / (vulnerable(numbers * (other * (-0.5 * duration)).exp()) + CUSHION * catches);
        let mut apical_f = -(1.0 - smooth_ceiling(exploitation, MAX_EXPLOITATION, MAX_EXPLOITATION)).ln() / duration;
        for _ in 0..self.refinements {
            let fishing = fishing(apical_f);
            let scaling = catches.sum() / (apical_f.dot(recorded(other + fishing)) + GUARD);
            apical_f = self.limit(catches / (recorded(other + scaling * fishing) + GUARD));
        }

        let mortality = other + fishing(apical_f);
        let (survivors, fish_years) = (numbers * (mortality * -duration).exp(), fish_years(mortality));
        Fished { apical_f, catches: apical_f * vulnerable(fish_years), mortality, survivors, fish_years }
    }
}

/// `value` well below `knee`, and `ceiling` well above it, joined by a steep logistic.
pub fn smooth_ceiling(value: Array<'_>, knee: f64, ceiling: f64) -> Array<'_> {
    let below = ((knee - value) * CEILING_SHARPNESS).logistic();
    below * value + (1.0 - below) * ceiling
}
