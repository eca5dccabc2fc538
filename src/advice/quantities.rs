//! Everything that is reported for one parameter vector: parameters, series, reference points and the projection.

use autodiff::{Array, Graph, Program};
use priors::Bounds;

use super::projection::{ProjectedYear, project};
use super::reference::{ByRate, Equilibrium, Search, Setting};
use super::strain::Strain;
use super::variable::{Axis, Scalar, Variable};
use crate::model::{Coordinates, History, Model, Outcome, Purpose, catchability};
use crate::stock::{Anchor, CatchUnits, FishingMeasure, ParameterId, ReferenceRate, Shape, Stock};

/// A catch or a rate that comes to less than this share of what was asked has fallen short.
const MET: f64 = 0.99;

/// Computes every reported quantity at a position, without allocating.
#[derive(Clone)]
pub struct Quantities {
    variables: Vec<Variable>,
    ranges: Vec<Bounds>,
    search: Search,
    /// From the coordinates and the reference multipliers to the values, and three lists of shares to compare
    /// with [`MET`].
    program: Program,
    inputs: Vec<f64>,
}

/// The quantities at one position.
pub struct Row<'a> {
    /// In the order of [`Quantities::scalars`].
    pub values: &'a [f64],
    /// Whether each of [`Strain::ALL`] applies.
    pub strains: [bool; Strain::ALL.len()],
}

impl Quantities {
    pub fn new(stock: &Stock, coordinates: &Coordinates, purpose: Purpose) -> Self {
        let graph = Graph::new();
        let mut model = Model::new(stock, &graph, coordinates, purpose);
        let history = History::new(&mut model);
        let multipliers = ByRate([(); 4].map(|()| graph.input(1)));
        let setting = Setting::new(&model, &history);
        let references = ByRate(multipliers.0.map(|multiplier| setting.equilibrium(stock, multiplier)));
        let (virgin, unfished) = (history.recruits.curve.unfished_spawners, setting.unfished(stock));
        let anchor = match stock.projection.control_rule.map(|rule| rule.anchor) {
            Some(Anchor::Msy) => references[ReferenceRate::Msy].spawning_biomass,
            Some(Anchor::Unfished) => unfished,
            Some(Anchor::Virgin) | None => virgin,
        };
        let projection = project(&model, &history, multipliers[stock.projection.limit_rate], anchor);
        let mut list = List { model: &model, history: &history, variables: Vec::new(), arrays: Vec::new() };
        let ranges = list.parameters();
        list.series(&projection.years, &references);
        list.scalar(
            "virgin_spawning_biomass",
            virgin,
            &format!(
                "unfished, with the biology of {}",
                stock.recruitment.biology_year.unwrap_or(stock.calendar.first_year)
            ),
        );
        list.scalar("unfished_spawning_biomass", unfished, "unfished, with the biology of the reference points");
        list.reference_points(&references);
        list.projection(&projection.years);
        let values = graph.concat(&list.arrays);
        let outputs = [values, history.catch_yielded(&model), projection.catch_yielded, projection.limit_kept];
        let program = graph.compile(graph.scalar(0.0), &outputs);
        let search = Search::new(stock, coordinates, purpose);
        Self { variables: list.variables, ranges, search, inputs: vec![0.0; program.inputs()], program }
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

    pub fn at(&mut self, position: &[f64]) -> Row<'_> {
        let multipliers = self.search.multipliers(position).0;
        self.inputs[..position.len()].copy_from_slice(position);
        self.inputs[position.len()..].copy_from_slice(&multipliers);
        self.program.value(&self.inputs);
        let short = |output: usize| self.program.output(output).iter().any(|&share| share < MET);
        let unreached = |rate| ByRate(multipliers)[rate] == self.search.most;
        let strains = Strain::ALL.map(|strain| match strain {
            Strain::ShortOfCatch => short(1),
            Strain::ShortOfFixedCatch => short(2),
            Strain::LimitRateCapped => short(3),
            Strain::SprTargetUnreached => unreached(ReferenceRate::Spr) || unreached(ReferenceRate::Spr40),
            Strain::BiomassTargetUnreached => unreached(ReferenceRate::BiomassTarget),
            Strain::MsyUnreached => unreached(ReferenceRate::Msy),
        });
        Row { values: self.program.output(0), strains }
    }

    /// What `fishing_mortality` measures for a stock.
    pub fn fishing_basis(stock: &Stock) -> String {
        let measure = fishing_measure(stock);
        stock
            .fishing
            .relative_to
            .map_or(measure.clone(), |rate| format!("{measure}, over its value {}", rate_names(rate).1))
    }
}

