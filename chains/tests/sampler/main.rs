//! The sampler on densities whose answers are known.

mod far_from_normal;

use std::f64::consts::PI;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use chains::{Density, Draw, Error, Observer, Sampler, Settings, Whitening, ebfmi, mcse_sd, summarise};
use nalgebra::DMatrix;

/// A density of the given dimension, from a closure.
#[derive(Clone)]
struct Formula<F>(usize, F);

impl<F: Fn(&[f64], &mut [f64]) -> f64 + Clone + Send + Sync> Density for Formula<F> {
    fn dimension(&self) -> usize {
        self.0
    }

    fn log_density(&mut self, position: &[f64], gradient: &mut [f64]) -> f64 {
        self.1(position, gradient)
    }
}

fn formula(dimension: usize, formula: impl Fn(&[f64], &mut [f64]) -> f64 + Clone + Send + Sync) -> impl Density {
    Formula(dimension, formula)
}

fn sample(density: impl Density, whitening: Whitening, count: usize) -> Vec<Vec<Draw>> {
    Sampler::warm_up(density, whitening, &Settings::default(), &()).unwrap().extend(count, &()).unwrap()
}

fn average(draws: &[Vec<Draw>], statistic: impl Fn(&Draw) -> f64) -> f64 {
    draws.iter().flatten().map(statistic).sum::<f64>() / draws.iter().flatten().count() as f64
}

#[track_caller]
fn assert_moments(draws: &[Vec<Draw>], quantity: impl Fn(&[f64]) -> f64, mean: f64, sd: f64) {
    let values: Vec<Vec<f64>> =
        draws.iter().map(|chain| chain.iter().map(|draw| quantity(&draw.position)).collect()).collect();
    let chains: Vec<&[f64]> = values.iter().map(Vec::as_slice).collect();
    let summary = summarise(&chains);
    assert!(summary.rhat < 1.02 && summary.ess_bulk > 400.0, "{summary:?}");
    assert!((summary.mean - mean).abs() < 4.5 * summary.mcse_mean, "the mean is {mean}: {summary:?}");
    assert!((summary.sd - sd).abs() < 4.5 * mcse_sd(&chains), "the sd is {sd}: {summary:?}");
}

/// A normal whose neighbouring coordinates are correlated at 0.99, with scales from 0.01 to 10.
struct CorrelatedNormal {
    means: Vec<f64>,
    scales: Vec<f64>,
    precision: DMatrix<f64>,
}

impl CorrelatedNormal {
    const CORRELATION: f64 = 0.99;

    fn new(dimension: usize) -> Self {
        let scales: Vec<f64> = (0..dimension).map(|index| [0.01, 0.1, 1.0, 10.0][index % 4]).collect();
        let covariance = DMatrix::from_fn(dimension, dimension, |row, column| {
            scales[row] * scales[column] * Self::CORRELATION.powi(row.abs_diff(column) as i32)
        });
        let means = (0..dimension).map(|index| (index as f64).cos()).collect();
        Self { means, scales, precision: covariance.cholesky().unwrap().inverse() }
    }

    fn density(&self) -> impl Density {
        formula(self.means.len(), |position, gradient| {
            let offsets: Vec<f64> = position.iter().zip(&self.means).map(|(value, mean)| value - mean).collect();
            let along = |vector: &[f64]| vector.iter().zip(&offsets).map(|(entry, offset)| entry * offset).sum::<f64>();
            for (slope, row) in gradient.iter_mut().zip(self.precision.as_slice().chunks(offsets.len())) {
                *slope = -along(row);
            }
            0.5 * along(gradient)
        })
    }

    fn assert_recovered_from(&self, hessian: &DMatrix<f64>) {
        let draws = sample(self.density(), Whitening::from_hessian(&self.means, hessian).unwrap(), 1000);
        for (index, (&mean, &sd)) in self.means.iter().zip(&self.scales).enumerate() {
            assert_moments(&draws, |position| position[index], mean, sd);
        }
        let contrast = |point: &[f64]| point[0] / self.scales[0] - point[1] / self.scales[1];
        assert_moments(&draws, contrast, contrast(&self.means), (2.0 - 2.0 * Self::CORRELATION).sqrt());
        assert!(draws.iter().flatten().all(|draw| !draw.diverging));
        // Without a dense metric this density takes hundreds of steps a draw.
        let steps = average(&draws, |draw| draw.n_steps.into());
        assert!(steps < 16.0, "{steps} steps a draw");
        assert!(ebfmi(&Vec::from_iter(draws[0].iter().map(|draw| draw.energy))) > 0.7);
    }
}

