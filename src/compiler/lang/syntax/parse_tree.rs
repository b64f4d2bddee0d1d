//! The concrete tree that pest finds, as one flat list, and the ways to read it.

use pest::iterators::Pairs;
use pest::{RuleType, Token};

use crate::compiler::source::Span;

/// A token as a typed tree keeps it: a name, an operator or a literal.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Word<'a> {
    pub text: &'a str,
    pub span: Span,
}

impl Word<'_> {
    /// The value of its digits, modulo 2^32.
    pub fn wrapped_integer(self) -> i32 {
        let digits = self.text.bytes().map(|digit| i32::from(digit - b'0'));
        digits.fold(0, |value, digit| value.wrapping_mul(10).wrapping_add(digit))
    }
}

pub(crate) struct ParseTree<'s, R> {
    text: &'s str,
    /// Parents come before their children.
    entries: Vec<Entry<R>>,
}

struct Entry<R> {
    rule: R,
    span: Span,
    /// The index just past the last descendant.
    next: u32,
}

impl<'s, R: RuleType> ParseTree<'s, R> {
    pub(super) fn new(pairs: Pairs<'s, R>, text: &'s str) -> Self {
        let mut tree = ParseTree { text, entries: Vec::new() };
        tree.append(pairs, 0);
        tree
    }

    /// The same tree for a `program` that is a list of items, if `next_item` can parse them all.
    pub(super) fn of_items(
        program: R,
        text: &'s str,
        next_item: impl Fn(&'s str) -> Option<Pairs<'s, R>>,
    ) -> Option<Self> {
        let root = |end, next| Entry { rule: program, span: Span::new(0, end), next };
        let mut tree = ParseTree { text, entries: vec![root(0, 0)] };
        let mut offset = 0;
        loop {
            let end = tree.append(next_item(&text[offset..])?, offset);
            // Only the end of the file adds no token.
            let reached_end = end == offset;
            offset = end;
            if reached_end {
                tree.entries[0] = root(end, tree.entries.len() as u32);
                // Whether a program may be empty is for its own rule to say.
                return (end > 0).then_some(tree);
            }
        }
    }

    /// Adds what pest matched in the text from `offset` on. Returns the end of the last token.
    fn append(&mut self, pairs: Pairs<'s, R>, offset: usize) -> usize {
        let entries = &mut self.entries;
        let mut open = Vec::new();
        let mut last_token_end = offset as u32;
        for token in pairs.tokens() {
            match token {
                Token::Start { rule, pos } => {
                    open.push(entries.len());
                    let start = offset + pos.pos();
                    entries.push(Entry { rule, span: Span::new(start, start), next: 0 });
                }
                Token::End { pos, .. } => {
                    let (index, next) = (open.pop().expect("a rule starts first"), entries.len());
                    let (entry, end) = (&mut entries[index], (offset + pos.pos()) as u32);
                    if next == index + 1 && end > entry.span.start {
                        last_token_end = end;
                    }
                    // pest's own end may lie past the white space after the rule's last token.
                    entry.span.end = last_token_end.max(entry.span.start);
                    entry.next = next as u32;
                }
            }
        }
        last_token_end as usize
    }

    pub fn root(&self) -> Node<'_, R> {
        Node { tree: self, index: 0 }
    }
}

/// A rule that matched, or a token.
#[derive(Clone, Copy)]
pub(crate) struct Node<'a, R> {
    tree: &'a ParseTree<'a, R>,
    index: u32,
}

impl<'a, R: RuleType> Node<'a, R> {
    fn entry(self) -> &'a Entry<R> {
        &self.tree.entries[self.index as usize]
    }

    pub fn rule(self) -> R {
        self.entry().rule
    }

    pub fn span(self) -> Span {
        self.entry().span
    }

    pub fn text(self) -> &'a str {
        &self.tree.text[self.span().range()]
    }

    pub fn word(self) -> Word<'a> {
        Word { text: self.text(), span: self.span() }
    }

    pub fn children(self) -> Children<'a, R> {
        Children { tree: self.tree, index: self.index + 1, end: self.entry().next }
    }

    /// The children that matched `rule`.
    pub fn all(self, rule: R) -> impl Iterator<Item = Node<'a, R>> {
        self.children().filter(move |child| child.rule() == rule)
    }

    /// What `build` makes of each child that matched `rule`. The list is allocated at its exact size.
    pub fn each<T>(self, rule: R, build: impl FnMut(Self) -> T) -> Vec<T> {
        let mut built = Vec::with_capacity(self.all(rule).count());
        built.extend(self.all(rule).map(build));
        built
    }

    /// The first child that matched `rule`, where the grammar makes it optional.
    pub fn find(self, rule: R) -> Option<Node<'a, R>> {
        self.all(rule).next()
    }

    /// The first child that matched `rule`, where the grammar requires one.
    pub fn get(self, rule: R) -> Node<'a, R> {
        self.find(rule).expect("the grammar requires this child")
    }

    /// The child at a position that the grammar requires.
    pub fn child(self, position: usize) -> Node<'a, R> {
        self.children().nth(position).expect("the grammar requires this child")
    }

    /// Stops at a rule that the grammar allows here, but for which nothing builds a tree yet.
    #[track_caller]
    pub fn unhandled(self) -> ! {
        unreachable!("the grammar's rule `{:?}` needs an arm in this `match`", self.rule())
    }

    /// Builds the tree of a node whose children are `operand (operator operand)*`. Operators of a
    /// higher `precedence` bind more tightly, and all associate to the left.
    pub fn fold_operators<T>(
        self,
        precedence: impl Fn(Self) -> u8,
        operand: impl Fn(Self) -> T,
        combine: impl Fn(T, Self, T) -> T,
    ) -> T {
        let mut children = self.children();
        let mut waiting: Vec<(T, Self)> = Vec::new();
        loop {
            let mut right = operand(children.next().expect("an operand follows an operator"));
            let next = children.next();
            let binds_first = |(_, earlier): &mut (T, Self)| {
                next.is_none_or(|next| precedence(*earlier) >= precedence(next))
            };
            while let Some((left, operator)) = waiting.pop_if(binds_first) {
                right = combine(left, operator, right);
            }
            match next {
                Some(operator) => waiting.push((right, operator)),
                None => return right,
            }
        }
    }
}

#[derive(Clone)]
pub(crate) struct Children<'a, R> {
    tree: &'a ParseTree<'a, R>,
    index: u32,
    end: u32,
}

impl<'a, R: RuleType> Iterator for Children<'a, R> {
    type Item = Node<'a, R>;

    fn next(&mut self) -> Option<Node<'a, R>> {
        let node =
            (self.index < self.end).then_some(Node { tree: self.tree, index: self.index })?;
        self.index = node.entry().next;
        Some(node)
    }
}
