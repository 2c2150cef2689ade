//! What the mouse does on the canvas.

use std::collections::HashSet;

use egui::{Event, LayerId, Order, PointerButton, Pos2, Rect, Response, StrokeKind, Ui, Vec2};

use super::view::{READABLE_ZOOM, ZOOMS};
use super::{Canvas, Hit};
use crate::graph::document::Wire;
use crate::graph::edit::Sink;
use crate::ui::editor::actions::Action;
use crate::ui::editor::board::Board;
use crate::ui::editor::card::{Card, Kind, Port};
use crate::ui::editor::changes::{Change, Spot};
use crate::ui::editor::editing::Editing;
use crate::ui::{Session, theme};

/// A press that moves less is a click.
const SLACK: f32 = 6.0;

pub struct Drag {
    /// On the screen.
    start: Pos2,
    has_moved: bool,
    kind: DragKind,
}

enum DragKind {
    Pan,
    /// With what was selected before, if that is to be added to.
    Box(Vec<String>),
    /// The pressed card, and how far the selection has been moved.
    Cards(usize, Vec2),
    /// The pressed pin, and the ports that cannot take its wire.
    Wire(Hit, HashSet<(usize, usize)>),
}

/// The sink and source that joining two ports would give.
fn joined(board: &Board, one: Hit, other: Hit) -> Option<(&Sink, &String)> {
    let source = match (one, other) {
        (Hit::Output(card, row), Hit::Input(..)) | (Hit::Input(..), Hit::Output(card, row)) => {
            &board.cards[card].outputs[row].end
        }
        (Hit::Input(card, row), Hit::Input(..)) if one != other => &board.link_into(card, row)?.source,
        _ => return None,
    };
    let ((_, Hit::Input(card, row)) | (Hit::Input(card, row), _)) = (one, other) else { return None };
    Some((&board.cards[card].inputs[row].end, source))
}

/// Where a button went down or up. On a slow frame, the pointer has moved on since.
fn button_event(ui: &Ui, is_press: bool) -> Option<(Pos2, PointerButton)> {
    ui.input(|input| {
        input.events.iter().find_map(|event| match event {
            Event::PointerButton { pos, button, pressed, .. } if *pressed == is_press => Some((*pos, *button)),
            _ => None,
        })
    })
}

impl Canvas {
    /// The pin whose wire is being dragged.
    pub(super) fn dragged_pin(&self) -> Option<Hit> {
        if let Some(Drag { has_moved: true, kind: DragKind::Wire(pin, _), .. }) = self.drag { Some(pin) } else { None }
    }

    /// Whether the port cannot take the wire that is being dragged.
    pub(super) fn is_ruled_out(&self, port: Hit) -> bool {
        match (&self.drag, port) {
            (
                Some(Drag { has_moved: true, kind: DragKind::Wire(Hit::Output(..), misfits), .. }),
                Hit::Input(card, row),
            )
            | (
                Some(Drag { has_moved: true, kind: DragKind::Wire(Hit::Input(..), misfits), .. }),
                Hit::Output(card, row),
            ) => misfits.contains(&(card, row)),
            _ => false,
        }
    }