#[test]
fn a_correlated_normal_is_recovered_from_its_hessian() {
    let normal = CorrelatedNormal::new(50);
    normal.assert_recovered_from(&normal.precision);
}

#[test]
fn a_correlated_normal_is_recovered_from_a_wrong_hessian() {
    CorrelatedNormal::new(20).assert_recovered_from(&DMatrix::from_diagonal_element(20, 20, -100.0));
}

#[test]
fn a_correlated_normal_is_recovered_from_a_singular_hessian() {
    let mut hessian = CorrelatedNormal::new(20).precision;
    hessian.rows_mut(0, 3).fill(0.0);
    hessian.columns_mut(0, 3).fill(0.0);
    CorrelatedNormal::new(20).assert_recovered_from(&hessian);
}

#[test]
fn a_skewed_beta_is_recovered_through_a_logit() {
    let alpha = 1.5;
    let beta = 9.0;
    let share = |position: &[f64]| 1.0 / (1.0 + (-position[0]).exp());
    let density = formula(1, |position, gradient| {
        // The Jacobian raises both exponents by one.
        let share = share(position);
        gradient[0] = alpha - (alpha + beta) * share;
        alpha * share.ln() + beta * (1.0 - share).ln()
    });
    let mean = alpha / (alpha + beta);
    let sd = (mean * (1.0 - mean) / (alpha + beta + 1.0)).sqrt();
    assert_moments(&sample(density, Whitening::identity(1), 10_000), share, mean, sd);
}

#[test]
fn a_region_where_the_value_or_the_gradient_is_nan_is_never_entered() {
    for (value, slope) in [(f64::NAN, 0.0), (f64::INFINITY, 0.0), (0.0, f64::NAN)] {
        let half_normal = formula(1, |position, gradient| {
            let inside = position[0] > 0.0;
            gradient[0] = if inside { -position[0] } else { slope };
            if inside { -0.5 * position[0].powi(2) } else { value }
        });
        let draws = sample(half_normal, Whitening::identity(1), 5000);
        assert!(draws.iter().flatten().all(|draw| draw.position[0] > 0.0));
        assert!(draws.iter().flatten().any(|draw| draw.diverging));
        assert_moments(&draws, |position| position[0], (2.0 / PI).sqrt(), (1.0 - 2.0 / PI).sqrt());
    }
}

#[test]
fn limits_on_the_draws_cut_the_density_without_divergences() {
    #[derive(Clone)]
    struct HalfNormal;

    impl Density for HalfNormal {
        fn dimension(&self) -> usize {
            1
        }

        fn log_density(&mut self, position: &[f64], gradient: &mut [f64]) -> f64 {
            gradient[0] = -position[0];
            -0.5 * position[0].powi(2)
        }

        fn allows(&mut self, position: &[f64]) -> bool {
            position[0] > 0.0
        }
    }

    let draws = sample(HalfNormal, Whitening::identity(1), 20_000);
    assert!(draws.iter().flatten().all(|draw| draw.position[0] > 0.0 && !draw.diverging));
    assert_moments(&draws, |position| position[0], (2.0 / PI).sqrt(), (1.0 - 2.0 / PI).sqrt());
}

#[test]
fn a_gradient_of_exactly_zero_is_no_obstacle() {
    // Flat from -1 to 1, with normal tails.
    let plateau = formula(1, |position, gradient| {
        gradient[0] = position[0].clamp(-1.0, 1.0) - position[0];
        -0.5 * gradient[0].powi(2)
    });
    let inside = 2.0 / (2.0 + (2.0 * PI).sqrt());
    let draws = sample(plateau, Whitening::identity(1), 3000);
    assert_moments(&draws, |position| f64::from(position[0].abs() < 1.0), inside, (inside * (1.0 - inside)).sqrt());
}

