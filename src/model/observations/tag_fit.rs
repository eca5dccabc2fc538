//! The fit to each release group of tags, as plain numbers.

use autodiff::{Array, Graph};

use super::recaptures::{Capture, ExpectedRecaptures};
use crate::model::likelihood::tags::TagScoring;
use crate::model::{History, ObjectiveKind, ParameterMap, ParameterValues, RecordedModel};
use crate::stock::{RecaptureHistory, Stock, Tags};

#[derive(Clone, Debug)]
pub struct TagPredictions<V = Vec<f64>> {
    /// For each release group, the recaptures in each of its periods, fitted or not, with the added constant.
    pub totals: Vec<V>,
    /// For each of the stock's fleets, the recaptures in each year of the history that count in the posterior.
    pub by_fleet: Vec<V>,
    /// For each release group.
    pub overdispersions: V,
    /// For each release group, the weighted log density of its recaptures. It is 0 if they are not fitted.
    pub ln_likelihoods: V,
}

impl<'g> TagPredictions<Array<'g>> {
    pub(super) fn record(model: &RecordedModel<'g>, history: &History<'g>) -> Option<Self> {
        let stock = model.stock;
        let tags = stock.tags.as_ref()?;
        let groups = tags.histories(&stock.calendar);
        let releases: Vec<usize> = (0..groups.len()).collect();
        let expected = ExpectedRecaptures::new(model, history, tags, &releases, tags.last_fitted_year(&stock.calendar));

        let mut rows = Vec::new();
        let mut periods = 0;
        for group in &groups {
            rows.push(periods..periods + group.periods.len());
            periods += group.periods.len();
        }
        let totals = expected.sums(periods, |capture| Some(rows[capture.release].start + capture.period));
        let totals = totals + tags.added_constant * stock.fleets.len() as f64;

        let of_fleet = |fleet: usize| {
            expected.sums(stock.calendar.years().count(), |capture| {
                let group = &groups[capture.release];
                let is_counted = capture.fleet == fleet && group.counts() && capture.period >= group.first_fitted;
                is_counted.then(|| stock.calendar.place_of(capture.year))
            })
        };
        let scoring = TagScoring { model, tags, groups: &groups, expected: &expected };
        let misfit = scoring.by_group();
        Some(Self {
            totals: rows.iter().map(|row| totals.slice(row.clone())).collect(),
            by_fleet: (0..stock.fleets.len()).map(of_fleet).collect(),
            overdispersions: scoring.overdispersions(),
            ln_likelihoods: -(misfit.recaptures + misfit.composition),
        })
    }
}

impl<V> TagPredictions<V> {
    pub(super) fn map<W>(&self, convert: &mut impl FnMut(&V) -> W) -> TagPredictions<W> {
        TagPredictions {
            totals: self.totals.iter().map(&mut *convert).collect(),
            by_fleet: self.by_fleet.iter().map(&mut *convert).collect(),
            overdispersions: convert(&self.overdispersions),
            ln_likelihoods: convert(&self.ln_likelihoods),
        }
    }
}

impl TagPredictions {
    pub fn fitted_total(&self, group: &RecaptureHistory<'_>) -> f64 {
        group.fitted_periods().map(|period| self.totals[group.place][period]).sum()
    }

    /// Pearson's residual of a period's total: `(observed - expected) / sqrt(overdispersion expected)`.
    pub fn residual(&self, group: &RecaptureHistory<'_>, period: usize) -> f64 {
        let expected = self.totals[group.place][period];
        (group.total(period) - expected) / (self.overdispersions[group.place] * expected).sqrt()
    }
}

/// The tags of each group that each fleet is expected to return in each season of the history, at the stock's own values.
pub fn recaptures_by_season(stock: &Stock, tags: &Tags, kind: ObjectiveKind) -> Vec<(Capture, f64)> {
    let graph = Graph::new();
    let mut model = RecordedModel::new(stock, &graph, &ParameterMap::held(stock, ParameterValues::start(stock)), kind);
    let history = History::new(&mut model);
    let releases: Vec<usize> = (0..tags.releases.len()).collect();
    let expected = ExpectedRecaptures::new(&model, &history, tags, &releases, stock.calendar.last_year);
    let mut program = graph.compile(graph.scalar(0.0), &[expected.reported()]);
    program.value(&[]);
    expected.captures.into_iter().zip(program.output(0).iter().copied()).collect()
}
