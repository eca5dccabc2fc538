//! The equilibrium of a stock whose fish move between areas or change sex.
//!
//! A fish then has a state: its area, its sex, or both. Its fate over a year is a matrix between states, and a cohort is
//! followed through those matrices, age by age.

use autodiff::Array;

use super::conditions::Conditions;
use super::settlement::settle;
use super::state::one_year_older;
use crate::model::Tensor;
use crate::stock::Dimension::{Age, Area, Sex};
use crate::stock::{PlusGroup, Shape, Stock};

/// The plus group's series is summed over `2^16` years, after which nothing is left at any mortality above 0.0005.
const DOUBLINGS: usize = 16;

/// Numbers at age at the start of the year, under each season's rate of loss. With `T(a)` the matrix of a year at age
/// `a`, and `e(a)` the recruits that first open a year at that age:
///
/// `N(a) = T(a - 1) N(a - 1) + e(a)`, and the plus group is the [sum](plus_group) over the years of those that enter it.
pub(super) fn numbers_at_start<'g>(
    stock: &Stock,
    conditions: &Conditions<'g>,
    loss_rates: &[Tensor<'g>],
    settlers: Tensor<'g>,
) -> Tensor<'g> {
    let calendar = &stock.calendar;
    let graph = settlers.graph();
    let at_age = stock.dimensions.at_age();
    let plus_age = stock.dimensions.plus_age;
    let through_season = |numbers: Tensor<'g>, season: usize| {
        let survivors = numbers * (loss_rates[season] * -calendar.duration(season)).exp();
        conditions.transitions[season].apply(survivors)
    };
    let with_settlers = |numbers: Tensor<'g>, season: usize| {
        settle(calendar, numbers, settlers, |settlement| calendar.settlement_moment(settlement).season == season)
    };

    let no_fish = Tensor::filled(graph, at_age, 0.0);
    let later_seasons = 1..calendar.seasons();
    let late_settlers =
        later_seasons.fold(no_fish, |numbers, season| through_season(with_settlers(numbers, season), season));
    let entering = with_settlers(no_fish, 0) + one_year_older(late_settlers);

    let states = States::new(stock, conditions);
    let through_year = |state: usize| (0..calendar.seasons()).fold(states.one_fish_in(state, no_fish), through_season);
    let fates: Vec<Tensor> = (0..states.count()).map(through_year).collect();
    let yearly = states.matrices(&fates);

    let mut cohort = vec![entering.select(Age, 0)];
    for age in 1..=plus_age {
        let carried = yearly[age - 1].times(cohort[age - 1]);
        let has_recruits = calendar.settlements.iter().any(|time| age <= time.age + 1);
        cohort.push(if has_recruits { carried + entering.select(Age, age) } else { carried });
    }
    let last_season_rate = loss_rates[calendar.seasons() - 1].select(Age, plus_age);
    cohort[plus_age] = plus_group(stock, yearly[plus_age], cohort[plus_age], last_season_rate);

    let by_age: Vec<Array> = cohort.iter().map(|numbers| numbers.values()).collect();
    let groups = states.groups.count();
    let places: Vec<usize> =
        (0..groups).flat_map(|group| (0..=plus_age).map(move |age| age * groups + group)).collect();
    Tensor::new(graph.concat(&by_age).gather(&places), at_age)
}

/// `sum over k of T^k n`, for the fish `n` that enter the plus group each year. It is summed as the product
/// `(1 + T) (1 + T^2) (1 + T^4) ... n`.
///
/// Stock Synthesis v3.30.24.2 follows ages up to three times the plus age. It then keeps each fish in its area and sex,
/// and sums the rest at the last season's rate Z: `T^k n / (1 - exp(-Z))`.
fn plus_group<'g>(
    stock: &Stock,
    yearly: Matrix<'_, 'g>,
    entering: Tensor<'g>,
    last_season_rate: Tensor<'g>,
) -> Tensor<'g> {
    match stock.compatibility.plus_group {
        PlusGroup::Exact => {
            let mut total = entering;
            let mut power = yearly;
            for _ in 0..DOUBLINGS {
                total = total + power.times(total);
                power = power.squared();
            }
            total
        }
        PlusGroup::LastSeasonTail => {
            let (younger, oldest) = followed_for(2 * stock.dimensions.plus_age, yearly, entering);
            younger + oldest / (1.0 - (-last_season_rate).exp())
        }
    }
}

