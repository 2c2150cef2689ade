//! Stepping frame by frame until a pass writes a NaN or an infinity.

use std::sync::mpsc::{Receiver, TryRecvError};

use crate::diagnostic::{Diagnostic, Result};
use crate::live::{FoundNan, NanHunt};
use crate::ui::session::Request;
use crate::ui::{Session, background, theme};

#[derive(Default)]
pub struct Hunter {
    phase: Option<Phase>,
    clean_frames: u32,
    /// To go back to if nothing is found.
    was_paused: bool,
    restarts: bool,
    found: Option<FoundNan>,
    ctx: egui::Context,
}

enum Phase {
    AwaitingFrame,
    Copying(NanHunt),
    Searching(Receiver<Result<Option<FoundNan>>>),
}

impl Hunter {
    pub fn ui(&mut self, ui: &mut egui::Ui, session: &mut Session) {
        ui.horizontal_wrapped(|ui| {
            if self.phase.is_some() {
                if ui.button("Stop the hunt").clicked() {
                    self.stop(session);
                }
            } else {
                let about = "Go on frame by frame until a pass writes a NaN or an infinity, then pause and show it";
                if ui.add_enabled(session.plan().is_some(), egui::Button::new("Hunt NaN")).on_hover_text(about).clicked() {
                    self.start(ui.ctx(), session);
                }
                let about = "Clear history and state first. A NaN that is already in them is blamed on the first pass that hands it on.";
                ui.checkbox(&mut self.restarts, "from a restart").on_hover_text(about);
            }
            match &self.found {
                Some(found) => {
                    ui.colored_label(theme::ERROR, found.to_string());
                    if ui.button("Show").clicked() {
                        show(session, found);
                    }
                }
                None if self.clean_frames > 0 => _ = ui.label(format!("Clean frames: {}", self.clean_frames)),
                None if self.phase.is_some() => _ = ui.weak("Looking…"),
                None => {}
            }
        });
    }

    fn start(&mut self, ctx: &egui::Context, session: &mut Session) {
        (self.phase, self.clean_frames, self.found) = (Some(Phase::AwaitingFrame), 0, None);
        self.ctx = ctx.clone();
        self.was_paused = std::mem::replace(&mut session.clock.paused, true);
        session.setup.keep_every_port = true;
        if self.restarts {
            session.restart();
        }
        session.redraw();
    }

    pub fn stop(&mut self, session: &mut Session) {
        if self.phase.take().is_some() {
            session.setup.keep_every_port = false;
            session.clock.paused &= self.was_paused || self.found.is_some();
        }
    }

    /// Right after a frame: copies what its passes wrote.
    pub fn copy(&mut self, session: &mut Session) {
        if matches!(self.phase, Some(Phase::AwaitingFrame)) && !session.live.is_building() {
            match session.frame_error.clone().map_or_else(|| session.live.hunt_nan(), Err) {
                Ok(copies) => self.phase = Some(Phase::Copying(copies)),
                Err(error) => self.fail(session, error),
            }
        }
    }

    pub fn poll(&mut self, session: &mut Session) -> bool {
        if self.phase.is_some() && !session.clock.paused {
            self.stop(session);
        }
        // Waiting for the device on another thread would hold up the window's own submissions.
        let has_copies =
            |phase: &mut Phase| matches!(phase, Phase::Copying(_)) && session.pacer.waiting_for().is_none();
        if let Some(Phase::Copying(copies)) = self.phase.take_if(has_copies) {
            self.phase = Some(Phase::Searching(background::spawn(&self.ctx, || copies.wait())));
        }
        let Some(Phase::Searching(search)) = &self.phase else { return false };
        match search.try_recv() {
            Err(TryRecvError::Empty) => return false,
            Err(TryRecvError::Disconnected) => self.stop(session),
            Ok(Err(error)) => self.fail(session, error),
            Ok(Ok(Some(found))) => {
                show(session, self.found.insert(found));
                self.stop(session);
            }
            Ok(Ok(None)) => {
                (self.phase, self.clean_frames) = (Some(Phase::AwaitingFrame), self.clean_frames + 1);
                session.clock.step();
            }
        }
        true
    }

    fn fail(&mut self, session: &mut Session, error: Diagnostic) {
        session.notify(Diagnostic::error(format!("the NaN hunt has stopped: {}", error.message())));
        self.stop(session);
    }
}

fn show(session: &mut Session, FoundNan { pass, port, mip, found }: &FoundNan) {
    session.select(pass);
    session.request(Request::Inspect {
        port: format!("{pass}.{port}"),
        place: Some((found.place.clone(), *mip)),
        pinned: false,
    });
}
