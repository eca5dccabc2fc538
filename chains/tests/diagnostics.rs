//! The diagnostics against R's `posterior` package. Pinned values are from its version 1.4.0, on the same series.

use std::process::Command;

use chains::{Density, Sampler, Settings, Whitening, ebfmi, mcse_quantile, mcse_sd, mixing, quantile, summarise};

/// What R computes from a matrix `x` of draws by chains, in the order of `statistics`.
const R_STATISTICS: &str = "c(mean(x), sd(x), quantile(x, c(0.025, 0.5, 0.975)), mcse_mean(x), mcse_quantile(x, 0.5), \
                            ess_bulk(x), ess_tail(x), rhat(x), mcse_sd(x), mcse_quantile(x, 0.4))";

fn statistics(chains: &[Vec<f64>]) -> Vec<f64> {
    let chains: Vec<&[f64]> = chains.iter().map(Vec::as_slice).collect();
    let all = summarise(&chains);
    let mixed = mixing(&chains);
    let shared = [mixed.ess_bulk, mixed.ess_tail, mixed.rhat];
    assert_eq!(shared.map(f64::to_bits), [all.ess_bulk, all.ess_tail, all.rhat].map(f64::to_bits));
    let estimates = [all.mean, all.sd, all.q2_5, all.q50, all.q97_5, all.mcse_mean, all.mcse_q50];
    [&estimates[..], &shared, &[mcse_sd(&chains), mcse_quantile(&chains, 0.4)]].concat()
}

#[track_caller]
fn assert_agrees(chains: &[Vec<f64>], expected: &[f64]) {
    let found = statistics(chains);
    assert_eq!(found.len(), expected.len());
    for (index, (found, expected)) in found.iter().zip(expected).enumerate() {
        assert!((found - expected).abs() <= 1e-8 * expected.abs(), "statistic {index} is {found}, not {expected}");
    }
}

/// Autoregressive chains, driven by Park and Miller's generator. `finish` is given each value and its chain's number.
fn series(chains: u32, length: usize, correlation: f64, finish: impl Fn(f64, f64) -> f64) -> Vec<Vec<f64>> {
    const MODULUS: u64 = 2_147_483_647;
    let mut state = 1;
    let chain = |chain: u32| {
        let mut value = 0.0;
        let next = |_| {
            state = state * 16_807 % MODULUS;
            value = correlation * value + (state as f64 / MODULUS as f64 - 0.5);
            finish(value, chain.into())
        };
        (0..length).map(next).collect()
    };
    (0..chains).map(chain).collect()
}

#[test]
fn well_mixed_chains_agree_with_r() {
    assert_agrees(
        &series(4, 1000, 0.6, |value, _| value),
        &[
            -0.0004531931211,
            0.3548190051,
            -0.6678971982,
            -0.005102835723,
            0.6711228205,
            0.01095197343,
            0.01276340297,
            1030.444657,
            1976.332795,
            1.003809186,
            0.00497772126,
            0.01262001219,
        ],
    );
}

#[test]
fn slow_skewed_chains_of_odd_length_agree_with_r() {
    assert_agrees(
        &series(4, 501, 0.98, |value, chain| (value + 0.5 * chain).powi(3)),
        &[
            8.146360383,
            20.927026,
            -6.447952443,
            0.3160949102,
            80.61579773,
            6.42200623,
            0.7564365177,
            9.519757245,
            18.65111847,
            1.392370409,
            8.224441567,
            0.2122820366,
        ],
    );
}

#[test]
fn antithetic_chains_are_capped_as_in_r() {
    assert_agrees(
        &series(2, 400, -0.9, |value, _| value),
        &[
            -0.004620823539,
            0.5707434151,
            -1.118862751,
            -0.02078822062,
            1.110997069,
            0.01184310738,
            0.01609395452,
            2322.47199,
            233.7868706,
            1.004691615,
            0.04679776602,
            0.01425526205,
        ],
    );
}

#[test]
fn tied_draws_agree_with_r() {
    assert_agrees(
        &series(3, 333, 0.7, |value, _| (4.0 * value).floor()),
        &[
            -0.5375375375,
            1.609821541,
            -4.0,
            -1.0,
            2.0,
            0.1196632932,
            0.5,
            183.1989391,
            381.8541484,
            1.006927015,
            0.0470608654,
            0.0,
        ],
    );
}

#[test]
fn one_short_chain_agrees_with_r() {
    assert_agrees(
        &series(1, 11, 0.3, |value, _| value),
        &[
            -0.08938122712,
            0.3282579485,
            -0.530583324,
            0.01847737367,
            0.4138184905,
            0.1468014174,
            0.2652688428,
            5.0,
            5.0,
            0.9680821749,
            0.07384068882,
            0.2739141018,
        ],
    );
}

#[test]
fn very_long_chains_agree_with_r() {
    assert_agrees(
        &series(4, 50_000, -0.2, |value, _| value),
        &[
            0.0003057161012,
            0.2945946418,
            -0.5006733947,
            0.00176085675,
            0.4998684496,
            0.0005353827248,
            0.001038572182,
            331004.8368,
            214515.9142,
            1.000011295,
            0.0003238107215,
            0.001003059955,
        ],
    );
}

