//! How the chains behaved, and every warning.

use chains::Mixing;
use rayon::prelude::*;

use super::parameters::key_parameters;
use super::remedies::{computation_warnings, listed, model_warnings};
use crate::advice::Scalar;
use crate::estimate::{Draws, MAX_RHAT, MIN_ESS, slices};
use crate::report::figure::{Axis, BLUE, Figure, GREY, Layer, Mark, Panel, RED};
use crate::report::section::{Entry, Section, Table, row};
use crate::run::Results;

/// The table of mixing has this many of the highest R-hats, and as many of the lowest effective sample sizes.
const WORST_ROWS: usize = 4;
/// The number of quantities that have a trace and a rank plot.
const TRACED: usize = 6;
/// The number of quantities in the pairs plot.
const PAIRED: usize = 5;
/// Among the quantities that are traced or paired, this many are main parameters.
const MAIN_PARAMETERS: usize = 3;
/// The most chains that are drawn.
const CHAINS: usize = 7;
/// The most points in one chain's trace.
const TRACE_POINTS: usize = 200;
/// The most draws in a panel of the pairs plot.
const PAIR_POINTS: usize = 400;
/// The most divergences in a panel of the pairs plot.
const DIVERGENT_POINTS: usize = 100;
const RANK_BINS: usize = 10;

/// The draws of one quantity that varies.
struct Trace<'a> {
    scalar: &'a Scalar,
    chains: Vec<Vec<f64>>,
}

impl<'a> Trace<'a> {
    /// There is none for a quantity that is the same in every draw.
    fn of(draws: &Draws, scalar: &'a Scalar) -> Option<Self> {
        let chains = draws.by_chain(scalar)?;
        let first = *chains.first()?.first()?;
        let varies = chains.iter().flatten().any(|&value| value != first);
        varies.then_some(Self { scalar, chains })
    }

    /// The first `count` candidates that vary, each once.
    fn first(count: usize, draws: &Draws, candidates: impl Iterator<Item = &'a Scalar>) -> Vec<Self> {
        let mut traces: Vec<Self> = Vec::new();
        for candidate in candidates {
            if traces.len() < count && traces.iter().all(|trace| trace.scalar != candidate) {
                traces.extend(Self::of(draws, candidate));
            }
        }
        traces
    }
}

pub(super) fn section(results: &Results) -> Section {
    let mut section = Section::new("Checks of the computation");
    section.add(computation_warnings(results));
    section.add(model_warnings(results));
    let Some(draws) = &results.draws else { return section };

    let ofl = Scalar::new("ofl", results.policy.year);
    let terminal_biomass = Scalar::new("spawning_biomass", results.stock.calendar.last_year);
    let judged: Vec<&Scalar> = draws.parameters().iter().chain([&terminal_biomass, &ofl]).collect();
    let mut mixing: Vec<(&Scalar, Mixing)> = judged
        .into_par_iter()
        .filter_map(|scalar| Some((scalar, chains::mixing(&slices(&Trace::of(draws, scalar)?.chains)))))
        .collect();
    mixing.sort_by(|(_, first), (_, second)| second.rhat.total_cmp(&first.rhat));
    let highest_rhat: Vec<&Scalar> = mixing.iter().take(WORST_ROWS).map(|&(scalar, _)| scalar).collect();
    mixing.sort_by(|(_, first), (_, second)| lower_ess(first).total_cmp(&lower_ess(second)));
    section.add(mixing_table(&mixing, &highest_rhat));

    let slowest = || mixing.iter().map(|&(scalar, _)| scalar);
    let main = main_parameters(results, draws);
    let traced = Trace::first(TRACED, draws, [&ofl].into_iter().chain(&main).chain(slowest()));
    section.add(trace_figure(&traced));
    // One chain has every rank to itself.
    if traced.first().is_some_and(|trace| trace.chains.len() > 1) {
        let caption = "Chains that mix well each take an even share of every rank.";
        section.add(Figure::new("Rank plots", caption, traced.iter().map(rank_panel)));
    }
    let divergent = parameters_at_divergences(results);
    let paired = Trace::first(PAIRED, draws, main.iter().chain(&divergent).chain(slowest()));
    section.add(pairs_figure(&paired, &results.run.divergences()));
    section
}

fn lower_ess(mixing: &Mixing) -> f64 {
    mixing.ess_bulk.min(mixing.ess_tail)
}

/// The first few of the key parameters that vary.
fn main_parameters(results: &Results, draws: &Draws) -> Vec<Scalar> {
    let stock = &results.stock;
    let scalars = key_parameters(stock).into_iter().map(|key| Scalar::new(&stock.parameters[key.id].name, None));
    scalars.filter(|scalar| Trace::of(draws, scalar).is_some()).take(MAIN_PARAMETERS).collect()
}

/// The first two parameters at whose extremes divergences gather. A run stores each as a word and then its name.
fn parameters_at_divergences(results: &Results) -> Vec<Scalar> {
    let parameter = |place: &str| {
        let (_, name) = place.split_once(' ')?;
        name.parse::<Scalar>().ok()
    };
    listed(&results.run.record.result, "divergences_gather_at").filter_map(parameter).take(2).collect()
}

