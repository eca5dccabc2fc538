//! A whole stock as a tree, in the order in which its file is read.

use super::parameter::{parameter, varying};
use super::{settings, tables};
use crate::formats::native::tree::{Node, Value, join};
use crate::formats::native::vocabulary::{FORMAT_VERSION, default_timing};
use crate::stock::{
    BiasAdjustment, Catches, Compositions, Fleet, Growth, Index, Origin, PlusGroupLength, SelectivityForm, SigmaRTerm,
    Stock,
};

/// The tree keeps the origins that the stock has.
pub(in crate::formats::native) fn tree(stock: &Stock) -> Node {
    let by_fleet = |part: &dyn Fn(&Fleet) -> Option<Node>| -> Node {
        stock.fleets.iter().filter_map(|fleet| Some((&fleet.name, part(fleet)?))).collect()
    };
    let unused = stock.unused.iter().map(|&id| {
        let name = &stock.parameters[id].name;
        (name.strip_prefix("unused.").unwrap_or(name), parameter(stock, id))
    });
    let root = Node::table()
        .with("format_version", FORMAT_VERSION)
        .with("name", stock.name.as_str())
        .with("calendar", settings::calendar(stock))
        .with("tables", tables::all(stock))
        .with("fleets", by_fleet(&|given| Some(fleet(given))));
    let mut root = recruitment(stock, biology(stock, root))
        .with_filled("initial_f", by_fleet(&|fleet| initial_fishing(stock, fleet.catches.as_ref()?)))
        .with_filled("catchability", by_fleet(&|fleet| Some(catchability(stock, fleet.index.as_ref()?))))
        .with_filled("index", by_fleet(&|fleet| Some(index(stock, fleet.index.as_ref()?))))
        .with("selectivity", by_fleet(&|fleet| Some(selectivity(stock, fleet))))
        .with_filled("composition", by_fleet(&|fleet| Some(compositions(stock, fleet.compositions.as_ref()?))))
        .with("fishing", settings::fishing(&stock.fishing))
        .with_filled("objective", settings::objective(&stock.objective))
        .with("reference_points", settings::reference(&stock.reference))
        .with("projection", settings::projection(&stock.projection))
        .with_filled("management", settings::management(&stock.management))
        .with_filled("unused", unused.collect());
    place(stock, &mut root, String::new(), None);
    root
}

/// Gives each node its key, and the origin of the parameter that holds it or else that of its setting.
fn place(stock: &Stock, node: &mut Node, key: String, parameter: Option<&Origin>) {
    let own = Some(node.origin.clone()).filter(|origin| *origin != Origin::default());
    let parameter = own.as_ref().or(parameter);
    node.origin = parameter.cloned().unwrap_or_else(|| stock.locate(&key));
    for (name, child) in node.entries_mut() {
        place(stock, child, join(&key, name), parameter);
    }
    if let Value::List(items) = &mut node.value {
        items.iter_mut().for_each(|item| place(stock, item, key.clone(), parameter));
    }
    node.key = key;
}

fn biology(stock: &Stock, root: Node) -> Node {
    let (biology, lorenzen) = (&stock.biology, stock.biology.lorenzen.as_ref());
    let mortality = varying(stock, &biology.natural_mortality);
    root.with("natural_mortality", mortality.with_some("lorenzen_ages", lorenzen.map(|lorenzen| &lorenzen.ages)))
        .with_some("growth", lorenzen.map(|lorenzen| growth(stock, &lorenzen.growth)))
        .with_some("female_fraction", biology.female_fraction.map(|id| parameter(stock, id)))
}

fn growth(stock: &Stock, growth: &Growth) -> Node {
    let (plus_group_length, decay) = match growth.plus_group_length {
        PlusGroupLength::AtPlusAge => ("at_plus_age", None),
        PlusGroupLength::Curve { decay } => ("curve", Some(decay)),
        PlusGroupLength::Linear { decay } => ("linear", Some(decay)),
    };
    Node::table()
        .with("settlement_length", growth.settlement_length)
        .with("young_age", growth.young_age)
        .with_some("old_age", growth.old_age)
        .with("plus_group_length", plus_group_length)
        .with_some("plus_group_decay", decay)
        .with("young_length", parameter(stock, growth.young_length))
        .with("old_length", parameter(stock, growth.old_length))
        .with("rate", parameter(stock, growth.rate))
}

