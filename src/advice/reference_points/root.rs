//! Solves for a fishing rate.

use roots::{SimpleConvergency, find_root_brent};

/// The upper end of the first bracket, which doubles until it holds the root.
const FIRST_BRACKET: f64 = 0.25;

/// Where a function of order 1 first rises through zero, from 0 up to `highest`, by the method of Brent (1973). If it
/// does not, the nearer end.
pub fn first_root(highest: f64, function: impl FnMut(f64) -> f64) -> f64 {
    // Brent's method asks again for the ends of the bracket.
    let mut function = remembering(function);
    if function(0.0) >= 0.0 {
        return 0.0;
    }
    let mut low = 0.0;
    let mut high = highest.min(FIRST_BRACKET);
    while function(high) < 0.0 {
        if high == highest {
            return high;
        }
        low = high;
        high = (2.0 * high).min(highest);
    }
    find_root_brent(low, high, function, &mut SimpleConvergency { eps: 1e-12, max_iter: 200 }).unwrap_or(f64::NAN)
}

/// The same function, which is called only once for any rate.
pub fn remembering(mut function: impl FnMut(f64) -> f64) -> impl FnMut(f64) -> f64 {
    let mut known: Vec<(f64, f64)> = Vec::new();
    move |rate| match known.iter().find(|&&(known_rate, _)| known_rate == rate) {
        Some(&(_, value)) => value,
        None => {
            let value = function(rate);
            known.push((rate, value));
            value
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_root_is_found_or_the_search_stops_at_an_end() {
        assert!((first_root(40.0, |rate| rate * rate - 9.0) - 3.0).abs() < 1e-10);
        assert_eq!(first_root(40.0, |rate| rate + 1.0), 0.0);
        assert_eq!(first_root(40.0, |_| -1.0), 40.0);
    }

    #[test]
    fn no_rate_is_tried_twice() {
        let mut tried = Vec::new();
        let root = first_root(40.0, |rate| {
            assert!(!tried.contains(&rate), "{rate} after {tried:?}");
            tried.push(rate);
            rate.exp() - 2.0
        });
        assert!((root - 2_f64.ln()).abs() < 1e-10);
    }
}