/// Neal's funnel: the first coordinate is the log variance of the other nine.
fn funnel() -> impl Density {
    formula(10, |position, gradient| {
        let log_variance = position[0];
        let precision = (-position[0]).exp();
        let squares = precision * position[1..].iter().map(|value| value * value).sum::<f64>();
        for (slope, value) in gradient.iter_mut().zip(position) {
            *slope = -precision * value;
        }
        gradient[0] = -log_variance / 9.0 - 4.5 + 0.5 * squares;
        -log_variance.powi(2) / 18.0 - 4.5 * log_variance - 0.5 * squares
    })
}

#[test]
fn a_funnel_is_sampled_down_its_neck() {
    let draws = sample(funnel(), Whitening::identity(10), 6000);
    let values: Vec<Vec<f64>> = draws.iter().map(|chain| chain.iter().map(|draw| draw.position[0]).collect()).collect();
    let summary = summarise(&Vec::from_iter(values.iter().map(Vec::as_slice)));
    assert!(summary.mean.abs() < 4.0 * summary.mcse_mean, "{summary:?}");
    // It is -5.88. Steps of one length diverge on the way there, and their draws end near -3.
    assert!(summary.q2_5 < -4.5, "{summary:?}");
    assert!(average(&draws, |draw| draw.diverging.into()) < 0.01);
}

#[test]
fn divergences_are_counted_and_begin_beside_a_wall_that_no_step_is_short_enough_for() {
    let walled = formula(2, |position, gradient| {
        let depth = (position[0] - 1.0).max(0.0);
        gradient[0] = -position[0] - 2e12 * depth;
        gradient[1] = -position[1];
        -0.5 * (position[0].powi(2) + position[1].powi(2)) - 1e12 * depth * depth
    });
    let draws = sample(walled, Whitening::identity(2), 1000);
    assert!(draws.iter().flatten().all(|draw| draw.diverging == draw.divergence_start.is_some()));
    let starts: Vec<f64> = draws.iter().flatten().filter_map(|draw| Some(draw.divergence_start.as_ref()?[0])).collect();
    assert!(starts.len() >= 5, "{} divergences", starts.len());
    let begun = chains::quantile(&starts, 0.5);
    let drawn = average(&draws, |draw| draw.position[0]);
    assert!(begun > drawn + 0.5, "divergences begin around {begun}, and draws lie around {drawn}");
}

fn funnel_in_rounds(seed: u64, threads: usize, rounds: &[usize]) -> Vec<Vec<Draw>> {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
        let settings = Settings { seed, warmup: 100, ..Settings::default() };
        let mut sampler = Sampler::warm_up(funnel(), Whitening::identity(10), &settings, &()).unwrap();
        let mut draws = vec![Vec::new(); settings.chains];
        let mut extend = |sampler: &mut Sampler<_>, count| {
            for (chain, more) in draws.iter_mut().zip(sampler.extend(count, &()).unwrap()) {
                chain.extend(more);
            }
        };
        for &count in rounds.iter() {
            extend(&mut sampler, count);
        }
        sampler.retune(0.9, &()).unwrap();
        extend(&mut sampler, 10);
        draws
    })
}

#[test]
fn draws_depend_on_the_seed_but_not_on_threads_or_rounds() {
    let draws = funnel_in_rounds(7, 1, &[60]);
    assert_eq!(draws, funnel_in_rounds(7, 3, &[60]));
    assert_eq!(draws, funnel_in_rounds(7, 2, &[1, 0, 42, 17]));
    assert_ne!(draws, funnel_in_rounds(8, 1, &[60]));
    assert_ne!(draws[0], draws[1]);
}

#[test]
fn retuning_to_a_higher_acceptance_shortens_the_step_and_keeps_the_density() {
    let normal = CorrelatedNormal::new(8);
    let mut sampler = Sampler::warm_up(normal.density(), Whitening::identity(8), &Settings::default(), &()).unwrap();
    let before = sampler.extend(300, &()).unwrap();
    sampler.retune(0.97, &()).unwrap();
    let after = sampler.extend(1000, &()).unwrap();
    assert!(average(&after, |draw| draw.step_size) < 0.7 * average(&before, |draw| draw.step_size));
    assert_moments(&after, |position| position[3], normal.means[3], normal.scales[3]);
    assert!(matches!(sampler.retune(1.0, &()), Err(Error::Setting { .. })));
}

