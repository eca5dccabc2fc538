//! Natural mortality at age.

use autodiff::{Array, Graph};

use super::growth::GrowthCurve;
use crate::model::parameters::recorded::RecordedParameters;
use crate::stock::{Basis, Calendar, Lorenzen, MortalityByAge, Related, Sexed, Stock, Year};

pub struct Mortality<'g> {
    stock: &'g Stock,
    graph: &'g Graph,
    /// By season and sex: what multiplies the parameter at each age, unless breaks or a table say.
    shapes: Vec<Vec<Array<'g>>>,
}

impl<'g> Mortality<'g> {
    pub fn new(stock: &'g Stock, graph: &'g Graph, values: &RecordedParameters<'g>) -> Self {
        let calendar = &stock.calendar;
        let shape = |season: usize, sex: usize| match &stock.biology.mortality_by_age {
            MortalityByAge::Lorenzen(lorenzen) => lorenzen_shape(calendar, lorenzen, values, season, sex),
            _ => graph.constant(&vec![1.0; calendar.ages()]),
        };
        let seasons = (0..calendar.seasons()).map(|season| (0..calendar.sexes).map(|sex| shape(season, sex)).collect());
        Self { stock, graph, shapes: seasons.collect() }
    }

    /// For each sex in turn.
    pub fn at_age(&self, values: &RecordedParameters<'g>, year: Year, season: usize) -> Array<'g> {
        let (calendar, levels) = (&self.stock.calendar, self.levels(values, year));
        let of_sex = |sex: usize| match &self.stock.biology.mortality_by_age {
            MortalityByAge::Breaks { first_age, later } => {
                let breaks: Vec<f64> = [*first_age].into_iter().chain(later.iter().map(|(age, _)| *age)).collect();
                let time = calendar.season_start(season) - (calendar.settlement_month - 1.0) / 12.0;
                // Until it settles, age 0 goes with age 1.
                let youngest = usize::from(season < calendar.moment(calendar.settlement_month).season);
                let ages = (0..calendar.ages()).map(|age| interpolation(&breaks, age.max(youngest) as f64 + time));
                let own: Vec<_> = levels.iter().map(|level| level[sex]).collect();
                self.graph.concat(&own).linear(&ages.collect::<Vec<_>>())
            }
            MortalityByAge::Table { values: table, ages } => {
                let row = &table.at(year, season)[sex * calendar.ages()..][..calendar.ages()];
                levels[0][sex] * (self.graph.constant(row) / table.mean(calendar, ages))
            }
            _ => levels[0][sex] * self.shapes[season][sex],
        };
        self.graph.concat(&(0..calendar.sexes).map(of_sex).collect::<Vec<_>>())
    }

    /// The females' and the males' value at each break, or of the one parameter.
    fn levels(&self, values: &RecordedParameters<'g>, year: Year) -> Vec<[Array<'g>; 2]> {
        let biology = &self.stock.biology;
        let female = Related { parameter: biology.natural_mortality.clone(), basis: None };
        let mut levels = vec![by_sex(values, &Sexed { female, male: biology.male_mortality.clone() }, year, None)];
        if let MortalityByAge::Breaks { later, .. } = &biology.mortality_by_age {
            later.iter().for_each(|(_, value)| levels.push(by_sex(values, value, year, levels.last().copied())));
        }
        levels
    }

    /// One number for a year, by which sigma grows: the parameter or, where mortality is given by age, its mean over
    /// mature ages. With two sexes it is their geometric mean.
    pub fn summary(&self, values: &RecordedParameters<'g>, year: Year) -> Array<'g> {
        let sexes = self.stock.calendar.sexes;
        let by_sex = if self.stock.biology.mortality_by_age.is_given_by_age() {
            self.mean_of_mature(values, year)
        } else {
            self.graph.concat(&self.levels(values, year)[0][..sexes])
        };
        if sexes == 1 { by_sex } else { (by_sex.at(0) * by_sex.at(1)).sqrt() }
    }

    /// For each sex: sum of maturity(a) M(a) / sum of maturity(a), with M(a) summed over the year's seasons.
    fn mean_of_mature(&self, values: &RecordedParameters<'g>, year: Year) -> Array<'g> {
        let calendar = &self.stock.calendar;
        let in_season = |season: usize| self.at_age(values, year, season) * calendar.duration(season);
        let yearly = self.graph.total(&(0..calendar.seasons()).map(in_season).collect::<Vec<_>>());
        let maturity = self.stock.relative_maturity();
        let weighted = yearly * self.graph.constant(&maturity.repeat(calendar.sexes));
        weighted.row_sums(calendar.ages()) / maturity.iter().sum::<f64>()
    }
}

/// The females' value and the males'. `younger` holds those of the break before.
pub fn by_sex<'g>(
    values: &RecordedParameters<'g>,
    sexed: &Sexed,
    year: Year,
    younger: Option<[Array<'g>; 2]>,
) -> [Array<'g>; 2] {
    let value = |related: &Related, sex: usize, female: Option<Array<'g>>| {
        let own = values.in_year(&related.parameter, year);
        let basis = related.basis.and_then(|basis| if basis == Basis::Female { female } else { Some(younger?[sex]) });
        basis.map_or(own, |basis| basis * own.exp())
    };
    let female = value(&sexed.female, 0, None);
    [female, sexed.male.as_ref().map_or(female, |male| value(male, 1, Some(female)))]
}

/// The weights of the breaks about an age.
fn interpolation(breaks: &[f64], age: f64) -> Vec<(usize, f64)> {
    match breaks.partition_point(|&at| at <= age) {
        0 => vec![(0, 1.0)],
        next if next == breaks.len() => vec![(next - 1, 1.0)],
        next => {
            let share = (age - breaks[next - 1]) / (breaks[next] - breaks[next - 1]);
            vec![(next - 1, 1.0 - share), (next, share)]
        }
    }
}

fn lorenzen_shape<'g>(
    calendar: &Calendar,
    lorenzen: &Lorenzen,
    values: &RecordedParameters<'g>,
    season: usize,
    sex: usize,
) -> Array<'g> {
    let curve = GrowthCurve::new(calendar, &lorenzen.growth, values, sex);
    let unscaled = |season: usize| {
        let length = curve.length_at(calendar.season_start(season) + 0.5 * calendar.duration(season));
        (1.0 + curve.asymptote * (curve.rate.exp() - 1.0) / length).ln()
    };
    let scaled = |season: usize| {
        let reference = unscaled(if lorenzen.first_season_only { 0 } else { season });
        let (first, last) = (*lorenzen.ages.start(), *lorenzen.ages.end());
        let within = reference.slice(first..last.min(calendar.plus_age) + 1).sum();
        let total = within + beyond_plus_age(reference, last.saturating_sub(calendar.plus_age));
        unscaled(season) / (total / (last + 1 - first) as f64)
    };
    let settlement = calendar.moment(calendar.settlement_month);
    if season >= settlement.season || settlement.elapsed == 0.0 {
        return scaled(season);
    }
    // Only recruits that settle within a later season meet this value at age 0, and it is that season's.
    curve.rate.graph().concat(&[scaled(settlement.season).at(0), scaled(season).slice(1..calendar.ages())])
}

/// The sum over some further ages, extrapolated from how the ratio of neighbouring ages changes among the last three.
fn beyond_plus_age(at_age: Array<'_>, ages: usize) -> Array<'_> {
    let (graph, last) = (at_age.graph(), at_age.len() - 1);
    if ages == 0 {
        return graph.scalar(0.0);
    }
    let [ratio, before] = [last, last - 1].map(|age| 2.0 - at_age.at(age - 1) / at_age.at(age));
    let powers = graph.constant(&(1..=ages).map(|power| power as f64).collect::<Vec<_>>());
    at_age.at(last) * ratio * (2.0 - before / ratio).powf(powers).sum()
}
