//! A value as text that is written as it is computed, in a language whose programs also read their input and files.

use std::io::{self, Read, Write};
use std::sync::Arc;

use super::config::EngineConfig;
use super::replay::Recording;
use super::second_run::with_origins;
use super::stages::Runnable;
use super::state::Session;
use super::streaming::Buffers;
use crate::base::fault::{Fallible, Note};
use crate::base::meter::{Meter, Stop};
use crate::base::reservation::Reservation;
use crate::base::source::{FileModes, Importer};
use crate::base::text::abridged;
use crate::print::halts::as_fault;
use crate::runtime::context::{Channel, Port};

/// What the statements of one call read and write.
pub struct Outside<'a> {
    buffers: Buffers<&'a mut dyn Read, &'a mut dyn Write>,
    recording: Recording,
}

impl<'a> Outside<'a> {
    pub fn new(input: &'a mut dyn Read, output: &'a mut dyn Write, errors: &'a mut dyn Write) -> Self {
        Self { buffers: Buffers::new(input, output, Some(errors)), recording: Recording::default() }
    }

    /// Writes a line to the output.
    pub fn line(&mut self, line: &str) -> Fallible<()> {
        _ = line.bytes().chain([b'\n']).try_for_each(|byte| self.buffers.write(byte));
        self.buffers.finish()
    }

    /// The values of definitions must not hold this call's input for the next.
    pub fn close(self, session: &mut Session) {
        if self.recording.has_input() {
            session.forget_values();
        }
    }
}

/// Text that is kept and not written.
struct Collected {
    bytes: Vec<u8>,
    /// Whether it has what goes to either channel, as a terminal would.
    has_errors: bool,
    reservation: Reservation,
}

/// The outside of one statement's run.
struct TextPort<'a, 'o> {
    outside: &'a mut Outside<'o>,
    importer: Option<Importer>,
    file_modes: Option<FileModes>,
    meter: Arc<Meter>,
    collected: Option<Collected>,
    channel: Channel,
    ends_in_newline: bool,
}

impl Port for TextPort<'_, '_> {
    fn read(&mut self) -> Result<Option<u8>, Stop> {
        let byte = self.outside.buffers.read()?;
        self.outside.recording.add_byte(byte);
        Ok(byte)
    }

    fn write(&mut self, byte: u8) -> Result<(), Stop> {
        if self.channel == Channel::Output {
            self.ends_in_newline = byte == b'\n';
        }
        match &mut self.collected {
            Some(collected) if self.channel == Channel::Output || collected.has_errors => {
                collected.bytes.push(byte);
                self.meter.check_output(collected.bytes.len() as u64)?;
                collected.reservation.resize(collected.bytes.capacity())
            }
            _ => self.outside.buffers.write(byte),
        }
    }

    fn tick(&mut self) -> Result<(), Stop> {
        self.outside.buffers.tick()
    }

    fn switch_to(&mut self, channel: Channel) -> Result<(), Stop> {
        self.channel = channel;
        self.outside.buffers.switch_to(channel)
    }

    fn read_file(&mut self, name: &str) -> Result<Vec<u8>, String> {
        // It may be a pipe, which waits for what has been written.
        _ = self.outside.buffers.flush();
        let contents = self.contents(name);
        self.outside.recording.add_file(name, &contents);
        contents
    }

    fn file_mode(&mut self, name: &str) -> String {
        let mode = self.file_modes.as_mut().map_or_else(String::new, |modes| modes(name));
        self.outside.recording.add_mode(name, &mode);
        mode
    }
}

impl TextPort<'_, '_> {
    fn contents(&mut self, name: &str) -> Result<Vec<u8>, String> {
        let importer = self.importer.as_mut().ok_or("there are no files here")?;
        let source = importer("", name)?.ok_or("there is no such file")?;
        let limit = self.meter.limits().source;
        source.check_length(limit).map_err(|_| format!("it has more than the {limit} bytes that one file may have"))?;
        Ok(source.bytes().to_vec())
    }
}

/// Writes the text that a term is, and ends its last line.
pub fn write_text(session: &mut Session, config: EngineConfig, term: Runnable, outside: &mut Outside) -> Fallible<()> {
    run(session, config, term, outside, None).1
}

/// The same text without its final newline, within the limit on output. With no outside, the input is empty and what
/// would go to standard error is a part of the text.
pub fn collect_text(
    session: &mut Session,
    config: EngineConfig,
    term: Runnable,
    outside: Option<&mut Outside>,
) -> Fallible<String> {
    let reservation = Reservation::new(&session.meter);
    let collected = Some(Collected { bytes: Vec::new(), has_errors: outside.is_none(), reservation });
    let (collected, ran) = match outside {
        Some(outside) => run(session, config, term, outside, collected),
        None => {
            let (mut input, mut output, mut errors) = (io::empty(), io::sink(), io::sink());
            let mut nothing = Outside::new(&mut input, &mut output, &mut errors);
            let ran = run(session, config, term, &mut nothing, collected);
            nothing.close(session);
            ran
        }
    };
    let mut text =
        String::from_utf8(collected).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into());
    if let Err(mut fault) = ran {
        if !text.is_empty() {
            fault.notes.push(Note::PartialResult(abridged(&text, 200).replace('\n', "\\n")));
        }
        return Err(fault);
    }
    if text.ends_with('\n') {
        text.pop();
    }
    Ok(text)
}

/// Gives what has been collected, and how the run has ended.
fn run(
    session: &mut Session,
    config: EngineConfig,
    term: Runnable,
    outside: &mut Outside,
    collected: Option<Collected>,
) -> (Vec<u8>, Fallible<()>) {
    let mut port = TextPort {
        outside,
        importer: session.importer.take(),
        file_modes: session.file_modes.take(),
        meter: session.meter.clone(),
        collected,
        channel: Channel::Output,
        ends_in_newline: false,
    };
    let ran = run_on(session, config, term, &mut port);
    session.importer = port.importer.take();
    session.file_modes = port.file_modes.take();
    _ = port.switch_to(Channel::Output);
    if ran.is_ok() && port.collected.is_none() && !port.ends_in_newline {
        _ = port.write(b'\n');
    }
    let bytes = port.collected.map_or_else(Vec::new, |collected| collected.bytes);

    let ended = outside.buffers.finish().and_then(|()| {
        session.exit_code = ran.map_err(|fault| match outside.recording.replay() {
            Some(mut replay) if !config.is_tracked() => {
                with_origins(session, fault, |session, config| run_on(session, config, term, &mut replay).map(drop))
            }
            _ => fault,
        })?;
        Ok(())
    });
    (bytes, ended)
}

/// Gives the status that the program has ended with.
fn run_on(session: &mut Session, config: EngineConfig, term: Runnable, port: &mut dyn Port) -> Fallible<u64> {
    session.with_engine(config, |engine, program| {
        engine.push(program, term)?;
        engine.reducer.write_text(port).map_err(|halt| as_fault(halt, &program.terms.symbols))
    })
}