#[test]
fn every_gradient_is_counted_and_a_draw_costs_one_for_each_step() {
    let calls = AtomicU64::new(0);
    let density = formula(1, |position, gradient| {
        calls.fetch_add(1, Relaxed);
        gradient[0] = -position[0];
        -0.5 * position[0].powi(2)
    });
    let mut sampler = Sampler::warm_up(density, Whitening::identity(1), &Settings::default(), &()).unwrap();
    let in_warmup = sampler.gradients();
    let draws = sampler.extend(50, &()).unwrap().concat();
    assert_eq!(sampler.gradients(), calls.load(Relaxed));
    assert_eq!(sampler.gradients() - in_warmup, draws.iter().map(|draw| u64::from(draw.n_steps)).sum::<u64>());
    assert!(draws.iter().all(|draw| draw.lp == -0.5 * draw.position[0].powi(2) && draw.energy >= -draw.lp));
}

#[derive(Default)]
struct StopsAtThirtyDraws {
    warmup_steps: AtomicU64,
    draws: AtomicU64,
}

impl Observer for StopsAtThirtyDraws {
    fn warmup_step(&self, _: usize) {
        self.warmup_steps.fetch_add(1, Relaxed);
    }

    fn draw(&self, _: usize, _: &Draw) {
        self.draws.fetch_add(1, Relaxed);
    }

    fn should_stop(&self) -> bool {
        self.draws.load(Relaxed) >= 30
    }
}

#[test]
fn an_observer_sees_every_iteration_and_can_stop_the_run() {
    for warmup in [0, 1, 37] {
        let observer = StopsAtThirtyDraws::default();
        let settings = Settings { warmup, ..Settings::default() };
        let mut sampler = Sampler::warm_up(funnel(), Whitening::identity(10), &settings, &observer).unwrap();
        let kept = sampler.extend(usize::MAX, &observer).unwrap().concat().len();
        assert!((30..34).contains(&kept));
        Sampler::warm_up(funnel(), Whitening::identity(10), &settings, &observer).unwrap();
        assert_eq!(observer.draws.load(Relaxed), kept as u64);
        assert_eq!(observer.warmup_steps.load(Relaxed), 4 * warmup as u64);
    }
}

#[test]
fn what_cannot_be_sampled_is_refused_by_name() {
    let refusal = |dimension, settings| {
        let nowhere = formula(2, |_, _| f64::NAN);
        Sampler::warm_up(nowhere, Whitening::identity(dimension), &settings, &()).err().unwrap().to_string()
    };
    let usual = Settings::default;
    assert!(refusal(2, usual()).contains("no starting point"));
    assert!(refusal(3, usual()).contains("the whitening has 3"));
    assert!(refusal(2, Settings { chains: 0, ..usual() }).contains("number of chains"));
    assert!(refusal(2, Settings { target_accept: f64::NAN, ..usual() }).contains("target acceptance"));
    assert!(refusal(2, Settings { max_depth: 0, ..usual() }).contains("tree depth"));
}

#[test]
fn a_long_series_is_sampled_under_a_metric_that_grows_in_a_line() {
    const LENGTH: usize = 700;
    // An autoregression with a correlation of 0.8 and unit variance, whose Hessian is understated.
    let density = formula(LENGTH, |x, gradient| {
        gradient.fill(0.0);
        gradient[0] = -x[0];
        let mut total = -0.5 * x[0] * x[0];
        for place in 1..LENGTH {
            let step = (x[place] - 0.8 * x[place - 1]) / 0.36;
            gradient[place] -= step;
            gradient[place - 1] += 0.8 * step;
            total -= 0.18 * step * step;
        }
        total
    });
    let hessian = DMatrix::from_fn(LENGTH, LENGTH, |row, column| [1.64, -0.8, 0.0][row.abs_diff(column).min(2)]);
    let mut sampler = Sampler::warm_up(
        density,
        Whitening::from_hessian(&[0.0; LENGTH], &hessian).unwrap(),
        &Settings::default(),
        &(),
    )
    .unwrap();
    assert!(sampler.tuning().0.entries() < 40 * LENGTH);
    let draws = sampler.extend(500, &()).unwrap();
    assert_moments(&draws, |x| x[350], 0.0, 1.0);
    assert_moments(&draws, |x| x[350] - x[351], 0.0, 0.4_f64.sqrt());
    assert!(average(&draws, |draw| f64::from(draw.n_steps)) < 64.0);
}
