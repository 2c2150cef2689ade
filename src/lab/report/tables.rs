//! The report's tables.

use indexmap::{IndexMap, IndexSet};

use super::{escape, swatch};
use crate::lab::figure;
use crate::lab::metrics::Metric;
use crate::lab::results::{Results, Row, Summary};
use crate::lab::statistics::{Contrast, Verdict};

/// The cells are HTML.
fn table(head: impl IntoIterator<Item = impl AsRef<str>>, rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let head: String = head.into_iter().map(|cell| format!("<th>{}</th>", cell.as_ref())).collect();
    let line = |cells: Vec<String>| format!("<tr><td>{}</td></tr>\n", cells.join("</td><td>"));
    format!(
        r#"<div class="scroll"><table><tr>{head}</tr>{}</table></div>"#,
        String::from_iter(rows.into_iter().map(line))
    )
}

fn name(index: usize, row: &Row) -> String {
    swatch(index) + &escape(&row.side.name)
}

fn verdict(contrast: Option<&Contrast>, amount: impl Fn(f64) -> String) -> String {
    let Some(Contrast { change, verdict, .. }) = contrast else { return String::new() };
    let amount = amount(*change);
    match verdict {
        Verdict::Better => format!(r#"<small class="better">{amount} better</small>"#),
        Verdict::Worse => format!(r#"<small class="worse">{amount} worse</small>"#),
        Verdict::NoDifference => "<small>no difference</small>".into(),
        Verdict::TooFewSamples => format!("<small>{amount}?</small>"),
    }
}

fn score(summary: &Summary, metric: Metric) -> String {
    let Some(mean) = summary.means.get(&metric) else { return "–".into() };
    let radius = summary.intervals.get(&metric).map(|[_, high]| format!("<small>± {}</small>", figure(high - mean)));
    let signed = |change: f64| format!("{}{}", if change > 0.0 { "+" } else { "" }, figure(change));
    figure(*mean) + &radius.unwrap_or_default() + &verdict(summary.against_baseline.get(&metric), signed)
}

fn time(row: &Row) -> String {
    let range = row.frame_ms_interval.map(|[low, high]| format!("<small>{} to {}</small>", figure(low), figure(high)));
    let verdict = match (&row.baseline, &row.frame_ms_against_baseline) {
        (Some(_), None) => "<small>timed apart</small>".into(),
        (_, contrast) => verdict(contrast.as_ref(), |change| format!("{:+.0}%", 100.0 * change)),
    };
    figure(row.frame_ms) + &range.unwrap_or_default() + &verdict
}

/// Every side of every case, with links.
pub fn overview(results: &Results) -> String {
    const METRICS: [Metric; 3] = [Metric::Flip, Metric::Relmse, Metric::Flicker];
    let mut lines = Vec::new();
    for (case, rows) in results.cases().enumerate() {
        for (index, row) in rows.iter().enumerate() {
            let link = (index == 0).then(|| format!(r##"<a href="#case-{case}">{}</a>"##, escape(&row.title())));
            let scores = METRICS.map(|metric| score(&row.summary, metric));
            lines.push(
                [link.unwrap_or_default(), name(index, row)].into_iter().chain(scores).chain([time(row)]).collect(),
            );
        }
    }
    table(["Case", "Side"].into_iter().chain(METRICS.map(Metric::title)).chain(["Frame (ms)"]), lines)
}

pub fn equal_frames(rows: &[Row]) -> String {
    let line = |(index, row): (usize, &Row)| {
        let cost = [time(row), figure(row.record.gpu_bytes as f64 / 1e6)];
        [name(index, row)]
            .into_iter()
            .chain(Metric::ALL.map(|metric| score(&row.summary, metric)))
            .chain(cost)
            .collect()
    };
    let noise = rows[0].record.reference.noise.iter().map(|noise| {
        let scores = Metric::ALL.map(|metric| noise.get(&metric).map_or_else(String::new, |value| figure(*value)));
        ["The reference's own noise".to_owned()]
            .into_iter()
            .chain(scores)
            .chain([String::new(), String::new()])
            .collect()
    });
    let head = ["Side"].into_iter().chain(Metric::ALL.map(Metric::title)).chain(["Frame (ms)", "Memory (MB)"]);
    table(head, rows.iter().enumerate().map(line).chain(noise))
}

pub fn equal_time(rows: &[Row]) -> String {
    let metrics = Metric::ALL.into_iter().filter(|metric| *metric <= Metric::Energy);
    let lines = rows.iter().enumerate().filter_map(|(index, row)| {
        let run = row.equal_time.as_ref()?;
        let spent = [name(index, row), run.frames.to_string(), figure(f64::from(run.frames) * row.frame_ms)];
        Some(spent.into_iter().chain(metrics.clone().map(|metric| score(&run.summary, metric))).collect())
    });
    table(["Side", "Frames", "Time (ms)"].into_iter().chain(metrics.clone().map(Metric::title)), lines)
}

/// A line for each name that any side has, and a column for each side.
pub fn by_name(title: &str, rows: &[Row], values: impl Fn(&Row) -> &IndexMap<String, f64>) -> String {
    let names: IndexSet<&String> = rows.iter().flat_map(|row| values(row).keys()).collect();
    let line = |name: &String| {
        let cells = rows.iter().map(|row| values(row).get(name).map_or_else(|| "–".into(), |value| figure(*value)));
        [escape(name)].into_iter().chain(cells).collect()
    };
    let head = [title.to_owned()].into_iter().chain(rows.iter().enumerate().map(|(index, row)| name(index, row)));
    table(head, names.into_iter().map(line))
}

pub fn file_hashes(results: &Results) -> String {
    let files: std::collections::BTreeSet<_> = results.sides.iter().flat_map(|row| &row.files).collect();
    table(
        ["File", "SHA-256"],
        files.into_iter().map(|(name, hash)| vec![escape(name), format!("<code>{}</code>", escape(hash))]),
    )
}
