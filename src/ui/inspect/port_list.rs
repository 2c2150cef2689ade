//! A searchable list of everything in a graph that can be inspected.

use std::collections::HashMap;

use egui::RichText;

use crate::graph::document::Resource;
use crate::graph::flatten::{Origin, Role, StoreKind};
use crate::graph::{FlatGraph, Plan};

/// Returns the name that was chosen, by a click or by Enter for the first match.
pub fn show(ui: &mut egui::Ui, plan: &Plan) -> Option<String> {
    ui.set_width(440.0);
    let id = egui::Id::new("port search");
    let mut search: String = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    let field = ui.add(egui::TextEdit::singleline(&mut search).hint_text("Search ports").desired_width(f32::INFINITY));
    let is_entered = ui.input(|input| input.key_pressed(egui::Key::Enter));
    field.request_focus();

    let words: Vec<String> = search.split_whitespace().map(str::to_lowercase).collect();
    let mut entries = entries(plan);
    entries.retain(|(name, _)| words.iter().all(|word| name.to_lowercase().contains(word)));
    let mut chosen = entries.first().filter(|_| is_entered).map(|(name, _)| name.clone());
    let height = (ui.ctx().content_rect().height() - 160.0).clamp(100.0, 420.0);
    let list = egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).auto_shrink([false, true]);
    list.show_rows(ui, ui.spacing().interact_size.y, entries.len(), |ui, visible| {
        for (name, about) in &entries[visible] {
            let about: String = about.chars().take(34).collect();
            let entry = egui::Button::new(name).right_text(RichText::new(about).weak()).truncate();
            if ui.add(entry.min_size(egui::vec2(ui.available_width(), 0.0))).clicked() {
                chosen = Some(name.clone());
            }
        }
    });
    if entries.is_empty() {
        ui.weak("Nothing matches.");
    }
    if chosen.is_some() {
        search.clear();
        ui.close();
    }
    ui.data_mut(|data| data.insert_temp(id, search));
    chosen
}

/// Names, each with its type or kind: the outputs, the ports in the order that they are written, then the rest.
fn entries(plan: &Plan) -> Vec<(String, String)> {
    let graph = &plan.graph;
    let mut running = HashMap::new();
    for (order, pass) in plan.passes.iter().enumerate() {
        for port in &pass.ports {
            let resource = &plan.resources[port.slot.resource];
            running.entry(resource.name.clone()).or_insert((order, &resource.shape));
            running.insert(format!("{}.{}", pass.name, port.name), (order, &resource.shape));
        }
    }
    let mut ports: Vec<_> = (graph.ports.iter().filter(|(name, _)| !name.starts_with('@')))
        .map(|(name, value)| (name, running.get(&graph.name_of(*value))))
        .collect();
    ports.sort_by_key(|(name, found)| (found.map_or(usize::MAX, |(order, _)| *order), *name));
    let ports = ports
        .into_iter()
        .map(|(name, found)| (name.clone(), found.map_or("not running".into(), |(_, shape)| shape.to_string())));
    let of_kind = |kind: &'static str| move |name: &String| (name.clone(), kind.to_owned());
    let looks = graph.views.keys().map(of_kind("view")).chain(graph.picks.keys().map(of_kind("pick")));
    graph.outputs.keys().map(of_kind("output")).chain(ports).chain(looks).collect()
}

/// Known from the graph alone, before the port has run.
pub fn is_buffer(graph: &FlatGraph, name: &str) -> bool {
    let Ok(mut value) = graph.find(name) else { return false };
    // Bounded, since the updates of passes that do not run may form a cycle.
    for _ in 0..=graph.passes.len() {
        let resource = match value.origin {
            Origin::Port { pass, port } => match &graph.passes[pass].ports[port].role {
                Role::Output(resource) => resource,
                Role::Input(earlier) | Role::Update(earlier) => {
                    value = *earlier;
                    continue;
                }
            },
            Origin::Store(store) => match &graph.stores[store].kind {
                StoreKind::State(resource) => resource,
                StoreKind::Image(_) | StoreKind::Host => return false,
            },
        };
        return matches!(resource, Resource::Buffer { .. });
    }
    false
}
