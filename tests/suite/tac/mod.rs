//! Runs the text that `cmc tac` prints, so that the view is known to mean what the program means.

mod system;

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use crate::commands::{Case, cmc};
use system::{System, Value, binary, zero};

type Variables<'a> = HashMap<&'a str, Rc<RefCell<Value>>>;

#[derive(Default)]
struct Function<'a> {
    parameters: Vec<&'a str>,
    lines: Vec<Vec<&'a str>>,
    labels: HashMap<&'a str, usize>,
}

/// Splits at spaces, commas and brackets, but not inside a string. A `[` is a word of its own.
fn words(line: &str) -> Vec<&str> {
    let (mut words, mut rest) = (Vec::new(), line.trim());
    if rest.starts_with("local ") || rest.starts_with("global ") {
        return rest.split([' ', ':']).filter(|word| !word.is_empty()).collect();
    }
    while !rest.is_empty() {
        let mut strings = serde_json::Deserializer::from_str(rest).into_iter::<String>();
        let length = match rest.as_bytes()[0] {
            b'"' => strings.next().map(|_| strings.byte_offset()).unwrap(),
            b'[' => 1,
            _ => rest.find([' ', ',', '[', ']']).unwrap_or(rest.len()),
        };
        words.push(&rest[..length]);
        rest = rest[length..].trim_start_matches([' ', ',', ']']);
    }
    words
}

struct Machine<'a> {
    functions: &'a HashMap<&'a str, Function<'a>>,
    globals: Variables<'a>,
    system: System,
}

impl<'a> Machine<'a> {
    fn variable(&self, name: &'a str, locals: &mut Variables<'a>) -> Rc<RefCell<Value>> {
        let known = locals.get(name).or(self.globals.get(name)).cloned();
        known.unwrap_or_else(|| panic!("`{name}` has no value"))
    }

    fn operand(&self, word: &'a str, locals: &mut Variables<'a>) -> Value {
        let (first, rest) = word.split_at(1);
        match (first, word.parse(), word.parse()) {
            (_, Ok(integer), _) => Value::Int(integer),
            ("0" | "1" | "2" | "3" | "4" | "5" | "6" | "7" | "8" | "9", _, Ok(real)) => {
                Value::Real(real)
            }
            _ if word == "inf" => Value::Real(f64::INFINITY),
            ("\"", ..) => Value::Str(serde_json::from_str(word).unwrap()),
            ("&", ..) => Value::Pointer(self.variable(rest, locals)),
            ("*", ..) => self.operand(rest, locals).target().borrow().clone(),
            ("!", ..) => Value::Int((self.operand(rest, locals).int() == 0).into()),
            ("-", ..) => match self.operand(rest, locals) {
                Value::Real(real) => Value::Real(-real),
                other => Value::Int(other.int().wrapping_neg()),
            },
            _ => self.variable(word, locals).borrow().clone(),
        }
    }

