//! Shows how two outputs differ, in a few lines however long they are, with nothing invisible.

use similar::{Algorithm, ChangeTag, DiffTag, capture_diff_slices, group_diff_ops};

use crate::compiler::text::shorten;

/// The unchanged lines that are shown around a change.
const CONTEXT: usize = 2;
/// The lines of each side that are compared, from the first difference on.
const WINDOW: usize = 1000;
/// The most lines that are shown of a diff or a message, and of one side of one change.
const MOST_LINES: usize = 30;
const MOST_IN_A_ROW: usize = 8;
/// The most characters that are shown of a line.
const WIDTH: usize = 160;

/// The lines that only `expected` has, after `-`, and those that only `actual` has, after `+`.
/// `item` is what a line is called.
pub(super) fn lines(expected: &str, actual: &str, item: &str) -> String {
    let split = |text| str::split_inclusive(text, '\n');
    let same = split(expected).zip(split(actual)).take_while(|(one, other)| one == other).count();
    let skipped = same.saturating_sub(CONTEXT);
    let [old, new] =
        [expected, actual].map(|text| split(text).skip(skipped).take(WINDOW).collect::<Vec<_>>());
    let mut hunks = group_diff_ops(capture_diff_slices(Algorithm::Myers, &old, &new), CONTEXT);
    // Where the window ends, the sides may seem to differ only because one is ahead.
    let is_cut = old.len().max(new.len()) == WINDOW && hunks.len() > 1;
    if is_cut {
        hunks.pop();
    }

    let mut shown = Vec::new();
    for hunk in hunks {
        shown.push(format!("@@ {item} {} @@", skipped + hunk[0].old_range().start + 1));
        for operation in hunk {
            let (removed, added) = (&old[operation.old_range()], &new[operation.new_range()]);
            if operation.tag() == DiffTag::Equal {
                shown.extend(side(ChangeTag::Equal, removed, 0));
                continue;
            }
            let start = match (removed.first(), added.first()) {
                (Some(one), Some(other)) => first_shown(one, other),
                _ => 0,
            };
            shown.extend(side(ChangeTag::Delete, removed, start));
            shown.extend(side(ChangeTag::Insert, added, start));
        }
    }
    if is_cut || shown.len() > MOST_LINES {
        shown.truncate(MOST_LINES);
        shown.push("...".to_owned());
    }
    shown.join("\n")
}

/// The character from which two lines are shown, so that their first difference is in sight.
fn first_shown(one: &str, other: &str) -> usize {
    let same = one.chars().zip(other.chars()).take_while(|(one, other)| one == other).count();
    if same < WIDTH * 3 / 4 { 0 } else { same - WIDTH / 4 }
}

/// Some lines after their sign. The first is shown from the character `start` on.
fn side(sign: ChangeTag, lines: &[&str], start: usize) -> Vec<String> {
    let mut shown = Vec::new();
    for (index, line) in lines.iter().take(MOST_IN_A_ROW).enumerate() {
        let start = if index == 0 { start } else { 0 };
        let rest: String = line.chars().skip(start).take(WIDTH + 2).collect();
        let text = shorten(rest.strip_suffix('\n').unwrap_or(&rest), WIDTH);
        let text = if sign == ChangeTag::Equal { printable(&text) } else { visible(&text) };
        let before = if start > 0 { "..." } else { "" };
        let after = if line.ends_with('\n') { "" } else { "  (no line end)" };
        shown.push(format!("{sign} {before}{text}{after}"));
    }
    if lines.len() > MOST_IN_A_ROW {
        shown.push(format!("{sign} ..."));
    }
    shown
}

/// A line with `→` for a tab, and `·` for each space but a single one between words.
fn visible(line: &str) -> String {
    let characters: Vec<char> = line.chars().collect();
    let is_in_word = |index: usize| characters.get(index).is_some_and(|it| !it.is_whitespace());
    let marked = characters.iter().enumerate().map(|(index, &character)| match character {
        '\t' => '→',
        ' ' if !(is_in_word(index.wrapping_sub(1)) && is_in_word(index + 1)) => '·',
        _ => character,
    });
    printable(&marked.collect::<String>())
}

/// One line with an escape for each character that would show as nothing, or act on a terminal.
pub(super) fn printable(line: &str) -> String {
    let mut shown = String::new();
    for character in line.chars() {
        match character {
            '\\' | '\'' | '"' | '\t' => shown.push(character),
            _ => shown.extend(character.escape_debug()),
        }
    }
    shown
}

/// The first lines of a message, made safe to show on a terminal.
pub(super) fn excerpt(text: &str) -> String {
    let mut lines = text.trim_end().lines().map(|line| printable(&shorten(line, WIDTH)));
    let mut shown: Vec<String> = lines.by_ref().take(MOST_LINES).collect();
    if lines.next().is_some() {
        shown.push("...".to_owned());
    }
    shown.join("\n")
}

/// The same for what a command printed, whose error may be at either end.
pub(super) fn ends(text: &str) -> String {
    const AT_EACH_END: usize = 10;
    let mut lines = text.trim_end().lines();
    let mut shown: Vec<&str> = lines.by_ref().take(AT_EACH_END).collect();
    let last: Vec<&str> = lines.by_ref().rev().take(AT_EACH_END).collect();
    if lines.next().is_some() {
        shown.push("...");
    }
    shown.extend(last.iter().rev());
    excerpt(&shown.join("\n"))
}

#[cfg(test)]
mod tests {
    use super::WIDTH;

    fn lines(expected: &str, actual: &str) -> String {
        super::lines(expected, actual, "line")
    }

    #[test]
    fn invisible_differences_are_shown() {
        assert_eq!(lines("a b\n", "a  b \n"), "@@ line 1 @@\n- a b\n+ a··b·");
        assert_eq!(lines("1\n", "1"), "@@ line 1 @@\n- 1\n+ 1  (no line end)");
        assert_eq!(
            lines("é b\n", "é\u{a0}b\t\u{200b}\x1b\n"),
            "@@ line 1 @@\n- é b\n+ é\\u{a0}b→\\u{200b}\\u{1b}"
        );
    }

    #[test]
    fn a_line_missing_from_a_long_output_is_the_only_change() {
        let numbers = |missing| (1..9000).filter(move |&n| n != missing).map(|n| format!("{n}\n"));
        let diff = lines(&numbers(0).collect::<String>(), &numbers(5000).collect::<String>());
        assert_eq!(diff, "@@ line 4998 @@\n  4998\n  4999\n- 5000\n  5001\n  5002\n...");
    }

    #[test]
    fn a_difference_far_along_a_line_is_in_sight() {
        let start = "x".repeat(5000);
        let diff = lines(&format!("{start}a\n"), &format!("{start}b\n"));
        let shown = "x".repeat(WIDTH / 4);
        assert_eq!(diff, format!("@@ line 1 @@\n- ...{shown}a\n+ ...{shown}b"));
    }
}