    pub(super) fn handle(
        &mut self,
        ui: &Ui,
        response: &Response,
        editing: &mut Editing,
        session: &Session,
    ) -> Option<(Pos2, Spot)> {
        let (ctx, pointer) = (ui.ctx(), ui.input(|input| input.pointer.clone()));
        let (press, release) = (button_event(ui, true), button_event(ui, false));
        let at = release.map(|(at, _)| at).or(pointer.latest_pos()).unwrap_or(self.rect.center());
        let is_over = (response.contains_pointer() || self.drag.is_some()) && self.rect.contains(at);
        let hover = if is_over { self.hit(ctx, &editing.board, at, false) } else { Hit::Nothing };
        if std::mem::replace(&mut self.hover, hover) != hover {
            ctx.request_repaint();
        }
        if is_over {
            self.zoom(ui, at, &editing.board);
        }
        let is_free = is_over && self.drag.is_none() && !egui::Popup::is_any_open(ctx);
        if let Some((start, button)) = press.filter(|(start, _)| is_free && self.rect.contains(*start)) {
            let kind =
                if button == PointerButton::Primary { self.begin(ui, start, editing, session) } else { DragKind::Pan };
            self.drag = Some(Drag { start, has_moved: false, kind });
        }
        self.clicks(ui, response, editing);
        let Some(mut drag) = self.drag.take().filter(|_| !ui.input(|input| input.key_pressed(egui::Key::Escape)))
        else {
            self.tooltip(response, &editing.board);
            return None;
        };
        drag.has_moved |= drag.start.distance(at) > SLACK;
        if drag.has_moved {
            self.go_on(ui, &mut drag, at, editing, session);
        }
        if pointer.any_down() {
            self.drag = Some(drag);
            return None;
        }
        ctx.request_repaint();
        drag.has_moved.then(|| self.finish(ui, drag.kind, at, editing)).flatten()
    }

    fn zoom(&mut self, ui: &Ui, at: Pos2, board: &Board) {
        let (scroll, pinch) = ui.input(|input| (input.smooth_scroll_delta(), input.zoom_delta()));
        let factor = pinch * (scroll.y / 300.0).exp();
        if self.view.is_overview && factor > 1.0 {
            self.view.pin(self.rect, self.to_graph(at), at, READABLE_ZOOM + 0.1);
        } else if !self.view.is_overview && (factor != 1.0 || scroll.x != 0.0) {
            self.view.zoom_about(self.rect, at, factor);
            self.view.pan(Vec2::X * scroll.x);
            // Zooming on out, with everything in view and nothing legible, leads back to the overview.
            let is_lost = |all: &Rect| {
                self.view.zoom < READABLE_ZOOM * 0.7
                    && (self.rect.size() / all.size()).min_elem() * 0.9 > self.view.zoom
            };
            if let Some(everything) =
                super::bounds(&board.cards).filter(|all| factor < 1.0 && (is_lost(all) || self.view.zoom <= ZOOMS.min))
            {
                self.view.fit(self.rect, everything);
            }
        } else {
            return;
        }
        ui.ctx().request_repaint();
    }

    fn begin(&self, ui: &Ui, start: Pos2, editing: &Editing, session: &Session) -> DragKind {
        let board = &editing.board;
        match self.hit(ui.ctx(), board, start, true) {
            pin @ (Hit::Input(..) | Hit::Output(..)) => {
                let survey = editing.survey(session);
                let is_input = matches!(pin, Hit::Input(..));
                let rows = |card: &Card| if is_input { card.outputs.len() } else { card.inputs.len() };
                let ports = board
                    .cards
                    .iter()
                    .enumerate()
                    .flat_map(|(index, card)| (0..rows(card)).map(move |row| (index, row)));
                let clashes = |(card, row): &(usize, usize)| {
                    let (sink, source) =
                        joined(board, pin, if is_input { Hit::Output(*card, *row) } else { Hit::Input(*card, *row) })?;
                    survey.type_clash(&editing.scope, sink, Wire::parse(source).ok()?)
                };
                DragKind::Wire(pin, ports.filter(|port| clashes(port).is_some()).collect())
            }
            Hit::Card(card) if !self.view.is_overview => DragKind::Cards(card, Vec2::ZERO),
            _ if ui.input(|input| input.modifiers.alt) => DragKind::Pan,
            _ if ui.input(|input| input.modifiers.shift || input.modifiers.command) => {
                DragKind::Box(editing.selection.clone())
            }
            _ => DragKind::Box(Vec::new()),
        }
    }

