//! What the supported options become.

use priors::{Bounds, Distribution};

use super::copy::*;
use crate::stock::*;

#[test]
fn the_small_model_reads_as_written() {
    let (stock, sources) = Model::new().read().unwrap();
    assert_eq!((stock.calendar.years(), stock.dimensions.plus_age, stock.fishing.refinements), (2011..=2022, 6, 3));
    // M, ln R0, steepness, q and four of selectivity; then 3 early, 10 main and 5 late deviations.
    assert_eq!(stock.estimated_count(), 8 + 18);
    let late = parameter(&stock, "recruitment_deviations.late");
    assert_eq!((&late.shape, late.phase), (&ParameterShape::Years(2021..=2025), Some(5)));
    assert_eq!(parameter(&stock, "recruitment_deviations.early").shape, ParameterShape::Years(2008..=2010));
    let step = parameter(&stock, "selectivity.Survey.steps.2");
    assert_eq!((step.label.as_deref(), &step.values, step.soft_bounds), (Some("selparm[5]"), &vec![0.5], true));
    assert!(matches!(&stock.fleets[1].selectivity.form, SelectivityForm::ByAge { ages, .. } if *ages == (1..=6)));
    assert_eq!((stock.fleets[0].timing, stock.fleets[1].timing), (Timing::Season, Timing::Month));
    assert_eq!(stock.ageing.errors[0].mean, [0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5]);
    assert!(stock.unused.is_empty() && stock.recruitment.regime.is_none() && stock.biology.female_fraction.is_none());
    assert_eq!((sources.inputs.len(), sources.warnings.len()), (5, 0));
}

#[test]
fn forecast_years_count_from_the_ends_of_the_history() {
    let stock = Model::new().stock();
    let ReferenceSettings { biology_years, selectivity_years, relative_f_years, .. } = stock.reference.clone();
    assert_eq!((biology_years, selectivity_years, relative_f_years), (2011..=2022, 2020..=2022, 2015..=2020));
    let rule = ControlRule {
        ramp: Ramp::Catch,
        upper: 0.4,
        lower: 0.1,
        buffer: 0.95,
        anchor: Anchor::Unfished,
        buffers: Default::default(),
        buffer_on_catch: false,
        closure: None,
    };
    assert_eq!(stock.projection.control_rule, Some(rule));
    assert_eq!(stock.projection.fixed[0].amount, FixedAmount::Catch(2000.0));
    let listed = Model::with(&[
        (FORECAST, "benchmark relative F", "2"),
        (FORECAST, "years to average", "-12345 10 1 -4 0 11 1 2019 -999"),
        (FORECAST, "forecast selectivity", "-9999 0 0 0"),
    ])
    .stock();
    assert_eq!(
        (&listed.projection.selectivity_years, &listed.reference.relative_f_years),
        (&Some(2018..=2022), &(2019..=2022))
    );
}

#[test]
fn each_prior_type_has_its_distribution() {
    let prior = |values: &str| {
        let model = Model::with(&[(CONTROL, "M", &format!("{values} 3 0 0 0 0 0 0 0"))]);
        parameter(&model.stock(), "natural_mortality").prior.map(|prior| prior.distribution)
    };
    assert_eq!(prior("0.25 1 0.3 0 2 1"), Some(Distribution::SymmetricBeta { shape: 3.0, lower: 0.25, upper: 1.0 }));
    assert_eq!(prior("0 1 0.3 0.5 0.25 2"), Some(Distribution::Beta { alpha: 1.5, beta: 1.5, lower: 0.0, upper: 1.0 }));
    assert_eq!(prior("0.1 1 0.3 -1 0.5 3"), Some(Distribution::Lognormal { log_median: -1.0, log_sd: 0.5 }));
    assert_eq!(prior("0.1 1 0.3 -1 0.5 4"), Some(Distribution::Lognormal { log_median: -1.125, log_sd: 0.5 }));
    assert_eq!(prior("0.1 1 0.3 0.5 0.25 5"), Some(Distribution::Gamma { shape: 4.0, scale: 0.125 }));
    assert_eq!(prior("0.1 1 0.3 0.5 0.25 6"), Some(Distribution::Normal { mean: 0.5, sd: 0.25 }));
    assert_eq!((prior("0 1 0.3 -1 0.5 3"), prior("0.1 1 0.3 0 1 9")), (None, None));
}

#[test]
fn catchability_and_its_replacing_blocks_are_on_the_log_scale() {
    let lines = "0 1 0 0 0.4 6 1 0 0 0 0 0 1 2\n-3 2 0 0 0 0 2\n-3 2 1 0 0 0 -2";
    let stock = Model::with(&[(CONTROL, "ln q", lines)]).stock();
    let base = parameter(&stock, "catchability.Survey");
    assert_eq!((base.values[0], base.bounds), (1.0, Bounds { lower: 1.0, upper: 1f64.exp() }));
    assert_eq!(base.prior.unwrap().scale, Scale::Log);
    let last = parameter(&stock, "catchability.Survey.periods.2019");
    assert_eq!((last.values[0], last.scale, last.label.as_deref()), (1f64.exp(), Scale::Log, Some("Q_parm[3]")));
    assert_eq!(stock.fleets[1].index().unwrap().catchability.periods[1].years, 2019..=2025);
}

