//! The compiler's error and warning codes, shared by all languages. A code never changes its
//! meaning. The assembler's and the machine's codes are the VM's own.

use super::{Phase, Severity};

macro_rules! codes {
    ($($name:ident = $id:literal,)*) => {
        /// What went wrong. `docs/codes.md` says when each is given.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Code {
            $($name,)*
        }

        impl Code {
            pub fn id(self) -> &'static str {
                match self {
                    $(Code::$name => $id,)*
                }
            }
        }
    };
}

codes! {
    IllegalCharacter = "E0001",
    UnclosedComment = "E0002",
    UnclosedString = "E0003",
    BadLiteral = "E0004",
    PastedCharacter = "E0005",
    ExtensionCharacter = "E0006",
    BinaryFile = "E0007",
    FileTooLarge = "E0008",

    UnexpectedToken = "E0101",
    UnexpectedEnd = "E0102",
    MissingTerminator = "E0103",
    UnclosedBracket = "E0104",
    ChainedComparison = "E0105",
    LateDeclaration = "E0106",
    ExtensionSyntax = "E0107",
    TooDeep = "E0108",

    Undeclared = "E0201",
    Redeclared = "E0202",
    VoidVariable = "E0203",
    VoidValue = "E0204",
    NotAFunction = "E0205",
    NotAVariable = "E0206",
    ArgumentCount = "E0207",
    ArgumentType = "E0208",
    NotAnArray = "E0209",
    ArrayAsValue = "E0210",
    UnwantedResult = "E0211",
    MissingResult = "E0212",
    EntryPoint = "E0213",
    NumberTooLarge = "E0214",
    ArraySize = "E0215",
    ExtensionRule = "E0216",
    OutsideLoop = "E0217",
    Prototype = "E0218",
    OperandType = "E0219",
    TypeMismatch = "E0220",
    NotAType = "E0221",
    Uninitialised = "E0222",

    ReadBeforeWrite = "W0201",
    PathWithoutReturn = "W0202",
    IndexOutOfRange = "W0203",
    DivisionByZero = "W0204",
    UnusedVariable = "W0205",
    Unreachable = "W0206",
    AssignmentAsCondition = "W0207",
    EmptyBody = "W0208",
    NoEffect = "W0209",
    MisleadingIndentation = "W0210",
    UnchangingCondition = "W0211",
    EndlessRecursion = "W0212",
    NoEntry = "W0213",
    CommentAsBody = "W0214",
}

impl Code {
    pub fn severity(self) -> Severity {
        if self.id().starts_with('W') { Severity::Warning } else { Severity::Error }
    }

    /// The hundreds of a code give its phase.
    pub fn phase(self) -> Phase {
        match &self.id()[1..3] {
            "00" => Phase::Lexical,
            "01" => Phase::Syntax,
            _ => Phase::Semantic,
        }
    }
}
