//! The many ways in which glTF stores the same triangles.

use base64::Engine;
use glam::{Vec2, Vec3, Vec4};
use serde_json::json;

use super::*;
use crate::scene::Projection;

const SQUARE: [f32; 12] = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0];

#[track_caller]
fn assert_is_the_triangle(scene: &Scene) {
    assert_eq!(triangles_at(scene, 0.0), [[Vec3::ZERO, Vec3::X, Vec3::Y]]);
}

#[test]
fn buffers_may_be_embedded_or_beside_the_file_under_any_name() {
    let (folder, mut file) = (Folder::new(), Gltf::triangle());
    assert_is_the_triangle(&file.load().unwrap());
    folder.write("dätä ❤/a b.bin", &file.binary);
    folder.write("100%25.bin", &file.binary);
    let embedded =
        format!("data:application/gltf-buffer;base64,{}", base64::prelude::BASE64_STANDARD.encode(&file.binary));
    for uri in [&embedded, "dätä ❤/a b.bin", "d%C3%A4t%C3%A4%20%E2%9D%A4/a%20b.bin", "dätä ❤\\a b.bin", "100%25.bin"]
    {
        file.json["buffers"][0]["uri"] = uri.into();
        assert_is_the_triangle(&folder.load("ü ñ.GLTF", format!("\u{feff}{:#}", file.json)).unwrap());
    }
}

#[test]
fn interleaved_quantised_data_is_scaled() {
    let mut file = Gltf::triangle();
    let view = file.view::<i16>(&[7, 0, 0, 0, 7, 32767, 0, 0, 7, 0, -32768, 0]);
    file.json["bufferViews"][view]["byteStride"] = 8.into();
    file.json["accessors"][0] = json!({ "bufferView": view, "byteOffset": 2, "componentType": 5122, "normalized": true, "count": 3, "type": "VEC3" });
    assert_eq!(triangles_at(&file.load().unwrap(), 0.0), [[Vec3::ZERO, Vec3::X, Vec3::NEG_Y]]);
    file.json["accessors"][0]["normalized"] = false.into();
    assert_near(triangles_at(&file.load().unwrap(), 0.0)[0][1], [32767.0, 0.0, 0.0]);
}

#[test]
fn sparse_values_replace_stored_ones_or_zeros() {
    let mut file = Gltf::with_positions(&[5.0; 9]);
    let (indices, values) = (file.view::<u8>(&[1, 2]), file.view(&TRIANGLE[3..]));
    file.json["accessors"][0]["sparse"] = json!({ "count": 2, "indices": { "bufferView": indices, "componentType": 5121 }, "values": { "bufferView": values } });
    assert_eq!(triangles_at(&file.load().unwrap(), 0.0), [[Vec3::splat(5.0), Vec3::X, Vec3::Y]]);
    file.json["accessors"][0].as_object_mut().unwrap().remove("bufferView");
    assert_is_the_triangle(&file.load().unwrap());
}

#[test]
fn primitives_that_share_an_accessor_keep_only_their_own_vertices() {
    let mut file = Gltf::with_positions(&[[9.0; 9], [0.0; 9], [7.0; 9]].concat());
    let (indices, values) =
        (file.view::<u8>(&[0, 3, 5]), file.view(&[8.0_f32, 8.0, 8.0, 0.0, 1.0, 0.0, 1.0, 0.0, 0.0]));
    file.json["accessors"][0]["sparse"] = json!({ "count": 3, "indices": { "bufferView": indices, "componentType": 5121 }, "values": { "bufferView": values } });
    file.indices(&[4, 5, 3]);
    let scene = file.load().unwrap();
    assert_is_the_triangle(&scene);
    assert_eq!(scene.meshes[0].positions.len(), 3);
}

#[test]
fn whole_numbers_may_be_written_as_decimals() {
    let mut file = Gltf::triangle();
    (file.json["accessors"][0]["count"], file.json["nodes"][0]["mesh"]) = (3.0.into(), 0.0.into());
    assert_is_the_triangle(&file.load().unwrap());
}

#[test]
fn strips_and_fans_keep_their_winding() {
    for (mode, indices) in [(4, &[0, 1, 2, 2, 1, 3][..]), (5, &[0, 1, 2, 3, 3]), (6, &[0, 1, 3, 2])] {
        let mut file = Gltf::with_positions(&SQUARE);
        file.indices(indices);
        file.primitive()["mode"] = mode.into();
        let faces: Vec<Vec3> = triangles_at(&file.load().unwrap(), 0.0).iter().map(facing).collect();
        assert_eq!(faces, [Vec3::Z / 2.0; 2], "mode {mode}");
    }
}