#[test]
fn selectivity_labels_run_through_bases_then_theta_then_variation() {
    let model = Model::with(&[
        (DATA, "survey ages", "-1 0.0001 0 0 1 1 1"),
        (CONTROL, "width", "0.2 5 1.5 0 0 0 2 0 3 1990 2014 4 0 0"),
        (CONTROL, "2D deviations", "1 2 2012 2013 1 3 0 0 2 3 0 0\n0 2 0.7 0 0 0 -1\n-9999 0 0 0 0 0 0 0 0 0 0"),
    ]);
    model.set(
        CONTROL,
        "step 3",
        "-3 4 0 0 0 0 2 0 0 0 0 0 0 0\n-5 5 1 0 0 0 3 0 0 0 0 0 0 0\n0 2 0.3 0 0 0 -1\n-1 1 0 0 0 0 -1",
    );
    let stock = model.stock();
    for (name, label, count) in [
        ("composition.Survey.ln_theta", "selparm[7]", 1),
        ("selectivity.Trawl.width.deviations.sd", "selparm[8]", 1),
        ("selectivity.Survey.deviations.sd", "selparm[10]", 1),
        ("selectivity.Trawl.width.deviations", "parm_dev[1]", 4),
        ("selectivity.Survey.deviations", "parm_dev[2]", 6),
    ] {
        let parameter = parameter(&stock, name);
        assert_eq!((parameter.label.as_deref(), parameter.values.len()), (Some(label), count));
    }
}

#[test]
fn fixed_patterns_select_their_ages() {
    for (pattern, lines, expected) in [
        ("10 0 0 0", ["", ""], [0, 1, 1, 1, 1, 1, 1]),
        ("11 0 0 0", ["0 6 2 0 0 0 1 0 0 0 0 0 0 0", "0 6 4.5 0 0 0 1 0 0 0 0 0 0 0"], [0, 0, 1, 1, 1, 0, 0]),
    ] {
        let edits =
            [(CONTROL, "trawl by age", pattern), (CONTROL, "age at 50%", lines[0]), (CONTROL, "width", lines[1])];
        let form = SelectivityForm::Fixed(expected.map(f64::from).to_vec());
        assert_eq!(Model::with(&edits).stock().fleets[0].selectivity.form, form);
    }
}

#[test]
fn an_idle_parameter_is_kept_only_if_it_is_estimated_or_its_prior_counts() {
    let model = Model::with(&[
        (CONTROL, "K", "0.1 0.8 0.38 0 0 0 2 0 0 0 0 0 0 0"),
        (CONTROL, "young CV", "0.01 0.3 0.1 0.2 1 6 -1 0 0 0 0 0 0 0"),
        (CONTROL, "old CV", "0.01 0.3 0.1 0.1 1 6 -1 0 0 0 0 0 0 0"),
    ]);
    let names =
        |stock: Stock| stock.unused.iter().map(|idle| stock.parameters[idle.base].name.clone()).collect::<Vec<_>>();
    assert_eq!(names(model.stock()), ["unused.VonBert_K_Fem_GP_1"]);
    model.set(STARTER, "priors of fixed parameters", "1");
    assert_eq!(names(model.stock()), ["unused.VonBert_K_Fem_GP_1", "unused.CV_young_Fem_GP_1"]);
}

#[test]
fn a_constant_regime_is_left_out_of_the_initial_equilibrium() {
    let stock = Model::with(&[(CONTROL, "regime", "-5 5 0.3 0 0 0 -1 0 0 0 0 0 0 0")]).stock();
    assert_eq!(parameter(&stock, "regime").values, [0.3]);
    assert_eq!(parameter(&stock, "regime.periods.2010").values, [0.0]);
}

#[test]
fn bias_adjustment_follows_the_phases_and_the_deviations_read() {
    let mode = |edits: &[(&str, &str, &str)]| Model::with(edits).stock().recruitment.bias_adjustment.mode.clone();
    let ramp = BiasRamp { start: 2007.0, full_from: 2011.0, full_to: 2019.0, end: 2022.0, maximum: 0.8 };
    assert_eq!(mode(&[]), BiasAdjustment::Ramp(ramp));
    assert_eq!(mode(&[(CONTROL, "bias ramp", "0 0 0 0 -1")]), BiasAdjustment::Estimated);
    assert_eq!(mode(&[(CONTROL, "bias ramp", "0 0 0 0 -3")]), BiasAdjustment::None);
    let listed = mode(&[
        (CONTROL, "bias ramp", "0 0 0 0 -2"),
        (CONTROL, "early start and phase", "-3 -1"),
        (CONTROL, "deviations to read", "1 2009 0.2"),
    ]);
    assert_eq!(listed, BiasAdjustment::ByYear([2009].into_iter().chain(2011..=2022).map(|year| (year, 1.0)).collect()));
}

