//! `lightlab new`

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::args::{DEFAULT_SIZE, graph_name};
use super::output::tell;
use crate::diagnostic::{Diagnostic, Result};
use crate::files::{Files, SearchPath, library, write_atomic};
use crate::graph::document::Node;
use crate::graph::{Compiler, Request};

const STARTER: &str = "graphs/examples/starter/graph.ron";

/// Start a project: copy a graph and its shaders into a folder, with the main graph as graph.ron
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  lightlab new my-pass\n  lightlab new my-gi --from gi")]
pub struct Args {
    /// The folder; no file in it is overwritten
    dir: PathBuf,
    /// The graph to copy [default: a small commented one]
    #[arg(long, value_name = "GRAPH")]
    from: Option<String>,
}

pub fn run(args: &Args) -> Result<()> {
    let name = args.from.as_deref().map(graph_name).transpose()?;
    let (main, variants) = name.map_or_else(|| (library::path(STARTER), Vec::new()), |name| (name.path, name.variants));
    let files = Files::default();
    let mut copies = Vec::new();
    for file in project_files(&files, &main, &variants)? {
        let target = args.dir.join(if file == main { Path::new("graph.ron") } else { place_in_project(&file, &main)? });
        if target.exists() {
            return Err(Diagnostic::error(format!("{} exists already; nothing was written", target.display())));
        }
        copies.push((target, files.read(&file)?));
    }
    copies.iter().try_for_each(|(target, bytes)| write_atomic(target, bytes))?;
    let variants = if variants.is_empty() { String::new() } else { format!("@{}", variants.join(",")) };
    tell(format_args!(
        "Wrote {} files. Open them with: lightlab {}{variants}",
        copies.len(),
        args.dir.join("graph.ron").display()
    ));
    Ok(())
}

/// Everything that any node names, on or off. The `lightlab::` modules belong to the program and stay with it.
fn project_files(files: &Files, main: &Path, variants: &[String]) -> Result<BTreeSet<PathBuf>> {
    let mut compiler = Compiler::default();
    let request =
        Request { graph: main.to_owned(), variants: variants.to_vec(), size: DEFAULT_SIZE, ..Request::default() };
    let graph = compiler.flatten(files, &request)?;
    let mut shaders = compiler.shaders.round(files, main);
    let mut found = BTreeSet::from([main.to_owned()]);
    for flat in graph.nodes.values().filter(|flat| !flat.is_implicit) {
        let named_in = &flat.place.source.path;
        found.insert(named_in.clone());
        match flat.node() {
            Node::Compute(pass) | Node::Raster(pass) => {
                let shader =
                    shaders.find(&pass.shader, named_in).map_err(|error| flat.place.adopt(error, &["shader"]))?;
                let is_own = |(module, file): &(String, PathBuf)| {
                    !module.starts_with("lightlab::") || library::relative(file).is_none()
                };
                found.extend(shaders.imports(&shader)?.into_iter().filter(is_own).map(|(_, file)| file));
                found.insert(shader);
            }
            Node::Image(image) => {
                _ = found.insert(SearchPath::new(main, "assets").find(files, &image.file, named_in)?)
            }
            Node::Subgraph(inner) => {
                _ = found.insert(SearchPath::new(main, "graphs").find(files, &inner.file(), named_in)?)
            }
            Node::Switch(_) | Node::State(_) => {}
        }
    }
    Ok(found)
}

/// A place where the copy is found under the same name.
fn place_in_project<'a>(file: &'a Path, main: &Path) -> Result<&'a Path> {
    let own_folder = main.parent().filter(|folder| *folder != library::path("graphs"));
    let place = own_folder.and_then(|folder| file.strip_prefix(folder).ok()).or(library::relative(file));
    place.ok_or_else(|| {
        Diagnostic::error("this file lies outside the graph's folder, so a copy would not find it; nothing was written")
            .in_file(file)
    })
}
