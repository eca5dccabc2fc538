//! Starting from a par file.

use super::copy::*;

/// Only ln R0, ln q and the late deviations are estimated once the run stops after phase 1.
const PAR: &str = "# Number of parameters = 6 Objective function value = 1.5
# dummy_parm:
1.0
# MGparm[1]:
0.33
# MGparm[2]:
25
# SR_parm[1]:
9.75
# Fcast_recruitments:
 0.1 0.2 0.3
 0.4 0.5
# Q_parm[1]:
-1.0
# checksum999:
999.000
";

fn model(par: &str) -> Model {
    let model = Model::with(&[(STARTER, "start from the par file", "1"), (STARTER, "last phase", "1")]);
    model.write("ss.par", par);
    model
}

#[test]
fn a_par_file_sets_values_by_label_on_their_natural_scale() {
    let (stock, sources) = model(PAR).read().unwrap();
    assert_eq!(parameter(&stock, "natural_mortality").values, [0.33]);
    assert_eq!(parameter(&stock, "ln_r0").values, [9.75]);
    assert_eq!(parameter(&stock, "ln_r0").origin.line, Some(9));
    assert_eq!(parameter(&stock, "recruitment_deviations.late").values, [0.1, 0.2, 0.3, 0.4, 0.5]);
    assert!((parameter(&stock, "catchability.Survey").values[0] - 0.367_879_441).abs() < 1e-9);
    assert_eq!(
        (&*sources.ss3.parameters[1].titles[0], &sources.ss3.parameters[1].values),
        ("L_at_Amin_Fem_GP_1", &vec![25.0])
    );
}

#[test]
fn a_whole_par_file_with_another_checksum_is_read() {
    assert_eq!(parameter(&model(&PAR.replace("999.000", "6.978")).stock(), "ln_r0").values, [9.75]);
}

#[test]
fn a_par_file_from_before_the_checksum_is_read() {
    assert_eq!(parameter(&model(&PAR.replace("# checksum999:\n999.000\n", "")).stock(), "ln_r0").values, [9.75]);
}

#[test]
fn faults_in_a_par_file_are_located() {
    model(&PAR.replace(" 0.5", "")).fails("ss.par", 11, "has 4 values, where the model has 5");
    model(&PAR.replace("-1.0", "99")).fails("ss.par", 14, "outside its bounds");
    model(&PAR.replace("0.33", "nan")).fails("ss.par", 5, "expected a number");
    model(&PAR.replace("MGparm[2]", "MGparm[1]")).fails("ss.par", 7, "given twice");
    let lines: Vec<&str> = PAR.lines().collect();
    for kept in 1..lines.len() {
        model(&lines[..kept].join("\n")).fails("ss.par", kept, "checksum");
    }
}

#[test]
fn a_par_file_must_exist_and_hold_every_estimated_parameter() {
    let problem = model(&PAR.replace("# Q_parm[1]:\n-1.0\n", "")).read().unwrap_err();
    assert!(problem.message.contains("no value for the estimated parameter Q_parm[1]"));
    Model::with(&[(STARTER, "start from the par file", "1")]).fails(STARTER, 3, "neither exists");
}
