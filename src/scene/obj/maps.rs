//! MTL's texture maps, reshaped into the images that glTF's materials use.

use std::path::{Path, PathBuf};

use glam::{Affine2, Vec2, Vec3};
use image::{Rgba, RgbaImage};

use crate::files;
use crate::scene::{Texture, Wrap};

/// A map statement such as `map_Kd -s 2 2 1 old wall.png`.
pub struct Map {
    pub name: String,
    pub path: PathBuf,
    /// Its image is not set.
    pub texture: Texture,
    pub bump_scale: f32,
}

impl Map {
    pub fn parse(mut text: &str, library: &Path) -> Self {
        let (mut scale, mut offset, mut bump_scale, mut wrap) = (Vec2::ONE, Vec2::ZERO, 1.0, Wrap::Repeat);
        while let Some((option, rest)) = split_word(text).filter(|(word, _)| word.starts_with('-')) {
            text = rest;
            let mut values: Vec<f32> = Vec::new();
            let number = |word: &str| word.parse::<f32>().ok().filter(|value| value.abs() < 1e6);
            while let Some((value, rest)) = split_word(text).and_then(|(word, rest)| Some((number(word)?, rest))) {
                values.push(value);
                text = rest;
            }
            let pair = |usual: f32| Vec2::from([0, 1].map(|axis| values.get(axis).copied().unwrap_or(usual)));
            match (option, split_word(text)) {
                ("-s", _) => scale = pair(1.0),
                ("-o", _) => offset = pair(0.0),
                ("-bm", _) => bump_scale = pair(1.0).x,
                (_, Some((word, rest))) if values.is_empty() => {
                    wrap = if (option, word) == ("-clamp", "on") { Wrap::Clamp } else { wrap };
                    text = rest;
                }
                _ => {}
            }
        }
        // OBJ's v points up the image, and the mesh's down.
        let transform =
            Affine2::from_scale_angle_translation(scale, 0.0, Vec2::new(offset.x, 1.0 - scale.y - offset.y));
        let name = text.trim_matches('"').to_owned();
        let texture = Texture { transform, wrap: [wrap; 2], ..Texture::new(0) };
        Self { path: files::beside(library, &name), name, texture, bump_scale }
    }
}

/// `None` at the last word, which is always part of the file's name.
fn split_word(text: &str) -> Option<(&str, &str)> {
    text.split_once([' ', '\t']).map(|(word, rest)| (word, rest.trim_start()))
}

pub fn has_holes(image: &RgbaImage) -> bool {
    image.pixels().any(|texel| texel[3] < 128)
}

/// `base`, or white, with one channel taken from a grey map. A mask that has holes of its own gives its alpha.
pub fn with_channel(base: Option<&RgbaImage>, channel: usize, grey: &RgbaImage) -> RgbaImage {
    let source = if channel == 3 && has_holes(grey) { 3 } else { 0 };
    let (width, height) =
        base.map_or(grey.dimensions(), |base| (base.width().max(grey.width()), base.height().max(grey.height())));
    RgbaImage::from_fn(width, height, |x, y| {
        let nearest = |image: &RgbaImage| image[(x * image.width() / width, y * image.height() / height)];
        let mut texel = base.map_or(Rgba([255; 4]), nearest);
        texel[channel] = nearest(grey)[source];
        texel
    })
}

/// A `bump` map holds heights or normals, and only its look tells which. `None` if it holds normals already.
pub fn normals_from_heights(image: &RgbaImage) -> Option<RgbaImage> {
    /// MTL gives heights no unit. White is taken to stand this many texels above black.
    const RELIEF: f32 = 2.0;
    let blueness: i64 = image.pixels().map(|texel| i64::from(texel[2]) - i64::from(texel[0].max(texel[1]))).sum();
    let (width, height) = image.dimensions();
    let level = |x: u32, y: u32| f32::from(image[(x % width, y % height)][1]) / 255.0 * RELIEF;
    let normal = |x: u32, y: u32| {
        let (left, right, above, below) =
            (level(x + width - 1, y), level(x + 1, y), level(x, y + height - 1), level(x, y + 1));
        let normal = Vec3::new(left - right, below - above, 2.0).normalize();
        Rgba((normal * 127.5 + 128.0).extend(255.0).to_array().map(|value| value as u8))
    };
    (blueness < 32 * i64::from(width * height)).then(|| RgbaImage::from_fn(width, height, normal))
}