/// `by_ess` runs from the lowest effective sample size to the highest.
fn mixing_table(by_ess: &[(&Scalar, Mixing)], highest_rhat: &[&Scalar]) -> Table {
    let mut rows = Vec::new();
    for (rank, (scalar, mixing)) in by_ess.iter().enumerate() {
        if rank < WORST_ROWS || highest_rhat.contains(scalar) {
            rows.push(row![
                scalar.to_string(),
                Entry::Fixed(mixing.rhat, 3),
                Entry::Fixed(mixing.ess_bulk.floor(), 0),
                Entry::Fixed(mixing.ess_tail.floor(), 0)
            ]);
        }
    }
    let caption =
        format!("R-hat should be at most {MAX_RHAT}, and each effective sample size (ESS) at least {MIN_ESS}.");
    Table::new("The worst R-hat and ESS", caption, ["Quantity", "R-hat", "Bulk ESS", "Tail ESS"], rows)
}

fn trace_figure(traces: &[Trace<'_>]) -> Figure {
    let stride = traces.first().map_or(1, |trace| trace.chains[0].len().div_ceil(TRACE_POINTS));
    let mut panels = Vec::new();
    for trace in traces {
        let mut layers = Vec::new();
        for (chain, draws) in trace.chains.iter().take(CHAINS).enumerate() {
            let points = draws.iter().enumerate().step_by(stride).map(|(draw, &value)| (draw as f64 + 1.0, value));
            layers.push(Layer::new(format!("Chain {}", chain + 1), Mark::Thin, Layer::colour(chain), points));
        }
        let y = Axis::free("Value (in the quantity's own units)");
        panels.push(Panel::new(Axis::amount("Draw"), y, layers).titled(trace.scalar.to_string()));
    }
    let caption = format!(
        "Of the OFL, the main parameters and those that mix most slowly, at one draw in {stride}. The chains should \
         overlap, with no drift."
    );
    Figure::new("Traces", caption, panels).in_columns(2).of_height(380)
}

/// For each chain, how many of its draws fall in each bin of the ranks among all chains' draws.
fn rank_counts(chains: &[Vec<f64>]) -> Vec<[f64; RANK_BINS]> {
    let mut pooled = Vec::new();
    for (chain, draws) in chains.iter().enumerate() {
        pooled.extend(draws.iter().map(|&value| (value, chain)));
    }
    pooled.sort_by(|(first, _), (second, _)| first.total_cmp(second));
    let mut counts = vec![[0.0; RANK_BINS]; chains.len()];
    for (rank, &(_, chain)) in pooled.iter().enumerate() {
        counts[chain][rank * RANK_BINS / pooled.len()] += 1.0;
    }
    counts
}

/// The rank plot of Vehtari et al. (2021), as each chain's draws in a bin over the number expected there.
fn rank_panel(trace: &Trace<'_>) -> Panel {
    let percentile = |edge: usize| 100.0 * edge as f64 / RANK_BINS as f64;
    let mut layers = vec![Layer::level("Even", 0, GREY, 1.0)];
    for (chain, counts) in rank_counts(&trace.chains).iter().take(CHAINS).enumerate() {
        let mut steps = Vec::new();
        for (bin, count) in counts.iter().enumerate() {
            let ratio = count * RANK_BINS as f64 / trace.chains[chain].len() as f64;
            steps.extend([(percentile(bin), ratio), (percentile(bin + 1), ratio)]);
        }
        layers.push(Layer::nth(chain, format!("Chain {}", chain + 1), steps));
    }
    Panel::new(Axis::amount("Rank among all draws (%)"), Axis::amount("Draws over the number expected"), layers)
        .titled(trace.scalar.to_string())
}

/// The draws of one quantity against another's. `divergent` lists the draws whose transitions diverged.
fn pair_layers(across: &Trace<'_>, upwards: &Trace<'_>, divergent: &[usize]) -> [Layer; 2] {
    let points: Vec<(f64, f64)> = across.chains.concat().into_iter().zip(upwards.chains.concat()).collect();
    let shown = points.iter().copied().step_by(points.len().div_ceil(PAIR_POINTS));
    let shown_divergent = divergent.iter().step_by(divergent.len().div_ceil(DIVERGENT_POINTS).max(1));
    [
        Layer::new(format!("{} against {}", upwards.scalar, across.scalar), Mark::Specks, BLUE, shown).unlisted(),
        Layer::new("Divergent", Mark::Crosses, RED, shown_divergent.map(|&draw| points[draw])),
    ]
}

/// The lower triangle of a pairs plot, with the names at its left and lower edges.
fn pairs_figure(traces: &[Trace<'_>], diverged: &[bool]) -> Figure {
    let draws: usize = traces.first().map_or(0, |trace| trace.chains.iter().map(Vec::len).sum());
    let divergent: Vec<usize> = (0..draws).filter(|&draw| diverged.get(draw) == Some(&true)).collect();
    let remark = if divergent.is_empty() {
        "No transition diverged."
    } else {
        "Divergences that cluster show where the sampler has trouble."
    };
    let caption = format!(
        "Up to {PAIR_POINTS} draws of the main parameters, of those where divergences gather, and of the slowest, on \
         their natural scales. {remark}"
    );
    let axis =
        |trace: &Trace<'_>, is_named: bool| Axis::free(if is_named { trace.scalar.to_string() } else { String::new() });
    let columns = traces.len().saturating_sub(1);
    let mut figure = Figure::new("Pairs", caption, []);
    for (row, upwards) in traces.iter().enumerate().skip(1) {
        for (column, across) in traces[..row].iter().enumerate() {
            let layers = pair_layers(across, upwards, &divergent);
            figure.panels.push(Panel::new(axis(across, row == columns), axis(upwards, column == 0), layers));
        }
        // The rest of the row is empty.
        figure.panels.resize(row * columns, Panel::default());
    }
    figure.in_columns(columns).of_height(390)
}
