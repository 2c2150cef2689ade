//! Damaged graph files give a plan or a located error, and never a panic.

use std::sync::Arc;

use crate::files::{Files, library};
use crate::graph::{Compiler, Picture, Request};

/// Swaps, drops or repeats pieces of the text, mostly so that it still parses.
fn mutate(text: &str, random: &mut fastrand::Rng) -> String {
    let odd = ["", "0", "-1", "1e30", "screen", "in.x", "x@prev", "size(x)", "é", "(1, 2, 3)", "iteration"];
    let mut pieces: Vec<&str> = text.split('"').collect();
    let quoted = |random: &mut fastrand::Rng| 2 * random.usize(..pieces.len() / 2) + 1;
    let (at, other) = (quoted(random), quoted(random));
    match random.u8(..8) {
        0..4 => pieces[at] = pieces[other],
        4..6 => pieces[at] = random.choice(odd).unwrap(),
        6 => return text[..text.floor_char_boundary(random.usize(..text.len()))].to_owned(),
        _ => return text.lines().filter(|_| random.u8(..12) != 0).collect::<Vec<_>>().join("\n"),
    }
    pieces.join("\"")
}

#[test]
fn mutated_examples_never_panic() {
    let mut compiler = Compiler::default();
    let mut random = fastrand::Rng::with_seed(8);
    let (mut planned, mut refused) = (0, 0);
    for name in ["history", "state", "indirect", "raster", "subgraph", "switch", "repeat", "views"] {
        let graph = library::path(&format!("graphs/examples/{name}/graph.ron"));
        let original = Files::default().read_text(&graph).unwrap().content;
        let request = Request {
            graph: graph.clone(),
            size: glam::uvec2(20, 10),
            picture: Picture::Display,
            counters: true,
            ..Request::default()
        };
        for _ in 0..150 {
            let text: Arc<str> = mutate(&original, &mut random).into();
            match compiler.plan(&Files::with_drafts([(graph.clone(), text.clone())].into()), &request) {
                Ok(_) => planned += 1,
                Err(error) => {
                    assert!(error.line().is_some(), "{error}\n{text}");
                    refused += 1;
                }
            }
        }
    }
    assert!(planned > 50 && refused > 500, "{planned} planned, {refused} refused");
}
