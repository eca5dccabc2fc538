//! The likelihoods of indices and compositions, against worked numbers.

use baranov::internals::{Objective, ObjectiveKind, ParameterMap, ParameterValues, Sources, Space, load};

use crate::model::tiny::Tiny;
use crate::workspace::assert_close;

/// The model predicts 0.25, 0.45 and 0.3.
const AGES: (&str, &str) = ("compositions", "year,month,fleet,sample_size,1,2,3\n2001,1,survey,50,0.2,0.5,0.3\n");
/// With no deaths, it predicts 4,000 and 5,000.
const INDEX: &str = "year,month,fleet,value,log_se\n2001,1,survey,4300,\n2002,1,survey,4900,NA\n";
const STILL: &str = "natural_mortality = 1e-12\n";
const FREED: &str = "initial_numbers.ages.2 = { value = 1800, scale = 'log', bounds = [10, 1e5], phase = 1 }\n";

fn aged(settings: &str, tables: &[(&str, &str)]) -> Tiny {
    Tiny::new(&format!("{FREED}[composition.survey]\nadded_constant = 0\n{settings}"), tables)
}

#[test]
fn the_robust_likelihood_takes_over_from_the_multinomial_in_its_phase() {
    let tiny = aged("errors = 'robust'\nrobust_from = 2", &[AGES]);
    tiny.evaluate().assert_component("age_composition", -0.678547);
    tiny.check_gradients();
    let stock = load(&tiny.0.path("model.toml"), &[], &mut Sources::default()).unwrap();
    let first = ParameterMap::for_phase(&stock, Space::Bounded, 1, ParameterValues::start(&stock));
    let value = Objective::new(&stock, &first, ObjectiveKind::Mode)
        .program()
        .value(&first.locate(&stock, &ParameterValues::start(&stock)));
    assert_close(value, 50.0 * (0.2 * 0.8_f64.ln() + 0.5 * (0.5_f64 / 0.45).ln()), 1e-9);
}

#[test]
fn lognormal_compositions_cost_their_squared_log_ratios() {
    let tiny = aged("errors = 'lognormal'\nlog_sd = 0.3\nweight = 2", &[AGES]);
    tiny.evaluate().assert_component("age_composition", (0.8_f64.ln().powi(2) + 0.9_f64.ln().powi(2)) / 0.09);
    tiny.check_gradients();
}

#[test]
fn omitted_bins_are_no_part_of_a_sample_and_padding_stays_in_the_logarithms() {
    let tiny = aged("omitted_bins = 1\npadding = 0.001", &[AGES]);
    tiny.evaluate().assert_component(
        "age_composition",
        50.0 * (0.625 * (0.626_f64 / 0.601).ln() + 0.375 * (0.376_f64 / 0.401).ln()),
    );
    tiny.check_gradients();
}

#[test]
fn ageing_error_may_be_a_matrix() {
    let ages = ("compositions", "year,month,fleet,sample_size,ageing_error,1,2,3\n2001,1,survey,50,key,0.2,0.5,0.3\n");
    let key = "name,quantity,0,1,2,3\nkey,read_1,0,0.8,0.1,0\nkey,read_2,0,0.2,0.8,0.1\nkey,read_3,0,0,0.1,0.86\n";
    // Some of the oldest fish are not read at all.
    let cost = |total: f64| {
        [(0.2, 0.245), (0.5, 0.44), (0.3, 0.303)].map(|(seen, fit)| 50.0 * seen * f64::ln(seen * total / fit))
    };
    for (settings, total) in [("", 0.988), ("shares_before_ageing_error = true", 1.0)] {
        let tiny = aged(settings, &[ages, ("ageing_error", key)]);
        tiny.evaluate().assert_component("age_composition", cost(total).iter().sum());
        tiny.check_gradients();
    }
    aged("", &[ages, ("ageing_error", &format!("{key}key,sd,1,1,1,1\n"))])
        .refuses(&["ageing_error.csv, line 5", "both"]);
    for (share, words) in
        [("0.5", ["line 2, column \"3\"", "sum to 0.600"]), ("1.5", ["line 4, column \"3\"", "from 0 to 1"])]
    {
        aged("", &[ages, ("ageing_error", &key.replace("0.86", share))]).refuses(&words);
    }
}

/// Half of `r' S^-1 r`, for a covariance `S` of `[a, b; b, c]`.
fn quadratic([x, y]: [f64; 2], [a, b, c]: [f64; 3]) -> f64 {
    0.5 * (c * x * x - 2.0 * b * x * y + a * y * y) / (a * c - b * b)
}

