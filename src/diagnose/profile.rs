//! The objective with one quantity held at each of several values, by component and fleet.

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::edit;
use super::trial::{Base, Refit, Trial};
use crate::advice::Scalar;
use crate::formats::unknown;
use crate::model::{Coordinates, Objective, Purpose, Space};
use crate::stock::{
    Definition, Fleet, Index, IndexErrors, IndexObservation, IndexUnits, Origin, Parameter, ParameterId, Problem,
    Scale, SelectivityForm, Shape, Stock, Timing, View, Weight, Year,
};

const TERMINAL_BIOMASS: &str = "terminal_biomass";
/// The standard error of the invented survey that holds a derived quantity.
const HOLDING_SE: f64 = 0.002;
/// Default values reach this many standard errors, and take this many steps, to either side.
const REACH: (f64, i32) = (3.0, 4);

/// What is held.
#[derive(Clone, Copy, Debug)]
pub enum Profiled {
    Parameter(ParameterId),
    /// Summary biomass at the start of the last year.
    TerminalBiomass,
    /// The recruitment deviation of one year of the history.
    Deviation(ParameterId, Year),
}

impl Profiled {
    /// From a key of the model file, or a label of its source program.
    pub fn named(stock: &Stock, name: &str) -> Result<Self, Problem> {
        let (origin, Ok(Scalar { quantity, year })) = (Origin::file("--over"), name.parse::<Scalar>());
        if name == TERMINAL_BIOMASS {
            return Ok(Self::TerminalBiomass);
        }
        let is_it = |own: &Parameter| own.name == quantity || own.label.as_deref() == Some(name);
        let Some((id, parameter)) = stock.ordered().find(|(_, own)| is_it(own)) else {
            let names: Vec<&str> = stock.ordered().map(|(_, own)| &*own.name).chain([TERMINAL_BIOMASS]).collect();
            return Err(unknown(&origin, "parameter", name, &names));
        };
        let has_deviation = |year: &Year| {
            let in_series = parameter.shape.years().is_some_and(|years| years.contains(year));
            let is_recruitment = stock.recruitment.deviations.all().any(|series| series == id);
            is_recruitment && parameter.is_estimated() && in_series && stock.calendar.years().contains(year)
        };
        match year.filter(|_| parameter.name == quantity) {
            None if parameter.shape == Shape::Scalar => Ok(Self::Parameter(id)),
            Some(year) if has_deviation(&year) => Ok(Self::Deviation(id, year)),
            _ => Err(origin.problem(format!("{name} is not one number that can be held")).help(
                "of series, only an estimated recruitment deviation in the history can be: \
                 recruitment_deviations.main[YEAR]",
            )),
        }
    }

    /// Those that an assessment is expected to show.
    pub fn usual(stock: &Stock) -> Vec<Self> {
        let parameters =
            [stock.recruitment.ln_r0.as_ref(), Some(&stock.biology.natural_mortality), stock.recruitment.steepness()];
        parameters.into_iter().flatten().map(|own| Self::Parameter(own.base)).chain([Self::TerminalBiomass]).collect()
    }

    fn scalar(self, stock: &Stock) -> Scalar {
        match self {
            Self::Parameter(id) => Scalar::new(&stock.parameters[id].name, None),
            Self::TerminalBiomass => Scalar::new("summary_biomass", stock.calendar.last_year),
            Self::Deviation(id, year) => Scalar::new(&stock.parameters[id].name, year),
        }
    }

    /// Refuses a value that has no meaning.
    pub fn check(self, stock: &Stock, values: &[f64]) -> Result<(), Problem> {
        if let Some(value) = values.iter().find(|&&value| value <= 0.0 && matches!(self, Self::TerminalBiomass)) {
            return Err(Origin::file("--values")
                .problem(format!("terminal biomass is {value}"))
                .help("give values above 0"));
        }
        let refused = |problem: Problem| Problem { origin: Origin::file("--values"), ..problem };
        values.iter().try_for_each(|&value| Stock::new(self.held(stock, value)).map(drop)).map_err(refused)
    }

