//! `baranov buffer`

use serde_json::json;

use super::options::not_negative;
use super::output::{Output, warn};
use super::rule_options::{ControlOptions, check_size};
use crate::advice::{Growth, STUDIED_YEARS, category_sigma, extrapolated_sigma, lognormal_quantiles};
use crate::error::Error;
use crate::formats::Sources;
use crate::report::scenario::{PSTARS, catch_target};
use crate::report::{columns, number};
use crate::stock::{Management, Origin, Plausible, Year};

/// The groundfish tables hold sigma to this.
const GROUNDFISH_MOST: f64 = 2.0;

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
#[command(after_help = "Examples:
  baranov buffer --category 2 --pstar 0.40 --m 0.546 --ofl 8312 --catch-sd 0.1
  baranov buffer --category 1 --pstar 0.45 --groundfish --years 10")]
pub struct Arguments {
    /// The SD of ln OFL
    #[arg(long, value_name = "S", value_parser = not_negative, conflicts_with = "category")]
    sigma: Option<f64>,
    /// Take sigma from a category: 0.5, 1 or 2 for category 1, 2 or 3
    #[arg(long, value_name = "C", default_value_t = 1)]
    category: u8,
    /// The accepted probability of overfishing, above 0 and at most 0.5
    #[arg(long, value_name = "P")]
    pstar: f64,
    /// Natural mortality: sigma grows by 0.52 M of itself in each management year, the first included
    #[arg(long, value_name = "M", value_parser = not_negative)]
    m: Option<f64>,
    /// Keep to the groundfish tables: growth of at least 7.5% a year, a cap of 2, and buffers to 3 decimals
    #[arg(long)]
    groundfish: bool,
    /// Also give a table of buffers by P*, for so many management years
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..))]
    years: Option<u8>,
    /// An OFL, to give its ABC
    #[arg(long, value_name = "X", value_parser = not_negative)]
    ofl: Option<f64>,
    /// The annual catch limit [default: the ABC]
    #[arg(long, value_name = "X", value_parser = not_negative, requires_all = ["ofl", "control"])]
    acl: Option<f64>,
    #[command(flatten)]
    control: ControlOptions,
}

pub fn run(arguments: &Arguments) -> Result<Output, Error> {
    let &Arguments { sigma, category, pstar, m, groundfish, ofl, .. } = arguments;
    let management = Management { category: Some(category), pstar: Some(pstar), ..Management::default() };
    management.check(|key| Origin::file(format!("--{key}")))?;
    let mut sources = Sources::default();
    check_size("--sigma", sigma, Plausible::SIGMA, &mut sources)?;
    check_size("--m", m, Plausible::MORTALITY, &mut sources)?;
    let label = if sigma.is_some() { "sigma".into() } else { format!("sigma, category {category}") };
    let growth = Growth { rate: None, most: if groundfish { GROUNDFISH_MOST } else { f64::INFINITY }, groundfish };
    let after = |years: Year, pstar: f64| {
        growth.after(years, sigma.unwrap_or(category_sigma(category)), m.unwrap_or(0.0), pstar)
    };
    let (sigma, buffer) = after(1, pstar);
    let mut rows =
        vec![vec![label, format!("{sigma:.4}")], vec![format!("buffer at P* {pstar}"), format!("{buffer:.4}")]];
    let mut json = json!({ "sigma": sigma, "pstar": pstar, "buffer": buffer });
    if let Some(ofl) = ofl {
        rows.push(vec!["ABC".into(), number(ofl * buffer)]);
        json["abc"] = json!(ofl * buffer);
    }
    let mut text = columns(&rows);
    if let Some(years) = arguments.years {
        let (last_sigma, _) = after(years.into(), pstar);
        if last_sigma > after(STUDIED_YEARS, pstar).0 {
            sources.warnings.push(extrapolated_sigma(&format!("to {last_sigma:.2} in year {years}")));
        }
        let pstars: Vec<f64> = [pstar].into_iter().chain(PSTARS.into_iter().filter(|&other| other != pstar)).collect();
        let (mut rows, mut table) = (vec![["year", "sigma"].map(String::from).to_vec()], Vec::new());
        rows[0].extend(pstars.iter().map(|pstar| format!("P* {pstar}")));
        for year in 1..=years.into() {
            let cells = pstars.iter().map(|&pstar| (pstar, after(year, pstar)));
            rows.push(
                [year.to_string(), format!("{:.4}", after(year, pstar).0)]
                    .into_iter()
                    .chain(cells.clone().map(|(_, (_, buffer))| format!("{buffer:.3}")))
                    .collect(),
            );
            if let Some(ofl) = ofl {
                let abcs = cells.clone().map(|(_, (_, buffer))| number(ofl * buffer));
                rows.push([String::new(), "ABC".into()].into_iter().chain(abcs).collect());
            }
            table.extend(cells.map(|(pstar, (sigma, buffer))| {
                let abc = ofl.map(|ofl| ofl * buffer);
                json!({ "year": year, "pstar": pstar, "sigma": sigma, "buffer": buffer, "abc": abc })
            }));
        }
        (text, json["table"]) = (format!("{text}\n{}", columns(&rows)), json!(table));
    }
    if let Some(control) = arguments.control.control(&mut sources)? {
        // With no OFL, the target is a share of it.
        let (ofl, risk) = (ofl.unwrap_or(1.0), arguments.control.overage_risk);
        let acl = arguments.acl.unwrap_or(ofl * buffer);
        if acl > ofl * buffer {
            sources.warnings.push("the ACL is above the ABC".into());
        }
        let target = control.target(acl, acl, risk, &lognormal_quantiles(ofl, sigma));
        (text, json["catch_target"]) = (text + &catch_target(&target), json!(target));
        if arguments.ofl.is_none() {
            text += "  With no --ofl, the target is a share of the OFL.\n";
        }
    }
    warn(&sources.warnings);
    json["warnings"] = json!(sources.warnings);
    Ok(Output::new(text, json))
}