#[test]
fn points_and_lines_become_thin_solids_with_one_notice() {
    for (mode, triangles) in [(0, 16), (1, 12), (2, 24), (3, 18)] {
        let mut file = Gltf::with_positions(&SQUARE);
        file.primitive()["mode"] = mode.into();
        let scene = file.load().unwrap();
        assert_eq!(triangles_at(&scene, 0.0).len(), triangles);
        assert!(scene.bounds().1.abs_diff_eq(Vec3::new(1.0, 1.0, 0.0), 0.01));
        assert!(mode > 0 || volume(&scene) > 0.0);
        assert_one_notice(&scene, "points and lines");
    }
}

pub fn meshopt_triangle() -> Gltf {
    let mut file = Gltf::triangle();
    file.attribute("NORMAL", "VEC3", &[0.0; 9]);
    file.indices(&[0; 3]);
    file.push("buffers", json!({ "byteLength": 100 }));
    let mut pack = |view: usize, bytes: Vec<u8>, stride: usize, mode: &str, filter: &str| {
        let packed = file.view(&bytes);
        let mut packed = file.json["bufferViews"][packed].clone();
        (packed["byteStride"], packed["count"]) = (stride.into(), 3.into());
        (packed["mode"], packed["filter"]) = (mode.into(), filter.into());
        file.json["bufferViews"][view] = json!({ "buffer": 1, "byteLength": 3 * stride, "byteStride": stride, "extensions": { "EXT_meshopt_compression": packed } });
    };
    // With this filter a number is a 24-bit whole number, times 2 to the power of the top byte.
    let scaled = [[0_u32; 3], [0xff00_0002, 0, 0], [0, 1, 0]];
    pack(0, meshopt::encode_vertex_buffer(&scaled).unwrap(), 12, "ATTRIBUTES", "EXPONENTIAL");
    pack(1, meshopt::encode_vertex_buffer(&[[0_i8, 0, 127, 0]; 3]).unwrap(), 4, "ATTRIBUTES", "OCTAHEDRAL");
    pack(2, meshopt::encode_index_buffer(&[0, 1, 2], 3).unwrap(), 2, "TRIANGLES", "NONE");
    file.json["accessors"][1] =
        json!({ "bufferView": 1, "componentType": 5120, "normalized": true, "count": 3, "type": "VEC3" });
    file.json["extensionsRequired"] = json!(["EXT_meshopt_compression", "KHR_mesh_quantization"]);
    file
}

#[test]
fn meshopt_streams_and_filters_decode() {
    let scene = meshopt_triangle().load().unwrap();
    assert_is_the_triangle(&scene);
    assert_eq!(scene.meshes[0].normals, [Vec3::Z; 3]);
}

/// Draco 2.2's plainest stream: sequential connectivity with raw indices, and one attribute of raw floats.
pub fn draco_triangle() -> Gltf {
    let header = b"DRACO\x02\x02\x01\x00\x00\x00";
    let (faces_and_points, indices, positions_with_id_7) = ([1, 3], [1, 0, 1, 2], [1, 1, 0, 9, 3, 0, 7, 0]);
    let stream =
        [&header[..], &faces_and_points, &indices, &positions_with_id_7, bytemuck::cast_slice(&TRIANGLE)].concat();
    let mut file = Gltf::with_positions(&[0.0; 9]);
    let view = file.view(&stream);
    file.primitive()["extensions"] =
        json!({ "KHR_draco_mesh_compression": { "bufferView": view, "attributes": { "POSITION": 7 } } });
    file.json["extensionsRequired"] = json!(["KHR_draco_mesh_compression"]);
    file
}

#[test]
fn draco_attributes_are_found_by_id() {
    assert_is_the_triangle(&draco_triangle().load().unwrap());
}

#[test]
fn missing_tangents_follow_the_texture_and_split_at_a_mirror_seam() {
    let mut file = Gltf::with_positions(&[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, -1.0, 0.0, 0.0]);
    file.indices(&[0, 1, 2, 0, 2, 3]);
    file.attribute("TEXCOORD_0", "VEC2", &[0.0, 1.0, 1.0, 1.0, 0.0, 0.0, 1.0, 1.0]);
    let texture = file.texture(&png([128, 128, 255, 255]));
    file.material(json!({ "normalTexture": { "index": texture } }));
    let flat = file.clone();
    file.attribute("NORMAL", "VEC3", [[0.0, 0.0, 1.0]; 4].as_flattened());
    for file in [flat, file] {
        let mesh = &file.load().unwrap().meshes[0];
        let tangents: Vec<_> =
            mesh.triangles.iter().map(|face| face.map(|index| mesh.tangents[index as usize])).collect();
        // Both bitangents point up the image, which is +Y here.
        assert_eq!(tangents, [[Vec4::new(1.0, 0.0, 0.0, 1.0); 3], [Vec4::new(-1.0, 0.0, 0.0, -1.0); 3]]);
        assert_eq!(mesh.uvs[0][mesh.triangles[1][0] as usize], Vec2::Y);
    }
}

