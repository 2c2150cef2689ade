//! The world cache's shaders against known answers.

use std::collections::BTreeSet;

use super::{Run, assert_close, items, mean, number, vector};

#[test]
fn a_bucket_fills_overflows_decays_and_is_reused_without_losing_a_neighbour() {
    let [log, touched] = Run::of_part("hash_map", "lamp", "--frames 8").dump(["insert.log", "insert.touched"]);
    // The slot and the visits of a key, on which its eight threads must agree.
    let visit = |frame: usize, key: usize| {
        let first = &log[frame * 256 + key];
        assert!((1..8).all(|thread| log[frame * 256 + thread * 32 + key] == *first), "frame {frame}, key {key}");
        (first["slot"].as_i64().unwrap(), number(&first["visits"]))
    };
    let slots = |frame: usize, keys: Vec<usize>| keys.into_iter().map(|key| visit(frame, key).0).collect();
    let filled: BTreeSet<i64> = slots(0, (0..16).collect());
    assert_eq!(filled, (0..16).collect());
    assert_eq!(visit(1, 16).0, -1, "a full bucket turns a new key away");
    for frame in 1..8 {
        for key in (0..16).step_by(2) {
            assert_eq!(visit(frame, key), (visit(0, key).0, frame as f64 + 1.0), "frame {frame}, key {key}");
        }
    }
    let (lapsed, reused): (BTreeSet<i64>, BTreeSet<i64>) =
        (slots(0, (1..16).step_by(2).collect()), slots(6, (17..25).collect()));
    assert_eq!(reused, lapsed);
    for key in 17..25 {
        assert_eq!(visit(7, key), (visit(6, key).0, 2.0), "a reused slot starts empty");
    }
    assert_eq!(touched["count"], 16, "each tile is listed once");
}

#[test]
fn cells_average_light_from_1e_minus_19_to_1e19_and_mips_average_the_cells() {
    let [values, leaders] = Run::of_part("cell_sums", "lamp", "--frames 2").dump(["read.values", "add.leaders"]);
    // A history of four frames keeps three quarters of the first frame's weight.
    let (blended, weight) = ((0.75 * 1.0 + 2.0) / 1.75, 1024.0 * 1.75);
    let mut index = 0;
    for span in [1, 4, 16, 64] {
        for first in (0..64).step_by(span) {
            let expected = blended * mean((first..first + span).map(|cell| 4_f64.powi(cell as i32 - 32)));
            let light = vector(&values[index]["light"]);
            for channel in 0..3 {
                assert_close(light[channel], expected * (channel + 1) as f64, 1e-3);
            }
            assert_close(number(&values[index]["weight"]), weight * span as f64, 1e-3);
            index += 1;
        }
    }
    assert!(items(&leaders).iter().all(|leader| leader == 0));
}
