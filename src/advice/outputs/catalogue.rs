//! The list of all reported quantities, each with its recorded values. Their order is that of `summary.csv`.

use autodiff::Array;
use priors::Bounds;

use super::axis::Axis;
use super::by_area;
use super::definitions::{fishing_unit, rate_in_words};
use super::quantities::Quantities;
use super::quantity::{Quantity, Unit};
use crate::advice::graph::AdviceGraph;
use crate::advice::projection::projector::ProjectedYear;
use crate::model::{YearResult, biomass_by_area, catchability, consumption};
use crate::stock::{Anchor, CatchUnits, Dimension, Maximised, ParameterId, ReferenceRate};

const NOT_NEGATIVE: Bounds = Bounds { lower: 0.0, upper: f64::INFINITY };

pub struct Catalogue<'a, 'g> {
    advice: &'a AdviceGraph<'g>,
    pub quantities: Vec<Quantity>,
    /// The values of all quantities, end to end.
    pub values: Vec<Array<'g>>,
    /// The range of each value of the parameters, which come first.
    pub parameter_ranges: Vec<Bounds>,
}

impl<'a, 'g> Catalogue<'a, 'g> {
    pub fn new(advice: &'a AdviceGraph<'g>) -> Self {
        let mut catalogue = Self { advice, quantities: Vec::new(), values: Vec::new(), parameter_ranges: Vec::new() };
        catalogue.add_parameters();
        catalogue.add_derived_parameters();
        catalogue.add_series();
        catalogue.add_history_series();
        catalogue.add_reference_points();
        catalogue.add_projection();
        for (quantity, values) in by_area::quantities(advice) {
            catalogue.add(quantity, values);
        }
        catalogue
    }

    fn add(&mut self, mut quantity: Quantity, values: impl IntoIterator<Item = Array<'g>>) {
        let stock = self.advice.model.stock;
        if quantity.units == Unit::SpawningBiomass && stock.counts_eggs() {
            quantity.egg_units = Some(stock.spawning_units().to_owned());
            if !quantity.description.starts_with(stock.spawning_name()) {
                quantity.description = format!("{}: {}", stock.spawning_name(), quantity.description);
            }
        }
        self.quantities.push(quantity);
        self.values.extend(values);
    }

    fn add_parameter(&mut self, quantity: Quantity, values: Array<'g>, range: Bounds) {
        self.parameter_ranges.extend(std::iter::repeat_n(range, values.len()));
        self.add(quantity, [values]);
    }

    /// Natural mortality, steepness and ln R0, whether they are estimated or not, and then every other estimated
    /// parameter but the surveys' base catchability.
    fn add_parameters(&mut self) {
        let model = &self.advice.model;
        let stock = model.stock;
        let mut listed = vec![stock.biology.natural_mortality.base];
        listed.extend(stock.recruitment.steepness().map(|steepness| steepness.base));
        listed.extend(stock.recruitment.ln_r0.as_ref().map(|ln_r0| ln_r0.base));
        let catchabilities: Vec<ParameterId> =
            stock.fleets.iter().filter_map(|fleet| Some(fleet.index()?.catchability.base)).collect();
        for (id, _) in stock.estimated() {
            if !listed.contains(&id) && !catchabilities.contains(&id) {
                listed.push(id);
            }
        }
        for id in listed {
            let parameter = &stock.parameters[id];
            self.add_parameter(Quantity::of_parameter(parameter), model.values.natural(id), parameter.range());
        }
    }

