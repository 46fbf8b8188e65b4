//! What every call of the interpreter goes through: it begins, and if it fails it changes nothing.

use std::mem;

use crate::base::fault::{Fallible, Fault};
use crate::render::report::Error;
use crate::render::settings::SettingNames;
use crate::render::verdicts::Context;
use crate::session::state::Session;
use crate::term::program::Checkpoint;

pub struct Runner {
    pub session: Session,
    pub naming: SettingNames,
    /// Those of the last call, in words.
    pub warnings: Vec<Error>,
}

pub fn context(session: &Session, naming: SettingNames) -> Context<'_> {
    Context { naming, greek: session.options.spelling().greek, files: &session.program.files }
}

impl Runner {
    /// Runs `action`, and gives with its result the state from before it.
    pub fn begin<T>(&mut self, action: impl FnOnce(&mut Session) -> Fallible<T>) -> Result<(T, Checkpoint), Error> {
        self.warnings.clear();
        let checkpoint = self.session.begin().map_err(|fault| self.report(fault))?;
        let result = action(&mut self.session);
        self.warnings = mem::take(&mut self.session.warnings).into_iter().map(|warning| self.report(warning)).collect();
        match result {
            Ok(result) => Ok((result, checkpoint)),
            Err(fault) => Err(self.fail(fault, checkpoint)),
        }
    }

    /// Runs `action`, and forgets what it has defined.
    pub fn call<T>(&mut self, action: impl FnOnce(&mut Session) -> Fallible<T>) -> Result<T, Error> {
        let (result, checkpoint) = self.begin(action)?;
        self.session.undo(checkpoint);
        Ok(result)
    }

    pub fn report(&self, fault: Fault) -> Error {
        Error::new(fault, &self.session.program.files, self.naming)
    }

    /// Puts a fault into words, and undoes the call that met it.
    pub fn fail(&mut self, fault: Fault, checkpoint: Checkpoint) -> Error {
        let error = self.report(fault);
        self.session.undo(checkpoint);
        error
    }
}
