//! Releases and recaptures of tags.

use super::Data;
use crate::formats::admb::tokens::{Read, Tokens};
use crate::stock::{
    MAX_SEASONS, MAX_YEARS, Sex, TagParameters, TagRecapture, TagRelease, TagWeights, Tags, Year, Years,
};

/// SS3 scores the periods of so many years after the last, in which it expects no tags.
const YEARS_SCORED_AFTER: Year = 50;

pub(super) fn read(tokens: &mut Tokens, data: &mut Data) -> Read<()> {
    let layout = tokens.integer("use tags")?;
    if layout <= 0 {
        return Ok(());
    }
    tokens.mark("tags");
    let switch = tokens.here();
    let groups = tokens.length("number of tag groups")?;
    tokens.require(groups > 0, "1 or more, or turn the tags off")?;
    let rows = tokens.length("number of recaptures")?;
    let mixing_periods = tokens.count("tag mixing periods", 0..=MAX_YEARS * MAX_SEASONS)?;
    tokens.mark("tags.mixing_periods");
    let max_periods = tokens.length("maximum tag periods")?;
    let min_recaptures = if layout == 2 { tokens.integer("minimum recaptures")?.max(0) } else { 0 };
    let releases: Vec<TagRelease> = (1..=groups).map(|number| release(tokens, data, number)).collect::<Read<_>>()?;
    let recaptures = (0..rows).map(|_| recapture(tokens, data, &releases)).collect::<Read<_>>()?;
    let mut tags = Tags {
        mixing_periods,
        max_periods: Some(max_periods),
        min_recaptures: min_recaptures.into(),
        last_year: Some(*scored_years(data).end()),
        ..Tags::new(releases, recaptures)
    };
    leave_out_by_whole_recaptures(&mut tags, data);
    data.tags = Some((tags, switch));
    Ok(())
}

/// SS3 numbers the groups by their order, whatever their first column says.
fn release(tokens: &mut Tokens, data: &Data, number: usize) -> Read<TagRelease> {
    tokens.skip(1, "tag group")?;
    let origin = tokens.this_line();
    let area = tokens.count("tag release area", 1..=data.dimensions.areas)? - 1;
    let year = tokens.within("tag release year", scored_years(data))?;
    let season = tokens.count("tag release season", 1..=data.calendar.seasons())? - 1;
    tokens.skip(1, "tag release time")?;
    let sex = tokens.count("tag release sex", 0..=data.dimensions.sexes)?;
    Ok(TagRelease {
        name: number.to_string(),
        year,
        season,
        area,
        sex: sex.checked_sub(1).map(|sex| Sex::BOTH[sex]).filter(|_| data.dimensions.sexes == 2),
        age: tokens.count("tag release age", 0..=data.dimensions.plus_age)?,
        released: tokens.number("tags released")?,
        used: true,
        parameters: TagParameters::new(),
        weights: TagWeights::of(1.0),
        origin,
    })
}

fn recapture(tokens: &mut Tokens, data: &Data, releases: &[TagRelease]) -> Read<TagRecapture> {
    let release = tokens.count("recapture tag group", 1..=releases.len())? - 1;
    let origin = tokens.this_line();
    let year = tokens.within("recapture year", scored_years(data))?;
    let season = tokens.count("recapture season", 1..=data.calendar.seasons())? - 1;
    if releases[release].seasons_until(&data.calendar, year, season) < 0 {
        let problem = origin.field("recapture year").error("the recapture comes before its group's release");
        return Err(problem.help(format!("the release is at {}; SS3 stops here too", releases[release].origin)));
    }
    let fleet = tokens.count("recapture fleet", 1..=data.fleets.len())? - 1;
    Ok(TagRecapture { release, year, season, fleet, recaptured: tokens.number("tags recaptured")?, origin })
}

fn scored_years(data: &Data) -> Years {
    data.calendar.first_year..=data.calendar.last_year + YEARS_SCORED_AFTER
}

/// SS3 drops the fraction of each row as it counts a group's recaptures, so a group may fall short by those alone.
fn leave_out_by_whole_recaptures(tags: &mut Tags, data: &Data) {
    let mut after_mixing = vec![Vec::new(); tags.releases.len()];
    for row in &tags.recaptures {
        let seasons = tags.releases[row.release].seasons_until(&data.calendar, row.year, row.season);
        if tags.period_after(seasons as usize) >= tags.mixing_periods {
            after_mixing[row.release].push(row.recaptured);
        }
    }
    for (release, counts) in tags.releases.iter_mut().zip(after_mixing) {
        let exact: f64 = counts.iter().sum();
        let whole: f64 = counts.iter().map(|count| count.trunc()).sum();
        release.used = whole >= tags.min_recaptures || exact < tags.min_recaptures;
    }
}
