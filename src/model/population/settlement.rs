//! How recruits wait after their spawning, and then enter the population.

use autodiff::{Array, Graph};

use super::conditions::Conditions;
use crate::model::Tensor;
use crate::stock::Dimension::{self, Age, Area, Settlement};
use crate::stock::{Calendar, Shape, Stock};

/// The recruits of the latest spawnings. Along [`Dimension::Year`], the latest comes first, and there are as many as the
/// longest wait for settlement needs. Those that have already entered stay in it, and are not read again.
#[derive(Clone, Copy)]
pub struct Waiting<'g> {
    /// By area and settlement time.
    pub recruits: Tensor<'g>,
    /// The fish of each group that those recruits add to the start of their season.
    pub settlers: Tensor<'g>,
}

impl<'g> Waiting<'g> {
    /// The `recruits` of one spawning under these conditions.
    pub fn spawned(calendar: &Calendar, conditions: &Conditions<'g>, recruits: Array<'g>) -> Self {
        let spawning_season = calendar.spawning().season;
        Self {
            recruits: conditions.by_area_and_settlement(recruits),
            settlers: recruits * conditions.settlers_per_recruit(calendar, |_| spawning_season),
        }
    }

    /// Several spawnings, the latest first.
    pub fn in_turn(spawnings: &[Self]) -> Self {
        let joined = |part: fn(&Self) -> Tensor<'g>| match spawnings {
            [only] => part(only),
            _ => Tensor::concat(Dimension::Year, &spawnings.iter().map(part).collect::<Vec<_>>()),
        };
        Self { recruits: joined(|spawning| spawning.recruits), settlers: joined(|spawning| spawning.settlers) }
    }

    /// The spawning that came a number of years before the latest.
    pub fn earlier_by(&self, years: usize) -> Self {
        Self {
            recruits: self.recruits.select(Dimension::Year, years),
            settlers: self.settlers.select(Dimension::Year, years),
        }
    }

    /// Each spawning in turn, the latest first.
    fn each(&self) -> Vec<Self> {
        (0..self.recruits.shape().size(Dimension::Year)).map(|years| self.earlier_by(years)).collect()
    }

    /// A year later, with a new spawning in the place of the earliest.
    pub fn followed_by(&self, latest: Self) -> Self {
        let mut spawnings = self.each();
        spawnings.pop();
        spawnings.insert(0, latest);
        Self::in_turn(&spawnings)
    }

    /// With the recruits of the latest spawning multiplied.
    pub fn with_latest_times(&self, factor: Array<'g>) -> Self {
        let mut spawnings = self.each();
        spawnings[0] = Self { recruits: spawnings[0].recruits * factor, settlers: spawnings[0].settlers * factor };
        Self::in_turn(&spawnings)
    }

    /// By area, the recruits that settle in a year which starts with these waiting, and in which `spawned` are spawned.
    pub fn settling_with(&self, calendar: &Calendar, spawned: Tensor<'g>) -> Tensor<'g> {
        let of_settlement = |settlement: usize| {
            let recruits = match calendar.settlement_delay(settlement) {
                0 => spawned,
                delay => self.earlier_by(delay - 1).recruits,
            };
            recruits.select(Settlement, settlement)
        };
        Tensor::total((0..calendar.settlements.len()).map(of_settlement)).expect("a calendar has a settlement time")
    }
}

impl<'g> Conditions<'g> {
    /// Some recruits, divided among the areas and the settlement times.
    pub fn by_area_and_settlement(&self, recruits: Array<'g>) -> Tensor<'g> {
        let shares = self.recruit_shares.sum_keeping(&[Area, Settlement]);
        if shares.shape().count() == 1 { recruits.into() } else { recruits * shares }
    }

    /// The fish of each group that stand for one recruit of an equilibrium, at the start of their season of settlement.
    pub fn equilibrium_settlers(&self, calendar: &Calendar) -> Tensor<'g> {
        self.settlers_per_recruit(calendar, |settlement| calendar.settlement_moment(settlement).season)
    }

    /// The fish of each group that stand for one recruit at the start of their season of settlement. If they settle `u`
    /// years into that season, they are more by what mortality takes until then: `share exp(M u)`. For each settlement
    /// time, `season_of` gives the season whose M that is.
    fn settlers_per_recruit(&self, calendar: &Calendar, season_of: impl Fn(usize) -> usize) -> Tensor<'g> {
        let settlements = 0..calendar.settlements.len();
        let elapsed = |settlement: usize| calendar.settlement_moment(settlement).elapsed;
        if settlements.clone().all(|settlement| elapsed(settlement) == 0.0) {
            return self.recruit_shares;
        }
        let loss = |settlement: usize| {
            let mortality = self.other_mortality(season_of(settlement));
            let own_place = settlement.min(mortality.shape().size(Settlement) - 1);
            let at_age = mortality.select(Settlement, own_place);
            at_age.select(Age, calendar.settlements[settlement].age) * elapsed(settlement)
        };
        self.recruit_shares * Tensor::concat(Settlement, &settlements.map(loss).collect::<Vec<_>>()).exp()
    }
}

/// The numbers with `settlers` at the age of settlement, for each settlement time that `enters`.
pub fn settle<'g>(
    calendar: &Calendar,
    numbers: Tensor<'g>,
    settlers: Tensor<'g>,
    enters: impl Fn(usize) -> bool,
) -> Tensor<'g> {
    let ages = numbers.shape().size(Age);
    if !(0..calendar.settlements.len()).any(&enters) {
        return numbers;
    }
    let groups = numbers.shape().joined(settlers.shape()).without(Age);
    let mut pieces = Vec::new();
    for group in 0..groups.count() {
        let at_age = numbers.of_group(groups, group).values();
        let settlement = groups.index(group, Settlement);
        if enters(settlement) {
            let age = calendar.settlements[settlement].age;
            let own_settlers = settlers.of_group(groups, group).values();
            pieces.extend([at_age.slice(0..age), own_settlers, at_age.slice(age + 1..ages)]);
        } else {
            pieces.push(at_age);
        }
    }
    Tensor::new(numbers.graph().concat(&pieces), groups.with(Age, ages))
}

/// By settlement time and age, 1 where the fish have entered by a season, and otherwise 0.
pub fn has_settled<'g>(stock: &Stock, graph: &'g Graph, season: usize) -> Tensor<'g> {
    let calendar = &stock.calendar;
    indicator(graph, calendar, stock.dimensions.ages(), |settlement, age| {
        (age, season) >= (calendar.settlements[settlement].age, calendar.settlement_moment(settlement).season)
    })
}

/// A constant that is 1 for each settlement time and age for which a condition `holds`, and otherwise 0.
pub fn indicator<'g>(
    graph: &'g Graph,
    calendar: &Calendar,
    ages: usize,
    holds: impl Fn(usize, usize) -> bool,
) -> Tensor<'g> {
    let shape = Shape::along(Settlement, calendar.settlements.len()).with(Age, ages);
    let value = |place: usize| f64::from(holds(shape.index(place, Settlement), shape.index(place, Age)));
    Tensor::new(graph.constant(&(0..shape.count()).map(value).collect::<Vec<_>>()), shape)
}
