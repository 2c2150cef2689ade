//! `--dump` in each format, against a graph with known contents.

use super::*;

const SHADER: &str = "
    struct Inner { direction: vec3f, id: u32 }
    struct Row { count: atomic<i32>, inner: Inner, pair: array<f32, 2> }
    var<storage, read_write> rows: array<Row>;
    var ids: texture_storage_2d<rg32uint, write>;
    var picture: texture_storage_2d<rgba16float, write>;
    @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) id: vec3u) {
        atomicStore(&rows[id.x].count, -i32(id.x));
        rows[id.x].inner = Inner(vec3f(0.5, 1.5, f32(id.x)), 4000000000u);
        rows[id.x].pair = array(0.1, 2.0);
        textureStore(ids, id.xy, vec4u(id.x, 4000000001u, 0u, 0u));
        textureStore(picture, id.xy, vec4f(1.0));
    }";

const GRAPH: &str = r#"(version: 1, outputs: { "radiance": "fill.picture" }, nodes: { "fill": Compute(
    shader: "fill.wgsl", threads: "2",
    outputs: { "rows": Buffer(count: "2"), "ids": Texture(size: "(2, 1)"), "picture": Texture(size: "(2, 1)") },
)})"#;

fn dump(port: &str, file: &str) -> Vec<u8> {
    let scratch = scratch();
    scratch.write("fill.wgsl", SHADER);
    scratch.write("graph.ron", GRAPH);
    scratch.render(&format!("graph.ron {TINY} --dump fill.{port}={file}"));
    std::fs::read(scratch.path(file)).unwrap()
}

/// The header's dictionary, and the data.
fn split_npy(bytes: &[u8]) -> (&str, &[u8]) {
    assert_eq!(&bytes[..8], b"\x93NUMPY\x03\x00");
    let (header, data) = bytes[12..].split_at(u32::from_le_bytes(bytes[8..12].try_into().unwrap()) as usize);
    assert_eq!((12 + header.len()) % 64, 0);
    (str::from_utf8(header).unwrap().trim_end(), data)
}

#[test]
fn csv_has_a_column_for_every_number() {
    let expected = "count,inner.direction.x,inner.direction.y,inner.direction.z,inner.id,pair[0],pair[1]\n\
        0,0.5,1.5,0.0,4000000000,0.1,2.0\n-1,0.5,1.5,1.0,4000000000,0.1,2.0\n";
    assert_eq!(dump("rows", "rows.csv"), expected.as_bytes());
    assert_eq!(dump("ids", "ids.csv"), b"x,y,r,g\n0,0,0,4000000001\n1,0,1,4000000001\n");
}

#[test]
fn json_keeps_the_nesting() {
    let rows: serde_json::Value = serde_json::from_slice(&dump("rows", "rows.json")).unwrap();
    let second = serde_json::json!({ "count": -1, "inner": { "direction": [0.5, 1.5, 1.0], "id": 4000000000_u32 }, "pair": [0.1, 2.0] });
    assert_eq!(rows[1], second);
    assert_eq!(dump("ids", "ids.json"), b"[[[0,4000000001],[1,4000000001]]]\n");
}

#[test]
fn npy_has_field_names_and_no_padding() {
    let bytes = dump("rows", "rows.npy");
    let (header, data) = split_npy(&bytes);
    let descr = "[('count', '<i4', ()), ('inner', [('direction', '<f4', (3,)), ('id', '<u4', ()), ], ()), ('pair', '<f4', (2,)), ]";
    assert_eq!(header, format!("{{'descr': {descr}, 'fortran_order': False, 'shape': (2,)}}"));
    let second = [
        u32::MAX,
        0.5_f32.to_bits(),
        1.5_f32.to_bits(),
        1_f32.to_bits(),
        4000000000,
        0.1_f32.to_bits(),
        2_f32.to_bits(),
    ];
    assert_eq!(data[28..], second.map(u32::to_le_bytes).concat());

    let bytes = dump("ids", "ids.npy");
    let expected = [0_u32, 4000000001, 1, 4000000001].map(u32::to_le_bytes).concat();
    assert_eq!(split_npy(&bytes), ("{'descr': '<u4', 'fortran_order': False, 'shape': (1,2,2,)}", &expected[..]));
}
