//! `baranov buffer`

use serde_json::json;

use super::options::not_negative;
use super::output::Output;
use crate::advice::{buffer, category_sigma, first_year_sigma};
use crate::error::Error;
use crate::report::{columns, number};
use crate::stock::{Management, Origin};

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
#[command(after_help = "Example:\n  baranov buffer --category 2 --pstar 0.40 --m 0.546 --ofl 8312")]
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
    /// Natural mortality, to multiply sigma by 1 + 0.52 M for the first management year
    #[arg(long, value_name = "M", value_parser = not_negative)]
    m: Option<f64>,
    /// An OFL, to give its ABC
    #[arg(long, value_name = "X", value_parser = not_negative)]
    ofl: Option<f64>,
}

pub fn run(&Arguments { sigma, category, pstar, m, ofl }: &Arguments) -> Result<Output, Error> {
    let management = Management { category: Some(category), pstar: Some(pstar), ..Management::default() };
    management.check(|key| Origin::file(format!("--{key}")))?;
    let label = if sigma.is_some() { "sigma".into() } else { format!("sigma, category {category}") };
    let sigma = first_year_sigma(sigma.unwrap_or(category_sigma(category)), m.unwrap_or(0.0));
    let buffer = buffer(sigma, pstar);
    let mut rows =
        vec![vec![label, format!("{sigma:.4}")], vec![format!("buffer at P* {pstar}"), format!("{buffer:.4}")]];
    let mut json = json!({ "sigma": sigma, "pstar": pstar, "buffer": buffer });
    if let Some(ofl) = ofl {
        rows.push(vec!["ABC".into(), number(ofl * buffer)]);
        json["abc"] = json!(ofl * buffer);
    }
    Ok(Output::new(columns(&rows), json))
}
