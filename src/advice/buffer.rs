//! The buffer for scientific uncertainty between the OFL and the ABC.

/// In the first management year, sigma has grown by this much for each unit of natural mortality (Wetzel and Hamel
/// 2023).
const GROWTH_PER_MORTALITY: f64 = 0.52;

/// The least sigma of the OFL for a stock of category 1, 2 or 3.
pub fn category_sigma(category: u8) -> f64 {
    match category {
        1 => 0.5,
        2 => 1.0,
        _ => 2.0,
    }
}

pub fn first_year_sigma(sigma: f64, natural_mortality: f64) -> f64 {
    sigma * (1.0 + GROWTH_PER_MORTALITY * natural_mortality)
}

/// ABC over OFL, where `pstar` is the accepted probability of overfishing.
pub fn buffer(sigma: f64, pstar: f64) -> f64 {
    (sigma * priors::normal_quantile(pstar)).exp()
}

/// The SD of the logarithm of a lognormal with this coefficient of variation.
pub fn sigma_from_cv(cv: f64) -> f64 {
    (cv * cv).ln_1p().sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn buffers_match_the_normal_table() {
        for (sigma, pstar, expected) in
            [(0.36, 0.45, 0.95577), (0.5, 0.40, 0.88102), (1.0, 0.35, 0.68023), (2.0, 0.3, 0.35036)]
        {
            assert!((buffer(sigma, pstar) - expected).abs() < 1e-5);
        }
    }

    #[test]
    fn sigma_grows_with_natural_mortality_in_the_first_year() {
        assert!((first_year_sigma(category_sigma(1), 0.6) - 0.656).abs() < 1e-12);
        assert!((buffer(first_year_sigma(category_sigma(2), 0.6), 0.4) - 0.71721).abs() < 1e-5);
    }

    #[test]
    fn a_cv_of_a_half_is_a_sigma_of_0_472() {
        assert!((sigma_from_cv(0.5) - 0.472381).abs() < 1e-6);
    }
}
