//! The fit to compositions. Each distribution's density is in `stock/data/distributions/compositions`.

use autodiff::Array;

use crate::model::RecordedModel;
use crate::model::observations::bins::Bins;
use crate::model::observations::composition::PredictedCompositions;
use crate::stock::{Composition, Compositions, Samples, Sexes};

/// The negative log likelihood of a fleet's used samples of ages or of lengths.
pub fn misfit<'g>(predicted: &PredictedCompositions<'_, 'g>) -> Array<'g> {
    let scoring = Scoring { model: predicted.model, settings: predicted.settings, is_of_sizes: false };
    let mut terms = Vec::new();
    for group in predicted.groups(|sample| sample.used) {
        terms.push(scoring.misfit(&predicted.samples(&group), predicted.proportions(&group)));
    }
    predicted.model.graph.total(&terms)
}

/// The likelihood of a fleet's compositions of any kind, given the proportions that are predicted for them.
pub struct Scoring<'a, 'g> {
    pub model: &'a RecordedModel<'g>,
    pub settings: &'g Compositions,
    /// Whether these are size frequencies, and not ages or lengths.
    pub is_of_sizes: bool,
}

impl<'g> Scoring<'_, 'g> {
    /// The negative log likelihood of one or more samples that share their settings. Their `proportions` lie end to
    /// end. If a part of the catch has a distribution of its own, the constant is still that of the fleet's.
    pub fn misfit(&self, rows: &[&Composition], proportions: Array<'g>) -> Array<'g> {
        let samples = self.samples(rows, proportions);
        let distribution = samples.settings.distribution();
        let misfit = distribution.misfit(&samples);
        if self.settings.by_part.is_empty() {
            return misfit;
        }
        misfit + (self.settings.distribution().ln_constant(&samples) - distribution.ln_constant(&samples))
    }

    /// The log density of each of the fleet's samples, as the posterior weighs it, given the proportions that are
    /// predicted for each. It is 0 for a sample that is not used.
    pub fn ln_likelihoods(&self, proportions: &[Array<'g>]) -> Array<'g> {
        let graph = self.model.graph;
        let mut ln_densities = Vec::new();
        for (sample, &proportions) in self.settings.observations.iter().zip(proportions) {
            if sample.used {
                let alone = Samples { phase: u32::MAX, ..self.samples(&[sample], proportions) };
                let distribution = alone.settings.distribution();
                ln_densities.push(distribution.ln_constant(&alone) - distribution.misfit(&alone));
            } else {
                ln_densities.push(graph.scalar(0.0));
            }
        }
        self.settings.weight.last * graph.concat(&ln_densities)
    }

    /// The theta of each of the fleet's samples.
    pub fn thetas(&self) -> Array<'g> {
        let thetas: Vec<Array> = self.settings.observations.iter().map(|sample| self.theta(sample)).collect();
        self.model.graph.concat(&thetas)
    }

    /// `exp(ln_theta)`, which may be that of other compositions. It is 1 without that parameter.
    fn theta(&self, sample: &Composition) -> Array<'g> {
        match self.model.stock.ln_theta(self.settings.of_part(sample.part)) {
            Some(ln_theta) => self.model.values.natural(ln_theta).exp(),
            None => self.model.graph.scalar(1.0),
        }
    }

    /// What a sample's observed proportions sum to. That is 1, unless its constant `c` is added to the `k` bins of a
    /// second sex too, which are not fitted: `(1 + k c) / (1 + 2 k c)`.
    fn observed_total(&self, sample: &Composition, bins: usize) -> f64 {
        let stock = self.model.stock;
        let has_unseen_sex = self.is_of_sizes && stock.dimensions.sexes == 2 && sample.sexes != Sexes::Joint;
        if !(has_unseen_sex && stock.compatibility.constant_in_unseen_sex) {
            return 1.0;
        }
        let added = self.settings.added_constant * bins as f64;
        (1.0 + added) / (1.0 + 2.0 * added)
    }

    /// Sets some samples beside their predicted proportions.
    fn samples(&self, rows: &[&Composition], proportions: Array<'g>) -> Samples<'g> {
        let settings = self.settings;
        let mut observed = Vec::new();
        let mut sample_of_bin = Vec::new();
        for (place, sample) in rows.iter().enumerate() {
            let proportions = Bins::new(settings, sample).observed_proportions(settings, sample);
            let total = self.observed_total(sample, proportions.len());
            observed.extend(proportions.iter().map(|proportion| proportion * total));
            sample_of_bin.resize(observed.len(), place);
        }
        Samples {
            settings: settings.of_part(rows[0].part),
            sizes: rows.iter().map(|sample| settings.sample_size(sample)).collect(),
            sample_of_bin,
            observed,
            predicted: proportions,
            theta: self.theta(rows[0]),
            data_bins: rows[0].bins(),
            phase: self.model.phase,
        }
    }
}
