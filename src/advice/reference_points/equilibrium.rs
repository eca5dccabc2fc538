//! The stock at equilibrium, under the conditions of the reference points.

use autodiff::Array;

use super::economics;
use super::relative_f::{ByFisheryAndSeason, RelativeF};
use crate::advice::recorded::recorded_fields;
use crate::model::{CatchMeasure, Conditions, History, RecordedModel, YearResult, per_recruit};
use crate::stock::{Anchor, CatchUnits, CurveBiology, Stock, StockRecruit};

/// What an equilibrium depends on, apart from the amount of fishing.
#[derive(Clone)]
pub struct BenchmarkConditions<'g> {
    conditions: Conditions<'g>,
    relative_f: RelativeF<'g>,
    pub curve: StockRecruit<'g>,
    /// The spawning biomass that the biomass target is a share of.
    pub target_base: Array<'g>,
    /// Unfished, with the first year's biology.
    virgin_spawners: Array<'g>,
    /// The F of the fisheries that keep it at MSY.
    held_f: ByFisheryAndSeason<'g>,
}

recorded_fields!(BenchmarkConditions { conditions, relative_f, curve, target_base, virgin_spawners, held_f });

/// The stock at equilibrium under one total F.
pub struct Equilibrium<'g> {
    pub spawning_biomass: Array<'g>,
    /// In weight, with any dead discards.
    pub catch: Array<'g>,
    /// That catch with the bycatch that is left out of the yield.
    pub catch_with_all_bycatch: Array<'g>,
    /// The part of the catch that is kept.
    pub retained_catch: Array<'g>,
    /// The value of the retained catch, less the cost of fishing.
    pub profit: Array<'g>,
    /// Spawning biomass per recruit, as a share of its unfished value.
    pub spr: Array<'g>,
    /// Fishing mortality, in the measure that the stock reports.
    pub fishing: Array<'g>,
    /// Catch over summary biomass.
    pub exploitation: Array<'g>,
    /// Catch over the biomass of age 1 and older.
    pub age1_exploitation: Array<'g>,
    /// Catch over the biomass that the fisheries select.
    pub fishable_exploitation: Array<'g>,
}

/// See [`Compatibility::renewal_keeps_virgin_stock`](crate::stock::Compatibility).
fn keeps_virgin_stock(stock: &Stock) -> bool {
    stock.compatibility.renews_first_key && stock.compatibility.renewal_keeps_virgin_stock
}

impl<'g> BenchmarkConditions<'g> {
    pub fn new(model: &RecordedModel<'g>, history: &History<'g>) -> Self {
        let stock = model.stock;
        let reference = &stock.reference;
        let conditions = model.reference_conditions(&history.growth());
        let mut benchmark = Self {
            conditions: model.with_predicted_weights(conditions, stock.calendar.last_year + 1),
            relative_f: RelativeF::new(model, history, &reference.relative_f_years, &reference.relative_f),
            curve: history.recruits.mean_curve(model, &reference.curve_years),
            target_base: history.recruits.curve.unfished_spawners,
            virgin_spawners: history.recruits.curve.unfished_spawners,
            held_f: economics::held_f(stock, history),
        };
        if keeps_virgin_stock(stock) {
            return benchmark;
        }
        let uses_reference_biology = reference.curve_biology == CurveBiology::Reference;
        // A curve with renewal years has left its first year's biology.
        if uses_reference_biology || history.recruits.curve_varies() {
            benchmark.curve.unfished_spawners =
                benchmark.curve.unfished_recruits * benchmark.unfished_spawners_per_recruit(stock);
        }
        if reference.target_anchor.map_or(uses_reference_biology, |anchor| anchor == Anchor::Unfished) {
            benchmark.target_base = benchmark.unfished_spawning_biomass(stock);
        }
        benchmark
    }

