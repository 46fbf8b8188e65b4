//! The module's side of the playground. The page or its worker writes a request into [`request_buffer`] and calls [`answer`],
//! which calls its `reply` for each piece of the view as it comes. Both are JSON.

mod examples;
mod exercises;
mod forms;
mod graph;
mod problems;
mod request;
mod results;

use request::{Reply, Request};
use serde_json::json;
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
    let request = Request(serde_json::from_slice(&REQUEST.take()).unwrap_or_default());
    answer_request(&request, &|piece| {
        let text = piece.to_string();
        reply(text.as_ptr(), text.len());
    });
}

fn answer_request(request: &Request, reply: Reply) {
    let ended = match request.text("view") {
        "results" => results::results(request, reply),
        "graph" => graph::graph(request, reply),
        "picture" => graph::picture(request, reply),
        "combinators" => forms::combinators(request, reply),
        "derivation" => forms::derivation(request, reply),
        "questions" => exercises::questions(request, reply),
        "marks" => exercises::marks(request, reply),
        _ => return reply(json!({"examples": examples::all()})),
    };
    // A view that has had enough interrupts the library.
    if let Err(error) = ended
        && error.kind() != kapsi::ErrorKind::Interrupted
    {
        reply(json!({"problem": problems::described(&error)}));
    }
}
