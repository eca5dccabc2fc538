//! Hindcasts, and runs tests of the residuals.

use super::peels;
use crate::diagnose::{Hindcast, Kind, Residuals, SIGNIFICANCE};
use crate::report::figure::{Axis, BLACK, BLUE, Figure, GREY, Layer, Mark, ORANGE, Panel, Point, RED};
use crate::report::section::{Block, Entry, Section, Table, known, row};
use crate::report::shapes::band;

/// A hindcast's figure starts so many years before its first prediction.
const YEARS_BEFORE: f64 = 8.0;

pub(super) fn hindcast(hindcast: &Hindcast) -> Section {
    let mut section = Section::new("Hindcasts");
    for (year, failure) in &hindcast.failures {
        section.add(Block::Verdict(
            format!("The fit to the data up to {year} FAILED, and predicts nothing: {failure}."),
            false,
        ));
    }
    hindcast.doubts.iter().for_each(|(year, doubt)| section.add(Block::Verdict(peels::doubt(*year, doubt), false)));
    peels::add_notes(&mut section, hindcast.bias_ramp, hindcast.without_data.values());
    let panels = hindcast.sources.iter().filter(|own| !own.predictions.is_empty()).map(|own| {
        let shown = || own.observations.iter().filter(|seen| seen.0 >= own.predictions[0].time - YEARS_BEFORE);
        let layers = [
            Layer::new("Fit to all data", Mark::Line, GREY, shown().map(|seen| (seen.0, known(seen.2)))),
            Layer::new("Observed", Mark::Dots, BLACK, shown().map(|seen| (seen.0, seen.1))),
            Layer::new(
                "Last observation",
                Mark::Rings,
                BLUE,
                own.predictions.iter().map(|next| (next.time, next.naive)),
            ),
            Layer::new(
                "Predicted a year ahead",
                Mark::Crosses,
                RED,
                own.predictions.iter().map(|next| (next.time, next.predicted)),
            ),
        ];
        let y = if own.kind == Kind::Index {
            Axis::amount("Index (in its own units)").suited_to(shown().map(|seen| seen.1))
        } else {
            Axis::free("Mean age (years)")
        };
        Panel::new(Axis::years(), y, layers).titled(format!(
            "{} {}: MASE {}",
            own.fleet,
            own.kind.words(),
            Entry::Fixed(known(own.mase), 2).text()
        ))
    });
    let caption = "Each cross is from a fit to the data of earlier years alone, and each ring is the naive forecast \
        that it has to beat.";
    section.add(Figure::new("Predictions a year ahead", caption, panels).in_columns(2));
    let rows = hindcast.sources.iter().map(|own| {
        let verdict = own
            .mase
            .map_or("nothing to predict", |mase| if mase < 1.0 { "better than naive" } else { "no better than naive" });
        row![
            own.fleet.as_str(),
            own.kind.words(),
            Entry::count(own.predictions.len()),
            Entry::Fixed(known(own.mase), 2),
            verdict
        ]
    });
    let caption = "The mean absolute scaled error (MASE) is the model's error over that of a naive forecast, \
        the last observation of the same season. Below 1, the model has skill.";
    section.add(Table::new("Prediction skill", caption, ["Fleet", "Data", "Predictions", "MASE", "Skill"], rows));
    section
}

pub(super) fn residuals(residuals: &Residuals) -> Section {
    let mut section = Section::new("Runs tests");
    let verdict =
        |p_value: Option<f64>| p_value.map_or("too few to test", |p| if p < SIGNIFICANCE { "FAILS" } else { "passes" });
    let panels = residuals.sources.iter().map(|own| {
        let (limit, ends) = (known(own.limit), [(own.residuals.first(), -0.5), (own.residuals.last(), 0.5)]);
        let stems = |beyond: bool| {
            own.residuals
                .iter()
                .filter(move |seen| (seen.1.abs() > limit) == beyond)
                .map(|&(time, value)| Point::at(time, value).within([value.min(0.0), value.max(0.0)]))
        };
        let layers = [
            band(
                "Three standard deviations",
                if verdict(own.p_value) == "FAILS" { ORANGE } else { GREY },
                0.2,
                ends.into_iter().filter_map(|(seen, side)| Some((seen?.0 + side, [-limit, limit]))),
            )
            .unlisted(),
            Layer::level("Zero", 0, GREY, 0.0).unlisted(),
            Layer::new("Residual", Mark::Dots, BLUE, stems(false)),
            Layer::new("Beyond the band", Mark::Dots, RED, stems(true)),
        ];
        let y = Axis::free(if own.kind == Kind::Index { "Residual (log ratio)" } else { "Residual (years)" });
        Panel::new(Axis::years(), y, layers).titled(format!(
            "{} {}: {}",
            own.fleet,
            own.kind.words(),
            verdict(own.p_value)
        ))
    });
    let caption = "Observed less predicted, at the mode. The band is three standard deviations, from the steps \
        between residuals.";
    section.add(Figure::new("Residuals through time", caption, panels).in_columns(2).of_height(440));
    let rows = residuals.sources.iter().map(|own| {
        row![
            own.fleet.as_str(),
            own.kind.words(),
            Entry::count(own.residuals.len()),
            own.rmse,
            Entry::count(own.runs),
            Entry::Fixed(known(own.p_value), 3),
            verdict(own.p_value)
        ]
    });
    let caption = format!(
        "p is the chance of so few runs of one sign if the residuals were in random order. Below {SIGNIFICANCE}, they \
         have a pattern."
    );
    section.add(Table::new("Runs tests", caption, ["Fleet", "Data", "Residuals", "RMSE", "Runs", "p", "Test"], rows));
    section
}
