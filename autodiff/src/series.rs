//! Shortens a power series by Chebyshev economisation (Lanczos 1956), when the crate is compiled.

/// The first `KEPT` coefficients, adjusted to stand for the whole series from `low` to `high`. The lowest power is first.
///
/// Each of the last terms is cancelled by a multiple of the Chebyshev polynomial of its degree over that range, which
/// is the least change that does so. A term `c x^n` then costs `2 c ((high - low) / 4)^n` at most.
pub(crate) const fn economised<const TERMS: usize, const KEPT: usize>(
    mut series: [f64; TERMS],
    low: f64,
    high: f64,
) -> [f64; KEPT] {
    let mut degree = TERMS - 1;
    while degree >= KEPT {
        let chebyshev = chebyshev::<TERMS>(degree, low, high);
        let multiple = series[degree] / chebyshev[degree];
        let mut power = 0;
        while power < degree {
            series[power] -= multiple * chebyshev[power];
            power += 1;
        }
        degree -= 1;
    }
    *series.first_chunk().expect("no more terms are kept than are given")
}

/// `T(n + 1) = 2 u T(n) - T(n - 1)`, where `u = (2 x - high - low) / (high - low)`, in powers of `x`.
const fn chebyshev<const TERMS: usize>(degree: usize, low: f64, high: f64) -> [f64; TERMS] {
    let slope = 2.0 / (high - low);
    let intercept = -(high + low) / (high - low);
    let mut earlier = [0.0; TERMS];
    earlier[0] = 1.0;
    let mut latest = [0.0; TERMS];
    latest[0] = intercept;
    latest[1] = slope;
    let mut reached = 1;
    while reached < degree {
        let mut next = [0.0; TERMS];
        let mut power = 0;
        while power < TERMS {
            let raised = if power > 0 { slope * latest[power - 1] } else { 0.0 };
            next[power] = 2.0 * (raised + intercept * latest[power]) - earlier[power];
            power += 1;
        }
        earlier = latest;
        latest = next;
        reached += 1;
    }
    latest
}

#[cfg(test)]
mod tests {
    use super::economised;

    #[test]
    fn the_last_term_gives_way_to_its_chebyshev_polynomial() {
        // T(3) = 4 x^3 - 3 x from -1 to 1, and T(2) = 8 x^2 - 8 x + 1 from 0 to 1.
        assert_eq!(economised([0.0, 0.0, 0.0, 4.0], -1.0, 1.0), [0.0, 3.0, 0.0]);
        assert_eq!(economised([0.0, 0.0, 8.0], 0.0, 1.0), [-1.0, 8.0]);
    }
}
