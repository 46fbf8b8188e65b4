//! The list of what a language has built in.

use std::sync::Arc;

use crate::base::fault::Fallible;
use crate::base::source::Source;
use crate::languages::built_in::{commented_definitions, commented_specifications};
use crate::session::options::Options;
use crate::session::state::Session;
use crate::types::notation::TypeStyle;

/// A name that a language has built in.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BuiltIn {
    /// The name.
    pub name: String,
    /// Its type, if it has one.
    pub signature: Option<String>,
    /// A term of the language that it equals, if there is one.
    pub definition: Option<String>,
    /// What it does, in a line.
    pub meaning: String,
}

pub(super) fn built_ins(options: &Options) -> Vec<BuiltIn> {
    let profile = options.profile();
    let mut listed = Vec::new();
    for described in profile.constants().filter(|described| options.prelude || !described.is_in_prelude()) {
        listed.push(BuiltIn {
            name: described.name.into(),
            signature: Some(described.signature.into()),
            definition: described.is_in_prelude().then(|| described.definition.into()),
            meaning: described.meaning.into(),
        });
    }
    let prelude = if options.prelude { (profile.prelude)(options.own_evaluation()) } else { None };
    let library = profile.library.filter(|library| library.is_listed).map(|library| library.text);
    let Some(text) = prelude.as_deref().or(library) else { return listed };

    let mut typist = Session::new(Options { language: options.language, ..Options::default() }, Arc::default());
    let has_read = typist.begin().and_then(|_| typist.read(&[Source::from(library.unwrap_or(""))])).is_ok();
    if profile.has_scripts() {
        for [name, signature, meaning] in commented_specifications(text) {
            if typist.program.is_defined(name) {
                let signature = Some(signature.into());
                listed.push(BuiltIn { name: name.into(), signature, definition: None, meaning: meaning.into() });
            }
        }
        return listed;
    }
    for [head, body, meaning] in commented_definitions(text) {
        let (name, definition) = match head.split_once(' ') {
            Some((name, parameters)) => (name, format!("λ{parameters}. {body}")),
            None => (head, body.to_owned()),
        };
        listed.push(BuiltIn {
            name: name.into(),
            signature: if has_read { type_of_name(&mut typist, name).ok() } else { None },
            definition: Some(definition),
            meaning: meaning.into(),
        });
    }
    listed
}

fn type_of_name(session: &mut Session, name: &str) -> Fallible<String> {
    let term = session.read_term(&name.into())?;
    let scheme = session.types.of_term(&session.program, term)?;
    Ok(session.types.print(&scheme, TypeStyle::Modern)?)
}
