//! Finds the coordinates that lie on plateaus, and learns their histograms during warm-up.

use rayon::prelude::*;

use super::chain::Chain;
use super::plateau::{Histogram, is_far_from_normal};
use super::tuning::{LEAST_EXCESS_VARIANCE, LEAST_OVERLAP};
use super::{Density, Observer, Whitening};

/// A coordinate that is far from normal, with each scan of its conditional density so far.
struct Candidate {
    histogram: Histogram,
    scans: Vec<Vec<f64>>,
}

#[derive(Default)]
pub struct PlateauSearch(Vec<Candidate>);

impl PlateauSearch {
    /// Looks along each coordinate from the whitening's centre. The chains share the work, and do not move.
    pub fn new<D: Density>(
        chains: &mut [Chain<D>],
        whitening: &Whitening,
        observer: &(impl Observer + ?Sized),
    ) -> Self {
        let centre = whitening.location();
        let sds = whitening.conditional_sds();
        let stride = chains.len();
        let search = |(first, chain): (usize, &mut Chain<D>)| {
            let at_centre = chain.along(centre, 0)(centre[0]);
            let mut found = Vec::new();
            for coordinate in (first..centre.len()).step_by(stride).take_while(|_| !observer.should_stop()) {
                let mut log_density = chain.along(centre, coordinate);
                if !is_far_from_normal(centre[coordinate], sds[coordinate], &mut log_density, at_centre) {
                    continue;
                }
                let histogram = Histogram::new(coordinate, centre[coordinate], sds[coordinate]);
                let Some(scan) = histogram.scan(centre[coordinate], log_density) else { continue };
                if histogram.is_sound(centre.len()) && histogram.excess_variance(&scan) > LEAST_EXCESS_VARIANCE {
                    found.push(Candidate { histogram, scans: vec![scan] });
                }
            }
            found
        };
        let found: Vec<Vec<Candidate>> = chains.par_iter_mut().enumerate().map(search).collect();
        Self(found.into_iter().flatten().collect())
    }

    /// Takes up each of these histograms whose coordinate has none yet.
    pub fn add(&mut self, histograms: Vec<Histogram>) {
        for histogram in histograms {
            if self.0.iter().all(|known| known.histogram.coordinate != histogram.coordinate) {
                self.0.push(Candidate { histogram, scans: Vec::new() });
            }
        }
    }

    /// Scans each candidate from where each chain stands.
    pub fn scan_at_chains<D: Density>(&mut self, chains: &mut [Chain<D>]) {
        let scan_all = |chain: &mut Chain<D>| -> Vec<Option<Vec<f64>>> {
            let position = chain.position().to_vec();
            let scan = |Candidate { histogram, .. }: &Candidate| {
                histogram.scan(position[histogram.coordinate], chain.along(&position, histogram.coordinate))
            };
            self.0.iter().map(scan).collect()
        };
        let by_chain: Vec<_> = chains.par_iter_mut().map(scan_all).collect();
        for scans in by_chain {
            for (candidate, scan) in self.0.iter_mut().zip(scans) {
                candidate.scans.extend(scan);
            }
        }
    }

    /// The proposals that the scans so far give.
    pub fn histograms(&self) -> Vec<Histogram> {
        let pooled = |candidate: &Candidate| {
            let mut histogram = candidate.histogram.clone();
            (histogram.pool(&candidate.scans) > LEAST_OVERLAP).then_some(histogram)
        };
        self.0.iter().filter(|candidate| !candidate.scans.is_empty()).filter_map(pooled).collect()
    }
}