    /// The right side of an instruction.
    fn evaluate(
        &mut self,
        words: &[&'a str],
        locals: &mut Variables<'a>,
        params: &mut Vec<Value>,
    ) -> Value {
        match *words {
            ["call", name, count] if self.functions.contains_key(name) => {
                let arguments = params.split_off(params.len() - count.parse::<usize>().unwrap());
                self.call(name, arguments)
            }
            [array, "[", index] => {
                let index = self.operand(index, locals).int();
                self.operand(array, locals).elements().borrow()[index as usize].clone()
            }
            [left, operator, right]
                if matches!(operator, "mod" | "and" | "or")
                    || operator.bytes().all(|byte| b"+-*/%<>=!".contains(&byte)) =>
            {
                binary(self.operand(left, locals), operator, self.operand(right, locals))
            }
            [name, ref operands @ ..]
                if !operands.is_empty() || System::NULLARY.contains(&name) =>
            {
                let operands: Vec<Value> =
                    operands.iter().map(|word| self.operand(word, locals)).collect();
                self.system.perform(name, &operands)
            }
            _ => self.operand(words[0], locals),
        }
    }

    fn call(&mut self, name: &str, arguments: Vec<Value>) -> Value {
        let function = &self.functions[name];
        let cell = |value| Rc::new(RefCell::new(value));
        assert_eq!(arguments.len(), function.parameters.len());
        let locals = &mut function
            .parameters
            .iter()
            .copied()
            .zip(arguments.into_iter().map(cell))
            .collect::<Variables>();
        let (mut params, mut at) = (Vec::new(), 0);
        loop {
            at += 1;
            match function.lines[at - 1][..] {
                [array, "[", index, "=", value] => {
                    let (index, value) =
                        (self.operand(index, locals).int(), self.operand(value, locals));
                    self.operand(array, locals).elements().borrow_mut()[index as usize] = value;
                }
                [target, "=", ref right @ ..] => {
                    let value = self.evaluate(right, locals, &mut params);
                    if let Some(pointer) = target.strip_prefix('*') {
                        self.operand(pointer, locals).target().replace(value);
                    } else if let Some(variable) = locals.get(target).or(self.globals.get(target)) {
                        variable.replace(value);
                    } else {
                        locals.insert(target, cell(value));
                    }
                }
                ["local", name, ty] => _ = locals.insert(name, cell(zero(ty))),
                ["goto", label] => at = function.labels[label],
                ["if_false", test, "goto", label] if self.operand(test, locals).int() == 0 => {
                    at = function.labels[label]
                }
                ["if_false", ..] => {}
                ["param", value] => params.push(self.operand(value, locals)),
                ["return", value] => return self.operand(value, locals),
                ["return"] => return Value::Int(0),
                ref words => _ = self.evaluate(words, locals, &mut params),
            }
        }
    }
}

fn run(listing: &str, system: System) -> String {
    let mut parts = listing.split("\n\nfunction ");
    let mut head = parts.next().unwrap().lines().map(words);
    let entry = head.next().unwrap()[1];
    let globals = head.map(|line| (line[1], Rc::new(RefCell::new(zero(line[2]))))).collect();
    let mut functions = HashMap::new();
    for part in parts {
        let mut lines = part.lines();
        let (name, heading) = lines.next().unwrap().split_once('(').unwrap();
        let parameters = heading
            .split_once(')')
            .unwrap()
            .0
            .split(", ")
            .filter_map(|one| Some(one.split_once(':')?.0));
        let mut function = Function { parameters: parameters.collect(), ..Function::default() };
        for line in lines {
            match line.strip_suffix(':') {
                Some(label) => _ = function.labels.insert(label, function.lines.len()),
                None => function.lines.push(words(line)),
            }
        }
        functions.insert(name, function);
    }
    let mut machine = Machine { functions: &functions, globals, system };
    machine.call(entry, Vec::new());
    machine.system.output
}

#[test]
fn the_three_address_code_of_each_case_prints_its_expected_output() {
    /// This interpreter is slow, so it leaves out the few programs that take more steps.
    const MOST_STEPS: &str = "1000000";
    let check_all = || {
        let mut checked = 0;
        for case in ["tests", "programs"].into_iter().flat_map(Case::all) {
            let (command, expected) = (case.command(), case.file("out"));
            if command[0] != "run"
                || expected.is_none()
                || case.file("err").is_some()
                || case.name().ends_with(".vm")
                || case.name().ends_with(".tm")
            {
                continue;
            }
            let options: Vec<&str> = command[1..].iter().map(String::as_str).collect();
            let arguments = case.arguments();
            let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
            let short =
                [&["run", "--max-steps", MOST_STEPS, case.name()], &*options, &*arguments].concat();
            if cmc(&short, case.input()).code == Some(0) {
                let listing = cmc(&[&["tac", case.name()], &*options].concat(), "").stdout;
                println!("{}", case.name());
                assert_eq!(
                    Some(run(&listing, System::new(case.input(), case.arguments()))),
                    expected,
                    "{listing}"
                );
                checked += 1;
            }
        }
        assert!(checked > 50, "only {checked} cases ran");
    };
    std::thread::Builder::new().stack_size(512 << 20).spawn(check_all).unwrap().join().unwrap();
}
