//! Hindcasts, and runs tests of the residuals.

use super::peels;
use crate::diagnose::{Hindcast, Kind, Residuals, RunsTest, SIGNIFICANCE, Skill, with_subset};
use crate::report::figure::{Axis, BLACK, BLUE, Figure, GREY, Layer, Mark, ORANGE, Panel, Point, RED};
use crate::report::section::{Entry, Section, Table, known, row};
use crate::report::shapes::band;

/// A hindcast's figure starts so many years before its first prediction.
const YEARS_BEFORE: f64 = 8.0;

pub(super) fn hindcast(hindcast: &Hindcast) -> Section {
    let mut section = Section::new("Hindcasts");
    for (year, failure) in &hindcast.failures {
        section.add_warning(format!("The fit to the data up to {year} FAILED, and predicts nothing: {failure}."));
    }
    for (year, doubt) in &hindcast.doubts {
        section.add_warning(peels::doubt(*year, doubt));
    }
    peels::add_notes(&mut section, hindcast.bias_ramp, hindcast.without_data.values());

    let caption = "Each cross is from a fit to the data of earlier years alone, and each ring is the naive forecast \
        that it has to beat.";
    let panels = hindcast.sources.iter().filter_map(prediction_panel);
    section.add(Figure::new("Predictions a year ahead", caption, panels).in_columns(2));

    let caption = "The mean absolute scaled error (MASE) is the model's error over that of a naive forecast, \
        the last observation of the same season. Below 1, the model has skill.";
    let header = ["Fleet", "Data", "Predictions", "MASE", "Skill"];
    section.add(Table::new("Prediction skill", caption, header, hindcast.sources.iter().map(skill_row)));
    section
}

/// There is no panel for data of which nothing was predicted.
fn prediction_panel(skill: &Skill) -> Option<Panel> {
    let start = skill.predictions.first()?.time - YEARS_BEFORE;
    let shown = || skill.observations.iter().filter(|&&(time, _, _)| time >= start);
    let naive = skill.predictions.iter().map(|prediction| (prediction.time, prediction.naive));
    let predicted = skill.predictions.iter().map(|prediction| (prediction.time, prediction.predicted));
    let layers = [
        Layer::new("Fit to all data", Mark::Line, GREY, shown().map(|&(time, _, fitted)| (time, known(fitted)))),
        Layer::new("Observed", Mark::Dots, BLACK, shown().map(|&(time, observed, _)| (time, observed))),
        Layer::new("Last observation", Mark::Rings, BLUE, naive),
        Layer::new("Predicted a year ahead", Mark::Crosses, RED, predicted),
    ];
    let y = match skill.kind {
        Kind::Index => Axis::amount("Index (in its own units)").suited_to(shown().map(|&(_, observed, _)| observed)),
        Kind::MeanAge | Kind::MeanAgeAtLength => Axis::free("Mean age (years)"),
        Kind::MeanLength | Kind::MeanBodyLength | Kind::LengthAtAge => Axis::free("Mean length"),
        Kind::MeanBodyWeight | Kind::WeightAtAge => Axis::free("Mean weight"),
        Kind::MeanSize => Axis::free("Mean size"),
        Kind::Recaptures => Axis::amount("Tags recaptured"),
        Kind::MorphShare => Axis::amount("Share of the first growth pattern"),
        Kind::Discards => Axis::amount("Discards (in their own units)"),
    };
    let data = with_subset(skill.kind.words(), &skill.subset);
    let mase = Entry::Fixed(known(skill.mase), 2).text();
    Some(Panel::new(Axis::years(), y, layers).titled(format!("{} {data}: MASE {mase}", skill.fleet)))
}

fn skill_row(skill: &Skill) -> Vec<Entry> {
    let conclusion = match skill.mase {
        None => "nothing to predict",
        Some(mase) if mase < 1.0 => "better than naive",
        Some(_) => "no better than naive",
    };
    row![
        skill.fleet.as_str(),
        with_subset(skill.kind.words(), &skill.subset),
        Entry::count(skill.predictions.len()),
        Entry::Fixed(known(skill.mase), 2),
        conclusion
    ]
}

pub(super) fn residuals(residuals: &Residuals) -> Section {
    let mut section = Section::new("Runs tests");
    let caption = "Observed less predicted, at the mode. The band is three standard deviations, from the steps \
        between residuals.";
    let panels = residuals.sources.iter().map(residual_panel);
    section.add(Figure::new("Residuals through time", caption, panels).in_columns(2).of_height(440));

    let rows = residuals.sources.iter().map(|test| {
        row![
            test.fleet.as_str(),
            with_subset(test.kind.words(), &test.subset),
            Entry::count(test.residuals.len()),
            test.rmse,
            Entry::count(test.runs),
            Entry::Fixed(known(test.p_value), 3),
            test_result(test)
        ]
    });
    let caption = format!(
        "p is the chance of so few runs of one sign if the residuals were in random order. Below {SIGNIFICANCE}, they \
         have a pattern."
    );
    section.add(Table::new("Runs tests", caption, ["Fleet", "Data", "Residuals", "RMSE", "Runs", "p", "Test"], rows));
    section
}

fn fails(test: &RunsTest) -> bool {
    test.p_value.is_some_and(|p_value| p_value < SIGNIFICANCE)
}

fn test_result(test: &RunsTest) -> &'static str {
    match test.p_value {
        None => "too few to test",
        Some(_) if fails(test) => "FAILS",
        Some(_) => "passes",
    }
}

fn residual_panel(test: &RunsTest) -> Panel {
    let limit = known(test.limit);
    let mut within_band = Vec::new();
    let mut beyond_band = Vec::new();
    for &(time, residual) in &test.residuals {
        let stem = Point::at(time, residual).within([residual.min(0.0), residual.max(0.0)]);
        if residual.abs() > limit {
            beyond_band.push(stem);
        } else {
            within_band.push(stem);
        }
    }
    let band_start = test.residuals.first().map(|(time, _)| time - 0.5);
    let band_end = test.residuals.last().map(|(time, _)| time + 0.5);
    let band_edges = band_start.into_iter().chain(band_end).map(|time| (time, [-limit, limit]));
    let band_colour = if fails(test) { ORANGE } else { GREY };
    let layers = [
        band("Three standard deviations", band_colour, 0.2, band_edges).unlisted(),
        Layer::level("Zero", 0, GREY, 0.0).unlisted(),
        Layer::new("Residual", Mark::Dots, BLUE, within_band),
        Layer::new("Beyond the band", Mark::Dots, RED, beyond_band),
    ];
    let y = Axis::free(match test.kind {
        Kind::Index => "Residual (log ratio)",
        Kind::MeanAge | Kind::MeanAgeAtLength => "Residual (years)",
        _ => "Residual",
    });
    let title = format!("{} {}: {}", test.fleet, with_subset(test.kind.words(), &test.subset), test_result(test));
    Panel::new(Axis::years(), y, layers).titled(title)
}
