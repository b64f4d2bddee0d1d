//! The passes that work on the tree: delete nodes, put a descendant in a node's place, or a literal.

use std::cmp::Reverse;

use super::change::{Change, Edit, Output, runs};
use super::outline::{Node, Outline, Tokens};
use crate::compiler::lang::syntax::{Class, Role};

/// Deletes runs of siblings, the largest first.
pub(super) fn delete(outline: &Outline) -> Vec<Change> {
    let mut doomed = Vec::new();
    for node in &outline.nodes {
        let parts = outline.parts(node);
        for run in runs(parts.len()) {
            doomed.push(parts[run.start].start..parts[run.end - 1].end);
        }
    }
    // Later code goes first, since it is what keeps earlier code alive.
    doomed.sort_by_key(|tokens| Reverse((tokens.len(), tokens.start)));
    doomed.dedup();
    let empty_block = empty_block(outline);
    let mut changes = Vec::new();
    for tokens in doomed {
        let mut edits = deletions(outline, tokens.clone());
        // The branch of an `if` cannot be missing, but it can be empty.
        if let Some(block) = empty_block.as_ref().filter(|_| tokens.len() > 2) {
            edits.push(outline.replace(outline.with_terminator(tokens), block));
        }
        changes.push(Change::any_of(edits));
    }
    changes
}

/// Deletes only what prints.
pub(super) fn delete_output(outline: &Outline) -> Vec<Change> {
    delete(outline).into_iter().map(|change| Change { output: Output::Less, ..change }).collect()
}

/// Deletes only what affects no output.
pub(super) fn sweep(outline: &Outline) -> Vec<Change> {
    delete(outline).into_iter().map(Change::keeping_output).collect()
}

/// The ways to delete some tokens, with what may belong to them on either side: the `int` and the
/// `;` of a declaration, an `else`, or one of the commas of a list.
pub(super) fn deletions(outline: &Outline, tokens: Tokens) -> Vec<Edit> {
    let Tokens { start, end } = tokens;
    let kind = |token: usize| outline.tokens.get(token).map(|token| (token.class, token.role));
    let (before, after) = (kind(start.wrapping_sub(1)), kind(end));
    let is_separator = |kind| matches!(kind, Some((Class::Symbol, Role::Terminator | Role::Other)));
    let is_keyword = matches!(before, Some((Class::Keyword, Role::Else | Role::Other)));
    let is_whole = outline.role(end - 1) == Some(Role::Terminator);
    let takes_after = is_separator(after) && !is_whole;
    let choices = [
        (is_keyword && takes_after, start.wrapping_sub(1)..end + 1),
        (takes_after, start..end + 1),
        (is_keyword || is_separator(before) && !is_whole, start.wrapping_sub(1)..end),
        (true, start..end),
    ];
    choices.into_iter().filter(|choice| choice.0).map(|choice| outline.delete(choice.1)).collect()
}

/// `{ }`, in the words of the program's own last block.
fn empty_block(outline: &Outline) -> Option<String> {
    let opener = outline.tokens.iter().position(|token| token.role == Role::OpensBlock)?;
    Some(format!("{} {}", outline.spelling(opener), outline.spelling(outline.closer(opener)?)))
}

/// Puts a descendant in the place of a node: a branch for its `if`, an operand for its operation,
/// or the statements of a block for the block.
pub(super) fn hoist(outline: &Outline) -> Vec<Change> {
    let mut changes = Vec::new();
    for node in &outline.nodes[1..] {
        let mut kept: Vec<Tokens> =
            descendants(outline, node).iter().map(|it| it.tokens.clone()).collect();
        kept.push(node.tokens.clone());
        kept.retain(|kept| node.tokens.start <= kept.start && kept.end <= node.tokens.end);
        kept.sort_by_key(Tokens::len);
        for kept in kept {
            let mut choices = Vec::from_iter(outline.inside(kept.clone()));
            if kept != node.tokens {
                if kept.end < node.tokens.end {
                    choices.push(outline.with_terminator(kept.clone()));
                }
                choices.push(kept);
                choices.dedup();
            }
            let keep_only = |kept: Tokens| {
                let around = [node.tokens.start..kept.start, kept.end..node.tokens.end];
                around
                    .into_iter()
                    .filter(|it| !it.is_empty())
                    .map(|it| outline.delete(it))
                    .collect()
            };
            changes.push(Change::new(choices.into_iter().map(keep_only).collect()));
        }
    }
    changes
}

/// The children of a node, its grandchildren, and down the path of the largest child those at the
/// depths 4, 8, 16 and so on, which shorten a long chain in few steps. A list has none: its members
/// are deleted instead.
fn descendants<'a>(outline: &'a Outline, node: &'a Node) -> Vec<&'a Node> {
    const LONGEST_LIST: usize = 4;
    let children = |node: &'a Node| {
        let all = if node.children.len() > LONGEST_LIST { &[][..] } else { &node.children };
        all.iter().map(|&child| &outline.nodes[child])
    };
    let mut found: Vec<&Node> = children(node).chain(children(node).flat_map(children)).collect();
    let (mut deepest, mut depth) = (node, 0_usize);
    while let Some(largest) = children(deepest).max_by_key(|child| child.tokens.len())
        && depth < 256
    {
        (deepest, depth) = (largest, depth + 1);
        if depth > 2 && depth.is_power_of_two() {
            found.push(deepest);
        }
    }
    found
}

/// Replaces an expression by 0, by 1, or by its own value. The passes cannot know that value, so
/// they look for it among the numbers that the program mentions, reads and prints.
pub(super) fn replace_by_literals(outline: &Outline) -> Vec<Change> {
    const MOST_GUESSES: usize = 16;
    let literals =
        outline.tokens.iter().filter(|it| matches!(it.class, Class::Number | Class::Text));
    let mentioned = literals.map(|token| outline.source.slice(token.span));
    let words = outline.output.split_whitespace().rev().chain(outline.input.split_whitespace());
    let numbers = words.filter(|word| word.parse::<i32>().is_ok()).take(MOST_GUESSES / 2);
    let mut guesses = vec!["0".to_owned(), "1".to_owned()];
    for guess in numbers.chain(mentioned).chain(["2", "3", "4"]) {
        let guess =
            guess.strip_prefix('-').map_or(guess.to_owned(), |digits| format!("(0 - {digits})"));
        if guesses.len() < MOST_GUESSES && !guesses.contains(&guess) {
            guesses.push(guess);
        }
    }

    let mut changes = Vec::new();
    for Node { tokens, .. } in &outline.nodes[1..] {
        let is_literal =
            tokens.len() == 1 && outline.tokens[tokens.start].class != Class::Identifier;
        let is_statement = outline.tokens[tokens.clone()]
            .last()
            .is_some_and(|last| matches!(last.role, Role::Terminator | Role::ClosesBlock));
        if !is_literal && !is_statement {
            let edits = || guesses.iter().map(|guess| outline.replace(tokens.clone(), guess));
            changes.push(Change::any_of(edits()).keeping_output());
            changes.push(Change::any_of(edits().take(2)));
        }
    }
    changes
}
