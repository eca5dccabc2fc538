//! A scenario as tables for the terminal.

use super::findings::{AbcRow, Findings};
use crate::advice::{CatchTarget, DecisionRow, Scalar, Specification};
use crate::report::advice;
use crate::report::grid::{columns, number, paragraph, percent};
use crate::stock::Year;

type Rows = Vec<Vec<String>>;

fn words(cells: &[&str]) -> Vec<String> {
    cells.iter().map(|&cell| cell.to_owned()).collect()
}

/// A row that starts with a label.
fn labelled(label: impl ToString, cells: impl IntoIterator<Item = String>) -> Vec<String> {
    [label.to_string()].into_iter().chain(cells).collect()
}

/// A table under its title, or nothing if it has no rows.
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
    let row = |(label, log_sd, sigma): (&str, Option<f64>, f64)| {
        let binds = advice.base_sigma == Some(sigma) && !advice.sigma_is_capped();
        labelled(label, [or_dash(log_sd), number(sigma), if binds { "binds" } else { "" }.into()])
    };
    let text = table("Sigma, before it grows", words(&["from", "SD of the log", "as sigma"]), rows.map(row));
    if advice.sigma_by_biomass > advice.base_sigma.unwrap_or(f64::INFINITY) {
        return text + &paragraph("The biomass route is higher, but is not in use: --sigma-route biomass takes it.");
    }
    text
}

fn abc_tables(findings: &Findings) -> String {
    let first = &findings.first;
    let same_year_and_category = |row: &AbcRow, next: &AbcRow| row.year == next.year && row.category == next.category;
    let groups: Vec<&[AbcRow]> = findings.abc_table.chunk_by(same_year_and_category).collect();
    let Some(first_group) = groups.first() else { return String::new() };
    let header = labelled("year, category", first_group.iter().map(|row| format!("P* {}", row.pstar)));
    let mut rows = Rows::new();
    for group in &groups {
        let AbcRow { year, category, .. } = group[0];
        if year == first.year || Some(category) == first.category {
            rows.push(labelled(format!("{year}, {category}"), group.iter().map(|row| number(row.abc))));
            rows.push(labelled("", group.iter().map(|row| percent(row.probability_overfishing))));
        }
    }
    table("ABC, over the probability that it exceeds the OFL", header, rows)
}

fn years(findings: &Findings) -> String {
    if findings.years.len() < 2 {
        return String::new();
    }
    let row = |year: &Specification| {
        let values = [
            Some(year.biomass),
            Some(year.limits.ofl),
            year.sigma,
            Some(year.buffer),
            Some(year.limits.abc),
            Some(year.limits.allowed_catch),
        ];
        labelled(year.year, values.map(or_dash))
    };
    let header = words(&["year", "biomass", "OFL", "sigma", "buffer", "ABC", "allowed"]);
    let rows = findings.years.iter().map(row);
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
    or_dash(findings.estimates.iter().find(|estimate| estimate.scalar == wanted).and_then(|estimate| estimate.value))
}

fn reference_points(findings: &Findings) -> String {
    let points = [("SPR target", "spr"), ("biomass target", "target"), ("F0.1", "f01"), ("MSY", "msy")];
    let row = |(label, ending): (&str, &str)| {
        let names = ["spawning_biomass", "yield", "f", "total_f", "exploitation"];
        let cells = names.map(|name| estimate(findings, &format!("{name}_{ending}"), None));
        labelled(label, cells)
    };
    let unfished = vec!["unfished".into(), estimate(findings, "unfished_spawning_biomass", None)];
    let header = words(&["", findings.spawning_name, "yield", "F", "total F", "exploitation"]);
    let basis = format!("F is {}. Total F is what a stream's f= takes.", findings.fishing_basis);
    table("Reference points", header, [unfished].into_iter().chain(points.map(row))) + &paragraph(&basis)
}

