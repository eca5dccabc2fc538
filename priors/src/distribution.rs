//! The families of distributions: how each is built and checked, and its moments.

use crate::bounds::Bounds;
use crate::describe::{Exact, Rounded};
use crate::error::{Error, require_finite, require_positive};

/// The incomplete beta and gamma functions lose accuracy as a shape grows, and in the end do not
/// converge. A gamma with this shape has a CV of 0.3%, so little is lost by fixing its parameter.
const GREATEST_SHAPE: f64 = 1e5;

/// A distribution of one continuous parameter.
///
/// The constructors check their arguments. Pass a value that was built from a variant through
/// [`checked`](Self::checked): no method panics on an invalid one, but its results mean nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Distribution {
    /// A normal distribution.
    Normal { mean: f64, sd: f64 },
    /// The parameter's logarithm is normal, with mean `log_median` and SD `log_sd`.
    Lognormal { log_median: f64, log_sd: f64 },
    /// A beta distribution, stretched to run from `lower` to `upper`.
    Beta { alpha: f64, beta: f64, lower: f64, upper: f64 },
    /// A beta whose shapes are both `shape`. It differs from that [`Beta`](Self::Beta) only in its
    /// [`Kernel`](crate::Form::Kernel). Stock Synthesis takes `shape - 1` as its input.
    SymmetricBeta { shape: f64, lower: f64, upper: f64 },
    /// A gamma distribution, with mean `shape * scale`.
    Gamma { shape: f64, scale: f64 },
    /// Every value from `lower` to `upper` is equally likely.
    Uniform { lower: f64, upper: f64 },
}

impl Distribution {
    /// A normal distribution.
    pub fn normal(mean: f64, sd: f64) -> Result<Self, Error> {
        Self::Normal { mean, sd }.checked()
    }

    /// A lognormal with this median on the parameter's own scale.
    pub fn lognormal(median: f64, log_sd: f64) -> Result<Self, Error> {
        require_positive("median", median)?;
        Self::Lognormal { log_median: median.ln(), log_sd }.checked()
    }

    /// A lognormal with this mean on the parameter's own scale: `ln median = ln mean - log_sd^2 / 2`.
    pub fn lognormal_from_mean(mean: f64, log_sd: f64) -> Result<Self, Error> {
        require_positive("mean", mean)?;
        require_positive("log SD", log_sd)?;
        Self::Lognormal { log_median: mean.ln() - 0.5 * log_sd * log_sd, log_sd }.checked()
    }

    /// A beta on `lower` to `upper`. Neither shape may exceed 100,000.
    pub fn beta(alpha: f64, beta: f64, lower: f64, upper: f64) -> Result<Self, Error> {
        Self::Beta { alpha, beta, lower, upper }.checked()
    }

    /// The beta on `lower` to `upper` that has this mean and SD on the parameter's own scale.
    ///
    /// The shapes sum to `(mean - lower) (upper - mean) / sd^2 - 1`, and are in the ratio of those two distances.
    pub fn beta_from_moments(mean: f64, sd: f64, lower: f64, upper: f64) -> Result<Self, Error> {
        require_interval(lower, upper)?;
        let interval = format!("{} to {}", Exact(lower), Exact(upper));
        if !(lower < mean && mean < upper) {
            return Err(Error::new("mean", mean, format!("strictly inside the range {interval}")));
        }
        require_positive("SD", sd)?;
        let below = mean - lower;
        let above = upper - mean;
        let concentration = (below / sd) * (above / sd) - 1.0;
        if concentration <= 0.0 {
            let greatest = Rounded((below * above).sqrt());
            let requirement = format!("below {greatest} for a beta with mean {} on {interval}", Exact(mean));
            return Err(Error::new("SD", sd, requirement));
        }
        let width = upper - lower;
        if concentration * below.max(above) / width > GREATEST_SHAPE {
            let greatest_concentration = GREATEST_SHAPE * width / below.max(above);
            return Err(too_narrow(sd, (below * above / (greatest_concentration + 1.0)).sqrt()));
        }
        Self::beta(concentration * below / width, concentration * above / width, lower, upper)
    }

    /// A beta on `lower` to `upper` whose shapes are both `shape`, at most 100,000.
    pub fn symmetric_beta(shape: f64, lower: f64, upper: f64) -> Result<Self, Error> {
        Self::SymmetricBeta { shape, lower, upper }.checked()
    }

