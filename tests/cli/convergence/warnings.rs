//! Standard deviations without their terms, and the order and folding of warnings.

use super::example;
use crate::workspace::{Workspace, in_project};

const FREE_SIGMA_R: &str = "--set sigma_r.prior={lognormal={median=0.5,log_sd=0.5}}";

#[test]
fn an_estimated_sd_without_its_ln_term_draws_the_first_warning() {
    let workspace = Workspace::new();
    let first_warning = |command: &str, model: &str, options: &str| {
        let said = workspace.run(command, model, options).stderr;
        said.lines().find(|line| line.starts_with("warning")).unwrap_or_default().to_owned()
    };
    let no_terms = "--set objective.log_sd_terms=false";
    let unadjusted = "--set recruitment.sigma_r_term=by_bias_adjustment --set bias_adjustment.sampling=none";
    for (command, options) in [("check", no_terms), ("fit", no_terms), ("check", unadjusted)] {
        let warning = first_warning(command, &example(), &format!("{FREE_SIGMA_R} {options}"));
        assert!(warning.contains("sigma_r is estimated, but the objective has no ln SD term"), "{options}: {warning}");
    }
    let warning = first_warning("check", &in_project("examples/sardine-1998"), no_terms);
    assert!(warning.contains("extra_sd is estimated, but the objective has no ln SD term"), "{warning}");
    for options in [FREE_SIGMA_R, no_terms] {
        assert!(!first_warning("check", &example(), options).contains("ln SD"));
    }
}

#[test]
fn warnings_of_one_kind_are_folded_into_one() {
    let step = |age: usize| {
        format!(" --set selectivity.trawl.steps.{age}={{prior={{normal={{mean=0,sd=1}}}},bounds=[-1,{age}]}}")
    };
    let options = "--set selectivity.trawl.form=random_walk".to_owned() + &(1..=6).map(step).collect::<String>();
    let said = Workspace::new().run("check", &example(), &options).stderr;
    assert!(
        said.matches("of its prior").count() == 1
            && said.contains("and 5 more like it, of selectivity.trawl.steps.2, "),
        "{said}"
    );
}
