//! Files of parameter values that belong to another model.

use crate::reference::asap::{case, small};
use crate::reference::pollock::assessment;
use crate::workspace::{Workspace, in_project};

#[test]
fn a_par_file_with_a_list_of_another_length_is_refused() {
    for (list, values) in [
        ("log_recruit_devs", "6 values, where this model has 5"),
        ("log_Fmult_devs", "9 values, where this model has 8"),
        ("log_N_year1_devs", "4 values, where this model has 3"),
        ("log_q_year1", "4 values, where this model has 3"),
        ("log_q_devs", "11 values, where this model has 10"),
        ("index_sel_params[10]", "11 values, where this model has 10"),
    ] {
        let workspace = small([("phases", "1 2 2 2 1 3 1 -1")]);
        workspace.replace("small.par", &format!("# {list}:\n"), &format!("# {list}:\n0.5 "));
        workspace.write("wider.toml", "base = \"small.dat\"\n[natural_mortality]\nfixed = 0.25\n");
        for model in ["small.dat", "wider.toml"] {
            workspace.refuses("evaluate", model, "--par small.par", &["another model's", values, "small.par, line "]);
        }
        workspace.refuses("simulate", "small.dat", "--par small.par --out new", &["another model's"]);
    }
}

#[test]
fn a_converted_model_knows_another_models_par_file() {
    let workspace = small([]);
    workspace.json("convert", "small.dat", "--out native");
    workspace.replace("small.par", "-4.5 -5 -3.6", "-4.5 -5 -3.6 -2");
    let ran = workspace.run("evaluate", "native", "--par small.par");
    assert!(ran.stderr.contains("may be another model's: log_q_year1 has 4 values"), "{}", ran.stderr);
    workspace.replace("small.par", "-0.25 -0.1\n", "-0.25 -0.1 0\n");
    workspace.refuses("evaluate", "native", "--par small.par", &["another model's: log_recruit_devs"]);
}

#[test]
fn a_list_that_gives_no_estimate_draws_only_a_warning() {
    let workspace = small([]);
    workspace.replace("small.par", "# log_q_devs:\n", "# log_q_devs:\n0 ");
    let ran = workspace.run("evaluate", "small.dat", "--par small.par");
    assert!(ran.code == 0 && ran.stderr.contains("may be another model's: log_q_devs has 11"), "{}", ran.stderr);
}

#[test]
fn other_values_of_fixed_parameters_draw_a_warning() {
    let said = |steepness| small([("steepness", steepness)]).run("evaluate", "small.dat", "--par small.par").stderr;
    assert!(said("0.7").contains("other values for steepness") && !said("0.8").contains("other values"));
}

#[test]
fn the_truth_of_a_model_with_other_years_is_refused() {
    let workspace = small([]);
    workspace.json("simulate", "small.dat", "--par small.par --seed 1 --out first");
    workspace.json("evaluate", "small.dat", "--par first/truth.json");
    let later = (2001..=2006)
        .rev()
        .fold(workspace.read("small.dat"), |text, year| text.replace(&year.to_string(), &(year + 1).to_string()));
    workspace.write("later.dat", &later);
    workspace.refuses("evaluate", "later.dat", "--par first/truth.json", &["another model's", "2001", "2002"]);
    workspace.refuses("evaluate", &in_project("examples/simulated"), "--par first/truth.json", &["truth.json"]);
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn real_par_files_are_refused_by_other_real_models() {
    let workspace = Workspace::new();
    let options = format!("--par {}", case("gb-haddock/BASE_3.PAR"));
    workspace.refuses("evaluate", &case("gb-yellowtail/GBYT.dat"), &options, &["another model's"]);
    crate::reference::pollock_files::write(&workspace, &[]);
    workspace.refuses("evaluate", "run", &format!("--par {}/pm_or.parxx", assessment()), &["another model's"]);
}
