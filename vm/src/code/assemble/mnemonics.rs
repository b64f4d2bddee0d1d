//! Finds mnemonics in text, with a trie built from the instruction table.
//!
//! One walk down the trie passes every mnemonic that the text starts with, so the last one that
//! it passes is the longest.

use std::sync::LazyLock;

use crate::code::instruction::{Description, instruction_set};
use crate::dialect::Dialect;

#[derive(Default)]
struct Node {
    /// For each letter, the index of the next node. The root is no one's child, so 0 is "none".
    children: [u16; 26],
    /// The instruction that the letters so far spell.
    spells: Option<&'static Description>,
}

static TRIE: LazyLock<Vec<Node>> = LazyLock::new(|| {
    let mut nodes = vec![Node::default()];
    for description in instruction_set() {
        let mut at = 0;
        for letter in description.mnemonic.bytes().map(letter_number) {
            if nodes[at].children[letter] == 0 {
                nodes[at].children[letter] = nodes.len() as u16;
                nodes.push(Node::default());
            }
            at = nodes[at].children[letter].into();
        }
        nodes[at].spells = Some(description);
    }
    nodes
});

/// From 0 to 25 for a letter of either case, and more for any other byte.
fn letter_number(byte: u8) -> usize {
    byte.to_ascii_lowercase().wrapping_sub(b'a').into()
}

/// The longest of the dialect's mnemonics that `text` starts with.
#[inline]
pub(super) fn longest_at_start(text: &[u8], dialect: Dialect) -> Option<&'static Description> {
    let nodes = TRIE.as_slice();
    let (mut node, mut longest) = (&nodes[0], None);
    for &byte in text {
        match node.children.get(letter_number(byte)) {
            None | Some(0) => break,
            Some(&child) => node = &nodes[usize::from(child)],
        }
        if let Some(found) = node.spells
            && found.is_in(dialect)
        {
            longest = Some(found);
        }
    }
    longest
}

/// The instruction that `word` spells, in any dialect.
pub(super) fn named(word: &str) -> Option<&'static Description> {
    let longest = longest_at_start(word.as_bytes(), Dialect::Cmc);
    longest.filter(|found| found.mnemonic.len() == word.len())
}
