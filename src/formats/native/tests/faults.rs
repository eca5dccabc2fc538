//! Bad input is refused, at its place.

use std::fs;

use super::folder::{Folder, set};

#[test]
fn an_unknown_name_at_any_depth_suggests_the_nearest() {
    for (option, nearest) in [
        ("stepness=0.5", "steepness"),
        ("steepness.bonds=[0.2,1]", "bounds"),
        ("calendar.frist_year=1", "first_year"),
        ("catchability.at_survey=1", "AT_Survey"),
        ("catchability.AT_Survey.periods.2015.prior.lognorml.median=1", "lognormal"),
        ("natural_mortality.prior.lognormal.logsd=1", "log_sd"),
        ("objective.weights.prior=1", "priors"),
        ("management.rule=sardin", "sardine"),
    ] {
        let problem = set(&[option]).unwrap_err();
        assert_eq!(problem.help, Some(format!("did you mean \"{nearest}\"?").into()));
        assert!(problem.origin.to_string().starts_with(&format!("--set {option}, key")), "{problem}");
    }
}

#[test]
fn a_fault_names_its_file_line_and_field() {
    for (file, old, new, place) in [
        ("model.toml", "plus_age = 3", "plus_age = three", "line 13, key \"plus_age\""),
        ("model.toml", "plus_age = 3", "plus_age = 'three'", "line 13, key \"calendar.plus_age\""),
        ("model.toml", "plus_age = 3", "", "line 8, key \"calendar.plus_age\""),
        ("model.toml", "value = 0.5", "value = 5", "line 31, key \"natural_mortality.value\""),
        ("model.toml", "spawning_month = 7", "spawning_month = 14", "line 12, key \"calendar.spawning_month\""),
        ("model.toml", "\"indices.csv", "\"absent.csv", "line 18, key \"tables.indices\""),
        ("model.toml", "format_version = 1", "format_version = 2", "line 2, key \"format_version\""),
        ("catches.csv", "80", "-80", "line 3, column \"catch\""),
        ("catches.csv", "2,seine", "2,eggs", "line 3, column \"fleet\""),
        ("compositions.csv", "otoliths", "scales", "line 2, column \"ageing_error\""),
        ("weights.csv", "2019", "2010", "line 5, column \"year\""),
        ("weights.csv", "2,3\n", "2,4\n", "line 1, column \"3\""),
    ] {
        let folder = Folder::new();
        let name = format!("base/{file}");
        folder.write(&name, &fs::read_to_string(folder.path(&name)).unwrap().replacen(old, new, 1));
        let origin = folder.load("base", &[]).unwrap_err().origin.to_string();
        assert!(origin.ends_with(&format!("{file}, {place}")), "{new}: {origin}");
    }
}

#[test]
fn settings_that_cannot_apply_are_refused() {
    for (option, words) in [
        ("steepness", "takes a key and a value"),
        ("steepness={fixed=", "not valid TOML"),
        ("base=other", "cannot change the base"),
        ("fleets.eggs.catch_weight=2", "is for a fishery"),
        ("selectivity.seine.age_50=2", "the form \"random_walk\" takes"),
        ("initial_f.seine.3=0.1", "the model's seasons"),
        ("recruitment_deviations.late.years=[-99999,99999]", "run from"),
        ("ln_r0=nan", "takes a number"),
        ("unused.new.phase=1", "has no value"),
    ] {
        let problem = set(&[option]).unwrap_err().to_string();
        assert!(problem.contains(words), "{option}: {problem}");
    }
}

#[test]
fn a_base_that_is_missing_circular_or_too_deep_is_refused() {
    let folder = Folder::new();
    let message = |name| folder.load(name, &[]).unwrap_err().message;
    for link in 0..40 {
        folder.write(&format!("{link}.toml"), &format!("base = '{}.toml'", link + 1));
    }
    assert!(message("30.toml").contains("does not exist"));
    assert!(message("0.toml").contains("chain of bases"));
    folder.write("40.toml", "base = './35.toml'");
    assert!(message("30.toml").contains("is its own base"));
    assert!(message("").contains("no model.toml, starter.ss or pm.dat"));
}

#[test]
fn a_file_cut_at_or_within_any_line_is_read_or_refused_with_a_place() {
    let folder = Folder::new();
    for file in fs::read_dir(folder.path("base")).unwrap() {
        let path = file.unwrap().path();
        let text = fs::read_to_string(&path).unwrap();
        for end in text.match_indices('\n').flat_map(|(at, _)| [at, at.saturating_sub(4)]).chain([0]) {
            fs::write(&path, &text[..end]).unwrap();
            if let Err(problem) = folder.load("base", &[]) {
                assert!(problem.origin.file.is_some(), "{} cut at {end}: {problem}", path.display());
            }
        }
        fs::write(&path, text).unwrap();
    }
}
