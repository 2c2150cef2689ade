//! Keyframes, interpolated as glTF's Appendix C says.

use std::sync::Arc;

use glam::{EulerRot, Mat4, Quat, Vec3};

use crate::scene::camera::looking_along;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interpolation {
    Step,
    Linear,
    /// Each key has three values: the tangent in, the value and the tangent out.
    CubicSpline,
}

/// At least one key, with times that never fall. Before the first key and after the last the value holds.
#[derive(Clone, Debug)]
pub struct Track {
    pub times: Arc<[f32]>,
    pub values: Arc<[f32]>,
    pub interpolation: Interpolation,
}

impl Track {
    pub fn end(&self) -> f32 {
        self.times[self.times.len() - 1]
    }

    /// The keys on both sides of the time, and how far it is from the first to the second.
    fn between(&self, time: f32) -> (usize, usize, f32) {
        let passed = self.times.partition_point(|key| *key <= time);
        let (before, after) = (passed.saturating_sub(1), passed.min(self.times.len() - 1));
        let span = self.times[after] - self.times[before];
        (before, after, if span > 0.0 { (time - self.times[before]) / span } else { 0.0 })
    }

    /// `out` is as long as one value.
    pub fn sample(&self, time: f32, out: &mut [f32]) {
        let (before, after, t) = self.between(time);
        let width = out.len();
        for (component, out) in out.iter_mut().enumerate() {
            let value = |index: usize| self.values[index * width + component];
            *out = match self.interpolation {
                Interpolation::Step => value(before),
                Interpolation::Linear => value(before) + (value(after) - value(before)) * t,
                Interpolation::CubicSpline => {
                    let (from, to) = (value(3 * before + 1), value(3 * after + 1));
                    let tangents = (1.0 - t) * value(3 * before + 2) - t * value(3 * after);
                    let span = self.times[after] - self.times[before];
                    from + (to - from) * t * t * (3.0 - 2.0 * t) + span * t * (1.0 - t) * tangents
                }
            };
        }
    }

    fn vector(&self, time: f32) -> Vec3 {
        let mut value = [0.0; 3];
        self.sample(time, &mut value);
        value.into()
    }

    fn rotation(&self, time: f32) -> Quat {
        if self.interpolation == Interpolation::Linear {
            let (before, after, t) = self.between(time);
            let key = |index: usize| unit_rotation(self.values.as_chunks().0[index]);
            return key(before).slerp(key(after), t).normalize();
        }
        let mut value = [0.0; 4];
        self.sample(time, &mut value);
        unit_rotation(value)
    }
}

pub fn unit_rotation(xyzw: [f32; 4]) -> Quat {
    glam::Vec4::from(xyzw).try_normalize().map_or(Quat::IDENTITY, Quat::from_vec4)
}

/// Turns about X, then Y, then Z, all fixed.
pub fn rotation_from_degrees(angles: Vec3) -> Quat {
    let angles = angles.map(f32::to_radians);
    Quat::from_euler(EulerRot::ZYX, angles.z, angles.y, angles.x)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Property {
    Translation,
    /// A quaternion.
    Rotation,
    /// Three angles in degrees, which can hold whole turns.
    Angles,
    Scale,
    /// A point that -Z faces.
    Target,
}

/// A transform at rest, and the tracks that replace parts of it.
#[derive(Clone, Debug)]
pub struct Motion {
    pub translation: Vec3,
    pub rotation: Quat,
    pub scale: Vec3,
    pub target: Option<Vec3>,
    pub tracks: Vec<(Property, Track)>,
}

impl Motion {
    pub fn at(&self, time: f32) -> Mat4 {
        let Self { mut translation, mut rotation, mut scale, mut target, .. } = *self;
        for (property, track) in &self.tracks {
            match property {
                Property::Translation => translation = track.vector(time),
                Property::Rotation => rotation = track.rotation(time),
                Property::Angles => rotation = rotation_from_degrees(track.vector(time)),
                Property::Scale => scale = track.vector(time),
                Property::Target => target = Some(track.vector(time)),
            }
        }
        let rotation = target.map_or(rotation, |target| looking_along(target - translation, Vec3::Y));
        Mat4::from_scale_rotation_translation(scale, rotation, translation)
    }

    pub fn end(&self) -> f32 {
        self.tracks.iter().map(|(_, track)| track.end()).fold(0.0, f32::max)
    }
}
