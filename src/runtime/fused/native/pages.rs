//! Executable memory, and the jump into it.
//!
//! A page is writable or executable, never both. It is made writable only while no code in it is running: pages belong
//! to one gear, whose native code has returned before anything is added.
#![allow(unsafe_code)]

use memmap2::{Mmap, MmapMut};

/// Small enough that changing its protection is quick.
const CHUNK: usize = 64 << 10;
/// Fragments start where a processor starts to fetch.
const ALIGNMENT: usize = 32;

#[derive(Clone, Copy)]
pub struct CodeAddress(usize);

impl CodeAddress {
    pub fn bits(self) -> u64 {
        self.0 as u64
    }
}

#[derive(Default)]
pub struct Pages {
    chunks: Vec<Mmap>,
    /// Bytes of the last chunk.
    used: usize,
    is_broken: bool,
}

impl Pages {
    pub fn bytes(&self) -> usize {
        self.chunks.len() * CHUNK
    }

    /// Whether the system has refused something. Code that was added before may then be gone.
    pub fn is_broken(&self) -> bool {
        self.is_broken
    }

    pub fn add(&mut self, code: &[u8]) -> Option<CodeAddress> {
        let address = self.write(code).ok();
        self.is_broken |= address.is_none();
        address
    }

    fn write(&mut self, code: &[u8]) -> std::io::Result<CodeAddress> {
        let mut start = self.used.next_multiple_of(ALIGNMENT);
        let mut writable = match self.chunks.pop_if(|chunk| start + code.len() <= chunk.len()) {
            Some(chunk) => chunk.make_mut()?,
            None => {
                start = 0;
                MmapMut::map_anon(code.len().next_multiple_of(CHUNK))?
            }
        };
        self.used = start + code.len();
        writable[start..self.used].copy_from_slice(code);
        let executable = writable.make_exec()?;
        let written = executable[start..self.used].as_ptr_range();
        #[cfg(target_arch = "aarch64")]
        // SAFETY: the range is mapped.
        if !unsafe { clear_cache::clear_cache(written.start, written.end) } {
            return Err(std::io::ErrorKind::Unsupported.into());
        }
        self.chunks.push(executable);
        Ok(CodeAddress(written.start.expose_provenance()))
    }
}

/// Runs the fragment at `start` through the trampoline of `routines.rs`, and gives the number of the reason why it
/// exits.
///
/// # Safety
///
/// - `trampoline` is that routine. `start` and each code address in the table are fragments, in [`Pages`] that are
///   alive and not broken.
/// - The table is laid out as `table.rs` says, with a word for every entry.
/// - The state in it is one that the fragment at `start` was compiled for, on a heap where the bytecode could be run.
pub unsafe fn run(trampoline: CodeAddress, start: u64, table: &mut [u64]) -> u64 {
    let code: *const u8 = std::ptr::with_exposed_provenance(trampoline.0);
    // SAFETY: by the contract. The trampoline has this signature, in the system's calling convention.
    unsafe {
        let trampoline: extern "C" fn(*mut u64, u64) -> u64 = std::mem::transmute(code);
        trampoline(table.as_mut_ptr(), start)
    }
}
