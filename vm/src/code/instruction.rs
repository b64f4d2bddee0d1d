//! The instruction set, defined by one table.
//!
//! The [`Instruction`] type, the assembler's mnemonics, the printer, the help texts and the stack
//! effects that the native engine relies on all come from the rows at the end of this file.

use crate::dialect::Dialect;

/// The operand of `jump`, `jz` and `pusha`: a place in the code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(pub(crate) u32);

impl Label {
    /// In an assembled program, the index of the instruction that the label names. That is the
    /// program's length for a label at its end, and more for one that a `vms` program lacks.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The operand of `pushs`, `err` and `checkset`: one of the program's strings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Text(pub(crate) u32);

impl Text {
    /// The string's number, counting from 0 in order of appearance.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One row of the instruction table.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Description {
    /// The name in assembly, in lower case.
    pub mnemonic: &'static str,
    /// The written operands: `N` and `M` are integers, `X` a real, `S` a string, `L` a label.
    pub operands: &'static str,
    /// The top of the stack, as `before -- after`. `i j k` are integers, `x y z` numbers, `s t u`
    /// strings, `a b` addresses, `c` a code address, `v w` anything, and `..` a run of cells.
    pub effect: &'static str,
    /// What the instruction does, in one line.
    pub help: &'static str,
    /// Whether only the `cmc` dialect has it.
    pub cmc_only: bool,
    pub(crate) form: Form,
    fixed_effect: Option<Effect>,
}

impl Description {
    /// Whether the dialect has the instruction.
    #[doc(hidden)]
    pub fn is_in(&self, dialect: Dialect) -> bool {
        !self.cmc_only || dialect == Dialect::Cmc
    }
}

/// Every instruction of every dialect.
pub fn instruction_set() -> &'static [Description] {
    TABLE
}

/// How to build an instruction from its written operands.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Form {
    Bare(Instruction),
    Integer(fn(i32) -> Instruction),
    Bounds(fn(i32, i32) -> Instruction),
    Real(fn(f64) -> Instruction),
    Text(fn(Text) -> Instruction),
    Label(fn(Label) -> Instruction),
}

/// The operands that an instruction holds: the inverse of [`Form`].
#[derive(Clone, Copy, Debug)]
pub(crate) enum Operands {
    Bare,
    Integer(i32),
    Bounds(i32, i32),
    Real(f64),
    Text(Text),
    Label(Label),
}

/// How many cells an instruction takes off the stack, and how many it then puts on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Effect {
    pub(crate) pops: u32,
    pub(crate) pushes: u32,
}

impl Effect {
    /// Counts the names on each side of `before -- after`, unless one of them is `..`.
    const fn of(picture: &str) -> Option<Effect> {
        let bytes = picture.as_bytes();
        let (mut counts, mut side, mut at) = ([0, 0], 0, 0);
        while at < bytes.len() {
            match bytes[at] {
                b'.' => return None,
                b'-' => side = 1,
                b' ' => {}
                _ => counts[side] += 1,
            }
            at += 1;
        }
        let [pops, pushes] = counts;
        Some(Effect { pops, pushes })
    }
}

impl Instruction {
    /// The change to the stack, or `None` where it depends on the run (`popn`, `dupn`, `copyn`,
    /// `call`, `return`). `dup` and `copy` only read what they repeat, so they pop nothing.
    pub(crate) fn effect(self) -> Option<Effect> {
        let count = |operand: i32| operand.max(0).unsigned_abs();
        let (pops, pushes) = match self {
            Self::Pushn(n) | Self::Dup(n) | Self::Copy(n) => (0, count(n)),
            Self::Pop(n) => (count(n), 0),
            Self::Array(n) => (count(n) + 1, 1),
            _ => return self.description().fixed_effect,
        };
        Some(Effect { pops, pushes })
    }
}

#[rustfmt::skip]
macro_rules! operand_type {
    (N) => { i32 };
    (M) => { i32 };
    (X) => { f64 };
    (S) => { Text };
    (L) => { Label };
}

/// The variant of [`Form`] or [`Operands`] that goes with a row's operand letters.
#[rustfmt::skip]
macro_rules! shape {
    ($of:ident) => { $of::Bare };
    ($of:ident N) => { $of::Integer };
    ($of:ident N M) => { $of::Bounds };
    ($of:ident X) => { $of::Real };
    ($of:ident S) => { $of::Text };
    ($of:ident L) => { $of::Label };
}

