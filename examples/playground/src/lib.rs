//! The module's side of the playground. The worker writes a request into [`request_buffer`] and calls [`answer`],
//! which calls its `reply` for each piece of the view as it comes. Both are JSON.

mod examples;
mod views;

use serde_json::Value;
use std::cell::RefCell;

#[link(wasm_import_module = "worker")]
unsafe extern "C" {
    /// The worker only reads these bytes, and only during the call.
    safe fn reply(start: *const u8, length: usize);
}

thread_local! {
    static REQUEST: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// Makes room for a request, and says where.
#[unsafe(no_mangle)]
pub extern "C" fn request_buffer(length: usize) -> *mut u8 {
    REQUEST.with_borrow_mut(|request| {
        *request = vec![0; length];
        request.as_mut_ptr()
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn answer() {
    let request: Value = serde_json::from_slice(&REQUEST.take()).unwrap_or_default();
    views::answer(&request, &|piece| {
        let text = piece.to_string();
        reply(text.as_ptr(), text.len());
    });
}