    fn go_on(&mut self, ui: &Ui, drag: &mut Drag, at: Pos2, editing: &mut Editing, session: &Session) {
        match &mut drag.kind {
            DragKind::Pan if self.view.is_overview => {}
            DragKind::Pan => self.view.pan(at - std::mem::replace(&mut drag.start, at)),
            DragKind::Box(before) => {
                let area = Rect::from_two_pos(drag.start, at);
                let painter = ui
                    .ctx()
                    .layer_painter(LayerId::new(Order::Foreground, ui.id().with("box")))
                    .with_clip_rect(self.rect);
                painter.rect(area, 0, theme::ACCENT.gamma_multiply(0.12), (1.0, theme::ACCENT), StrokeKind::Inside);
                let cards = editing.board.cards.iter().enumerate();
                let chosen = cards.filter(|(index, card)| {
                    before.contains(&card.name) || area.intersects(self.card_rect(&editing.board, *index))
                });
                editing.selection = chosen.map(|(_, card)| card.name.clone()).collect();
            }
            DragKind::Cards(pressed, moved) => {
                let pressed = &editing.board.cards[*pressed].name;
                if !editing.selection.contains(pressed) {
                    editing.selection = vec![pressed.clone()];
                }
                let total = ((at - drag.start) / self.view.zoom).round();
                let step = total - std::mem::replace(moved, total);
                for card in editing.board.cards.iter_mut().filter(|card| editing.selection.contains(&card.name)) {
                    card.rect = card.rect.translate(step);
                }
                editing.board.route();
                editing.is_board_stale = true;
            }
            DragKind::Wire(pin, _) => {
                // Near or past the edge, the view follows the wire.
                let past = at - self.rect.shrink(8.0).clamp(at);
                if past != Vec2::ZERO {
                    self.view.pan(-past.clamp(Vec2::splat(-40.0), Vec2::splat(40.0)) * 0.4);
                    ui.ctx().request_repaint();
                }
                let refusal = joined(&editing.board, *pin, self.hover).and_then(|(sink, source)| {
                    editing.survey(session).check(&editing.scope, sink, Wire::parse(source).ok()?).err()
                });
                if let Some(refusal) = refusal.filter(|_| !ui.input(|input| input.modifiers.alt)) {
                    let tooltip = egui::Tooltip::always_open(
                        ui.ctx().clone(),
                        ui.layer_id(),
                        ui.id().with("refusal"),
                        egui::PopupAnchor::Pointer,
                    );
                    tooltip.gap(14.0).show(|ui| ui.colored_label(theme::ERROR, refusal.reason));
                }
            }
        }
        if ui.input(|input| input.pointer.delta() != Vec2::ZERO) {
            ui.ctx().request_repaint();
        }
    }

    fn finish(&self, ui: &Ui, kind: DragKind, at: Pos2, editing: &mut Editing) -> Option<(Pos2, Spot)> {
        let board = &editing.board;
        let change = match kind {
            // Every card's place is stored, so that the file opens as it looks now.
            DragKind::Cards(..) => {
                Change::Move(board.cards.iter().map(|card| (card.name.clone(), card.rect.min)).collect())
            }
            DragKind::Wire(pin, _) => match (pin, self.hover, joined(board, pin, self.hover)) {
                (Hit::Input(card, row), Hit::Input(..), Some((sink, source))) => {
                    Change::Replug(board.cards[card].inputs[row].end.clone(), sink.clone(), source.clone())
                }
                (.., Some((sink, source))) => Change::Connect(
                    sink.clone(),
                    format!("{source}{}", if ui.input(|input| input.modifiers.alt) { "@prev" } else { "" }),
                ),
                (_, hover, _) if hover.card().is_some() || !self.rect.contains(at) => return None,
                (Hit::Input(card, row), ..) if board.cards[card].inputs[row].is_wired => {
                    Change::Disconnect(board.cards[card].inputs[row].end.clone())
                }
                (Hit::Input(card, row), ..) => {
                    let (corner, sink) =
                        (self.to_graph(at) - egui::vec2(150.0, 30.0), board.cards[card].inputs[row].end.clone());
                    return Some((at, Spot { at: corner, source: None, sink: Some(sink) }));
                }
                (Hit::Output(card, row), ..) => {
                    let (corner, source) =
                        (self.to_graph(at) - egui::vec2(0.0, 30.0), board.cards[card].outputs[row].end.clone());
                    return Some((at, Spot { at: corner, source: Some(source), sink: None }));
                }
                _ => return None,
            },
            DragKind::Pan | DragKind::Box(_) => return None,
        };
        editing.queue.push_back(Action::Change(change));
        None
    }

