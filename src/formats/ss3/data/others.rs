//! Environmental series, and the kinds of data that the model cannot predict.

use super::Data;
use super::timing::{Clock, Heading};
use crate::formats::admb::tokens::{Read, Tokens};
use crate::formats::ss3::components::{BODY_SIZE, DISCARDS, SIZE_AT_AGE, SIZE_FREQUENCIES};
use crate::stock::Origin;

const BODY_SIZE_COLUMNS: usize = 7;
/// Before SS3 3.30.12, no column said whether a mean body size is a length or a weight.
const OLD_BODY_SIZE_COLUMNS: usize = 6;

/// A fleet's observations of a kind that the model cannot predict, unless a negative fleet leaves them out.
pub(in crate::formats::ss3) struct Unmodelled {
    /// SS3's number for the component whose lambda weighs them.
    pub component: i32,
    pub fleet: usize,
    pub what: &'static str,
    pub origin: Origin,
}

impl Data {
    pub(super) fn add_unmodelled(&mut self, component: i32, what: &'static str, heading: &Heading, origin: &Origin) {
        let known = self.unmodelled.iter().any(|known| (known.what, known.fleet) == (what, heading.fleet));
        if heading.used && !known {
            self.unmodelled.push(Unmodelled { component, fleet: heading.fleet, what, origin: origin.clone() });
        }
    }
}

/// Passes over a list of observations, which the value at `switch` has switched on.
fn list(
    tokens: &mut Tokens,
    data: &mut Data,
    clock: &mut Clock,
    component: i32,
    what: &'static str,
    switch: &Origin,
    width: usize,
) -> Read<()> {
    let mut unused = Vec::new();
    while let Some(heading) = clock.heading(tokens, what, width)? {
        data.add_unmodelled(component, what, &heading, switch);
        if !heading.used {
            unused.push(heading.origin);
        }
        tokens.skip(width - 3, what)?;
    }
    tokens.note_rows(&unused, &format!("{what} that are not in the likelihood"));
    Ok(())
}

pub(super) fn discards_and_body_size(tokens: &mut Tokens, data: &mut Data, clock: &mut Clock) -> Read<()> {
    let fleets = tokens.count_or_none("number of fleets with discards", data.fleets.len())?;
    let switch = tokens.here();
    if fleets > 0 {
        tokens.skip(3 * fleets, "discard settings")?;
        list(tokens, data, clock, DISCARDS, "discard data", &switch, 5)?;
    }
    if tokens.integer("use mean body size")? > 0 {
        let switch = tokens.here();
        tokens.skip(1, "degrees of freedom of mean body size")?;
        let width =
            if tokens.next_row_width() == OLD_BODY_SIZE_COLUMNS { OLD_BODY_SIZE_COLUMNS } else { BODY_SIZE_COLUMNS };
        tokens.note_if(width == OLD_BODY_SIZE_COLUMNS, "mean body size has 6 columns, as before SS3 3.30.12");
        list(tokens, data, clock, BODY_SIZE, "mean body size data", &switch, width)?;
    }
    Ok(())
}

pub(super) fn after_ages(tokens: &mut Tokens, data: &mut Data, clock: &mut Clock) -> Read<()> {
    if tokens.integer("use mean size at age")? > 0 {
        let switch = tokens.here();
        let width = 7 + 2 * data.dimensions.sexes * data.ageing.bins.len();
        list(tokens, data, clock, SIZE_AT_AGE, "mean size at age data", &switch, width)?;
    }
    let variables = tokens.integer("number of environmental variables")?;
    tokens.mark("tables.covariates");
    while variables > 0
        && let Some(year) = tokens.row("year of environmental data", 3)?
    {
        let variable = tokens.within("environmental variable", 1..=variables)?;
        data.environment.entry(variable).or_default().push((year, tokens.number("environmental value")?));
    }
    size_frequencies(tokens, data, clock)?;
    tags(tokens, data)?;
    if tokens.integer("use morph compositions")? != 0 {
        tokens.refuse_if(true, "morph compositions are");
        let rows = tokens.length("number of morph compositions")?;
        let morphs = tokens.length("number of morphs")?;
        tokens.skip(1 + rows * (5 + morphs), "morph compositions")?;
    }
    if tokens.number("use selectivity data")? != 0.0 {
        tokens.read_as(0, "SS3 does not use this option yet");
    }
    Ok(())
}

fn size_frequencies(tokens: &mut Tokens, data: &mut Data, clock: &mut Clock) -> Read<()> {
    let given = tokens.integer("number of size frequency methods")?;
    let switch = tokens.here();
    // A negative count announces the count itself, and a choice of likelihood.
    let methods = if given < 0 { tokens.length("number of size frequency methods")? } else { given as usize };
    let bins: Vec<_> = (0..methods).map(|_| tokens.length("number of size bins")).collect::<Read<_>>()?;
    tokens.skip(3 * methods, "size frequency settings")?;
    let rows: Vec<_> = (0..methods).map(|_| tokens.length("number of size frequencies")).collect::<Read<_>>()?;
    if given == -1 {
        tokens.skip(methods, "size frequency likelihood")?;
        for _ in 0..methods {
            data.theta(tokens, "size frequency Dirichlet parameter", "theta)_Sz")?;
        }
    }
    tokens.skip(bins.iter().sum(), "size bin")?;
    for (bins, rows) in bins.into_iter().zip(rows) {
        for _ in 0..rows {
            tokens.skip(1, "size frequency method")?;
            let year = tokens.integer("size frequency year")?;
            let width = 6 + data.dimensions.sexes * bins;
            if let Some(heading) = clock.after_year(tokens, year, "size frequency", width)? {
                data.add_unmodelled(SIZE_FREQUENCIES, "size frequency data", &heading, &switch);
                tokens.skip(width - 3, "size frequency")?;
            }
        }
    }
    Ok(())
}

fn tags(tokens: &mut Tokens, data: &mut Data) -> Read<()> {
    let layout = tokens.integer("use tags")?;
    if layout <= 0 {
        return Ok(());
    }
    let switch = tokens.here();
    let groups = tokens.length("number of tag groups")?;
    data.tags = Some((groups, switch));
    let recaptures = tokens.length("number of recaptures")?;
    tokens.skip(2 + usize::from(layout == 2) + 8 * groups + 5 * recaptures, "tag data")
}
