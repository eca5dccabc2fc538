//! A model that is small enough to work out by hand: three years, ages 1 to 3, and every weight 1.

use baranov::internals::{Evaluation, Scalar, Sources, load};

use crate::workspace::{Workspace, assert_close};

/// In 2001 it has 1,000, 1,800 and 1,200 fish. The fishery takes none, and M is 0.2.
const MODEL: &str = r#"
calendar = { first_year = 2001, last_year = 2003, plus_age = 3, settlement_age = 1 }
tables = { catches = "catches.csv", weights = "weights.csv" }
fleets = { net.type = "fishery", survey.type = "survey" }
natural_mortality = 0.2
ln_r0 = 6.907755278982137
sigma_r = 0.5
recruitment.curve = "mean"
bias_adjustment = { mode = "none", sampling = "none" }
initial_numbers.ages = { 2 = 1800, 3 = 1200 }
selectivity.net = { form = "fixed", values = [0, 1, 1, 1] }
selectivity.survey = { form = "fixed", values = [0, 1, 1, 1] }
objective.log_sd_terms = false
"#;
pub const WEIGHTS: &str = "quantity,year,0,1,2,3\npopulation,2001,1,1,1,1\nfecundity,2001,0,0,1,1\n";

pub struct Tiny(pub Workspace);

pub struct Found(Evaluation);

impl Tiny {
    /// `model.toml` holds `changes`, and names each of `tables`.
    pub fn new(changes: &str, tables: &[(&str, &str)]) -> Self {
        let workspace = Workspace::new();
        let mut text = "base = \"base.toml\"\n".to_owned();
        workspace.write("base.toml", MODEL);
        workspace.write("catches.csv", "year,fleet,catch\n2003,net,0\n");
        workspace.write("weights.csv", WEIGHTS);
        for (name, rows) in tables {
            workspace.write(&format!("{name}.csv"), rows);
            text += &format!("tables.{name} = \"{name}.csv\"\n");
        }
        workspace.write("model.toml", &(text + changes));
        Self(workspace)
    }

    /// Also checks that `convert` keeps every result.
    pub fn evaluate(&self) -> Found {
        self.0.json("convert", "model.toml", "--out copy");
        let at = |name| Evaluation::new(&load(&self.0.path(name), &[], &mut Sources::default()).unwrap()).unwrap();
        let found = at("model.toml");
        let copy = at("copy");
        assert_eq!(
            format!("{:?}", (&found.components, &found.values)),
            format!("{:?}", (copy.components, copy.values))
        );
        std::fs::remove_dir_all(self.0.path("copy")).unwrap();
        Found(found)
    }

    pub fn check_gradients(&self) {
        crate::model::gradients::check(self.0.path("model.toml").to_str().unwrap());
    }

    #[track_caller]
    pub fn refuses(&self, words: &[&str]) {
        self.0.refuses("check", "model.toml", "", words);
    }
}

impl Found {
    pub fn value(&self, quantity: &str, year: impl Into<Option<i32>>) -> f64 {
        self.0.values[&Scalar::new(quantity, year)]
    }

    #[track_caller]
    pub fn has(&self, quantity: &str, year: i32, expected: f64) {
        assert_close(self.value(quantity, year), expected, 1e-6 * expected.abs().max(1.0));
    }

    #[track_caller]
    pub fn assert_component(&self, component: &str, expected: f64) {
        let &(_, found) = self.0.components.iter().find(|&&(name, _)| name == component).unwrap();
        assert_close(found, expected, 1e-6);
    }
}
