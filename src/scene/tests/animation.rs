//! Keys, skins and morph targets.

use glam::{Mat4, Vec3};
use serde_json::json;

use super::*;

fn corner_at(scene: &Scene, corner: usize, time: f32) -> Vec3 {
    triangles_at(scene, time)[0][corner]
}

#[test]
fn step_and_linear_keys_hold_at_both_ends() {
    for (interpolation, expected) in [("STEP", [2.0, 2.0, 6.0, 6.0]), ("LINEAR", [2.0, 3.0, 6.0, 6.0])] {
        let mut file = Gltf::triangle();
        file.animate(0, "translation", interpolation, &[1.0, 3.0], &[2.0, 0.0, 0.0, 6.0, 0.0, 0.0]);
        let scene = file.load().unwrap();
        assert_eq!([0.0, 1.5, 3.0, 99.0].map(|time| corner_at(&scene, 0, time).x), expected);
        assert_eq!((scene.duration(), scene.loops(), scene.moving_instances()), (3.0, false, vec![true]));
    }
}

#[test]
fn a_cubic_spline_reproduces_a_cubic() {
    let mut file = Gltf::triangle();
    // x = t³ from 1 to 3. The tangents that lie outside must not matter.
    let keys = [99.0, 1.0, 3.0, 27.0, 27.0, 99.0].map(|x| [x, 0.0, 0.0]);
    file.animate(0, "translation", "CUBICSPLINE", &[1.0, 3.0], keys.as_flattened());
    let scene = file.load().unwrap();
    for time in [0.0_f32, 1.0, 1.3, 2.0, 2.9, 4.0] {
        assert_near(corner_at(&scene, 0, time), [time.clamp(1.0, 3.0).powi(3), 0.0, 0.0]);
    }
}

#[test]
fn rotations_take_the_short_way_at_an_even_pace() {
    let mut file = Gltf::triangle();
    let half = 60_f32.to_radians();
    file.animate(0, "rotation", "LINEAR", &[0.0, 4.0], &[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, -half.sin(), -half.cos()]);
    assert_near(corner_at(&file.load().unwrap(), 1, 1.0), [0.75_f32.sqrt(), 0.5, 0.0]);
}

#[test]
fn cameras_and_lights_ride_on_a_moving_parent_and_the_rest_stays_still() {
    let mut file = Gltf::triangle();
    file.json["cameras"] = json!([{ "perspective": { "yfov": 1 } }]);
    file.json["extensions"] = json!({ "KHR_lights_punctual": { "lights": [{ "type": "point" }] } });
    file.push(
        "nodes",
        json!({ "camera": 0, "translation": [0, 1, 0], "extensions": { "KHR_lights_punctual": { "light": 0 } } }),
    );
    file.push("nodes", json!({ "children": [1] }));
    file.animate(2, "translation", "LINEAR", &[0.0, 1.0], &[0.0, 0.0, 0.0, 8.0, 0.0, 0.0]);
    let scene = file.load().unwrap();
    assert_near(scene.camera(None, 0.5).unwrap().position, [4.0, 1.0, 0.0]);
    assert_near(scene.pose(0.25).lights[0].position, [2.0, 1.0, 0.0]);
    assert_eq!(scene.moving_instances(), [false]);
}