    /// Catchability, which may be solved for, and any leading parameter that the model has only by implication.
    fn add_derived_parameters(&mut self) {
        let AdviceGraph { model, history, .. } = self.advice;
        let stock = model.stock;
        let curve = &history.recruits.curve;
        let names = stock.fleets.iter().filter(|fleet| fleet.index().is_some()).map(|fleet| fleet.name.as_str());
        let surveys = Axis::named(Dimension::Fleet, names).shared_as("survey");
        if surveys.size() > 0 {
            let quantity = Quantity::new("catchability", Unit::Unstated, "in the base period").over(&surveys);
            self.add_parameter(quantity, catchability(model, history), NOT_NEGATIVE);
        }
        if stock.recruitment.steepness().is_none() {
            let description = "the curve's share of unfished recruitment at 20% of unfished spawners";
            self.add_parameter(Quantity::new("steepness", Unit::Ratio, description), curve.steepness(), NOT_NEGATIVE);
        }
        if !stock.biology.has_one_mortality() {
            let description = "in the last year of the history, over both sexes and the mature ages";
            let quantity = Quantity::new("last_natural_mortality", Unit::PerYear, description);
            self.add_parameter(quantity, model.last_natural_mortality(), NOT_NEGATIVE);
        }
        if stock.recruitment.ln_r0.is_none() {
            let quantity = Quantity::new("ln_r0", Unit::Unstated, "as the curve gives it");
            self.add_parameter(quantity, curve.unfished_recruits.ln(), Bounds::NONE);
        }
    }

