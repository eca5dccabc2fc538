//! A scenario as tables for the terminal.

use super::findings::Findings;
use crate::advice::{CatchTarget, DecisionRow, Scalar, Specification};
use crate::report::advice;
use crate::report::grid::{columns, number, paragraph, percent};
use crate::stock::Year;

type Rows = Vec<Vec<String>>;

fn words(cells: &[&str]) -> Vec<String> {
    cells.iter().map(|&cell| cell.to_owned()).collect()
}

/// Nothing, if it has only its header.
fn table(title: &str, header: Vec<String>, rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rows: Rows = [header].into_iter().chain(rows).collect();
    if rows.len() > 1 { format!("\n{title}\n{}", columns(&rows)) } else { String::new() }
}

fn or_dash(value: Option<f64>) -> String {
    number(value.unwrap_or(f64::NAN))
}

fn whole_percent(share: f64) -> String {
    if share.is_nan() { "-".into() } else { format!("{:.0}%", 100.0 * share) }
}

pub fn text(findings: &Findings) -> String {
    let parts = [
        specification(findings),
        sigma_routes(&findings.first),
        abc_tables(findings),
        years(findings),
        findings.catch_target.as_ref().map_or(String::new(), catch_target),
        status(findings),
        reference_points(findings),
        projection(findings),
        selectivity(findings),
    ];
    let parts = parts.into_iter().chain(decision_tables(findings));
    if findings.converged {
        return parts.collect();
    }
    let warning = "NOT CONVERGED: do not set catch limits from this run.\n\n";
    [warning.to_owned()].into_iter().chain(parts.map(|part| marked_not_converged(&part))).collect()
}

/// Marks a part in its title, so that it cannot be copied without the mark.
fn marked_not_converged(part: &str) -> String {
    let title = part.trim_start().lines().next();
    title.map_or(String::new(), |title| part.replacen(title, &format!("{title} (NOT CONVERGED)"), 1))
}

fn specification(findings: &Findings) -> String {
    let mut advice = findings.first.clone();
    // A target for management uncertainty is given once, under its own title.
    if findings.catch_target.is_some() {
        advice.limits.act = None;
    }
    advice::text(&advice)
}

fn status(findings: &Findings) -> String {
    let overfished = findings.first.probability_overfished;
    let words = format!(
        "The probability that the stock is overfished is {}, and that it was subject to overfishing in the last year, \
         {}. It is overfished below {}.",
        if overfished.is_nan() { "withheld".into() } else { percent(overfished) },
        percent(findings.first.probability_overfishing),
        findings.overfished_level
    );
    format!("\nStatus\n{}", paragraph(&words))
}

/// A table of the years ahead, with what it supposes of the rest of the stock.
fn with_other_catch(table: String, findings: &Findings) -> String {
    match &findings.other_catch {
        Some(words) if !table.is_empty() => table + &paragraph(words),
        _ => table,
    }
}

fn sigma_routes(advice: &Specification) -> String {
    let Some(default) = advice.category_sigma else { return String::new() };
    let rows = [
        ("the category's default", None, default),
        ("the model's OFL", Some(advice.model_sigma), advice.model_sigma),
        ("the model's biomass", Some(advice.biomass_sigma), advice.sigma_by_biomass),
    ];
    let row = |(label, own, sigma): (&str, Option<f64>, f64)| {
        vec![
            label.into(),
            or_dash(own),
            number(sigma),
            if advice.base_sigma == Some(sigma) && !advice.sigma_is_capped() { "binds" } else { "" }.into(),
        ]
    };
    let text = table("Sigma, before it grows", words(&["from", "SD of the log", "as sigma"]), rows.map(row));
    if advice.sigma_by_biomass > advice.base_sigma.unwrap_or(f64::INFINITY) {
        return text + &paragraph("The biomass route is higher, but is not in use: --sigma-route biomass takes it.");
    }
    text
}

fn abc_tables(findings: &Findings) -> String {
    let (first, all) = (&findings.first, &findings.abc_table);
    let groups = || all.chunk_by(|a, b| (a.year, a.category) == (b.year, b.category));
    let header = |corner: &str| {
        [corner.to_owned()]
            .into_iter()
            .chain(groups().take(1).flatten().map(|row| format!("P* {}", row.pstar)))
            .collect()
    };
    let mut rows = Rows::new();
    for group in groups().filter(|group| group[0].year == first.year || Some(group[0].category) == first.category) {
        let label = format!("{}, {}", group[0].year, group[0].category);
        rows.push([label].into_iter().chain(group.iter().map(|row| number(row.abc))).collect());
        rows.push(
            [String::new()].into_iter().chain(group.iter().map(|row| percent(row.probability_overfishing))).collect(),
        );
    }
    table("ABC, over the probability that it exceeds the OFL", header("year, category"), rows)
}

fn years(findings: &Findings) -> String {
    let years = &findings.years;
    let row = |year: &Specification| {
        let values = [
            Some(year.biomass),
            Some(year.limits.ofl),
            year.sigma,
            Some(year.buffer),
            Some(year.limits.abc),
            Some(year.limits.allowed_catch),
        ];
        [year.year.to_string()].into_iter().chain(values.map(or_dash)).collect()
    };
    let header = words(&["year", "biomass", "OFL", "sigma", "buffer", "ABC", "allowed"]);
    let rows = years.iter().filter(|_| years.len() > 1).map(row);
    with_other_catch(table("By year, if the allowed catch is taken", header, rows), findings)
}

