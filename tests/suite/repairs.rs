//! Errors that know their repair: the fix, the errors after the first, and the bounds on the search.

mod slips;

use serde_json::Value;

use crate::commands::cmc;

/// Each message of `cmc check`, as JSON. `options` starts with the language.
fn messages(options: &str, program: &str) -> Vec<Value> {
    let words: Vec<&str> =
        "check - --format json --lang".split(' ').chain(options.split(' ')).collect();
    let stderr = cmc(&words, program).stderr;
    stderr.lines().map(|line| serde_json::from_str(line).expect(&stderr)).collect()
}

/// The text after a message's fix, if it has one.
fn fixed(text: &str, message: &Value) -> Option<String> {
    let mut result = text.to_owned();
    for edit in message["fix"].as_array()?.iter().rev() {
        let range = offset(text, &edit["line"], &edit["column"])
            ..offset(text, &edit["end_line"], &edit["end_column"]);
        result.replace_range(range, edit["text"].as_str()?);
    }
    Some(result)
}

fn offset(text: &str, line: &Value, column: &Value) -> usize {
    let [line, column] = [line, column].map(|number| number.as_u64().unwrap() as usize - 1);
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    start + text[start..].chars().take(column).map(char::len_utf8).sum::<usize>()
}

fn places(options: &str, program: &str) -> Vec<String> {
    let place = |it: &Value| format!("{} {}", it["code"].as_str().unwrap(), it["line"]);
    messages(options, program).iter().map(place).collect()
}

/// A whole program around some statements, which may use `a` and `b`.
fn around(options: &str, statements: &str) -> String {
    let frame = match options.split(' ').next().unwrap() {
        "cminus" => "void main(void) {\n  int a; int b; a = 1; b = a; a = b;\n@\n}\n",
        "atomic" => "start() {\n  atom a, b; a <- b;\n@\n}\n",
        "pascal" => "program p(output);\nvar a, b: integer; begin a := b;\n@\nend.\n",
        "caju" => "-> vazio p() inicio\n  numero a, b. a := 1. b := a.\n@\nfim\n",
        _ => "def main() {\n  int a; int b; a = b;\n@\n}\n",
    };
    frame.replace('@', statements)
}

#[test]
fn one_slip_gets_one_message_and_its_fix() {
    let examples = [
        ("cminus", "  wihle (a < 9) a = a + 1;", "  while (a < 9) a = a + 1;"),
        ("cminus", "  if (a) a = 2; elseif (b) a = 3;", "  if (a) a = 2; else if (b) a = 3;"),
        ("cminus", "  if (a =< b) a = 2;", "  if (a <= b) a = 2;"),
        ("cminus", "  if (a < = b) a = 2;", "  if (a <= b) a = 2;"),
        ("cminus", "  if a < b) a = 2;", "  if (a < b) a = 2;"),
        ("cminus", "  output(a]; /* é */", "  output(a); /* é */"),
        ("cminus", "  /* é */ a = a + b) / 2;", "  /* é */ a = (a + b) / 2;"),
        ("cminus", "  a = a – 1;", "  a = a - 1;"),
        ("cminus", "  a a + 1;", "  a = a + 1;"),
        ("cminus", "  { int ; c = 1; a = c; }", "  { int c; c = 1; a = c; }"),
        (
            "cminus",
            "  { int sum; sum = 1; smu = smu + 1; }",
            "  { int sum; sum = 1; sum = sum + 1; }",
        ),
        (
            "cminus",
            "  { int smu; sum = 1; a = sum * sum; }",
            "  { int sum; sum = 1; a = sum * sum; }",
        ),
        ("cminus", "  if (a) {\n    a = 2;\n  b = 3;", "  if (a) {\n    a = 2;\n  }\n  b = 3;"),
        (
            "cminus",
            "  if (a)\n    a = 2;\n    b = 3;\n  }",
            "  if (a) {\n    a = 2;\n    b = 3;\n  }",
        ),
        ("cminus", "  a = 2;\n  }\n  b = 3;", "  a = 2;\n  b = 3;"),
        ("cminus", "  input(a);", "  a = input();"),
        ("cminus", "  a = false;", "  a = 0;"),
        ("cminus --extended", "  if (a or b) a = 2;", "  if (a || b) a = 2;"),
        ("atomic", "  a = 2;", "  a <- 2;"),
        ("atomic", "  printf(\"hi\");", "  print(\"hi\");"),
        ("pascal", "  if a < b tehn a := 2", "  if a < b then a := 2"),
        ("pascal", "  if a < b then a := 2; else a := 3", "  if a < b then a := 2 else a := 3"),
        ("pascal", "  print(a)", "  writeln(a)"),
        ("caju", "  while (a < 9) a := a + 1.", "  enquanto (a < 9) a := a + 1."),
        ("caju", "  exibir(a, b).", "  exibir(a| b)."),
        ("caju", "  se (a = 1) { a := 2. }", "  se (a = 1) inicio a := 2. fim"),
        ("lcc", "  pritn a;", "  print a;"),
        ("lcc", "  double c; c = a;", "  float c; c = a;"),
    ];
    for (options, wrong, right) in examples {
        let program = around(options, wrong);
        let messages = messages(options, &program);
        let result = fixed(&program, &messages[0]).unwrap_or_else(|| panic!("no fix: {wrong}"));
        assert_eq!(messages.len(), 1, "{wrong}: {messages:#?}");
        assert_eq!(result, around(options, right));
    }
}