    fn clicks(&mut self, ui: &Ui, response: &Response, editing: &mut Editing) {
        let card = self.hover.card().map(|card| &editing.board.cards[card]);
        if response.clicked_by(PointerButton::Secondary) {
            self.menu = (self.hover, self.spot(ui.ctx()));
            if let Some(card) = card.filter(|card| !editing.selection.contains(&card.name)) {
                editing.selection = vec![card.name.clone()];
            }
        }
        if !response.clicked() {
            return;
        }
        ui.ctx().request_repaint();
        let is_double = response.double_clicked();
        let action = match (self.hover, card) {
            (Hit::Input(card, row), _) => {
                editing.board.link_into(card, row).map(|link| Action::Inspect(link.source.clone()))
            }
            (Hit::Output(_, row), Some(card)) => Some(&card.outputs[row])
                .filter(|port| !port.is_placeholder())
                .map(|port| Action::Inspect(port.end.clone())),
            (Hit::Error(_), Some(Card { error: Some(error), name, .. })) if is_double => Some(
                error
                    .file()
                    .map_or_else(|| Action::Open(name.clone()), |file| Action::OpenFile(file.to_owned(), error.line())),
            ),
            (Hit::Card(_), Some(card)) if is_double && card.kind != Kind::Boundary => {
                Some(Action::Open(card.name.clone()))
            }
            _ => {
                let adds = ui.input(|input| input.modifiers.shift || input.modifiers.command);
                let was_selected = card.is_some_and(|card| editing.selection.contains(&card.name));
                editing.selection.retain(|name| adds && card.is_none_or(|card| card.name != *name));
                editing.selection.extend(card.filter(|_| !(adds && was_selected)).map(|card| card.name.clone()));
                None
            }
        };
        editing.queue.extend(action);
    }

    fn tooltip(&self, response: &Response, board: &Board) {
        fn of_port<End>(port: &Port<End>) -> (String, Option<String>) {
            (format!("{}\n{}", port.label, port.about), port.fault.clone())
        }
        let (about, fault) = match self.hover {
            Hit::Nothing => return,
            Hit::Card(card) | Hit::Error(card) => {
                let card = &board.cards[card];
                let idle = if card.is_running { "" } else { "\nNot running: it is off, or nothing on show needs it." };
                (format!("{}{idle}", card.about), card.error.as_ref().map(ToString::to_string))
            }
            Hit::Input(card, row) => of_port(&board.cards[card].inputs[row]),
            Hit::Output(card, row) => of_port(&board.cards[card].outputs[row]),
            Hit::Wire(link) => (board.sink(&board.links[link]).about.clone(), None),
        };
        // The canvas is one widget, so egui's own delay would not start again from card to card.
        let rested = response
            .ctx
            .input(|input| input.pointer.time_since_last_movement().min(input.pointer.time_since_last_click()));
        let delay = 0.5 - rested;
        if delay > 0.0 {
            response.ctx.request_repaint_after_secs(delay);
        } else if !(egui::Popup::is_any_open(&response.ctx) || response.ctx.text_edit_focused()) {
            let id = response.id.with(format!("{:?}", self.hover));
            egui::Tooltip::always_open(response.ctx.clone(), response.layer_id, id, egui::PopupAnchor::Pointer)
                .gap(14.0)
                .show(|ui| {
                    ui.label(about.trim());
                    fault.inspect(|fault| _ = ui.colored_label(theme::ERROR, fault));
                });
        }
    }
}