#[test]
fn deviations_that_sum_to_zero_start_centred() {
    let stock =
        Model::with(&[(CONTROL, "deviation option", "1"), (CONTROL, "deviations to read", "1 2012 2.5")]).stock();
    let main = parameter(&stock, "recruitment_deviations.main");
    assert!(main.sum_to_zero);
    assert_eq!(main.values[..3], [-0.25, 2.25, -0.25]);
}

#[test]
fn repeated_catches_add_up_and_an_equilibrium_catch_has_an_initial_f() {
    let model = Model::with(&[(CONTROL, "tuning iterations", "4\n0 1 0.1 0 0 0 1")]);
    let before = Model::new().stock().fleets[0].catches.as_ref().unwrap().records[0].amount;
    model.insert(DATA, "end of catches", "2011 1 1 100 0.2\n-999 1 1 500 0.1\n1990 1 1 7 0.1");
    let (stock, sources) = model.read().unwrap();
    let catches = stock.fleets[0].catches.as_ref().unwrap();
    assert_eq!((catches.records[0].amount, catches.records[0].log_se), (before + 100.0, 0.2));
    assert_eq!(catches.initial[0].catch, Some((500.0, 0.1)));
    assert!(
        mentions(&sources.warnings, "added to an earlier one") && mentions(&sources.notes, "outside the model's years")
    );
}

#[test]
fn observations_in_one_subseason_take_the_month_of_the_first() {
    let model = Model::new();
    model.insert(DATA, "end of ages", "2015 10 -2 0 0 1 -1 -1 9 1 1 1 1 1 1\n2015 3 2 0 0 1 -1 -1 9 1 1 1 1 1 1");
    let (stock, sources) = model.read().unwrap();
    let added = &stock.fleets[1].compositions().unwrap().observations[12..];
    assert_eq!(added.iter().map(|row| (row.month, row.used)).collect::<Vec<_>>(), [(7.0, false), (3.0, true)]);
    assert!(mentions(&sources.warnings, "month 7 is used"));
}

#[test]
fn lambdas_and_variance_adjustments_reach_their_fleets() {
    let lengths = "2 -9999 0 0 0 0 0 0 0 0 1 20 2012 7 1 0 0 9 1 -9999 0 0 0 0 0 0";
    let model = Model::with(&[(DATA, "length compositions", lengths)]);
    model.insert(CONTROL, "variance adjustments", "1 2 0.05\n5 1 0.5");
    model.insert(CONTROL, "lambdas", "1 2 1 2 1\n4 1 1 0 1\n10 1 1 0.25 1\n5 1 4 9 1");
    let (stock, sources) = model.read().unwrap();
    let index = stock.fleets[1].index().unwrap();
    let ages = stock.fleets[0].compositions().unwrap();
    assert_eq!(
        (index.added_sd, index.weight.last, ages.sample_size_multiplier, ages.weight.last),
        (0.05, 2.0, 0.5, 1.0)
    );
    assert_eq!(stock.objective.weights.recruitment.last, 0.25);
    assert!(mentions(&sources.notes, "length compositions of \"Trawl\" have a lambda of 0"));
}

#[test]
fn weights_fill_forward_and_across_fleets_and_an_old_row_in_the_forecast_is_a_warning() {
    let model = Model::new();
    model.insert(WEIGHTS, "end", "2022 1 1 1 1 0 2 2 2 2 2 2 2");
    let (stock, sources) = model.read().unwrap();
    let years = |table: &AgeTable| table.rows.keys().map(|&(_, year)| year).collect::<Vec<_>>();
    assert_eq!(years(&stock.fleets[1].weight), [2011, 2017]);
    assert_eq!(years(&stock.biology.weight), [2011, 2022, 2023]);
    assert!(mentions(&sources.warnings, "2023 to 2025 is filled from the row for 2011"));
}

#[test]
fn the_last_row_of_weights_fills_forward_if_no_year_is_negative() {
    let stock = Model::with(&[(WEIGHTS, "start of year", "2011 1 1 1 1 0 1 2 3 4 5 6 7")]).stock();
    assert_eq!(stock.biology.weight.at(2025, 0), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
}

#[test]
fn tail_compression_is_on_from_a_threshold_of_zero() {
    let stock =
        Model::with(&[(DATA, "trawl ages", "-1 0.0001 0 0 0 0 1"), (DATA, "survey ages", "0 0.0001 0 0 0 0 1")])
            .stock();
    let thresholds = [0, 1].map(|fleet| stock.fleets[fleet].compositions().unwrap().tail_compression);
    assert_eq!(thresholds, [None, Some(0.0)]);
}

#[test]
fn bounds_that_pass_a_meaning_are_drawn_in_with_a_note() {
    let model = Model::with(&[(CONTROL, "steepness", "0.1 1.2 0.7 0 0 0 4 0 0 0 0 0 0 0")]);
    let (stock, sources) = model.read().unwrap();
    assert_eq!(parameter(&stock, "steepness").bounds, Bounds { lower: 0.2, upper: 1.0 });
    assert!(mentions(&sources.notes, "SR_BH_steep is kept from 0.2 to 1"));
}
