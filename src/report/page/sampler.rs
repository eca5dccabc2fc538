//! How the chains behaved, and every warning.

use chains::Mixing;
use rayon::prelude::*;

use super::convergence::{listed, warnings};
use super::parameters::key_parameters;
use crate::advice::Scalar;
use crate::estimate::{Draws, MAX_RHAT, MIN_ESS, slices};
use crate::report::figure::{Axis, BLUE, Figure, GREY, Layer, Mark, Panel, RED};
use crate::report::section::{Entry, Section, Table, row};
use crate::run::Results;

const WORST_ROWS: usize = 8;
const TRACED: usize = 6;
const PAIRED: usize = 5;
/// The most chains that are drawn, and the most points of a trace, of a pair, and of its divergences.
const CHAINS: usize = 7;
const TRACE_POINTS: usize = 200;
const PAIR_POINTS: usize = 400;
const DIVERGENT_POINTS: usize = 100;
const RANK_BINS: usize = 10;

/// A quantity's draws, by chain.
type Chains<'a> = (&'a Scalar, Vec<Vec<f64>>);

pub(super) fn section(results: &Results) -> Section {
    let mut section = Section::new("Checks of the computation");
    warnings(results).into_iter().for_each(|table| section.add(table));
    let Some(draws) = &results.draws else { return section };
    let (stock, ofl) = (&results.stock, Scalar::new("ofl", results.policy.year));
    let terminal = Scalar::new("spawning_biomass", stock.calendar.last_year);
    let judged: Vec<&Scalar> = draws.parameters().iter().chain([&terminal, &ofl]).collect();
    let mut mixing: Vec<(&Scalar, Mixing)> = judged
        .into_par_iter()
        .filter_map(|own| Some((own, chains::mixing(&slices(&varying(draws, own)?.1)))))
        .collect();
    section.add(worst(&mut mixing));
    let keys: Vec<Scalar> =
        key_parameters(stock).iter().map(|(id, ..)| Scalar::new(&stock.parameters[*id].name, None)).collect();
    let slowest = || mixing.iter().map(|own| own.0);
    let traced = chosen(
        draws,
        [&ofl].into_iter().chain(keys.iter().filter(|own| varying(draws, own).is_some()).take(3)).chain(slowest()),
        TRACED,
    );
    section.add(traces(&traced));
    // One chain has every rank to itself.
    section.add(ranks(if traced.first().is_some_and(|own| own.1.len() > 1) { &traced } else { &[] }));
    let gathering = listed(&results.run.record.result, "divergences_gather_at")
        .filter_map(|place| place.split_once(' ')?.1.parse().ok());
    let gathering: Vec<Scalar> = gathering.take(2).collect();
    let paired = keys.iter().filter(|own| varying(draws, own).is_some()).take(3).chain(&gathering).chain(slowest());
    section.add(pairs(&chosen(draws, paired, PAIRED), &results.run.divergences()));
    section
}

fn varying<'a>(draws: &'a Draws, scalar: &'a Scalar) -> Option<Chains<'a>> {
    let chains = draws.by_chain(scalar)?;
    let first = *chains.first()?.first()?;
    chains.iter().flatten().any(|&value| value != first).then_some((scalar, chains))
}

/// The first so many that vary, each once.
fn chosen<'a>(draws: &'a Draws, candidates: impl Iterator<Item = &'a Scalar>, count: usize) -> Vec<Chains<'a>> {
    let mut chosen: Vec<Chains<'a>> = Vec::new();
    for own in candidates {
        if chosen.len() < count && chosen.iter().all(|other| other.0 != own) {
            chosen.extend(varying(draws, own));
        }
    }
    chosen
}

/// Leaves them in order of effective sample size.
fn worst(mixing: &mut [(&Scalar, Mixing)]) -> Table {
    mixing.sort_by(|a, b| b.1.rhat.total_cmp(&a.1.rhat));
    let by_rhat: Vec<&Scalar> = mixing.iter().take(WORST_ROWS / 2).map(|own| own.0).collect();
    mixing.sort_by(|a, b| a.1.ess_bulk.min(a.1.ess_tail).total_cmp(&b.1.ess_bulk.min(b.1.ess_tail)));
    let shown = mixing.iter().enumerate().filter(|(place, own)| *place < WORST_ROWS / 2 || by_rhat.contains(&own.0));
    let rows = shown.map(|(_, (name, own))| {
        row![
            name.to_string(),
            Entry::Fixed(own.rhat, 3),
            Entry::Fixed(own.ess_bulk.floor(), 0),
            Entry::Fixed(own.ess_tail.floor(), 0)
        ]
    });
    let caption =
        format!("R-hat should be at most {MAX_RHAT}, and each effective sample size (ESS) at least {MIN_ESS}.");
    Table::new("The worst R-hat and ESS", caption, ["Quantity", "R-hat", "Bulk ESS", "Tail ESS"], rows)
}