#[test]
fn a_slip_that_only_a_guess_would_mend_gets_no_advice() {
    for statement in ["a = ;", "a = a b;", "output(a + );", "a = ) b ] 3 ( ;"] {
        let messages = messages("cminus", &around("cminus", statement));
        assert_eq!(messages.len(), 1, "{statement}");
        assert!(messages[0]["message"].as_str().unwrap().starts_with("expected "), "{statement}");
        assert!(messages[0]["help"].is_null() && messages[0]["fix"].is_null(), "{statement}");
    }
}

#[test]
fn one_run_finds_every_error_and_none_that_only_follows() {
    let program = "\
int twice(int n) {
  int r
  r = n + n
  retrun r;
}
void main(void) {
  int a; int m[2][2];
  m[0] = ) 3 ] (;
  a = twice(1, 2);
  output(nothing;
}";
    let expected =
        ["E0103 3", "E0103 4", "E0101 4", "E0101 7", "E0101 8", "E0104 10", "E0207 9", "E0201 10"];
    assert_eq!(places("cminus", program), expected);
    // A course's compiler stops at the first.
    let course = cmc(&["check", "-", "--format", "course"], program).stdout;
    assert_eq!(course, "ERRO SINTÁTICO: r LINHA: 3\n");
    // The syntax tree needs no names.
    assert_eq!(cmc(&["tree", "-", "--format", "json"], program).stderr.lines().count(), 6);
}

#[test]
fn each_extension_is_named_once_and_hides_no_other_error() {
    let program = around(
        "cminus",
        "a++; b++;\nb = 2; // two\nfor (a = 0; a < 2; a++) { output(c); }\noutput(a;",
    );
    assert_eq!(places("cminus", &program), ["E0107 3", "E0107 4", "E0107 5", "E0104 6", "E0201 5"]);
}

#[test]
fn a_misspelt_declaration_is_one_error_but_a_course_lists_each_use() {
    let program = "int totla;\nvoid add(void) { total = 1; }\nvoid main(void) { output(total); }";
    assert_eq!(places("cminus", program), ["E0201 2"]);
    assert_eq!(cmc(&["check", "-", "--format", "course"], program).stdout.lines().count(), 2);
}

#[test]
fn a_file_full_of_errors_gets_a_bounded_answer() {
    let program = around("cminus", &"  a = a + 1\n".repeat(3000));
    assert_eq!(places("cminus", &program).len(), 100);
    let rubbish = around("lcc", &") ] , else ( [ 3 def\n".repeat(1000));
    assert_eq!(places("lcc", &rubbish)[0], "E0101 3");
}

