//! Morph compositions.

use super::Data;
use super::timing::Clock;
use crate::formats::admb::tokens::{Read, Tokens};
use crate::stock::{LikelihoodWeight, MorphComposition, MorphCompositions};

/// Year, month, fleet, partition and sample size.
const LEADING_FIELDS: usize = 5;

pub(super) fn read(tokens: &mut Tokens, data: &mut Data, clock: &mut Clock) -> Read<()> {
    if tokens.integer("use morph compositions")? == 0 {
        return Ok(());
    }
    let rows = tokens.length("number of morph compositions")?;
    let morphs = tokens.length("number of morphs")?;
    let added_constant = tokens.number("constant added to morph compositions")?;
    tokens.mark("morph_composition");
    let mut observations = Vec::new();
    for _ in 0..rows {
        let year = tokens.integer("morph composition year")?;
        let Some(heading) = clock.after_year(tokens, year, "morph composition", LEADING_FIELDS + morphs)? else {
            continue;
        };
        if heading.marks_super_period {
            let problem = heading.origin.field("morph composition month").error("the month is negative");
            return Err(problem.help("morph compositions have no super-periods; SS3 stops here too"));
        }
        // Whatever the partition, the sample is of the retained fish.
        tokens.skip(1, "morph composition partition")?;
        observations.push(MorphComposition {
            year,
            month: heading.month,
            fleet: heading.fleet,
            timing: heading.timing,
            sample_size: tokens.number("morph composition sample size")?,
            amounts: tokens.numbers(morphs, "morph composition")?,
            used: heading.used,
            origin: heading.origin,
        });
    }
    if !observations.is_empty() {
        data.morphs = Some(MorphCompositions { observations, added_constant, weight: LikelihoodWeight::of(1.0) });
    }
    Ok(())
}
