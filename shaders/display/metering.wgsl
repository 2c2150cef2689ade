struct Metering {
    // The typical luminance that the display is adapted to; 0 until some light has been seen.
    brightness: f32,
    frames: u32,
}
