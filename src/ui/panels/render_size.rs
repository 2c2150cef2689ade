//! How many pixels are rendered.

use glam::{UVec2, Vec2};
use serde::{Deserialize, Serialize};

use crate::gpu::Gpu;

/// What `Auto` allows a software driver and a GPU.
const SOFTWARE_PIXELS: f32 = 512.0 * 288.0;
const GPU_PIXELS: f32 = 1920.0 * 1080.0;
const LONGEST_SIDE: u32 = 16384;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum RenderSize {
    /// The viewport's size, or its shape at fewer pixels if the adapter needs that.
    #[default]
    Auto,
    /// Of the viewport's sides.
    Percent(u32),
    Fixed(u32, u32),
}

impl RenderSize {
    /// `room` is the viewport in physical pixels.
    pub fn resolve(self, room: Vec2, gpu: &Gpu) -> UVec2 {
        let most = if gpu.is_software() { SOFTWARE_PIXELS } else { GPU_PIXELS };
        let size = match self {
            Self::Auto => room * (most / room.element_product()).sqrt().min(1.0),
            Self::Percent(percent) => room * percent as f32 / 100.0,
            Self::Fixed(width, height) => {
                return UVec2::new(width, height).clamp(UVec2::ONE, UVec2::splat(LONGEST_SIDE));
            }
        };
        size.round().as_uvec2().clamp(UVec2::splat(16), UVec2::splat(LONGEST_SIDE))
    }

    fn name(self) -> String {
        match self {
            Self::Auto => "Auto size".into(),
            Self::Percent(percent) => format!("{percent}% of the viewport"),
            Self::Fixed(width, height) => format!("{width} × {height}"),
        }
    }

    pub fn picker(&mut self, ui: &mut egui::Ui, present: UVec2) {
        let list = egui::ComboBox::from_id_salt("size").width(0.0).selected_text(self.name());
        let list = list.close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside).show_ui(ui, |ui| {
            let fixed = [(512, 288), (1280, 720), (1920, 1080)].map(|(width, height)| Self::Fixed(width, height));
            for choice in
                [Self::Auto, Self::Percent(100), Self::Percent(50), Self::Percent(25)].into_iter().chain(fixed)
            {
                if ui.selectable_value(&mut *self, choice, choice.name()).clicked() {
                    ui.close();
                }
            }
            ui.horizontal(|ui| {
                let mut sides = present.to_array();
                for side in &mut sides {
                    ui.add(egui::DragValue::new(side).range(1..=LONGEST_SIDE).update_while_editing(false));
                }
                if sides != present.to_array() {
                    *self = Self::Fixed(sides[0], sides[1]);
                }
            });
        });
        list.response.on_hover_text("The size that the graph renders at. A change clears history.");
    }
}
