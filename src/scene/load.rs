//! From a name on the command line to a [`Scene`].

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::Vec3;

use super::cache::Cache;
use super::model::Model;
use super::{Environment, Material, Scene, file, gltf, limits, obj};
use crate::diagnostic::{Diagnostic, Result, unknown};
use crate::files::{self, Files, library};

pub const DEFAULT_SCENE: &str = "room";
const SHIPPED_FOLDER: &str = "assets/scenes";

/// What `--scene` and `--env` say.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SceneSource {
    /// A file or a shipped name; by default `room`.
    pub scene: Option<String>,
    /// A map's file or `R,G,B`, which replaces the scene's own environment.
    pub env: Option<String>,
}

impl SceneSource {
    /// The file that the scene is read from, whether or not it exists.
    pub fn path(&self) -> PathBuf {
        let name = self.scene.as_deref().unwrap_or(DEFAULT_SCENE);
        match shipped_names().iter().any(|shipped| shipped == name) {
            true => library::path(&format!("{SHIPPED_FOLDER}/{name}.ron")),
            false => typed_path(name),
        }
    }
}

fn typed_path(name: &str) -> PathBuf {
    let as_typed = Path::new(name).exists();
    files::absolute(Path::new(&if as_typed { name.to_owned() } else { name.replace('\\', "/") }))
}

pub fn shipped_names() -> Vec<String> {
    let scenes = library::entries(&library::path(SHIPPED_FOLDER));
    scenes.iter().filter_map(|path| Some(path.file_name()?.to_str()?.strip_suffix(".ron")?.to_owned())).collect()
}

/// Loads one version of a scene after another. Meshes and images whose files are unchanged keep their addresses.
#[derive(Default)]
pub struct SceneLoader {
    cache: Cache,
}

impl SceneLoader {
    pub fn load(&mut self, source: &SceneSource, files: &Files) -> Result<Scene> {
        let scene = Reader { files, cache: &mut self.cache, open: Vec::new() }.scene(source);
        self.cache.sweep(scene.is_ok());
        scene
    }
}

/// Which parts of a glTF file to use, by name or number.
#[derive(Clone, Debug, Default)]
pub(super) struct Selection {
    pub scene: Option<String>,
    pub animation: Option<String>,
}

pub(super) struct Reader<'a> {
    pub files: &'a Files,
    pub cache: &'a mut Cache,
    /// The scene files being read, outermost first.
    open: Vec<PathBuf>,
}

impl Reader<'_> {
    fn scene(&mut self, source: &SceneSource) -> Result<Scene> {
        let path = source.path();
        if let Some(name) = source.scene.as_deref().filter(|name| !name.contains(['.', '/', '\\']))
            && !self.files.exists(&path)
        {
            return Err(Diagnostic::error(unknown("scene", name, shipped_names())));
        }
        let mut model = Arc::unwrap_or_clone(self.model(&path, &Selection::default())?);
        if let Some(env) = &source.env {
            model.environment = Some(self.environment(env, &mut model.notices)?);
        }
        let has_environment = model.environment.is_some();
        let mut scene = model.into_scene().map_err(|error| error.in_file(&path))?;
        let has_light = has_light(&scene, is_gltf(&path));
        let mut notice = |message: &str| scene.notices.push(Diagnostic::notice(message).in_file(&path));
        if scene.instances.is_empty() {
            notice("the scene is empty: it has no triangles");
        }
        if !has_environment && !has_light {
            notice("the scene has no light, so it gets a default sky; --env sets another");
            scene.environment = file::Sky::default().environment();
        }
        if scene.cameras.is_empty() {
            notice("the scene has no camera, so it is framed from the front");
            scene.framed = scene.framing(has_light).into();
        }
        Ok(scene)
    }

    pub fn model(&mut self, path: &Path, selection: &Selection) -> Result<Arc<Model>> {
        let key = format!("model {path:?} {selection:?}");
        let is_gltf = is_gltf(path);
        if !is_gltf && (selection.scene.is_some() || selection.animation.is_some()) {
            return Err(Diagnostic::error("only a glTF file has scenes and animations to choose from"));
        }
        let model = match extension(path).as_str() {
            _ if is_gltf => self.cache.get(key, self.files, |files| gltf::read(files, path, selection)),
            "obj" => self.cache.get(key, self.files, |files| obj::read(files, path)),
            "ron" => return self.scene_file(path).map(Arc::new),
            _ => Err(Diagnostic::error(format!("{} is not a .gltf, .glb, .obj or .ron file", path.display()))),
        };
        model.map_err(|error| error.in_file(path))
    }

    fn scene_file(&mut self, path: &Path) -> Result<Model> {
        if self.open.iter().any(|open| open == path) {
            return Err(Diagnostic::error(format!("{} includes itself", path.display())));
        }
        limits::NESTED_FILES.check(self.open.len() + 1)?;
        self.open.push(path.to_owned());
        let model = file::read(self, path);
        self.open.pop();
        model
    }

    fn environment(&mut self, env: &str, notices: &mut Vec<Diagnostic>) -> Result<Environment> {
        let numbers: Option<Vec<f32>> = env.split(',').map(|number| number.trim().parse().ok()).collect();
        let color = match numbers.as_deref() {
            None => return Environment::from_file(&typed_path(env), self.files, self.cache, notices),
            Some(&[grey]) => Some(Vec3::splat(grey)),
            Some(&[red, green, blue]) => Some(Vec3::new(red, green, blue)),
            Some(_) => None,
        };
        let color = color.filter(|color| limits::is_usable(*color) && color.min_element() >= 0.0).ok_or_else(|| {
            Diagnostic::error(format!("the environment `{env}` should be a file, or R,G,B from 0 up, as in 0.5,0.7,1"))
        })?;
        Ok(Environment { color, map: None })
    }
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn is_gltf(path: &Path) -> bool {
    matches!(extension(path).as_str(), "gltf" | "glb" | "vrm")
}

/// Most glTF files are objects for a viewer to light, whose glowing details would leave them in the dark. So there an
/// emitter counts only if the file has a camera, and if it is more than a picture within the display's range.
fn has_light(scene: &Scene, is_gltf: bool) -> bool {
    let is_lamp = |material: &Material| {
        let is_picture =
            material.unlit || (material.emissive_texture.is_some() && material.emissive.max_element() <= 1.0);
        material.emissive != Vec3::ZERO && !(is_gltf && (is_picture || scene.cameras.is_empty()))
    };
    !scene.lights.is_empty() || scene.instances.iter().any(|instance| is_lamp(&scene.materials[instance.material]))
}

/// Refuses a name that would reach over a network: a URL, or a Windows share.
pub(super) fn check_local(name: &str) -> Result<()> {
    let is_scheme =
        |start: &str| start.len() > 1 && start.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c));
    if name.split_once("://").is_some_and(|(start, _)| is_scheme(start)) || name.replace('\\', "/").starts_with("//") {
        return Err(Diagnostic::error(format!(
            "`{name}` is on a network, and nothing is fetched; save a copy beside the scene"
        )));
    }
    Ok(())
}