    pub fn unfished_spawners_per_recruit(&self, stock: &Stock) -> Array<'g> {
        per_recruit(stock, self.conditions.clone(), |_, _| None).spawning_biomass
    }

    /// The equilibrium of one recruit a year, under a total F.
    pub fn per_recruit(&self, stock: &Stock, total_f: Array<'g>) -> YearResult<'g> {
        per_recruit(stock, self.conditions.clone(), |fishery, season| {
            self.relative_f.apical_f(total_f, fishery, season)
        })
    }

    /// The same in the search for MSY, where the total F leaves some fisheries at their own.
    pub fn per_recruit_at_msy(&self, stock: &Stock, total_f: Array<'g>) -> YearResult<'g> {
        per_recruit(stock, self.conditions.clone(), |fishery, season| {
            if economics::is_held(stock, fishery) {
                self.held_f[fishery][season]
            } else {
                self.relative_f.apical_f(total_f, fishery, season)
            }
        })
    }

    /// The spawning biomass that a limit or the levels of a ramp can be shares of. `msy_f` is the total F at MSY.
    pub fn anchor(&self, stock: &Stock, msy_f: Array<'g>, anchor: Anchor) -> Array<'g> {
        match anchor {
            Anchor::Virgin => self.virgin_spawners,
            Anchor::Unfished => self.unfished_spawning_biomass(stock),
            Anchor::Msy => self.equilibrium_at_msy(stock, msy_f).spawning_biomass,
        }
    }

    /// Spawning biomass with no fishing, under the biology of the reference points.
    fn unfished_spawning_biomass(&self, stock: &Stock) -> Array<'g> {
        let spawners_per_recruit = self.unfished_spawners_per_recruit(stock);
        match stock.reference.curve_biology {
            _ if keeps_virgin_stock(stock) => self.virgin_spawners,
            CurveBiology::Reference => self.curve.unfished_spawners,
            CurveBiology::FirstYear => self.persisting_recruits(spawners_per_recruit) * spawners_per_recruit,
        }
    }

    /// The recruits at equilibrium, or 0 if the stock cannot replace itself.
    fn persisting_recruits(&self, spawners_per_recruit: Array<'g>) -> Array<'g> {
        self.curve.equilibrium_recruits(spawners_per_recruit).max(spawners_per_recruit.graph().scalar(0.0))
    }

    pub fn equilibrium(&self, stock: &Stock, total_f: Array<'g>) -> Equilibrium<'g> {
        self.with_recruitment(stock, self.per_recruit(stock, total_f))
    }

    pub fn equilibrium_at_msy(&self, stock: &Stock, msy_f: Array<'g>) -> Equilibrium<'g> {
        self.with_recruitment(stock, self.per_recruit_at_msy(stock, msy_f))
    }

    /// With spawning biomass per recruit `phi(F)`, recruitment `R` solves `R = curve(R phi(F))`. Spawning biomass is
    /// then `R phi(F)`, and the catch is `R` times the yield per recruit (Sissenwine and Shepherd 1987).
    fn with_recruitment(&self, stock: &Stock, per_recruit: YearResult<'g>) -> Equilibrium<'g> {
        let recruits = self.persisting_recruits(per_recruit.spawning_biomass);
        let yield_per_recruit = per_recruit.total_catch(CatchUnits::Biomass);
        let retained_per_recruit = if stock.compatibility.all_bycatch_at_targets {
            per_recruit.catch_with_all_bycatch(CatchMeasure::retained(CatchUnits::Biomass))
        } else {
            per_recruit.retained_catch()
        };
        Equilibrium {
            spawning_biomass: recruits * per_recruit.spawning_biomass,
            catch: recruits * yield_per_recruit,
            profit: economics::profit(stock, &per_recruit, recruits),
            catch_with_all_bycatch: recruits
                * per_recruit.catch_with_all_bycatch(CatchMeasure::dead(CatchUnits::Biomass)),
            retained_catch: recruits * retained_per_recruit,
            spr: per_recruit.spawning_biomass / self.unfished_spawners_per_recruit(stock),
            fishing: per_recruit.fishing(stock),
            exploitation: yield_per_recruit / per_recruit.biomass_from(stock.calendar.summary_age),
            age1_exploitation: yield_per_recruit / per_recruit.biomass_from(1),
            fishable_exploitation: yield_per_recruit / self.relative_f.fishable_biomass(stock, &per_recruit),
        }
    }
}
