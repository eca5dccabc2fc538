//! Each draw's conditions and recruitment in one projected year.
//!
//! Without density dependence, they are the same in every stream, and are found once. With it, they follow from how
//! each year of the stream began, so a draw's state carries those starts behind it.

use autodiff::Program;
use rayon::prelude::*;

use super::draw_history::DrawHistory;
use crate::advice::graph::AdviceGraph;
use crate::advice::projection::forecast_year::ForecastYear;
use crate::advice::projection::linked_years::LinkedYears;
use crate::advice::recorded::Recorded;
use crate::stock::Year;

/// The projected years of a density-dependent stock. From `first_year` on, the start of each is the graph's next input.
pub fn years_from_inputs<'g>(advice: &AdviceGraph<'g>, first_year: Year) -> Option<Vec<ForecastYear<'g>>> {
    let mut linked = LinkedYears::new(&advice.history)?;
    let mut years = Vec::new();
    for (year, projected) in advice.forecast_years.iter().zip(&advice.projection) {
        let start =
            if year.year < first_year { projected.start } else { projected.start.as_inputs_of(advice.model.graph) };
        years.push(linked.enter(&advice.history, year, start));
    }
    Some(years)
}

/// The arrays of a `ForecastYear`, end to end.
pub enum YearConditions {
    ByDraw(Vec<Vec<f64>>),
    /// From a draw's inputs and the starts of its years.
    Linked(Box<Program>),
}

impl YearConditions {
    /// `linked_years` are those of [`years_from_inputs`].
    pub fn new<'g>(
        advice: &AdviceGraph<'g>,
        linked_years: Option<&[ForecastYear<'g>]>,
        year: Year,
        histories: &[DrawHistory],
    ) -> Self {
        let graph = advice.model.graph;
        let arrays = linked_years.unwrap_or(&advice.forecast_years)[advice.place(year)].arrays();
        let program = graph.compile(graph.scalar(0.0), &[graph.concat(&arrays)]);
        if linked_years.is_some() {
            return Self::Linked(Box::new(program));
        }
        let conditions = histories.par_iter().map_with(program, |program, history| {
            program.value(&history.inputs);
            program.output(0).to_vec()
        });
        Self::ByDraw(conditions.collect())
    }

    /// A thread's own means of finding them.
    pub fn finder(&self) -> Finder<'_> {
        match self {
            Self::ByDraw(conditions) => Finder::ByDraw(conditions),
            Self::Linked(program) => Finder::Linked(program.clone()),
        }
    }
}

#[derive(Clone)]
pub enum Finder<'a> {
    ByDraw(&'a [Vec<f64>]),
    Linked(Box<Program>),
}

impl Finder<'_> {
    pub fn of(&mut self, draw: usize, history: &DrawHistory, starts: &[f64]) -> &[f64] {
        match self {
            Self::ByDraw(conditions) => &conditions[draw],
            Self::Linked(program) => {
                // The starts of later years have no effect.
                let mut inputs = [&history.inputs, starts].concat();
                inputs.resize(program.inputs(), 0.0);
                program.value(&inputs);
                program.output(0)
            }
        }
    }
}
