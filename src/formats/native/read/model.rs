//! The top level of a model file.

use std::collections::BTreeMap;

use super::data::Tables;
use super::parameter::Reader;
use super::{biology, compatibility, covariates, fleet, settings, sizes, weights};
use crate::formats::Sources;
use crate::formats::native::keys::{self, top};
use crate::formats::native::tree::Node;
use crate::stock::{Ageing, Definition, InputError, Origin, Parameter, Parameters, Year, check_extent};

/// A note names no more parameters than this.
const MOST_LISTED: usize = 5;

pub(in crate::formats::native) fn definition(
    root: &Node,
    default_name: &str,
    sources: &mut Sources,
) -> Result<Definition, InputError> {
    root.keys(&top::names())?;
    let calendar_section = root.required(top::CALENDAR)?;
    let calendar = settings::calendar(calendar_section)?;
    let mut dimensions = settings::dimensions(root)?;
    super::growth_patterns::count(root, &mut dimensions)?;
    let tables = Tables::read(root, sources)?;
    let projection_section = root.section(top::PROJECTION);
    let mut reader = Reader {
        calendar: &calendar,
        dimensions: &dimensions,
        last_projected_year: calendar.last_year + projection_section.read(keys::projection::YEARS)? as Year,
        fleets: fleet::names(root)?,
        blocks: Vec::new(),
        size_methods: sizes::size_methods(&root.section(top::SIZE_METHODS))?,
        parameters: Parameters::default(),
        compatibility: compatibility::read(root)?,
        sources,
    };
    let biology = reader.biology(root)?;
    let biology = reader.with_patterns_and_platoons(root, biology)?;
    let recruitment = reader.recruitment(root)?;
    let initial_numbers = root.maybe(top::INITIAL_NUMBERS, |node| reader.initial_numbers(node))?;
    let selectivity_blocks = reader.blocks(&root.section(top::SELECTIVITY_BLOCKS))?;
    let fleets = reader.fleets(root)?;
    let modelled_errors = reader.modelled_ageing_errors(&root.section(top::AGEING_ERROR))?;
    let weight_model = reader.weight_model(root.optional(top::WEIGHT_MODEL), tables.weight_samples.as_ref())?;
    let tags = reader.tags(root, &tables, &fleets)?;
    let morph_compositions = reader.morph_compositions(root, tables.morph_compositions.as_ref(), &fleets)?;
    let unused = reader.unused(&root.section(top::UNUSED))?;
    let reference = reader.reference(&root.section(top::REFERENCE_POINTS))?;
    let projection = reader.projection(&projection_section)?;
    let Reader { parameters, compatibility, size_methods, .. } = reader;
    check_extent(&calendar, &dimensions, projection.years, fleets.len(), &calendar_section.origin)?;
    let mut definition = Definition {
        name: root.read_or(top::NAME, default_name.to_owned())?,
        units: settings::units(&root.section(top::UNITS))?,
        fishing: settings::fishing(&root.section(top::FISHING), &dimensions)?,
        covariates: BTreeMap::new(),
        weight_model,
        objective: settings::objective(&root.section(top::OBJECTIVE))?,
        compatibility,
        reference,
        management: settings::management(&root.section(top::MANAGEMENT), &mut sources.notes)?,
        calendar,
        dimensions,
        parameters,
        biology,
        recruitment,
        initial_numbers,
        selectivity_blocks,
        fleets,
        ageing: Ageing { bins: Vec::new(), errors: modelled_errors },
        data_length_bins: Vec::new(),
        tags,
        morph_compositions,
        projection,
        unused,
        origins: origins(root),
    };
    tables.fill(&mut definition, &size_methods, sources)?;
    fill_covariates_and_weights(root, &tables, &mut definition, &mut sources.notes)?;
    note_idle_settings(&definition, &mut sources.notes);
    Ok(definition)
}

/// Where each key was given.
fn origins(root: &Node) -> BTreeMap<String, Origin> {
    let mut origins = BTreeMap::new();
    root.walk(&mut |node| {
        origins.insert(node.key.clone(), node.origin.clone());
    });
    origins
}

fn fill_covariates_and_weights(
    root: &Node,
    tables: &Tables,
    definition: &mut Definition,
    notes: &mut Vec<String>,
) -> Result<(), InputError> {
    if let Some(table) = &tables.covariates {
        covariates::fill(table, definition, notes)?;
    }
    let Some(table) = &tables.weights else { return Ok(()) };
    weights::fill(table, definition)?;
    biology::take_level_from_table(root, definition);
    // The reader of a base in another format has already noted the years that it filled, for its own projection.
    let is_new_projection =
        root.section(top::PROJECTION).get(keys::projection::YEARS.name).is_some_and(|years| years.layer > 0);
    if table.origin().file.is_some() || is_new_projection {
        weights::note_carried_forward(definition, notes);
    }
    weights::default_to_population(definition, notes);
    Ok(())
}

/// Notes what parameters ask for and the objective leaves out, and the covariates that nothing uses.
fn note_idle_settings(definition: &Definition, notes: &mut Vec<String>) {
    if !definition.compatibility.priors_on_fixed
        && let Some(names) =
            list_parameters(definition, |parameter| !parameter.is_estimated() && parameter.prior.is_some())
    {
        notes.push(format!("the priors of fixed parameters have no effect: {names}"));
    }
    if !definition.compatibility.soft_bounds
        && let Some(names) = list_parameters(definition, |parameter| parameter.soft_bounds)
    {
        notes.push(format!("soft bounds have no effect without objective.soft_bounds: {names}"));
    }
    let linked: Vec<_> = definition.varying().into_iter().filter_map(|varying| Some(varying.covariate?.name)).collect();
    let unlinked: Vec<&str> =
        definition.covariates.keys().filter(|name| !linked.contains(name)).map(String::as_str).collect();
    if !unlinked.is_empty() {
        notes.push(format!("no parameter is linked to these covariates: {}", unlinked.join(", ")));
    }
}

/// The names of the first few parameters that pass a test, and the count of the rest. Absent if none passes.
fn list_parameters(definition: &Definition, is_listed: fn(&Parameter) -> bool) -> Option<String> {
    let parameters = definition.parameters.ids().map(|id| &definition.parameters[id]);
    let names: Vec<&str> =
        parameters.filter(|parameter| is_listed(parameter)).map(|parameter| parameter.name.as_str()).collect();
    if names.is_empty() {
        return None;
    }
    let (first, rest) = names.split_at(names.len().min(MOST_LISTED));
    let more = if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
    Some(format!("{}{more}", first.join(", ")))
}
