// Temporal upscale (section 2.1.1): in each block of span x span tiles, one tile a frame gets a new probe.
#import lightlab::frame::frame
#import gi::probes::probe::tile_counts

struct ScheduleSettings { spawn_span: i32 }

var<uniform> schedule_settings: ScheduleSettings;

// The queues of adaptive sampling (section 2.1.2).
struct Queues {
    // Spawns whose tile is all sky.
    idle: u32,
    // Spawns whose tile already has a probe.
    overrides: u32,
    // Tiles that show a surface, and have neither a probe nor a spawn.
    empty: u32,
    // Tiles with a probe and no spawn.
    spare: u32,
    // The empty tiles, then the spare ones.
    waiting: array<u32>,
}

// The block's first tile, and its extent: less than the span at the edges of the screen.
fn block_of(spawn: u32) -> vec4i {
    let span = schedule_settings.spawn_span;
    let columns = (tile_counts().x + span - 1) / span;
    let corner = vec2i(i32(spawn) % columns, i32(spawn) / columns) * span;
    return vec4i(corner, min(vec2i(span), tile_counts() - corner));
}

// Tiles take turns along the block's diagonals, so the screen is full after span x span frames.
fn scheduled_tile(spawn: u32) -> vec2i {
    let span = schedule_settings.spawn_span;
    let turn = i32(frame.index % u32(span * span));
    let block = block_of(spawn);
    return block.xy + vec2i(turn % span, (turn / span + turn) % span) % block.zw;
}
