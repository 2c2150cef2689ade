//! WGSL composition with naga_oil, and reflection. Nothing here needs a device.

mod compose;
mod reflect;
mod source;
mod translate;
mod types;
mod wrap;

use std::collections::{BTreeMap, HashMap};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexMap;
pub use reflect::{Binding, BindingKind, Entry, Target};
pub use source::DebugSite;
use source::Source;
pub use types::{DataType, Member, Scalar};
pub use wrap::FOLDED_ROW;

use crate::diagnostic::{Diagnostic, Result};
use crate::files::{Files, SearchPath};

/// Shader defines. A flag has the value 1.
pub type Defines = BTreeMap<String, i32>;

/// Set while shaders print and assert.
pub const DEBUG_DEFINE: &str = "DEBUG";
const RAY_QUERY_DEFINE: &str = "RAY_QUERY";
const DEEPEST_IMPORT: usize = 64;
/// Versions of one file that stay compiled, so that a return to a variant compiles nothing.
const KEPT_PER_FILE: usize = 32;

/// One WGSL file with its imports, composed under one set of defines, and known to be valid.
#[derive(Debug)]
pub struct Shader {
    pub entries: Vec<Entry>,
    /// Covers the text of the file and all that it imports.
    pub text_hash: u64,
    /// Covers the text and the defines that the text mentions.
    pub id: u64,
    pub debug_sites: Vec<DebugSite>,
    source: Arc<Source>,
    imports: Vec<Arc<Source>>,
    module: naga::Module,
}

impl Shader {
    /// A variable that is there under the present defines, used or not.
    pub fn variable(&self, name: &str) -> Option<BindingKind> {
        reflect::variables(&self.module).into_iter().find(|(other, _)| other == name).map(|(_, kind)| kind)
    }

    /// Whether the file or an import declares a variable of this name, used or not, under any defines.
    pub fn declares(&self, name: &str) -> bool {
        self.imports.iter().chain([&self.source]).any(|source| source.declares(name))
    }

    /// Points the message at the first mention of a name in the shader's own file.
    pub fn point_at(&self, message: Diagnostic, name: &str) -> Diagnostic {
        self.source.point_at(message, name)
    }
}

/// Keeps what it has compiled, and composes again only what a change touches.
#[derive(Default)]
pub struct ShaderCompiler {
    composer: compose::Composer,
    sources: HashMap<PathBuf, Arc<Source>>,
    /// Most recently used last.
    shaders: HashMap<PathBuf, Vec<Arc<Shader>>>,
}

/// One round of compiling, in which each file is read once.
pub struct Shaders<'a> {
    compiler: &'a mut ShaderCompiler,
    files: &'a Files,
    search: SearchPath,
    read: HashMap<PathBuf, Arc<Source>>,
    /// By the importer's folder and the module's name.
    found: HashMap<(PathBuf, String), Arc<Source>>,
}

/// Modules by name, each after those that it imports.
type Modules = IndexMap<String, Arc<Source>>;

impl ShaderCompiler {
    /// Starts a round for the project whose main graph is given.
    pub fn round<'a>(&'a mut self, files: &'a Files, main_graph: &Path) -> Shaders<'a> {
        let search = SearchPath::new(main_graph, "shaders");
        Shaders { compiler: self, files, search, read: HashMap::new(), found: HashMap::new() }
    }
}

