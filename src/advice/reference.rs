//! The fishing rates that meet the SPR target, the biomass target and maximum sustainable yield.

use autodiff::{Array, Graph, Program};
use roots::{SimpleConvergency, find_root_brent};

use crate::model::{Conditions, Coordinates, Curve, History, Model, Outcome, Purpose, per_recruit};
use crate::stock::{CatchUnits, CurveBiology, FishingEquation, ReferenceRate, Stock};

/// No search goes past this total fishing mortality per year. Selectivity can spare enough spawners that no rate
/// meets a target.
const MAX_MULTIPLIER: f64 = 40.0;

/// What an equilibrium depends on, apart from the amount of fishing.
#[derive(Clone)]
pub struct Setting<'g> {
    conditions: Conditions<'g>,
    /// The share of the multiplier, by fishery and season.
    shares: Vec<Vec<Option<Array<'g>>>>,
    curve: Curve<'g>,
}

/// The stock at equilibrium under one rate.
pub struct Equilibrium<'g> {
    pub spawning_biomass: Array<'g>,
    pub catch: Array<'g>,
    /// Spawning biomass per recruit, as a share of its unfished value.
    pub spr: Array<'g>,
    /// On the stock's reporting basis.
    pub fishing: Array<'g>,
}

impl<'g> Setting<'g> {
    pub fn new(model: &Model<'g>, history: &History<'g>) -> Self {
        let reference = &model.stock.reference;
        let mut setting = Self {
            conditions: model.mean_conditions(&reference.biology_years, &reference.selectivity_years),
            shares: history.relative_rates(&reference.relative_f_years),
            curve: history.recruits.mean_curve(model, &reference.curve_years),
        };
        if reference.curve_biology == CurveBiology::Reference {
            setting.curve.unfished_spawners =
                setting.curve.unfished_recruits * setting.unfished_per_recruit(model.stock);
        }
        setting
    }