fn fishing_measure(stock: &Stock) -> String {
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

/// The ending of a reference point's name, and the same in words.
fn rate_names(rate: ReferenceRate) -> (&'static str, &'static str) {
    match rate {
        ReferenceRate::Spr => ("spr", "at the SPR target"),
        ReferenceRate::BiomassTarget => ("target", "at the biomass target"),
        ReferenceRate::Msy => ("msy", "at MSY"),
        ReferenceRate::Spr40 => ("spr_40", "at an SPR of 40%"),
    }
}

struct List<'a, 'g> {
    model: &'a Model<'g>,
    history: &'a History<'g>,
    variables: Vec<Variable>,
    arrays: Vec<Array<'g>>,
}

impl<'g> List<'_, 'g> {
    fn add(&mut self, name: &str, axis: Axis, values: &[Array<'g>], description: &str) {
        self.variables.push(Variable::new(name, axis, description));
        self.arrays.extend(values);
    }

    fn scalar(&mut self, name: &str, value: Array<'g>, description: &str) {
        self.add(name, Axis::Own(Shape::Scalar), &[value], description);
    }

    /// Natural mortality, steepness, ln R0 and catchability, estimated or not, and then every other estimated one.
    /// Returns the range of each value.
    fn parameters(&mut self) -> Vec<Bounds> {
        let (stock, values) = (self.model.stock, &self.model.values);
        let steepness = stock.recruitment.steepness().map(|steepness| steepness.base);
        let leading = [Some(stock.biology.natural_mortality.base), steepness, Some(stock.recruitment.ln_r0.base)];
        let leading: Vec<ParameterId> = leading.into_iter().flatten().collect();
        let (surveys, bases): (Vec<String>, Vec<ParameterId>) =
            stock.fleets.iter().filter_map(|f| Some((f.name.clone(), f.index.as_ref()?.catchability.base))).unzip();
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
                &[catchability(self.model, self.history)],
                "in the base period",
            );
        }
        if steepness.is_none() {
            let curve = &self.history.recruits.curve;
            let share = curve.recruits(0.2 * curve.unfished_spawners) / curve.unfished_recruits;
            self.scalar("steepness", share, "the curve's share of unfished recruitment at 20% of unfished spawners");
        }
        if !stock.biology.has_one_mortality() {
            let words = "in the last year of the history, over both sexes and the mature ages";
            self.scalar("last_natural_mortality", self.model.last_natural_mortality(), words);
        }
        let derived = self.arrays[given..].iter().map(|array| array.len()).sum::<usize>();
        ranges.resize(ranges.len() + derived, Bounds { lower: 0.0, upper: f64::INFINITY });
        ranges
    }

    fn series(&mut self, projection: &[ProjectedYear<'g>], references: &ByRate<Equilibrium<'g>>) {
        let (stock, history) = (self.model.stock, self.history);
        let outcomes: Vec<&Outcome> = history.years.iter().chain(projection.iter().map(|year| &year.outcome)).collect();
        let axis = Axis::Years("year", (stock.calendar.first_year..=stock.last_projected_year()).collect());
        let mut add = |name: &str, description: &str, value: &dyn Fn(&Outcome<'g>) -> Array<'g>| {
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
        add("summary_biomass", &summary, &|year| year.biomass_from(&stock.calendar, summary_age));
        let recruits = format!("numbers at age {}, by year of settlement", stock.calendar.settlement_age);
        add("recruitment", &recruits, &|year| year.recruits);
        add("depletion", "spawning biomass over virgin spawning biomass", &|year| year.spawning_biomass / virgin);
        add("fishing_mortality", &Quantities::fishing_basis(stock), &|year| match stock.fishing.relative_to {
            Some(rate) => year.fishing(stock) / references[rate].fishing,
            None => year.fishing(stock),
        });
    }

    fn reference_points(&mut self, references: &ByRate<Equilibrium<'g>>) {
        let measure = fishing_measure(self.model.stock);
        for rate in [ReferenceRate::Spr, ReferenceRate::BiomassTarget, ReferenceRate::Msy] {
            let ((ending, words), point) = (rate_names(rate), &references[rate]);
            self.scalar(
                &format!("spawning_biomass_{ending}"),
                point.spawning_biomass,
                &format!("equilibrium, {words}"),
            );
            self.scalar(&format!("yield_{ending}"), point.catch, &format!("equilibrium catch in weight, {words}"));
            self.scalar(&format!("f_{ending}"), point.fishing, &format!("{measure}, {words}"));
            if rate != ReferenceRate::Spr {
                self.scalar(&format!("spr_{ending}"), point.spr, &format!("spawning potential ratio, {words}"));
            }
        }
    }

    fn projection(&mut self, projection: &[ProjectedYear<'g>]) {
        let stock = self.model.stock;
        let axis =
            Axis::Years("projected_year", (stock.calendar.last_year + 1..=stock.last_projected_year()).collect());
        let mut add = |name: &str, description: &str, value: &dyn Fn(&ProjectedYear<'g>) -> Array<'g>| {
            self.add(name, axis.clone(), &projection.iter().map(value).collect::<Vec<_>>(), description);
        };
        add("limit_catch", "catch in weight at the model's limit rate", &|year| year.limit_catch);
        add("projected_catch", "catch in weight under the control rule and the fixed catches", &|year| {
            year.outcome.total_catch(CatchUnits::Biomass)
        });
        add("age1_biomass", "age 1 and older, at the start of the year", &|year| {
            year.outcome.biomass_from(&stock.calendar, 1)
        });
    }
}