macro_rules! instructions {
    ($(cmc_only = $cmc_only:literal {
        $($variant:ident $(($($operand:ident),+))? $mnemonic:literal $effect:literal $help:literal)*
    })*) => {
        /// An instruction with its operands. [`instruction_set`] describes each.
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[non_exhaustive]
        pub enum Instruction {
            $($(
                #[doc = concat!("`", $effect, "`: ", $help, ".")]
                $variant $(($(operand_type!($operand)),+))?,
            )*)*
        }

        static TABLE: &[Description] = &[$($(Description {
            mnemonic: $mnemonic,
            operands: stringify!($($($operand),+)?),
            effect: $effect,
            help: $help,
            cmc_only: $cmc_only,
            form: shape!(Form $($($operand)+)?)(Instruction::$variant),
            fixed_effect: Effect::of($effect),
        },)*)*];

        impl Instruction {
            /// The instruction's row of the table.
            pub fn description(self) -> &'static Description {
                enum Row { $($($variant,)*)* }
                let row = match self { $($(Self::$variant { .. } => Row::$variant,)*)* };
                &TABLE[row as usize]
            }

            #[allow(non_snake_case, reason = "the bindings are the table's operand letters")]
            pub(crate) fn operands(self) -> Operands {
                match self {
                    $($(Self::$variant $(($($operand),+))? =>
                        shape!(Operands $($($operand)+)?) $(($($operand),+))?,)*)*
                }
            }
        }
    };
}

