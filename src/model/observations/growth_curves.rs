//! Length, weight, maturity and fecundity in each year, as [`Predictions`](super::predictions::Predictions).

use autodiff::Array;

use super::by_year::ByYear;
use crate::model::biology::platoons;
use crate::model::{History, RecordedModel, SizeAtAge, Spawners, Tensor};
use crate::stock::{Dimension, Fecundity, Maturity, Year};

/// Maturity and fecundity are those of females at spawning, and have no dimension of sex. Each value is also by growth
/// pattern and settlement where those differ. Platoons count by their shares of the recruits.
#[derive(Clone, Debug)]
pub struct GrowthPredictions<V = Vec<f64>> {
    pub at_start: SizePredictions<V>,
    pub at_middle: SizePredictions<V>,
    /// By season, sex and length.
    pub weight_at_length: ByYear<V>,
    /// By sex and age, at the start of the year. It is the table's, in a model that has a table of weights.
    pub weight_at_age: ByYear<V>,
    /// Absent unless maturity goes by length.
    pub maturity_at_length: Option<ByYear<V>>,
    /// Absent if a table gives maturity and fecundity as one.
    pub maturity_at_age: Option<ByYear<V>>,
    /// Maturity times eggs or weight. Absent unless both go by length.
    pub fecundity_at_length: Option<ByYear<V>>,
    /// What a female adds to the spawning output.
    pub fecundity_at_age: ByYear<V>,
}

/// By season, sex and age, at one time within each season.
#[derive(Clone, Debug)]
pub struct SizePredictions<V = Vec<f64>> {
    pub mean_length: ByYear<V>,
    /// Of length or, if lengths are lognormal, of its logarithm.
    pub length_sd: ByYear<V>,
    pub mean_weight: ByYear<V>,
}

/// The history of a stock that has lengths.
#[derive(Clone, Copy)]
struct GrowthHistory<'a, 'g> {
    model: &'a RecordedModel<'g>,
    history: &'a History<'g>,
}

impl<'a, 'g> GrowthHistory<'a, 'g> {
    fn size(self, year: Year) -> &'a SizeAtAge<'g> {
        self.history.year(year).conditions.size.as_ref().expect("a stock with lengths has them in every year")
    }

    fn by_season(self, in_season: impl Fn(&SizeAtAge<'g>, usize) -> Tensor<'g>) -> ByYear<Array<'g>> {
        let stock = self.model.stock;
        let in_year = |year: Year| {
            let seasons = (0..stock.calendar.seasons()).map(|season| in_season(self.size(year), season));
            Tensor::concat(Dimension::Season, &seasons.collect::<Vec<_>>())
        };
        ByYear::record(stock, |year| self.size(year).period(), in_year)
    }

    /// The mean over the platoons, of values that are the same in each area.
    fn over_platoons(self, values: Tensor<'g>) -> Tensor<'g> {
        let values = values.at(Dimension::Area, 0);
        if values.shape().size(Dimension::Platoon) == 1 {
            return values;
        }
        (values * platoons::shares(self.model)).sum_over(Dimension::Platoon)
    }

    fn sizes(self, subseason: usize) -> SizePredictions<Array<'g>> {
        SizePredictions {
            mean_length: self.by_season(|size, season| size.mean_length(season, subseason)),
            length_sd: self.by_season(|size, season| size.length_sd(season, subseason)),
            mean_weight: self.by_season(|size, season| self.over_platoons(size.mean_weight(season, subseason))),
        }
    }

    /// Equal for years with the same weights, maturity and fecundity.
    fn period(self, year: Year) -> (usize, usize) {
        let stock = self.model.stock;
        let changes_in = |year: Year| match &stock.biology.reproduction {
            Some(settings) => {
                let mut parts = settings.maturity.parts().into_iter().chain(settings.fecundity.parts());
                parts.any(|(_, parameter)| stock.any_pattern_changes_in(parameter, year))
            }
            None => true,
        };
        let changes = (stock.calendar.first_year..=year).filter(|&year| changes_in(year)).count();
        (self.size(year).period(), changes)
    }

    fn of_spawners(self, value: impl Fn(Spawners<'a, 'g>) -> Option<Tensor<'g>>) -> Option<ByYear<Array<'g>>> {
        let model = self.model;
        let settings = model.stock.biology.reproduction.as_ref()?;
        let in_year = |year: Year| {
            value(Spawners { model, settings, size: self.size(year), year }).map(|values| self.over_platoons(values))
        };
        ByYear::record_if_present(model.stock, |year| self.period(year), in_year)
    }
}

impl<'g> GrowthPredictions<Array<'g>> {
    /// Absent for a stock without lengths.
    pub(super) fn record(model: &RecordedModel<'g>, history: &History<'g>) -> Option<Self> {
        let stock = model.stock;
        let first_size = history.years[0].conditions.size.as_ref()?;
        let growth = GrowthHistory { model, history };
        let period = |year: Year| growth.period(year);
        let of_table =
            |year: Year| growth.over_platoons(history.year(year).conditions.fecundity.select(Dimension::Sex, 0));
        let fecundity_at_age = growth.of_spawners(|spawners| Some(spawners.output()));
        Some(Self {
            at_start: growth.sizes(0),
            at_middle: growth.sizes(first_size.mid_subseason()),
            weight_at_length: growth.by_season(SizeAtAge::weight_at_length),
            weight_at_age: ByYear::record(stock, period, |year| {
                growth.over_platoons(history.year(year).conditions.weight)
            }),
            maturity_at_length: growth.of_spawners(|spawners| maturity_at_length(&spawners)),
            maturity_at_age: growth.of_spawners(|spawners| Some(spawners.maturity())),
            fecundity_at_length: growth.of_spawners(|spawners| fecundity_at_length(&spawners)),
            fecundity_at_age: fecundity_at_age.unwrap_or_else(|| ByYear::record(stock, period, of_table)),
        })
    }
}

fn maturity_at_length<'g>(spawners: &Spawners<'_, 'g>) -> Option<Tensor<'g>> {
    let is_by_length = matches!(spawners.settings.maturity, Maturity::LogisticInLength { .. } | Maturity::AtLength(_));
    is_by_length.then(|| spawners.maturity_by_length())
}

fn fecundity_at_length<'g>(spawners: &Spawners<'_, 'g>) -> Option<Tensor<'g>> {
    if matches!(spawners.settings.fecundity, Fecundity::AtAge(_)) {
        return None;
    }
    Some(maturity_at_length(spawners)? * spawners.eggs_at_length())
}

impl<V> GrowthPredictions<V> {
    pub(super) fn map<W>(&self, convert: &mut impl FnMut(&V) -> W) -> GrowthPredictions<W> {
        GrowthPredictions {
            at_start: self.at_start.map(convert),
            at_middle: self.at_middle.map(convert),
            weight_at_length: self.weight_at_length.map(convert),
            weight_at_age: self.weight_at_age.map(convert),
            maturity_at_length: self.maturity_at_length.as_ref().map(|curves| curves.map(convert)),
            maturity_at_age: self.maturity_at_age.as_ref().map(|curves| curves.map(convert)),
            fecundity_at_length: self.fecundity_at_length.as_ref().map(|curves| curves.map(convert)),
            fecundity_at_age: self.fecundity_at_age.map(convert),
        }
    }
}

impl<V> SizePredictions<V> {
    fn map<W>(&self, convert: &mut impl FnMut(&V) -> W) -> SizePredictions<W> {
        SizePredictions {
            mean_length: self.mean_length.map(convert),
            length_sd: self.length_sd.map(convert),
            mean_weight: self.mean_weight.map(convert),
        }
    }
}
