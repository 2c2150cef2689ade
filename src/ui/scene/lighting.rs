//! The forms for the sun, the sky and the lights.

use egui::{Button, CollapsingHeader, Ui};
use glam::Vec3;

use super::fields;
use crate::graph::edit::rekey;
use crate::scene::file::values::{Amount, Fraction, Length, Opening, Radiance};
use crate::scene::file::{Lamp, LightEntry, Object, SceneFile, Sky, Sun, Surroundings};
use crate::scene::{Camera, LightKind, Scene};

/// What the forms need to know of the scene as it is shown.
pub struct Setting<'a> {
    pub scene: &'a Scene,
    pub camera: Camera,
    pub radius: f32,
}

impl Setting<'_> {
    /// Roughly the irradiance that the scene has now, so that a new light is visible at any scale.
    fn irradiance(&self) -> f32 {
        let lamp_area = (self.radius / 2.0).powi(2);
        let lights = self.scene.lights.iter().map(|light| {
            light.intensity.max_element() / if light.kind == LightKind::Directional { 4.0 } else { lamp_area }
        });
        let glows = self.scene.materials.iter().map(|material| material.emissive.max_element() / 20.0);
        let brightest = lights.chain(glows).fold(self.scene.environment.color.max_element(), f32::max);
        if brightest > 0.0 { brightest } else { 1.0 }
    }

    fn put_at_camera(&self, lamp: &mut Lamp, is_aimed: bool) {
        lamp.at = fields::tidy_vector(self.camera.position);
        if is_aimed {
            lamp.direction = fields::tidy_vector(self.camera.rotation * Vec3::NEG_Z);
        }
    }
}

pub fn sun(ui: &mut Ui, sun: &mut Option<Sun>, setting: &Setting) {
    let mut shines = sun.is_some();
    if ui.checkbox(&mut shines, egui::RichText::new("Sun").strong()).changed() {
        *sun = shines
            .then(|| Sun { intensity: Amount::nearest(fields::tidy(8.0 * setting.irradiance())), ..Sun::default() });
    }
    if let Some(sun) = sun {
        fields::angle(ui, "Azimuth", &mut sun.azimuth, 180.0);
        fields::angle(ui, "Elevation", &mut sun.elevation, 90.0);
        fields::color(ui, "Colour", &mut sun.color);
        fields::intensity(ui, &mut sun.intensity);
    }
}

/// Returns whether the user wants to pick a map.
pub fn environment(ui: &mut Ui, environment: &mut Option<Surroundings>) -> bool {
    let mut wants_map = false;
    ui.horizontal(|ui| {
        ui.strong("Environment");
        let grey = Surroundings::Color(Amount(1.0), Amount(1.0), Amount(1.0));
        for (name, kind) in [("None", None), ("Colour", Some(grey)), ("Sky", Some(Surroundings::Sky(Sky::default())))] {
            let is_chosen =
                environment.as_ref().map(std::mem::discriminant) == kind.as_ref().map(std::mem::discriminant);
            if ui.selectable_label(is_chosen, name).clicked() && !is_chosen {
                *environment = kind;
            }
        }
        wants_map = ui.selectable_label(matches!(environment, Some(Surroundings::Map { .. })), "Map…").clicked();
    });
    match environment {
        Some(Surroundings::Color(red, green, blue)) => {
            let mut radiance = Radiance(Vec3::new(red.0, green.0, blue.0));
            fields::color(ui, "Radiance", &mut radiance);
            [*red, *green, *blue] = radiance.0.to_array().map(Amount);
        }
        Some(Surroundings::Sky(sky)) => {
            fields::color(ui, "Zenith", &mut sky.zenith);
            fields::color(ui, "Horizon", &mut sky.horizon);
            fields::color(ui, "Ground", &mut sky.ground);
            fields::intensity(ui, &mut sky.intensity);
        }
        Some(Surroundings::Map { file, intensity, turn }) => {
            fields::row(ui, "File", |ui, _| ui.add(egui::Label::new(file.as_str()).truncate()));
            let edited = fields::number(ui, "Intensity", intensity.map_or(1.0, f32::from), None);
            *intensity = edited.map(Amount::nearest).or(*intensity);
            fields::angle(ui, "Turn", turn, 180.0);
        }
        None => {}
    }
    wants_map
}

pub fn lights(ui: &mut Ui, document: &mut SceneFile, setting: &Setting) {
    let mut added = None;
    ui.horizontal(|ui| {
        ui.strong("Lights");
        for (kind, make) in [("point", LightEntry::Point as fn(Lamp) -> _), ("spot", LightEntry::Spot)] {
            if ui.button(format!("Add a {kind}")).on_hover_text("It starts at the camera.").clicked() {
                let intensity = Amount::nearest(fields::tidy(setting.irradiance() * (setting.radius / 2.0).powi(2)));
                let mut lamp = Lamp { intensity, ..Lamp::default() };
                setting.put_at_camera(&mut lamp, kind == "spot");
                added = (1..).map(|number| format!("{kind} {number}")).find(|name| !document.lights.contains_key(name));
                document.lights.extend(added.clone().map(|name| (name, make(lamp))));
            }
        }
    });
    let mut removed = None;
    for (name, entry) in document.lights.iter_mut() {
        let header = CollapsingHeader::new(name).open((added.as_ref() == Some(name)).then_some(true));
        header.show_unindented(ui, |ui| {
            if light(ui, entry, is_carried(&document.objects, name), setting) {
                removed = Some(name.clone());
            }
        });
    }
    if let Some(name) = removed {
        rekey(&mut document.lights, &name, None);
    }
}

fn is_carried(objects: &[Object], light: &str) -> bool {
    objects.iter().any(|object| object.light.as_deref() == Some(light) || is_carried(&object.children, light))
}

/// Returns whether to remove it.
fn light(ui: &mut Ui, entry: &mut LightEntry, is_carried: bool, setting: &Setting) -> bool {
    let (has_place, has_direction) =
        (!matches!(entry, LightEntry::Directional(_)), !matches!(entry, LightEntry::Point(_)));
    let (LightEntry::Point(lamp) | LightEntry::Spot(lamp) | LightEntry::Directional(lamp)) = entry;
    if has_place {
        fields::vector(ui, if is_carried { "Offset" } else { "Position" }, &mut lamp.at, setting.radius / 2.0);
    }
    if has_direction {
        let mut direction = lamp.direction;
        fields::vector(ui, "Direction", &mut direction, lamp.direction.0.length());
        lamp.direction = if direction.0.try_normalize().is_some() { direction } else { lamp.direction };
    }
    fields::color(ui, "Colour", &mut lamp.color);
    fields::intensity(ui, &mut lamp.intensity);
    if has_place && has_direction {
        lamp.cone = fields::number(ui, "Cone", lamp.cone.0, Some((1.0, 179.0))).map_or(lamp.cone, Opening::nearest);
        let softness = fields::number(ui, "Softness", lamp.softness.0, Some((0.0, 1.0)));
        lamp.softness = softness.map_or(lamp.softness, Fraction::nearest);
    }
    if let Some(range) = &mut lamp.range {
        *range = fields::number(ui, "Range", range.0, None).map_or(*range, Length::nearest);
    }
    if is_carried {
        ui.weak("Objects in the file carry this light.");
        return false;
    }
    let buttons = ui.horizontal(|ui| {
        if ui.button("Move to the camera").clicked() {
            setting.put_at_camera(lamp, has_direction);
        }
        ui.add(Button::new("Remove")).clicked()
    });
    buttons.inner
}