/// The sum `S(m) = sum over k < m of T^k n` for `m` years, and the cohort `T^m n` that comes next.
///
/// The years are taken in spans of 1, 2, 4 and so on, by `S(a + b) = S(a) + T^a S(b)`.
fn followed_for<'g>(years: usize, yearly: Matrix<'_, 'g>, entering: Tensor<'g>) -> (Tensor<'g>, Tensor<'g>) {
    let mut total = None;
    let mut cohort = entering;
    let mut through_span = yearly;
    let mut span_total = entering;
    for binary_digit in 0..usize::BITS - years.leading_zeros() {
        if (years >> binary_digit) % 2 == 1 {
            total = Some(total.map_or(span_total, |total| span_total + through_span.times(total)));
            cohort = through_span.times(cohort);
        }
        span_total = span_total + through_span.times(span_total);
        through_span = through_span.squared();
    }
    (total.unwrap_or(0.0 * entering), cohort)
}

/// The states among which fish pass.
struct States {
    /// The dimensions along which they pass.
    shape: Shape,
    /// Every dimension of the population but age.
    groups: Shape,
    /// For each group and then each state, the place of the group that differs from it only by being in that state.
    sources: Vec<usize>,
}

impl States {
    fn new(stock: &Stock, conditions: &Conditions<'_>) -> Self {
        let moves = conditions.transitions.iter().any(|transition| !transition.movement.is_empty());
        let changes_sex = conditions.transitions.iter().any(|transition| transition.sex_change.is_some());
        let dimensions: Vec<_> = [moves.then_some(Area), changes_sex.then_some(Sex)].into_iter().flatten().collect();
        let shape = stock.dimensions.shape(&dimensions);
        let groups = stock.dimensions.at_age().without(Age);
        let source = |group: usize, state: usize| {
            let index = |dimension| {
                let is_of_state = dimensions.contains(&dimension);
                (dimension, if is_of_state { shape.index(state, dimension) } else { groups.index(group, dimension) })
            };
            groups.place(&groups.dimensions().map(index).collect::<Vec<_>>())
        };
        let mut sources = Vec::new();
        for group in 0..groups.count() {
            sources.extend((0..shape.count()).map(|state| source(group, state)));
        }
        Self { shape, groups, sources }
    }

    fn count(&self) -> usize {
        self.shape.count()
    }

    /// At every age, one fish in each group that is in a state.
    fn one_fish_in<'g>(&self, state: usize, no_fish: Tensor<'g>) -> Tensor<'g> {
        let is_in_state: Vec<f64> = (0..self.count()).map(|other| f64::from(other == state)).collect();
        no_fish + Tensor::new(no_fish.graph().constant(&is_in_state), self.shape)
    }

    /// One for each age. `fates` holds, for each state, what a year leaves of [one fish in it](Self::one_fish_in).
    fn matrices<'g>(&self, fates: &[Tensor<'g>]) -> Vec<Matrix<'_, 'g>> {
        let shape = fates[0].shape();
        let ages = shape.size(Age);
        let joined = fates[0].graph().concat(&fates.iter().map(|fate| fate.values()).collect::<Vec<_>>());
        let mut places = Vec::new();
        for age in 0..ages {
            for group in 0..self.groups.count() {
                places.extend((0..self.count()).map(|state| state * shape.count() + group * ages + age));
            }
        }
        let by_age = joined.gather(&places);
        let size = self.sources.len();
        (0..ages).map(|age| Matrix { states: self, shares: by_age.slice(age * size..(age + 1) * size) }).collect()
    }
}

/// What some years make of the fish of one age.
#[derive(Clone, Copy)]
struct Matrix<'a, 'g> {
    states: &'a States,
    /// For each group and then each state, the share of the fish in that state which ends up alive in the group.
    shares: Array<'g>,
}

impl<'g> Matrix<'_, 'g> {
    /// `N'(i) = sum over states j of T(i, j) N(j)`
    fn times(self, numbers: Tensor<'g>) -> Tensor<'g> {
        let States { groups, sources, .. } = self.states;
        Tensor::new((self.shares * numbers.values().gather(sources)).row_sums(self.states.count()), *groups)
    }

    /// `T'(i, j) = sum over states k of T(i, k) T(k, j)`
    fn squared(self) -> Self {
        let count = self.states.count();
        let mut second_steps = Vec::new();
        let mut first_steps = Vec::new();
        for group in 0..self.states.groups.count() {
            for from in 0..count {
                let row = group * count..(group + 1) * count;
                second_steps.extend(row.clone());
                first_steps.extend(self.states.sources[row].iter().map(|by_way_of| by_way_of * count + from));
            }
        }
        let paths = self.shares.gather(&second_steps) * self.shares.gather(&first_steps);
        Self { shares: paths.row_sums(count), ..self }
    }
}
