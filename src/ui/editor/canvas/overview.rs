//! A whole graph in a small pane: each node as a chip with a readable name, in the order of the full drawing.

use std::collections::BTreeMap;

use egui::{Align2, Color32, FontId, Pos2, Rect, Shape, Stroke, Ui, Vec2, pos2, vec2};

use super::nodes::{self, BACKGROUND, dimmed};
use super::{Hit, text_width, wires};
use crate::graph::edit::layout::free_spot;
use crate::ui::Session;
use crate::ui::editor::board::Board;
use crate::ui::editor::card::Card;
use crate::ui::editor::editing::Editing;
use crate::ui::editor::routes;

const MARGIN: f32 = 8.0;
const GAP: glam::Vec2 = glam::Vec2::new(10.0, 5.0);
const THUMBNAIL: Vec2 = vec2(48.0, 27.0);
/// Keeping chips apart compares each with each, which is of no use with more than a pane can hold.
const MOST_CHIPS_APART: usize = 300;

#[derive(Default)]
pub struct Overview {
    pub chips: Vec<Chip>,
    style: Style,
}

pub struct Chip {
    pub rect: Rect,
    /// The middle of the card that it stands for.
    card: Pos2,
}

#[derive(Clone, Copy, Default)]
struct Style {
    font: f32,
    has_pictures: bool,
}

impl Style {
    /// From the richest to the smallest.
    const ALL: [Self; 5] = [
        Self::new(13.0, true),
        Self::new(13.0, false),
        Self::new(11.5, false),
        Self::new(9.0, false),
        Self::new(6.0, false),
    ];

    const fn new(font: f32, has_pictures: bool) -> Self {
        Self { font, has_pictures }
    }

    fn shows_picture(self, card: &Card) -> bool {
        self.has_pictures && card.does_work()
    }

    fn size(self, ctx: &egui::Context, card: &Card) -> Vec2 {
        let title = vec2(text_width(ctx, &card.title(), self.font) + 0.9 * self.font, 1.5 * self.font);
        if self.shows_picture(card) {
            vec2(title.x.max(THUMBNAIL.x + 50.0), title.y + THUMBNAIL.y + 3.0).ceil()
        } else {
            title.ceil()
        }
    }
}

impl Overview {
    pub fn new(ctx: &egui::Context, board: &Board, canvas: Rect) -> Self {
        let mut overview = Self::default();
        for style in Style::ALL {
            overview = Self { chips: arrange(ctx, board, canvas.shrink(MARGIN), style), style };
            if overview.chips.iter().all(|chip| canvas.contains_rect(chip.rect)) {
                break;
            }
        }
        overview
    }

    /// Goes by the nearest chip, as the overview is not to scale.
    pub fn to_graph(&self, screen: Pos2) -> Pos2 {
        let nearest =
            self.chips.iter().min_by(|a, b| a.rect.distance_to_pos(screen).total_cmp(&b.rect.distance_to_pos(screen)));
        nearest.map_or(Pos2::ZERO, |chip| chip.card + (screen - chip.rect.center()))
    }

    pub fn paint(&self, ui: &Ui, editing: &Editing, session: &mut Session, hover: Hit) {
        let painter = ui.painter_at(ui.available_rect_before_wrap());
        painter.rect_filled(painter.clip_rect(), 0, BACKGROUND);
        self.paint_wires(&painter, editing, hover);
        for (card, Chip { rect, .. }) in editing.board.cards.iter().zip(&self.chips) {
            let title = rect.with_max_y(rect.top() + (1.5 * self.style.font).ceil());
            painter.rect_filled(*rect, 4, dimmed(card.kind.color(), card.is_running));
            let font = FontId::proportional(self.style.font);
            painter.text(
                title.center(),
                Align2::CENTER_CENTER,
                card.title(),
                font,
                dimmed(Color32::WHITE, card.is_running),
            );
            if self.style.shows_picture(card) {
                let picture = Rect::from_min_size(title.left_bottom() + vec2(3.0, 0.0), THUMBNAIL);
                nodes::paint_thumbnail(&painter, picture, card, session);
                let time = nodes::time(card, editing, session)
                    .unwrap_or_else(|| if card.is_running { "" } else { "idle" }.into());
                let at = pos2(rect.right() - 4.0, picture.center().y);
                painter.text(
                    at,
                    Align2::RIGHT_CENTER,
                    time,
                    FontId::proportional(11.0),
                    dimmed(Color32::from_gray(220), card.is_running),
                );
            }
            nodes::paint_outline(&painter, *rect, card, editing.selection.contains(&card.name));
        }
    }