impl Shaders<'_> {
    /// The file that a graph means by `name`.
    pub fn find(&self, name: &str, graph: &Path) -> Result<PathBuf> {
        self.search.find(self.files, name, graph)
    }

    /// The modules that a file imports, at any depth, with their files.
    pub fn imports(&mut self, path: &Path) -> Result<Vec<(String, PathBuf)>> {
        let (_, modules) = self.with_imports(path)?;
        Ok(modules.into_iter().map(|(name, source)| (name, source.path.clone())).collect())
    }

    pub fn compile(&mut self, path: &Path, defines: &Defines) -> Result<Arc<Shader>> {
        let (source, modules) = self.with_imports(path)?;
        let sources = || modules.values().chain([&source]);
        let is_mentioned = |name: &str| sources().any(|source| source.text.contains(name));
        let defines: Defines =
            defines.iter().filter(|(name, _)| is_mentioned(name)).map(|(name, value)| (name.clone(), *value)).collect();
        let text_hash = hash(&sources().map(|source| source.hash).collect::<Vec<_>>());
        let id = hash(&(text_hash, &defines));

        let kept = self.compiler.shaders.entry(path.to_owned()).or_default();
        if let Some(index) = kept.iter().position(|shader| shader.id == id) {
            kept[index..].rotate_left(1);
            return Ok(kept[kept.len() - 1].clone());
        }
        let (module, info) = self.compiler.composer.compose(&source, &modules, &defines)?;
        let entries = reflect::entries(&module, &info).map_err(|(name, why)| {
            let owner = sources().rev().find(|source| source.find_word(&name).is_some()).unwrap_or(&source);
            owner.point_at(Diagnostic::error(why), &name)
        })?;
        let debug_sites = sources().flat_map(|source| source.debug_sites.iter().cloned()).collect();
        let shader = Arc::new(Shader {
            entries,
            text_hash,
            id,
            debug_sites,
            source,
            imports: modules.into_values().collect(),
            module,
        });

        // The text before this one stays too, for an undo or a pinned copy.
        let other_text = kept.iter().rev().map(|shader| shader.text_hash).find(|other| *other != text_hash);
        kept.retain(|shader| shader.text_hash == text_hash || Some(shader.text_hash) == other_text);
        kept.drain(..kept.len().saturating_sub(KEPT_PER_FILE));
        kept.push(shader.clone());
        Ok(shader)
    }

    fn with_imports(&mut self, path: &Path) -> Result<(Arc<Source>, Modules)> {
        let source = self.source(path)?;
        let mut modules = Modules::new();
        self.gather(&source, &mut Vec::new(), &mut modules)?;
        Ok((source, modules))
    }

    fn gather(&mut self, importer: &Source, chain: &mut Vec<String>, modules: &mut Modules) -> Result<()> {
        for name in &importer.imports {
            let refuse = |why: String| importer.point_at_import(Diagnostic::error(why), name);
            if let Some(start) = chain.iter().position(|other| other == name) {
                return Err(refuse(format!("`{name}` imports itself: {} -> {name}", chain[start..].join(" -> "))));
            }
            if chain.len() >= DEEPEST_IMPORT {
                return Err(refuse(format!("imports are nested deeper than the limit of {DEEPEST_IMPORT}")));
            }
            if !modules.contains_key(name) {
                let module = self.module(name, importer)?;
                chain.push(name.clone());
                self.gather(&module, chain, modules)?;
                chain.pop();
                modules.insert(name.clone(), module);
            }
        }
        Ok(())
    }

    fn module(&mut self, name: &str, importer: &Source) -> Result<Arc<Source>> {
        let key = (importer.path.parent().unwrap_or(Path::new("")).to_owned(), name.to_owned());
        if let Some(module) = self.found.get(&key) {
            return Ok(module.clone());
        }
        let quoted_file = name.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let file = quoted_file.map_or_else(|| format!("{}.wgsl", name.replace("::", "/")), str::to_owned);
        let by_name = self.search.try_find(self.files, &file, &importer.path);
        let path = by_name.or_else(|| self.declaring(name, &key.0)).ok_or_else(|| {
            let why = self.search.missing(&file, &importer.path).message;
            importer.point_at_import(Diagnostic::error(format!("cannot import `{name}`: {why}")), name)
        })?;
        let module = self.source(&path)?;
        self.found.insert(key, module.clone());
        Ok(module)
    }

    /// The file in a folder that claims a module's name with `#define_import_path`.
    fn declaring(&mut self, name: &str, folder: &Path) -> Option<PathBuf> {
        let mut shaders = crate::files::library::entries(folder).into_iter();
        shaders.find(|path| {
            path.extension().is_some_and(|extension| extension == "wgsl")
                && self.source(path).is_ok_and(|source| source.declared_name.as_deref() == Some(name))
        })
    }

    fn source(&mut self, path: &Path) -> Result<Arc<Source>> {
        if let Some(source) = self.read.get(path) {
            return Ok(source.clone());
        }
        let text = self.files.read_text(path)?.content;
        let source = match self.compiler.sources.get(path) {
            Some(known) if known.text == text => known.clone(),
            _ => Arc::new(Source::new(path, text)?),
        };
        self.compiler.sources.insert(path.to_owned(), source.clone());
        self.read.insert(path.to_owned(), source.clone());
        Ok(source)
    }
}

/// For telling things apart within one run; never stored.
pub fn hash(value: &impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
