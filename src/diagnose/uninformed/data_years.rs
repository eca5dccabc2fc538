//! The years in which data inform a process, and which of them a peel keeps.

use std::collections::BTreeSet;

use crate::model::CompositionSample;
use crate::stock::{Fishery, ObservationKind, Stock, Year, Years};

const COMPOSITIONS: [ObservationKind; 3] =
    [ObservationKind::Ages, ObservationKind::Lengths, ObservationKind::SizeFrequencies];

pub(super) struct DataYears {
    /// The years of the data that tell most about the process, with no peel.
    direct: BTreeSet<Year>,
    /// The years of data that count only where there are no direct data.
    indirect: BTreeSet<Year>,
    /// The peel keeps the data up to this year.
    last_kept: Year,
    /// The years of the history that the peel leaves out.
    peeled: Years,
}

impl DataYears {
    fn new(stock: &Stock, last: Year, years: impl IntoIterator<Item = Year>) -> Self {
        let peeled = last + 1..=stock.calendar.last_year;
        Self { direct: years.into_iter().collect(), indirect: BTreeSet::new(), last_kept: last, peeled }
    }

    /// For mortality and the like, which all data bear on.
    pub fn of_population(stock: &Stock, last: Year) -> Self {
        Self::new(stock, last, stock.calendar.years())
    }

    /// By year of spawning. A year class is unseen until it reaches the youngest age that has been sampled.
    pub fn of_recruitment(stock: &Stock, last: Year) -> Self {
        let calendar = &stock.calendar;
        let youngest_in = |sample: &CompositionSample| {
            let amounts = sample.seen.amounts.iter().zip(stock.ageing.bins.iter().cycle());
            amounts.filter(|(amount, _)| **amount > 0.0).map(|(_, &age)| age as usize).min()
        };
        let youngest =
            CompositionSample::of_ages(stock).iter().filter(|sample| sample.counts()).filter_map(youngest_in).min();
        let years_as_recruit = youngest.unwrap_or(0).saturating_sub(calendar.youngest_age()) as Year;
        let delays = (0..calendar.settlements.len()).map(|settlement| calendar.settlement_delay(settlement));
        let delay = delays.min().unwrap_or(0) as Year + years_as_recruit;
        Self { last_kept: last - delay, ..Self::new(stock, last, calendar.first_year..=calendar.last_year - delay) }
    }

    pub fn of_catchability(stock: &Stock, last: Year, fleet: usize) -> Self {
        Self::new(stock, last, fitted_years(stock, &[ObservationKind::Index], |other, _| other == fleet))
    }

    /// `has_selectivity` says whether a fleet has this selectivity in a year. Compositions inform it, and failing
    /// those an index or mean weights.
    pub fn of_selectivity(stock: &Stock, last: Year, has_selectivity: impl Fn(usize, Year) -> bool) -> Self {
        let mut sampled = fitted_years(stock, &COMPOSITIONS, &has_selectivity);
        for Fishery { fleet_index, catches, .. } in stock.fisheries() {
            let records = catches.discards.iter().flat_map(|discards| &discards.records);
            let aged = records.filter(|record| record.sample_size > 0.0).map(|record| record.year);
            sampled.extend(aged.filter(|&year| has_selectivity(fleet_index, year)));
        }
        let others = fitted_years(stock, &[ObservationKind::Index, ObservationKind::MeanWeights], &has_selectivity);
        if sampled.is_empty() {
            return Self::new(stock, last, others);
        }
        Self { indirect: others, ..Self::new(stock, last, sampled) }
    }

    /// `has_retention` says whether a fleet has this retention. Totals of discards inform it, and compositions do in
    /// years with none.
    pub fn of_retention(stock: &Stock, last: Year, has_retention: impl Fn(usize) -> bool) -> Self {
        let totals = fitted_years(stock, &[ObservationKind::Discards], |fleet, _| has_retention(fleet));
        let sampled = fitted_years(stock, &COMPOSITIONS, |fleet, _| has_retention(fleet));
        if totals.is_empty() {
            return Self::new(stock, last, sampled);
        }
        Self { indirect: sampled, ..Self::new(stock, last, totals) }
    }

    /// For the error in reading ages.
    pub fn of_ageing(stock: &Stock, last: Year) -> Self {
        Self::new(stock, last, fitted_years(stock, &[ObservationKind::Ages, ObservationKind::SizesAtAge], |_, _| true))
    }

    /// The years whose data the peel keeps.
    pub fn kept(&self) -> impl DoubleEndedIterator<Item = Year> {
        self.direct.range(..=self.last_kept).copied()
    }

    /// Whether the peel takes any of the data.
    pub fn loses_any(&self) -> bool {
        self.direct.last().is_some_and(|&year| year > self.last_kept)
    }

    pub fn loses_all(&self) -> bool {
        self.direct.first().is_some_and(|&year| year > self.last_kept)
    }

    /// Whether the peel keeps data in some years. Absent if they have none even with no peel.
    pub fn keeps_some_in(&self, is_among: impl Fn(Year) -> bool) -> Option<bool> {
        let first = self.direct.iter().chain(&self.indirect).find(|&&year| is_among(year))?;
        Some(*first <= self.last_kept)
    }

    /// Whether a period lies after the peel's data. One that is only projected is left as it is.
    pub fn ends_before(&self, period: &Years) -> bool {
        if let Some(keeps_some) = self.keeps_some_in(|year| period.contains(&year)) {
            return !keeps_some;
        }
        let next_with_data = self.direct.range(period.start()..).next();
        let follows_kept_data = self.kept().next().is_some_and(|first| first < *period.start());
        self.peeled.contains(period.start())
            || (follows_kept_data && next_with_data.is_some_and(|&year| year > self.last_kept))
    }
}

/// The years of the fitted observations of some kinds, for the fleets and years that are wanted.
fn fitted_years(stock: &Stock, kinds: &[ObservationKind], is_wanted: impl Fn(usize, Year) -> bool) -> BTreeSet<Year> {
    let mut years = BTreeSet::new();
    for (fleet, observed) in kinds.iter().flat_map(|&kind| stock.observed(kind)) {
        years.extend(observed.fitted_years().into_iter().filter(|&year| is_wanted(fleet, year)));
    }
    years
}
