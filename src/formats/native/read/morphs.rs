//! The table of morph compositions, and its settings.

use super::cells::{RowKeys, timing, year};
use super::parameter::Reader;
use crate::formats::native::keys::{morph_composition, top};
use crate::formats::native::observations::{SAMPLE, check_distinct};
use crate::formats::native::tree::Node;
use crate::formats::table::Table;
use crate::stock::{Fleet, InputError, LikelihoodWeight, MorphComposition, MorphCompositions};

impl Reader<'_> {
    pub(super) fn morph_compositions(
        &mut self,
        root: &Node,
        table: Option<&Table>,
        fleets: &[Fleet],
    ) -> Result<Option<MorphCompositions>, InputError> {
        let Some(table) = table else {
            self.note_if_given(root, top::MORPH_COMPOSITION, "has no effect without tables.morph_compositions");
            return Ok(None);
        };
        let patterns = table.expect_ages(&["year", "month", "fleet", "sample_size"], &["used", "timing", SAMPLE])?;
        let count = self.dimensions.growth_patterns;
        if !patterns.iter().copied().eq(1..=count) {
            let problem = table.origin().error("the numbered columns are not the model's growth patterns");
            return Err(problem.help(format!("give a column for each growth pattern, from 1 to {count}")));
        }
        check_distinct(table, "morph composition")?;
        let keys = RowKeys::new(fleets, self.calendar);
        let mut observations = Vec::new();
        for row in table.rows() {
            observations.push(MorphComposition {
                year: year(&row)?,
                month: row.number("month")?,
                fleet: keys.fleet(&row)?,
                timing: timing(&row)?,
                sample_size: row.number("sample_size")?,
                amounts: row.by_age(&patterns)?,
                used: row.flag("used", true)?,
                origin: row.origin.clone(),
            });
        }
        let mut morphs = MorphCompositions { observations, added_constant: 0.0, weight: LikelihoodWeight::of(1.0) };
        let section = root.section(top::MORPH_COMPOSITION);
        morph_composition::read_fields(section.keys(&morph_composition::names())?, &mut morphs)?;
        Ok(Some(morphs))
    }
}
