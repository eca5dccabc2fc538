//! The tables of values at age and at length.

use super::text::Text;
use crate::stock::Year;

/// In the order in which they are computed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum CurveKind {
    MeanLength,
    Weight,
    Fecundity,
    NaturalMortality,
    LengthSelectivity,
    Retention,
    DiscardMortality,
    Selectivity,
    Numbers,
    FishingMortality,
}

/// One row of such a table. An index that the table lacks is 0.
pub struct Curve {
    pub kind: CurveKind,
    pub fleet_index: Option<usize>,
    pub year: Year,
    pub season: usize,
    pub area: usize,
    pub group: Group,
    pub values: Vec<f64>,
}

impl Curve {
    /// Whether its table has rows for each area.
    pub fn has_area(&self) -> bool {
        matches!(self.kind, CurveKind::NaturalMortality | CurveKind::Numbers | CurveKind::FishingMortality)
    }
}

/// The fish that a row is about, counted from 0.
#[derive(Clone, Copy)]
pub enum Group {
    Sex(usize),
    /// SS3 numbers its morphs by sex, within that by growth pattern, then by settlement, and last by platoon.
    Morph(usize),
}

/// Where a report holds one kind of curve.
struct Source {
    kind: CurveKind,
    title: &'static str,
    /// A column, and the word in it that marks the rows of this kind.
    rows: (&'static str, &'static str),
    by_fleet: bool,
}

const SOURCES: [Source; 10] = [
    Source { kind: CurveKind::MeanLength, title: "MEAN_SIZE_TIMESERIES", rows: ("subseas", "1"), by_fleet: false },
    Source { kind: CurveKind::LengthSelectivity, title: "LEN_SELEX", rows: ("factor", "Lsel"), by_fleet: true },
    Source { kind: CurveKind::Retention, title: "LEN_SELEX", rows: ("factor", "Ret"), by_fleet: true },
    Source { kind: CurveKind::DiscardMortality, title: "LEN_SELEX", rows: ("factor", "Mort"), by_fleet: true },
    Source { kind: CurveKind::NaturalMortality, title: "Natural_Mortality", rows: ("era", "TIME"), by_fleet: false },
    Source { kind: CurveKind::Weight, title: "MEAN_BODY_WT(Begin)", rows: ("seas", "1"), by_fleet: false },
    Source { kind: CurveKind::Fecundity, title: "AGE_SELEX", rows: ("factor", "Fecund"), by_fleet: false },
    Source { kind: CurveKind::Selectivity, title: "AGE_SELEX", rows: ("factor", "Asel"), by_fleet: true },
    Source { kind: CurveKind::Numbers, title: "NUMBERS_AT_AGE", rows: ("beg/mid", "B"), by_fleet: false },
    Source { kind: CurveKind::FishingMortality, title: "F_AT_AGE", rows: ("era", "TIME"), by_fleet: true },
];

pub(super) fn read(text: &Text) -> Vec<Curve> {
    let mut curves = Vec::new();
    for Source { kind, title, rows: (column, word), by_fleet } in SOURCES {
        let Some(table) = text.table(title, &["yr", column]) else { continue };
        // The rows of selectivity at age have a morph of 1 for either sex.
        let is_by_morph = kind != CurveKind::Selectivity && table.column("morph").is_some();
        let rows = table.rows.iter().filter(|(_, row)| table.word(row, column) == Some(word));
        curves.extend(rows.filter_map(|(_, row)| {
            Some(Curve {
                kind,
                fleet_index: if by_fleet { Some(table.index(row, "fleet")?) } else { None },
                year: table.year(row)?,
                season: table.index(row, "seas")?,
                area: table.index(row, "area")?,
                group: if is_by_morph {
                    Group::Morph(table.index(row, "morph")?)
                } else {
                    Group::Sex(table.index(row, "sex")?)
                },
                values: table.curve(row)?,
            })
        }));
    }
    curves
}
