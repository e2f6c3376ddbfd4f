//! Means with their 95% confidence intervals.

use serde::Serialize;
use statrs::distribution::{ContinuousCDF, StudentsT};

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Estimate {
    pub n: usize,
    pub mean: f64,
    /// These take two values or more.
    pub sd: Option<f64>,
    pub low: Option<f64>,
    pub high: Option<f64>,
}

impl Estimate {
    /// By Student's t, from independent values.
    pub fn of(values: &[f64]) -> Option<Estimate> {
        let (n, &first) = (values.len(), values.first()?);
        // From the first value, so that equal ones have exactly that mean and no spread.
        let mean = first + values.iter().map(|value| value - first).sum::<f64>() / n as f64;
        let squares: f64 = values.iter().map(|value| (value - mean) * (value - mean)).sum();
        let sd = (n > 1).then(|| (squares / (n - 1) as f64).sqrt());
        let margin = sd.map(|sd| critical_value(n - 1) * sd / (n as f64).sqrt());
        Some(Estimate {
            n,
            mean,
            sd,
            low: margin.map(|it| mean - it),
            high: margin.map(|it| mean + it),
        })
    }
}

/// Rounded, since its last digits come from the platform's libm.
fn critical_value(degrees_of_freedom: usize) -> f64 {
    let t =
        StudentsT::new(0.0, 1.0, degrees_of_freedom as f64).expect("there is a degree of freedom");
    // The crate's own inverse loses digits as the degrees grow, and its distribution function does not.
    let (mut low, mut high) = (1.9, 13.0);
    for _ in 0..50 {
        let middle = f64::midpoint(low, high);
        *if t.cdf(middle) < 0.975 { &mut low } else { &mut high } = middle;
    }
    (low * 1e10).round() / 1e10
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_critical_values_are_those_of_scipy() {
        // From scipy.stats.t.ppf(0.975, degrees), up to the most replications that a sweep can have.
        let expected = [
            (1, 12.706204736175),
            (2, 4.302652729749),
            (3, 3.182446305284),
            (4, 2.776445105198),
            (5, 2.570581835636),
            (9, 2.262157162798),
            (19, 2.093024054408),
            (29, 2.045229642133),
            (99, 1.984216951586),
            (999, 1.962341461133),
            (9_999, 1.960201263621),
            (99_999, 1.959987707772),
            (999_999, 1.959966356816),
        ];
        for (degrees, value) in expected {
            let found = critical_value(degrees);
            assert!((found - value).abs() < 1e-8, "{degrees}: {found} is not {value}");
        }
    }

    #[test]
    fn equal_values_have_no_spread_and_one_value_has_no_interval() {
        let equal = Estimate::of(&[0.1; 7]).unwrap();
        assert_eq!([Some(equal.mean), equal.low, equal.high], [Some(0.1); 3]);
        let one = Estimate::of(&[3.0]).unwrap();
        assert_eq!((one.mean, one.sd, one.low), (3.0, None, None));
    }
}
