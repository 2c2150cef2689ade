//! Random valid graphs, in shuffled files, are run on paper and compared with what their wires mean.

use std::collections::{HashMap, HashSet};

use super::plan_with;
use crate::graph::plan::{Slot, Step};
use crate::graph::{Compiler, Plan};
use crate::shader::hash;

const SHADER: &str =
    "var<storage, read_write> left: u32; var<storage, read_write> right: u32; var<storage, read_write> own: u32;
    @compute @workgroup_size(1) fn main() { own += left + right; }
    @compute @workgroup_size(1) fn begin() { own = 1u; }";

/// A node's value, and whether it is last frame's.
type Wire = (usize, bool);

#[derive(Clone, Copy)]
enum Node {
    State,
    Begin,
    Pass { reads: [Wire; 2], updates: Option<usize> },
}

/// Valid when run in the order made: nothing reads a value after it was updated.
fn random_graph(random: &mut fastrand::Rng) -> Vec<Node> {
    let count = random.usize(4..24);
    let mut nodes = vec![Node::Begin, Node::State];
    let mut intact = vec![0, 1];
    while nodes.len() < count {
        let wire = |random: &mut fastrand::Rng| {
            if random.u8(..5) == 0 { (random.usize(..count), true) } else { (*random.choice(&intact).unwrap(), false) }
        };
        let reads = [wire(random), wire(random)];
        let node = match random.u8(..10) {
            0 if nodes.len() + 1 < count => Node::State,
            1..5 => Node::Pass { reads, updates: Some(intact.swap_remove(random.usize(..intact.len()))) },
            _ => Node::Pass { reads, updates: None },
        };
        intact.push(nodes.len());
        nodes.push(node);
    }
    nodes
}

