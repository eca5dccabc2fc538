//! The part of `forecast.ss` that sets catches: the control rule, relative F, caps, allocation and fixed catches.

use std::collections::BTreeMap;

use super::data::Data;
use super::forecast::Layout;
use super::layouts::RELATIVE_F_TABLE;
use crate::formats::admb::tokens::{Read, Tokens};
use crate::stock::{
    Anchor, BiomassLevel, CatchUnits, ControlRule, FixedAmount, FixedFishing, Fleet, MAX_FLEETS, Projection, Ramp,
    RelativeF, Year, Years,
};

/// Gives the projection its control rule or, with no rule, any level of protection.
pub(super) fn control_rule(tokens: &mut Tokens, last_year: Year, projection: &mut Projection) -> Read<()> {
    let projected = &(last_year + 1..=last_year + projection.years as Year);
    let method = tokens.within("control rule method", 0..=4)?;
    let upper = tokens.number("control rule upper level")?;
    tokens.mark("projection.control_rule.upper");
    let lower = tokens.number("control rule lower level")?;
    tokens.mark("projection.control_rule.lower");
    // A negative lower level announces a level of protection, and a negative buffer a list of them.
    let closure =
        (lower < 0.0).then(|| tokens.number("control rule protection level")).transpose()?.filter(|&level| level > 0.0);
    let buffer = tokens.number("control rule buffer")?;
    let origin = tokens.here();
    tokens.mark("projection.control_rule.buffers");
    tokens.note_if(method == 0 && buffer != 1.0, "the buffer has no effect without a control rule");
    if method > 0 && buffer > 1.0 {
        tokens.warn(&origin, "the control rule's buffer is above 1, so the forecast fishes above its limit");
    }
    let buffers = if buffer < 0.0 { from_each_year(tokens, "buffer by year", 1, projected)? } else { BTreeMap::new() };
    if method > 0 && buffer < 0.0 && !buffers.contains_key(projected.start()) {
        tokens.warn(
            &origin,
            format_args!("no buffer is listed for {}, so it is 0 until the first that is", projected.start()),
        );
    }
    // A negative upper level stands for BMSY.
    let (upper, anchor) = if upper < 0.0 { (1.0, Anchor::Msy) } else { (upper, Anchor::Unfished) };
    projection.closure = closure.filter(|_| method == 0).map(|share| BiomassLevel { share, anchor });
    projection.control_rule = (method > 0).then(|| ControlRule {
        ramp: if method % 2 == 1 { Ramp::Catch } else { Ramp::Rate },
        upper,
        lower: lower.abs(),
        buffer: buffer.max(0.0),
        buffers: buffers.into_iter().map(|(year, row)| (year, row[0])).collect(),
        buffer_on_catch: method > 2,
        closure,
        anchor,
    });
    Ok(())
}

/// A list in which each row holds from its year on, over any rows above it. Years are moved within `years`, and
/// any negative year closes the list.
fn from_each_year(tokens: &mut Tokens, name: &str, width: usize, years: &Years) -> Read<BTreeMap<Year, Vec<f64>>> {
    let mut rows = BTreeMap::new();
    loop {
        let year = tokens.integer(name)?;
        let values = tokens.numbers(width, name)?;
        if year < 0 {
            return Ok(rows);
        }
        let year = year.clamp(*years.start(), *years.end());
        rows.retain(|&earlier, _| earlier < year);
        rows.insert(year, values);
    }
}

/// A list of a positive value for some fisheries, by their places.
fn by_fishery(tokens: &mut Tokens, data: &Data, name: &str) -> Read<BTreeMap<usize, f64>> {
    let mut rows = BTreeMap::new();
    while let Some(number) = tokens.row(name, 2)? {
        rows.insert(data.fishery(tokens, number)?, tokens.number(name)?);
    }
    rows.retain(|_, value| *value > 0.0);
    Ok(rows)
}

/// A row for each season. Releases differ in whether the surveys have columns.
fn relative_f_table(tokens: &mut Tokens, data: &Data) -> Read<RelativeF> {
    let has_surveys = tokens.next_row_width() == data.fleets.len();
    let mut table = RelativeF::new();
    for _ in 0..data.calendar.seasons() {
        for (place, fleet) in data.fleets.iter().enumerate() {
            if fleet.catches.is_some() {
                table.entry(place).or_default().push(tokens.number("relative F")?);
            } else if has_surveys {
                tokens.skip(1, "relative F")?;
            }
        }
    }
    Ok(table)
}

