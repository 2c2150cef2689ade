//! The menu bar and the status bar.

use std::path::{Path, PathBuf};
use std::time::Duration;

use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{Align, Button, Label, Layout, PopupCloseBehavior, RichText};
use egui_file_dialog::FileDialog;

use super::dock::Dock;
use super::panes::Panes;
use super::session::Request;
use super::{Session, Tab, export, inspect, keys, theme};
use crate::files::{self, library};
use crate::graph::shipped_names;

/// A frame that runs longer than this gets a word in the status bar.
const LONG_FRAME: Duration = Duration::from_secs(5);

#[derive(Default)]
pub struct Menus {
    pub shows_keys: bool,
    graph_dialog: Option<FileDialog>,
}

impl Menus {
    pub fn show(&mut self, ui: &mut egui::Ui, session: &mut Session, panes: &mut Panes, dock: &mut Dock) {
        egui::MenuBar::new().ui(ui, |ui| {
            ui.menu_button("File", |ui| self.file(ui, session, panes));
            ui.menu_button("Run", |ui| run(ui, session));
            let config = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
            MenuButton::new("Inspect").config(config).ui(ui, |ui| match session.plan() {
                Some(plan) => {
                    if let Some(port) = inspect::port_list(ui, &plan) {
                        session.request(Request::Inspect { port, place: None, pinned: true });
                    }
                }
                None => _ = ui.weak("No graph is running."),
            });
            ui.menu_button("Window", |ui| window(ui, session, dock));
            ui.menu_button("Help", |ui| {
                self.shows_keys |= ui.add(Button::new("Keys and mouse").shortcut_text("F1")).clicked();
                ui.separator();
                ui.weak(concat!("Lightlab ", env!("CARGO_PKG_VERSION")));
            });
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let scene = Path::new(session.scene_name()).file_name().unwrap_or_default().display();
                let summary = RichText::new(format!("{}  on  {scene}", session.graph_name())).weak();
                ui.add(Label::new(summary).truncate()).on_hover_text(session.setup.graph.display().to_string());
            });
        });
    }

    pub fn dialogs(&mut self, ctx: &egui::Context, session: &mut Session) {
        if self.shows_keys {
            keys::show(ctx, &mut self.shows_keys);
        }
        if let Some(dialog) = &mut self.graph_dialog {
            dialog.update(ctx);
            if let Some(path) = dialog.take_picked() {
                open_graph(session, files::absolute(&path));
            }
        }
    }

    fn file(&mut self, ui: &mut egui::Ui, session: &mut Session, panes: &mut Panes) {
        ui.menu_button("Open graph", |ui| {
            for name in shipped_names() {
                if ui.button(&name).clicked() {
                    open_graph(session, library::path(&format!("graphs/{name}.ron")));
                }
            }
            ui.separator();
            if ui.button("From a file…").clicked() {
                let dialog = export::dialog("Open a graph").add_file_filter_extensions("Graphs", vec!["ron"]);
                self.graph_dialog.insert(dialog.default_file_filter("Graphs")).pick_file();
            }
        });
        panes.all().into_iter().for_each(|(_, pane)| pane.file_menu(ui, session));
        ui.separator();
        let shortcut = ui.format_shortcut(&egui::KeyboardShortcut::new(egui::Modifiers::COMMAND, egui::Key::Q));
        if ui.add(Button::new("Quit").shortcut_text(shortcut)).clicked() {
            session.quit();
        }
    }
}

pub(super) fn open_graph(session: &mut Session, path: PathBuf) {
    if session.setup.graph != path {
        session.setup.graph = path;
        session.setup.variants.clear();
        session.setup.values.clear();
        session.view = None;
    }
}

fn run(ui: &mut egui::Ui, session: &mut Session) {
    let pause = if session.clock.paused { "Resume" } else { "Pause" };
    session.clock.paused ^= ui.add(Button::new(pause).shortcut_text("Space")).clicked();
    if ui.add(Button::new("Step one frame").shortcut_text(".")).clicked() {
        session.clock.step();
    }
    ui.checkbox(&mut session.clock.animate, "Animate the scene");
    ui.separator();
    if ui.add(Button::new("Clear history and state").shortcut_text("F5")).clicked() {
        session.restart();
    }
    if ui.add(Button::new("Reset the device").shortcut_text("Shift+F5")).clicked() {
        session.reset_device();
    }
}

fn window(ui: &mut egui::Ui, session: &mut Session, dock: &mut Dock) {
    for tab in Tab::fixed() {
        let mut is_open = dock.contains(tab);
        if ui.checkbox(&mut is_open, format!("{tab:?}")).changed() {
            if is_open { dock.reveal(tab) } else { dock.close(tab) }
        }
    }
    ui.separator();
    if ui.button("Reset the layout").clicked() {
        session.request(Request::ResetLayout);
    }
    ui.separator();
    egui::gui_zoom::zoom_menu_buttons(ui);
}

pub fn status(ui: &mut egui::Ui, session: &mut Session) {
    ui.horizontal(|ui| {
        state(ui, session);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if let Some(plan) = session.plan() {
                if let Some(time) = session.measurements.frame_ms() {
                    ui.label(theme::milliseconds(time)).on_hover_text("GPU time of a frame");
                    ui.separator();
                }
                ui.label(format!("{} × {}", plan.size.x, plan.size.y));
                ui.separator();
            }
            let gpu = &session.gpu;
            let about = format!("{}\nTracer: {:?}", gpu.name(), gpu.tracer);
            let kind = if gpu.is_software() { ", software" } else { "" };
            let adapter = RichText::new(format!("{}, {}{kind}", gpu.info.name, gpu.info.backend)).weak();
            ui.add(Label::new(adapter).truncate()).on_hover_text(about);
        });
    });
}

fn state(ui: &mut egui::Ui, session: &mut Session) {
    let errors = session.error_count();
    if errors > 0 {
        let text = RichText::new(format!("{errors} error{}", if errors == 1 { "" } else { "s" })).color(theme::ERROR);
        if ui.add(Button::new(text).frame(false)).clicked() {
            session.reveal(Tab::Problems);
        }
    }
    let waited = session.pacer.waiting_for();
    if waited.is_some() {
        ui.request_repaint_after(Duration::from_secs(1));
    }
    match waited {
        Some(waited) if waited > LONG_FRAME => {
            let text = format!("Waiting {} s for this frame (a driver may compile on first use)", waited.as_secs());
            ui.colored_label(theme::WARNING, text)
        }
        _ if session.stage.is_loading() => ui.colored_label(theme::WARNING, "Loading the scene…"),
        _ if session.is_building_slowly() => ui.colored_label(theme::WARNING, "Compiling…"),
        _ if session.plan().is_none() => ui.weak("Not running"),
        _ if session.clock.paused => ui.colored_label(theme::WARNING, "Paused"),
        _ => ui.colored_label(theme::GOOD, "Running"),
    };
    if let Some(frame) = session.live.frames().checked_sub(1) {
        ui.weak(format!("frame {frame}"));
    }
}
