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