    fn held(self, stock: &Stock, value: f64) -> Definition {
        let mut definition = stock.clone().into_definition();
        match self {
            Self::Parameter(id) => {
                (definition.parameters[id].phase, definition.parameters[id].values) = (None, vec![value]);
                let indices = definition.fleets.iter_mut().filter_map(|fleet| fleet.index.as_mut());
                indices.filter(|index| index.catchability.base == id).for_each(|index| index.floating = false);
            }
            Self::TerminalBiomass => add_survey(&mut definition, IndexUnits::Biomass, stock.calendar.last_year, value),
            Self::Deviation(_, year) => add_survey(&mut definition, IndexUnits::Deviation, year, value),
        }
        definition
    }

    /// Round numbers about the estimate, within the parameter's range.
    fn values(self, base: &Base, centre: f64) -> Vec<f64> {
        let (stock, (reach, steps)) = (&base.stock, REACH);
        let sd = base.mode.estimate(&self.scalar(stock)).and_then(|own| own.sd).filter(|&sd| sd > 0.0);
        let (range, scale) = match self {
            Self::Parameter(id) if stock.recruitment.steepness().is_some_and(|own| own.base == id) => {
                return (3..=10).map(|tenths| (f64::from(tenths) / 10.0).min(0.99)).collect();
            }
            Self::Parameter(id) | Self::Deviation(id, _) => (stock.parameters[id].range(), Scale::Natural),
            Self::TerminalBiomass => (priors::Bounds::NONE, Scale::Log),
        };
        // A quantity that the data barely inform is still profiled over a span that means something.
        let size = if centre == 0.0 { 1.0 } else { centre.abs() };
        let widest = if matches!(self, Self::Deviation(..)) { 2.0 } else { (0.6 * size).min(2.0 / scale.slope(size)) };
        let step = sd.map_or(0.5 * widest, |sd| (reach * sd).min(widest)) * scale.slope(centre) / f64::from(steps);
        let unit = 10_f64.powf((step / scale.slope(centre)).log10().floor() - 1.0);
        let rounded = |value: f64| format!("{:.12e}", (value / unit).round() * unit).parse().unwrap_or(value);
        let values = (-steps..=steps).map(|place| rounded(scale.undo(scale.apply(centre) + step * f64::from(place))));
        let is_fixed = matches!(self, Self::Parameter(id) if !stock.parameters[id].is_estimated());
        values.filter(|&value| (is_fixed || range.contains(value)) && self.check(stock, &[value]).is_ok()).collect()
    }
}

