//! A small run folder in the pollock program's layout, with invented numbers.

use crate::workspace::Workspace;

const CONTROL: &str = "DoCovBTS 1; SrType 1; Do_Combined 0; use_age_err 0; use_age1_ats 1; age1_sigma_ats 0.8; use_endyr_len 0; \
    use_popwts_ssb 1; M_prior 0.3 0.1; natmort_in 0.8 0.4 0.3 0.3 0.3 0.3 0.3 0.3 0.3 0.3 0.3 0.3 0.3 0.3 0.3; q_priors 0 2 0 2; \
    sigr 0.8 0.2 -1; steepness 0.7 0.1 4; spr_penalty 0 0.2; use_last_ats_ac 1; nyrs_sel_avg 3; do_bts_bio 1; do_ats_bio 1; \
    srprior 6 3; nyrs_future 2; catches 900 1 1 1; phase_F40 5; robust_phase 99; ats_robust_phase 99; ats_like_type 0; \
    phase_logist_fsh -1; selectivity_phases 2 4 4 3 3 4; phase_natmort -1; q_phases 1 -1 2 -1; phase_rec_devs 2; phase_larv -1; \
    phase_sr 3; wt_fut_phase 1; last_ages 11 8 11; flags_1_to_18 100 1 1 2 0 1 1 1 1 2 1 1 3 0 2 1 1 1; flag_19 1; \
    flags_20_to_27 0 0 1 0 1 1 2 0; flag_28 0; flags_29_and_30 1 1; shift 0; weight_phases 1 1; extensions 0 1 0 1 1";

/// Ripples about 1, so that nothing fits exactly.
fn ripple(place: usize) -> f64 {
    1.0 + 0.15 * (2.3 * place as f64).sin()
}

fn line(count: usize, value: impl Fn(usize) -> f64) -> String {
    (0..count).map(|place| format!("{} ", (value(place) * 1e5).round() / 1e5)).collect::<String>() + "\n"
}

/// By place, and by age from 1.
fn rows(count: usize, value: impl Fn(usize, f64) -> f64) -> String {
    (0..count).map(|row| line(15, |age| value(row, age as f64 + 1.0) * ripple(row * 17 + age))).collect()
}

fn weight(age: f64) -> f64 {
    2.0 * (1.0 - (-0.2 * age).exp()).powi(3)
}

/// From 2001 to 2008, with both surveys and the vessels' index from 2003.
fn data() -> String {
    let weights = |count| rows(count, |_, age| weight(age));
    let years = |first: f64, count| line(count, |place| first + place as f64);
    let series = |count, level: f64| line(count, |place| level * ripple(place)) + &line(count, |_| 0.2 * level);
    let ages = |count, ripe: f64| rows(count, |_, age| 9000.0 * (-0.45 * age).exp() / (1.0 + (ripe - age).exp()));
    let right = |age: usize| if age.is_multiple_of(14) { 0.88 } else { 0.8 };
    let misread = |read: usize| line(15, |age| [right(age), 0.1].get(age.abs_diff(read)).copied().unwrap_or(0.0));
    [
        "2001 2003 2003 2008 1 15\n".into(),
        line(15, |age| (age as f64 / 5.0).min(1.0)),
        line(16, |_| 1.0) + &weights(8) + &weights(8) + &series(8, 800.0),
        format!("3\n{}{}6\n{}{}{}", years(2001.0, 3), series(3, 4000.0), years(2003.0, 6), series(6, 2.0), weights(6)),
        format!("3 1 1 1\n7 6 6\n{}{}{}", years(2001.0, 7), years(2003.0, 6), years(2003.0, 6)),
        line(19, |place| 60.0 * ripple(place)) + &line(19, |_| 1.0) + &ages(7, 5.0),
        series(6, 4000.0) + &weights(6) + &line(6, |_| 1.0) + &ages(6, 4.0),
        line(6, |_| 900.0) + &ages(6, 1.0) + &series(6, 2500.0) + &weights(6) + &line(6, |_| 2.0),
        format!("1\n{}1 1\n{}1234567\n", (0..15).map(misread).collect::<String>(), line(375, |_| 0.0)),
    ]
    .concat()
}

/// Writes the folder `run`. Each change is a name of the control file above, with its new values.
pub fn write(workspace: &Workspace, changes: &[&str]) {
    let setting = |default: &str| {
        let (name, _) = default.split_once(' ').unwrap();
        let given = changes.iter().find(|change| change.starts_with(&format!("{name} "))).unwrap_or(&default);
        format!("#{name}\n{}\n", &given[name.len() + 1..])
    };
    let covariance = (0..6_usize).map(|row| line(6, |column| 6e5 * 0.4_f64.powi(row.abs_diff(column) as i32)));
    let changed = |year| {
        format!("{year} {} 0 {}\n", f64::from([2002, 2003, 2006].contains(&year)) * 0.5, f64::from(year > 2005) * 0.2)
    };
    let samples =
        (0..7).map(|row| line(13, |age| weight(age as f64 + 3.0) * ripple(row * 5 + age))).collect::<String>();
    let weights = format!(
        "-2 -1 2008 2001 2010 2 4 3\n2004 2005 2006 2007\n2003 2005 2008\n3 15\n{samples}{}",
        line(91, |_| 0.2)
    );
    std::fs::create_dir_all(workspace.path("run")).unwrap();
    for (name, text) in [
        (
            "pm.dat",
            "small\ndata.dat\nchanges.dat\ncontrol.dat\nvalue.dat\ncov.dat\nweights.dat\nnone\nmore.dat\nnone\n".into(),
        ),
        ("control.dat", CONTROL.split("; ").map(setting).collect()),
        ("data.dat", data()),
        ("changes.dat", (2001..=2008).map(changed).collect()),
        ("value.dat", line(15, |_| 1.0)),
        ("cov.dat", covariance.collect()),
        ("weights.dat", weights),
        ("more.dat", "0.5 0.7\n-1 2\n2003 2004\n10 20\n3 4\n1234567\n".into()),
    ] {
        workspace.write(&format!("run/{name}"), &text);
    }
}
