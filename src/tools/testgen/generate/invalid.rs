//! Programs that break exactly one rule: a right program, with one wrong line put into it.

use std::rc::Rc;

use super::{Generated, Generator, Plan};
use crate::compiler::diagnostic::Code;
use crate::tools::testgen::feature::{Feature, Features};
use crate::tools::testgen::model::{Item, Stmt};
use crate::tools::testgen::random::Random;

/// A rule of C-, and the ways in which it is broken.
pub(crate) struct Rule {
    /// Its name for `--without`.
    pub name: &'static str,
    /// What a program that breaks it does.
    pub description: &'static str,
    pub code: Code,
    /// Each is a statement, or a text in which `^` marks the wrong line. That text goes before the
    /// program, or after it if it starts with `...`. They may use the names in [`HELPERS`].
    examples: &'static [&'static str],
}

/// The error that a wrong program is due.
#[derive(Clone, Copy)]
pub(crate) struct Mistake {
    pub rule: &'static Rule,
    pub line: usize,
}

/// The declarations that an example gets if it names them. No generated name is among these.
const HELPERS: [(&str, &str); 4] = [
    ("single", "int single;\n"),
    ("several", "int several[3];\n"),
    ("twice", "int twice(int p)\n{\n    return p + p;\n}\n\n"),
    ("show", "void show(int p[])\n{\n    output(p[0]);\n}\n\n"),
];

/// Stands where the wrong statement goes, until the program is text.
const MARKER: &str = "/* ^ */";

macro_rules! rules {
    ($($name:literal $code:ident $description:literal $examples:expr,)*) => {
        pub(crate) const RULES: &[Rule] = &[$(Rule {
            name: $name,
            description: $description,
            code: Code::$code,
            examples: &$examples,
        },)*];
    };
}

// A syntax error that shows only at the next token has that token on the same line, so that there
// is no doubt about the line.
rules! {
    "missing-operand" UnexpectedToken "leaves out an operand"
        ["output(1 + );", "output(2 * / 3);"],
    "missing-semicolon" MissingTerminator "leaves out a `;`"
        ["output(1) output(2);", "single = 1 output(single);"],
    "unclosed-bracket" UnclosedBracket "does not close a bracket"
        ["output(1 + 2;", "several[0 + 1;"],
    "illegal-character" IllegalCharacter "has a character that C- does not use"
        ["output(1); @", "output(` 1);"],
    "unclosed-comment" UnclosedComment "does not close a comment"
        ["...^/* never closed\n"],
    "undeclared-variable" Undeclared "uses a variable that is not declared"
        ["output(missing);", "missing = 1;", "missing[0] = 1;"],
    "out-of-scope" Undeclared "uses a variable outside its scope"
        ["{ { int gone; gone = 1; } output(gone); }",
         "void owner(int mine)\n{\n    output(mine);\n}\n\nvoid other(void)\n{\n^    output(mine);\n}\n\n",
         "void early(void)\n{\n^    later = 1;\n}\n\nint later;\n"],
    "redeclared-variable" Redeclared "declares a variable twice in one scope"
        ["void again(void)\n{\n    int same;\n^    int same;\n    same = 1;\n}\n\n",
         "int same;\n^int same[2];\n",
         "^void again(int same, int same)\n{\n    output(1);\n}\n\n"],
    "redeclared-function" Redeclared "gives a function's name to something else"
        ["void again(void) { output(1); }\n^void again(void) { output(2); }\n\n",
         "int again;\n^void again(void) { output(1); }\n\n"],
    "void-variable" VoidVariable "declares a `void` variable"
        ["^void nothing;\n", "^void nothing[2];\n"],
    "void-value" VoidValue "uses the result of a `void` function"
        ["single = output(1);", "output(1 + output(2));"],
    "not-a-function" NotAFunction "calls a variable"
        ["single(1);", "output(single());"],
    "not-a-variable" NotAVariable "assigns to a function"
        ["twice = 1;"],
    "argument-count" ArgumentCount "passes too few arguments or too many"
        ["output(twice());", "output(twice(1, 2));"],
    "not-an-array" NotAnArray "puts a subscript on an `int`"
        ["single[0] = 1;", "output(single[0]);"],
    "array-as-value" ArrayAsValue "uses an array as an `int`"
        ["several = 1;", "output(several * 2);"],
    "undeclared-function" Undeclared "calls a function that is not yet declared"
        ["missing();", "void early(void)\n{\n^    later();\n}\n\nvoid later(void)\n{\n    output(1);\n}\n\n"],
    "argument-type" ArgumentType "passes an array for an `int`, or an `int` for an array"
        ["output(twice(several));", "show(single);", "show(several[0]);"],
    "unwanted-result" UnwantedResult "returns a value from a `void` function"
        ["void quiet(void)\n{\n^    return 1;\n}\n\n"],
    "missing-result" MissingResult "returns no value from an `int` function"
        ["int loud(void)\n{\n^    return;\n}\n\n"],
    "chained-comparison" ChainedComparison "chains two comparisons"
        ["if (1 < 2 < 3) output(1);"],
    "misplaced-declaration" ExtensionSyntax "declares a variable after a statement"
        ["void late(void)\n{\n    output(1);\n^    int tardy;\n    tardy = 2;\n    output(tardy);\n}\n\n"],
}

impl Rule {
    /// Whether `--extended` allows what it forbids.
    pub fn is_lifted_by_extensions(&self) -> bool {
        self.code == Code::ExtensionSyntax
    }

    pub fn named(name: &str) -> Option<&'static Rule> {
        RULES.iter().find(|rule| rule.name == name)
    }
}

/// A program that would be right, but that it breaks this rule once.
pub(crate) fn invalid(plan: Plan, rule: &'static Rule) -> Generated {
    // A comment after an unclosed one would close it, and one in the marker's place would hide it.
    let plan = Plan { features: plan.features - Features::of(&[Feature::Comment]), ..plan };
    let (mut program, _) = Generator::new(plan).program(plan);
    let mut random = Random::new(!plan.seed);
    let example = random.pick(rule.examples);

    let mut text = String::new();
    for (name, declaration) in HELPERS {
        if example.contains(name) {
            text += declaration;
        }
    }
    if let Some(ending) = example.strip_prefix("...") {
        text += &(program.to_text() + ending);
    } else if example.contains('^') {
        text += &(example.to_owned() + &program.to_text());
    } else {
        let mut bodies = Vec::new();
        for item in &mut program.items {
            if let Item::Function(function) = item {
                bodies.extend(&mut Rc::make_mut(function).body);
            }
        }
        let body = random.below(bodies.len());
        mark(bodies[body], &mut random);
        text += &program.to_text().replace(MARKER, &format!("^{example}"));
    }
    let line = text.lines().take_while(|line| !line.contains('^')).count() + 1;
    Generated {
        text: text.replace('^', ""),
        input: String::new(),
        output: String::new(),
        mistake: Some(Mistake { rule, line }),
        features: Features::NONE,
    }
}

/// Puts the marker among these statements, or among those of a block inside them.
fn mark(statements: &mut Vec<Stmt>, random: &mut Random) {
    let first = statements.iter().take_while(|it| matches!(it, Stmt::Declare(_))).count();
    let position = first + random.below((statements.len() - first).max(1));
    if let Some(Stmt::If(_, body, _) | Stmt::While(_, body)) = statements.get_mut(position)
        && let Stmt::Block(inner) = &mut **body
    {
        return mark(inner, random);
    }
    statements.insert(position, Stmt::Comment(MARKER));
}