#[test]
fn the_classic_bugs_are_warned_of_in_each_language_that_can_have_them() {
    let examples = [
        ("cminus", "if (a = 2) b = 3;", "W0207 3"),
        ("cminus", "if (a == 2);\n  b = 3;", "W0208 3"),
        ("cminus --extended", "for (a = 0; a < 3; a++);\n{ b = 3; }", "W0208 3"),
        ("pascal", "while a < 3 do;\n  a := a + 1", "W0208 3"),
        ("lcc", "while (a < 3);\n{ a = a + 1; }", "W0208 3"),
        ("cminus", "a == 2;", "W0209 3"),
        ("atomic", "a <- a;", "W0209 3"),
        ("caju", "div(a | b).", "W0209 3"),
        ("cminus", "if (a)\n  a = 2;\n  b = 3;", "W0210 5"),
        ("cminus", "if (a)\n  if (b) a = 2;\nelse\n  b = 3;", "W0210 5"),
        ("pascal", "if a = 1 then\n  a := 2;\n  b := 3", "W0210 5"),
        ("caju", "se (a = 1)\n  a := 2.\n  b := 3.", "W0210 5"),
        ("lcc", "for (a = 0; a < 3; a = a + 1)\n  print a;\n  print b;", "W0210 5"),
        ("cminus", "while (a < 3) b = b + 1;", "W0211 3"),
        ("atomic", "while (a < 3) { print(a); }", "W0211 3"),
        ("pascal", "repeat b := b + 1 until a > 3", "W0211 3"),
        ("caju", "enquanto (a < 3) b := b + 1.", "W0211 3"),
        ("lcc", "for (a = 0; a < 3; b = b + 1) print a;", "W0211 3"),
        ("cminus", "if (a) main(); else { output(a); main(); }", "W0212 1"),
        ("caju", "p().", "W0212 1"),
        ("caju", "se (a = 1) { a := 2. }\nb := 3.", "W0214 3"),
    ];
    for (options, statements, expected) in examples {
        assert_eq!(places(options, &around(options, statements)), [expected], "{statements}");
    }
    assert_eq!(places("caju", "vazio principal() inicio fim"), ["W0213 1"]);
    assert_eq!(places("lcc", "def helper() { print 1; }"), ["W0213 1"]);
}

#[test]
fn how_the_classic_bugs_are_drawn() {
    let cminus = "\
int forever(int n) { return forever(n - 1); }
void main(void) {
  int a;
  a = input();
  if (a = 0) output(forever(a));
  if (a > 1);
    output(1);
  if (a > 2)
    output(2);
    output(3);
  while (a < 9) output(a);
  a == 5;
}
";
    let caju = "vazio principal() inicio\n  se (falso) { exibir(1). }\n  exibir(2).\nfim\n";
    let drawn = |language, program| cmc(&["check", "-", "--lang", language], program).stderr;
    insta::assert_snapshot!(drawn("cminus", cminus) + "\n" + &drawn("caju", caju));
}

#[test]
fn the_idioms_draw_no_warning() {
    let examples = [
        ("cminus", "while ((a = input()) != 0) output(a);"),
        ("cminus", "while (a = input()) output(a);"),
        ("cminus", "if ((a = b)) output(a);"),
        ("cminus", "while (input()) ;\noutput(a);"),
        ("cminus", "if (a) ; else b = 2;\nif (a) { }"),
        ("cminus", "while (1) output(a);"),
        ("cminus", "while (a) if (input()) return;"),
        ("cminus", "if (a) return;\nmain();"),
        ("cminus", "{ if (a)\n    a = 2; }\n    b = 3;"),
        ("cminus", "{ int v[1]; v[0] = 3; while (v[0]) v[0] = v[0] - 1; }"),
        ("cminus --extended", "for (a = 0; a < 3; a++);\nwhile (a -= 1) b++;"),
        ("pascal", "while a < 3 do begin a := a + 1 end;\nif a = 1 then begin end;"),
        ("caju", "se (a = 1) { only then } a := 2."),
        ("lcc", "for (a = a; a < 3; b = b) a = a + 1;\nif (a) int c;"),
    ];
    for (options, statements) in examples {
        let mut places = places(options, &around(options, statements));
        places.retain(|place| !place.starts_with("W0205"));
        assert_eq!(places, [""; 0], "{statements}");
    }
}

#[test]
fn a_foreign_word_gets_this_languages_way() {
    let examples = [
        ("cminus", "scanf(\"%d\", &a);", "x = input()"),
        ("cminus", "read(a);", "x = input()"),
        ("cminus", "if (a and b) a = 2;", "`&&`, which needs `--extended`"),
        ("cminus", "{ int v[a]; }", "int a[100]"),
        ("atomic", "scanf(\"%d\", a);", "x <- read()"),
        ("pascal", "scanf(a)", "paramstr"),
        ("caju", "scanf(a).", "`ler`"),
        ("lcc", "a = input();", "read x;"),
    ];
    for (options, statements, advice) in examples {
        let messages = messages(options, &around(options, statements));
        let help = messages[0]["help"].as_str().unwrap_or_default();
        assert!(messages.len() == 1 && help.contains(advice), "{statements}: {messages:#?}");
    }
}