/// From the basis of relative F to the end of the allocations.
pub(super) fn shares_and_limits(
    layout: Layout,
    tokens: &mut Tokens,
    data: &Data,
    projection: &mut Projection,
) -> Read<()> {
    let given = tokens.within("forecast relative F basis", 1..=2)? == 2;
    tokens.mark("projection.relative_f");
    let limits = &mut projection.limits;
    let seasons = data.calendar.seasons();
    let basis = tokens.integer("forecast catch basis")?;
    tokens.require((2..=6).contains(&basis), "2 or 3 for weight, or 5 or 6 for numbers")?;
    if basis == 4 {
        tokens.read_as(5, "SS3 finds no F from the numbers selected, so they are taken as the numbers killed");
    }
    limits.units = if basis > 3 { CatchUnits::Numbers } else { CatchUnits::Biomass };
    limits.retained = matches!(basis, 3 | 6);
    let is_table = RELATIVE_F_TABLE.applies(tokens, given && layout < Layout::Present);
    if is_table {
        projection.relative_f = relative_f_table(tokens, data)?;
    }
    while given
        && !is_table
        && let Some(season) = tokens.row("season of the relative F", 3)?
    {
        tokens.require((1..=seasons as i32).contains(&season), format_args!("a season from 1 to {seasons}"))?;
        let fleet = tokens.integer("fleet of the relative F").and_then(|number| data.fishery(tokens, number))?;
        projection.relative_f.entry(fleet).or_insert(vec![0.0; seasons])[season as usize - 1] =
            tokens.number("relative F")?;
    }
    tokens.require(!given || !projection.relative_f.is_empty(), "a relative F for some fleet")?;
    for (place, fleet) in data.fleets.iter().enumerate().filter(|_| given) {
        let is_landing = fleet.catches.as_ref().is_some_and(|catches| catches.bycatch.is_none());
        if is_landing && !projection.relative_f.contains_key(&place) {
            tokens.warn(&tokens.this_line(), format_args!("\"{}\" has no relative F, which is read as 0", fleet.name));
        }
    }
    limits.fleet_caps = by_fishery(tokens, data, "fleet catch cap")?;
    while let Some(area) = tokens.row("area catch cap", 2)? {
        tokens.require((1..=data.dimensions.areas as i32).contains(&area), "one of the model's areas")?;
        limits.area_caps.insert(area as usize - 1, tokens.number("area catch cap")?);
    }
    limits.area_caps.retain(|_, cap| *cap > 0.0);
    if data.dimensions.areas == 1 {
        limits.total_cap = limits.area_caps.remove(&0);
    }
    let groups = by_fishery(tokens, data, "allocation group")?.into_iter();
    limits.groups = groups.map(|(fleet, group)| (fleet, (group as usize).clamp(1, MAX_FLEETS) - 1)).collect();
    tokens.mark("projection.allocation");
    if let Some(last) = limits.groups.values().max() {
        limits.allocation = from_each_year(tokens, "allocation", last + 1, &(data.calendar.last_year + 1..=Year::MAX))?;
    }
    Ok(())
}

/// The kind of amount that a basis stands for: dead catch (2), retained catch (3) or fishing mortality.
fn amount_of(tokens: &mut Tokens, basis: i32) -> Read<fn(f64) -> FixedAmount> {
    tokens.require(basis >= 2, "2 or 3 for catch, or 99 for F")?;
    if basis > 3 && basis != 99 {
        tokens.read_as(99, "SS3 takes any basis above 3 as F");
    }
    Ok(match basis {
        2 => FixedAmount::Catch,
        3 => FixedAmount::Retained,
        _ => FixedAmount::Rate,
    })
}

pub(super) fn fixed_fishing(tokens: &mut Tokens, data: &Data, years: usize) -> Read<Vec<FixedFishing>> {
    let basis = tokens.integer("basis of the fixed catches")?;
    let shared_basis = (basis != -1).then(|| amount_of(tokens, basis));
    let width = if shared_basis.is_some() { 4 } else { 5 };
    let projected = data.calendar.last_year + 1..=data.calendar.last_year + years as Year;
    let mut fixed = Vec::<FixedFishing>::new();
    let mut left_out = Vec::new();
    while let Some(year) = tokens.row("year of a fixed catch", width)? {
        let origin = tokens.this_line();
        if !projected.contains(&year) {
            tokens.skip(width - 1, "fixed catch")?;
            left_out.push(origin);
            continue;
        }
        let season = tokens.count("season of a fixed catch", 1..=data.calendar.seasons())? - 1;
        let fleet = tokens.count("fleet of a fixed catch", 1..=data.fleets.len())? - 1;
        let value = tokens.number("fixed catch")?;
        let amount = match &shared_basis {
            Some(amount) => amount.clone(),
            None => tokens.integer("basis of a fixed catch").map(|basis| amount_of(tokens, basis))?,
        };
        if let Some(place) = fixed.iter().position(|row| (row.year, row.season, row.fleet) == (year, season, fleet)) {
            tokens.warn(&fixed.remove(place).origin, "a later row replaces this fixed catch");
        }
        if data.fleets[fleet].catches.is_some() && value > -1.0 {
            fixed.push(FixedFishing { year, season, fleet, amount: amount?(value), origin });
        } else {
            left_out.push(origin);
        }
    }
    tokens.note_rows(&left_out, "fixed catches of -1, of a survey, or outside the forecast years");
    Ok(fixed)
}

/// The projection, with retained catch restated as dead catch wherever no fish are discarded.
pub(super) fn for_fleets(mut projection: Projection, fleets: &[Fleet]) -> Projection {
    projection.limits.retained &= fleets.iter().any(|fleet| fleet.catches.is_some() && fleet.retention.is_some());
    for fixed in projection.fixed.iter_mut().filter(|fixed| fleets[fixed.fleet].retention.is_none()) {
        if let FixedAmount::Retained(catch) = fixed.amount {
            fixed.amount = FixedAmount::Catch(catch);
        }
    }
    projection
}
