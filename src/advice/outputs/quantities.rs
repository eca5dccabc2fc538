//! Everything that is reported for one parameter vector: parameters, series, reference points and the projection.

use autodiff::{Array, Graph, Program};
use priors::Bounds;

use super::flags::{DrawFlag, MET};
use super::quantity::{Axis, Scalar, Variable};
use crate::advice::graph::{AdviceGraph, Inputs, basis};
use crate::advice::projection::forecast_year::{DrawKey, ForecastYear, RecruitmentNoise};
use crate::advice::projection::projector::ProjectedYear;
use crate::advice::reference_points::search::Search;
use crate::advice::rules::harvest_control_rule::HarvestControlRule;
use crate::advice::rules::inputs::RuleInputs;
use crate::model::{ObjectiveKind, ParameterMap, YearResult, biomass_by_area, catchability};
use crate::stock::{
    Anchor, CatchUnits, Dimension, Fishery, FishingMeasure, FutureRecruits, ParameterId, ParameterShape, ReferenceRate,
    Stock,
};

/// Computes every reported quantity at a position, without allocating.
#[derive(Clone)]
pub struct Quantities {
    variables: Vec<Variable>,
    ranges: Vec<Bounds>,
    source: Inputs,
    /// From those to the values, the rule's basis, four lists of shares to compare with [`MET`], and the
    /// spawning biomass at the SPR target.
    program: Program,
    inputs: Vec<f64>,
}

/// The quantities at one position.
pub struct Row<'a> {
    /// In the order of [`Quantities::scalars`].
    pub values: &'a [f64],
    pub basis: RuleInputs<f64>,
    /// Whether each of [`DrawFlag::ALL`] applies.
    pub strains: [bool; DrawFlag::ALL.len()],
}

impl Quantities {
    pub fn new(stock: &Stock, coordinates: &ParameterMap, purpose: ObjectiveKind, policy: &HarvestControlRule) -> Self {
        let (graph, shocks) = (
            Graph::new(),
            RecruitmentNoise::new(stock, stock.projection.recruitment.clone().unwrap_or(FutureRecruits::Model)),
        );
        let recording = AdviceGraph::new(stock, &graph, coordinates, purpose, &shocks);
        let mut list = List { recording: &recording, variables: Vec::new(), arrays: Vec::new() };
        let ranges = list.parameters();
        list.series();
        list.reference_points();
        list.projection();
        let AdviceGraph { model, history, fishing, futures, projection, multipliers, .. } = &recording;
        let (place, settings) = (recording.place(policy.year), &stock.projection);
        let outputs = [
            graph.concat(&list.arrays),
            basis(
                model,
                policy,
                (fishing, &recording.rule_terms(policy)),
                &futures[place],
                projection[place].planned,
                settings.catch_basis,
            ),
            history.catch_yielded(model),
            graph.concat(&projection.iter().flat_map(|year| year.yielded.clone()).collect::<Vec<_>>()),
            fishing.limit / multipliers.of(settings.limit_rate),
            history.initial_persistence(stock),
            recording.at(ReferenceRate::Spr).spawning_biomass,
        ];
        let program = graph.compile(graph.scalar(0.0), &outputs);
        let source = Inputs { search: Search::new(stock, coordinates, purpose, policy), shocks };
        Self { variables: list.variables, ranges, source, inputs: vec![0.0; program.inputs()], program }
    }

    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// The range of each parameter. They are the leading scalars.
    pub fn parameter_ranges(&self) -> &[Bounds] {
        &self.ranges
    }

    pub fn scalars(&self) -> Vec<Scalar> {
        self.variables.iter().flat_map(Variable::scalars).collect()
    }

