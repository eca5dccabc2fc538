//! Environmental series, and the kinds of data that the model cannot predict.

use super::Data;
use super::timing::Heading;
use crate::formats::admb::tokens::{Read, Tokens};
use crate::stock::Origin;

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

pub(super) fn environment(tokens: &mut Tokens, data: &mut Data) -> Read<()> {
    let variables = tokens.integer("number of environmental variables")?;
    tokens.mark("tables.covariates");
    while variables > 0
        && let Some(year) = tokens.row("year of environmental data", 3)?
    {
        let variable = tokens.within("environmental variable", 1..=variables)?;
        data.environment.entry(variable).or_default().push((year, tokens.number("environmental value")?));
    }
    Ok(())
}

/// Tags, morph compositions and data on selectivity.
pub(super) fn last_sections(tokens: &mut Tokens, data: &mut Data) -> Read<()> {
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
