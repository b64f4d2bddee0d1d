//! The features of C- that a generated program may use, and sets of them.
//!
//! The table goes from what a student implements first to what is most easily forgotten. The fuzzer
//! tries the features in this order, and blames a fault on the last one that it cannot do without.

use std::ops::{BitAnd, BitOr, Sub};

use crate::compiler::ir::BinaryOp;

macro_rules! features {
    ($($feature:ident $name:literal [$($needed:ident),*] $description:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Feature {
            $($feature,)*
        }

        impl Feature {
            pub const ALL: &[Feature] = &[$(Feature::$feature,)*];

            /// Its name for `--without`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Feature::$feature => $name,)*
                }
            }

            pub fn description(self) -> &'static str {
                match self {
                    $(Feature::$feature => $description,)*
                }
            }

            /// The features without which it is never generated. They stand before it in the table.
            fn needs(self) -> &'static [Feature] {
                match self {
                    $(Feature::$feature => &[$(Feature::$needed),*],)*
                }
            }
        }
    };
}

features! {
    Local "local" [] "a local variable",
    Add "add" [] "`+`",
    If "if" [] "`if`",
    Less "less" [] "`<`",
    Subtract "subtract" [] "`-`",
    Multiply "multiply" [] "`*`",
    Divide "divide" [] "`/`",
    Negative "negative" [] "a value below zero",
    Input "input" [] "`input()`",
    Greater "greater" [] "`>`",
    LessEqual "less-equal" [] "`<=`",
    GreaterEqual "greater-equal" [] "`>=`",
    Equal "equal" [] "`==`",
    NotEqual "not-equal" [] "`!=`",
    EmptyBlock "empty-block" [] "braces with no statement in them",
    Function "function" [] "a function besides `main`",
    Result "result" [Function] "a function that returns an `int`",
    Parameter "parameter" [Function] "a function with a parameter",
    Global "global" [] "a global variable",
    Else "else" [If] "`else`",
    While "while" [Local] "`while`",
    Parentheses "parentheses" [] "parentheses that change the grouping: `a * (b + c)`",
    Precedence "precedence" [] "a product in a sum: `a + b * c`",
    Associativity "associativity" [] "operators of one level in a row: `a - b - c`",
    Array "array" [] "an array",
    LocalArray "local-array" [Array, Local] "a local array",
    GlobalArray "global-array" [Array, Global] "a global array",
    ComputedSubscript "computed-subscript" [Array] "a subscript that is not a number",
    TwoArguments "two-arguments" [Parameter] "a function with two parameters or more",
    GlobalInFunction "global-in-function" [Global, Function] "a global used outside `main`",
    LocalInFunction "local-in-function" [Local, Function] "a local declared outside `main`",
    CallInFunction "call-in-function" [Function] "a call outside `main`",
    CallInExpression "call-in-expression" [Result] "a call as an operand: `x + f(y)`",
    DroppedResult "dropped-result" [Result] "a call whose result is not used",
    AssignedParameter "assigned-parameter" [Parameter] "an assignment to a parameter",
    ArrayParameter "array-parameter" [Array, Parameter] "a parameter `int a[]`",
    GlobalArrayArgument "global-array-argument" [GlobalArray, ArrayParameter] "a global array as an argument",
    GlobalArrayInFunction "global-array-in-function" [GlobalArray, GlobalInFunction] "a global array used outside `main`",
    NestedIf "nested-if" [If] "an `if` inside an `if`",
    NestedLoop "nested-loop" [While] "a loop inside a loop",
    EarlyReturn "early-return" [If] "a `return` that is not the function's last statement",
    Recursion "recursion" [Parameter, If, CallInFunction] "a function that calls itself",
    ArrayPassedOn "array-passed-on" [ArrayParameter, CallInFunction] "an array parameter as an argument",
    CallInArgument "call-in-argument" [Parameter, Result] "a call in an argument: `g(1, f(0))`",
    CallInSubscript "call-in-subscript" [ComputedSubscript, Result] "a call in a subscript: `a[f(0)]`",
    NestedSubscript "nested-subscript" [ComputedSubscript] "a subscript in a subscript: `a[b[0]]`",
    ManyArguments "many-arguments" [TwoArguments] "a function with five to eight parameters",
    DeepExpression "deep-expression" [Parentheses] "five operands or more that wait for their operators",
    NegativeDivision "negative-division" [Divide, Negative] "a negative operand of `/` or `%`",
    IntegerCondition "integer-condition" [If] "a condition that is no comparison: `if (x)`",
    ComparisonValue "comparison-value" [] "a comparison as a value: `x = a < b`",
    AssignmentValue "assignment-value" [] "an assignment as a value: `x = y = 1`",
    UnusedValue "unused-value" [] "a statement that only computes: `x + 1;`",
    BareReturn "bare-return" [] "`return;`",
    EmptyStatement "empty-statement" [] "a lone `;`",
    DanglingElse "dangling-else" [Else, NestedIf] "`if (a) if (b) ... else ...`",
    Block "block" [] "a block directly in a block",
    BlockVariable "block-variable" [Local] "a declaration in an inner block",
    LateGlobal "late-global" [Global, Function] "a global declared after a function",
    Shadowing "shadowing" [Local] "a declaration that hides another",
    LocalShadowing "local-shadowing" [Shadowing, BlockVariable] "a local that hides a local or a parameter",
    FunctionShadowing "function-shadowing" [Shadowing, Function] "a local that hides a function",
    Constant8 "constant-8" [] "a constant of 128 or more",
    LargeValue "large-value" [] "a value that does not fit in 16 bits",
    Constant16 "constant-16" [Constant8, LargeValue] "a constant of 32,768 or more",
    Constant24 "constant-24" [Constant16] "a constant of 8,388,608 or more",
    Constant31 "constant-31" [Constant24] "a constant of 1,073,741,824 or more",
    Comment "comment" [] "a comment",
    CapitalName "capital-name" [] "a name with capitals, which may differ from another only in case",
    LongName "long-name" [] "a name of more than 16 characters",
    KeywordName "keyword-name" [] "a name that starts with a keyword: `iffy`",
    MnemonicName "mnemonic-name" [] "a name that is a mnemonic or a register: `sub`, `b`",

    // The rest are the extensions.
    IntMain "int-main" [] "`int main`",
    EmptyParameters "empty-parameters" [] "`f()` for `f(void)`",
    DigitName "digit-name" [] "a name with digits or `_`",
    LineComment "line-comment" [Comment] "a `//` comment",
    Initialiser "initialiser" [] "`int x = 1;`",
    ArrayInitialiser "array-initialiser" [Initialiser, Array] "`int a[3] = {1, 2};`",
    DeclaratorList "declarator-list" [] "`int x, y;`",
    LateDeclaration "late-declaration" [Local] "a declaration after a statement",
    Prototype "prototype" [Function] "a prototype",
    EarlyMain "early-main" [Prototype] "a function after `main`",
    MutualRecursion "mutual-recursion" [Prototype, Recursion] "a call of a function before its definition, outside `main`",
    NoReturn "no-return" [DroppedResult] "an `int` function with no `return`",
    Sign "sign" [] "unary `-` and `+`",
    Remainder "remainder" [] "`%`",
    Not "not" [] "`!`",
    Logical "logical" [] "`&&` and `||`",
    Increment "increment" [] "`++` and `--`",
    CompoundAssignment "compound-assignment" [] "`+=` and its kin",
    For "for" [Local] "`for`",
    Break "break" [If] "`break`",
    Continue "continue" [If] "`continue`",
}

