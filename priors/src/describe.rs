//! Distributions and numbers in plain words.

use std::fmt::{self, Display, Formatter};

use crate::distribution::Distribution;

/// A number with all its digits, and with an exponent if it is very large or small.
pub(crate) struct Exact(pub f64);

impl Display for Exact {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self(x) = *self;
        if x == 0.0 || (1e-5..1e10).contains(&x.abs()) { write!(f, "{x}") } else { write!(f, "{x:e}") }
    }
}

/// A number to four significant digits.
pub(crate) struct Rounded(pub f64);

impl Display for Rounded {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Exact(format!("{:.3e}", self.0).parse().unwrap_or(self.0)).fmt(f)
    }
}

impl Display for Distribution {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mean = Rounded(self.mean());
        let sd = Rounded(self.sd());
        let support = self.support();
        let interval = format!("{} to {}", Exact(support.lower), Exact(support.upper));
        match *self {
            Self::Normal { .. } => return write!(f, "normal with mean {mean} and SD {sd}"),
            Self::Uniform { .. } => return write!(f, "uniform on {interval}"),
            Self::Lognormal { log_median, log_sd } => {
                write!(f, "lognormal with median {} and log SD {}", Rounded(log_median.exp()), Rounded(log_sd))
            }
            Self::Beta { alpha, beta, .. } => {
                write!(f, "beta with shapes {} and {} on {interval}", Rounded(alpha), Rounded(beta))
            }
            Self::SymmetricBeta { shape, .. } => {
                write!(f, "symmetric beta with shape {} on {interval}", Rounded(shape))
            }
            Self::Gamma { shape, scale } => {
                write!(f, "gamma with shape {} and scale {}", Rounded(shape), Rounded(scale))
            }
        }?;
        write!(f, " (mean {mean}, SD {sd})")
    }
}
