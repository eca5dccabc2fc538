//! The buffers from the OFL to the ABC and to the catch target, with no model.

use super::management::check_plausible;
use super::{ManagementUncertainty, Observer};
use crate::advice::{Growth, STUDIED_YEARS, category_sigma, extrapolated_sigma, lognormal_quantiles};
use crate::error::Error;
use crate::formats::Sources;
use crate::report::command::{Buffer, Buffers};
use crate::report::scenario::PSTARS;
use crate::stock::{Management, Origin, Plausible, Year};

/// The groundfish tables hold sigma to this.
const GROUNDFISH_MAX_SIGMA: f64 = 2.0;

pub struct Request {
    /// The SD of ln OFL. The default is that of the category.
    pub sigma: Option<f64>,
    pub category: u8,
    /// The accepted probability of overfishing.
    pub pstar: f64,
    /// Sigma grows in each management year, in proportion to this.
    pub natural_mortality: Option<f64>,
    /// Whether to keep to the floor, the cap and the rounding of the groundfish tables.
    pub groundfish: bool,
    /// The number of management years in a table of buffers by P*.
    pub years: Option<u8>,
    pub ofl: Option<f64>,
    /// The annual catch limit. The default is the ABC.
    pub acl: Option<f64>,
    pub uncertainty: ManagementUncertainty,
}

impl Request {
    /// ABC / OFL = exp(sigma z), where z is the standard normal quantile at P* (Ralston et al. 2011). `year` counts
    /// management years from 1.
    fn buffer(&self, year: Year, pstar: f64) -> Buffer {
        let most = if self.groundfish { GROUNDFISH_MAX_SIGMA } else { f64::INFINITY };
        let growth = Growth { rate: None, most, groundfish: self.groundfish };
        let base_sigma = self.sigma.unwrap_or(category_sigma(self.category));
        let (sigma, buffer) = growth.after(year, base_sigma, self.natural_mortality.unwrap_or(0.0), pstar);
        Buffer { year, pstar, sigma, buffer, abc: self.ofl.map(|ofl| ofl * buffer) }
    }

    /// By year, then P*. The P* that was asked for comes first.
    fn table(&self, years: Year) -> Vec<Vec<Buffer>> {
        let mut pstars = vec![self.pstar];
        pstars.extend(PSTARS.into_iter().filter(|&usual| usual != self.pstar));
        (1..=years).map(|year| pstars.iter().map(|&pstar| self.buffer(year, pstar)).collect()).collect()
    }
}

pub fn run(request: &Request, observer: &dyn Observer) -> Result<Buffers, Error> {
    let &Request { category, pstar, .. } = request;
    let management = Management { category: Some(category), pstar: Some(pstar), ..Management::default() };
    management.check(|key| Origin::file(format!("--{key}")))?;
    let mut sources = Sources::default();
    check_plausible("--sigma", request.sigma, Plausible::SIGMA, &mut sources)?;
    check_plausible("--m", request.natural_mortality, Plausible::MORTALITY, &mut sources)?;

    let first = request.buffer(1, pstar);
    let mut table = Vec::new();
    if let Some(years) = request.years {
        let last_sigma = request.buffer(years.into(), pstar).sigma;
        if last_sigma > request.buffer(STUDIED_YEARS, pstar).sigma {
            sources.warnings.push(extrapolated_sigma(&format!("to {last_sigma:.2} in year {years}")));
        }
        table = request.table(years.into());
    }

    let mut catch_target = None;
    if let Some(control) = request.uncertainty.catch_control(&mut sources)? {
        // With no OFL, the target is a share of it.
        let ofl = request.ofl.unwrap_or(1.0);
        let abc = ofl * first.buffer;
        let acl = request.acl.unwrap_or(abc);
        if acl > abc {
            sources.warnings.push("the ACL is above the ABC".into());
        }
        let ofls = lognormal_quantiles(ofl, first.sigma);
        catch_target = Some(control.target(acl, acl, request.uncertainty.overage_risk, &ofls));
    }
    observer.warn(&sources.warnings);
    let category = request.sigma.is_none().then_some(category);
    Ok(Buffers { category, first, table, catch_target, warnings: sources.warnings })
}
