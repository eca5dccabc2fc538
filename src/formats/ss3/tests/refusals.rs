//! Options that would change the results, and that the model lacks.

use super::copy::*;

/// A file, the comment of a line, its new values, and the words of the refusal.
const ON_ONE_LINE: &[(&str, &str, &str, &str)] = &[
    (STARTER, "retrospective year", "-2", "retrospective"),
    (STARTER, "F units", "4 2 4", "mean over ages"),
    (STARTER, "F basis", "21", "running mean"),
    (STARTER, "MCMC detail", "999", "3.24"),
    (DATA, "months in each", "3", "seasons as years"),
    (DATA, "sexes", "2", "two sexes"),
    (DATA, "areas", "2", "areas"),
    (DATA, "fleets", "3 2 -1 1 1 0 Other", "bycatch"),
    (DATA, "fleets", "3 4 -1 1 1 0 Other", "predators"),
    (DATA, "fleets", "3 1 -1 1 1 1 Other", "catch multipliers"),
    (DATA, "survey index", "2 33 0 0", "index of recruitment"),
    (DATA, "survey index", "2 1 -1 0", "normal index errors"),
    (DATA, "survey index", "2 1 5 0", "Student-t"),
    (DATA, "end of indices", "2012 -1 2 5 0.1", "super-periods"),
    (DATA, "end of indices", "2012 1007 1 5 0.1", "overrides"),
    (DATA, "fleets with discards", "1", "discards"),
    (DATA, "mean body size", "1 30 2012", "mean body size"),
    (
        DATA,
        "length compositions",
        "2 -9999 0 0 0 0 0 0 0 0 1 20 2012 7 1 0 0 9 1 -9999 0 0 0 0 0 0",
        "length compositions",
    ),
    (DATA, "its SD", "-1 1 1 1 1 1 1", "ageing error from parameters"),
    (DATA, "trawl ages", "-1 0.0001 0 2 0 0 1", "oldest age bins"),
    (DATA, "trawl ages", "-1 0.0001 0 0 2 1 1", "saturating"),
    (
        DATA,
        "trawl ages",
        "-1 0.0001 0 0 1 1 1 -1 0.0001 0 0 1 1 1 1 2011 7 2 0 0 1 -1 -1 9 1 1 1 1 1 1",
        "fleets share",
    ),
    (DATA, "end of ages", "2012 7 1 0 1 1 -1 -1", "compositions of discards"),
    (DATA, "end of ages", "2012 7 1 0 0 1 5 5", "age-at-length"),
    (DATA, "mean size at age", "1 2012", "mean size at age"),
    (DATA, "size frequencies", "1", "size frequency"),
    (DATA, "tags", "1", "tags"),
    (DATA, "morphs", "1", "morph"),
    (FORECAST, "benchmarks", "2", "F0.1"),
    (FORECAST, "MSY", "1", "MSY option"),
    (FORECAST, "forecast at", "4", "recent F"),
    (FORECAST, "forecast at", "0", "without a forecast"),
    (FORECAST, "control rule", "3", "method 3 or 4"),
    (FORECAST, "upper and lower levels", "0.4 -0.1", "protection"),
    (FORECAST, "buffer", "-1", "changes by year"),
    (FORECAST, "loops, and the first with deviations", "1 1", "one forecast loop"),
    (FORECAST, "loops, and the first with deviations", "2 3", "no loop has"),
    (FORECAST, "forecast recruitment", "1 0.5", "multiplier"),
    (FORECAST, "forecast recruitment", "4 1", "does not follow"),
    (FORECAST, "implementation error", "0.1", "implementation error"),
    (FORECAST, "forecast relative F", "2", "relative F given"),
    (FORECAST, "catch basis", "5", "in numbers"),
    (FORECAST, "fleet caps", "1 500", "caps"),
    (FORECAST, "allocation groups", "1 1", "allocation"),
    (CONTROL, "read wtatage.ss", "0", "growth curve"),
    (CONTROL, "growth patterns", "2", "growth patterns"),
    (CONTROL, "platoons", "3", "platoons"),
    (CONTROL, "settlements", "2 0", "settlements"),
    (CONTROL, "growth pattern, month, area, age", "1 1 1 1", "age above 0"),
    (CONTROL, "growth pattern, month, area, age", "1 4 1 0", "within a season"),
    (CONTROL, "natural mortality option", "3", "mortality by age"),
    (CONTROL, "natural mortality option", "6 1 9", "above the plus age"),
    (CONTROL, "hermaphroditism", "1", "hermaphroditism"),
    (CONTROL, "M", "0.1 0.8 0.3 0 0 0 3 201 0 0 0 0 0 0", "environmental"),
    (CONTROL, "M", "0.1 0.8 0.3 0 0 0 3 0 4 2012 2020 4 0 0", "deviation link 4"),
    (CONTROL, "M", "0.1 0.8 0.3 0 0 0 3 0 0 0 0 0 -1 0", "trends"),
    (CONTROL, "M", "0.1 0.8 0.3 0 0 0 -9999 0 0 0 0 0 0 0", "profilevalues"),
    (CONTROL, "K", "0.1 0.8 0.38 0 0 0 -1 0 0 0 0 0 1 2", "time-varying growth rate"),
    (CONTROL, "seasonal effects", "0 1 0 0 0 0 0 0 0 0", "seasonal effects"),
    (CONTROL, "stock-recruit option", "2", "Ricker"),
    (CONTROL, "ln R0", "7 14 10 0 0 0 1 0 0 0 0 0 1 2", "time-varying ln R0"),
    (CONTROL, "autocorrelation", "-1 1 0.3 0 0 0 -1 0 0 0 0 0 0 0", "autocorrelated recruitment"),
    (CONTROL, "deviation option", "3", "option 3 or 4"),
    (CONTROL, "cycles", "2", "cycles"),
    (CONTROL, "F ballpark", "0.2 2015", "ballpark"),
    (CONTROL, "F method", "1", "Pope"),
    (CONTROL, "F method", "2", "F as parameters"),
    (CONTROL, "F method", "4 3 1 0.1 2", "F as parameters"),
    (CONTROL, "survey catchability", "2 3 0 0 0 0", "power"),
    (CONTROL, "survey catchability", "2 1 0 0 1 1", "bias adjustment"),
    (CONTROL, "trawl by size", "24 0 0 0", "by size"),
    (CONTROL, "trawl by age", "20 0 0 0", "pattern 20"),
    (CONTROL, "trawl by age", "12 1 0 0", "retention"),
    (CONTROL, "survey by age", "15 0 0 1", "mirrored"),
    (CONTROL, "step 3", "-1002 4 -999 0 0 0 -1 0 0 0 0 0 0 0", "step of -999"),
    (CONTROL, "2D deviations", "1 1 2012 2015 1 3 3 0 2 3 0 0", "differs by age"),
    (CONTROL, "2D deviations", "1 1 2012 2015 1 3 1 0 2 3 0 1", "beyond their years"),
    (CONTROL, "2D deviations", "1 1 2012 2015 1 3 1 1 2 3 0 0 0 2 1 0 0 0 -1 -1 1 0.5 0 0 0 -1", "correlated 2D"),
    (CONTROL, "last lambda phase", "3 1 5 1 2 0.5 1", "change with phase"),
];

