//! Cranelift, set up for this processor, and the routines that it makes once.

use std::sync::LazyLock;

use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::Function;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};

use super::pages::{CodeAddress, Pages};
use super::routines;
use super::table::ExitReason;

/// Nothing if this processor or this system will not do.
pub static ROUTINES: LazyLock<Option<Routines>> = LazyLock::new(Routines::new);

pub struct Routines {
    isa: OwnedTargetIsa,
    /// Never added to again, so any thread may run them.
    _pages: Pages,
    pub trampoline: CodeAddress,
    pub enter: CodeAddress,
    pub finish: CodeAddress,
    pub indirection: CodeAddress,
    pub value_without_code: CodeAddress,
    pub make_partial: CodeAddress,
    /// For each of [`ExitReason::ALL`].
    pub exit: Vec<CodeAddress>,
}

fn host() -> Option<OwnedTargetIsa> {
    let mut flags = settings::builder();
    let chosen = [
        // The plan has been optimised already.
        ("opt_level", "none"),
        ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
        ("enable_pinned_reg", "true"),
        // Tail calls need them on x86-64.
        ("preserve_frame_pointers", if cfg!(target_arch = "x86_64") { "true" } else { "false" }),
        ("unwind_info", "false"),
    ];
    for (name, value) in chosen {
        flags.set(name, value).expect("Cranelift has this setting");
    }
    cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()
}

impl Routines {
    fn new() -> Option<Self> {
        let isa = host()?;
        let mut compiler = Compiler { isa: isa.clone(), context: Context::new(), pages: Pages::default() };
        let mut add = |write: &dyn Fn(&mut Function)| {
            write(compiler.begin());
            compiler.finish()
        };
        let exit = ExitReason::ALL.iter().map(|&reason| add(&|function| routines::exit(function, reason)));
        Some(Self {
            exit: exit.collect::<Option<_>>()?,
            trampoline: add(&routines::trampoline)?,
            enter: add(&routines::enter)?,
            finish: add(&routines::finish)?,
            indirection: add(&routines::indirection)?,
            value_without_code: add(&routines::value_without_code)?,
            make_partial: add(&routines::make_partial)?,
            _pages: compiler.pages,
            isa,
        })
    }
}

pub struct Compiler {
    isa: OwnedTargetIsa,
    context: Context,
    pub pages: Pages,
}

impl Compiler {
    pub fn new(routines: &Routines) -> Self {
        Self { isa: routines.isa.clone(), context: Context::new(), pages: Pages::default() }
    }

    /// An empty function to write, in the system's calling convention.
    pub fn begin(&mut self) -> &mut Function {
        self.context.clear();
        self.context.func.signature.call_conv = self.isa.default_call_conv();
        &mut self.context.func
    }

    /// Compiles that function.
    pub fn finish(&mut self) -> Option<CodeAddress> {
        let compiled = match self.context.compile(&*self.isa, &mut ControlPlane::default()) {
            Ok(compiled) => compiled,
            Err(error) if cfg!(debug_assertions) => panic!("{:?}\n{}", error.inner, error.func),
            Err(_) => return None,
        };
        // A fragment reaches others only through the table, so there is nothing to link.
        if compiled.buffer.relocs().is_empty() { self.pages.add(compiled.code_buffer()) } else { None }
    }
}
