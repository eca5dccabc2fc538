//! The buffer for scientific uncertainty between the OFL and the ABC.

/// The least sigma of the OFL for a stock of category 1, 2 or 3.
pub fn category_sigma(category: u8) -> f64 {
    match category {
        1 => 0.5,
        2 => 1.0,
        _ => 2.0,
    }
}

/// `ABC / OFL = exp(sigma z(P*))`, where P* is the accepted probability of overfishing, and `z` is the standard normal
/// quantile (Ralston et al. 2011).
pub fn buffer(sigma: f64, pstar: f64) -> f64 {
    (sigma * priors::normal_quantile(pstar)).exp()
}

/// `sigma = sqrt(ln(1 + CV^2))`: the SD of the logarithm of a lognormal with this coefficient of variation.
pub fn sigma_from_cv(cv: f64) -> f64 {
    (cv * cv).ln_1p().sqrt()
}