fn projection(findings: &Findings) -> String {
    let projected = findings.estimates.iter().filter(|estimate| estimate.scalar.quantity == "projected_catch");
    let rows = projected.filter_map(|estimate| estimate.scalar.year).map(|year| {
        let names = ["projected_catch", "fishing_mortality", "spawning_biomass", "depletion"];
        labelled(year, names.map(|name| estimate(findings, name, Some(year))))
    });
    let header = words(&["year", "catch", "F", findings.spawning_name, "depletion"]);
    let projected = table("The model's own projection, under its rates, fixed catches and caps", header, rows);
    match &findings.relative_fishing_basis {
        Some(basis) if !projected.is_empty() => projected + &paragraph(&format!("Here F is {basis}.")),
        _ => projected,
    }
}

fn selectivity(findings: &Findings) -> String {
    let rows = findings.selectivity.iter().map(|advice| {
        let values = [Some(advice.ofl), Some(advice.abc), advice.final_spawning_biomass, advice.final_depletion];
        labelled(format!("{}-{}", advice.first_year, advice.last_year), values.map(or_dash))
    });
    let last = findings.selectivity.first().map_or(0, |advice| advice.final_year);
    table(
        &format!("With selectivity averaged over other years, and the stock in {last} after the allowed catches"),
        words(&["years", "OFL", "ABC", findings.spawning_name, "depletion"]),
        rows,
    )
}

/// A table with some shares from each row of the decision table. A row for which `shares` gives none is left out.
fn decision_table(
    findings: &Findings,
    title: &str,
    headings: &[&str],
    shares: impl Fn(&DecisionRow) -> Option<Vec<f64>>,
) -> String {
    let mut rows = Rows::new();
    for row in &findings.decision_table {
        let Some(shares) = shares(row) else { continue };
        let stream = if row.year == findings.first.year { row.stream.clone() } else { String::new() };
        let mut cells = vec![stream, row.year.to_string(), row.catch.map_or(String::new(), number)];
        cells.extend(shares.into_iter().map(whole_percent));
        rows.push(cells);
    }
    table(title, words(&[&["stream", "year", "catch"], headings].concat()), rows)
}

fn decision_tables(findings: &Findings) -> Vec<String> {
    if findings.first.sampled.is_none() {
        return vec![with_other_catch(decisions_at_mode(findings), findings)];
    }
    vec![with_other_catch(decision_quantiles(findings), findings), states_of_nature(findings), risks(findings)]
}

fn decisions_at_mode(findings: &Findings) -> String {
    decision_table(findings, "Decision table, at the mode", &["depletion", "fishing intensity"], |row| {
        let [_, depletion, _] = row.depletion;
        match row.fishing_intensity {
            Some([_, intensity, _]) => Some(vec![depletion, intensity]),
            None => Some(vec![depletion]),
        }
    })
}

fn decision_quantiles(findings: &Findings) -> String {
    let title = "Decision table: depletion, then fishing intensity";
    decision_table(findings, title, &["5%", "50%", "95%", "5%", "50%", "95%"], |row| {
        Some(row.depletion.into_iter().chain(row.fishing_intensity.into_iter().flatten()).collect())
    })
}

fn states_of_nature(findings: &Findings) -> String {
    let title = format!("Depletion by state of nature, which goes by {}", findings.states_by);
    decision_table(findings, &title, &["low", "base", "high"], |row| Some(row.depletion_by_state.to_vec()))
}

fn risks(findings: &Findings) -> String {
    let title = "Risks: next year's biomass, this year's intensity, and a cut in catch";
    decision_table(findings, title, &["falls", "<40%", "<25%", "<10%", ">100%", "cut"], |row| {
        let risks = row.risks?;
        Some(vec![
            risks.decline,
            risks.below_b40,
            risks.below_b25,
            risks.below_b10,
            risks.intensity_above_100,
            risks.lower_catch_next,
        ])
    })
}
