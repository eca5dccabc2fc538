//! How well a fishery's samples cover its landings.

use crate::stock::Origin;

/// A month's sample is too thin if it makes up this share of its composition, and is small or out of proportion.
const LARGE_SHARE: f64 = 0.2;
/// Fewer fish cannot show an age distribution.
const FEWEST_FISH: f64 = 10.0;
/// A sample is out of proportion if its share of the landings is this many times its share of the fish.
const OUT_OF_PROPORTION: f64 = 5.0;
/// A season with this share of its landings unsampled is named.
const POORLY_SAMPLED: f64 = 0.25;

/// The fish of one month and region.
pub(super) struct Sample {
    /// Names the month, the fleet and the region.
    pub description: String,
    pub fish: f64,
    pub landings: f64,
    pub origin: Origin,
}

/// One fleet's season of one year.
#[derive(Default)]
pub(super) struct Coverage {
    pub samples: Vec<Sample>,
    pub unsampled: f64,
}

impl Coverage {
    pub fn fish(&self) -> f64 {
        self.samples.iter().map(|sample| sample.fish).sum()
    }

    fn sampled(&self) -> f64 {
        self.samples.iter().map(|sample| sample.landings).sum()
    }

    fn landings(&self) -> f64 {
        self.sampled() + self.unsampled
    }

    pub fn unsampled_share(&self) -> f64 {
        self.unsampled / self.landings()
    }

    /// Warns of the samples in which few fish stand for much of the catch. `season` names the season and year,
    /// and `totals` what the samples are expanded to.
    pub fn thin_samples(&self, season: &str, totals: &str) -> Vec<String> {
        let mut warnings = Vec::new();
        for sample in &self.samples {
            let share = sample.landings / self.sampled();
            let is_thin = sample.fish < FEWEST_FISH || share >= OUT_OF_PROPORTION * sample.fish / self.fish();
            if share >= LARGE_SHARE && is_thin {
                warnings.push(format!(
                    "only {} fish of {} stand for {:.0}% of the {totals} of {season}, and make up {:.0}% of its \
                     composition; check those {totals}, or pool regions ({})",
                    sample.fish,
                    sample.description,
                    100.0 * sample.landings / self.landings(),
                    100.0 * share,
                    sample.origin
                ));
            }
        }
        warnings
    }
}

/// Sums up the landings of one fleet that have no samples. Each season comes with its name.
pub(super) fn unsampled(fleet: &str, seasons: &[(String, &Coverage)], totals: &str) -> Option<String> {
    let landings: f64 = seasons.iter().map(|(_, season)| season.landings()).sum();
    let unsampled: f64 = seasons.iter().map(|(_, season)| season.unsampled).sum();
    if unsampled == 0.0 {
        return None;
    }
    let poorly_sampled = seasons.iter().filter(|(_, season)| season.unsampled_share() >= POORLY_SAMPLED);
    let count = poorly_sampled.clone().count();
    let worst =
        poorly_sampled.max_by(|(_, first), (_, second)| first.unsampled_share().total_cmp(&second.unsampled_share()));
    let detail = match worst {
        Some((name, season)) if seasons.len() > 1 => format!(
            "; {count} of {} seasons lack samples for a quarter or more, and the worst is {name}, with {:.0}%",
            seasons.len(),
            100.0 * season.unsampled_share()
        ),
        _ => String::new(),
    };
    let percent = 100.0 * unsampled / landings;
    let percent = if percent < 1.0 { "under 1".to_owned() } else { format!("{percent:.0}") };
    Some(format!(
        "{percent}% of the {totals} of \"{fleet}\" have no samples, so the compositions leave them out{detail}"
    ))
}
