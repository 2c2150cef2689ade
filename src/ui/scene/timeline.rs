//! Scrubbing and holding the scene's animation, while frames go on.

use egui::{Slider, SliderClamping, Ui};

use crate::ui::Session;

/// Shows nothing for a still scene.
pub fn show(ui: &mut Ui, session: &mut Session) {
    let scene = session.stage.scene();
    let (duration, clock) = (scene.duration(), &mut session.clock);
    if duration <= 0.0 {
        return;
    }
    ui.separator();
    let animate = ui.checkbox(&mut clock.animate, "Animate");
    let label = animate.on_hover_text("Off holds the scene still while frames go on, so that the picture can settle.");
    if !scene.loops() {
        ui.checkbox(&mut clock.looping, "Loop").on_hover_text("Starts again after the last key.");
    }
    let mut time =
        if scene.loops() && clock.time > duration { clock.time % duration } else { clock.time.min(duration) };
    ui.spacing_mut().interact_size.x = 60.0;
    ui.spacing_mut().slider_width = (ui.available_width() - 60.0 - ui.spacing().item_spacing.x).max(24.0);
    let slider = Slider::new(&mut time, 0.0..=duration).clamping(SliderClamping::Edits).update_while_editing(false);
    let slider = slider.custom_formatter(|time, _| format!("{time:.2}")).suffix(" s").smart_aim(false);
    let response = ui.add(slider).labelled_by(label.id);
    if response.changed() {
        // Someone who picks a moment wants to look at it.
        (clock.time, clock.animate) = (time, false);
    }
}