    /// A draw has a `key`; the mode has none.
    pub fn at(&mut self, position: &[f64], key: Option<DrawKey>) -> Row<'_> {
        let multipliers = self.source.fill(&mut self.inputs, position, key);
        self.program.value(&self.inputs);
        let short = |output: usize| self.program.output(output).iter().any(|&share| share < MET);
        let unreached = |rate| multipliers.of(rate) == self.source.search.most;
        let by_spr = [
            multipliers.of(ReferenceRate::Spr),
            multipliers.of(ReferenceRate::Spr40),
            multipliers.rule_limit(),
            multipliers.rule_target(),
        ];
        let strains = DrawFlag::ALL.map(|strain| match strain {
            DrawFlag::ShortOfCatch => short(2),
            DrawFlag::ShortOfFixedCatch => short(3),
            DrawFlag::LimitRateCapped => short(4),
            DrawFlag::SprTargetUnreached => by_spr.contains(&self.source.search.most),
            DrawFlag::BiomassTargetUnreached => {
                [0.0, self.source.search.most].contains(&multipliers.of(ReferenceRate::BiomassTarget))
            }
            DrawFlag::MsyUnreached => unreached(ReferenceRate::Msy),
            DrawFlag::NoInitialStock => short(5),
            DrawFlag::NoStockAtSprTarget => self.program.output(6)[0] <= 0.0,
        });
        Row {
            values: self.program.output(0),
            basis: RuleInputs::from_fn(|place| self.program.output(1)[place]),
            strains,
        }
    }

    /// The name of the catch at the projection's rate before any control rule, which Stock Synthesis labels the OFL.
    pub fn uncontrolled_catch(stock: &Stock) -> &'static str {
        if stock.projection.rate.is_some() { "rate_catch" } else { "limit_catch" }
    }

    /// As in `f_msy`.
    pub fn reference_name(name: &str, rate: ReferenceRate) -> String {
        format!("{name}_{}", rate_names(rate).0)
    }

    /// What `fishing_mortality` measures for a stock.
    pub fn fishing_basis(stock: &Stock) -> String {
        let measure = Self::fishing_measure(stock);
        stock
            .fishing
            .relative_to
            .map_or(measure.clone(), |rate| format!("{measure}, over its value {}", rate_names(rate).1))
    }

    /// The same, before any division by a reference value.
    pub fn fishing_measure(stock: &Stock) -> String {
        let (first, last) = (stock.fishing.ages.start(), stock.fishing.ages.end());
        match stock.fishing.measure {
            FishingMeasure::BiomassExploitation => "catch in weight over summary biomass".into(),
            FishingMeasure::NumbersExploitation => "catch in numbers over summary numbers".into(),
            FishingMeasure::ApicalSum => "the fleets' summed F per year on fully selected ages".into(),
            FishingMeasure::WeightedMean => format!("mean F at ages {first} to {last}, weighted by numbers"),
            FishingMeasure::MeanRateByNumbers => {
                format!("mean F at ages {first} to {last}, weighted by numbers at the start of the year")
            }
            FishingMeasure::MeanRateByBiomass => {
                format!("mean F at ages {first} to {last}, weighted by biomass at the start of the year")
            }
            FishingMeasure::Mean => format!("mean F at ages {first} to {last}"),
        }
    }
}

/// The ending of a reference point's name, and the same in words.
fn rate_names(rate: ReferenceRate) -> (&'static str, &'static str) {
    match rate {
        ReferenceRate::Spr => ("spr", "at the SPR target"),
        ReferenceRate::BiomassTarget => ("target", "at the biomass target"),
        ReferenceRate::F01 => ("f01", "at F0.1"),
        ReferenceRate::Msy => ("msy", "at MSY"),
        ReferenceRate::Spr40 => ("spr_40", "at an SPR of 40%"),
    }
}

struct List<'a, 'g> {
    recording: &'a AdviceGraph<'g>,
    variables: Vec<Variable>,
    arrays: Vec<Array<'g>>,
}

