//! KPIs that are one sum divided by another.

use weser::prelude::*;

use crate::support::{run, run_to_failure, scenario};

fn with_parts(parts: &'static [(f64, f64)]) -> Scenario {
    scenario(move |world| {
        for (index, &(numerator, denominator)) in parts.iter().enumerate() {
            world.add(format!("part{index}"), async move |cx: &Context| {
                Ok(cx.kpi_ratio("share", numerator, denominator))
            });
        }
        Ok(())
    })
}

#[test]
fn a_ratio_divides_the_sums_and_is_no_mean_of_ratios() {
    assert_eq!(run(&with_parts(&[(1.0, 1.0), (1.0, 7.0), (0.0, 0.0)])).kpi("share"), Some(0.25));
}

#[test]
fn a_ratio_over_nothing_is_zero() {
    assert_eq!(run(&with_parts(&[(3.0, 0.0)])).kpi("share"), Some(0.0));
}

#[test]
fn a_denominator_that_is_no_number_is_an_error() {
    let (_, error) = run_to_failure(&with_parts(&[(1.0, f64::NAN)]));
    assert!(error.contains("share"), "{error}");
}
