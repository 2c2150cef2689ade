//! The whole application, with no operating-system window: the event loop and the tests drive the same object.

use std::time::{Duration, Instant};

use egui::{Key, Modifiers};

use super::bars::{self, Menus};
use super::dock::{Dock, Layout};
use super::inspect::is_buffer;
use super::panels::RenderSize;
use super::panes::Panes;
use super::pictures::SharedRenderer;
use super::session::Request;
use super::settings::SettingsFile;
use super::{Options, Session, Tab, theme};
use crate::gpu::Gpu;

const SETTINGS_INTERVAL: Duration = Duration::from_secs(3);

pub struct App {
    pub session: Session,
    pub panes: Panes,
    pub dock: Dock,
    ctx: egui::Context,
    menus: Menus,
    settings: SettingsFile,
    settings_due: Instant,
    /// The scene and graph under which the camera and the inspectors are remembered.
    scene_key: String,
    graph_key: String,
    /// From `--size`, which is not to be remembered.
    given_size: Option<RenderSize>,
    window_size: Option<(u32, u32)>,
    title: String,
    has_quit: bool,
}

impl App {
    pub fn new(
        ctx: &egui::Context,
        gpu: Gpu,
        renderer: Option<SharedRenderer>,
        options: Options,
        mut settings: SettingsFile,
    ) -> Self {
        theme::apply(ctx);
        ctx.set_zoom_factor(settings.settings.zoom.filter(|zoom| (0.2..=5.0).contains(zoom)).unwrap_or(1.0));
        let given_size = options.size.map(|size| RenderSize::Fixed(size.x, size.y));
        let has_camera = options.camera.is_some();
        let mut session = Session::new(ctx, gpu, renderer, options);
        if let Some(problem) = settings.problem.take() {
            session.notify(problem);
        }
        let (scene_key, graph_key) = (scene_key(&session), graph_key(&session));
        let saved = &settings.settings;
        if !has_camera {
            session.camera.restore(saved.cameras.get(&scene_key));
        }
        let mut panes = Panes::default();
        panes.viewport.size = given_size.unwrap_or(saved.render_size);
        // Until the viewport has been drawn; it may start behind another tab.
        session.setup.size = panes.viewport.size.resolve(glam::Vec2::new(1280.0, 720.0), &session.gpu);
        let mut app = Self {
            session,
            panes,
            dock: Dock::new(&Layout::default(), |_| true),
            ctx: ctx.clone(),
            menus: Menus::default(),
            settings_due: Instant::now() + SETTINGS_INTERVAL,
            scene_key,
            graph_key,
            given_size,
            window_size: saved.window_size,
            title: String::new(),
            has_quit: false,
            settings,
        };
        app.restore_inspectors(&app.settings.settings.layout.clone());
        app
    }

    /// Does what is due without drawing: reloads, results and the next frame. Returns whether to draw the window.
    pub fn tick(&mut self) -> bool {
        let (session, mut panes) = (&mut self.session, self.panes.all());
        let mut is_changed = session.poll();
        for (_, pane) in &mut panes {
            is_changed |= pane.poll(session);
        }
        if let Some(input) = session.begin_frame(!panes.iter().any(|(_, pane)| pane.replaces_live())) {
            panes.iter_mut().for_each(|(_, pane)| pane.render(session, &input));
            session.end_frame();
            is_changed = true;
        }
        is_changed |= self.serve_requests();
        self.keep_settings();
        is_changed | self.session.take_news()
    }

