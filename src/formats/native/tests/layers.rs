//! The rules by which a layer changes the model below it.

use priors::{Bounds, Distribution};

use super::folder::{Folder, SARDINE_OVERLAY, named, noted, set};
use crate::stock::{BiasAdjustment, Parameter, Restraint, Rule, Scale, SelectivityForm};

fn after(overrides: &[&str], name: &str) -> Parameter {
    named(&set(overrides).unwrap().0, name).clone()
}

fn state(overrides: &[&str], name: &str) -> (f64, Option<u32>) {
    let parameter = after(overrides, name);
    (parameter.values[0], parameter.phase)
}

#[test]
fn an_overlay_frees_steepness_and_catchability_in_the_last_phase() {
    let folder = Folder::new();
    folder.write("free/model.toml", &format!("base = \"../base\"\n{SARDINE_OVERLAY}"));
    let (stock, _) = folder.load("free", &[]).unwrap();
    let mortality = named(&stock, "natural_mortality");
    assert!((mortality.prior.unwrap().distribution.median() - 5.4 / 8.0).abs() < 1e-12);
    assert_eq!((mortality.bounds, mortality.phase), (Bounds { lower: 0.1, upper: 2.5 }, Some(2)));
    assert_eq!(named(&stock, "steepness").prior.unwrap().support(), Bounds { lower: 0.2, upper: 1.0 });
    let freed = [("steepness", 0.3), ("catchability.AT_Survey", 1.0), ("catchability.AT_Survey.periods.2015", 0.73)];
    for (name, start) in freed {
        assert_eq!((named(&stock, name).values[0], named(&stock, name).phase), (start, Some(4)), "{name}");
    }
    let management = &stock.management;
    assert_eq!(
        (management.rule, management.emsy, management.sst),
        (Some(Rule::Sardine), Some(crate::stock::Emsy::Given(0.163)), None)
    );
}

#[test]
fn a_phase_or_fixed_false_frees_a_parameter_and_bounds_alone_do_not() {
    assert_eq!(state(&["steepness.phase=2"], "steepness"), (0.3, Some(2)));
    assert_eq!(state(&["steepness.fixed=false"], "steepness"), (0.3, Some(4)));
    assert_eq!(state(&["steepness.value=0.5"], "steepness"), (0.5, None));
    assert_eq!(state(&["steepness={fixed=0.7,prior={normal={mean=1,sd=1}}}"], "steepness"), (0.7, None));
    assert!(noted(&set(&["steepness.bounds=[0.25,1]"]).unwrap().1, "steepness.bounds has no effect"));
}

#[test]
fn a_number_or_fixed_fixes_a_parameter_and_keeps_its_other_keys() {
    for (option, value) in [("natural_mortality=0.6", 0.6), ("natural_mortality.fixed=true", 0.5)] {
        assert_eq!(state(&[option], "natural_mortality"), (value, None));
        assert!(matches!(
            set(&[option]).unwrap().0.biology.mortality_by_age,
            crate::stock::MortalityByAge::Lorenzen(_)
        ));
    }
    assert_eq!(after(&["recruitment_deviations.main=0"], "recruitment_deviations.main").values, [0.0; 3]);
}

#[test]
fn floating_ends_when_a_layer_fixes_or_frees_it_and_starts_when_one_asks() {
    let floats = |option, fleet: usize| set(&[option]).unwrap().0.fleets[fleet].index().unwrap().floating;
    let prior = "catchability.eggs.prior={lognormal={median=2,log_sd=1}}";
    assert!(!floats("catchability.eggs=3", 3) && !floats(prior, 3));
    assert_eq!(state(&[prior], "catchability.eggs"), (2.0, Some(4)));
    assert!(floats("catchability.AT_Survey={floating=true,periods='none'}", 2));
}

#[test]
fn only_an_inherited_start_is_moved_into_new_bounds() {
    let bounds = "natural_mortality.bounds=[0.6,2]";
    let (stock, sources) = set(&[bounds]).unwrap();
    assert_eq!(named(&stock, "natural_mortality").values, [(-0.393_f64).exp()]);
    assert!(noted(&sources, "the inherited 0.5 is not inside 0.6 to 2"));
    assert_eq!(state(&["ln_r0.bounds=[14,16]"], "ln_r0").0, 15.0);
    assert!((state(&["steepness=1", "steepness.prior={beta={mean=0.6,sd=0.1}}"], "steepness").0 - 0.6).abs() < 1e-9);
    let problem = set(&["ln_r0={value=13,bounds=[14,16]}"]).unwrap_err();
    assert!(problem.message.contains("outside its bounds"), "{problem}");
}