fn recruitment(stock: &Stock, root: Node) -> Node {
    let recruitment = &stock.recruitment;
    let (series, adjustments) = (&recruitment.deviations, &recruitment.bias_adjustment);
    let series = [("early", series.early), ("main", series.main), ("late", series.late)];
    let series = series.into_iter().filter_map(|(name, id)| Some((name, parameter(stock, id?))));
    let settings = Node::table().unless("spawner_offset", recruitment.spawner_offset, 0.0);
    let adjustments = [("mode", &adjustments.mode), ("sampling", &adjustments.sampling)];
    root.with("ln_r0", parameter(stock, recruitment.ln_r0))
        .with("steepness", parameter(stock, recruitment.steepness))
        .with("sigma_r", parameter(stock, recruitment.sigma_r))
        .with_some("regime", recruitment.regime.as_ref().map(|regime| varying(stock, regime)))
        .with_filled("recruitment", settings.unless("sigma_r_term", recruitment.sigma_r_term, SigmaRTerm::PerDeviation))
        .with_filled("recruitment_deviations", series.collect())
        .with("bias_adjustment", Node::from_iter(adjustments.map(|(name, given)| (name, bias_adjustment(given)))))
}

fn bias_adjustment(adjustment: &BiasAdjustment) -> Node {
    match adjustment {
        BiasAdjustment::Ramp(ramp) => {
            let rise = Node::table().with("start", ramp.start).with("full_from", ramp.full_from);
            let whole = rise.with("full_to", ramp.full_to).with("end", ramp.end).with("maximum", ramp.maximum);
            Node::table().with("ramp", whole)
        }
        BiasAdjustment::ByYear(shares) => {
            Node::table().with("by_year", Node::from_iter(shares.iter().map(|(year, &share)| (year, share.into()))))
        }
        word => word.clone().into(),
    }
}

fn fleet(fleet: &Fleet) -> Node {
    let node = Node::table().with("type", if fleet.catches.is_some() { "fishery" } else { "survey" }).unless(
        "timing",
        fleet.timing,
        default_timing(fleet.catches.is_some()),
    );
    let Some(catches) = &fleet.catches else { return node };
    let node = node.with("catch_units", catches.units).unless("catch_weight", catches.weight, 1.0);
    node.unless("equilibrium_catch_weight", catches.equilibrium_weight, 1.0)
}

fn initial_fishing(stock: &Stock, catches: &Catches) -> Option<Node> {
    let seasons = catches.initial.iter().map(|initial| {
        let (amount, log_se) = initial.catch.unzip();
        (
            initial.season + 1,
            parameter(stock, initial.rate).with_some("equilibrium_catch", amount).with_some("log_se", log_se),
        )
    });
    (!catches.initial.is_empty()).then(|| seasons.collect())
}

fn catchability(stock: &Stock, index: &Index) -> Node {
    let mut node = varying(stock, &index.catchability).unless("floating", index.floating, false);
    // A floating value reads as fixed without saying so, unless it has a prior.
    if index.floating
        && stock.parameters[index.catchability.base].prior.is_none()
        && let Some(value) = node.remove("fixed")
    {
        node.set("value", value);
    }
    node
}

fn index(stock: &Stock, index: &Index) -> Node {
    Node::table()
        .with("units", index.units)
        .unless("added_sd", index.added_sd, 0.0)
        .unless("weight", index.weight, 1.0)
        .with_some("exponent", index.exponent.map(|id| parameter(stock, id)))
        .with_some("extra_sd", index.extra_sd.map(|id| parameter(stock, id)))
}

fn selectivity(stock: &Stock, fleet: &Fleet) -> Node {
    let form = |word: &str| Node::table().with("form", word);
    let node = match &fleet.selectivity.form {
        SelectivityForm::Fixed(values) => form("fixed").with("values", &values[..]),
        SelectivityForm::Logistic { age_50, width } => {
            form("logistic").with("age_50", varying(stock, age_50)).with("width", varying(stock, width))
        }
        SelectivityForm::RandomWalk { first_age, last_age, steps } => form("random_walk")
            .with("first_age", *first_age)
            .with("last_age", *last_age)
            .with_filled("steps", steps.iter().map(|(age, step)| (age, varying(stock, step))).collect()),
    };
    let deviations = fleet.selectivity.deviations.as_ref();
    node.with_some(
        "deviations",
        deviations.map(|given| {
            parameter(stock, given.values)
                .with("sd", parameter(stock, given.sd))
                .with_some("normalised_years", given.normalised_years)
        }),
    )
}

fn compositions(stock: &Stock, compositions: &Compositions) -> Node {
    Node::table()
        .with_some("tail_compression", compositions.tail_compression)
        .with("added_constant", compositions.added_constant)
        .unless("sample_size_multiplier", compositions.sample_size_multiplier, 1.0)
        .unless("minimum_sample_size", compositions.minimum_sample_size, 0.0)
        .unless("weight", compositions.weight, 1.0)
        .with_some("ln_theta", compositions.ln_theta.map(|id| parameter(stock, id)))
}
