//! Gives frames their drawings. A run of frames shares one layout, so a frame may wait for those after it.

use std::mem;

use super::frame::Frame;
use super::pictures::drawing::Drawing;
use super::pictures::layout::Slots;

/// The most pictures that wait to share a layout.
const LONGEST_RUN: usize = 64;

/// A frame that is ready, and whatever its caller keeps with it.
pub struct DrawnFrame<T> {
    pub frame: Frame,
    /// From 0 for the first term of each sequence.
    pub step: usize,
    pub drawing: Option<Drawing>,
    pub extra: T,
}

pub struct LayoutQueue<T> {
    step: usize,
    /// Frames whose pictures will share `slots`, each with the slots of its nodes.
    waiting: Vec<(DrawnFrame<T>, Vec<usize>)>,
    slots: Slots,
}

impl<T> Default for LayoutQueue<T> {
    fn default() -> Self {
        Self { step: 0, waiting: Vec::new(), slots: Slots::default() }
    }
}

impl<T> LayoutQueue<T> {
    /// The bytes of text that are waiting.
    pub fn bytes(&self) -> usize {
        self.waiting.iter().map(|(drawn, _)| drawn.frame.term.text.len()).sum()
    }

    /// The bytes that each waiting frame holds.
    pub fn sizes(&self) -> impl Iterator<Item = usize> {
        self.waiting.iter().map(|(drawn, _)| drawn.frame.bytes())
    }

    /// The step that a frame would be.
    pub fn step_of(&self, frame: &Frame) -> usize {
        if frame.came_by.is_none() { 0 } else { self.step + 1 }
    }

    /// Counts a frame, which need not be shown.
    pub fn count(&mut self, frame: &Frame) {
        self.step = self.step_of(frame);
    }

    /// Adds a frame, and gives those that are now ready, in order.
    pub fn push(&mut self, mut frame: Frame, extra: T) -> Vec<DrawnFrame<T>> {
        let is_first = frame.came_by.is_none();
        self.count(&frame);
        let Some(figure) = frame.figure.as_ref().filter(|figure| !figure.is_of_terms) else {
            let drawing = frame.figure.take().map(Drawing::in_rows);
            return vec![DrawnFrame { frame, step: self.step, drawing, extra }];
        };
        let mut wider = self.slots.clone();
        wider.add(figure);
        let starts_run = is_first || wider.is_sparse() || self.waiting.len() >= LONGEST_RUN;
        let ready = if starts_run { self.flush() } else { Vec::new() };
        let taken = self.slots.add(figure);
        self.waiting.push((DrawnFrame { frame, step: self.step, drawing: None, extra }, taken));
        ready
    }

    /// Gives all frames that are waiting.
    pub fn flush(&mut self) -> Vec<DrawnFrame<T>> {
        let arranged = mem::take(&mut self.slots).arrange();
        let mut ready = Vec::new();
        for (mut drawn, taken) in mem::take(&mut self.waiting) {
            drawn.drawing = drawn.frame.figure.take().map(|figure| Drawing::new(figure, &taken, &arranged));
            ready.push(drawn);
        }
        ready
    }
}