    /// The series that run through the history and the projection.
    fn add_series(&mut self) {
        let advice = self.advice;
        let stock = advice.model.stock;
        let summary_age = stock.calendar.summary_age;
        let virgin = advice.anchor(Anchor::Virgin);
        let projected = advice.projection.iter().map(|year| &year.result);
        let results: Vec<&YearResult> = advice.history.years.iter().chain(projected).collect();
        let years = Axis::years(stock.calendar.first_year..=stock.last_projected_year()).shared_as("year");
        let mut add = |name: &str, units: Unit, description: &str, value: &dyn Fn(&YearResult<'g>) -> Array<'g>| {
            self.add(Quantity::new(name, units, description).over(&years), results.iter().map(|year| value(year)));
        };

        let description = "numbers times fecundity, at spawning";
        add("spawning_biomass", Unit::SpawningBiomass, description, &|year| year.spawning_biomass);
        let description = format!("age {summary_age} and older, at the start of the year");
        add("summary_biomass", Unit::Mass, &description, &|year| year.biomass_from(summary_age));
        let description = match stock.calendar.common_settlement_age() {
            Some(age) => format!("numbers at age {age}, by year of settlement"),
            None => "numbers at settlement, by year of settlement".to_owned(),
        };
        add("recruitment", Unit::Numbers, &description, &|year| year.recruits);
        if stock.calendar.common_delay().is_none() {
            add(Quantities::YEAR_CLASS, Unit::Numbers, "recruits, by year of spawning", &|year| year.spawned);
        }
        let description = format!("{0} over virgin {0}", stock.spawning_name());
        add("depletion", Unit::Ratio, &description, &|year| year.spawning_biomass / virgin);
        let units = if stock.fishing.relative_to.is_some() { Unit::Ratio } else { fishing_unit(stock) };
        add("fishing_mortality", units, &Quantities::fishing_basis(stock), &|year| match stock.fishing.relative_to {
            Some(rate) => year.fishing(stock) / advice.at(rate).fishing,
            None => year.fishing(stock),
        });
        let description = "1 - SPR of the year's fishing, over 1 - the SPR target";
        add("fishing_intensity", Unit::Ratio, description, &|year| {
            (1.0 - year.spr(stock)) / (1.0 - stock.reference.spr_target)
        });
    }

    /// The series that end with the history.
    fn add_history_series(&mut self) {
        let AdviceGraph { model, history, .. } = self.advice;
        let calendar = &model.stock.calendar;
        let years = Axis::years(calendar.years()).shared_as("history_year");

        let description = format!("{} had there been no fishing", model.stock.spawning_name());
        self.add(
            Quantity::new("dynamic_b0", Unit::SpawningBiomass, &description).over(&years),
            history.unfished(model),
        );
        if model.stock.biology.movement.is_given() {
            self.add_biomass_inside_and_outside(&years);
        }
        self.add_consumption(&years);
        let description = format!("the effective number of ages in the {}", model.stock.spawning_name());
        let diversity = history.years.iter().map(|year| year.age_diversity(calendar));
        self.add(Quantity::new("age_diversity", Unit::Ratio, &description).over(&years), diversity);
    }

    fn add_consumption(&mut self, years: &Axis) {
        let AdviceGraph { model, history, .. } = self.advice;
        let stock = model.stock;
        let names = stock.predators().map(|(fleet, _)| stock.fleets[fleet].name.as_str());
        let predators = Axis::named(Dimension::Fleet, names).shared_as("predator");
        let quantity = Quantity::new("consumption", Unit::Mass, "the weight that a predator eats");
        for (place, (fleet, _)) in stock.predators().enumerate() {
            let in_year = |year| {
                let eaten = |season| consumption(model, fleet, (year, history.year(year)), season, CatchUnits::Biomass);
                model.graph.total(&(0..stock.calendar.seasons()).map(eaten).collect::<Vec<_>>())
            };
            let part = quantity.clone().over(&predators).over(years).select(Dimension::Fleet, place);
            self.add(part, stock.calendar.years().map(in_year));
        }
    }

    fn add_biomass_inside_and_outside(&mut self, years: &Axis) {
        let AdviceGraph { model, history, .. } = self.advice;
        let calendar = &model.stock.calendar;
        let biomass = biomass_by_area(model, history);
        let total = biomass.inside + biomass.outside;
        let seasons = Axis::counted(Dimension::Season, calendar.seasons());
        let areas = Axis::named(Dimension::Area, ["inside", "outside"]);
        for season in 0..calendar.seasons() {
            let description = format!("age {} and older, at the start of season {}", calendar.summary_age, season + 1);
            let in_season = |name: &str| {
                Quantity::new(name, Unit::Mass, &description)
                    .over(years)
                    .over(&seasons)
                    .select(Dimension::Season, season)
            };
            for (area, in_area) in [biomass.inside, biomass.outside].into_iter().enumerate() {
                let quantity = in_season("biomass").over(&areas).select(Dimension::Area, area);
                self.add(quantity, [in_area.select(Dimension::Season, season).values()]);
            }
            self.add(in_season("total_biomass"), [total.select(Dimension::Season, season).values()]);
        }
    }

    fn add_reference_points(&mut self) {
        let advice = self.advice;
        let stock = advice.model.stock;
        let biology_year = stock.recruitment.biology_year.unwrap_or(stock.calendar.first_year);
        let description = format!("unfished, with the biology of {biology_year}");
        let virgin = Quantity::new("virgin_spawning_biomass", Unit::SpawningBiomass, &description);
        self.add(virgin, [advice.anchor(Anchor::Virgin)]);
        let description = "unfished, with the biology of the reference points";
        let unfished = Quantity::new("unfished_spawning_biomass", Unit::SpawningBiomass, description);
        self.add(unfished, [advice.anchor(Anchor::Unfished)]);

        let mut rates = vec![ReferenceRate::Spr, ReferenceRate::BiomassTarget, ReferenceRate::F01, ReferenceRate::Msy];
        rates.extend(stock.reference.biomass_limit.map(|_| ReferenceRate::BiomassLimit));
        for rate in rates {
            let equilibrium = advice.at(rate);
            let mut add = |name: &str, units: Unit, meaning: &str, value: Array<'g>| {
                let description = format!("{meaning}, {}", rate_in_words(rate));
                self.add(Quantity::new(&Quantities::reference_name(name, rate), units, &description), [value]);
            };
            add("spawning_biomass", Unit::SpawningBiomass, "equilibrium", equilibrium.spawning_biomass);
            let has_all_bycatch = match rate {
                ReferenceRate::Msy => stock.reference.economics.maximised == Maximised::CatchWithAllBycatch,
                _ => stock.compatibility.all_bycatch_at_targets,
            };
            if has_all_bycatch {
                let meaning = "equilibrium catch in weight, with all bycatch";
                add("yield", Unit::Mass, meaning, equilibrium.catch_with_all_bycatch);
            } else {
                add("yield", Unit::Mass, "equilibrium catch in weight", equilibrium.catch);
            }
            if stock.has_retention() {
                let meaning = "equilibrium catch in weight, without dead discards";
                add("retained_yield", Unit::Mass, meaning, equilibrium.retained_catch);
            }
            if !stock.reference.economics.prices.is_empty() {
                add(
                    "profit",
                    Unit::Unstated,
                    "value of the retained catch less the cost of fishing",
                    equilibrium.profit,
                );
            }
            add("f", fishing_unit(stock), &Quantities::fishing_measure(stock), equilibrium.fishing);
            let meaning = "F on fully selected ages, summed over fleets and seasons";
            add("total_f", Unit::PerYear, meaning, advice.rates.of(rate));
            add("exploitation", Unit::Ratio, "catch in weight over summary biomass", equilibrium.exploitation);
            if rate != ReferenceRate::Spr {
                add("spr", Unit::Ratio, "spawning potential ratio", equilibrium.spr);
            }
        }
    }

