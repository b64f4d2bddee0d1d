//! What each code of an error, a warning, a fault or a limit means, with an example and its repair.
//!
//! The text is the manual's own page, so the two cannot disagree. Each `###` heading there starts
//! an entry, and each `##` heading a group of entries.

const PAGE: &str = include_str!("../../docs/codes.md");

/// The entry for a code, such as `E0207`, as plain text.
pub(crate) fn explanation(code: &str) -> Option<String> {
    let heading = format!("### {code}:");
    let mut lines = PAGE.lines().skip_while(|line| !line.starts_with(&heading));
    let mut text = format!("{}\n", lines.next()?.trim_start_matches("### "));
    let mut is_example = false;
    for line in lines.take_while(|line| !line.starts_with("##")) {
        if line.starts_with("```") {
            is_example = !is_example;
        } else {
            text += &format!("{}{line}\n", if is_example { "    " } else { "" });
        }
    }
    Some(format!("{}\n", text.trim_end()))
}

/// Every code with its title, in groups.
pub(crate) fn index() -> String {
    let mut text = String::new();
    for line in PAGE.lines() {
        if let Some(group) = line.strip_prefix("## ") {
            text += &format!("\n{group}\n");
        } else if let Some(entry) = line.strip_prefix("### ") {
            text += &format!("  {entry}\n");
        }
    }
    text.trim_start().to_owned()
}

/// The code as messages spell it, from what a user may type or paste: `e207`, or `[E0207]`.
pub(crate) fn spelt_in_full(typed: &str) -> Option<String> {
    let code = typed.rsplit('[').next()?.trim_end_matches([']', ':']);
    let (letter, digits) = code.split_at_checked(1)?;
    Some(format!("{}{:04}", letter.to_uppercase(), digits.parse::<u16>().ok()?))
}

/// The line by which a message points to its explanation.
pub(crate) fn pointer(code: &str) -> String {
    format!("For an explanation and an example, run `cmc explain {code}`.")
}