#[test]
fn a_prior_merges_with_its_own_kind_and_replaces_any_other() {
    let prior = |option, name| after(&[option], name).prior.map(|prior| (prior.distribution, prior.scale));
    let lognormal = Distribution::Lognormal { log_median: 0.0, log_sd: 0.3 };
    assert_eq!(
        prior("natural_mortality.prior.lognormal.median=1", "natural_mortality"),
        Some((lognormal, Scale::Natural))
    );
    let normal = Distribution::Normal { mean: 0.0, sd: 1.0 };
    assert_eq!(
        prior("natural_mortality.log_prior={normal={mean=0,sd=1}}", "natural_mortality"),
        Some((normal, Scale::Log))
    );
    let gamma = Distribution::Gamma { shape: 2.0, scale: 3.0 };
    assert_eq!(prior("sigma_r.prior.gamma={shape=2,scale=3}", "sigma_r"), Some((gamma, Scale::Natural)));
    assert_eq!(prior("natural_mortality.prior=none", "natural_mortality"), None);
    assert_eq!(state(&["sigma_r.prior=none"], "sigma_r"), (0.6, None));
}

#[test]
fn either_or_settings_replace_each_other() {
    let form = "selectivity.\"=net 2.0\"={form='fixed',values=[0,1,1,1]}";
    let (stock, _) = set(&[form, "bias_adjustment.mode.by_year.2012=1", "bias_adjustment.sampling=estimated"]).unwrap();
    assert_eq!(stock.fleets[1].selectivity.form, SelectivityForm::Fixed(vec![0.0, 1.0, 1.0, 1.0]));
    assert_eq!(stock.recruitment.bias_adjustment.mode, BiasAdjustment::ByYear([(2012, 1.0)].into()));
    assert_eq!(stock.recruitment.bias_adjustment.sampling, BiasAdjustment::Estimated);
}

#[test]
fn a_series_keeps_each_value_with_its_year_when_its_ends_move() {
    let name = "selectivity.seine.deviations";
    assert_eq!(after(&["selectivity.seine.deviations.years=[2017,2018]"], name).values, [0.0, 0.0, 1.0, 2.0]);
}

#[test]
fn a_table_is_found_beside_the_file_that_names_it() {
    let folder = Folder::new();
    folder.write("middle/catches.csv", "year,season,fleet,catch\n2018,1,SEINE,9\n");
    folder.write("middle/model.toml", "base = '../base/model.toml'\ntables.catches = 'catches.csv'");
    folder.write("top.toml", "base = 'middle'");
    let (stock, sources) = folder.load("top.toml", &[]).unwrap();
    assert_eq!(stock.fleets[0].catches.as_ref().unwrap().records[0].amount, 9.0);
    assert!(sources.warnings[0].contains("no row for the last year, 2019"));
}

#[test]
fn a_written_overlay_restrains_the_parameters_that_it_names_whatever_their_fleets_are_called() {
    let folder = Folder::new();
    let example = format!("{}/examples/simulated", env!("CARGO_MANIFEST_DIR"));
    for name in ["catches.csv", "indices.csv", "compositions.csv", "weights.csv", "model.toml"] {
        let text = std::fs::read_to_string(format!("{example}/{name}")).unwrap();
        let fleet = if name.ends_with("toml") { "\"H&L 2.1\"" } else { "H&L 2.1" };
        folder.write(&format!("odd/{name}"), &text.replace("trawl", fleet));
    }
    let (stock, _) = folder.load("odd", &[]).unwrap();
    let restraints = [
        ("selectivity.H&L 2.1.width".into(), Restraint::Fixed(1.25)),
        ("selectivity.survey.age_50".into(), Restraint::Normal { mean: 2.5, sd: 0.3 }),
    ];
    folder.write("overlay.toml", &crate::formats::native::overlay(&stock, "odd", &restraints));
    let (restrained, _) = folder.load("overlay.toml", &[]).unwrap();
    let width = named(&restrained, "selectivity.H&L 2.1.width");
    assert_eq!((width.values[0], width.phase), (1.25, None));
    let prior = named(&restrained, "selectivity.survey.age_50").prior.unwrap().distribution;
    assert_eq!((prior.median(), prior.sd()), (2.5, 0.3));
    assert_eq!(restrained.estimated_count(), stock.estimated_count() - 1);
}
