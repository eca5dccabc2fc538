//! The top level of a model file.

use std::collections::BTreeMap;

use super::data::Tables;
use super::parameter::Reader;
use super::{biology, compatibility, covariates, fleet, projection, settings, weights};
use crate::formats::Sources;
use crate::formats::native::tree::Node;
use crate::formats::native::vocabulary::curve_keys;
use crate::stock::{Definition, InputError, Parameter, Parameters, Units, Year, check_extent};

/// A note names no more parameters than this.
const MOST_LISTED: usize = 5;

/// The top-level keys, apart from those that the stock-recruit curves declare.
const KEYS: [&str; 38] = [
    "format_version",
    "name",
    "base",
    "units",
    "calendar",
    "tables",
    "fleets",
    "natural_mortality",
    "growth",
    "female_fraction",
    "ln_r0",
    "mean_recruitment",
    "outside_recruitment",
    "weight_model",
    "sigma_r",
    "autocorrelation",
    "regime",
    "recruitment",
    "recruitment_deviations",
    "bias_adjustment",
    "initial_numbers",
    "f_walk",
    "f_mean",
    "discards",
    "selectivity_blocks",
    "initial_f",
    "f",
    "catch_multiplier",
    "catchability",
    "index",
    "selectivity",
    "composition",
    "fishing",
    "objective",
    "reference_points",
    "projection",
    "management",
    "unused",
];

pub(in crate::formats::native) fn definition(
    root: &Node,
    default_name: &str,
    sources: &mut Sources,
) -> Result<Definition, InputError> {
    root.keys(&KEYS.into_iter().chain(curve_keys()).collect::<Vec<_>>())?;
    let calendar = settings::calendar(root.required("calendar")?)?;
    let dimensions = settings::dimensions(root.required("calendar")?)?;
    let tables = Tables::read(root.required("tables")?, sources)?;
    let last_projected_year = calendar.last_year + projection::years(&root.section("projection"))? as Year;
    let mut reader = Reader {
        calendar: &calendar,
        dimensions: &dimensions,
        last_projected_year,
        fleets: fleet::names(root)?,
        blocks: Vec::new(),
        parameters: Parameters::default(),
        compatibility: compatibility::read(root)?,
        sources,
    };
    let biology = reader.biology(root)?;
    let recruitment = reader.recruitment(root)?;
    let initial_numbers = root.maybe("initial_numbers", |node| reader.initial_numbers(node))?;
    let selectivity_blocks = reader.blocks(&root.section("selectivity_blocks"))?;
    let mut fleets = reader.fleets(root)?;
    let weight_model = reader.weight_model(root.optional("weight_model"), tables.weight_samples.as_ref())?;
    let unused = reader.unused(&root.section("unused"))?;
    let (reference, mut projection) =
        (reader.reference(&root.section("reference_points"))?, reader.projection(&root.section("projection"))?);
    let Reader { parameters, compatibility, .. } = reader;
    check_extent(&calendar, &dimensions, projection.years, fleets.len(), &root.required("calendar")?.origin)?;
    let ageing = tables.fill(&mut fleets, &mut projection, &calendar, &dimensions, sources)?;
    let mut origins = BTreeMap::new();
    root.walk(&mut |node| drop(origins.insert(node.key.clone(), node.origin.clone())));
    let mut definition = Definition {
        name: root.get("name").map_or(Ok(default_name), Node::text)?.to_owned(),
        units: units(&root.section("units"))?,
        fishing: settings::fishing(&root.section("fishing"), &dimensions)?,
        covariates: BTreeMap::new(),
        weight_model,
        objective: settings::objective(&root.section("objective"))?,
        compatibility,
        reference,
        management: settings::management(&root.section("management"), &mut sources.notes)?,
        calendar,
        dimensions,
        parameters,
        biology,
        recruitment,
        initial_numbers,
        selectivity_blocks,
        fleets,
        ageing,
        projection,
        unused,
        origins,
    };
    if let Some(table) = &tables.covariates {
        covariates::fill(table, &mut definition, &mut sources.notes)?;
    }
    weights::fill(&tables.weights, &mut definition)?;
    biology::take_level_from_table(root, &mut definition);
    // The reader of a base in another format has already noted the years that it filled, for its own projection.
    let new_projection = root.section("projection").get("years").is_some_and(|years| years.layer > 0);
    if tables.weights.origin().file.is_some() || new_projection {
        weights::note_carried_forward(&definition, &mut sources.notes);
    }
    weights::lend(&mut definition, &mut sources.notes);
    note_idle_settings(&definition, &mut sources.notes);
    Ok(definition)
}

fn units(table: &Node) -> Result<Units, InputError> {
    table.keys(&["mass", "numbers", "spawning"])?;
    let (given, usual) = (|key: &str| table.maybe(key, |node| node.text().map(String::from)), Units::default());
    let mass = given("mass")?.unwrap_or(usual.mass);
    Ok(Units {
        numbers: given("numbers")?.unwrap_or(usual.numbers),
        spawning: given("spawning")?.unwrap_or(mass.clone()),
        mass,
    })
}

/// Notes what parameters ask for and the objective leaves out.
fn note_idle_settings(definition: &Definition, notes: &mut Vec<String>) {
    let mut note = |remark: &str, idle: &dyn Fn(&Parameter) -> bool| {
        let parameters = definition.parameters.ids().map(|id| &definition.parameters[id]);
        let names: Vec<&str> = parameters.filter(|parameter| idle(parameter)).map(|idle| idle.name.as_str()).collect();
        if !names.is_empty() {
            let (listed, rest) = names.split_at(names.len().min(MOST_LISTED));
            let more = if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
            notes.push(format!("{remark}: {}{more}", listed.join(", ")));
        }
    };
    let linked: Vec<_> = definition.varying().into_iter().filter_map(|varying| Some(varying.covariate?.name)).collect();
    let unlinked: Vec<&str> =
        definition.covariates.keys().filter(|name| !linked.contains(name)).map(String::as_str).collect();
    if !definition.compatibility.priors_on_fixed {
        note("the priors of fixed parameters have no effect", &|fixed| !fixed.is_estimated() && fixed.prior.is_some());
    }
    if !definition.compatibility.soft_bounds {
        note("soft bounds have no effect without objective.soft_bounds", &|parameter| parameter.soft_bounds);
    }
    if !unlinked.is_empty() {
        notes.push(format!("no parameter is linked to these covariates: {}", unlinked.join(", ")));
    }
}