    fn map<'h>(&self, replace: &mut impl FnMut(Array<'g>) -> Array<'h>) -> Setting<'h> {
        Setting {
            conditions: self.conditions.map(replace),
            shares: self.shares.iter().map(|row| row.iter().map(|share| share.map(&mut *replace)).collect()).collect(),
            curve: self.curve.map(replace),
        }
    }

    fn unfished_per_recruit(&self, stock: &Stock) -> Array<'g> {
        per_recruit(stock, self.conditions.clone(), |_, _| None).spawning_biomass
    }

    fn fished(&self, stock: &Stock, multiplier: Array<'g>) -> Outcome<'g> {
        per_recruit(stock, self.conditions.clone(), |fishery, season| Some(self.shares[fishery][season]? * multiplier))
    }

    /// Spawning biomass with no fishing, under the biology of the reference points.
    pub fn unfished(&self, stock: &Stock) -> Array<'g> {
        let per_recruit = self.unfished_per_recruit(stock);
        match stock.reference.curve_biology {
            CurveBiology::Reference => self.curve.unfished_spawners,
            CurveBiology::FirstYear => self.persisting_recruits(per_recruit) * per_recruit,
        }
    }

    fn persisting_recruits(&self, spawners_per_recruit: Array<'g>) -> Array<'g> {
        self.curve.equilibrium_recruits(spawners_per_recruit).max(spawners_per_recruit.graph().scalar(0.0))
    }

    pub fn equilibrium(&self, stock: &Stock, multiplier: Array<'g>) -> Equilibrium<'g> {
        let outcome = self.fished(stock, multiplier);
        let recruits = self.persisting_recruits(outcome.spawning_biomass);
        Equilibrium {
            spawning_biomass: recruits * outcome.spawning_biomass,
            catch: recruits * outcome.total_catch(CatchUnits::Biomass),
            spr: outcome.spawning_biomass / self.unfished_per_recruit(stock),
            fishing: outcome.fishing(stock),
        }
    }
}

/// One value for each [`ReferenceRate`].
#[derive(Clone, Copy, Debug)]
pub struct ByRate<T>(pub [T; 4]);

impl<T> std::ops::Index<ReferenceRate> for ByRate<T> {
    type Output = T;

    fn index(&self, rate: ReferenceRate) -> &T {
        &self.0[match rate {
            ReferenceRate::Spr => 0,
            ReferenceRate::BiomassTarget => 1,
            ReferenceRate::Msy => 2,
            ReferenceRate::Spr40 => 3,
        }]
    }
}

/// Finds the reference rates for any parameter vector, without allocating.
#[derive(Clone)]
pub struct Search {
    /// From coordinates to the three targets for spawning biomass per recruit, and the [`Setting`].
    history: Program,
    /// From the multiplier and the setting to yield, with spawning biomass per recruit as its output.
    equilibrium: Program,
    inputs: Vec<f64>,
    gradient: Vec<f64>,
    msy_proxy: Option<ReferenceRate>,
    /// Whether anything uses the rate at an SPR of 40%.
    needs_spr_40: bool,
    /// No search goes past this multiplier.
    pub most: f64,
}

impl Search {
    pub fn new(stock: &Stock, coordinates: &Coordinates, purpose: Purpose) -> Self {
        let (whole, small) = (Graph::new(), Graph::new());
        let mut model = Model::new(stock, &whole, coordinates, purpose);
        let history = History::new(&mut model);
        let setting = Setting::new(&model, &history);
        let targets = [
            setting.unfished_per_recruit(stock) * stock.reference.spr_target,
            setting.curve.spawners_per_recruit(setting.curve.unfished_spawners * stock.reference.biomass_target),
            setting.unfished_per_recruit(stock) * 0.4,
        ];
        let multiplier = small.input(1);
        let mut handed_over = Vec::new();
        let copy = setting.map(&mut |array| {
            handed_over.push(array);
            small.input(array.len())
        });
        let outcome = copy.fished(stock, multiplier);
        let catch =
            copy.curve.equilibrium_recruits(outcome.spawning_biomass) * outcome.total_catch(CatchUnits::Biomass);
        let equilibrium = small.compile(catch, &[outcome.spawning_biomass]);
        let inputs = vec![0.0; equilibrium.inputs()];
        let history = whole.compile(whole.scalar(0.0), &[whole.concat(&targets), whole.concat(&handed_over)]);
        let msy_proxy = stock.reference.msy_proxy;
        let needs_spr_40 = [Some(stock.projection.limit_rate), stock.fishing.relative_to, msy_proxy]
            .contains(&Some(ReferenceRate::Spr40));
        let most = match stock.fishing.equation {
            FishingEquation::Continuous => MAX_MULTIPLIER,
            FishingEquation::MidSeason => stock.fishing.max_rate * stock.calendar.seasons() as f64,
        };
        Self { history, equilibrium, gradient: inputs.clone(), inputs, msy_proxy, needs_spr_40, most }
    }

    /// The multiplier of each reference rate: total fishing mortality per year, before it is shared out.
    pub fn multipliers(&mut self, position: &[f64]) -> ByRate<f64> {
        self.history.value(position);
        self.inputs[1..].copy_from_slice(self.history.output(1));
        let most = self.most;
        let [spr, biomass, spr_40] = [0, 1, 2].map(|place| {
            let target = self.history.output(0)[place];
            if place == 2 && !self.needs_spr_40 {
                return 0.0;
            }
            first_root(most, |multiplier| {
                self.inputs[0] = multiplier;
                self.equilibrium.value(&self.inputs);
                target / self.equilibrium.output(0)[0] - 1.0
            })
        });
        if let Some(proxy) = self.msy_proxy {
            return ByRate([spr, biomass, ByRate([spr, biomass, 0.0, spr_40])[proxy], spr_40]);
        }
        let mut slope = |multiplier| {
            self.inputs[0] = multiplier;
            self.equilibrium.value_and_gradient(&self.inputs, &mut self.gradient);
            self.gradient[0]
        };
        let at_origin = slope(0.0);
        let msy = if at_origin > 0.0 { first_root(most, |multiplier| -slope(multiplier) / at_origin) } else { 0.0 };
        ByRate([spr, biomass, msy, spr_40])
    }
}

/// Where a function of order 1 first rises through zero, from 0 up to `most`.
fn first_root(most: f64, mut function: impl FnMut(f64) -> f64) -> f64 {
    if function(0.0) >= 0.0 {
        return 0.0;
    }
    let (mut low, mut high) = (0.0, most.min(0.25));
    while function(high) < 0.0 {
        if high == most {
            return high;
        }
        (low, high) = (high, (2.0 * high).min(most));
    }
    find_root_brent(low, high, function, &mut SimpleConvergency { eps: 1e-12, max_iter: 200 }).unwrap_or(f64::NAN)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_root_is_found_or_the_search_stops_at_an_end() {
        assert!((first_root(40.0, |x| x * x - 9.0) - 3.0).abs() < 1e-10);
        assert_eq!(first_root(40.0, |x| x + 1.0), 0.0);
        assert_eq!(first_root(40.0, |_| -1.0), 40.0);
    }
}
