//! Which part of a graph the canvas shows.

use egui::emath::TSTransform;
use egui::{Pos2, Rangef, Rect, Vec2};

pub const ZOOMS: Rangef = Rangef { min: 0.15, max: 2.0 };
/// Below this, port names cannot be read, and a whole graph is shown as an overview instead.
pub const READABLE_ZOOM: f32 = 0.7;
const MARGIN: f32 = 14.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    /// Of the graph's origin, from the canvas's corner.
    offset: Vec2,
    pub zoom: f32,
    pub is_overview: bool,
    /// The canvas's size when the graph was fitted into it, until the user moves away.
    pub fitted_to: Option<Vec2>,
}

impl Default for View {
    fn default() -> Self {
        Self { offset: Vec2::ZERO, zoom: 1.0, is_overview: false, fitted_to: Some(Vec2::ZERO) }
    }
}

impl View {
    pub fn to_screen(self, canvas: Rect) -> TSTransform {
        TSTransform::new((canvas.min.to_vec2() + self.offset).round(), self.zoom)
    }

    /// Puts a point of the graph at a point of the screen.
    pub fn pin(&mut self, canvas: Rect, graph: Pos2, screen: Pos2, zoom: f32) {
        let zoom = ZOOMS.clamp(zoom);
        *self =
            Self { offset: screen - canvas.min - graph.to_vec2() * zoom, zoom, is_overview: false, fitted_to: None };
    }

    pub fn pan(&mut self, by: Vec2) {
        self.offset += by;
        self.fitted_to = None;
    }

    pub fn keep_middle(&mut self, growth: Vec2) {
        self.offset += growth / 2.0;
    }

    pub fn zoom_about(&mut self, canvas: Rect, screen: Pos2, factor: f32) {
        let graph = ((screen - canvas.min - self.offset) / self.zoom).to_pos2();
        self.pin(canvas, graph, screen, self.zoom * factor);
    }

    pub fn frame(&mut self, canvas: Rect, bounds: Rect, least_zoom: f32) {
        let zoom = ((canvas.size() - Vec2::splat(2.0 * MARGIN)) / bounds.size()).min_elem();
        self.pin(canvas, bounds.center(), canvas.center(), zoom.clamp(least_zoom, 1.0));
        self.bring_in(canvas, Rect::from_center_size(bounds.center_top(), Vec2::ZERO));
    }

    pub fn fit(&mut self, canvas: Rect, bounds: Rect) {
        self.frame(canvas, bounds, ZOOMS.min);
        (self.is_overview, self.fitted_to) = (self.zoom < READABLE_ZOOM, Some(canvas.size()));
    }

    /// Pans just enough to show `bounds`, or its top left if it is too large.
    pub fn bring_in(&mut self, canvas: Rect, bounds: Rect) {
        let (shown, room) = (self.to_screen(canvas) * bounds, canvas.shrink(MARGIN / 2.0));
        self.offset += (room.max - shown.max).min(Vec2::ZERO).max(room.min - shown.min);
    }
}
