//! Summarises repeated measurements.

use std::time::Duration;

/// The runs of one program on one system.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Samples {
    times: Vec<Duration>,
    peak_bytes: u64,
}

impl Samples {
    pub fn record(&mut self, wall: Duration, peak_bytes: u64) {
        self.times.push(wall);
        self.peak_bytes = self.peak_bytes.max(peak_bytes);
    }

    pub fn times(&self) -> &[Duration] {
        &self.times
    }

    /// The shortest time, in seconds: other work on the machine can only add to a run.
    pub fn best(&self) -> f64 {
        self.times.iter().min().map_or(f64::NAN, Duration::as_secs_f64)
    }

    /// The most memory that any run needed.
    pub fn peak_bytes(&self) -> u64 {
        self.peak_bytes
    }
}

pub fn geometric_mean(ratios: &[f64]) -> Option<f64> {
    let logarithms: f64 = ratios.iter().map(|ratio| ratio.ln()).sum();
    (!ratios.is_empty()).then(|| (logarithms / ratios.len() as f64).exp())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn samples_give_the_least_time_and_the_most_memory() {
        let mut samples = Samples::default();
        for (milliseconds, bytes) in [(750, 10), (250, 30), (500, 20)] {
            samples.record(Duration::from_millis(milliseconds), bytes);
        }
        assert_eq!((samples.best(), samples.peak_bytes()), (0.25, 30));
    }

    #[test]
    fn a_gain_and_an_equal_loss_cancel_in_the_mean() {
        assert!((geometric_mean(&[4.0, 0.25]).unwrap() - 1.0).abs() < 1e-12);
        assert!((geometric_mean(&[2.0, 4.0, 8.0]).unwrap() - 4.0).abs() < 1e-12);
    }

    #[test]
    fn nothing_has_no_mean() {
        assert_eq!(geometric_mean(&[]), None);
    }
}
