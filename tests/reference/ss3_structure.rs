//! The reference assessments with areas, growth patterns, platoons, settlements, tags and bycatch, against Stock
//! Synthesis v3.30.24.2.

use crate::reference::ss3_lengths::assert_cases_match;
use crate::workspace::{Workspace, structure_case};

const CASES: [&str; 11] = [
    "platoons",
    "tags",
    "three-areas",
    "two-morphs",
    "size-frequency",
    "spiny-dogfish-2011",
    "vermilion-snapper",
    "yellowtail-snapper-pr-2025",
    "opakapaka-2024",
    "skipjack-indian",
    "swordfish-indian",
];

#[test]
#[ignore = "needs BARANOV_CASES"]
fn the_cases_match_at_and_off_the_mode_before_and_after_conversion() {
    assert_cases_match(&CASES, structure_case);
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn the_numbers_and_series_of_each_area_and_morph_are_those_of_the_report() {
    for name in ["three-areas", "two-morphs"] {
        let options = format!("--against {}", structure_case(&format!("{name}/off-mode")));
        let found = Workspace::new().json("check", &structure_case(&format!("{name}/model")), &options);
        let mut series = found["series"].as_array().unwrap().iter();
        assert!(series.any(|pair| pair["name"] == "spawning_biomass_by_area.2"), "{name}");
        for stage in ["numbers at age", "series"] {
            let stage = found["stages"].as_array().unwrap().iter().find(|found| found["name"] == stage).unwrap();
            assert_eq!(stage["differing"], 0, "{name}: {stage}");
        }
    }
}
