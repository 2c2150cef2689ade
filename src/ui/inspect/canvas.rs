//! Zooming and panning over a grid of texels.

use egui::{Color32, Pos2, Rect, Stroke, StrokeKind, Vec2, vec2};
use glam::UVec2;

const MOST_POINTS_PER_TEXEL: f32 = 160.0;

/// Kept in shares of the texture, so that it holds when the mip or the size changes.
#[derive(Clone, Copy)]
pub struct Canvas {
    /// 1 fits the whole texture.
    zoom: f32,
    centre: Vec2,
}

impl Default for Canvas {
    fn default() -> Self {
        Self { zoom: 1.0, centre: Vec2::splat(0.5) }
    }
}

/// Where a grid of texels lies on the screen.
#[derive(Clone, Copy)]
pub struct Placement {
    pub rect: Rect,
    pub size: UVec2,
}

impl Canvas {
    /// Zooms in on a texel.
    pub fn looking_at(texel: UVec2, size: UVec2) -> Self {
        let centre = (texel.as_vec2() + 0.5) / size.as_vec2();
        Self { zoom: (size.max_element() as f32 / 24.0).max(1.0), centre: vec2(centre.x, centre.y) }
    }

    /// The wheel zooms about the pointer, a drag pans and a double click fits.
    pub fn interact(&mut self, ui: &egui::Ui, response: &egui::Response, size: UVec2) -> Placement {
        let fitted = Placement::fit(response.rect, size).rect.size().max(Vec2::splat(1e-3));
        if response.double_clicked() {
            *self = Self::default();
        }
        self.centre -= response.drag_delta() / (fitted * self.zoom);
        if let Some(pointer) = response.hover_pos() {
            let factor = ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y * 0.005).exp());
            let most = (MOST_POINTS_PER_TEXEL * size.x as f32 / fitted.x).max(1.0);
            let zoom = (self.zoom * factor).clamp(0.5, most);
            self.centre += (pointer - response.rect.center()) / fitted * (1.0 / self.zoom - 1.0 / zoom);
            self.zoom = zoom;
        }
        self.centre = self.centre.clamp(Vec2::ZERO, Vec2::splat(1.0));
        let extent = fitted * self.zoom;
        Placement { rect: Rect::from_min_size(response.rect.center() - self.centre * extent, extent), size }
    }
}

impl Placement {
    /// As large as fits, in the middle.
    pub fn fit(room: Rect, size: UVec2) -> Self {
        let extent = vec2(size.x as f32, size.y as f32);
        Self { rect: Rect::from_center_size(room.center(), extent * (room.size() / extent).min_elem()), size }
    }

    pub fn points_per_texel(&self) -> f32 {
        self.rect.width() / self.size.x as f32
    }

    /// The nearest texel, for a position outside.
    pub fn nearest(&self, position: Pos2) -> UVec2 {
        let texel = (position - self.rect.min) / self.points_per_texel();
        UVec2::new(texel.x as u32, texel.y as u32).min(self.size - 1)
    }

    pub fn texel_at(&self, position: Pos2) -> Option<UVec2> {
        self.rect.contains(position).then(|| self.nearest(position))
    }

    pub fn rect_of(&self, texel: UVec2) -> Rect {
        let side = self.points_per_texel();
        Rect::from_min_size(self.rect.min + vec2(texel.x as f32, texel.y as f32) * side, Vec2::splat(side))
    }

    /// A frame around a texel that shows on any colour, however small the texel.
    pub fn mark(&self, painter: &egui::Painter, texel: UVec2, color: Color32) {
        let rect = self.rect_of(texel);
        let rect = Rect::from_center_size(rect.center(), rect.size().max(Vec2::splat(7.0)));
        painter.rect_stroke(rect, 0.0, Stroke::new(3.0, Color32::BLACK), StrokeKind::Outside);
        painter.rect_stroke(rect.expand(1.0), 0.0, Stroke::new(1.0, color), StrokeKind::Outside);
    }
}
