//! The real reference assessments.

use std::path::{Path, PathBuf};

use baranov::internals::{Sources, Stock, load, stock_at};

pub const HAKE: &str = "hake-2025";
pub const SARDINE: &str = "sardine-2024";
pub const PETRALE: &str = "petrale-2023";
pub const YELLOWTAIL: &str = "yellowtail-rockfish-2025";

/// The folder of the assessments that have no lengths.
const BY_AGE: &str = "ss3";
const CASES: [(&str, &str); 16] = [
    (BY_AGE, HAKE),
    (BY_AGE, "hake-2018"),
    (BY_AGE, SARDINE),
    (BY_AGE, "sardine-iberian"),
    ("ss3-lengths", "alaska-skate-2023"),
    ("ss3-lengths", "albacore-south-atlantic"),
    ("ss3-lengths", "big-skate-2019"),
    ("ss3-lengths", PETRALE),
    ("ss3-lengths", "striped-marlin-swpo-2025"),
    ("ss3-lengths", YELLOWTAIL),
    ("ss3-structure", "opakapaka-2024"),
    ("ss3-structure", "skipjack-indian"),
    ("ss3-structure", "spiny-dogfish-2011"),
    ("ss3-structure", "swordfish-indian"),
    ("ss3-structure", "vermilion-snapper"),
    ("ss3-structure", "yellowtail-snapper-pr-2025"),
];

pub struct Case {
    pub name: &'static str,
    folder: PathBuf,
    pub has_lengths: bool,
    /// How many seeds it is sampled with.
    pub seeds: u32,
    /// The name of its version in TMB, if it has one.
    pub tmb_model: Option<&'static str>,
}

/// Parameter values that are stored with a case.
#[derive(Clone, Copy)]
pub enum Point {
    Mode,
    OffMode,
}

impl Case {
    pub fn names() -> impl Iterator<Item = &'static str> {
        CASES.into_iter().map(|(_, name)| name)
    }

    pub fn all(cases: &Path) -> Vec<Self> {
        let case = |(group, name)| Self {
            name,
            folder: cases.join(group).join(name),
            has_lengths: group != BY_AGE,
            seeds: if [HAKE, SARDINE, PETRALE].contains(&name) { 3 } else { 1 },
            tmb_model: match name {
                HAKE => Some("hake"),
                YELLOWTAIL => Some("yellowtail"),
                _ => None,
            },
        };
        CASES.map(case).into()
    }

    pub fn model(&self) -> PathBuf {
        self.folder.join("model")
    }

    pub fn par_file(&self, point: Point) -> PathBuf {
        self.folder.join(match point {
            Point::Mode => "mode/ss3.par",
            Point::OffMode => "off-mode/ss3.par",
        })
    }

    /// The model, with the point for its starting values.
    pub fn stock_at(&self, point: Point) -> Stock {
        let mut sources = Sources::default();
        let stock = load(&self.model(), &[], &mut sources).expect("the model loads");
        stock_at(stock, &self.par_file(point), &mut sources).expect("the parameters load")
    }
}
