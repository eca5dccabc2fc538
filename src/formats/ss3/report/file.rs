//! What a report holds, and where to find one.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::likelihood::{self, FleetComponent};
use super::text::Text;
use super::{Curve, FittedValue, ReportedParameter, curves, estimates, quantities};
use crate::formats::Sources;
use crate::formats::ss3::Metadata;
use crate::formats::ss3::folder::find;
use crate::formats::ss3::release::Release;
use crate::stock::{InputError, Origin};

/// In the order of how much they hold.
const FILE_NAMES: [&str; 4] = ["Report.sso", "Report.sso.gz", "ss_summary.sso", "ss_summary.sso.gz"];

/// SS3's results, to the 6 digits that it prints.
pub struct Report {
    pub path: PathBuf,
    /// The release of 3.30 that wrote the report, if it says.
    pub release: Option<Release>,
    pub objective: f64,
    /// The weighted components, under Baranov's names.
    pub components: Vec<(String, f64)>,
    pub fleet_components: Vec<FleetComponent>,
    pub parameters: Vec<ReportedParameter>,
    /// The derived quantities, under the labels of the latest release: `SSB_2020`, `annF_MSY`.
    pub derived: BTreeMap<String, f64>,
    pub curves: Vec<Curve>,
    pub fits: Vec<FittedValue>,
    /// For each release group of tags, the expected recaptures in each period that SS3 fits, and 0 in the others.
    pub recaptures: Vec<Vec<f64>>,
}

/// The fullest report in a folder.
pub fn find_report(folder: &Path) -> Option<PathBuf> {
    let has_contents = |path: &PathBuf| path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0);
    FILE_NAMES.iter().map(|name| find(folder, name)).find(has_contents)
}

/// Reads `Report.sso` or `ss_summary.sso`, plain or compressed with gzip. A folder stands for the report in it.
pub fn read_report(path: &Path) -> Result<Report, InputError> {
    let path = if path.is_dir() { find_report(path).unwrap_or(path.join(FILE_NAMES[0])) } else { path.to_owned() };
    let file = Origin::file(&path);
    let contents = Sources::default().read_unpacked(&path)?;
    if contents.trim_start().starts_with("#V3.2") {
        return Err(file.error("the report is from a version of SS3 before 3.30").help("run the model in SS3 3.30"));
    }
    let text = Text::new(&contents);
    let lacks = |what: &str| {
        file.error(format!("the file has no {what}"))
            .help("give the Report.sso or ss_summary.sso of a run of SS3 that has finished")
    };
    let (objective, components) = likelihood::components(&text).ok_or_else(|| lacks("total likelihood"))?;
    let parameters = estimates::read(&text, &file)?;
    if parameters.is_empty() {
        return Err(lacks("table of parameters"));
    }
    let derived = quantities::derived(&text);
    if derived.is_empty() {
        return Err(lacks("derived quantities"));
    }
    Ok(Report {
        release: Release::named_in(&contents),
        objective,
        components,
        fleet_components: likelihood::by_fleet(&text),
        parameters,
        derived,
        curves: curves::read(&text),
        fits: quantities::fits(&text),
        recaptures: quantities::recaptures(&text),
        path,
    })
}

impl Report {
    /// How the report's release of SS3 differs from the one that Baranov follows, as far as it bears on a model.
    pub fn release_differences(&self, model: &Metadata) -> Vec<String> {
        let Some(release) = self.release.filter(|&release| release != Release::FOLLOWED) else { return Vec::new() };
        let changes = model.changes.iter().filter_map(|change| change.in_release(release));
        let mut differences: Vec<String> = changes.map(|change| format!("The report is from {change}.")).collect();
        differences.push(format!(
            "Baranov follows SS3 {}, and the report is from {release}. To tell a difference between releases from a \
             fault, run the model in the one that Baranov follows.",
            Release::FOLLOWED
        ));
        differences
    }
}