#[test]
fn transforms_compose_whatever_the_order_of_nodes_and_instances_share_a_mesh() {
    let mut file = Gltf::triangle();
    let translations = file.floats("VEC3", &[0.0, 0.0, 0.0, 0.0, 0.0, 5.0]);
    file.json["nodes"] = json!([
        { "mesh": 0, "scale": [-2, 1, 1], "extensions": { "EXT_mesh_gpu_instancing": { "attributes": { "TRANSLATION": translations } } } },
        { "children": [0], "rotation": [0, 0, 1, 1] },
        { "children": [1], "matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 10, 0, 0, 1] },
    ]);
    let scene = file.load().unwrap();
    let triangles = triangles_at(&scene, 0.0);
    assert_eq!((scene.meshes.len(), triangles.len()), (1, 2));
    assert_near(triangles[0][1], [10.0, -2.0, 0.0]);
    assert_near(triangles[1][2], [9.0, 0.0, 5.0]);
}

#[test]
fn a_mesh_that_is_scaled_flat_stays_visible() {
    let mut file = Gltf::triangle();
    file.json["nodes"][0]["scale"] = json!([2, 2, 0]);
    assert!(file.load().unwrap().instances[0].transform.determinant() > 0.0);
}

#[test]
fn the_default_scene_is_shown_unless_a_scene_file_picks_another() {
    let (folder, mut file) = (Folder::new(), Gltf::triangle());
    file.push("nodes", json!({ "mesh": 0, "translation": [0, 0, 3] }));
    file.json["scenes"] = json!([{ "name": "near", "nodes": [0] }, { "nodes": [1] }]);
    file.json["scene"] = 1.into();
    let scene = folder.load("two.glb", file.glb()).unwrap();
    assert_eq!(scene.bounds(), (Vec3::Z * 3.0, Vec3::new(1.0, 1.0, 3.0)));
    assert_one_notice(&scene, "other scenes");
    assert_is_the_triangle(&folder.load_ron(r#"objects: [(model: "two.glb", scene: "near")]"#).unwrap());
    assert_refused(folder.load_ron(r#"objects: [(model: "two.glb", scene: "naer")]"#), "did you mean `near`");
}

#[test]
fn cameras_keep_the_files_order_and_answer_to_each_of_their_names() {
    let mut file = Gltf::triangle();
    file.json["cameras"] = json!([
        { "name": "lens", "perspective": { "yfov": 0.5, "znear": 0.25, "zfar": 1, "aspectRatio": 9 } },
        { "orthographic": { "xmag": 9, "ymag": 2, "znear": 0, "zfar": 1 } },
    ]);
    file.push("nodes", json!({ "camera": 1 }));
    file.push("nodes", json!({ "camera": 0, "name": "tripod", "translation": [1, 2, 3], "rotation": [0, 1, 0, 1], "scale": [3, 3, 3] }));
    let scene = file.load().unwrap();
    assert_eq!(scene.camera_names(), ["tripod", "camera 1"]);
    let camera = scene.camera(None, 0.0).unwrap();
    assert_eq!(
        (camera.position, camera.projection, camera.near),
        (Vec3::new(1.0, 2.0, 3.0), Projection::Perspective { yfov: 0.5 }, 0.25)
    );
    assert_near(camera.rotation * Vec3::NEG_Z, [-1.0, 0.0, 0.0]);
    assert!(["tripod", "lens", "0"].iter().all(|name| scene.camera(Some(name), 0.0) == Ok(camera)));
    assert_eq!(scene.camera(Some("1"), 0.0).unwrap().projection, Projection::Orthographic { half_height: 2.0 });
    assert!(scene.camera(Some("Tripod"), 0.0).unwrap_err().message().contains("did you mean `tripod`"));
}

#[test]
fn a_bare_model_gets_a_sky_and_a_camera_that_sees_all_of_it_at_any_scale() {
    for scale in [1e-4, 1.0, 1e6] {
        let scene = Gltf::with_positions(&TRIANGLE.map(|value| value * scale)).load().unwrap();
        assert_one_notice(&scene, "default sky");
        assert_one_notice(&scene, "no camera");
        assert!(scene.environment.color.min_element() > 0.0);
        let camera = scene.camera(None, 0.0).unwrap();
        let Projection::Perspective { yfov } = camera.projection else { panic!("{camera:?}") };
        for corner in triangles_at(&scene, 0.0)[0] {
            let seen = camera.rotation.inverse() * (corner - camera.position);
            assert!(
                -seen.z > camera.near
                    && seen.x.abs().max(seen.y.abs()) < -seen.z * (yfov / 2.0).tan()
                    && seen.length() < 4.0 * scale
            );
        }
    }
}