    /// A gamma distribution. The shape may not exceed 100,000.
    pub fn gamma(shape: f64, scale: f64) -> Result<Self, Error> {
        Self::Gamma { shape, scale }.checked()
    }

    /// The gamma that has this mean and SD: `shape = (mean / sd)^2` and `scale = mean / shape`.
    pub fn gamma_from_moments(mean: f64, sd: f64) -> Result<Self, Error> {
        require_positive("mean", mean)?;
        require_positive("SD", sd)?;
        let shape = (mean / sd).powi(2);
        if shape > GREATEST_SHAPE {
            return Err(too_narrow(sd, mean / GREATEST_SHAPE.sqrt()));
        }
        Self::gamma(shape, mean / shape)
    }

    /// A uniform distribution between finite ends.
    pub fn uniform(lower: f64, upper: f64) -> Result<Self, Error> {
        Self::Uniform { lower, upper }.checked()
    }

    /// This distribution, if its fields define one.
    pub fn checked(self) -> Result<Self, Error> {
        match self {
            Self::Normal { mean, sd } => {
                require_finite("mean", mean)?;
                require_positive("SD", sd)?;
            }
            Self::Lognormal { log_median, log_sd } => {
                require_positive("log SD", log_sd)?;
                require_finite("log median", log_median)?;
            }
            Self::Beta { alpha, beta, lower, upper } => {
                require_shape("first shape (alpha)", alpha)?;
                require_shape("second shape (beta)", beta)?;
                require_interval(lower, upper)?;
            }
            Self::SymmetricBeta { shape, lower, upper } => {
                require_shape("shape", shape)?;
                require_interval(lower, upper)?;
            }
            Self::Gamma { shape, scale } => {
                require_shape("shape", shape)?;
                require_positive("scale", scale)?;
            }
            Self::Uniform { lower, upper } => require_interval(lower, upper)?,
        }
        Ok(self)
    }

    /// The interval that holds all the probability.
    pub fn support(&self) -> Bounds {
        match *self {
            Self::Normal { .. } => Bounds::NONE,
            Self::Lognormal { .. } | Self::Gamma { .. } => Bounds { lower: 0.0, upper: f64::INFINITY },
            Self::Beta { lower, upper, .. }
            | Self::SymmetricBeta { lower, upper, .. }
            | Self::Uniform { lower, upper } => Bounds { lower, upper },
        }
    }

    /// The mean, on the parameter's own scale.
    pub fn mean(&self) -> f64 {
        match *self {
            Self::Normal { mean, .. } => mean,
            Self::Lognormal { log_median, log_sd } => (log_median + 0.5 * log_sd * log_sd).exp(),
            Self::Beta { alpha, beta, lower, upper } => lower + (upper - lower) * (alpha / (alpha + beta)),
            Self::SymmetricBeta { lower, upper, .. } | Self::Uniform { lower, upper } => lower.midpoint(upper),
            Self::Gamma { shape, scale } => shape * scale,
        }
    }

    /// The standard deviation, on the parameter's own scale.
    pub fn sd(&self) -> f64 {
        match *self {
            Self::Normal { sd, .. } => sd,
            Self::Lognormal { log_sd, .. } => self.mean() * (log_sd * log_sd).exp_m1().sqrt(),
            Self::Beta { alpha, beta, lower, upper } => {
                (upper - lower) * (alpha * beta / (alpha + beta + 1.0)).sqrt() / (alpha + beta)
            }
            Self::SymmetricBeta { shape, lower, upper } => 0.5 * (upper - lower) / (2.0 * shape + 1.0).sqrt(),
            Self::Gamma { shape, scale } => shape.sqrt() * scale,
            Self::Uniform { lower, upper } => (upper - lower) / 12.0_f64.sqrt(),
        }
    }
}

fn require_shape(argument: &'static str, shape: f64) -> Result<(), Error> {
    require_positive(argument, shape)?;
    if shape > GREATEST_SHAPE {
        return Err(Error::new(argument, shape, format!("at most {GREATEST_SHAPE} (or else fix the parameter)")));
    }
    Ok(())
}

fn require_interval(lower: f64, upper: f64) -> Result<(), Error> {
    require_finite("lower bound", lower)?;
    require_finite("upper bound", upper)?;
    Bounds::new(lower, upper).map(drop)
}

fn too_narrow(sd: f64, least: f64) -> Error {
    Error::new("SD", sd, format!("above {} (or else fix the parameter)", Rounded(least)))
}
