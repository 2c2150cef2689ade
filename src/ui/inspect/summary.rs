//! Histograms with the minimum, maximum and mean.

use egui::{Align2, Color32, Rect, RichText, Sense, TextStyle, pos2, vec2};

use crate::data::Statistics;
use crate::ui::theme::{self, number};

pub const BINS: usize = 96;

pub struct Series<'a> {
    pub name: &'a str,
    pub color: Color32,
    pub statistics: &'a Statistics,
}

/// From the least to the greatest finite value of all.
pub fn extent(series: &[Series<'_>]) -> (f64, f64) {
    let widen = |(low, high): (f64, f64), one: &Series<'_>| (low.min(one.statistics.min), high.max(one.statistics.max));
    series.iter().fold((f64::MAX, f64::MIN), widen)
}

/// Heights are logarithmic, so that rare values show beside common ones.
pub fn histogram(ui: &mut egui::Ui, series: &[Series<'_>], height: f32) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
    let painter = ui.painter_at(rect);
    painter.rect_filled(rect, 3.0, theme::CANVAS);
    let plot = Rect::from_min_max(rect.min + vec2(4.0, 4.0), rect.max - vec2(4.0, 15.0));
    let (low, high) = extent(series);
    let x_of =
        |value: f64| plot.left() + plot.width() * if high > low { ((value - low) / (high - low)) as f32 } else { 0.5 };
    let tallest = series.iter().flat_map(|one| &one.statistics.histogram).max().map_or(1.0, |count| *count as f32);
    let mut under_pointer = Vec::new();
    for Series { name, color, statistics } in series {
        let step = (statistics.max - statistics.min) / statistics.histogram.len() as f64;
        let color = if series.len() > 1 { color.gamma_multiply(0.7).additive() } else { *color };
        for (index, count) in statistics.histogram.iter().enumerate().filter(|(_, count)| **count > 0) {
            let (from, to) = (statistics.min + step * index as f64, statistics.min + step * (index + 1) as f64);
            let top = plot.bottom() - plot.height() * (*count as f32).ln_1p() / tallest.ln_1p();
            let bar = Rect::from_min_max(pos2(x_of(from), top), pos2(x_of(to).max(x_of(from) + 1.0), plot.bottom()));
            painter.rect_filled(bar, 0.0, color);
            if response.hover_pos().is_some_and(|pointer| bar.x_range().contains(pointer.x)) {
                under_pointer.push(format!("{name}: {count} from {} to {}", number(from), number(to)));
            }
        }
    }
    let (font, color) = (TextStyle::Small.resolve(ui.style()), ui.visuals().weak_text_color());
    painter.text(plot.left_bottom() + vec2(0.0, 1.0), Align2::LEFT_TOP, number(low), font.clone(), color);
    painter.text(
        plot.center_bottom() + vec2(0.0, 1.0),
        Align2::CENTER_TOP,
        "log count",
        font.clone(),
        color.gamma_multiply(0.6),
    );
    painter.text(plot.right_bottom() + vec2(0.0, 1.0), Align2::RIGHT_TOP, number(high), font, color);
    if !under_pointer.is_empty() {
        under_pointer.truncate(8);
        response.on_hover_text_at_pointer(under_pointer.join("\n"));
    }
}

pub fn table(ui: &mut egui::Ui, series: &[Series<'_>]) {
    let column_width = (ui.available_width() - 20.0) / 3.0 - 4.0;
    let cell = |ui: &mut egui::Ui, text: RichText| {
        let layout = egui::Layout::right_to_left(egui::Align::Center);
        ui.allocate_ui_with_layout(vec2(column_width, 15.0), layout, |ui| ui.add(egui::Label::new(text).truncate()))
            .inner
    };
    egui::Grid::new("statistics").spacing([4.0, 0.0]).min_col_width(0.0).min_row_height(15.0).show(ui, |ui| {
        ui.label("");
        for heading in ["min", "max", "mean"] {
            cell(ui, RichText::new(heading).weak());
        }
        ui.end_row();
        for Series { name, color, statistics } in series {
            ui.colored_label(*color, if series.len() > 1 { name } else { "" });
            for (heading, value) in [("min", statistics.min), ("max", statistics.max), ("mean", statistics.mean)] {
                let spoken = format!("{name} {heading} {}", number(value));
                let response = cell(ui, RichText::new(number(value)).monospace()).on_hover_text(value.to_string());
                response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Label, true, &spoken));
            }
            ui.end_row();
        }
    });
    let non_finite: usize = series.iter().map(|one| one.statistics.non_finite).sum();
    if non_finite > 0 {
        ui.colored_label(theme::ERROR, format!("{non_finite} NaN or infinite"));
    }
}
