//! The C- programs that are too long to keep as files.

/// Copies its input: a count, and that many numbers.
pub const ECHO: &str = "void main(void)
{ int n;
  n = input();
  while (n > 0) { output(input()); n = n - 1; }
}
";

/// Spells the digits that follow `#` in letters, since a name in C- has no digits.
fn with_names(text: &str) -> String {
    let mut is_in_name = false;
    let spell = |character: char| {
        is_in_name = character == '#' || is_in_name && character.is_ascii_digit();
        match character {
            '#' => 'N',
            digit if is_in_name => char::from(digit as u8 - b'0' + b'a'),
            other => other,
        }
    };
    text.chars().map(spell).collect()
}

/// A program of about that many lines, in functions of ten.
pub fn long_program(lines: usize) -> String {
    let mut text = "int table[100];\nint f#0(int a, int b) { return a + b; }\n".to_owned();
    for number in 1..=lines / 10 {
        text += &format!(
            "int f#{number}(int a, int b)
{{ int i; int sum;
  i = 0; sum = {number};
  while (i < a)
  {{ if (table[i] > b) sum = sum + table[i] * 3;
    else sum = sum - f#{}(i, b / 2);
    i = i + 1;
  }}
  return sum;
}}
",
            number - 1
        );
    }
    with_names(&(text + "void main(void) { output(f#1(2, 3)); }\n"))
}

/// One function of `statements` statements on 60 variables, in a loop of `turns` turns.
pub fn huge_function(statements: usize, turns: usize) -> String {
    let name = |number: usize| format!("v#{}", number % 60);
    let mut text = "void main(void)\n{ int turn;\n".to_owned();
    text.extend((0..60).map(|number| format!("int {};", name(number))));
    text.extend((0..60).map(|number| format!("{} = {number};", name(number))));
    text += &format!("turn = 0;\nwhile (turn < {turns}) {{\n");
    for number in 0..statements {
        let [a, b, c] = [number, number * 7 + 1, number * 13 + 5].map(name);
        text += &format!("if ({a} < {b}) {c} = {c} + {a} + turn; else {a} = {b} * 3 - {number};\n");
    }
    with_names(&(text + "turn = turn + 1; }\noutput(v#0 + v#59);\n}\n"))
}

/// That many functions, each with a loop that only just gets hot over `rounds` calls.
pub fn warm_functions(functions: usize, rounds: usize) -> String {
    let mut text = String::new();
    for number in 0..functions {
        text += &format!(
            "int f#{number}(int x)
{{ int i;
  i = 0;
  while (i < 20) {{ if (x > i) x = x / 2 + {number}; else x = x * 3 + i; i = i + 1; }}
  return x;
}}
"
        );
    }
    text += &format!(
        "void main(void)\n{{ int x; int round;\nx = 1; round = 0;\nwhile (round < {rounds}) {{\n"
    );
    text.extend((0..functions).map(|number| format!("x = f#{number}(x + round);\n")));
    with_names(&(text + "round = round + 1; }\noutput(x);\n}\n"))
}
