//! However a file was saved, it gives the same result and the same line numbers.

use std::fs;

use crate::commands::cmc;

fn variants(text: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |text: &str, to_bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(to_bytes).collect();
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    vec![
        windows.clone().into(),
        utf16(&windows, u16::to_le_bytes),
        utf16(&windows, u16::to_be_bytes),
        text.chars().map(|character| character as u8).collect(),
        text.replace('\n', "\r").into(),
        text.replace("    ", "\t").trim_end().into(),
        format!("{text}\u{1a}").into(),
    ]
}

#[test]
fn sources_and_assembly() {
    let examples = [
        ("cminus", "/* ação */\nvoid main(void)\n{\n    output(7);\n    input();\n}\n"),
        ("vm", "// ação\npushi 7\nwritei\n    writeln\n    read\n"),
    ];
    for (language, text) in examples {
        for file in variants(text) {
            let outcome = cmc(&["run", "-", "--lang", language, "--format", "json"], &file);
            assert_eq!((outcome.code, &*outcome.stdout), (Some(3), "7\n"), "{file:?}");
            assert!(outcome.stderr.contains(r#""line":5,"#), "{}", outcome.stderr);
        }
    }
}

#[test]
fn any_byte_may_stand_in_a_comment() {
    let bytes: Vec<u8> = (0..=255).collect();
    let program = [b"/*", &bytes[..], b"*/ void main(void) { output(1); }"].concat();
    assert_eq!(cmc(&["run", "-"], program).stdout, "1\n");
}

#[test]
fn any_name_is_c_minus_unless_its_extension_says_otherwise() {
    let folder = tempfile::tempdir().unwrap();
    let c_minus = "void main(void) { output(1); }";
    for (name, text) in [
        ("prova 1 (cópia).txt", c_minus),
        ("sort", c_minus),
        ("A.C-", c_minus),
        ("OUT.VM", "pushi 1 writei writeln"),
    ] {
        let path = folder.path().join(name);
        fs::write(&path, text).unwrap();
        assert_eq!(cmc(&["run", path.to_str().unwrap()], "").stdout, "1\n", "{name}");
    }
}

#[test]
fn input_as_people_type_it() {
    let input = "\u{feff}4\r\n\r\n  +03 -2\t1\r\n\r\n007";
    assert_eq!(cmc(&["run", "programs/selection_sort.cm"], input).stdout, "-2\n1\n3\n7\n");
    for word in ["4.5", "four", "99999999999"] {
        let outcome = cmc(&["run", "programs/gcd.cm"], word);
        assert_eq!(outcome.code, Some(3));
        assert!(outcome.stderr.contains(&format!("\"{word}\"")), "{}", outcome.stderr);
    }
}
