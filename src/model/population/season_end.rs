//! From the survivors of one season to the fish that open the next, in the history and the projection.
//!
//! Fish change sex and move at the rates of the age that they had through the season, and then grow older if it was the
//! year's last. Stock Synthesis v3.30.24.2 does so in its equilibria. In its years it makes the exchanges late: among the
//! fish that open the next season, with the recruits that are about to enter it.

use super::settlement::Waiting;
use super::state::one_year_older;
use super::transition::{SexChange, Transition};
use crate::model::Tensor;
use crate::stock::Dimension::{Age, Settlement};
use crate::stock::Stock;

pub(super) struct SeasonEnd<'a, 'g> {
    stock: &'a Stock,
    ends_year: bool,
    /// The exchanges among the survivors.
    timely: Transition<'g>,
    /// The exchanges among the fish that open the next season, by the age that they then have.
    late: Transition<'g>,
}

impl<'a, 'g> SeasonEnd<'a, 'g> {
    pub fn new(stock: &'a Stock, season: usize, transition: &Transition<'g>) -> Self {
        let mut timely = transition.clone();
        let mut late = Transition::default();
        if stock.compatibility.moves_at_new_age {
            late.movement = std::mem::take(&mut timely.movement);
        }
        if stock.compatibility.lagged_sex_change {
            late.sex_change = timely.sex_change.take().map(lagged);
        }
        Self { stock, ends_year: season + 1 == stock.calendar.seasons(), timely, late }
    }

    /// The fish that open the next season, before any recruits enter.
    pub fn carry(&self, survivors: Tensor<'g>) -> Tensor<'g> {
        let exchanged = self.timely.apply(survivors);
        self.late.apply(if self.ends_year { one_year_older(exchanged) } else { exchanged })
    }

    /// Recruits that are already spawned, after the late exchanges of each settlement time that `enters_next`.
    pub fn carry_settlers(&self, settlers: Tensor<'g>, enters_next: impl Fn(usize) -> bool) -> Tensor<'g> {
        let times = &self.stock.calendar.settlements;
        if self.late.is_none() || !(0..times.len()).any(&enters_next) {
            return settlers;
        }
        let carried = Tensor::from_each(Settlement, times.len(), |settlement| {
            let own = settlers.at(Settlement, settlement);
            if enters_next(settlement) { self.late.at_age(times[settlement].age).apply(own) } else { own }
        });
        Tensor::new(carried.values(), settlers.shape())
    }

    /// At the end of a year, the waiting recruits after the late exchanges of those that enter the next one's first season.
    pub fn carry_waiting(&self, waiting: Waiting<'g>) -> Waiting<'g> {
        let calendar = &self.stock.calendar;
        if self.late.is_none() || calendar.longest_delay() == 0 {
            return waiting;
        }
        let of_delay = |delay: usize| {
            let spawning = waiting.earlier_by(delay - 1);
            let enters_next =
                |time: usize| calendar.settlement_delay(time) == delay && calendar.settlement_moment(time).season == 0;
            Waiting { settlers: self.carry_settlers(spawning.settlers, enters_next), ..spawning }
        };
        Waiting::in_turn(&(1..=calendar.longest_delay()).map(of_delay).collect::<Vec<_>>())
    }
}

/// Each age has the share of the age below. Neither age 0 nor the plus group changes sex.
fn lagged(change: SexChange<'_>) -> SexChange<'_> {
    let plus_age = change.share.shape().size(Age) - 1;
    let none = Tensor::from(change.share.graph().scalar(0.0));
    SexChange { share: Tensor::concat(Age, &[none, change.share.range(Age, 0..plus_age - 1), none]), ..change }
}
