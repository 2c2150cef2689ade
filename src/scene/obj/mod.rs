//! Reads Wavefront OBJ with MTL. The `tobj` crate gives neither line numbers nor smoothing groups.

mod geometry;
mod maps;
mod mtl;
mod polygon;

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use glam::Mat4;

use self::geometry::Geometry;
use self::mtl::Library;
use super::model::{Layout, Model, Part};
use super::motion::Node;
use super::notices::Notices;
use super::{Instance, limits, repair};
use crate::diagnostic::{Diagnostic, Result};
use crate::files::{Files, Text};

pub(super) fn read(files: &Files, path: &Path) -> Result<Model> {
    let text = Text::decode(&files.read(path)?)?.content;
    let (mut geometry, mut library, mut notices) = (Geometry::default(), Library::default(), Notices::default());
    for_each_statement(path, &text, |keyword, rest| match keyword {
        "mtllib" => library.read(files, path, rest, &mut notices),
        _ => geometry.read(keyword, rest, &mut notices),
    })?;
    let (names, meshes): (Vec<String>, Vec<_>) = geometry.into_meshes().unzip();
    limits::MATERIALS.check(names.len())?;
    let (materials, images) = library.materials(files, &names, &mut notices)?;
    let mut model = Model { images, layout: Layout::rooted(Node::still(None, Mat4::IDENTITY)), ..Model::default() };
    for (index, (mut mesh, material)) in meshes.into_iter().zip(&materials).enumerate() {
        repair::clean(&mut mesh, false, &format!("material `{}`", material.name), &mut notices)?;
        if mesh.triangles.is_empty() {
            continue;
        }
        if material.normal_texture.is_some() {
            repair::add_tangents(&mut mesh, 0);
        }
        let instance = Instance { mesh: model.meshes.len(), material: index, transform: Mat4::IDENTITY };
        model.layout.parts.push(Part { node: 0, instance, deformer: None });
        model.meshes.push(Arc::new(mesh));
    }
    Ok(Model { materials, notices: notices.finish(path), ..model })
}

/// Gives each statement's keyword and the rest of it, and puts any error on the statement's line.
fn for_each_statement(path: &Path, text: &str, mut read: impl FnMut(&str, &str) -> Result<()>) -> Result<()> {
    // Old Macintosh exporters end lines with a carriage return alone.
    let text = &if text.contains('\n') { Cow::Borrowed(text) } else { Cow::Owned(text.replace('\r', "\n")) };
    let mut continued = String::new();
    for (index, line) in text.lines().chain([""]).enumerate() {
        // A hash inside a word is part of a name, as in 3ds Max's `Material_#25`.
        let is_comment = |at: &usize| line[..*at].chars().next_back().is_none_or(char::is_whitespace);
        let comment = line.match_indices('#').map(|(at, _)| at).find(is_comment);
        let is_named = line.trim_start().starts_with("usemtl") || line.trim_start().starts_with("newmtl");
        let line = line[..comment.filter(|_| !is_named).unwrap_or(line.len())].trim();
        if let Some(start) = line.strip_suffix('\\') {
            continued.extend([start, " "]);
            continue;
        }
        let whole = if continued.is_empty() { None } else { Some(std::mem::take(&mut continued) + line) };
        let statement = whole.as_deref().unwrap_or(line).trim();
        let (keyword, rest) = statement.split_once([' ', '\t']).unwrap_or((statement, ""));
        if !keyword.is_empty() {
            read(keyword, rest.trim_start()).map_err(|error| match error.file() {
                Some(_) => error,
                None => error.at_line(path, text, index + 1, None),
            })?;
        }
    }
    Ok(())
}

/// Up to `N` numbers, and how many there were.
fn numbers<const N: usize>(text: &str, fewest: usize) -> Result<([f32; N], usize)> {
    let (mut values, mut count) = ([0.0; N], 0);
    for (value, word) in values.iter_mut().zip(text.split_ascii_whitespace()) {
        *value = word.parse().map_err(|_| Diagnostic::error(format!("`{word:.40}` is not a number")))?;
        count += 1;
    }
    if count < fewest {
        return Err(Diagnostic::error(format!("this needs {fewest} or more numbers, and has {count}")));
    }
    Ok((values, count))
}