    fn add_projection(&mut self) {
        let advice = self.advice;
        let stock = advice.model.stock;
        let projection = &advice.projection;
        let years = Axis::years(stock.calendar.last_year + 1..=stock.last_projected_year()).shared_as("projected_year");
        let mass = |name: &str, description: &str| Quantity::new(name, Unit::Mass, description).over(&years);

        let limit_catch = mass("limit_catch", "catch in weight at the model's limit rate");
        self.add(limit_catch, projection.iter().map(|year| year.at_limit.total_catch(CatchUnits::Biomass)));
        let catch = mass("projected_catch", "catch in weight under the control rule and the fixed catches");
        self.add(catch, projection.iter().map(|year| year.result.total_catch(CatchUnits::Biomass)));
        if stock.has_retention() {
            let retained = mass("projected_retained_catch", "the projected catch without its dead discards");
            self.add(retained, projection.iter().map(|year| year.result.retained_catch()));
        }
        let biomass = mass("age1_biomass", "age 1 and older, at the start of the year");
        self.add(biomass, projection.iter().map(|year| year.result.biomass_from(1)));
        self.add_projected_fishing(&years);
        if stock.projection.rate.is_some() {
            let catch = mass("rate_catch", "catch in weight at the projection's own rate");
            self.add(catch, advice.catches_at_projected_rate());
        }
    }

    /// The catch and the apical F of each fishery in each season.
    fn add_projected_fishing(&mut self, years: &Axis) {
        let AdviceGraph { model, projection, .. } = self.advice;
        let zero = model.graph.scalar(0.0);
        let fleets = Axis::named(Dimension::Fleet, model.stock.fisheries().map(|fishery| fishery.fleet.name.as_str()));
        let seasons = Axis::counted(Dimension::Season, model.stock.calendar.seasons());
        let catch = Quantity::new("projected_catch", Unit::Mass, "in weight, by fleet and season");
        let apical_f = Quantity::new("projected_f", Unit::PerYear, "on fully selected ages, by fleet and season");
        for fishery in 0..fleets.size() {
            for season in 0..seasons.size() {
                let mut add = |quantity: &Quantity, value: &dyn Fn(&ProjectedYear<'g>) -> Option<Array<'g>>| {
                    let whole = quantity.clone().over(&fleets).over(years).over(&seasons);
                    let part = whole.select(Dimension::Fleet, fishery).select(Dimension::Season, season);
                    self.add(part, projection.iter().map(|year| value(year).unwrap_or(zero)));
                };
                add(&catch, &|year| year.result.dead_catch(fishery, season, CatchUnits::Biomass));
                add(&apical_f, &|year| year.result.apical_f(fishery, season));
            }
        }
    }
}