    /// One line for all the wires between two nodes. It recedes if the order follows from other wires anyway.
    fn paint_wires(&self, painter: &egui::Painter, editing: &Editing, hover: Hit) {
        let mut bundles = BTreeMap::new();
        for (index, link) in editing.board.links.iter().enumerate().filter(|(_, link)| link.from.0 != link.to.0) {
            let is_in_focus = wires::is_in_focus(editing, index, link, hover);
            let is_major = link.is_direct && editing.board.cards[link.to.0].is_running;
            bundles.insert((is_in_focus, is_major, link.is_previous, link.from.0, link.to.0), ());
        }
        for (is_in_focus, is_major, is_previous, from, to) in bundles.into_keys() {
            let (from, to) = (self.chips[from].rect, self.chips[to].rect);
            let mut path = vec![if is_previous { from.left_center() } else { from.right_center() }];
            routes::ease(&mut path, if is_previous { to.right_center() } else { to.left_center() });
            let stroke = match (is_in_focus, is_major) {
                (true, _) => Stroke::new(1.6, Color32::from_rgb(214, 228, 250)),
                (false, true) => Stroke::new(1.4, Color32::from_gray(150)),
                (false, false) => Stroke::new(1.0, Color32::from_gray(56)),
            };
            painter.extend(if is_previous {
                Shape::dashed_line(&path, stroke, 5.0, 4.0)
            } else {
                vec![Shape::line(path, stroke)]
            });
        }
    }
}

/// Squeezes the drawing into the room along each axis on its own, then moves chips up or down until they are apart.
fn arrange(ctx: &egui::Context, board: &Board, room: Rect, style: Style) -> Vec<Chip> {
    let middles = Rect::from_points(&board.cards.iter().map(|card| card.rect.center()).collect::<Vec<_>>());
    let mut order: Vec<usize> = (0..board.cards.len()).collect();
    order.sort_by_key(|index| (!board.cards[*index].does_work(), board.cards[*index].rect.center().x as i32));
    let mut chips: Vec<_> =
        board.cards.iter().map(|card| Chip { rect: Rect::ZERO, card: card.rect.center() }).collect();
    let plain = |vector: Vec2| glam::Vec2::new(vector.x, vector.y);
    let (above, below) = (vec2(room.left(), room.top() - 1e4), vec2(room.left(), room.bottom()));
    let mut taken = [above, below]
        .map(|corner| {
            (
                plain(corner) + GAP * (corner.y - room.center().y).signum() * glam::Vec2::Y,
                glam::Vec2::new(room.width(), 1e4),
            )
        })
        .to_vec();
    for index in order {
        let size = style.size(ctx, &board.cards[index]);
        let spread = (room.size() - size).min(middles.size() * 0.8);
        let part = (chips[index].card - middles.center()) / middles.size().max(Vec2::splat(1.0));
        let wanted = room.center() + part * spread - size / 2.0;
        let corner = free_spot(plain(wanted.to_vec2()), plain(size), &taken, GAP);
        taken.extend((taken.len() < MOST_CHIPS_APART).then_some((corner, plain(size))));
        chips[index].rect = Rect::from_min_size(pos2(corner.x, corner.y).round(), size);
    }
    chips
}
