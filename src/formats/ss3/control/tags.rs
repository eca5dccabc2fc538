//! The parameters of tags, whose phases may make one line stand for another.

use std::collections::BTreeSet;

use super::Control;
use super::lines::{Line, Numbers};
use super::slots::Group;
use crate::formats::admb::tokens::Read;
use crate::stock::{Origin, ParameterId, TagParameter, TagQuantity, TagWeights, Tags};

/// The phase that asks for the parameter of the group or fleet before. One that is `n` lower asks for line `n`.
const AS_BEFORE: i32 = -1000;
/// SS3 puts this in place of an overdispersion, or its lower bound, that is below 1.
const LEAST_OVERDISPERSION: f64 = 1.001;

/// Each quantity in the order of the file, with its title and the line that SS3 writes if the file has none.
const SECTIONS: [(TagQuantity, &str, Numbers); 5] = [
    (TagQuantity::InitialLoss, "TG_loss_init_", [-10.0, 10.0, -7.0, -7.0, 0.001, 1.0, -4.0]),
    (TagQuantity::ChronicLoss, "TG_loss_chronic_", [-10.0, 10.0, -7.0, -7.0, 0.001, 1.0, -4.0]),
    (TagQuantity::Overdispersion, "TG_overdispersion_", [1.0, 10.0, 2.0, 2.0, 0.001, 1.0, -4.0]),
    (TagQuantity::Reporting, "TG_report_fleet:_", [-10.0, 10.0, 7.0, 7.0, 0.001, 1.0, -4.0]),
    (TagQuantity::ReportingDecay, "TG_rpt_decay_fleet:_", [-4.0, 0.0, 0.0, 0.0, 2.0, 6.0, -4.0]),
];

/// A line of the file, and its parameter.
pub(super) struct TagLine {
    quantity: TagQuantity,
    line: Line,
    id: ParameterId,
}