#[test]
fn of_two_animations_of_one_property_the_first_plays_unless_the_other_is_named() {
    let (folder, mut file) = (Folder::new(), Gltf::triangle());
    file.animate(0, "translation", "STEP", &[0.0], &[1.0, 0.0, 0.0]);
    file.animate(0, "translation", "STEP", &[0.0], &[2.0, 0.0, 0.0]);
    file.animate(0, "scale", "STEP", &[0.0], &[3.0; 3]);
    let scene = folder.load("a.glb", file.glb()).unwrap();
    assert_near(corner_at(&scene, 2, 0.0), [1.0, 3.0, 0.0]);
    assert_one_notice(&scene, "animation 1");
    let scene = folder.load_ron(r#"objects: [(model: "a.glb", animation: "1")]"#).unwrap();
    assert_near(corner_at(&scene, 2, 0.0), [2.0, 1.0, 0.0]);
}

/// Corner 0 stays; corner 1 follows a joint at (1, 0, 0) that rises by 2 and tips over; corner 2 is shared evenly.
pub fn skinned_triangle() -> Gltf {
    let mut file = Gltf::triangle();
    file.attribute("NORMAL", "VEC3", [[0.0, 0.0, 1.0]; 3].as_flattened());
    file.primitive()["attributes"]["JOINTS_0"] = file.typed::<u8>("VEC4", 5121, &[0, 1, 9, 9].repeat(3)).into();
    file.attribute("WEIGHTS_0", "VEC4", &[1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.25, 0.25, 0.0, 0.0]);
    let unbind = [Mat4::IDENTITY, Mat4::from_translation(Vec3::NEG_X)].map(|matrix| matrix.to_cols_array());
    let unbind = file.floats("MAT4", unbind.as_flattened());
    file.json["skins"] = json!([{ "joints": [1, 2], "inverseBindMatrices": unbind }]);
    file.json["nodes"] = json!([{ "mesh": 0, "skin": 0, "translation": [50, 50, 50] }, { "children": [2] }, { "translation": [1, 0, 0] }]);
    file.animate(2, "translation", "LINEAR", &[0.0, 1.0], &[1.0, 0.0, 0.0, 1.0, 2.0, 0.0]);
    file.animate(2, "rotation", "LINEAR", &[0.0, 1.0], &[0.0, 0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 1.0]);
    file
}

#[test]
fn a_skin_follows_its_joints_and_ignores_its_own_node() {
    let scene = skinned_triangle().load().unwrap();
    assert_eq!(triangles_at(&scene, 0.0), [[Vec3::ZERO, Vec3::X, Vec3::Y]]);
    assert_near(corner_at(&scene, 0, 1.0), [0.0; 3]);
    assert_near(corner_at(&scene, 1, 1.0), [1.0, 2.0, 0.0]);
    assert_near(corner_at(&scene, 2, 1.0), [0.0, 1.5, 0.5]);
    assert_near(scene.pose(1.0).deformed[0].normals[1], [0.0, -1.0, 0.0]);
}

#[test]
fn each_copy_of_a_skinned_model_has_its_own_place_and_loops() {
    let folder = Folder::new();
    folder.write("arm.glb", skinned_triangle().glb());
    let objects =
        r#"(shape: Quad(size: (1, 1))), (model: "arm.glb", scale: 2, copies: [(count: 2, step: (0, 0, 10))])"#;
    let scene = folder.load_ron(&format!("looping: true, objects: [{objects}]")).unwrap();
    let triangles = triangles_at(&scene, 3.5);
    assert_near(triangles[2][1], [2.0, 2.0, 0.0]);
    assert_near(triangles[3][1], [2.0, 2.0, 10.0]);
}

#[test]
fn morph_weights_come_from_the_mesh_the_node_or_the_keys() {
    let mut file = Gltf::triangle();
    let (up, out) = (
        file.floats("VEC3", [[0.0, 1.0, 0.0]; 3].as_flattened()),
        file.floats("VEC3", [[0.0, 0.0, 1.0]; 3].as_flattened()),
    );
    file.primitive()["targets"] = json!([{ "POSITION": up }, { "POSITION": out }]);
    file.json["meshes"][0]["weights"] = json!([1, 2]);
    file.json["nodes"] = json!([{ "mesh": 0 }, { "mesh": 0, "weights": [3, 4] }, { "mesh": 0 }]);
    file.animate(2, "weights", "LINEAR", &[0.0, 1.0], &[0.0, 10.0, 10.0, 20.0]);
    let scene = file.load().unwrap();
    let origins: Vec<Vec3> = triangles_at(&scene, 0.5).iter().map(|triangle| triangle[0]).collect();
    assert_eq!(origins, [Vec3::new(0.0, 1.0, 2.0), Vec3::new(0.0, 3.0, 4.0), Vec3::new(0.0, 5.0, 15.0)]);
    assert_eq!(scene.pose(0.5).deformed.len(), 1, "weights that never change are baked in");
}
