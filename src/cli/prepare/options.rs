//! The options that several steps share.

use crate::cli::options::number_where;
use crate::prepare::{Seasons, Shares, Survey};

#[derive(clap::Args)]
pub(super) struct YearOptions {
    /// The calendar month in which the model year begins
    #[arg(long, value_name = "MONTH", default_value_t = 1, value_parser = clap::value_parser!(i32).range(1..=12))]
    first_month: i32,
}

/// The length of each season, in months.
#[derive(Clone)]
pub(super) struct Lengths(Vec<i32>);

#[derive(clap::Args)]
pub(super) struct SeasonOptions {
    /// The months in each season, as in 7,5; or a number of equal seasons, up to 6
    #[arg(long, value_name = "MONTHS", default_value = "12", value_parser = lengths)]
    seasons: Lengths,
}

fn lengths(text: &str) -> Result<Lengths, &'static str> {
    let months: Option<Vec<i32>> =
        text.split(',').map(|word| word.trim().parse().ok().filter(|months| (1..=12).contains(months))).collect();
    match months.as_deref() {
        Some(months) if months.iter().sum::<i32>() == 12 => Ok(Lengths(months.to_vec())),
        Some(&[count]) if 12 % count == 0 => Ok(Lengths(vec![12 / count; count as usize])),
        _ => Err("give whole months that sum to 12, as in 7,5, or a number of equal seasons"),
    }
}

impl YearOptions {
    /// Without `seasons`, the year is one season.
    pub fn seasons(&self, seasons: Option<&SeasonOptions>) -> Seasons {
        Seasons { first_month: self.first_month, months: seasons.map_or(vec![12], |options| options.seasons.0.clone()) }
    }
}

#[derive(clap::Args)]
pub(super) struct SurveyOptions {
    /// The survey's name in the model, for a table that names none [default: survey]
    #[arg(long, value_name = "NAME")]
    fleet: Option<String>,
    /// The calendar month of the survey, for a table that has none
    #[arg(long, value_parser = month)]
    month: Option<f64>,
    #[command(flatten)]
    year: YearOptions,
}

pub(super) fn month(text: &str) -> Result<f64, String> {
    number_where(text, "a month of at least 1 and below 13", |month| (1.0..13.0).contains(&month))
}

impl SurveyOptions {
    pub fn survey(&self, seasons: Option<&SeasonOptions>) -> Survey {
        Survey { fleet: self.fleet.clone(), month: self.month, seasons: self.year.seasons(seasons) }
    }
}

#[derive(clap::Args)]
pub(super) struct ShareOptions {
    /// The subpopulation's share, of all regions or as in ensenada=0.4, for rows with none; may be repeated
    #[arg(long, value_name = "[REGION=]SHARE", value_parser = regional_share)]
    share: Vec<(Option<String>, f64)>,
}

pub(super) fn share(text: &str) -> Result<f64, String> {
    number_where(text, "a share from 0 to 1", |share| (0.0..=1.0).contains(&share))
}

fn regional_share(text: &str) -> Result<(Option<String>, f64), String> {
    let (region, value) = text.rsplit_once('=').map_or((None, text), |(region, value)| (Some(region.into()), value));
    Ok((region, share(value)?))
}

impl ShareOptions {
    pub fn shares(&self) -> Shares {
        Shares(self.share.clone())
    }
}