#[test]
fn each_unsupported_option_is_refused_by_name_on_its_line() {
    for (file, comment, values, words) in ON_ONE_LINE {
        let model = Model::new();
        let problem = model.fails(file, model.set(file, comment, values), words);
        assert!(problem.message.ends_with("not supported"), "{problem}");
    }
}

#[test]
fn forecast_selectivity_from_parameters_is_refused_only_if_it_varies() {
    let model = Model::new();
    let line = model.set(FORECAST, "forecast selectivity", "1");
    assert!(model.read().is_ok());
    model.set(CONTROL, "2D deviations", "1 1 2012 2015 1 3 1 0 2 3 0 0 0 2 1 0 0 0 -1 -9999 0 0 0 0 0 0 0 0 0 0");
    model.fails(FORECAST, line, "follows time-varying parameters");
}

#[test]
fn a_prior_on_a_floating_catchability_is_refused_only_if_it_counts() {
    let model = Model::with(&[(CONTROL, "survey catchability", "2 1 0 0 0 1")]);
    let line = model.set(CONTROL, "ln q", "-3 2 -0.5 -0.5 0.4 6 1 0 0 0 0 0 0 0");
    assert!(!parameter(&model.stock(), "catchability.Survey").is_estimated());
    model.set(STARTER, "priors of fixed parameters", "1");
    model.fails(CONTROL, line, "prior on a floating catchability");
}

#[test]
fn autogenerated_lines_are_refused_only_if_one_is_needed() {
    let model = Model::new();
    let line = model.set(CONTROL, "autogeneration", "0 0 0 0 0");
    assert!(model.read().is_ok());
    model.set(CONTROL, "width", "0.2 5 1.5 0 0 0 2 0 0 0 0 0 1 2");
    model.fails(CONTROL, line, "autogenerated");
}
