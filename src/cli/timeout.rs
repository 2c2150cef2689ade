//! Ending the process while the GPU may be stuck.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::output::tell;
use crate::diagnostic::Diagnostic;
use crate::files::finish_writes;

/// Ends the process if it is still running after so many seconds. The frame writes its running pass to the result.
pub fn start(seconds: f32) -> Arc<Mutex<String>> {
    let running: Arc<Mutex<String>> = Arc::default();
    let watched = running.clone();
    std::thread::spawn(move || {
        std::thread::sleep(Duration::from_secs_f32(seconds));
        let doing = match watched.lock().unwrap_or_else(PoisonError::into_inner).as_str() {
            "" => "with no pass running".to_owned(),
            pass => format!("in the pass `{pass}`"),
        };
        tell(Diagnostic::error(format!("timed out after {seconds} s, {doing}")));
        exit_now(1);
    });
    running
}

/// Leaves no half-written file.
pub fn exit_now(code: i32) -> ! {
    let _no_more_writes = finish_writes();
    std::process::exit(code)
}
