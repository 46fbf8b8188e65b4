//! Ctrl-C. The interpreter's monitor sees it within milliseconds, and ends the work in good order.

use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

pub const STATUS: u8 = 130;

/// How long a run may take to stop by itself: it may be waiting for input, or multiplying.
const GRACE: Duration = Duration::from_millis(400);

static PRESSED: AtomicBool = AtomicBool::new(false);
static IN_REPL: AtomicBool = AtomicBool::new(false);

pub fn listen() {
    // Without a handler Ctrl-C still ends the process, only less tidily.
    _ = ctrlc::set_handler(|| {
        PRESSED.store(true, Relaxed);
        if !IN_REPL.load(Relaxed) {
            std::thread::sleep(GRACE);
            _ = writeln!(std::io::stderr(), "error: interrupted");
            die();
        }
    });
}

/// Ends the process by the signal where there is one. Only then does a shell stop the loop that it is in.
pub fn die() -> ! {
    #[cfg(unix)]
    {
        _ = signal_hook::low_level::emulate_default_handler(signal_hook::consts::SIGINT);
    }
    std::process::exit(STATUS.into())
}

pub fn is_pressed() -> bool {
    PRESSED.load(Relaxed)
}

/// Forgets an earlier Ctrl-C, and lets the next one end only the work in hand.
pub fn start_entry() {
    IN_REPL.store(true, Relaxed);
    PRESSED.store(false, Relaxed);
}
