// Print and assert. Call them with one argument, as in `print_f32(x)` or `assert(x > 0.0)`: the host adds
// `site`, which stands for the file and line. While debugging is off they compile to nothing.

#ifdef DEBUG
const PRINT_CAPACITY: u32 = 1024u;
const ASSERT_CAPACITY: u32 = 256u;

struct Printed {
    site: u32,
    pass_index: u32,
    value: vec4u,
}

struct Failed {
    site: atomic<u32>,
    count: atomic<u32>,
    pass_index: u32,
    thread: vec3u,
}

struct DebugLog {
    print_count: atomic<u32>,
    prints: array<Printed, PRINT_CAPACITY>,
    failures: array<Failed, ASSERT_CAPACITY>,
}

struct DebugPass {
    debug_target: vec3u,
    debug_pass: u32,
}

var<storage, read_write> debug_log: DebugLog;
var<uniform> debug_settings: DebugPass;
// The host sets this to `global_invocation_id` in a compute pass.
var<private> debug_thread: vec3u = vec3u(0xfffffffeu);
#endif

// Makes this invocation count as the given pixel: for fragment shaders, and passes whose threads are not pixels.
fn debug_as_pixel(pixel: vec2u) {
#ifdef DEBUG
    debug_thread = vec3u(pixel, 0u);
#endif
}

fn print_bits(site: u32, bits: vec4u) {
#ifdef DEBUG
    if any(debug_thread != debug_settings.debug_target) { return; }
    let index = atomicAdd(&debug_log.print_count, 1u);
    if index < PRINT_CAPACITY {
        debug_log.prints[index] = Printed(site, debug_settings.debug_pass, bits);
    }
#endif
}

fn print_u32(site: u32, value: u32) { print_bits(site, vec4u(value)); }
fn print_i32(site: u32, value: i32) { print_bits(site, vec4u(bitcast<u32>(value))); }
fn print_f32(site: u32, value: f32) { print_bits(site, vec4u(bitcast<u32>(value))); }
fn print_vec2f(site: u32, value: vec2f) { print_bits(site, bitcast<vec4u>(value.xyxy)); }
fn print_vec3f(site: u32, value: vec3f) { print_bits(site, bitcast<vec4u>(value.xyzz)); }
fn print_vec4f(site: u32, value: vec4f) { print_bits(site, bitcast<vec4u>(value)); }

// Counts failures in every thread, not only the chosen one.
fn assert(site: u32, condition: bool) {
#ifdef DEBUG
    if condition { return; }
    var tried = 0u;
    while tried < ASSERT_CAPACITY {
        let slot = (site + tried) % ASSERT_CAPACITY;
        let claim = atomicCompareExchangeWeak(&debug_log.failures[slot].site, 0u, site);
        if claim.exchanged {
            debug_log.failures[slot].pass_index = debug_settings.debug_pass;
            debug_log.failures[slot].thread = debug_thread;
        }
        if claim.exchanged || claim.old_value == site {
            atomicAdd(&debug_log.failures[slot].count, 1u);
            return;
        }
        // A weak exchange may fail on a free slot, which is then tried again.
        tried += u32(claim.old_value != 0u);
    }
#endif
}