instructions! {
    cmc_only = false {
        Pushi(N)    "pushi"     "-- N"          "push the integer N"
        Pushf(X)    "pushf"     "-- X"          "push the real X"
        Pushs(S)    "pushs"     "-- s"          "push a new string with the text S"
        Pushn(N)    "pushn"     "-- .."         "push N zeros"
        Pushg(N)    "pushg"     "-- v"          "push cell N"
        Pushl(N)    "pushl"     "-- v"          "push cell fp+N"
        Storeg(N)   "storeg"    "v --"          "pop into cell N"
        Storel(N)   "storel"    "v --"          "pop into cell fp+N"

        Pushgp      "pushgp"    "-- a"          "push the address of cell 0"
        Pushfp      "pushfp"    "-- a"          "push the address of cell fp"
        Pushsp      "pushsp"    "-- a"          "push the address of the top cell (in vms, of the one above it)"
        Padd        "padd"      "a i -- b"      "the address i cells after a"
        Load(N)     "load"      "a -- v"        "the cell N places after a"
        Loadn       "loadn"     "a i -- v"      "the cell i places after a"
        Store(N)    "store"     "a v --"        "set the cell N places after a to v"
        Storen      "storen"    "a i v --"      "set the cell i places after a to v"

        Pop(N)      "pop"       ".. --"         "drop N cells"
        Popn        "popn"      ".. i --"       "drop i cells"
        Dup(N)      "dup"       "v -- v .."     "push N more copies of v (in vms, the same as copy)"
        Dupn        "dupn"      "v i -- v .."   "dup, with the count i"
        Copy(N)     "copy"      ".. -- .. .."   "push the top N cells again, in order"
        Copyn       "copyn"     ".. i -- .. .." "copy, with the count i"
        Swap        "swap"      "v w -- w v"    "exchange the top two cells"

        Add         "add"       "i j -- k"      "i + j"
        Sub         "sub"       "i j -- k"      "i - j"
        Mul         "mul"       "i j -- k"      "i * j"
        Div         "div"       "i j -- k"      "i / j, towards zero and wrapped to 32 bits; faults if j is 0"
        Mod         "mod"       "i j -- k"      "the remainder of i / j, with the sign of i; faults if j is 0"
        Inf         "inf"       "i j -- k"      "1 if i < j, else 0"
        Infeq       "infeq"     "i j -- k"      "1 if i <= j, else 0"
        Sup         "sup"       "i j -- k"      "1 if i > j, else 0"
        Supeq       "supeq"     "i j -- k"      "1 if i >= j, else 0"
        Equal       "equal"     "v w -- k"      "1 if v equals w, else 0; a string equals only itself"
        Not         "not"       "x -- k"        "1 if x is 0, else 0"
        And         "and"       "x y -- k"      "1 if neither is 0 or NaN, else 0"
        Or          "or"        "x y -- k"      "0 if each is 0 or NaN, else 1"

        Fadd        "fadd"      "x y -- z"      "x + y"
        Fsub        "fsub"      "x y -- z"      "x - y"
        Fmul        "fmul"      "x y -- z"      "x * y"
        Fdiv        "fdiv"      "x y -- z"      "x / y; infinity or NaN if y is 0"
        Finf        "finf"      "x y -- k"      "1 if x < y, else 0"
        Finfeq      "finfeq"    "x y -- k"      "1 if x <= y, else 0"
        Fsup        "fsup"      "x y -- k"      "1 if x > y, else 0"
        Fsupeq      "fsupeq"    "x y -- k"      "1 if x >= y, else 0"
        Fsin        "fsin"      "x -- y"        "the sine of x radians"
        Fcos        "fcos"      "x -- y"        "the cosine of x radians"
        Ftan        "ftan"      "x -- y"        "the tangent of x radians"

        Itof        "itof"      "i -- x"        "i as a real"
        Ftoi        "ftoi"      "x -- i"        "x without its fraction"
        Atoi        "atoi"      "s -- i"        "the integer that s starts with; faults if there is none"
        Atof        "atof"      "s -- x"        "the real that s starts with, or NaN"
        Stri        "stri"      "i -- s"        "the text that writei prints"
        Strf        "strf"      "x -- s"        "the text that writef prints"
        Concat      "concat"    "s t -- u"      "t followed by s: the top string comes first"
        Strlen      "strlen"    "s -- i"        "the length of s in UTF-16 units"
        Charat      "charat"    "s i -- k"      "the UTF-16 unit of s at i, counting from 0"
        Chrcode     "chrcode"   "s -- k"        "the first UTF-16 unit of s"

        Alloc(N)    "alloc"     "-- a"          "a new heap block of N undefined cells"
        Allocn      "allocn"    "i -- a"        "a new heap block of i undefined cells"
        Free        "free"      "a --"          "drop a heap address or a string; memory is reclaimed without it"
        Pushst(N)   "pushst"    "-- a"          "push the address of heap block N, counting from 0"
        Popst       "popst"     "--"            "remove the newest heap block"

        Writei      "writei"    "i --"          "print an integer"
        Writef      "writef"    "x --"          "print a real"
        Writes      "writes"    "s --"          "print a string"
        Writeln     "writeln"   "--"            "print a line feed"
        Writechr    "writechr"  "i --"          "print the character with the code i mod 65536"
        Read        "read"      "-- s"          "the next line of input (in cmc, the next word); faults at its end"

        Jump(L)     "jump"      "--"            "go to L"
        Jz(L)       "jz"        "v --"          "go to L if v is 0"
        Pusha(L)    "pusha"     "-- c"          "push the code address of L"
        Call        "call"      "c -- .."       "save pc and fp, set fp to sp, and go to c"
        Return      "return"    ".. --"         "restore pc and fp (in vms, first drop the cells from fp up)"
        Start       "start"     "--"            "set fp to sp"
        Stop        "stop"      "--"            "end the program"
        Nop         "nop"       "--"            "do nothing"
        Check(N, M) "check"     "x -- x"        "fault unless N <= x <= M"
        Err(S)      "err"       "--"            "fault with the message S (in vms, print it and carry on)"
    }
    cmc_only = true {
        Pushundef   "pushundef" "-- v"          "push an undefined value"
        Checkset(S) "checkset"  "v -- v"        "fault with the message S if v is undefined"
        Addc        "addc"      "i j -- k"      "add, but fault on overflow"
        Subc        "subc"      "i j -- k"      "sub, but fault on overflow"
        Mulc        "mulc"      "i j -- k"      "mul, but fault on overflow"
        Divc        "divc"      "i j -- k"      "div, but fault on overflow"
        Modpos      "modpos"    "i j -- k"      "the remainder of i / j from 0 to j-1; faults unless j > 0"
        Ftoisat     "ftoisat"   "x -- i"        "ftoi, but stop at the 32-bit limits; NaN gives 0"
        Ftrunc      "ftrunc"    "x -- y"        "x without its fraction, as a real"

        Array(N)    "array"     ".. v -- a"     "a heap array whose N sizes lie under v, filled with v; rows are blocks"
        Length      "length"    "a -- i"        "the number of cells in a heap block"
        Copyarray   "copyarray" "a b --"        "copy b into a, row by row, and zero the rest; faults if b is longer"
        Chars       "chars"     "s -- a"        "a new heap block with the code points of s"
        Text        "text"      "a -- s"        "the string of a block's code points, up to the first 0"
        Strcmp      "strcmp"    "s t -- k"      "-1, 0 or 1 as s sorts before, with or after t, by UTF-8 bytes"

        Writeutf    "writeutf"  "i --"          "print the code point i"
        Strexp      "strexp"    "x -- s"        "x with 12 decimals and an exponent: 2.500000000000E+00"
        Strcomma    "strcomma"  "x -- s"        "x with up to 6 decimals after a comma: 2,5 and 3"
        Strpoint    "strpoint"  "x -- s"        "x with 1 to 6 decimals after a point: 2.5 and 3.0"
        Atofcomma   "atofcomma" "s -- x"        "s as a real like -2, 2,5 or 2.5; faults on anything else"
        Atofpoint   "atofpoint" "s -- x"        "s as a real like -2, 2.5 or 2.5e3; faults on anything else"
        Eof         "eof"       "-- k"          "skip white space in the input; 1 if nothing is left, else 0"
        Readchr     "readchr"   "-- i"          "skip white space, then read one code point; faults at the end of input"
        Argc        "argc"      "-- i"          "the number of program arguments"
        Argi        "argi"      "i -- k"        "program argument i, from 1, as an integer; 0 if there is none"
    }
}