fn correlated(settings: &str, [a, b, c]: [f64; 3]) -> Tiny {
    let covariance = format!("fleet,year,X2001,X2002\nsurvey,2001,{a},{b}\nsurvey,2002,{b},{c}\n");
    Tiny::new(&format!("{STILL}{FREED}{settings}"), &[("indices", INDEX), ("covariances", &covariance)])
}

#[test]
fn an_index_with_a_covariance_is_multivariate_normal_or_lognormal() {
    let wide = [40_000.0, 30_000.0, 90_000.0];
    let narrow = [0.04, 0.03, 0.09];
    let logs = [1.075_f64.ln(), 0.98_f64.ln()];
    // The best log catchability weighs the residuals by the sums of the precision's rows.
    let best = (0.06 * logs[0] + 0.01 * logs[1]) / 0.07;
    let ratio = 9200.0 / 9000.0;
    for (settings, covariance, residuals) in [
        ("index.survey.errors = 'normal'\ncatchability.survey = 1", wide, [300.0, -100.0]),
        (
            "index.survey.errors = 'normal'\ncatchability.survey.floating = true",
            wide,
            [4300.0 - 4000.0 * ratio, 4900.0 - 5000.0 * ratio],
        ),
        ("catchability.survey = 1", narrow, logs),
        ("catchability.survey.floating = true", narrow, logs.map(|log| log - best)),
    ] {
        let tiny = correlated(settings, covariance);
        tiny.evaluate().assert_component("index", quadratic(residuals, covariance));
        tiny.check_gradients();
    }
}

#[test]
fn a_covariance_that_cannot_be_one_is_a_located_error() {
    let tiny = correlated("catchability.survey = 1", [0.04, 0.07, 0.09]);
    tiny.refuses(&["covariances.csv, line 3, column \"2002\"", "not positive definite"]);
    tiny.0.replace("covariances.csv", "2002,0.07", "2002,0.01");
    tiny.refuses(&["covariances.csv, line 3, column \"2001\"", "not symmetric"]);
    correlated("catchability.survey = 1", [-1.0, 0.0, 1.0]).refuses(&["covariances.csv, line 2, column \"2001\""]);
    tiny.0.write("covariances.csv", "fleet,year,2001\nsurvey,2001,1\n");
    tiny.0.replace("indices.csv", "NA", "0.2");
    tiny.refuses(&["indices.csv, line 3", "no row for this observation"]);
}

#[test]
fn a_multiplier_scales_the_cv_and_catchability_may_vary_by_year() {
    // A CV of 1, and then of 0.4.
    let index = INDEX.replace(",\n", ",0.8325546111576977\n").replace("NA", "0.8325546111576977");
    let yearly = "deviations = { years = [2001, 2002], values = [1, -1], sd = 0.1, effect = 'multiply' }";
    let settings = format!(
        "{STILL}index.survey = {{ cv_multiplier = 0.4, weight = 3 }}\ncatchability.survey = {{ fixed = 1, {yearly} }}"
    );
    let tiny = Tiny::new(&settings, &[("indices", &index)]);
    let squares = (1.075_f64.ln() - 0.1).powi(2) + (0.98_f64.ln() + 0.1).powi(2);
    tiny.evaluate().assert_component("index", 1.5 * squares / 1.16_f64.ln());
    tiny.check_gradients();
}

#[test]
fn catchability_may_float_on_a_year_that_is_not_fitted() {
    let index = "year,month,fleet,value,log_se,used\n2001,1,survey,4000,1,true\n2002,1,survey,20000,1,false\n";
    let settings = format!("{STILL}catchability.survey.floating = true\nindex.survey.also_floats_on = [2002]");
    Tiny::new(&settings, &[("indices", index)]).evaluate().assert_component("index", 0.5 * 2_f64.ln().powi(2));
}

#[test]
fn the_dirichlet_weights_replace_robust_errors_and_padding() {
    let workspace = crate::workspace::Workspace::new();
    workspace.json("init", "stock", "");
    workspace.write("odd.toml", "base = 'stock'\ncomposition = { survey.errors = 'robust', trawl.padding = 0.001 }");
    let found = workspace.json("diagnose", "reweight", "odd.toml --method dirichlet --out run --no-report");
    assert_eq!(found["failed"], serde_json::json!([]));
    let described = workspace.run("check", "run/diagnostics/dirichlet.toml", "").stdout;
    assert_eq!(described.matches("(Dirichlet-multinomial)").count(), 2, "{described}");
}
