//! The parameters of tags. Tags may be present only if they carry no weight, so all that counts is their priors.

use super::Control;
use super::lines::Numbers;
use super::slots::Group;
use crate::formats::admb::tokens::Read;

/// Titles, and the lines that SS3 writes if the file has none.
const BY_GROUP: [(&str, Numbers); 3] = [
    ("TG_loss_init_", [-10.0, 10.0, -7.0, -7.0, 0.001, 1.0, -4.0]),
    ("TG_loss_chronic_", [-10.0, 10.0, -7.0, -7.0, 0.001, 1.0, -4.0]),
    ("TG_overdispersion_", [1.0, 10.0, 2.0, 2.0, 0.001, 1.0, -4.0]),
];
const BY_FISHERY: [(&str, Numbers); 2] = [
    ("TG_report_fleet:_", [-10.0, 10.0, 7.0, 7.0, 0.001, 1.0, -4.0]),
    ("TG_rpt_decay_fleet:_", [-4.0, 0.0, 0.0, 0.0, 2.0, 6.0, -4.0]),
];

impl Control<'_> {
    pub fn tag_parameters(&mut self) -> Read<()> {
        let given = self.tokens.integer("tag parameters")? == 1;
        let Some((groups, _)) = self.data.tags else { return Ok(()) };
        let fleets = self.data.fleets.iter().zip(1..);
        let fisheries: Vec<usize> =
            fleets.filter(|(fleet, _)| fleet.catches.is_some()).map(|(_, number)| number).collect();
        for (kinds, numbers) in [(&BY_GROUP[..], (1..=groups).collect()), (&BY_FISHERY[..], fisheries)] {
            for (title, generated) in kinds {
                for title in numbers.iter().map(|number| format!("{title}{number}")) {
                    let line = if given {
                        self.constant_line(Group::Tags, &title)?
                    } else {
                        self.line(Group::Tags, &title, *generated, self.tokens.here())
                    };
                    self.idle(&line)?;
                }
            }
        }
        Ok(())
    }
}
