//! Learns a whitening from the sites that the chains have visited: a linear map, and then a flow where that falls short.

use rayon::prelude::*;

use super::flow::Flow;
use super::metric::{self, Site};
use super::plateau::Histogram;
use super::subspace::Residuals;
use super::tuning::LEAST_DEPARTURE;
use super::{Shape, Whitening, flow_fit};

/// The best linear whitening of some sites, and what it leaves.
pub struct Linear<'a> {
    sites: &'a [Site],
    residuals: Residuals,
}

impl<'a> Linear<'a> {
    /// Gives nothing if the sites are too few or too wild to learn from.
    pub fn learn(current: &Whitening, sites: &'a [Site]) -> Option<Self> {
        Some(Self { sites, residuals: Residuals::new(metric::learn(current, sites, &[])?, sites) })
    }

    pub fn shapes(&self) -> Vec<Shape> {
        let variances = metric::columns(self.sites, |site| &site.position).column_variance();
        let shape = |(variance, &departure): (&f64, &f64)| Shape { sd: variance.sqrt(), departure };
        variances.iter().zip(&self.residuals.by_coordinate).map(shape).collect()
    }

    /// An even histogram for each coordinate that is very far from normal.
    pub fn histograms(&self) -> Vec<Histogram> {
        let centre = self.residuals.linear.location();
        let histogram = |place: usize| Histogram::new(place, centre[place], self.residuals.conditional_sd(place));
        let histograms = self.residuals.bent_coordinates(LEAST_DEPARTURE).into_iter().map(histogram);
        histograms.filter(|histogram| histogram.is_sound(centre.len())).collect()
    }

    /// Fitted in so many steps. It is empty if the density is nearly normal, or if the fit fails.
    pub fn flow(&self, steps: usize) -> Flow {
        let subspace = if steps > 0 { self.residuals.subspace() } else { None };
        let flow = subspace.and_then(|subspace| flow_fit::fit(subspace, steps));
        flow.filter(|flow| flow.is_sound(self.residuals.linear.dimension())).unwrap_or_default()
    }

    /// With the linear map learned again, to suit the flow and the proposals.
    pub fn whitening(&self, flow: Flow, plateaus: Vec<Histogram>) -> Option<Whitening> {
        let linear = &self.residuals.linear;
        let independent = plateaus.iter().filter(|histogram| histogram.is_independent);
        let mut narrowed = Vec::from_iter(independent.map(|histogram| histogram.coordinate));
        narrowed.retain(|&coordinate| self.residuals.by_coordinate[coordinate] > LEAST_DEPARTURE);
        let mut whitening = if flow.is_empty() && narrowed.is_empty() {
            linear.clone()
        } else {
            let straightened: Vec<Site> = self.sites.par_iter().map(|site| flow.straightened(site).0).collect();
            metric::learn(linear, &straightened, &narrowed)?
        };
        whitening.flow = flow;
        whitening.plateaus = plateaus;
        Some(whitening)
    }
}
