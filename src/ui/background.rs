//! Work that is too slow for the thread that draws the window.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, TryRecvError};

use crate::data::PortData;

/// Runs `work` on a thread, and has the window drawn when it is done.
pub fn spawn<T: Send + 'static>(ctx: &egui::Context, work: impl FnOnce() -> T + Send + 'static) -> Receiver<T> {
    let (sender, receiver) = mpsc::channel();
    let ctx = ctx.clone();
    std::thread::spawn(move || {
        if sender.send(work()).is_ok() {
            ctx.request_repaint();
        }
    });
    receiver
}

/// Something worked out from a port's contents, and again when they or the choice `C` change.
pub struct Derived<C, T> {
    input: Option<(Arc<PortData>, C)>,
    running: Option<Receiver<(C, T)>>,
    latest: Option<(C, T)>,
}

impl<C, T> Default for Derived<C, T> {
    fn default() -> Self {
        Self { input: None, running: None, latest: None }
    }
}

impl<C: Copy + PartialEq + Send + 'static, T: Send + 'static> Derived<C, T> {
    /// The newest result for this choice. It may be of slightly older contents.
    pub fn get(
        &mut self,
        ctx: &egui::Context,
        data: &Arc<PortData>,
        choice: C,
        work: fn(&PortData, C) -> T,
    ) -> Option<&T> {
        match self.running.as_ref().map(Receiver::try_recv) {
            Some(Err(TryRecvError::Empty)) | None => {}
            Some(result) => (self.latest, self.running) = (result.ok(), None),
        }
        let is_known = self.input.as_ref().is_some_and(|(known, chosen)| Arc::ptr_eq(known, data) && *chosen == choice);
        if !is_known && self.running.is_none() {
            self.input = Some((data.clone(), choice));
            let data = data.clone();
            self.running = Some(spawn(ctx, move || (choice, work(&data, choice))));
        }
        self.latest.as_ref().filter(|(chosen, _)| *chosen == choice).map(|(_, result)| result)
    }
}
