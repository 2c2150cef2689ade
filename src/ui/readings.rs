//! Copies of ports on the CPU, kept fresh for as long as something shows them.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, TryRecvError};
use std::time::{Duration, Instant};

use super::background;
use crate::data::PortData;
use crate::diagnostic::Result;
use crate::gpu::{Gpu, Readback};
use crate::live::Live;

/// Large ports are read less often, so that looking at them costs the frame little.
const BYTES_PER_SECOND: f64 = 32e6;

/// By port and mip.
#[derive(Default)]
pub struct Readings(HashMap<(String, u32), Reading>);

#[derive(Default)]
struct Reading {
    data: Option<Arc<PortData>>,
    arriving: Option<Receiver<Result<PortData>>>,
    is_fresh: bool,
    is_asked_for: bool,
    rest_until: Option<Instant>,
}

/// Blocks this thread only. `Readback::wait` would also hold up the window's submissions.
pub fn receive(gpu: &Gpu, readback: &Readback) -> Result<PortData> {
    loop {
        match readback.try_take() {
            Some(data) => return data,
            None if gpu.is_lost() => gpu.check()?,
            None => std::thread::sleep(Duration::from_millis(2)),
        }
    }
}

impl Readings {
    /// The newest copy that has arrived. Fails once for each frame whose copy failed.
    pub fn get(
        &mut self,
        ctx: &egui::Context,
        gpu: &Gpu,
        live: &Live,
        port: &str,
        mip: u32,
    ) -> Result<Option<Arc<PortData>>> {
        let Some(bytes) = live.plan().and_then(|plan| plan.shape_of(port)).map(|shape| shape.bytes()) else {
            return Ok(None);
        };
        let reading = self.0.entry((port.to_owned(), mip)).or_default();
        reading.is_asked_for = true;
        match reading.arriving.as_ref().map(Receiver::try_recv) {
            Some(Err(TryRecvError::Empty)) | None => {}
            Some(arrived) => {
                reading.arriving = None;
                reading.data = arrived.ok().transpose()?.map(Arc::new);
            }
        }
        if !reading.is_fresh && reading.arriving.is_none() {
            match reading.rest_until.and_then(|end| end.checked_duration_since(Instant::now())) {
                Some(rest) => ctx.request_repaint_after(rest),
                None => {
                    reading.is_fresh = true;
                    reading.rest_until =
                        Some(Instant::now() + Duration::from_secs_f64(bytes as f64 / BYTES_PER_SECOND));
                    let (gpu, readback) = (gpu.clone(), live.read_mip(port, mip)?);
                    reading.arriving = Some(background::spawn(ctx, move || receive(&gpu, &readback)));
                }
            }
        }
        Ok(reading.data.clone())
    }

    /// A frame has been rendered.
    pub fn invalidate(&mut self) {
        self.0.values_mut().for_each(|reading| reading.is_fresh = false);
    }

    /// Forgets what this pass did not ask for.
    pub fn end_pass(&mut self) {
        self.0.retain(|_, reading| std::mem::take(&mut reading.is_asked_for));
    }
}
