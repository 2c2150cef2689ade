// How much of a new probe comes from its own rays, and how much from its history.
#import gi::lights::settled::settled_frames

struct RateSettings { probe_rate: f32 }

var<uniform> rate_settings: RateSettings;

// History is ignored for this many frames after the light has changed.
const FRAMES_WITHOUT_HISTORY: f32 = 12.0;

fn blend_rate() -> f32 {
    return clamp(FRAMES_WITHOUT_HISTORY / max(settled_frames(), 1.0), rate_settings.probe_rate, 1.0);
}
