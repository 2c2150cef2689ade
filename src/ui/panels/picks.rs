//! What the graph's picks hold for the pixel under the pointer.

use egui::{Color32, RichText, Sense, vec2};

use crate::data::PortData;
use crate::graph::Plan;
use crate::ui::pictures::{Look, is_fraction};
use crate::ui::{Session, theme};

const PICTURE_SIDE: f32 = 128.0;
const MOST_LINES: usize = 14;

pub fn show(ui: &mut egui::Ui, session: &mut Session, plan: &Plan) {
    ui.horizontal_top(|ui| {
        for (name, pick) in &plan.graph.picks {
            ui.vertical(|ui| {
                ui.spacing_mut().item_spacing.y = 2.0;
                ui.set_max_width(190.0);
                ui.strong(name);
                contents(ui, session, name);
                if !pick.declaration.doc.is_empty() {
                    ui.add(egui::Label::new(RichText::new(&pick.declaration.doc).small().weak()).wrap());
                }
            });
        }
    });
}

fn contents(ui: &mut egui::Ui, session: &mut Session, name: &str) {
    if let Some(texture) = session.texture(name) {
        let look = if is_fraction(texture.format()) { Look::default() } else { Look::thumbnail_of(texture.format()) };
        let size = vec2(texture.width() as f32, texture.height() as f32);
        let (rect, response) = ui.allocate_exact_size(size * PICTURE_SIDE / size.max_elem(), Sense::hover());
        response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Image, true, format!("Picture of {name}")));
        if let Some(picture) = session.pictures.show(egui::Id::new(("pick", name)), &texture, &look) {
            picture.paint(ui.painter(), rect, Color32::WHITE);
        }
    } else if let Some(PortData::Buffer(buffer)) = session.contents(name, 0).as_deref() {
        let mut lines = Vec::new();
        for table in buffer.tables() {
            for row in 0..table.rows.min(MOST_LINES + 1) {
                let prefix = if table.rows > 1 { format!("{}[{row}].", table.name) } else { String::new() };
                let cells =
                    table.columns.iter().map(|column| (format!("{prefix}{}", column.name), table.value(row, column)));
                cells.for_each(|(field, value)| add_value(&mut lines, &field, value));
            }
        }
        let longest = lines.iter().take(MOST_LINES).map(|(field, _)| field.len()).max().unwrap_or(0);
        for (field, values) in lines.iter().take(MOST_LINES) {
            let text = RichText::new(format!("{field:longest$} {values}")).monospace().size(11.0);
            ui.add(egui::Label::new(text).extend());
        }
        if lines.len() > MOST_LINES {
            ui.weak("… an inspector shows the rest");
        }
    }
}

/// The components of a vector, and the elements of a short array, share a line.
fn add_value(lines: &mut Vec<(String, String)>, field: &str, value: f64) {
    let element = field.strip_suffix(']').and_then(|rest| Some(rest.rsplit_once('[')?.0));
    let whole = [".x", ".y", ".z", ".w", ".value"]
        .iter()
        .find_map(|axis| field.strip_suffix(axis))
        .or(element)
        .unwrap_or(field);
    match lines.last_mut() {
        Some((last, values)) if last == whole && values.len() < 26 => *values += &format!(" {}", theme::number(value)),
        _ => lines.push((whole.to_owned(), theme::number(value))),
    }
}
