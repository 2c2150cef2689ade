use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use super::{FLOOR, SMALL, assert_near, edit, messages, scratch, sides};

fn measured(messages: &str) -> usize {
    messages.lines().filter(|line| line.starts_with("measuring")).count()
}

#[test]
fn a_sweep_covers_the_grid_on_each_scene_and_outlives_failing_points() {
    let scratch = scratch();
    scratch.write("other.ron", FLOOR);
    let grid = "--vary level=2,99,3 --vary tint=(1,1,1),(2,2,2) --scene other.ron --scene absent.ron";
    let message = scratch.fail(&format!("sweep known.ron {grid} --frames 2 {SMALL}"));
    assert!(message.contains("outside the range"), "{message}");
    let sides = sides(&scratch);
    assert_eq!(sides.len(), 8);
    for (side, energy) in sides.iter().zip([2.0, 4.0, 3.0, 6.0].repeat(2)) {
        assert_near(&side["energy"], energy, 1e-6);
    }
    assert_eq!(
        (sides[3]["name"].as_str(), sides[3]["scene"].as_str()),
        (Some("known.ron level=3 tint=(2,2,2)"), Some("other.ron"))
    );
    assert!(sides[3]["frame_ms_against_baseline"]["change"].is_number());
    assert_eq!(scratch.json("out/results.json")["failures"].as_array().unwrap().len(), 2 + 6 + 2);
    assert_eq!(csv::Reader::from_path(scratch.path("out/results.csv")).unwrap().records().count(), 18);
}

#[test]
fn a_killed_sweep_resumes_and_an_edit_makes_it_start_over() {
    let scratch = scratch();
    let command = format!("sweep known.ron --vary level=1,2,3,4 --frames 16 {SMALL}");
    let mut first = scratch.command(&command).stderr(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    let mut lines = BufReader::new(first.stderr.take().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap() == "measuring known.ron level=3"));
    first.kill().unwrap();
    first.wait().unwrap();

    assert!(measured(&messages(&scratch.run(&command))) <= 2);
    assert_eq!(sides(&scratch).len(), 4);
    assert_eq!(measured(&messages(&scratch.run(&command.replace("3,4", "3,4,5")))), 1);
    scratch.write(&format!("out/{}/point.json", sides(&scratch)[1]["folder"].as_str().unwrap()), "{");
    assert_eq!(measured(&messages(&scratch.run(&command))), 1);
    edit(&scratch, "known.wgsl", "+ extras", "+ extras + 1.0");
    assert_eq!(measured(&messages(&scratch.run(&command))), 4);
    assert_near(&sides(&scratch)[3]["energy"], 2.5, 1e-6);
}

#[test]
fn printed_jobs_run_under_gnu_parallel_and_a_rerun_gathers_them_with_no_device() {
    let scratch = scratch();
    std::fs::copy(scratch.path("known.ron"), scratch.path("it's $known.ron")).unwrap();
    let sweep = || {
        let mut command = scratch.command(&format!("sweep --vary level=1,2,3 --frames 2 --cache cache {SMALL}"));
        command.arg("it's $known.ron");
        command
    };
    let jobs = sweep().arg("--print-jobs").output().unwrap().stdout;
    assert_eq!(jobs.lines().count(), 3);
    assert!(!scratch.path("out").exists());

    let mut parallel = Command::new("parallel");
    parallel.args(["--will-cite", "--jobs", "3", "::::"]).arg(scratch.write("elsewhere/jobs", jobs));
    parallel.current_dir(scratch.path("elsewhere")).env("PARALLEL_HOME", scratch.path("elsewhere"));
    let ran = parallel.output().expect("this test needs GNU parallel");
    assert!(ran.status.success(), "{}", messages(&ran));
    assert_eq!(messages(&ran).matches("rendering the reference").count(), 1);

    let gathered = sweep().env("WGPU_BACKEND", "noop").output().unwrap();
    assert!(gathered.status.success() && measured(&messages(&gathered)) == 0, "{}", messages(&gathered));
    for (side, energy) in sides(&scratch).iter().zip([1.0, 2.0, 3.0]) {
        assert_near(&side["energy"], energy, 1e-6);
    }
}

const EXPERIMENT: &str = r#"(
    version: 1,
    defaults: (scenes: ["../floor.ron"], size: (16, 8), frames: 5, reference_graph: "../known.ron", reference_frames: 2),
    comparisons: {
        "lag": (sides: ["../known.ron", "../known.ron@lagging"], frames: 2),
        "level": (sides: ["../known.ron"], vary: { "level": [2, 3] }, set: { "tint": (2, 2, 2) }),
    },
)"#;

#[test]
fn an_experiment_takes_files_from_beside_it_and_flags_win() {
    let scratch = scratch();
    scratch.write("plans/plan.ron", EXPERIMENT);
    scratch.run("experiment plans/plan.ron --out out");
    assert_eq!(sides(&scratch).len(), 4);
    assert_eq!(sides(&scratch)[1]["name"], "../known.ron@lagging");
    for (side, energy) in sides(&scratch).iter().zip([1.0, 0.36, 4.0, 6.0]) {
        assert_near(&side["energy"], energy, 1e-6);
    }
    scratch.run("experiment plans/plan.ron --only lag --frames 1 --out out");
    assert_eq!(sides(&scratch).len(), 2);
    assert_near(&sides(&scratch)[1]["energy"], 0.2, 1e-6);
}

#[test]
fn a_mistake_in_an_experiment_is_refused_with_its_line() {
    let scratch = scratch();
    for (from, to, cause) in [
        (
            "frames: 2),\n        \"level",
            "frmes: 2),\n        \"level",
            "did you mean `frames`?\n  --> plans/plan.ron:5",
        ),
        ("[2, 3]", "[]", "this has 0\n  --> plans/plan.ron:6"),
        ("@lagging", "@laging", "did you mean `lagging`"),
        ("version: 1", "version: 2", "newer than"),
    ] {
        scratch.write("plans/plan.ron", EXPERIMENT.replace(from, to));
        let message = scratch.fail("experiment plans/plan.ron --out out");
        assert!(message.contains(cause), "{message}");
    }
    assert!(scratch.fail("experiment papr --out out").contains("did you mean `paper`"));
}