fn traces(all: &[Chains<'_>]) -> Figure {
    let stride = all.first().map_or(1, |(_, chains)| chains[0].len().div_ceil(TRACE_POINTS));
    let panel = |(scalar, chains): &Chains<'_>| {
        let layers = chains.iter().take(CHAINS).enumerate().map(|(chain, draws)| {
            let points = draws.iter().enumerate().step_by(stride).map(|(draw, &value)| (draw as f64 + 1.0, value));
            Layer::new(format!("Chain {}", chain + 1), Mark::Thin, Layer::colour(chain), points)
        });
        Panel::new(Axis::amount("Draw"), Axis::free("Value (in the quantity's own units)"), layers)
            .titled(scalar.to_string())
    };
    let caption = format!(
        "Of the OFL, the main parameters and those that mix most slowly, at one draw in {stride}. The chains should \
         overlap, with no drift."
    );
    Figure::new("Traces", caption, all.iter().map(panel)).in_columns(2).of_height(380)
}

fn ranks(all: &[Chains<'_>]) -> Figure {
    let panel = |(scalar, chains): &Chains<'_>| {
        let mut order: Vec<(f64, usize)> =
            chains.iter().zip(0..).flat_map(|(draws, chain)| draws.iter().map(move |&value| (value, chain))).collect();
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut counts = vec![[0.0; RANK_BINS]; chains.len()];
        order.iter().enumerate().for_each(|(rank, &(_, chain))| counts[chain][rank * RANK_BINS / order.len()] += 1.0);
        let layers = counts.iter().take(CHAINS).enumerate().map(|(chain, counts)| {
            let share = |bin: usize| counts[bin] * RANK_BINS as f64 / chains[chain].len() as f64;
            let steps = (0..RANK_BINS)
                .flat_map(|bin| [bin, bin + 1].map(|edge| (100.0 * edge as f64 / RANK_BINS as f64, share(bin))));
            Layer::nth(chain, format!("Chain {}", chain + 1), steps)
        });
        let layers = [Layer::level("Even", 0, GREY, 1.0)].into_iter().chain(layers);
        Panel::new(Axis::amount("Rank among all draws (%)"), Axis::amount("Draws over the number expected"), layers)
            .titled(scalar.to_string())
    };
    Figure::new("Rank plots", "Chains that mix well each take an even share of every rank.", all.iter().map(panel))
}

/// The lower triangle, with the names at its edges.
fn pairs(all: &[Chains<'_>], diverging: &[bool]) -> Figure {
    let (columns, pooled): (_, Vec<Vec<f64>>) =
        (all.len().saturating_sub(1), all.iter().map(|(_, chains)| chains.concat()).collect());
    let count = pooled.first().map_or(0, Vec::len);
    let divergent: Vec<usize> = (0..count).filter(|&draw| diverging.get(draw) == Some(&true)).collect();
    let panel = |(row, column): (usize, usize)| {
        let (point, name) = (
            |draw: usize| (pooled[column][draw], pooled[row][draw]),
            |place: usize, shown: bool| if shown { all[place].0.to_string() } else { String::new() },
        );
        let (across, upwards) = (&all[column].0, &all[row].0);
        let layers = [
            Layer::new(
                format!("{upwards} against {across}"),
                Mark::Specks,
                BLUE,
                (0..count).step_by(count.div_ceil(PAIR_POINTS)).map(point),
            )
            .unlisted(),
            Layer::new(
                "Divergent",
                Mark::Crosses,
                RED,
                divergent.iter().copied().step_by(divergent.len().div_ceil(DIVERGENT_POINTS).max(1)).map(point),
            ),
        ];
        if column < row {
            Panel::new(Axis::free(name(column, row == columns)), Axis::free(name(row, column == 0)), layers)
        } else {
            Panel::default()
        }
    };
    let marked = if divergent.is_empty() {
        "No transition diverged."
    } else {
        "Divergences that cluster show where the sampler has trouble."
    };
    let caption = format!(
        "Up to {PAIR_POINTS} draws of the main parameters, of those where divergences gather, and of the slowest, on \
         their natural scales. {marked}"
    );
    let mut figure = Figure::new("Pairs", caption, []);
    figure.panels = (1..=columns).flat_map(|row| (0..columns).map(move |column| (row, column))).map(panel).collect();
    figure.in_columns(columns).of_height(390)
}
