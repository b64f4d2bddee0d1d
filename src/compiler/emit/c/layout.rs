//! C's statements, and how they are laid out as text.
//!
//! A C compiler takes only so much nesting (clang 256 levels, and the standard promises 127), and
//! our languages allow more. Past a depth that no person writes, statements are laid out flat,
//! with `goto`.

/// The deepest nesting that is written as such. Each `else if` counts, as it does in C's grammar.
pub(super) const DEEPEST: usize = 60;

pub(super) enum Statement {
    /// Keeps a place for a temporary that turned out not to be needed.
    Nothing,
    Expression(String),
    Declaration(String),
    If {
        condition: String,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    Loop(Box<Loop>),
    DoWhile {
        body: Vec<Statement>,
        condition: String,
    },
    Break,
    Continue,
    Return(Option<String>),
}

pub(super) struct Loop {
    pub init: String,
    pub condition: Option<String>,
    pub body: Vec<Statement>,
    pub step: Vec<Statement>,
}

/// The statements as one expression, if they are all expressions.
pub(super) fn with_commas(statements: &[Statement]) -> Option<String> {
    let texts = statements.iter().map(|statement| match statement {
        Statement::Expression(text) => Some(text.as_str()),
        _ => None,
    });
    Some(texts.collect::<Option<Vec<_>>>()?.join(", "))
}

pub(super) fn function(heading: &str, body: &[Statement]) -> String {
    let mut page = Page::default();
    page.line(&format!("{heading} {{"));
    page.indented(body);
    page.line("}");
    page.text
}

/// A place to go to. Compilers warn of a label that nothing uses, so it is written only if used.
struct Label {
    name: String,
    is_used: bool,
}

#[derive(Default)]
struct Page {
    text: String,
    indent: usize,
    depth: usize,
    labels: usize,
    /// For each open loop, where `continue` and `break` go if C's own will not do.
    loops: Vec<[Option<Label>; 2]>,
}

impl Page {
    fn line(&mut self, line: &str) {
        const WIDEST_INDENT: usize = 16;
        self.text.extend(std::iter::repeat_n("    ", self.indent.min(WIDEST_INDENT)));
        self.text.extend([line, "\n"]);
    }

    fn indented(&mut self, statements: &[Statement]) {
        self.inside(|page| page.statements(statements));
    }

    fn inside(&mut self, write: impl FnOnce(&mut Page)) {
        (self.indent, self.depth) = (self.indent + 1, self.depth + 1);
        write(self);
        (self.indent, self.depth) = (self.indent - 1, self.depth - 1);
    }

    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &Statement) {
        let is_flat = self.depth > DEEPEST;
        match statement {
            Statement::Nothing => {}
            Statement::Expression(text) | Statement::Declaration(text) => {
                self.line(&format!("{text};"))
            }
            Statement::If { condition, then, otherwise } if is_flat => {
                self.flat_if(condition, then, otherwise)
            }
            Statement::If { condition, then, otherwise } => {
                self.if_else("if", condition, then, otherwise)
            }
            Statement::Loop(parts) if is_flat => self.flat_loop(parts),
            Statement::Loop(parts) => self.for_or_while(parts),
            Statement::DoWhile { body, condition } if is_flat => {
                let [top] = self.labels(["repeat"]);
                self.line(&format!("{top}:;"));
                self.statements(body);
                self.line(&format!("if ({condition}) {{ goto {top}; }}"));
            }
            Statement::DoWhile { body, condition } => {
                self.line("do {");
                self.indented(body);
                self.line(&format!("}} while ({condition});"));
            }
            Statement::Continue => self.jump(0, "continue;"),
            Statement::Break => self.jump(1, "break;"),
            Statement::Return(None) => self.line("return;"),
            Statement::Return(Some(value)) => self.line(&format!("return {value};")),
        }
    }

    fn if_else(&mut self, start: &str, condition: &str, then: &[Statement], rest: &[Statement]) {
        self.line(&format!("{start} ({condition}) {{"));
        self.indented(then);
        match rest {
            [] => self.line("}"),
            [Statement::If { condition, then, otherwise }] if self.depth < DEEPEST => {
                self.depth += 1;
                self.if_else("} else if", condition, then, otherwise);
                self.depth -= 1;
            }
            _ => {
                self.line("} else {");
                self.indented(rest);
                self.line("}");
            }
        }
    }

    fn for_or_while(&mut self, Loop { init, condition, body, step }: &Loop) {
        let short_step = with_commas(step);
        let after_space = |text: &str| if text.is_empty() { "".into() } else { format!(" {text}") };
        self.line(&match (condition.as_deref(), short_step.as_deref().unwrap_or_default()) {
            (Some(condition), "") if init.is_empty() => format!("while ({condition}) {{"),
            (condition, step) => {
                let [condition, step] = [condition.unwrap_or_default(), step].map(after_space);
                format!("for ({init};{condition};{step}) {{")
            }
        });
        self.inside(|page| {
            if short_step.is_some() {
                page.loop_body(body, &[], [None, None]);
            } else {
                let [next] = page.labels(["next"]);
                page.loop_body(body, step, [Some(Label { name: next, is_used: false }), None]);
            }
        });
        self.line("}");
    }

    /// Writes the body and then the step, and gives back the label for `break`.
    fn loop_body(
        &mut self,
        body: &[Statement],
        step: &[Statement],
        labels: [Option<Label>; 2],
    ) -> Option<Label> {
        self.loops.push(labels);
        self.statements(body);
        let [next, end] = self.loops.pop().expect("it was just pushed");
        self.place(next);
        self.statements(step);
        end
    }

    fn flat_loop(&mut self, Loop { init, condition, body, step }: &Loop) {
        let [top, next, end] = self.labels(["loop", "next", "end"]);
        if !init.is_empty() {
            self.line(&format!("{init};"));
        }
        self.line(&format!("{top}:;"));
        if let Some(condition) = condition {
            self.line(&format!("if (!({condition})) {{ goto {end}; }}"));
        }
        let next = Label { name: next, is_used: false };
        let end = Label { name: end, is_used: condition.is_some() };
        let end = self.loop_body(body, step, [Some(next), Some(end)]);
        self.line(&format!("goto {top};"));
        self.place(end);
    }

    fn flat_if(&mut self, condition: &str, then: &[Statement], otherwise: &[Statement]) {
        let [other, end] = self.labels(["else", "end"]);
        let target = if otherwise.is_empty() { &end } else { &other };
        self.line(&format!("if (!({condition})) {{ goto {target}; }}"));
        self.statements(then);
        if !otherwise.is_empty() {
            self.line(&format!("goto {end};"));
            self.line(&format!("{other}:;"));
            self.statements(otherwise);
        }
        self.line(&format!("{end}:;"));
    }

    fn jump(&mut self, which: usize, keyword: &str) {
        let innermost = self.loops.last_mut().expect("`break` and `continue` are in a loop");
        let goto = innermost[which].as_mut().map(|label| {
            label.is_used = true;
            format!("goto {};", label.name)
        });
        self.line(goto.as_deref().unwrap_or(keyword));
    }

    fn labels<const N: usize>(&mut self, names: [&str; N]) -> [String; N] {
        self.labels += 1;
        names.map(|name| format!("{name}_{}", self.labels))
    }

    fn place(&mut self, label: Option<Label>) {
        if let Some(Label { name, is_used: true }) = label {
            self.line(&format!("{name}:;"));
        }
    }
}
