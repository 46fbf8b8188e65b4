//! What the planner has found out about each result. That holds to the end of the block in which it was found.

use std::mem;

use crate::runtime::fused::plan::Var;

#[derive(Clone, Default)]
pub enum Note {
    #[default]
    Nothing,
    /// It has been reduced, allocated or forced, and is now this.
    Became(Var),
    /// A suspended application whose value is being planned. Its parts are no longer reached through it.
    BlackHole,
    /// A test has shown its constructor's tag, and these are its fields.
    Constructed(u32, Vec<Var>),
}

#[derive(Default)]
pub struct Notes {
    notes: Vec<Note>,
    /// Each note that has been replaced, so that it can be put back.
    trail: Vec<(Var, Note)>,
}

impl Notes {
    pub fn get(&self, var: Var) -> &Note {
        self.notes.get(var.0 as usize).unwrap_or(&Note::Nothing)
    }

    pub fn set(&mut self, var: Var, note: Note) {
        let index = var.0 as usize;
        if index >= self.notes.len() {
            self.notes.resize(index + 1, Note::Nothing);
        }
        self.trail.push((var, mem::replace(&mut self.notes[index], note)));
    }

    /// What a result has become by now.
    pub fn resolve(&self, mut var: Var) -> Var {
        while let &Note::Became(next) = self.get(var) {
            var = next;
        }
        var
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo_to(&mut self, mark: usize) {
        for (var, note) in self.trail.drain(mark..).rev() {
            self.notes[var.0 as usize] = note;
        }
    }
}