pub fn catch_target(target: &CatchTarget) -> String {
    format!(
        "\nAnnual catch target {}\n{}",
        number(target.act),
        paragraph(&format!(
            "With ln(catch / target) at {:.3} +/- {:.3}, the chance of a catch above the ACL is {}, and above the OFL \
             {}.",
            target.bias,
            target.sd,
            percent(target.probability_exceeding_acl),
            percent(target.probability_exceeding_ofl)
        ))
    )
}

fn estimate(findings: &Findings, quantity: &str, year: Option<Year>) -> String {
    let wanted = Scalar::new(quantity, year);
    or_dash(findings.estimates.iter().find(|own| own.scalar == wanted).and_then(|own| own.value))
}

fn reference_points(findings: &Findings) -> String {
    let points = [("SPR target", "spr"), ("biomass target", "target"), ("F0.1", "f01"), ("MSY", "msy")];
    let row = |(label, ending): (&str, &str)| {
        let names = ["spawning_biomass", "yield", "f", "total_f", "exploitation"];
        let cells = names.map(|name| estimate(findings, &format!("{name}_{ending}"), None));
        [label.to_owned()].into_iter().chain(cells).collect()
    };
    let unfished = vec!["unfished".into(), estimate(findings, "unfished_spawning_biomass", None)];
    let header = words(&["", "spawning biomass", "yield", "F", "total F", "exploitation"]);
    let basis = format!("F is {}. Total F is what a stream's f= takes.", findings.fishing_basis);
    table("Reference points", header, [unfished].into_iter().chain(points.map(row))) + &paragraph(&basis)
}

fn projection(findings: &Findings) -> String {
    let projected = findings.estimates.iter().filter(|own| own.scalar.quantity == "projected_catch");
    let rows = projected.filter_map(|own| own.scalar.year).map(|year| {
        let names = ["projected_catch", "fishing_mortality", "spawning_biomass", "depletion"];
        [year.to_string()].into_iter().chain(names.map(|name| estimate(findings, name, Some(year)))).collect()
    });
    let header = words(&["year", "catch", "F", "spawning biomass", "depletion"]);
    table("The model's own projection, under its rates, fixed catches and caps", header, rows)
}

fn selectivity(findings: &Findings) -> String {
    let rows = findings.selectivity.iter().map(|own| {
        let values = [Some(own.ofl), Some(own.abc), own.final_spawning_biomass, own.final_depletion].map(or_dash);
        [format!("{}-{}", own.first_year, own.last_year)].into_iter().chain(values).collect()
    });
    let last = findings.selectivity.first().map_or(0, |own| own.final_year);
    table(
        &format!("With selectivity averaged over other years, and the stock in {last} after the allowed catches"),
        words(&["years", "OFL", "ABC", "spawning biomass", "depletion"]),
        rows,
    )
}

fn decision_tables(findings: &Findings) -> Vec<String> {
    let all = &findings.decision_table;
    let key = |row: &DecisionRow| {
        let name = if row.year == findings.first.year { row.stream.clone() } else { String::new() };
        vec![name, row.year.to_string(), row.catch.map_or(String::new(), number)]
    };
    let header = |more: &[&str]| words(&[&["stream", "year", "catch"], more].concat());
    let with = |row: &DecisionRow, shares: &[f64]| {
        key(row).into_iter().chain(shares.iter().map(|&share| whole_percent(share))).collect()
    };
    if findings.first.sampled.is_none() {
        let rows = all.iter().map(|row| {
            let intensity = row.fishing_intensity.map(|intensity| intensity[1]);
            with(row, &[&[row.depletion[1]], intensity.as_slice()].concat())
        });
        let at_mode = table("Decision table, at the mode", header(&["depletion", "fishing intensity"]), rows);
        return vec![with_other_catch(at_mode, findings)];
    }
    let quantiles = all.iter().map(|row| {
        with(row, &[&row.depletion[..], row.fishing_intensity.as_ref().map_or(&[], |own| &own[..])].concat())
    });
    let risks = all.iter().filter_map(|row| {
        let own = row.risks?;
        Some(with(
            row,
            &[own.decline, own.below_b40, own.below_b25, own.below_b10, own.intensity_above_100, own.lower_catch_next],
        ))
    });
    let states = all.iter().map(|row| with(row, &row.depletion_by_state));
    let decisions = table(
        "Decision table: depletion, then fishing intensity",
        header(&["5%", "50%", "95%", "5%", "50%", "95%"]),
        quantiles,
    );
    vec![
        with_other_catch(decisions, findings),
        table(
            &format!("Depletion by state of nature, which goes by {}", findings.states_by),
            header(&["low", "base", "high"]),
            states,
        ),
        table(
            "Risks: next year's biomass, this year's intensity, and a cut in catch",
            header(&["falls", "<40%", "<25%", "<10%", ">100%", "cut"]),
            risks,
        ),
    ]
}
