//! The quantity that a profile runs over, and how it is held at a value.

use super::trial::{Attempt, Base, Refit};
use crate::advice::Scalar;
use crate::formats::unknown;
use crate::stock::{
    Definition, Fleet, Index, IndexErrors, IndexObservation, IndexUnits, InputError, ObservationFilter, Observations,
    Origin, Parameter, ParameterId, ParameterShape, Scale, SelectivityForm, Stock, Timing, Year,
};

const TERMINAL_BIOMASS: &str = "terminal_biomass";
/// The standard error of the invented survey that holds a derived quantity.
const HOLDING_SE: f64 = 0.002;
/// The invented survey has failed to hold a quantity that ends this many of its standard errors away.
const MOST_HOLDING_ERRORS: f64 = 5.0;
/// Default values reach this many standard errors to either side of the estimate.
const REACH: f64 = 3.0;
/// Default values take this many steps to either side of the estimate.
const STEPS: i32 = 4;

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
    pub fn named(stock: &Stock, name: &str) -> Result<Self, InputError> {
        let origin = Origin::file("--over");
        let Ok(Scalar { quantity, year }) = name.parse::<Scalar>();
        if name == TERMINAL_BIOMASS {
            return Ok(Self::TerminalBiomass);
        }
        let is_named = |parameter: &Parameter| parameter.name == quantity || parameter.label.as_deref() == Some(name);
        let Some((id, parameter)) = stock.ordered().find(|(_, parameter)| is_named(parameter)) else {
            let names: Vec<&str> =
                stock.ordered().map(|(_, parameter)| &*parameter.name).chain([TERMINAL_BIOMASS]).collect();
            return Err(unknown(&origin, "parameter", name, &names));
        };
        let has_deviation = |year: &Year| {
            let in_series = parameter.shape.years().is_some_and(|years| years.contains(year));
            let is_recruitment = stock.recruitment.deviations.all().any(|series| series == id);
            is_recruitment && parameter.is_estimated() && in_series && stock.calendar.years().contains(year)
        };
        match year.filter(|_| parameter.name == quantity) {
            None if parameter.shape == ParameterShape::Scalar => Ok(Self::Parameter(id)),
            Some(year) if has_deviation(&year) => Ok(Self::Deviation(id, year)),
            _ => Err(origin.error(format!("{name} is not one number that can be held")).help(
                "of series, only an estimated recruitment deviation in the history can be: \
                 recruitment_deviations.main[YEAR]",
            )),
        }
    }

    /// The profiles that an assessment is expected to show.
    pub fn usual(stock: &Stock) -> Vec<Self> {
        let parameters =
            [stock.recruitment.ln_r0.as_ref(), Some(&stock.biology.natural_mortality), stock.recruitment.steepness()];
        parameters
            .into_iter()
            .flatten()
            .map(|parameter| Self::Parameter(parameter.base))
            .chain([Self::TerminalBiomass])
            .collect()
    }

    pub(super) fn name(self, stock: &Stock) -> String {
        if matches!(self, Self::TerminalBiomass) { TERMINAL_BIOMASS.into() } else { self.scalar(stock).to_string() }
    }

    fn scalar(self, stock: &Stock) -> Scalar {
        match self {
            Self::Parameter(id) => Scalar::new(&stock.parameters[id].name, None),
            Self::TerminalBiomass => Scalar::new("summary_biomass", stock.calendar.last_year),
            Self::Deviation(id, year) => Scalar::new(&stock.parameters[id].name, year),
        }
    }

    /// The base's value. What is reported for a mirror's catchability is a product, and not the parameter that is held.
    pub(super) fn estimate(self, base: &Base) -> Option<f64> {
        let indices = || base.stock.fleets.iter().filter_map(|fleet| fleet.index());
        match self {
            Self::Parameter(id) if !indices().any(|index| index.floating && index.catchability.base == id) => {
                Some(base.point().values(id)[0])
            }
            _ => base.mode.value(&self.scalar(&base.stock)),
        }
    }

    /// Refuses a value that has no meaning.
    pub fn check(self, stock: &Stock, values: &[f64]) -> Result<(), InputError> {
        if let Some(value) = values.iter().find(|&&value| value <= 0.0 && matches!(self, Self::TerminalBiomass)) {
            return Err(Origin::file("--values")
                .error(format!("terminal biomass is {value}"))
                .help("give values above 0"));
        }
        let refused = |problem: InputError| InputError { origin: Origin::file("--values"), ..problem };
        values.iter().try_for_each(|&value| Stock::new(self.held(stock, value)).map(drop)).map_err(refused)
    }

    fn held(self, stock: &Stock, value: f64) -> Definition {
        let mut definition = stock.clone().into_definition();
        match self {
            Self::Parameter(id) => {
                definition.parameters[id].phase = None;
                definition.parameters[id].values = vec![value];
                let indices = definition.fleets.iter_mut().filter_map(|fleet| fleet.index_mut());
                for index in indices.filter(|index| index.catchability.base == id) {
                    index.floating = false;
                    index.floats_to_mean = false;
                    index.also_floats_on.clear();
                }
            }
            Self::TerminalBiomass => {
                let seen = value + stock.compatibility.index_offset;
                add_survey(&mut definition, IndexUnits::SummaryBiomass, stock.calendar.last_year, seen);
            }
            Self::Deviation(_, year) => add_survey(&mut definition, IndexUnits::Deviation, year, value),
        }
        definition
    }

    /// The fit with it held at `value`. A bound or the catches may keep a derived quantity from getting there.
    pub(super) fn fit(self, base: &Base, value: f64) -> Attempt {
        let fit = base.refit(self.held(&base.stock, value))?;
        let scale = match self {
            Self::Parameter(_) => return Ok(fit),
            Self::TerminalBiomass => Scale::Log,
            Self::Deviation(..) => Scale::Natural,
        };
        let reached = fit.mode.value(&self.scalar(&base.stock)).unwrap_or(f64::NAN);
        if (scale.apply(reached) - scale.apply(value)).abs() <= MOST_HOLDING_ERRORS * HOLDING_SE {
            return Ok(fit);
        }
        Err(format!("a bound or the catches kept it at {reached:.3}"))
    }

    /// Whether holding it takes its prior out of the objective.
    pub(super) fn drops_prior(self, stock: &Stock) -> bool {
        let Self::Parameter(id) = self else { return false };
        let parameter = &stock.parameters[id];
        parameter.is_estimated() && parameter.prior.is_some() && !stock.compatibility.priors_on_fixed
    }

    /// What the held parameter's prior would have added to the objective of `fit`.
    pub(super) fn dropped_prior(self, base: &Base, fit: &Refit) -> f64 {
        let Self::Parameter(held) = self else { return 0.0 };
        if !self.drops_prior(&base.stock) {
            return 0.0;
        }
        let mut definition = fit.definition();
        definition.compatibility.priors_on_fixed = true;
        for id in definition.parameters.ids().filter(|&id| id != held && !fit.stock.parameters[id].is_estimated()) {
            definition.parameters[id].prior = None;
        }
        let priors = |definition| fit.components(definition).get("priors").copied().unwrap_or(f64::NAN);
        priors(definition) - priors(fit.definition())
    }

    /// Round numbers about the estimate, within the parameter's range.
    pub(super) fn values(self, base: &Base, centre: f64) -> Vec<f64> {
        let stock = &base.stock;
        let sd = base.mode.estimate(&self.scalar(stock)).and_then(|estimate| estimate.sd).filter(|&sd| sd > 0.0);
        let (range, scale) = match self {
            Self::Parameter(id) if stock.recruitment.steepness().is_some_and(|steepness| steepness.base == id) => {
                return (3..=10).map(|tenths| (f64::from(tenths) / 10.0).min(0.99)).collect();
            }
            Self::Parameter(id) | Self::Deviation(id, _) => (stock.parameters[id].range(), Scale::Natural),
            Self::TerminalBiomass => (priors::Bounds::NONE, Scale::Log),
        };
        // A quantity that the data barely inform is still profiled over a span that means something.
        let size = if centre == 0.0 { 1.0 } else { centre.abs() };
        let widest = if matches!(self, Self::Deviation(..)) { 2.0 } else { (0.6 * size).min(2.0 / scale.slope(size)) };
        let step = sd.map_or(0.5 * widest, |sd| (REACH * sd).min(widest)) * scale.slope(centre) / f64::from(STEPS);
        let unit = 10_f64.powf((step / scale.slope(centre)).log10().floor() - 1.0);
        let rounded = |value: f64| format!("{:.12e}", (value / unit).round() * unit).parse().unwrap_or(value);
        let values = (-STEPS..=STEPS).map(|place| rounded(scale.undo(scale.apply(centre) + step * f64::from(place))));
        let is_fixed = matches!(self, Self::Parameter(id) if !stock.parameters[id].is_estimated());
        values.filter(|&value| (is_fixed || range.contains(value)) && self.check(stock, &[value]).is_ok()).collect()
    }
}

/// A survey that sees a quantity once, and almost without error.
fn add_survey(definition: &mut Definition, units: IndexUnits, year: Year, value: f64) {
    let origin = Origin::default();
    let mut index = Index::new(units, definition.parameters.add(Parameter::fixed(1.0, origin.clone())).into());
    index.errors = if units == IndexUnits::Deviation { IndexErrors::NORMAL } else { IndexErrors::LOGNORMAL };
    index.observations.push(IndexObservation {
        year,
        month: 1.0,
        timing: None,
        value,
        log_se: HOLDING_SE,
        super_period: None,
        used: true,
        origin,
    });
    let selected = vec![1.0; definition.dimensions.ages()];
    let mut name = String::from("profiled value");
    while definition.fleets.iter().any(|fleet| fleet.name.eq_ignore_ascii_case(&name)) {
        name.push('_');
    }
    definition.fleets.push(Fleet {
        predation: None,
        name,
        area: 0,
        timing: Timing::Month,
        observation_filter: ObservationFilter::default(),
        weight: definition.biology.weight.clone(),
        selectivity: SelectivityForm::Fixed(selected).into(),
        length_selectivity: None,
        retention: None,
        catches: None,
        observed: Observations::NONE.with(Some(index)),
    });
}
