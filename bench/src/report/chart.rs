//! Renders results as an SVG dot plot of time ratios on a logarithmic axis, one panel a suite.
//!
//! There is no background, and every colour is a mid-tone, so the chart reads on light and dark
//! pages alike. Each system has its own shape as well as its own colour.

use super::SuiteReport;
use crate::system::System;

const WIDTH: f64 = 780.0;
const MARGIN: f64 = 12.0;
const PLOT_LEFT: f64 = 180.0;
const PLOT_RIGHT: f64 = WIDTH - 36.0;
const ROW_HEIGHT: f64 = 19.0;
const INK: &str = "#737d89";
const BOLD: &str = r#"font-weight="bold""#;

pub fn render(reports: &[SuiteReport]) -> String {
    let mut canvas = Canvas::default();
    for report in reports {
        canvas.panel(report);
    }
    let Canvas { elements, y: height } = canvas;
    let size = format!(r#"width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}""#);
    let font =
        format!(r#"font-family="Helvetica, Arial, DejaVu Sans, sans-serif" font-size="12" fill="{INK}""#);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" {size} {font} role=\"img\">\n\
         <title>Relative run times of Prolog systems</title>\n{}\n</svg>\n",
        elements.join("\n")
    )
}

/// An axis from one power of two to another, given by their exponents. It always includes 1.
struct Axis {
    low: i32,
    high: i32,
}

impl Axis {
    fn spanning(ratios: impl Iterator<Item = f64>) -> Axis {
        ratios.map(f64::log2).fold(Axis { low: 0, high: 1 }, |axis, exponent| Axis {
            low: axis.low.min(exponent.floor() as i32),
            high: axis.high.max(exponent.ceil() as i32),
        })
    }

    fn x(&self, ratio: f64) -> f64 {
        let fraction = (ratio.log2() - f64::from(self.low)) / f64::from(self.high - self.low);
        PLOT_LEFT + fraction * (PLOT_RIGHT - PLOT_LEFT)
    }
}

/// Drawing goes down the page; `y` is the middle of the current row.
#[derive(Default)]
struct Canvas {
    elements: Vec<String>,
    y: f64,
}

impl Canvas {
    fn panel(&mut self, report: &SuiteReport) {
        let ratios = |row| report.systems.iter().filter_map(move |&system| report.ratio(row, system));
        let axis = Axis::spanning(report.rows.iter().flat_map(ratios));
        let baseline = report.baseline().label();

        self.y += ROW_HEIGHT;
        self.text(
            MARGIN,
            BOLD,
            &format!("{} suite: time relative to {baseline} (left is faster)", report.name),
        );
        self.y += ROW_HEIGHT + 4.0;
        self.legend(report);
        self.y += ROW_HEIGHT + 8.0;
        self.grid(&axis, report.rows.len() + 1);
        for row in &report.rows {
            self.row(report, &axis, &row.label(), "", |system| report.ratio(row, system));
        }
        self.row(report, &axis, "geometric mean", BOLD, |system| report.mean(system).map(|mean| mean.ratio));
        self.y += ROW_HEIGHT;
    }

    fn legend(&mut self, report: &SuiteReport) {
        let mut x = MARGIN + 5.0;
        for &system in &report.systems {
            let label = match report.mean(system) {
                Some(mean) if system != report.baseline() => {
                    format!("{}: mean {:.2}×", system.label(), mean.ratio)
                }
                _ => system.label().to_string(),
            };
            self.marker(x, system);
            self.text(x + 11.0, "", &label);
            x += 36.0 + 6.6 * label.chars().count() as f64;
        }
    }

    fn grid(&mut self, axis: &Axis, rows: usize) {
        let (top, bottom) = (self.y + ROW_HEIGHT / 2.0, self.y + ROW_HEIGHT * (rows as f64 + 0.5));
        for exponent in axis.low..=axis.high {
            let (x, power) = (axis.x(2f64.powi(exponent)), 2f64.powi(exponent.abs()));
            let label = if exponent < 0 { format!("1/{power}×") } else { format!("{power}×") };
            self.text(x, r#"text-anchor="middle""#, &label);
            self.line(&format!("M{x:.1} {top}V{bottom}"), if exponent == 0 { 0.8 } else { 0.25 });
        }
    }

    fn row(
        &mut self,
        report: &SuiteReport,
        axis: &Axis,
        label: &str,
        style: &str,
        ratio: impl Fn(System) -> Option<f64>,
    ) {
        self.y += ROW_HEIGHT;
        self.text(PLOT_LEFT - 14.0, &format!(r#"text-anchor="end" {style}"#), label);
        self.line(&format!("M{PLOT_LEFT} {}H{PLOT_RIGHT}", self.y), 0.15);
        for &system in &report.systems {
            if let Some(ratio) = ratio(system) {
                self.marker(axis.x(ratio), system);
            }
        }
    }

    fn marker(&mut self, x: f64, system: System) {
        let shape = match system {
            System::Hornlift => r##"circle r="4.5" fill="#2f81f7""##,
            System::HornliftRun => r##"circle r="5.5" fill="none" stroke="#1a9e8f" stroke-width="2""##,
            System::Gplc => r##"path d="M-4.5-4.5h9v9h-9z" fill="#d9730d""##,
            System::Clingo => r##"path d="M0 6l6-11h-12z" fill="#bf8700""##,
            System::Rust => r##"path d="M0-6l6 11h-12z" fill="#cf4a5c""##,
            System::Swipl => r##"path d="M0-6l6 6-6 6-6-6z" fill="#a371f7""##,
        };
        self.elements.push(format!(r#"<{shape} transform="translate({x:.1} {})"/>"#, self.y));
    }

    fn line(&mut self, path: &str, opacity: f64) {
        self.elements.push(format!(r#"<path d="{path}" stroke="{INK}" stroke-opacity="{opacity}"/>"#));
    }

    fn text(&mut self, x: f64, style: &str, text: &str) {
        let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        self.elements.push(format!(r#"<text x="{x:.1}" y="{}" {style}>{text}</text>"#, self.y + 4.0));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::tests::example;

    #[test]
    fn the_axis_is_logarithmic_and_holds_every_ratio() {
        let axis = Axis::spanning([0.6, 7.0].into_iter());
        assert_eq!((axis.x(0.5), axis.x(8.0)), (PLOT_LEFT, PLOT_RIGHT));
        assert_eq!(axis.x(2.0), (PLOT_LEFT + PLOT_RIGHT) / 2.0);
    }

    #[test]
    fn only_measured_results_get_a_marker() {
        // The legend, three of the four rows, and the mean.
        assert_eq!(render(&[example()]).matches("#d9730d").count(), 5);
    }

    #[test]
    fn names_are_escaped_and_the_mean_is_in_the_legend() {
        let chart = render(&[example()]);
        assert!(chart.contains(">a&lt;b<"));
        assert!(chart.contains(">gplc: mean 4.00×<"));
    }
}
