//! The real window, under Xvfb.

pub mod desktop;

use desktop::Desktop;

use crate::support::Scratch;

const GRAPH: &str = r#"(
    version: 1,
    nodes: { "paint": Compute(shader: "paint.wgsl", threads: "screen", outputs: { "color": Texture(size: "screen") }) },
    outputs: { "display": "paint.color" },
)"#;
/// A point of the viewport.
const IN_PICTURE: (u32, u32) = (200, 100);
const ERROR_STRIP: [u8; 3] = [120, 32, 30];
const ERROR_TEXT: [u8; 3] = [255, 112, 104];

/// Saves a shader that paints the picture in one colour, given as a WGSL expression from 0 to 255.
fn save_shader(scratch: &Scratch, color: &str) {
    let shader = format!(
        "#import lightlab::frame::frame
        var color: texture_storage_2d<rgba8unorm, write>;
        @compute @workgroup_size(8, 8)
        fn main(@builtin(global_invocation_id) id: vec3u) {{
            textureStore(color, id.xy, vec4f(vec3f({color}) / 255.0, 1.0));
        }}"
    );
    scratch.write("paint.wgsl", shader);
}

fn open(color: &str, shares_device: bool) -> (Desktop, Scratch) {
    let scratch = Scratch::new();
    scratch.write("graph.ron", GRAPH);
    save_shader(&scratch, color);
    let mut desktop = Desktop::new(&scratch);
    let shares = if shares_device { "1" } else { "0" };
    desktop.open(scratch.command("graph.ron --scene cornell").env("LIGHTLAB_SHARE_DEVICE", shares));
    (desktop, scratch)
}

fn picture(desktop: &Desktop) -> [u8; 3] {
    desktop.screen()[IN_PICTURE].0
}

fn count(desktop: &Desktop, color: [u8; 3]) -> usize {
    desktop.screen().pixels().filter(|pixel| pixel.0 == color).count()
}

#[test]
fn the_picture_appears_a_saved_shader_changes_it_and_a_broken_one_leaves_it_running() {
    let (mut desktop, scratch) = open("200, 100, 50", false);
    desktop.until("the picture", |desktop| picture(desktop) == [200, 100, 50]);

    save_shader(&scratch, "10, 220, f32(frame.index % 256u)");
    desktop.until("the saved shader", |desktop| picture(desktop)[..2] == [10, 220]);
    assert_eq!(count(&desktop, ERROR_STRIP), 0);

    save_shader(&scratch, "no_such_name");
    desktop.until("the error", |desktop| count(desktop, ERROR_STRIP) > 5000);
    for _ in 0..3 {
        let frame = picture(&desktop)[2];
        desktop.until("another frame", |desktop| matches!(picture(desktop), [10, 220, other] if other != frame));
    }

    save_shader(&scratch, "1, 2, 3");
    desktop.until("the mended shader", |desktop| picture(desktop) == [1, 2, 3] && count(desktop, ERROR_STRIP) == 0);
    desktop.quit();
}

#[test]
fn a_window_that_starts_on_a_broken_file_shows_the_error_and_recovers() {
    let (mut desktop, scratch) = open("no_such_name", true);
    desktop.until("the error's frame", |desktop| count(desktop, ERROR_TEXT) > 1000);
    save_shader(&scratch, "200, 100, 50");
    desktop.until("the picture", |desktop| picture(desktop) == [200, 100, 50]);
    desktop.quit();
}

#[test]
fn the_window_outlives_resizing_hiding_and_a_lost_device() {
    for shares_device in [false, true] {
        // Green counts frames, and blue says whether the picture is wide.
        let (mut desktop, scratch) =
            open("200, f32(frame.index), select(0.0, 255.0, frame.size.x > 2u * frame.size.y)", shares_device);
        desktop.until("the picture", |desktop| matches!(picture(desktop), [200, _, 255]));

        let mut random = fastrand::Rng::with_seed(8);
        let sizes =
            (0..40).map(|_| format!("windowsize %1 {} {} sleep 0.02 ", random.u32(1..1280), random.u32(1..720)));
        desktop.window(&(sizes.collect::<String>() + "windowunmap %1 sleep 0.2 windowmap %1 windowsize %1 700 720"));
        desktop.until("a narrow picture", |desktop| matches!(picture(desktop), [200, 8..=255, 0]));

        desktop.window("windowfocus %1 mousemove 600 700");
        desktop.input("key space key shift+F5");
        desktop.until("frame 0 on a new device", |desktop| picture(desktop) == [200, 0, 0]);
        save_shader(&scratch, "1, 2, 3");
        desktop.until("a reload on the new device", |desktop| picture(desktop) == [1, 2, 3]);
        desktop.quit();
    }
}

#[test]
fn the_window_answers_while_a_frame_does_not_end() {
    // On the software driver, since a GPU would be reset by its watchdog instead.
    let scratch = Scratch::new();
    scratch.write("graph.ron", GRAPH);
    save_shader(&scratch, "endless(f32(id.x))");
    let shader = std::fs::read_to_string(scratch.path("paint.wgsl")).unwrap();
    let endless = "fn endless(start: f32) -> f32 { var x = start; for (var i = 0; i < 1000000000; i++) { x = sin(x) + 1.0; } return x; }";
    scratch.write("paint.wgsl", format!("{shader}\n{endless}"));
    let mut desktop = Desktop::new(&scratch);
    desktop.open(
        scratch.command("graph.ron --scene cornell --size 4096x2048 --adapter llvmpipe").env("LP_NUM_THREADS", "1"),
    );
    let is_waiting = |pixel: &image::Rgb<u8>| pixel[0] > 180 && pixel[2] < 100;
    let warning_width = |desktop: &Desktop| {
        let screen = desktop.screen();
        (0..600).rev().find(|x| (700..716).any(|y| is_waiting(&screen[(*x, y)]))).unwrap_or(0)
    };
    desktop.until("the status bar's long warning", |desktop| warning_width(desktop) > 250);
    let before = picture(&desktop);
    desktop.input("key F1");
    desktop.until("the list of keys to dim the window", |desktop| picture(desktop) != before);
}