impl<'g> List<'_, 'g> {
    fn add(&mut self, name: &str, axis: Axis, values: &[Array<'g>], description: &str) {
        self.variables.push(Variable::new(name, axis, description));
        self.arrays.extend(values);
    }

    fn scalar(&mut self, name: &str, value: Array<'g>, description: &str) {
        self.add(name, Axis::Own(ParameterShape::Scalar), &[value], description);
    }

    /// Natural mortality, steepness, ln R0 and catchability, estimated or not, and then every other estimated one.
    /// Returns the range of each value.
    fn parameters(&mut self) -> Vec<Bounds> {
        let (stock, values) = (self.recording.model.stock, &self.recording.model.values);
        let steepness = stock.recruitment.steepness().map(|steepness| steepness.base);
        let leading = [
            Some(stock.biology.natural_mortality.base),
            steepness,
            stock.recruitment.ln_r0.as_ref().map(|own| own.base),
        ];
        let leading: Vec<ParameterId> = leading.into_iter().flatten().collect();
        let (surveys, bases): (Vec<String>, Vec<ParameterId>) =
            stock.fleets.iter().filter_map(|f| Some((f.name.clone(), f.index()?.catchability.base))).unzip();
        let others = stock.estimated().map(|(id, _)| id).filter(|id| !leading.contains(id) && !bases.contains(id));
        let mut ranges = Vec::new();
        for id in leading.iter().copied().chain(others) {
            let parameter = &stock.parameters[id];
            self.add(&parameter.name, Axis::Own(parameter.shape.clone()), &[values.natural(id)], "");
            ranges.extend(parameter.values.iter().map(|_| parameter.range()));
        }
        let given = self.arrays.len();
        if !surveys.is_empty() {
            self.add(
                "catchability",
                Axis::Surveys(surveys),
                &[catchability(&self.recording.model, &self.recording.history)],
                "in the base period",
            );
        }
        if steepness.is_none() {
            let share = self.recording.history.recruits.curve.steepness();
            self.scalar("steepness", share, "the curve's share of unfished recruitment at 20% of unfished spawners");
        }
        if !stock.biology.has_one_mortality() {
            let words = "in the last year of the history, over both sexes and the mature ages";
            self.scalar("last_natural_mortality", self.recording.model.last_natural_mortality(), words);
        }
        let derived = self.arrays[given..].iter().map(|array| array.len()).sum::<usize>();
        ranges.resize(ranges.len() + derived, Bounds { lower: 0.0, upper: f64::INFINITY });
        if stock.recruitment.ln_r0.is_none() {
            self.scalar("ln_r0", self.recording.history.recruits.curve.unfished_recruits.ln(), "as the curve gives it");
            ranges.push(Bounds::NONE);
        }
        ranges
    }

    fn series(&mut self) {
        let recording @ AdviceGraph { model, history, projection, .. } = self.recording;
        let stock = model.stock;
        let outcomes: Vec<&YearResult> =
            history.years.iter().chain(projection.iter().map(|year| &year.outcome)).collect();
        let axis = Axis::Years("year", (stock.calendar.first_year..=stock.last_projected_year()).collect());
        let mut add = |name: &str, description: &str, value: &dyn Fn(&YearResult<'g>) -> Array<'g>| {
            self.add(
                name,
                axis.clone(),
                &outcomes.iter().map(|outcome| value(outcome)).collect::<Vec<_>>(),
                description,
            );
        };
        let (summary_age, virgin) = (stock.calendar.summary_age, history.recruits.curve.unfished_spawners);
        add("spawning_biomass", "numbers times fecundity, at spawning", &|year| year.spawning_biomass);
        let summary = format!("age {summary_age} and older, at the start of the year");
        add("summary_biomass", &summary, &|year| year.biomass_from(summary_age));
        let recruits = format!("numbers at age {}, by year of settlement", stock.calendar.settlement_age);
        add("recruitment", &recruits, &|year| year.recruits);
        add("depletion", "spawning biomass over virgin spawning biomass", &|year| year.spawning_biomass / virgin);
        add("fishing_mortality", &Quantities::fishing_basis(stock), &|year| match stock.fishing.relative_to {
            Some(rate) => year.fishing(stock) / recording.at(rate).fishing,
            None => year.fishing(stock),
        });
        let intensity = "1 - SPR of the year's fishing, over 1 - the SPR target";
        add("fishing_intensity", intensity, &|year| (1.0 - year.spr(stock)) / (1.0 - stock.reference.spr_target));
        let axis = Axis::Years("history_year", stock.calendar.years().collect());
        self.add("dynamic_b0", axis.clone(), &history.unfished(model), "spawning biomass had there been no fishing");
        if stock.biology.movement.is_given() {
            let by_area = biomass_by_area(model, history);
            let areas =
                [("inside", by_area.inside), ("outside", by_area.outside), ("total", by_area.inside + by_area.outside)];
            for season in 0..stock.calendar.seasons() {
                let words = format!("age {summary_age} and older, at the start of season {}", season + 1);
                for (name, biomass) in areas {
                    let series = biomass.select(Dimension::Season, season).values();
                    self.add(&format!("{name}_biomass.{}", season + 1), axis.clone(), &[series], &words);
                }
            }
        }
        let diversity: Vec<_> = history.years.iter().map(|year| year.age_diversity(&stock.calendar)).collect();
        self.add("age_diversity", axis, &diversity, "the effective number of ages in the spawning biomass");
    }

    fn reference_points(&mut self) {
        let (recording, stock) = (self.recording, self.recording.model.stock);
        let (measure, year) =
            (Quantities::fishing_measure(stock), stock.recruitment.biology_year.unwrap_or(stock.calendar.first_year));
        self.scalar(
            "virgin_spawning_biomass",
            recording.anchor(Anchor::Virgin),
            &format!("unfished, with the biology of {year}"),
        );
        self.scalar(
            "unfished_spawning_biomass",
            recording.anchor(Anchor::Unfished),
            "unfished, with the biology of the reference points",
        );
        for rate in [ReferenceRate::Spr, ReferenceRate::BiomassTarget, ReferenceRate::F01, ReferenceRate::Msy] {
            let ((ending, words), point) = (rate_names(rate), recording.at(rate));
            let mut add = |name: &str, value, what: &str| {
                self.scalar(&format!("{name}_{ending}"), value, &format!("{what}, {words}"))
            };
            add("spawning_biomass", point.spawning_biomass, "equilibrium");
            add("yield", point.catch, "equilibrium catch in weight");
            add("f", point.fishing, &measure);
            add("total_f", recording.multipliers.of(rate), "F on fully selected ages, summed over fleets and seasons");
            add("exploitation", point.exploitation, "catch in weight over summary biomass");
            if rate != ReferenceRate::Spr {
                add("spr", point.spr, "spawning potential ratio");
            }
        }
    }

    fn projection(&mut self) {
        let (stock, projection) = (self.recording.model.stock, &self.recording.projection);
        let zero = self.recording.model.graph.scalar(0.0);
        let axis =
            Axis::Years("projected_year", (stock.calendar.last_year + 1..=stock.last_projected_year()).collect());
        let mut add = |name: &str, description: &str, value: &dyn Fn(&ProjectedYear<'g>) -> Array<'g>| {
            self.add(name, axis.clone(), &projection.iter().map(value).collect::<Vec<_>>(), description);
        };
        add("limit_catch", "catch in weight at the model's limit rate", &|year| year.limit_catch);
        add("projected_catch", "catch in weight under the control rule and the fixed catches", &|year| {
            year.outcome.total_catch(CatchUnits::Biomass)
        });
        add("age1_biomass", "age 1 and older, at the start of the year", &|year| year.outcome.biomass_from(1));
        for (fishery, Fishery { fleet, .. }) in stock.fisheries().enumerate() {
            for season in 0..stock.calendar.seasons() {
                let ending = format!("{}.{}", fleet.name, season + 1);
                add(&format!("projected_catch.{ending}"), "in weight, by fleet and season", &|year| {
                    year.outcome.dead_catch(fishery, season, CatchUnits::Biomass).unwrap_or(zero)
                });
                add(&format!("projected_f.{ending}"), "on fully selected ages, by fleet and season", &|year| {
                    year.outcome.apical_f(fishery, season).unwrap_or(zero)
                });
            }
        }
        if stock.projection.rate.is_some() {
            let AdviceGraph { model, fishing, futures, .. } = self.recording;
            let at_rate = |(future, year): (&ForecastYear<'g>, &ProjectedYear<'g>)| {
                let removal = |fishery, season| fishing.shares.removal(fishing.rate, fishery, season);
                future
                    .step(model, year.planned, stock.projection.catch_basis, removal)
                    .0
                    .total_catch(CatchUnits::Biomass)
            };
            let catches: Vec<_> = futures.iter().zip(projection).map(at_rate).collect();
            self.add("rate_catch", axis, &catches, "catch in weight at the projection's own rate");
        }
    }
}
