//! One box of the canvas: a node, or the graph's own inputs or outputs.

use egui::{Color32, Pos2, Rect, Vec2, pos2, vec2};
use wgpu::TextureSampleType;

use super::survey::{Carried, shape_of};
use crate::data::Shape;
use crate::diagnostic::Diagnostic;
use crate::graph::edit::Sink;
use crate::shader::BindingKind;

pub const HEADER: f32 = 22.0;
pub const ROW: f32 = 17.0;
pub const THUMBNAIL: Vec2 = vec2(72.0, 40.5);
pub const TITLE_SIZE: f32 = 13.5;
pub const LABEL_SIZE: f32 = 12.5;
/// From a card's edge to its text.
pub const PADDING: f32 = 9.0;
/// The part of a row that starts a wire.
pub const PIN: Vec2 = vec2(18.0, ROW);
const TIME_WIDTH: f32 = 48.0;

/// The name of the card of the graph's outputs, which no node can have.
pub const OUTPUTS_CARD: &str = "(outputs)";

/// The label of the port from which a new input or output of the graph is wired.
pub const NEW_PORT: &str = "+ new";

pub struct Card {
    pub name: String,
    pub kind: Kind,
    /// What it is made of, such as its shader, and what it does.
    pub about: String,
    pub inputs: Vec<Port<Sink>>,
    /// Each with the text of a wire from it.
    pub outputs: Vec<Port<String>>,
    pub rect: Rect,
    pub is_running: bool,
    /// Such as "bypassed" or "×4".
    pub badge: String,
    /// The full name of the port that the thumbnail shows.
    pub picture: Option<String>,
    pub error: Option<Diagnostic>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Compute,
    Raster,
    Subgraph,
    Switch,
    State,
    Image,
    Boundary,
}

pub struct Port<End> {
    pub label: String,
    pub end: End,
    pub class: Class,
    /// The type and whatever else is worth a tooltip.
    pub about: String,
    pub is_wired: bool,
    pub is_update: bool,
    /// A view, counter or pick reads it.
    pub is_watched: bool,
    pub fault: Option<String>,
}

/// The kinds of value that have a colour of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Floats,
    Integers,
    Depth,
    Buffer,
    Unknown,
}

impl Class {
    pub fn of(carried: Option<&Carried>, expected: &[BindingKind]) -> Self {
        let of_samples = |samples| match samples {
            Some(TextureSampleType::Depth) => Self::Depth,
            Some(TextureSampleType::Uint | TextureSampleType::Sint) => Self::Integers,
            _ => Self::Floats,
        };
        match (carried.map(|it| it.shape.clone()).or_else(|| shape_of(expected.first()?)), expected.first()) {
            (Some(Shape::Texture(texture)), _) => of_samples(texture.format.sample_type(None, None)),
            (Some(Shape::Buffer(_)), _) | (None, Some(BindingKind::Uniform(_))) => Self::Buffer,
            (None, Some(BindingKind::Texture { sample_type, .. })) => of_samples(Some(*sample_type)),
            (None, _) => Self::Unknown,
        }
    }

    pub fn color(self) -> Color32 {
        match self {
            Self::Floats => Color32::from_rgb(236, 196, 96),
            Self::Integers => Color32::from_rgb(104, 204, 148),
            Self::Depth => Color32::from_rgb(116, 196, 224),
            Self::Buffer => Color32::from_rgb(190, 148, 244),
            Self::Unknown => Color32::from_gray(150),
        }
    }
}

impl Kind {
    pub fn color(self) -> Color32 {
        match self {
            Self::Compute => Color32::from_rgb(52, 78, 116),
            Self::Raster => Color32::from_rgb(44, 98, 94),
            Self::Subgraph => Color32::from_rgb(92, 68, 124),
            Self::Switch => Color32::from_rgb(84, 92, 52),
            Self::State | Self::Image => Color32::from_rgb(116, 80, 48),
            Self::Boundary => Color32::from_rgb(68, 71, 78),
        }
    }
}

impl<End> Port<End> {
    pub fn is_placeholder(&self) -> bool {
        self.label == NEW_PORT
    }

    pub fn new(label: &str, end: End) -> Self {
        let (label, about) = (label.to_owned(), String::new());
        Self {
            label,
            end,
            class: Class::Unknown,
            about,
            is_wired: false,
            is_update: false,
            is_watched: false,
            fault: None,
        }
    }
}

impl Card {
    pub fn new(name: &str, kind: Kind, about: String) -> Self {
        let (inputs, outputs, badge) = Default::default();
        let (name, rect) = (name.to_owned(), Rect::ZERO);
        Self { name, kind, about, inputs, outputs, rect, is_running: true, badge, picture: None, error: None }
    }

    pub fn title(&self) -> String {
        let name = match self.kind {
            Kind::Boundary if self.name == OUTPUTS_CARD => "outputs",
            Kind::Boundary => "inputs",
            _ => &self.name,
        };
        format!("{name} {}", self.badge).trim_end().to_owned()
    }

    /// Whether it has a time. Such a card keeps room for a thumbnail below its outputs, so that its size is steady.
    pub fn does_work(&self) -> bool {
        matches!(self.kind, Kind::Compute | Kind::Raster | Kind::Subgraph)
    }

    pub fn size(&self, text_width: impl Fn(&str, f32) -> f32) -> Vec2 {
        let has_thumbnail = self.picture.is_some() || self.kind == Kind::Subgraph;
        let below = self.outputs.len() as f32 * ROW + if has_thumbnail { THUMBNAIL.y + 3.0 } else { 0.0 };
        let row_width = |row: usize| {
            let left = self.inputs.get(row).map_or(0.0, |port| text_width(&port.label, LABEL_SIZE) + 10.0);
            left + match self.outputs.get(row) {
                Some(port) if port.is_update => 14.0,
                Some(port) => text_width(&port.label, LABEL_SIZE) + if port.is_watched { 10.0 } else { 0.0 },
                None if (row as f32) * ROW < below => THUMBNAIL.x,
                None => 0.0,
            }
        };
        let header = text_width(&self.title(), TITLE_SIZE) + if self.does_work() { TIME_WIDTH } else { 0.0 };
        let width = (0..=self.inputs.len().max(self.outputs.len())).map(row_width).fold(header, f32::max);
        vec2(width + 2.0 * PADDING, HEADER + below.max(self.inputs.len() as f32 * ROW) + 6.0).ceil()
    }

    pub fn row_height(row: usize) -> f32 {
        HEADER + 2.0 + (row as f32 + 0.5) * ROW
    }

    pub fn input_pin(&self, row: usize) -> Pos2 {
        pos2(self.rect.left(), self.rect.top() + Self::row_height(row))
    }

    pub fn output_pin(&self, row: usize) -> Pos2 {
        pos2(self.rect.right(), self.rect.top() + Self::row_height(row))
    }

    pub fn thumbnail_rect(&self) -> Rect {
        let top = self.output_pin(self.outputs.len()).y - ROW / 2.0 + 2.0;
        Rect::from_min_size(pos2(self.rect.right() - 5.0 - THUMBNAIL.x, top), THUMBNAIL)
    }
}
