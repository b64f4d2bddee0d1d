//! The list of commands in `cmc --help`, grouped by what they are for. clap has only one list.

use clap::{Command, CommandFactory};

use super::arguments::Cmc;

const GROUPS: &[(&str, &[&str])] = &[
    ("Run a program", &["run", "check", "debug", "explain"]),
    (
        "See the phases",
        &["tokens", "tree", "symbols", "tac", "cfg", "opt", "asm", "emit", "report", "explore"],
    ),
    ("Test and grade compilers", &["test", "probe", "fuzz", "reduce", "gen", "grade"]),
    ("Set up an editor or a shell", &["lsp", "dap", "completions", "man"]),
];

/// The definition of `cmc`'s command line, with its help in groups.
pub(super) fn cmc_command() -> Command {
    let command = Cmc::command();
    let (heading, literal) =
        (command.get_styles().get_header(), command.get_styles().get_literal());
    let mut template = String::from("{about}\n\n{usage-heading} {usage}\n");
    for (group, names) in GROUPS {
        template += &format!("\n{heading}{group}:{heading:#}\n");
        for name in *names {
            let about = command.find_subcommand(name).and_then(Command::get_about);
            let about = about.expect("each name in a group is that of a command with a summary");
            template += &format!("  {literal}{name:12}{literal:#} {about}\n");
        }
    }
    template += &format!("\n{heading}Options:{heading:#}\n{{options}}{{after-help}}");
    command.help_template(template)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_command_is_in_one_group() {
        let command = Cmc::command();
        let mut defined: Vec<&str> = command.get_subcommands().map(Command::get_name).collect();
        let mut grouped: Vec<&str> = GROUPS.iter().flat_map(|(_, names)| *names).copied().collect();
        defined.sort_unstable();
        grouped.sort_unstable();
        assert_eq!(defined, grouped);
    }
}