    pub fn ui(&mut self, ui: &mut egui::Ui) {
        let ctx = ui.ctx().clone();
        self.shortcuts(&ctx);
        let bar = theme::padded().fill(theme::BAR).inner_margin(egui::Margin::symmetric(8, 2));
        egui::Panel::top("menus").frame(bar).show(ui, |ui| {
            self.menus.show(ui, &mut self.session, &mut self.panes, &mut self.dock);
        });
        egui::Panel::bottom("status").frame(bar).show(ui, |ui| bars::status(ui, &mut self.session));
        egui::CentralPanel::no_frame().frame(egui::Frame::new().fill(theme::BAR)).show(ui, |ui| {
            self.panes.show(ui, &mut self.dock, &mut self.session);
        });
        self.menus.dialogs(&ctx, &mut self.session);
        self.panes.all().into_iter().for_each(|(_, pane)| pane.always(&ctx, &mut self.session));
        self.session.end_pass();

        let size = ctx.viewport_rect().size() * ctx.zoom_factor();
        self.window_size = Some((size.x.round() as u32, size.y.round() as u32));
        let mark = if self.panes.has_unsaved() { "• " } else { "" };
        let title = format!("{mark}{} - Lightlab", self.session.graph_name());
        if title != self.title {
            ctx.send_viewport_cmd(egui::ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }

    /// Whether results are on their way, so that [`Self::tick`] is worth calling often.
    pub fn is_busy(&self) -> bool {
        self.session.is_busy()
    }

    pub fn has_quit(&self) -> bool {
        self.has_quit
    }

    /// Goes on after a lost device. History starts again; all else stays.
    pub fn replace_device(&mut self, gpu: Gpu, renderer: Option<SharedRenderer>) {
        self.session.replace_device(gpu, renderer);
        self.panes.all().into_iter().for_each(|(_, pane)| pane.device_replaced(&mut self.session));
    }

    pub fn close(&mut self) {
        if let Err(error) = self.save_settings() {
            eprintln!("{error}");
        }
        self.session.close();
    }

    fn shortcuts(&mut self, ctx: &egui::Context) {
        let pressed = |modifiers, key| ctx.input_mut(|input| input.consume_key(modifiers, key));
        if pressed(Modifiers::COMMAND, Key::Q) {
            self.session.quit();
        }
        if pressed(Modifiers::NONE, Key::F1) {
            self.menus.shows_keys ^= true;
        }
        if pressed(Modifiers::SHIFT, Key::F5) {
            self.session.reset_device();
        } else if pressed(Modifiers::NONE, Key::F5) {
            self.session.restart();
        }
        // A focused widget has its own use for these keys.
        if ctx.egui_wants_keyboard_input() {
            return;
        }
        if pressed(Modifiers::NONE, Key::Space) {
            self.session.clock.paused ^= true;
        }
        if pressed(Modifiers::NONE, Key::Period) {
            self.session.clock.step();
        }
    }

    fn serve_requests(&mut self) -> bool {
        let requests = self.session.take_requests();
        let any = !requests.is_empty();
        for request in requests {
            match request {
                Request::Reveal(tab) => self.dock.reveal(tab),
                Request::Inspect { port, place, pinned } => {
                    let plan = self.session.plan();
                    let is_table = |port: &str| plan.as_ref().is_some_and(|plan| is_buffer(&plan.graph, port));
                    let id =
                        self.panes.inspectors.open(&port, place, pinned, |other| is_table(other) == is_table(&port));
                    // Beside the viewport it would change the picture's size, and so clear what is being looked at.
                    self.dock
                        .reveal_beside(Tab::Inspector(id), if is_table(&port) { Tab::Graph } else { Tab::Parameters });
                }
                Request::ResetLayout => self.arrange(&Layout::default()),
                Request::Quit => {
                    self.has_quit = self.panes.all().into_iter().all(|(_, pane)| pane.may_close(&mut self.session));
                }
            }
        }
        any
    }

    fn arrange(&mut self, layout: &Layout) {
        self.dock = Dock::new(layout, |tab| self.panes.get(tab).is_some());
        for saved in self.panes.inspectors.saved() {
            if !self.dock.contains(Tab::Inspector(saved.id)) {
                self.dock.reveal_beside(Tab::Inspector(saved.id), Tab::Parameters);
            }
        }
    }

    fn restore_inspectors(&mut self, layout: &Layout) {
        self.panes
            .inspectors
            .restore(self.settings.settings.inspectors.get(&self.graph_key).map_or(&[], Vec::as_slice));
        self.arrange(layout);
    }

    fn keep_settings(&mut self) {
        let (scene, graph) = (scene_key(&self.session), graph_key(&self.session));
        if Instant::now() < self.settings_due && scene == self.scene_key && graph == self.graph_key {
            return;
        }
        self.settings_due = Instant::now() + SETTINGS_INTERVAL;
        if let Err(error) = self.save_settings() {
            self.session.notify(error);
        }
        if scene != self.scene_key {
            self.session.camera.restore(self.settings.settings.cameras.get(&scene));
            self.scene_key = scene;
        }
        if graph != self.graph_key {
            self.graph_key = graph;
            self.restore_inspectors(&self.dock.layout());
        }
    }

    fn save_settings(&mut self) -> crate::Result<()> {
        self.settings.update(|settings| {
            settings.window_size = self.window_size;
            settings.zoom = Some(self.ctx.zoom_factor());
            settings.layout = self.dock.layout();
            if Some(self.panes.viewport.size) != self.given_size {
                settings.render_size = self.panes.viewport.size;
            }
            settings.cameras.remove(&self.scene_key);
            settings.cameras.extend(self.session.camera.saved().map(|camera| (self.scene_key.clone(), camera)));
            settings.inspectors.insert(self.graph_key.clone(), self.panes.inspectors.saved());
            settings.inspectors.retain(|_, inspectors| !inspectors.is_empty());
        })
    }
}

fn scene_key(session: &Session) -> String {
    let name = session.scene_name();
    let file = std::path::Path::new(name);
    if file.extension().is_some() { crate::files::absolute(file).display().to_string() } else { name.to_owned() }
}

fn graph_key(session: &Session) -> String {
    session.setup.graph.display().to_string()
}
