//! The machines that students' compilers write code for: how each one's code looks, and the
//! commands that may run it.

use std::path::Path;
use std::sync::LazyLock;

use cmvm::Dialect;
use regex_lite::Regex;

use super::draft;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Target {
    Minho,
    Tiny,
    Mips,
    X86,
    Llvm,
    Object,
    Executable,
}

/// What a line on the compiler's standard output is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Line {
    Code,
    /// A blank line, a comment or a label, which may be code or not, and does no harm.
    Neutral,
    Other,
}

/// For each target whose code is text, a line that no other has.
static SIGNS: LazyLock<[(Target, Regex); 5]> = LazyLock::new(|| {
    [
        (Target::Tiny, r"^\s*\d+\s*:\s*(LDC?|LDA|ST|HALT)\s+\d\s*,"),
        (Target::Llvm, r"^\s*define .*@.*\("),
        (Target::Mips, r"^\s*(\w+:\s*)?(li|la|lw|sw|addiu?|move|jr)\s+\$\w+"),
        (Target::X86, r"^\s*(mov|push|sub)[lq]?\s.*\b[er]([abcd]x|[sb]p|[sd]i)\b"),
        (Target::Minho, r"(^|\s)(push[inglf]|store[gl])\s+-?\d"),
    ]
    .map(|(target, sign)| (target, Regex::new(&format!("(?mi){sign}")).expect("it is valid")))
});

static NEUTRAL: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"^\s*([\w.$]+:\s*)?$").expect("it is valid"));
static TINY_LINE: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"^\s*\d+\s*:\s*\w+\s+\d+\s*,").expect("it is valid"));
/// A directive, a line of LLVM IR's outer level, or an instruction in one of the assemblies.
static ASSEMBLY_LINE: LazyLock<Regex> = LazyLock::new(|| {
    let directive =
        r"\.[a-z]+\b|(section|global|extern|bits|default) |\w+:?\s+(d[bwdq]|res[bwdq]) ";
    let llvm = r"(define|declare|target|source_filename|attributes) |[@%!][\w.$-]+ = |\}\s*$";
    let with_register = r"[a-z.]+\s.*([$%]\w|\b[er][a-d]x\b)";
    let without = r"(syscall|ret[lq]?|leave|nop|(j|jal|b|jmp|call|int)\s+[\w.$]+)\s*([#;].*)?$";
    let line = format!(r"^\s*([\w.$]+:\s*)?({directive}|{llvm}|{with_register}|{without})");
    Regex::new(&line).expect("it is valid")
});

impl Target {
    pub fn of(code: &[u8]) -> Option<Target> {
        match code {
            [0x7f, b'E', b'L', b'F', ..] if code.get(16) == Some(&1) => Some(Target::Object),
            [0x7f, b'E', b'L', b'F', ..]
            | [b'M', b'Z', _, 0, ..]
            | [0xcf, 0xfa, 0xed, 0xfe, ..] => Some(Target::Executable),
            [b'B', b'C', 0xc0, 0xde, ..] => Some(Target::Llvm),
            // Python and Java leave files of their own, which hold their programs' strings.
            _ if code.contains(&0) => None,
            _ => {
                let text = String::from_utf8_lossy(&code[..code.len().min(1 << 18)]);
                SIGNS.iter().find(|(_, sign)| sign.is_match(&text)).map(|&(target, _)| target)
            }
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Target::Minho => "assembly for the Minho VM",
            Target::Tiny => "Tiny Machine code",
            Target::Mips => "MIPS assembly",
            Target::X86 => "x86 assembly",
            Target::Llvm => "LLVM IR",
            Target::Object => "an object file",
            Target::Executable => "an executable",
        }
    }

    /// Whether a machine of ours runs it. Only then is every line of code known as such.
    pub fn is_ours(self) -> bool {
        matches!(self, Target::Minho | Target::Tiny)
    }

    pub fn classify(self, line: &str) -> Line {
        let comments: &[&str] = match self {
            Target::Minho => &["//"],
            Target::Tiny => &["*"],
            Target::Llvm => &[";"],
            _ => &["#", ";"],
        };
        let is_comment = comments.iter().any(|start| line.trim_start().starts_with(start));
        // The Tiny Machine has no labels.
        let is_label = self != Target::Tiny && NEUTRAL.is_match(line);
        if is_comment || is_label || line.trim().is_empty() {
            return Line::Neutral;
        }
        let is_code = match self {
            Target::Minho => is_minho(line),
            Target::Tiny => TINY_LINE.is_match(line),
            _ => ASSEMBLY_LINE.is_match(line),
        };
        if is_code { Line::Code } else { Line::Other }
    }

