//! Which tabs there are, and where they are docked.

use egui_tiles::{Container, Linear, LinearDir, Tile, TileId, Tiles, Tree};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Tab {
    Viewport,
    Lab,
    Graph,
    Profiler,
    Counters,
    Debugger,
    Problems,
    Parameters,
    Scene,
    Inspector(u32),
}

/// The tabs of a new window: at the top left, below it, and on the right.
const HOMES: [&[Tab]; 3] = [
    &[Tab::Viewport, Tab::Lab],
    &[Tab::Graph, Tab::Profiler, Tab::Counters, Tab::Debugger, Tab::Problems],
    &[Tab::Parameters, Tab::Scene],
];

impl Tab {
    /// All but the inspectors.
    pub fn fixed() -> impl Iterator<Item = Self> {
        HOMES.into_iter().flatten().copied()
    }
}

/// A layout as the settings file keeps it. The numbers are shares of the room.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Layout {
    Tabs { tabs: Vec<Tab>, active: usize },
    Row(Vec<(f32, Layout)>),
    Column(Vec<(f32, Layout)>),
}

impl Default for Layout {
    fn default() -> Self {
        let [picture, below, side] = HOMES.map(|tabs| Self::Tabs { tabs: tabs.to_vec(), active: 0 });
        Self::Row(vec![(0.75, Self::Column(vec![(0.62, picture), (0.38, below)])), (0.25, side)])
    }
}

pub struct Dock {
    pub tree: Tree<Tab>,
    /// Shown alone, over the whole window.
    pub maximised: Option<Tab>,
}

impl Dock {
    /// Leaves out the tabs that `exists` refuses, and any tab's second mention.
    pub fn new(layout: &Layout, mut exists: impl FnMut(Tab) -> bool) -> Self {
        let mut tiles = Tiles::default();
        let root = insert(&mut tiles, layout, &mut exists);
        Self { tree: Tree::new("dock", root, tiles), maximised: None }
    }

    pub fn layout(&self) -> Layout {
        self.tree.root().map(|root| describe(&self.tree.tiles, root)).unwrap_or_default()
    }

    pub fn contains(&self, tab: Tab) -> bool {
        self.tree.tiles.find_pane(&tab).is_some()
    }

    /// Brings a tab to the front. If it is closed, it opens beside those it starts with.
    pub fn reveal(&mut self, tab: Tab) {
        self.reveal_beside(tab, tab);
    }

    /// Brings a tab to the front. If it is closed, it opens where `neighbour` starts.
    pub fn reveal_beside(&mut self, tab: Tab, neighbour: Tab) {
        if !self.contains(tab) {
            let tiles = &mut self.tree.tiles;
            let home = HOMES.into_iter().find(|home| home.contains(&neighbour)).unwrap_or_default();
            let group = home.iter().find_map(|other| tiles.parent_of(tiles.find_pane(other)?));
            let tile = tiles.insert_pane(tab);
            match group.and_then(|group| tiles.get_mut(group)) {
                Some(Tile::Container(group)) => group.add_child(tile),
                _ => {
                    let beside = |root| Linear::new_binary(LinearDir::Horizontal, [root, tile], 0.7);
                    self.tree.root = Some(self.tree.root.map_or(tile, |root| tiles.insert_container(beside(root))));
                }
            }
        }
        self.tree.make_active(|_, tile| matches!(tile, Tile::Pane(other) if *other == tab));
        self.maximised = self.maximised.filter(|maximised| *maximised == tab);
    }

    pub fn close(&mut self, tab: Tab) {
        if let Some(tile) = self.tree.tiles.find_pane(&tab) {
            self.tree.remove_recursively(tile);
        }
        self.maximised = self.maximised.filter(|maximised| *maximised != tab);
    }
}

fn insert(tiles: &mut Tiles<Tab>, layout: &Layout, exists: &mut impl FnMut(Tab) -> bool) -> TileId {
    let (direction, parts) = match layout {
        Layout::Row(parts) => (LinearDir::Horizontal, parts),
        Layout::Column(parts) => (LinearDir::Vertical, parts),
        Layout::Tabs { tabs, active } => {
            let mut group = egui_tiles::Tabs::new(Vec::new());
            for (index, tab) in tabs.iter().enumerate() {
                if exists(*tab) && tiles.find_pane(tab).is_none() {
                    let tile = tiles.insert_pane(*tab);
                    group.add_child(tile);
                    group.active = group.active.filter(|_| index != *active).or(Some(tile));
                }
            }
            return tiles.insert_container(group);
        }
    };
    let mut line = Linear::new(direction, Vec::new());
    for (share, part) in parts {
        let tile = insert(tiles, part, exists);
        line.add_child(tile);
        // A tile that is docked here later has a share of 1, so the mean is kept near that.
        line.shares.set_share(tile, if share.is_nan() { 1.0 } else { share.clamp(0.02, 1.0) * parts.len() as f32 });
    }
    tiles.insert_container(line)
}

fn describe(tiles: &Tiles<Tab>, tile: TileId) -> Layout {
    let Some(Container::Linear(line)) = tiles.get_container(tile) else {
        let tabs = tabs_below(tiles, tile);
        let active = match tiles.get_container(tile) {
            Some(Container::Tabs(group)) => group.active.and_then(|active| tiles.get_pane(&active)),
            _ => None,
        };
        return Layout::Tabs { active: tabs.iter().position(|tab| Some(tab) == active).unwrap_or(0), tabs };
    };
    let shares = line.shares.split(&line.children, 1000.0).into_iter().map(|share| share.round() / 1000.0);
    let parts = shares.zip(line.children.iter().map(|child| describe(tiles, *child))).collect();
    if line.dir == LinearDir::Horizontal { Layout::Row(parts) } else { Layout::Column(parts) }
}

fn tabs_below(tiles: &Tiles<Tab>, tile: TileId) -> Vec<Tab> {
    match tiles.get(tile) {
        Some(Tile::Pane(tab)) => vec![*tab],
        Some(Tile::Container(container)) => container.children().flat_map(|child| tabs_below(tiles, *child)).collect(),
        None => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_closed_tab_comes_back_to_its_own_group_in_front() {
        let mut dock = Dock::new(&Layout::default(), |_| true);
        assert_eq!(dock.layout(), Layout::default());
        dock.close(Tab::Parameters);
        dock.reveal(Tab::Parameters);
        let Layout::Row(parts) = dock.layout() else { panic!("the root is a row") };
        assert_eq!(parts[1].1, Layout::Tabs { tabs: vec![Tab::Scene, Tab::Parameters], active: 1 });
    }
}
