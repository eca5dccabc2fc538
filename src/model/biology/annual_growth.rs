//! Growth from one year to the next.
//!
//! Until a parameter of growth changes, each year shares the first year's lengths and keys. From then on, each year
//! grows from the one before, and its plus group's length depends on the numbers at age.

use std::rc::Rc;

use super::length_at_age::LengthAtAge;
use super::mean_lengths::MeanLengths;
use super::size_at_age::SizeAtAge;
use crate::model::parameters::recorded::RecordedParameters;
use crate::model::{RecordedModel, Tensor};
use crate::stock::Dimension::{Age, Area, GrowthPattern, Platoon, Settlement, Sex};
use crate::stock::{Growth, Stock, Year, Years};

/// The growth of one year.
#[derive(Clone)]
pub struct AnnualGrowth<'g> {
    year: Year,
    /// The first year, after the model's first, in which a parameter of growth changes.
    first_change: Option<Year>,
    pub(super) lengths: Rc<MeanLengths<'g>>,
    /// The lengths that natural mortality depends on. They are the year's own, unless it keeps an earlier year's.
    pub(super) mortality_lengths: Rc<MeanLengths<'g>>,
    /// If the stock has length bins.
    pub size: Option<SizeAtAge<'g>>,
}

impl<'g> AnnualGrowth<'g> {
    /// `None` if the stock has no growth curve.
    pub fn in_first_year(parameters: &RecordedParameters<'g>) -> Option<Self> {
        let stock = parameters.stock;
        let growth = stock.biology.growth.as_ref()?;
        let year = stock.calendar.first_year;
        let lengths = Rc::new(MeanLengths::in_first_year(growth, parameters));
        let size = growth.spread.as_ref().zip(stock.biology.weight_at_length.as_ref()).map(|(spread, weight)| {
            let in_subseason =
                |season, subseason| LengthAtAge::in_first_year(growth, spread, parameters, &lengths, season, subseason);
            let in_season = |season| (0..growth.subseasons).map(|subseason| in_subseason(season, subseason)).collect();
            SizeAtAge::new((0..stock.calendar.seasons()).map(in_season).collect(), weight, parameters, year)
        });
        Some(Self {
            year,
            first_change: stock.first_change_in_growth(),
            mortality_lengths: lengths.clone(),
            lengths,
            size,
        })
    }

