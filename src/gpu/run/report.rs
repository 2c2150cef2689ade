//! What the GPU tells about a frame: times, counters, prints and failed asserts.

use std::fmt;

use glam::UVec3;

use crate::graph::Plan;
use crate::shader::{DataType, DebugSite};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct FrameReport {
    /// The frame's `frame.index`.
    pub frame: u32,
    /// In the order that they ran; empty if the adapter has no timestamps.
    pub passes: Vec<PassTime>,
    pub counters: Vec<(String, f64)>,
    pub prints: Vec<Printed>,
    /// Prints past the log's capacity.
    pub lost_prints: u32,
    pub failed_asserts: Vec<FailedAssert>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct PassTime {
    pub name: String,
    pub group: Option<String>,
    /// From the start of the frame's first pass.
    pub start_ms: f64,
    pub ms: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Printed {
    pub pass: String,
    pub site: DebugSite,
    pub value: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct FailedAssert {
    pub pass: String,
    pub site: DebugSite,
    pub count: u32,
    /// One of those that failed, if the pass knows its threads.
    pub thread: Option<UVec3>,
}

impl FrameReport {
    pub(super) fn read_times(&mut self, plan: &Plan, bytes: &[u8], nanoseconds_per_tick: f32) {
        let ticks: Vec<u64> = bytes.as_chunks().0.iter().copied().map(u64::from_le_bytes).collect();
        let ms = |from: u64, to: u64| to.saturating_sub(from) as f64 * f64::from(nanoseconds_per_tick) / 1e6;
        let times = plan.passes.iter().zip(ticks.as_chunks().0).map(|(pass, [start, end])| PassTime {
            name: pass.name.clone(),
            group: pass.group.clone(),
            start_ms: ms(ticks[0], *start),
            ms: ms(*start, *end),
        });
        self.passes = times.collect();
    }

    /// `ty` is the `DebugLog` of `lightlab::debug`.
    pub(super) fn read_debug_log(&mut self, plan: &Plan, ty: &DataType, bytes: &[u8]) {
        let word = |path: String| {
            ty.field(&path, 0).ok().map(|(offset, scalar)| scalar.bits(&bytes[offset as usize..]) as u32)
        };
        let origin = |record: &str| {
            let (pass, id) =
                (plan.passes.get(word(format!("{record}.pass_index"))? as usize)?, word(format!("{record}.site"))?);
            Some((pass.name.clone(), pass.program.shader.debug_sites.iter().find(|site| site.id == id)?.clone()))
        };
        let print_count = word("print_count".into()).unwrap_or(0);
        let print = |index: u32| {
            let (pass, site) = origin(&format!("prints[{index}]"))?;
            let bits: Vec<u32> = (0..4).filter_map(|axis| word(format!("prints[{index}].value[{axis}]"))).collect();
            Some(Printed { pass, value: show(&site.function, &bits)?, site })
        };
        self.prints = (0..print_count).map_while(print).collect();
        self.lost_prints = print_count - self.prints.len() as u32;

        let counts =
            (0..).map_while(|slot| Some((format!("failures[{slot}]"), word(format!("failures[{slot}].count"))?)));
        let failure = |(record, count): (String, u32)| {
            let (pass, site) = origin(&record)?;
            let thread = UVec3::from_array([0, 1, 2].map(|axis| word(format!("{record}.thread[{axis}]")).unwrap_or(0)));
            Some(FailedAssert { pass, site, count, thread: (thread.z < u32::MAX - 1).then_some(thread) })
        };
        self.failed_asserts = counts.filter(|(_, count)| *count > 0).filter_map(failure).collect();
        self.failed_asserts
            .sort_by_key(|failed| (plan.passes.iter().position(|pass| pass.name == failed.pass), failed.site.line));
    }
}

fn show(function: &str, bits: &[u32]) -> Option<String> {
    let floats = |count: usize| {
        Some(
            bits.get(..count)?.iter().map(|bits| format!("{:?}", f32::from_bits(*bits))).collect::<Vec<_>>().join(", "),
        )
    };
    match function {
        "print_u32" => Some(bits.first()?.to_string()),
        "print_i32" => Some(bits.first()?.cast_signed().to_string()),
        "print_f32" => floats(1),
        vector => Some(format!("({})", floats(vector.matches(char::is_numeric).next()?.parse().ok()?)?)),
    }
}

impl fmt::Display for Printed {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let DebugSite { file, line, argument, .. } = &self.site;
        write!(out, "{}:{line}: {}: {argument} = {}", file.display(), self.pass, self.value)
    }
}

impl fmt::Display for FailedAssert {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let DebugSite { file, line, argument, .. } = &self.site;
        write!(out, "{}:{line}: {}: assert({argument}) failed {} time(s)", file.display(), self.pass, self.count)?;
        self.thread.map_or(Ok(()), |thread| write!(out, ", such as in thread {},{},{}", thread.x, thread.y, thread.z))
    }
}
