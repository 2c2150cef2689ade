// The probes that a pixel takes its light from (section 2.4.1).
#import lightlab::packing::{unpack_direction, unpack_radiance}
#import lightlab::sampling::basis_around
#import gbuffer::read::Geometry
#import gi::probes::atlas::{probe_at, probe_cells}
#import gi::probes::octahedral::cell_of_direction
#import gi::probes::probe::{PROBE_CELLS, Probe, TILE_PIXELS, tile_index, tile_of, unpack_pixel}
#import gi::probes::reuse::{cell_size_at, depth_weight, distance_from_plane, eighth_power, is_behind_wall, view_depth}
#import gi::probes::search::find_closest_probe

// The pixels of its own probe and of three on its side of that one; 0 where there is none, or a duplicate.
fn surrounding_probes(pixel: vec2i) -> vec4u {
    let tile = pixel / TILE_PIXELS;
    var found = vec4u(find_closest_probe(tile, vec2i(0)), 0u, 0u, 0u);
    let side = select(vec2i(1), vec2i(-1), pixel < unpack_pixel(found.x));
    for (var i = 1; i < 4; i++) {
        let other = find_closest_probe(tile, side * vec2i(i & 1, i >> 1u));
        found = select(found, vec4u(other), vec4i(0, 1, 2, 3) == vec4i(select(i, -1, any(found == vec4u(other)))));
    }
    return found;
}

// The edge-aware weight of a probe; 0 if it lies on another surface.
fn probe_weight(probe: Probe, here: Geometry) -> f32 {
    let is_near = distance_from_plane(probe.position, here.position, here.geometric_normal) <= cell_size_at(here.depth);
    let facing = saturate(dot(unpack_direction(probe.normal), here.geometric_normal));
    let weight = depth_weight(here.depth, view_depth(probe.position)) * eighth_power(facing);
    return select(0.0, weight, is_near & !is_behind_wall(probe, here.position));
}

// The radiance that reaches a pixel from `direction`, as its probes saw it. w is 0 if none of them can tell.
fn probe_radiance(pixel: vec2i, here: Geometry, direction: vec3f) -> vec4f {
    let pixels = surrounding_probes(pixel);
    var sum = vec4f(0.0);
    for (var i = 0; i < 4; i++) {
        if pixels[i] == 0u { continue; }
        let probe = probe_at(tile_of(pixels[i]));
        let weight = probe_weight(probe, here);
        let local = direction * basis_around(unpack_direction(probe.normal));
        if weight <= 0.0 || local.z <= 0.0 { continue; }
        let cell = probe_cells[tile_index(tile_of(pixels[i])) * PROBE_CELLS + cell_of_direction(local)];
        sum += weight * vec4f(unpack_radiance(cell.radiance), 1.0);
    }
    return select(vec4f(0.0), sum / sum.w, sum.w > 1e-20);
}
