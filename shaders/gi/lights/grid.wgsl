// Draws a light for a point from the light grid.
#import lightlab::lights::{LightPick, light_probability, pick_light}
#import gi::lights::grid_layout::{LightGrid, grid_cell_at}

var<storage, read> light_grid: LightGrid;

// The probability is exact, and 0 if there is no light to draw.
fn pick_grid_light(position: vec3f, u: f32) -> LightPick {
    let slots = light_grid.shape.slots;
    if slots == 0u { return pick_light(u); }
    let list = grid_cell_at(light_grid.shape, position) * slots;
    let total = light_grid.entries[list + slots - 1u].cumulative;
    let escape = light_grid.entries[list + slots - 1u].escape;

    var light = 0u;
    var slot = 0u;
    if u < escape {
        light = pick_light(min(u / escape, 0.99999994)).index;
        // Lists that allow an escape keep each light in a slot of its own residue.
        slot = light % slots;
    } else {
        let wanted = min((u - escape) / (1.0 - escape), 0.9999998) * total;
        var end = slots - 1u;
        while slot < end {
            let middle = (slot + end) / 2u;
            if light_grid.entries[list + middle].cumulative > wanted { end = middle; } else { slot = middle + 1u; }
        }
        light = light_grid.entries[list + slot].light;
    }

    var probability = 0.0;
    if total > 0.0 && light_grid.entries[list + slot].light == light {
        probability = (1.0 - escape) * (light_grid.entries[list + slot].weight / total);
    }
    if escape > 0.0 { probability += escape * light_probability(light); }
    return LightPick(light, probability);
}
