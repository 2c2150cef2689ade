use super::assert_near;
use crate::support::{Picture, Scratch};

fn write_exr(scratch: &Scratch, name: &str, width: usize, value: impl Fn(usize, usize) -> f32 + Sync) {
    exr::prelude::write_rgb_file(scratch.path(name), width, 8, |x, y| (value(x, y), value(x, y), value(x, y))).unwrap();
}

fn write_png(scratch: &Scratch, name: &str, value: u8) {
    image::RgbImage::from_pixel(8, 8, image::Rgb([value; 3])).save(scratch.path(name)).unwrap();
}

#[test]
fn diff_prints_the_metrics_and_draws_the_error_where_it_is() {
    let scratch = Scratch::new();
    write_exr(&scratch, "reference.exr", 64, |_, _| 20.0);
    write_exr(&scratch, "test.exr", 64, |x, _| if x < 16 { 10.0 } else { 20.0 });
    let printed = scratch.run("diff test.exr reference.exr --json --out flip.png").stdout;
    let scores: serde_json::Value = serde_json::from_slice(&printed).unwrap();
    assert_near(&scores["rmse"], 5.0, 1e-9);
    assert_near(&scores["relmse"], 25.0 / 404.0, 1e-9);
    assert_near(&scores["energy"], 0.875, 1e-9);
    // From flip-evaluator 1.7.
    assert_near(&scores["flip"], 0.073399, 1e-4);
    assert!(["psnr", "ssim"].iter().all(|name| scores[name].as_f64().unwrap() > 0.0));
    let map = Picture::read(&scratch.path("flip.png"));
    assert!(map.at(2, 4)[0] > 0.25 && map.at(60, 4)[0] == 0.0);
}

#[test]
fn a_threshold_sets_the_exit_code() {
    let scratch = Scratch::new();
    write_png(&scratch, "a.png", 102);
    write_png(&scratch, "b.png", 153);
    scratch.run("diff a.png b.png --threshold rmse=0.201 --threshold psnr=13.9");
    scratch.run("diff a.png a.png --threshold 0");
    assert!(scratch.fail("diff a.png b.png --threshold rmse=0.199").contains("rmse is 0.200"));
    assert!(scratch.fail("diff a.png b.png --threshold 0.01").contains("flip"));
}

#[test]
fn pictures_that_cannot_be_compared_are_refused() {
    let scratch = Scratch::new();
    write_exr(&scratch, "small.exr", 8, |_, _| 1.0);
    write_exr(&scratch, "wide.exr", 9, |_, _| 1.0);
    write_exr(&scratch, "nan.exr", 8, |x, y| if (x, y) == (3, 5) { f32::NAN } else { 1.0 });
    write_png(&scratch, "shown.png", 1);
    scratch.write("cut.png", b"\x89PNG\r\n");
    for (test, cause) in [
        ("wide.exr", "9x8 but the reference is 8x8"),
        ("shown.png", "display values"),
        ("nan.exr", "(3, 5)"),
        ("cut.png", "cut.png"),
        ("absent.exr", "absent.exr"),
    ] {
        let message = scratch.fail(&format!("diff {test} small.exr"));
        assert!(message.contains(cause), "{message}");
    }
}
