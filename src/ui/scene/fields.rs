//! Labelled rows for a scene file's numbers. What they write is short, as if it had been typed.

use egui::{Align, DragValue, Layout, Response, Ui, vec2};
use glam::Vec3;

use crate::graph::document::{Param, Value};
use crate::scene::file::values::{Amount, Number, Radiance, Vector};
use crate::ui::param_widget;

const LABEL_WIDTH: f32 = 72.0;

pub fn row<R>(ui: &mut Ui, name: &str, widgets: impl FnOnce(&mut Ui, &Response) -> R) -> R {
    let size = vec2(LABEL_WIDTH, ui.spacing().interact_size.y);
    let contents = |ui: &mut Ui| {
        let label = ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_size(size);
            ui.label(name)
        });
        widgets(ui, &label.inner)
    };
    ui.push_id(name, |ui| ui.horizontal(contents).inner).inner
}

/// Five significant digits.
pub fn tidy(value: f32) -> f32 {
    format!("{value:.4e}").parse().unwrap_or(value)
}

/// The new value, if the user changed it. A range gives a slider.
pub fn number(ui: &mut Ui, name: &str, value: f32, range: Option<(f64, f64)>) -> Option<f32> {
    let param = Param::Float { default: 0.0, range, log: false, doc: String::new() };
    match row(ui, name, |ui, label| param_widget::edit(ui, label, &param, &Value::Number(value.into())))? {
        Value::Number(edited) => Some(tidy(edited as f32)).filter(|edited| *edited != tidy(value)),
        _ => None,
    }
}

pub fn intensity(ui: &mut Ui, intensity: &mut Amount) {
    *intensity = number(ui, "Intensity", intensity.0, None).map_or(*intensity, Amount::nearest);
}

pub fn angle(ui: &mut Ui, name: &str, degrees: &mut Number, most: f64) {
    *degrees = number(ui, name, degrees.0, Some((-most, most))).map_or(*degrees, Number::nearest);
}

pub fn color(ui: &mut Ui, name: &str, color: &mut Radiance) {
    let value = Value::Vector(color.0.as_dvec3().to_array().into());
    let param = Param::Color { default: value.clone(), doc: String::new() };
    if let Some(Value::Vector(channels)) = row(ui, name, |ui, label| param_widget::edit(ui, label, &param, &value)) {
        color.0 = glam::DVec3::from_slice(&channels).as_vec3().map(|channel| Amount::nearest(tidy(channel)).0);
    }
}

/// `size` is a typical length, which sets how fast a drag is.
pub fn vector(ui: &mut Ui, name: &str, vector: &mut Vector, size: f32) {
    row(ui, name, |ui, label| {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.spacing_mut().interact_size.x = ui.available_width() / 3.0 - 2.0;
        for axis in 0..3 {
            let mut value = vector.0[axis];
            let field = DragValue::new(&mut value).speed(size / 200.0).update_while_editing(false);
            if ui.add(field).labelled_by(label.id).changed() && !value.is_nan() {
                vector.0[axis] = Number::nearest(value).0;
            }
        }
    });
}

pub fn tidy_vector(vector: Vec3) -> Vector {
    Vector(vector.map(|value| Number::nearest(tidy(value)).0))
}
