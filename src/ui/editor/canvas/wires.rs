//! How wires look: dashed to last frame, doubled into an update, and faint unless they matter now.

use egui::{Align2, Color32, FontId, Painter, Pos2, Shape, Stroke, vec2};

use super::Hit;
use super::nodes::BACKGROUND;
use crate::ui::editor::board::{Board, Link};
use crate::ui::editor::editing::Editing;
use crate::ui::editor::routes;

/// Longer wires recede, so that the main line of a graph stands out.
const LONG: f32 = 320.0;

pub fn double_line(path: Vec<Pos2>, color: Color32, ground: Color32) -> [Shape; 2] {
    [Shape::line(path.clone(), Stroke::new(4.5, color)), Shape::line(path, Stroke::new(1.5, ground))]
}

/// Whether a wire is, or ends at, what is pointed at or selected.
pub fn is_in_focus(editing: &Editing, index: usize, link: &Link, hover: Hit) -> bool {
    let is_selected = |card: usize| editing.selection.contains(&editing.board.cards[card].name);
    match hover {
        Hit::Wire(wire) if wire == index => true,
        Hit::Input(card, row) => link.to == (card, row),
        Hit::Output(card, row) => link.from == (card, row),
        Hit::Card(card) if link.from.0 == card || link.to.0 == card => true,
        _ => is_selected(link.from.0) || is_selected(link.to.0),
    }
}

/// The wire that is being dragged from a pin.
pub fn paint_loose(painter: &Painter, board: &Board, pin: Hit, pointer: Pos2) {
    let (from, to, class) = match pin {
        Hit::Output(card, row) => (board.cards[card].output_pin(row), pointer, board.cards[card].outputs[row].class),
        Hit::Input(card, row) => (pointer, board.cards[card].input_pin(row), board.cards[card].inputs[row].class),
        _ => return,
    };
    let mut path = vec![from];
    routes::ease(&mut path, to);
    painter.line(path, Stroke::new(2.2, class.color()));
}

pub fn paint(painter: &Painter, editing: &Editing, hover: Hit, zoom: f32) {
    let board = &editing.board;
    let mut links: Vec<_> =
        board.links.iter().enumerate().map(|(index, link)| (is_in_focus(editing, index, link, hover), link)).collect();
    links.sort_by_key(|(is_in_focus, _)| *is_in_focus);
    for (is_in_focus, link) in links {
        let (from, to) = (&board.cards[link.from.0], &board.cards[link.to.0]);
        let is_minor = to.rect.left() - from.rect.right() > LONG || !to.is_running;
        let fade = [if is_minor { 0.62 } else { 0.25 }, 0.0][usize::from(is_in_focus)];
        let color = from.outputs[link.from.1].class.color().lerp_to_gamma(BACKGROUND, fade);
        let stroke = Stroke::new(if is_in_focus { 2.2_f32 } else { 1.5 }.max(1.0 / zoom), color);
        if link.is_previous {
            // Dashes cost by the length, so a wire of absurd length gets longer ones.
            let dash = (from.rect.min.distance(to.rect.min) / 400.0).max(6.0);
            painter.extend(Shape::dashed_line(&link.path, stroke, dash, 0.7 * dash));
            painter.text(
                to.input_pin(link.to.1) - vec2(8.0, 1.0),
                Align2::RIGHT_BOTTOM,
                "prev",
                FontId::proportional(10.0),
                color,
            );
        } else if board.sink(link).is_update {
            painter.extend(double_line(link.path.clone(), color, BACKGROUND));
        } else {
            painter.line(link.path.clone(), stroke);
        }
    }
}
