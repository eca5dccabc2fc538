//! Environmental series, and the kinds of data that the model cannot predict.

use super::timing::{Clock, Heading};
use super::{Data, morphs, tags};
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
pub(super) fn last_sections(tokens: &mut Tokens, data: &mut Data, clock: &mut Clock) -> Read<()> {
    tags::read(tokens, data)?;
    morphs::read(tokens, data, clock)?;
    if tokens.number("use selectivity data")? != 0.0 {
        tokens.read_as(0, "SS3 does not use this option yet");
    }
    Ok(())
}