impl Control<'_> {
    pub fn tag_parameters(&mut self) -> Read<Vec<TagLine>> {
        let is_given = self.tokens.integer("tag parameters")? == 1;
        let Some((tags, _)) = &self.data.tags else { return Ok(Vec::new()) };
        let groups: Vec<usize> = (1..=tags.releases.len()).collect();
        let fleets = self.data.fleets.iter().zip(1..);
        let fisheries: Vec<usize> =
            fleets.filter(|(fleet, _)| fleet.catches.is_some()).map(|(_, number)| number).collect();
        let mut lines = Vec::new();
        for (quantity, title, generated) in SECTIONS {
            let numbers = if TagQuantity::OF_RELEASES.contains(&quantity) { &groups } else { &fisheries };
            for (place, number) in numbers.iter().enumerate() {
                let title = format!("{title}{number}");
                let mut line = if is_given {
                    self.constant_line(Group::Tags, &title)?
                } else {
                    self.line(Group::Tags, &title, generated, self.tokens.here())
                };
                if !is_given && place > 0 && quantity != TagQuantity::ChronicLoss {
                    line.phase = AS_BEFORE;
                }
                if line.prior_sd <= 0.0 {
                    line.prior_type = 0;
                }
                if quantity == TagQuantity::Overdispersion {
                    self.raise_overdispersion(&mut line);
                }
                lines.push(TagLine { quantity, id: self.add(&line)?, line });
            }
        }
        Ok(lines)
    }

    fn raise_overdispersion(&mut self, line: &mut Line) {
        if line.bounds.lower < 1.0 {
            line.bounds.lower = LEAST_OVERDISPERSION;
        }
        if line.value < 1.0 {
            let message = format!("{} is below 1, and is raised to {LEAST_OVERDISPERSION}, as in SS3", line.name);
            self.tokens.warn(&line.origin, message);
            line.value = LEAST_OVERDISPERSION;
            self.slots.restate(&line.label, line.value, line.phase < 0);
        }
    }

    /// The tags with their parameters, unless they have no weight in the end. Their lambdas are already set.
    pub fn complete_tags(&mut self, lines: &[TagLine]) -> Read<Option<Tags>> {
        let Some((mut tags, origin)) = self.data.tags.take() else { return Ok(None) };
        let has_fleets = self.data.fleets.len() > 1;
        let weighs =
            |weights: &TagWeights| weights.recaptures.last > 0.0 || (has_fleets && weights.composition.last > 0.0);
        let has_weight = tags.releases.iter().any(|release| weighs(&release.weights));
        let mut taken = BTreeSet::new();
        if has_weight {
            self.give_to_releases(&mut tags, lines, &mut taken)?;
            self.give_to_fleets(&mut tags, lines, &mut taken)?;
            self.warn_of_tags(&tags, &origin);
            self.compatibility.sex_change_loses_tags = true;
        } else {
            self.tokens.note(&origin, "the tags have lambdas of 0");
        }
        for idle in lines.iter().filter(|line| !taken.contains(&line.id)) {
            self.set_aside(idle.id.into());
        }
        Ok(has_weight.then_some(tags))
    }

    /// A mirror counts from the first line of its own quantity. The first group's parameters serve as those for all.
    fn give_to_releases(&mut self, tags: &mut Tags, lines: &[TagLine], taken: &mut BTreeSet<ParameterId>) -> Read<()> {
        let is_left_out: Vec<bool> =
            tags.histories(&self.data.calendar).iter().map(|history| history.fitted_periods().is_empty()).collect();
        for (section, quantity) in TagQuantity::OF_RELEASES.into_iter().enumerate() {
            let first = section * tags.releases.len();
            let is_overdispersion = quantity == TagQuantity::Overdispersion;
            let mut before = is_overdispersion.then_some(first);
            for (place, release) in tags.releases.iter_mut().enumerate() {
                let source = source_of(lines, first + place, first, before)?;
                // SS3 looks for an overdispersion only in the groups that it fits.
                if !(is_overdispersion && is_left_out[place]) {
                    before = source;
                }
                let Some(id) = source.map(|source| lines[source].id) else { continue };
                if tags.common.get(&quantity).is_none_or(|common| common.id != id) {
                    let parameters = if place == 0 { &mut tags.common } else { &mut release.parameters };
                    parameters.insert(quantity, take(id, quantity, taken));
                }
            }
        }
        Ok(())
    }

    /// A mirror counts from the first of all lines. SS3 gives the `n`th line to fleet `n`, even if that is a survey.
    fn give_to_fleets(&mut self, tags: &mut Tags, lines: &[TagLine], taken: &mut BTreeSet<ParameterId>) -> Read<()> {
        for quantity in TagQuantity::OF_FLEETS {
            let mut before = None;
            for (fleet, place) in (0..lines.len()).filter(|&place| lines[place].quantity == quantity).enumerate() {
                let line = &lines[place].line;
                let Some(source) = source_of(lines, place, 0, before)? else {
                    let problem = line.field("phase").error(format!("{} has no fleet before it to mirror", line.name));
                    return Err(problem.help("give it a phase above -1000; SS3 stops here too"));
                };
                before = Some(source);
                if lines[source].quantity != quantity && line.phase < AS_BEFORE {
                    let message = format!(
                        "{} takes the value of {}, since SS3 counts a fleet's mirror from the first of all tag lines",
                        line.name, lines[source].line.name
                    );
                    self.tokens.warn(&line.origin, message);
                }
                if self.data.fleets[fleet].catches.is_some() {
                    tags.by_fleet.entry(fleet).or_default().insert(quantity, take(lines[source].id, quantity, taken));
                }
            }
        }
        Ok(())
    }

    fn warn_of_tags(&mut self, tags: &Tags, origin: &Origin) {
        let Control { data, tokens, .. } = self;
        for (place, fleet) in data.fleets.iter().enumerate() {
            let returns_tags = tags.recaptures.iter().any(|row| row.fleet == place && row.recaptured > 0.0);
            if returns_tags && !tags.by_fleet.contains_key(&place) {
                let message = format!(
                    "\"{}\" has recaptures, but none are expected: in SS3 only fisheries have reporting rates, and \
                     only if no survey before them moves their number past the count of fisheries",
                    fleet.name
                );
                tokens.warn(origin, message);
            }
        }
        if let Some(row) = tags.recaptures.iter().find(|row| row.year > data.calendar.last_year && row.recaptured > 0.0)
        {
            tokens.warn(&row.origin, "recaptures after the last year are fitted, as in SS3, though none are expected");
        }
        if tags.recaptures.iter().any(|row| row.year > data.last_fitted_year && row.year <= data.calendar.last_year) {
            let message = format!(
                "recaptures after the retrospective year are fitted, as in SS3; to leave them out, give --set \
                 tags.last_year={}",
                data.last_fitted_year
            );
            tokens.warn(origin, message);
        }
    }
}

/// The line whose value a line takes. A numbered mirror counts from `first`, and takes that line's own value even if it
/// is a mirror too.
fn source_of(lines: &[TagLine], place: usize, first: usize, before: Option<usize>) -> Read<Option<usize>> {
    let line = &lines[place].line;
    if line.phase >= AS_BEFORE {
        return Ok(if line.phase == AS_BEFORE { before } else { Some(place) });
    }
    let number = line.phase.abs_diff(AS_BEFORE) as usize;
    if first + number > lines.len() {
        let problem = line.field("phase").error(format!("{} mirrors a line that the file lacks", line.name));
        return Err(problem.help(format!("give a phase from -1001 to -{}", 1000 + lines.len() - first)));
    }
    Ok(Some(first + number - 1))
}

/// The first place that takes a parameter names it.
fn take(id: ParameterId, quantity: TagQuantity, taken: &mut BTreeSet<ParameterId>) -> TagParameter {
    TagParameter { id, is_logit: quantity.logit_key().is_some(), is_mirror: !taken.insert(id) }
}
