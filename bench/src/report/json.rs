//! Renders results as JSON, with every sample, for other programs to read.

use serde_json::{Value, json};

use super::{Outcome, Row, SuiteReport};
use crate::benchmark::Phase;
use crate::system::System;

pub fn render(reports: &[SuiteReport], versions: &[(System, String)]) -> Value {
    let versions: Value =
        versions.iter().map(|(system, version)| (system.name(), version.as_str())).collect();
    json!({ "versions": versions, "suites": reports.iter().map(suite).collect::<Value>() })
}

fn suite(report: &SuiteReport) -> Value {
    let mean = |&system: &System| {
        let mean = report.mean(system)?;
        Some((system.name(), json!({ "ratio": mean.ratio, "programs": mean.programs })))
    };
    json!({
        "name": report.name,
        "baseline": report.baseline().name(),
        "benchmarks": report.rows.iter().map(|row| benchmark(report, row)).collect::<Value>(),
        "geometric_means": report.systems.iter().filter_map(mean).collect::<Value>(),
    })
}

fn benchmark(report: &SuiteReport, row: &Row) -> Value {
    let result = |(&system, outcome): (&System, &Outcome)| {
        let result = match outcome {
            Outcome::Measured(samples) => json!({
                "status": "measured",
                "best_seconds": samples.best(),
                "seconds": samples.times().iter().map(|time| time.as_secs_f64()).collect::<Value>(),
                "peak_bytes": samples.peak_bytes(),
                "ratio": report.ratio(row, system),
            }),
            Outcome::CannotRun(reason) => json!({ "status": "cannot-run", "reason": reason }),
            Outcome::Disagrees(reason) => json!({ "status": "disagrees", "reason": reason }),
        };
        (system.name(), result)
    };
    json!({
        "name": row.name,
        "phase": if row.phase == Phase::Build { "build" } else { "run" },
        "results": row.outcomes.iter().map(result).collect::<Value>(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::tests::example;

    #[test]
    fn json_holds_measurements_and_failures() {
        let document = render(&[example()], &[(System::Gplc, "1.4.5".into())]);
        assert_eq!(document["versions"]["gplc"], "1.4.5");
        let suite = &document["suites"][0];
        assert_eq!(suite["geometric_means"]["gplc"]["programs"], 2);
        assert_eq!(suite["benchmarks"][1]["results"]["gplc"]["ratio"], 8.0);
        assert_eq!(suite["benchmarks"][2]["results"]["gplc"]["status"], "cannot-run");
        assert_eq!(suite["benchmarks"][3]["phase"], "build");
    }
}
