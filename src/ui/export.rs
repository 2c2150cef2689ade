//! Asking where to save something, and saving it in the background.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, TryRecvError};

use egui_file_dialog::{DialogState, FileDialog};

use super::background;
use crate::diagnostic::{Diagnostic, Result};

type Save = Box<dyn FnOnce(&Path) -> Result<()> + Send>;

#[derive(Default)]
pub struct Exports {
    asking: Option<(FileDialog, String, Save)>,
    writing: Vec<Receiver<Diagnostic>>,
    folder: Option<PathBuf>,
}

/// A file dialog that fits a small window.
pub fn dialog(title: &str) -> FileDialog {
    FileDialog::new().title(title).default_size([680.0, 380.0]).anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0])
}

impl Exports {
    /// `name` is the suggested file name, with its extension.
    pub fn ask(&mut self, name: &str, save: impl FnOnce(&Path) -> Result<()> + Send + 'static) {
        let name = name.replace(['@', '#', '/', '\\'], "-");
        let mut dialog = dialog("Export").default_file_name(&name);
        if let Some(folder) = &self.folder {
            dialog = dialog.initial_directory(folder.clone());
        }
        dialog.save_file();
        self.asking = Some((dialog, name, Box::new(save)));
    }

    #[cfg(test)]
    pub fn start_in(&mut self, folder: &Path) {
        self.folder = Some(folder.to_owned());
    }

    /// Returns a message for each export that has ended.
    pub(super) fn show(&mut self, ctx: &egui::Context) -> Vec<Diagnostic> {
        if let Some((mut dialog, suggested, save)) = self.asking.take() {
            dialog.update(ctx);
            if let Some(mut path) = dialog.take_picked() {
                if path.extension().is_none() {
                    path.set_extension(Path::new(&suggested).extension().unwrap_or_default());
                }
                self.folder = path.parent().map(Path::to_owned);
                self.writing.push(background::spawn(ctx, move || write(&path, save)));
            } else if *dialog.state() == DialogState::Open {
                self.asking = Some((dialog, suggested, save));
            }
        }
        let mut ended = Vec::new();
        self.writing
            .retain(|writing| writing.try_recv().map(|message| ended.push(message)) == Err(TryRecvError::Empty));
        ended
    }

    /// Waits for the files that are being written.
    pub(super) fn finish(&mut self) {
        self.writing.drain(..).flatten().for_each(|message| eprintln!("{message}"));
    }
}

fn write(path: &Path, save: Save) -> Diagnostic {
    match save(path) {
        Ok(()) => Diagnostic::notice(format!("saved {}", path.display())),
        Err(error) => error,
    }
}
