//! `kapsi man` and `kapsi completions`

use clap::CommandFactory;
use clap_mangen::Man;

use crate::arguments::Arguments;
use crate::failure::Outcome;
use crate::job::Job;

pub fn completions(job: &Job, shell: clap_complete::Shell) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "kapsi", &mut script);
    if shell == clap_complete::Shell::Zsh {
        script = patched_for_zsh(&String::from_utf8_lossy(&script)).into_bytes();
    }
    Ok(job.console.bytes(&script)?)
}

/// The generated script takes the first word for a file, and looks for a subcommand only in the second.
fn patched_for_zsh(script: &str) -> String {
    // After a file, what follows is completed as if the file were not there.
    const AFTER_A_FILE: &str = "case $line[1] in\n(*.*|*/*) words[1]=kapsi; _kapsi && ret=0 ;;";
    let lines: Vec<&str> = script.lines().filter(|line| !line.starts_with("'::files ")).collect();
    (lines.join("\n") + "\n")
        .replace("$line[2]", "$line[1]")
        .replacen(":: :_kapsi_commands", ":: :{_kapsi_commands; _files}", 1)
        .replace("'*::files ", "'*:files ")
        .replacen("case $line[1] in", AFTER_A_FILE, 1)
}

/// One manual page, with a section for each subcommand.
pub fn man(job: &Job) -> Outcome {
    let command = Arguments::command();
    let whole = Man::new(command.clone());
    let mut page = Vec::new();
    whole.render_title(&mut page)?;
    whole.render_name_section(&mut page)?;
    whole.render_synopsis_section(&mut page)?;
    whole.render_options_section(&mut page)?;
    for subcommand in command.get_subcommands() {
        let part = Man::new(subcommand.clone());
        let mut section = Vec::new();
        part.render_description_section(&mut section)?;
        part.render_options_section(&mut section)?;
        let title = format!(".SH \"KAPSI {}\"", subcommand.get_name().to_uppercase());
        let section = String::from_utf8_lossy(&section).replace(".SH DESCRIPTION", &title);
        page.extend(section.replace(".SH OPTIONS", ".PP").bytes());
    }
    let mut examples = Vec::new();
    whole.render_extra_section(&mut examples)?;
    page.extend(String::from_utf8_lossy(&examples).replace(".SH EXTRA", ".SH EXAMPLES\n.nf").bytes());
    Ok(job.console.bytes(&page)?)
}
