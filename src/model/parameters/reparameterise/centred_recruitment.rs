//! Log recruitment as the sampler's coordinates, in place of the main deviations: the centred parameterisation
//! (Papaspiliopoulos et al. 2007).
//!
//! Data fix the sizes of year classes. A deviation is relative to a curve that moves with R0, steepness and all earlier
//! deviations, so in a depleted stock small changes compound, and the posterior of the deviations is a narrow, bent
//! funnel. Each deviation is its year's log recruitment less a function of earlier years, so the Jacobian is 1.
//! If they sum to zero, the last one is minus the sum of the others. These coordinates keep no bounds: the sampler
//! refuses draws past them.

use autodiff::{Array, Graph};

use crate::model::recruitment::annual::Recruits;
use crate::model::{History, ObjectiveKind, ParameterMap, ParameterValues, RecordedModel, YearResult};
use crate::stock::{ParameterId, Scale, Stock, Year, Years};

/// The last deviation of a zero sum takes up the bends of all the others, and in a longer series they add up to more
/// than the change of coordinates removes.
const LONGEST_ZERO_SUM: usize = 30;

/// The main deviations' coordinates within a recording.
#[derive(Clone)]
pub struct CentredRecruitment<'g> {
    pub series: ParameterId,
    /// The deviations of the years before the history, which stay as they are.
    earlier: Array<'g>,
    /// The years of spawning whose log recruitment is a coordinate.
    years: Years,
    ln_recruits: Array<'g>,
    sum_to_zero: bool,
}

/// The years of spawning whose log recruitment can stand in for a deviation.
fn centred_years(stock: &Stock, series: ParameterId) -> Option<Years> {
    let parameter = &stock.parameters[series];
    let calendar = &stock.calendar;
    let all = parameter.shape.years().filter(|years| *years.end() <= calendar.last_year)?;
    let years = calendar.first_year.max(*all.start())..=all.end() - Year::from(parameter.sum_to_zero);
    (!years.is_empty()).then_some(years)
}

/// Whether a parameter is estimated, and lies at least `sigma_r` inside its bounds at `point`. Its coordinate can then
/// do without them.
pub fn is_clear_of_bounds(stock: &Stock, point: &ParameterValues, id: ParameterId) -> bool {
    let parameter = &stock.parameters[id];
    let margin = point.values(stock.recruitment.sigma_r)[0];
    let clear = |value: &f64| parameter.range().contains(value - margin) && parameter.range().contains(value + margin);
    parameter.is_estimated() && parameter.scale == Scale::Natural && point.values(id).iter().all(clear)
}

/// The main series, if it suits. Without ages to fix the year classes, the deviations follow their own normal density,
/// and are the better coordinates.
pub fn suitable_series(stock: &Stock, point: &ParameterValues) -> Option<ParameterId> {
    let mut compositions = stock.fleets.iter().filter_map(|fleet| fleet.compositions());
    let has_age_data = compositions.any(|ages| ages.weight.last > 0.0 && ages.observations.iter().any(|row| row.used));
    let from_curve = !stock.recruitment.deviations_from_r0 && stock.recruitment.about_mean.is_none();
    let is_log_linear = stock.recruitment.curve.ceiling().is_none() && !stock.depends_on_density();
    let series = stock.recruitment.deviations.main.filter(|_| has_age_data && from_curve && is_log_linear)?;
    let too_long = stock.parameters[series].sum_to_zero && stock.parameters[series].values.len() > LONGEST_ZERO_SUM;
    (!too_long && is_clear_of_bounds(stock, point, series) && centred_years(stock, series).is_some()).then_some(series)
}

/// The series' coordinates at a point.
pub fn locate(stock: &Stock, series: ParameterId, point: &ParameterValues, purpose: ObjectiveKind) -> Vec<f64> {
    let graph = Graph::new();
    let fixed = ParameterMap::held(stock, point.clone());
    let mut model = RecordedModel::new(stock, &graph, &fixed, purpose);
    let history = History::new(&mut model);
    let years = centred_years(stock, series).into_iter().flatten();
    let recruits: Vec<_> = years.map(|year| history.year(year).spawned).collect();
    let mut program = graph.compile(graph.scalar(0.0), &[graph.concat(&recruits).ln()]);
    program.value(&[]);
    let values = point.values(series);
    let earlier = values.len() - recruits.len() - usize::from(stock.parameters[series].sum_to_zero);
    [&values[..earlier], program.output(0)].concat()
}

impl<'g> CentredRecruitment<'g> {
    pub fn new(stock: &Stock, series: ParameterId, coordinates: Array<'g>) -> Option<Self> {
        let years = centred_years(stock, series)?;
        let split = coordinates.len() - years.clone().count();
        let earlier = coordinates.slice(0..split);
        let ln_recruits = coordinates.slice(split..coordinates.len());
        Some(Self { series, earlier, years, ln_recruits, sum_to_zero: stock.parameters[series].sum_to_zero })
    }

    /// The series with 0 for each deviation that only the history can give.
    pub fn known_deviations(&self) -> Array<'g> {
        let graph = self.earlier.graph();
        let unknown = self.ln_recruits.len() + usize::from(self.sum_to_zero);
        graph.concat(&[self.earlier, graph.constant(&vec![0.0; unknown])])
    }

    /// The recruits of a year's spawning. `curve` has the known deviations, and `past` holds all earlier years.
    pub fn recruits(
        &self,
        curve: &Recruits<'g>,
        past: &[YearResult<'g>],
        year: Year,
        spawners: Array<'g>,
    ) -> Array<'g> {
        if self.years.contains(&year) {
            return self.ln_recruits.exp().at((year - self.years.start()) as usize);
        }
        let recruits = curve.actual(past, year, spawners);
        if self.sum_to_zero && year == self.years.end() + 1 {
            return recruits * (-self.free_deviations(curve, past).sum()).exp();
        }
        recruits
    }

    /// `d(y) = ln R(y) - ln(the recruits on the curve in y)`, after the earlier deviations. `past` ends with the last
    /// of the centred years.
    fn free_deviations(&self, curve: &Recruits<'g>, past: &[YearResult<'g>]) -> Array<'g> {
        let graph = self.earlier.graph();
        let spawners: Vec<_> =
            past[past.len() - self.ln_recruits.len()..].iter().map(|year| year.spawning_biomass).collect();
        graph.concat(&[
            self.earlier,
            self.ln_recruits - curve.with_deviations(&self.years, graph.concat(&spawners)).ln(),
        ])
    }

    /// The whole series of deviations, once the history is known.
    pub fn deviations(&self, stock: &Stock, curve: &Recruits<'g>, history: &[YearResult<'g>]) -> Array<'g> {
        let graph = self.earlier.graph();
        let free = self.free_deviations(curve, &history[..=stock.calendar.place_of(*self.years.end())]);
        if self.sum_to_zero { graph.concat(&[free, -free.sum()]) } else { free }
    }
}