fn text(nodes: &[Node], random: &mut fastrand::Rng) -> String {
    let wire = |(node, previous): Wire| {
        format!(
            "\"n{node}{}{}\"",
            if matches!(nodes[node], Node::State) { "" } else { ".own" },
            if previous { "@prev" } else { "" }
        )
    };
    let pass = r#"Compute(shader: "pass.wgsl", threads: "1""#;
    let made = r#"outputs: { "own": Buffer() }"#;
    let mut lines: Vec<String> = (nodes.iter().enumerate())
        .map(|(index, node)| match *node {
            Node::State => format!(r#""n{index}": State(Buffer()),"#),
            Node::Begin => format!(r#""n{index}": {pass}, entry: "begin", {made}),"#),
            Node::Pass { reads: [left, right], updates } => {
                let own = updates
                    .map_or(made.to_owned(), |updated| format!(r#"updates: {{ "own": {} }}"#, wire((updated, false))));
                format!(
                    r#""n{index}": {pass}, inputs: {{ "left": {}, "right": {} }}, {own}),"#,
                    wire(left),
                    wire(right)
                )
            }
        })
        .collect();
    random.shuffle(&mut lines);
    format!(
        r#"(version: 1, nodes: {{ {} }}, outputs: {{ "radiance": {} }})"#,
        lines.join("\n"),
        wire((nodes.len() - 1, false))
    )
}

fn last_update(nodes: &[Node], value: usize) -> usize {
    let updater = nodes.iter().position(|node| matches!(node, Node::Pass { updates, .. } if *updates == Some(value)));
    updater.map_or(value, |updater| last_update(nodes, updater))
}

/// The last node's value in each frame, with every value stored apart.
fn meaning(nodes: &[Node], frames: usize) -> Vec<u64> {
    let mut values = vec![0; nodes.len()];
    let mut frame = || {
        let before = values.clone();
        for (index, node) in nodes.iter().enumerate() {
            let read = |(node, previous): Wire| if previous { before[node] } else { values[node] };
            values[index] = match *node {
                Node::State => before[last_update(nodes, index)],
                Node::Begin => hash(&(format!("n{index}"), vec![0_u64])),
                Node::Pass { reads, updates } => hash(&(
                    format!("n{index}"),
                    vec![read(reads[0]), read(reads[1]), updates.map_or(0, |updated| values[updated])],
                )),
            };
        }
        values[nodes.len() - 1]
    };
    (0..frames).map(|_| frame()).collect()
}

/// The same, by following the plan's steps over its shared memory.
fn outcome(plan: &Plan, frames: usize) -> Vec<u64> {
    let mut memory: HashMap<(usize, usize), u64> = HashMap::new();
    let frame = |frame: usize| {
        let cell = |slot: Slot| {
            let home = plan.resources[slot.resource].memory;
            let half = frame + usize::from(slot.previous) + usize::from(home.previous);
            (home.resource, half % plan.resources[home.resource].copies())
        };
        for step in &plan.steps {
            let read = |slot: Slot| memory.get(&cell(slot)).copied().unwrap_or(0);
            let (slot, value) = match *step {
                Step::Clear(slot) => (slot, 0),
                Step::Copy { from, to } => (to, read(from)),
                Step::Run(pass) => {
                    let pass = &plan.passes[pass];
                    (
                        pass.ports.last().unwrap().slot,
                        hash(&(&pass.name, pass.ports.iter().map(|port| read(port.slot)).collect::<Vec<_>>())),
                    )
                }
            };
            memory.insert(cell(slot), value);
        }
        memory[&cell(plan.kept["radiance"])]
    };
    (0..frames).map(frame).collect()
}

fn needed(nodes: &[Node], node: usize, found: &mut HashSet<usize>) {
    if found.insert(node) {
        match nodes[node] {
            Node::State => needed(nodes, last_update(nodes, node), found),
            Node::Begin => {}
            Node::Pass { reads, updates } => {
                reads.map(|(node, _)| node).into_iter().chain(updates).for_each(|node| needed(nodes, node, found))
            }
        }
    }
}

#[test]
fn a_plan_computes_what_the_wires_mean_whatever_the_order_of_the_file() {
    let mut compiler = Compiler::default();
    let (mut shared, mut copied, mut in_halves) = (0, 0, [0, 0]);
    for seed in 0..300 {
        let mut random = fastrand::Rng::with_seed(seed);
        let nodes = random_graph(&mut random);
        let graph = text(&nodes, &mut random);
        let plan = plan_with(&mut compiler, &[("graph.ron", &graph), ("pass.wgsl", SHADER)])
            .unwrap_or_else(|error| panic!("{error}\n{graph}"));
        assert_eq!(outcome(&plan, 5), meaning(&nodes, 5), "{graph}");

        let names: HashSet<_> =
            plan.resources.iter().map(|resource| (&resource.name, std::mem::discriminant(&resource.life))).collect();
        assert_eq!(names.len(), plan.resources.len(), "a reload finds resources by name and life");

        let mut found = HashSet::new();
        needed(&nodes, nodes.len() - 1, &mut found);
        let expected: HashSet<_> = found
            .into_iter()
            .filter(|node| !matches!(nodes[*node], Node::State))
            .map(|node| format!("n{node}"))
            .collect();
        assert_eq!(plan.passes.iter().map(|pass| pass.name.clone()).collect::<HashSet<_>>(), expected, "{graph}");
        shared += usize::from(plan.bytes() < plan.resources.iter().map(|resource| resource.bytes()).sum());
        for resource in plan.resources.iter().filter(|resource| resource.copies() == 1) {
            in_halves[usize::from(resource.memory.previous)] += plan.resources[resource.memory.resource].copies() - 1;
        }
        copied += usize::from(plan.steps.iter().any(|step| matches!(step, Step::Copy { .. })));
    }
    assert!(shared > 30 && copied > 30, "the graphs must exercise sharing ({shared}) and copies ({copied})");
    assert!(in_halves.iter().all(|count| *count > 30), "transients must use both halves of histories: {in_halves:?}");
}

#[test]
fn a_long_chain_needs_no_deep_stack_and_two_buffers() {
    for off in ["", r#"bypass: true, through: { "own": "left" },"#] {
        let link = |index: usize| {
            let inputs = format!(r#"inputs: {{ "left": "n{0}.own", "right": "n{0}.own" }}"#, index - 1);
            format!(
                r#""n{index}": Compute(shader: "pass.wgsl", threads: "1", {off} {inputs}, outputs: {{ "own": Buffer() }}),"#
            )
        };
        let first = r#""n0": Compute(shader: "pass.wgsl", entry: "begin", threads: "1", outputs: { "own": Buffer() })"#;
        let graph = format!(
            r#"(version: 1, nodes: {{ {} {first} }}, outputs: {{ "radiance": "n3000.own" }})"#,
            (1..=3000).rev().map(link).collect::<String>()
        );
        let plan = plan_with(&mut Compiler::default(), &[("graph.ron", &graph), ("pass.wgsl", SHADER)]).unwrap();
        assert_eq!((plan.passes.len(), plan.bytes()), if off.is_empty() { (3001, 8) } else { (1, 4) });
    }
}