    /// Mean length by sex and age at the start of the year, and by growth pattern and settlement where those differ.
    pub fn length_at_start(&self) -> Tensor<'g> {
        self.lengths.by_subseason[0][0]
    }

    /// The same for the smallest platoon, if the stock has platoons.
    pub fn smallest_length_at_start(&self) -> Tensor<'g> {
        self.size.as_ref().map_or(self.length_at_start(), |size| size.platoon_length(0, 0).at(Platoon, 0))
    }

    /// The next year's growth. `numbers` are those at the start of this year's last season.
    pub fn next(&self, model: &RecordedModel<'g>, numbers: Tensor<'g>) -> Self {
        let stock = model.stock;
        let year = self.year + 1;
        let mut next = Self { year, ..self.clone() };
        let first_change = self.first_change.filter(|&first| first <= year);
        if let Some((growth, first_change)) = stock.biology.growth.as_ref().zip(first_change) {
            let at_start =
                if year == first_change { self.length_at_start() } else { self.aged(stock, growth, numbers) };
            next.lengths = Rc::new(MeanLengths::grown_from(at_start, growth, &model.values, year));
        }
        if !stock.compatibility.mortality_keeps_lengths || stock.mortality_changes_in(year) {
            next.mortality_lengths = next.lengths.clone();
        }
        if let Some((size, weight)) = self.size.as_ref().zip(stock.biology.weight_at_length.as_ref()) {
            let mut weight_parameters = weight.parts().into_iter().flat_map(|(_, part)| part.parameters());
            let changes_spread = stock.compatibility.spread_of_last_settlement && self.year == stock.calendar.last_year;
            if first_change.is_some() || changes_spread {
                next.size = Some(SizeAtAge::new(next.distributions(stock, size), weight, &model.values, year));
            } else if renews_first_key(stock, year) {
                let mut lengths = size.lengths();
                lengths[0][0] = next.distributions(stock, size)[0][0];
                next.size = Some(SizeAtAge::new(lengths, weight, &model.values, year));
            } else if weight_parameters.any(|parameter| stock.any_pattern_changes_in(parameter, year)) {
                next.size = Some(SizeAtAge::new(size.lengths(), weight, &model.values, year));
            }
        }
        next
    }

    /// The mean lengths with which the fish start the next year.
    fn aged(&self, stock: &Stock, growth: &Growth, numbers: Tensor<'g>) -> Tensor<'g> {
        let is_even = stock.compatibility.even_plus_group_length && self.year < stock.calendar.last_year;
        let numbers = if stock.compatibility.plus_group_length_of_first_area {
            numbers.at(Area, 0).at(Platoon, stock.dimensions.platoons / 2)
        } else {
            numbers.sum_keeping(&[GrowthPattern, Settlement, Sex, Age])
        };
        let weights = if is_even { Tensor::filled(numbers.graph(), numbers.shape(), 1.0) } else { numbers };
        self.lengths.one_year_older(growth, weights)
    }

    /// The distributions of length about this year's means, with the spread of an `earlier` year.
    fn distributions(&self, stock: &Stock, earlier: &SizeAtAge<'g>) -> Vec<Vec<LengthAtAge<'g>>> {
        let mut seasons = earlier.lengths();
        if let Some(spread) = stock.biology.length_spread() {
            for (lengths, &mean) in seasons.iter_mut().flatten().zip(self.lengths.by_subseason.iter().flatten()) {
                *lengths = lengths.with_mean(stock, spread, mean);
            }
        }
        seasons
    }
}

/// Whether a year's first age-length key is made again though growth has not changed. That matters only under
/// [`Compatibility::spread_of_last_settlement`](crate::stock::Compatibility).
fn renews_first_key(stock: &Stock, year: Year) -> bool {
    let compatibility = &stock.compatibility;
    (compatibility.renews_first_key && year == stock.calendar.first_year + 1)
        || (compatibility.spread_of_last_settlement && stock.weight_or_spawning_changes_in(year))
}

/// The growth of some years that follow one another. It is empty if the stock has no growth curve.
#[derive(Clone)]
pub struct GrowthByYear<'g>(Vec<AnnualGrowth<'g>>);

impl<'g> GrowthByYear<'g> {
    pub fn new(years: impl IntoIterator<Item = AnnualGrowth<'g>>) -> Self {
        Self(years.into_iter().collect())
    }

    /// Goes on to `last_year`, with the same `numbers` to weight the plus group's length in each year.
    pub fn until(mut self, model: &RecordedModel<'g>, last_year: Year, numbers: Tensor<'g>) -> Self {
        while let Some(latest) = self.0.last().filter(|latest| latest.year < last_year) {
            let next = latest.next(model, numbers);
            self.0.push(next);
        }
        self
    }

    /// Whether growth changes in any year of the history or the projection.
    pub fn varies(&self) -> bool {
        self.0.iter().any(|growth| growth.first_change.is_some())
    }

    pub fn in_year(&self, year: Year) -> Option<&AnnualGrowth<'g>> {
        self.0.iter().rfind(|growth| growth.year == year)
    }

    /// A year's lengths and weights, if the stock has length bins.
    pub fn size_in(&self, year: Year) -> Option<&SizeAtAge<'g>> {
        self.in_year(year)?.size.as_ref()
    }

    /// The mean over some years, if the stock has length bins.
    pub fn mean_size(&self, stock: &Stock, years: &Years) -> Option<SizeAtAge<'g>> {
        let sizes: Vec<_> = years.clone().map(|year| self.size_in(year)).collect::<Option<_>>()?;
        Some(SizeAtAge::mean(stock, stock.biology.length_spread()?, &sizes))
    }

    /// The lengths and weights of the fish that are caught under the biology of the reference points.
    pub fn reference_size(&self, stock: &Stock) -> Option<SizeAtAge<'g>> {
        let mut mean = self.mean_size(stock, &stock.reference.biology_years)?;
        if stock.compatibility.spread_of_last_settlement {
            mean = mean.with_keys_renewed(stock, stock.biology.length_spread()?);
        }
        if !stock.compatibility.last_year_catch_weights {
            return Some(mean);
        }
        Some(mean.with_weights_of(self.size_in(stock.calendar.last_year)?))
    }
}
