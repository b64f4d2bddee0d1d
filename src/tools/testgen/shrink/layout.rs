//! Lays a program out afresh, in any language: a statement to a line, indented by its blocks.

use std::collections::HashSet;

use super::change::{Change, Edit};
use super::outline::Outline;
use crate::compiler::lang::syntax::{Class, Role};

const DEEPEST_INDENT: usize = 20;

pub(super) fn lay_out(outline: &Outline) -> Vec<Change> {
    let (old, text) = (outline.source.text(), Layout::new(outline).text());
    if text == old {
        return Vec::new();
    }
    vec![Change::any_of([Edit { bytes: 0..old.len(), text }]).cosmetic()]
}

struct Layout<'a> {
    outline: &'a Outline,
    /// The role of each token. The braces of an initialiser count as brackets here.
    roles: Vec<Role>,
    /// The tokens that take no space before them, being an operand of `-` or a `++` after one.
    attached: HashSet<usize>,
    /// The closers after which their statement goes on, as it does after `until`.
    continued: HashSet<usize>,
}

impl<'a> Layout<'a> {
    fn new(outline: &'a Outline) -> Self {
        let mut roles: Vec<Role> = outline.tokens.iter().map(|token| token.role).collect();
        let is_operator = |at: usize| {
            outline.tokens[at].class == Class::Symbol && outline.tokens[at].role == Role::Other
        };
        for opener in 1..roles.len() {
            if roles[opener] == Role::OpensBlock
                && is_operator(opener - 1)
                && let Some(closer) = outline.closer(opener)
            {
                (roles[opener], roles[closer]) = (Role::OpensBracket, Role::ClosesBracket);
            }
        }
        let (mut attached, mut continued) = (HashSet::new(), HashSet::new());
        for node in &outline.nodes[1..] {
            if let [operand] = &outline.parts(node)[..] {
                let (before, after) = (operand.start.wrapping_sub(1), operand.end);
                if node.tokens.contains(&before) && is_operator(before) && node.kind != "Variable" {
                    attached.insert(operand.start);
                } else if node.tokens.contains(&after) && is_operator(after) {
                    attached.insert(after);
                }
            }
            if roles[node.tokens.start] == Role::OpensBlock {
                continued.extend(
                    outline.closer(node.tokens.start).filter(|at| at + 1 < node.tokens.end),
                );
            }
        }
        Layout { outline, roles, attached, continued }
    }

    fn text(&self) -> String {
        let (mut text, mut blocks, mut brackets) = (String::new(), 0_usize, 0_usize);
        for index in 0..=self.roles.len() {
            let role = self.roles.get(index).copied();
            let line_at =
                |blocks: usize| format!("\n{}", "    ".repeat(blocks.min(DEEPEST_INDENT)));
            let comment_line = line_at(blocks);
            blocks = blocks.saturating_sub(usize::from(role == Some(Role::ClosesBlock)));
            let new_line = line_at(blocks);
            let comment = self.outline.source.text()[self.outline.gap_before(index)].trim();
            if !comment.is_empty() {
                text += &format!("{comment_line}{comment}{new_line}");
            } else if index > 0 && role.is_some() {
                if brackets == 0 && self.starts_a_line(index) {
                    text += &new_line;
                } else if self.takes_a_space(index) {
                    text.push(' ');
                }
            }
            match role {
                Some(Role::OpensBlock) => (blocks, brackets) = (blocks + 1, 0),
                Some(Role::OpensBracket) => brackets += 1,
                Some(Role::ClosesBracket) => brackets = brackets.saturating_sub(1),
                Some(_) => {}
                None => break,
            }
            text += self.outline.spelling(index);
        }
        text.trim().to_owned() + "\n"
    }

    fn starts_a_line(&self, index: usize) -> bool {
        match (self.roles[index - 1], self.roles[index]) {
            (Role::OpensBlock, Role::ClosesBlock) | (Role::ClosesBlock, Role::Else) => false,
            (Role::OpensBlock | Role::Terminator, _) | (_, Role::ClosesBlock) => true,
            (Role::ClosesBlock, _) => {
                !self.is_punctuation(index) && !self.continued.contains(&(index - 1))
            }
            _ => false,
        }
    }

    fn takes_a_space(&self, index: usize) -> bool {
        let before = &self.outline.tokens[index - 1];
        match (self.roles[index - 1], self.roles[index]) {
            _ if self.attached.contains(&index) || self.is_punctuation(index) => false,
            (Role::OpensBracket, _) | (_, Role::ClosesBracket) => false,
            (Role::OpensBlock, Role::ClosesBlock) => before.class != Class::Symbol,
            (Role::ClosesBracket, Role::OpensBracket) => self.outline.spelling(index) != "[",
            // Only the writer knows `if (` from `writeln(`.
            (_, Role::OpensBracket) if before.class == Class::Keyword => {
                !self.outline.gap_before(index).is_empty()
            }
            (_, Role::OpensBracket) => before.class != Class::Identifier,
            _ => true,
        }
    }

    fn is_punctuation(&self, index: usize) -> bool {
        matches!(self.outline.spelling(index), "," | ";" | "." | ":")
    }
}