#[test]
fn a_constant_has_exact_estimates_and_no_diagnostics() {
    let found = statistics(&vec![vec![0.1; 100]; 4]);
    assert_eq!(found[..5], [0.1, 0.0, 0.1, 0.1, 0.1]);
    assert!(found[5..].iter().all(|value| value.is_nan()));
}

#[test]
fn too_few_or_non_finite_draws_have_no_diagnostics() {
    let spoiled = |bad: f64| series(2, 50, 0.0, |value, _| if value > 0.4 { bad } else { value });
    let too_few = [vec![], vec![vec![]], vec![vec![1.0, 2.0, 4.0]], vec![vec![1.0, 5.0, 2.0, 4.0, 3.0, 0.0], vec![]]];
    for chains in too_few.into_iter().chain([f64::NAN, f64::INFINITY, f64::NEG_INFINITY].map(spoiled)) {
        assert!(statistics(&chains)[5..].iter().all(|value| value.is_nan()), "{chains:?}");
    }
    assert!(ebfmi(&[]).is_nan() && ebfmi(&[1.0]).is_nan());
}

#[test]
fn uneven_chains_are_all_counted_but_compared_over_the_shortest() {
    let mut chains = series(2, 200, 0.5, |value, _| value);
    let even = summarise(&[&chains[0], &chains[1]]);
    chains[1].push(1000.0);
    let uneven = summarise(&[&chains[0], &chains[1]]);
    assert_eq!(uneven.ess_bulk, even.ess_bulk);
    assert!((uneven.mean - (400.0 * even.mean + 1000.0) / 401.0).abs() < 1e-12);
}

#[test]
fn quantiles_reach_the_extremes_and_refuse_nonsense() {
    let values = [3.0, f64::INFINITY, -1.0];
    assert_eq!([0.0, 0.25, 0.5, 1.0].map(|level| quantile(&values, level)), [-1.0, 1.0, 3.0, f64::INFINITY]);
    assert!(quantile(&values, 1.1).is_nan() && quantile(&values, f64::NAN).is_nan() && quantile(&[], 0.5).is_nan());
    assert!(mcse_quantile(&[&series(1, 50, 0.0, |value, _| value)[0]], -0.1).is_nan());
}

/// The logarithms of independent exponential variables.
#[derive(Clone)]
struct LogExponential;

impl Density for LogExponential {
    fn dimension(&self) -> usize {
        5
    }

    fn log_density(&mut self, position: &[f64], gradient: &mut [f64]) -> f64 {
        for (slope, value) in gradient.iter_mut().zip(position) {
            *slope = 1.0 - value.exp();
        }
        position.iter().map(|value| value - value.exp()).sum()
    }
}

#[test]
#[ignore = "needs Rscript with the posterior package"]
fn sampler_output_agrees_with_a_live_r() {
    let mut sampler = Sampler::warm_up(LogExponential, Whitening::identity(5), &Settings::default(), &()).unwrap();
    let draws = sampler.extend(1001, &()).unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    let script = format!(
        "library(posterior); x <- matrix(readBin(commandArgs(TRUE), 'double', 4004), ncol = 4); \
         cat(sprintf('%.17g', {R_STATISTICS}))"
    );
    for index in 0..5 {
        let chains: Vec<Vec<f64>> =
            draws.iter().map(|chain| chain.iter().map(|draw| draw.position[index]).collect()).collect();
        std::fs::write(&file, Vec::from_iter(chains.concat().into_iter().flat_map(f64::to_ne_bytes))).unwrap();
        let output = Command::new("Rscript").args(["-e", &script]).arg(file.path()).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let printed = String::from_utf8(output.stdout).unwrap();
        assert_agrees(&chains, &Vec::from_iter(printed.split_whitespace().map(|word| word.parse().unwrap())));
    }
}

#[test]
fn a_cap_that_holds_many_draws_leaves_the_tail_ess_of_the_other_tail() {
    let free = series(4, 500, 0.5, |value, _| value);
    let cap = quantile(&free.concat(), 0.4);
    let capped: Vec<Vec<f64>> = free.iter().map(|chain| chain.iter().map(|value| value.min(cap)).collect()).collect();
    let capped: Vec<&[f64]> = capped.iter().map(Vec::as_slice).collect();
    // The 5% quantile is that of the free draws, whose indicator is a series of its own.
    let low = quantile(&free.concat(), 0.05);
    let below: Vec<Vec<f64>> = free.iter().map(|chain| chain.iter().map(|&x| f64::from(x <= low)).collect()).collect();
    let below = summarise(&below.iter().map(Vec::as_slice).collect::<Vec<_>>());
    let summary = summarise(&capped);
    assert!((summary.ess_tail / (below.sd / below.mcse_mean).powi(2) - 1.0).abs() < 1e-9, "{summary:?}");
    assert!(summary.rhat < 1.05 && summary.mcse_q50 == 0.0, "{summary:?}");
}