    /// The values of `run` that may suit `code`, the likeliest first. `libraries` are files of the
    /// compiler's own that may hold the functions for input and output.
    pub fn runners(self, code: &str, libraries: &[String]) -> Vec<String> {
        let mut runners = self.runners_with(code, None);
        for library in libraries {
            runners.extend(self.runners_with(code, Some(library)));
        }
        runners
    }

    fn runners_with(self, code: &str, library: Option<&str>) -> Vec<String> {
        let words = |text: &str| text.split(' ').map(String::from).collect::<Vec<String>>();
        let one = |text: &str| draft::string(text);
        let link_and_run = |before: Option<&str>, linker: &str| {
            let mut link = words(linker);
            link.extend(library.map(String::from));
            link.extend(words("-o program"));
            let steps = before.map(words).into_iter().chain([link, words("./program")]);
            draft::list(steps.map(|step| draft::strings(&step)))
        };
        let lli = |option: &str, file: &str| {
            draft::command(&["lli".to_owned(), format!("{option}={file}"), "{output}".to_owned()])
        };
        let extension = library.and_then(|file| Path::new(file).extension()?.to_str());
        match (self, library.zip(extension)) {
            (Target::Minho, None) => vec![one("vm")],
            (Target::Tiny, None) => vec![one("tm")],
            (Target::Mips, None) => {
                vec![one("spim -file {output}"), one("spim -noexception -file {output}")]
            }
            (Target::Executable, None) => vec![one("./{output}")],
            (Target::Llvm, None) => vec![one("lli {output}")],
            (Target::Llvm, Some((file, "so" | "dylib"))) => vec![lli("-load", file)],
            (Target::Llvm, Some((file, "ll"))) => vec![lli("-extra-module", file)],
            (Target::Llvm, Some(_)) => vec![link_and_run(None, "clang -w -x ir {output} -x none")],
            (Target::Object, _) => vec![link_and_run(None, "cc -no-pie {output}")],
            (Target::X86, _) => {
                let is_64 = ["rsp", "rbp", "rax"].iter().any(|it| code.to_lowercase().contains(it));
                let mut linker = if is_64 { "cc -no-pie" } else { "cc -m32 -no-pie" }.to_owned();
                if code.lines().any(|line| line.trim_start().starts_with("_start")) {
                    linker += " -nostdlib";
                }
                if !code.lines().any(|line| line.trim_start().starts_with("global ")) {
                    return vec![link_and_run(None, &(linker + " -x assembler {output} -x none"))];
                }
                let nasm =
                    format!("nasm -f elf{} {{output}} -o code.o", if is_64 { 64 } else { 32 });
                vec![link_and_run(Some(&nasm), &(linker + " code.o"))]
            }
            _ => Vec::new(),
        }
    }
}

/// Whether a line assembles, but for the labels that it lacks.
fn is_minho(line: &str) -> bool {
    const UNDEFINED_LABEL: &str = "E0410";
    let errors = cmvm::assemble(line, Dialect::Cmc).err().unwrap_or_default();
    errors.iter().all(|error| error.code == UNDEFINED_LABEL)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_target_is_known_by_its_code() {
        let codes = [
            ("START\nPUSHI 4217\nSTOREG 0\nSTOP", Some(Target::Minho)),
            ("* prelude\n  0:     LD  6,0(0) \tload", Some(Target::Tiny)),
            ("main:\n\tli $t0, 4217\n\tjr $ra", Some(Target::Mips)),
            ("main:\n\tpushq %rbp\n\tmovl $4217, %eax", Some(Target::X86)),
            ("global main\nmain:\n  mov eax, 4217", Some(Target::X86)),
            ("define void @main() {\n  ret void\n}", Some(Target::Llvm)),
            ("t1 = 4217\nx = t1", None),
        ];
        for (code, target) in codes {
            assert_eq!(Target::of(code.as_bytes()), target, "{code}");
        }
    }
}