impl Feature {
    pub fn named(name: &str) -> Option<Feature> {
        Feature::ALL.iter().copied().find(|feature| feature.name() == name)
    }

    pub fn is_extension(self) -> bool {
        self >= Feature::IntMain
    }

    pub fn of_operator(operator: BinaryOp) -> Feature {
        match operator {
            BinaryOp::Add => Feature::Add,
            BinaryOp::Subtract => Feature::Subtract,
            BinaryOp::Multiply => Feature::Multiply,
            BinaryOp::Divide => Feature::Divide,
            BinaryOp::Remainder | BinaryOp::Modulo => Feature::Remainder,
            BinaryOp::Less => Feature::Less,
            BinaryOp::LessEqual => Feature::LessEqual,
            BinaryOp::Greater => Feature::Greater,
            BinaryOp::GreaterEqual => Feature::GreaterEqual,
            BinaryOp::Equal => Feature::Equal,
            BinaryOp::NotEqual => Feature::NotEqual,
            BinaryOp::And | BinaryOp::Or | BinaryOp::AndThen | BinaryOp::OrElse => Feature::Logical,
        }
    }

    /// The feature, and all that it needs.
    pub fn with_needs(self) -> Features {
        let mut all = Features::of(&[self]);
        for needed in self.needs() {
            all = all | needed.with_needs();
        }
        all
    }
}

/// A set of features, with a bit for each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Features(u128);

impl Features {
    pub const NONE: Features = Features(0);

    pub fn of(features: &[Feature]) -> Features {
        features.iter().copied().collect()
    }

    /// All of strict C-, or of C- with its extensions.
    pub fn all(extended: bool) -> Features {
        Feature::ALL.iter().copied().filter(|it| extended || !it.is_extension()).collect()
    }

    pub fn has(self, feature: Feature) -> bool {
        self.0 & (1 << feature as u32) != 0
    }

    pub fn add(&mut self, feature: Feature) {
        self.0 |= 1 << feature as u32;
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// In the order of the table.
    pub fn iter(self) -> impl Iterator<Item = Feature> {
        Feature::ALL.iter().copied().filter(move |&feature| self.has(feature))
    }

    /// Those that have in the set all that they need.
    pub fn usable(self) -> Features {
        self.iter().filter(|feature| (feature.with_needs() - self).is_empty()).collect()
    }
}

impl FromIterator<Feature> for Features {
    fn from_iter<I: IntoIterator<Item = Feature>>(features: I) -> Features {
        let mut set = Features::NONE;
        for feature in features {
            set.add(feature);
        }
        set
    }
}

impl BitOr for Features {
    type Output = Features;
    fn bitor(self, other: Features) -> Features {
        Features(self.0 | other.0)
    }
}

impl BitAnd for Features {
    type Output = Features;
    fn bitand(self, other: Features) -> Features {
        Features(self.0 & other.0)
    }
}

impl Sub for Features {
    type Output = Features;
    fn sub(self, other: Features) -> Features {
        Features(self.0 & !other.0)
    }
}