/// A survey that sees the summary ages whole, once, and almost without error.
fn add_survey(definition: &mut Definition, units: IndexUnits, year: Year, value: f64) {
    let (calendar, origin) = (&definition.calendar, Origin::default());
    let mut index = Index::new(units, definition.parameters.add(Parameter::fixed(1.0, origin.clone())).into());
    index.errors = if units == IndexUnits::Deviation { IndexErrors::Normal } else { IndexErrors::Lognormal };
    index.observations.push(IndexObservation {
        year,
        month: 1.0,
        timing: None,
        value,
        log_se: HOLDING_SE,
        used: true,
        origin,
    });
    let selected = (0..calendar.ages()).map(|age| f64::from(age >= calendar.summary_age)).collect();
    let mut name = String::from("profiled value");
    while definition.fleets.iter().any(|fleet| fleet.name.eq_ignore_ascii_case(&name)) {
        name.push('_');
    }
    definition.fleets.push(Fleet {
        name,
        timing: Timing::Month,
        view: View::default(),
        weight: definition.biology.weight.clone(),
        selectivity: SelectivityForm::Fixed(selected).into(),
        catches: None,
        index: Some(index),
        compositions: None,
    });
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Profile {
    pub over: String,
    pub values: Vec<f64>,
    /// Absent where the fit failed.
    pub objectives: Vec<Option<f64>>,
    /// The base model's value.
    pub estimate: Option<f64>,
    /// The objective with it held there.
    pub objective_at_estimate: Option<f64>,
    /// Whether holding it takes its prior out of the objective.
    pub drops_prior: bool,
    pub points: Vec<ProfilePoint>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ProfilePoint {
    pub trial: Trial,
    pub components: BTreeMap<String, f64>,
    /// By component, then fleet.
    pub fleets: BTreeMap<String, BTreeMap<String, f64>>,
}

impl Profile {
    /// With no `values`, over a span about the estimate.
    pub fn new(base: &Base, over: Profiled, values: &[f64]) -> Self {
        let (stock, scalar) = (&base.stock, over.scalar(&base.stock));
        let fixed = if let Profiled::Parameter(id) = over { Some(stock.parameters[id].values[0]) } else { None };
        let estimate = base.mode.value(&scalar).or(fixed);
        let values = if values.is_empty() { over.values(base, estimate.unwrap_or(1.0)) } else { values.to_vec() };
        let points: Vec<ProfilePoint> =
            values.par_iter().with_max_len(1).map(|&value| point(base, over, value)).collect();
        let objectives = points.iter().map(|point| point.trial.objective()).collect();
        let objective_at_estimate = estimate.and_then(|value| point(base, over, value).trial.objective());
        let has_prior = |id: ParameterId| stock.parameters[id].is_estimated() && stock.parameters[id].prior.is_some();
        let drops_prior = !stock.objective.priors_on_fixed && matches!(over, Profiled::Parameter(id) if has_prior(id));
        let over = if matches!(over, Profiled::TerminalBiomass) { TERMINAL_BIOMASS.into() } else { scalar.to_string() };
        Self { over, values, objectives, estimate, objective_at_estimate, drops_prior, points }
    }
}

fn point(base: &Base, over: Profiled, value: f64) -> ProfilePoint {
    let attempt = base.refit(over.held(&base.stock, value));
    let trial = Trial::new(value.to_string(), &attempt);
    let mut point = ProfilePoint { trial, components: BTreeMap::new(), fleets: BTreeMap::new() };
    let Ok(fit) = attempt else { return point };
    // An invented survey has no part in the result.
    let mut own = fit.definition();
    own.fleets.truncate(base.stock.fleets.len());
    point.components = components(own.clone(), &fit);
    point.trial.fit.iter_mut().for_each(|kept| kept.objective = point.components.values().sum());
    for (place, fleet) in own.fleets.iter().enumerate() {
        let mut without = own.clone();
        silence(&mut without.fleets[place]);
        for (name, rest) in components(without, &fit).into_iter().filter(|(name, rest)| *rest != point.components[name])
        {
            let share = point.components[&name] - rest;
            point.fleets.entry(name).or_default().insert(fleet.name.clone(), share);
        }
    }
    point.components.retain(|_, term| *term != 0.0);
    point
}

/// Those of a stock that has the parameters of `fit`, at its mode.
fn components(definition: Definition, fit: &Refit) -> BTreeMap<String, f64> {
    let Ok(stock) = Stock::new(definition) else { return BTreeMap::new() };
    let mut objective = Objective::new(&stock, &Coordinates::new(&stock, Space::Boxed), Purpose::Mode);
    objective.components(&fit.mode.position).into_iter().map(|(name, term)| (name.to_owned(), term)).collect()
}

fn silence(fleet: &mut Fleet) {
    edit::silence_discards(fleet);
    let of_catches = fleet.catches.iter_mut().flat_map(|own| [&mut own.weight, &mut own.equilibrium_weight]);
    let others = fleet
        .index
        .iter_mut()
        .map(|own| &mut own.weight)
        .chain(fleet.compositions.iter_mut().map(|own| &mut own.weight));
    of_catches.chain(others).for_each(|weight| *weight = Weight::of(0.0));
}
