//! The real window on a virtual X display of its own, with `xdotool` for the mouse and keys.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::support::Scratch;

const PATIENCE: Duration = Duration::from_secs(240);

pub struct Desktop {
    server: Child,
    program: Option<Child>,
    display: String,
    folder: PathBuf,
}

impl Desktop {
    /// A 1280x720 screen, which the window fills exactly.
    pub fn new(scratch: &Scratch) -> Self {
        let folder = scratch.path("");
        let mut server = Command::new("Xvfb")
            .args([
                "-displayfd",
                "1",
                "-screen",
                "0",
                "1280x720x24",
                "-nolisten",
                "tcp",
                "-nocursor",
                "-noreset",
                "-fbdir",
            ])
            .arg(&folder)
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .expect("the window's tests need Xvfb");
        let mut number = String::new();
        BufReader::new(server.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
        assert!(!number.is_empty(), "Xvfb did not start");
        Self { server, program: None, display: format!(":{}", number.trim()), folder }
    }

    /// Starts the program, waits for its window and gives it the keyboard.
    pub fn open(&mut self, command: &mut Command) {
        let log = std::fs::File::create(self.folder.join("window.log")).unwrap();
        command.env("DISPLAY", &self.display).env("WINIT_X11_SCALE_FACTOR", "1").env_remove("WAYLAND_DISPLAY");
        self.program = Some(command.stderr(log).spawn().unwrap());
        self.until("the window", |desktop| desktop.try_window("windowfocus %1"));
    }

    fn try_input(&self, script: &str) -> bool {
        let run = Command::new("xdotool").args(script.split_whitespace()).env("DISPLAY", &self.display).output();
        run.expect("the window's tests need xdotool").status.success()
    }

    fn try_window(&self, script: &str) -> bool {
        self.try_input(&format!("search --name Lightlab {script}"))
    }

    /// Runs `xdotool` commands, such as `mousemove 10 20 click 1`.
    #[track_caller]
    pub fn input(&self, script: &str) {
        assert!(self.try_input(script), "xdotool {script}");
    }

    /// The same, with `%1` for the window.
    #[track_caller]
    pub fn window(&self, script: &str) {
        assert!(self.try_window(script), "xdotool {script}");
    }

    pub fn screen(&self) -> image::RgbImage {
        // An XWD file: a header of big-endian words, a colour map, then BGRX rows.
        let file = std::fs::read(self.folder.join("Xvfb_screen0")).unwrap();
        let word = |index: usize| u32::from_be_bytes(file.as_chunks().0[index]);
        let (start, row) = (word(0) + 12 * word(19), word(12));
        image::RgbImage::from_fn(word(4), word(5), |x, y| {
            let pixel = &file[(start + y * row + 4 * x) as usize..];
            [pixel[2], pixel[1], pixel[0]].into()
        })
    }

    /// Fails if the program ends first.
    #[track_caller]
    pub fn until(&mut self, what: &str, mut is_so: impl FnMut(&Self) -> bool) {
        let start = Instant::now();
        while !is_so(self) {
            let status = self.program.as_mut().unwrap().try_wait().unwrap();
            assert!(
                status.is_none() && start.elapsed() < PATIENCE,
                "waited in vain for {what}: {status:?}\n{}",
                self.log()
            );
            std::thread::sleep(Duration::from_millis(100));
        }
    }

    /// Presses Ctrl+Q, after which the program must end well.
    #[track_caller]
    pub fn quit(&mut self) {
        self.input("key ctrl+q");
        let start = Instant::now();
        while self.program.as_mut().unwrap().try_wait().unwrap().is_none() {
            assert!(start.elapsed() < PATIENCE, "the window did not close\n{}", self.log());
            std::thread::sleep(Duration::from_millis(50));
        }
        assert!(self.program.take().unwrap().wait().unwrap().success(), "{}", self.log());
    }

    fn log(&self) -> String {
        std::fs::read_to_string(self.folder.join("window.log")).unwrap_or_default()
    }
}

impl Drop for Desktop {
    fn drop(&mut self) {
        if let Some(mut program) = self.program.take() {
            _ = program.kill().and_then(|()| program.wait());
        }
        // Asked to end, not killed, so that it removes its socket.
        _ = Command::new("sh").args(["-c", &format!("kill {}", self.server.id())]).status();
        _ = self.server.wait();
    }
}
