//! Translates assembly to Cranelift IR, by executing it symbolically.
//!
//! The translator keeps a [`Frame`]: a stack whose cells are Cranelift values. `pushl` and `storel`
//! only move those about and emit nothing; `add` emits an addition. Whatever cannot be proved is
//! guarded, and an instruction emits all its guards before it changes the frame, so that an exit
//! leads to the state just before it.
//!
//! | file | what it translates |
//! | --- | --- |
//! | `units` | whole units, in as many passes as each needs |
//! | `flow` | blocks, jumps and loops |
//! | `merge` | the points where paths merge, and the heads of loops |
//! | `calls` | calls and returns, inlining, and calls into the interpreter |
//! | `arithmetic` | numbers and comparisons |
//! | `wide` | the same, for the integers of `ewvm` beyond 32 bits |
//! | `access` | loads and stores through addresses |
//! | `frame` | pushes and pops, and which cells are in registers |
//! | `values` | constants, and cells to and from registers |
//! | `guards` | guards and exits |
//! | `select` | nothing: it turns short branches into straight code afterwards |
//! | `facts` | nothing: it remembers what earlier guards and loads have shown |

mod access;
mod arithmetic;
mod calls;
mod facts;
mod flow;
mod frame;
mod guards;
mod merge;
mod select;
mod units;
mod values;
mod wide;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::mem::offset_of;
use std::rc::Rc;

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    AbiParam, Block, Function, InstBuilder, Signature, UserFuncName, Value,
};

use self::frame::Frame;
use self::merge::Variation;
pub(super) use self::units::Units;
use self::values::Fixed;
use super::analysis::FlowGraph;
use super::exit::Reason;
use super::kind::{Kind, Operand};
use super::runtime::{Context, UNCHECKED_CELLS};
use super::unit::{Refusal, Region, Unit, Version};
use crate::code::instruction::Instruction;
use crate::dialect::Dialect;
use crate::memory::cell::Cell;

/// No position is as far from `fp` as this, so its distance in bytes fits in 32 bits.
pub(super) const FARTHEST: i32 = 1 << 27;

/// The outcome of translating something. If it is unsuitable, the code exits there.
type Translated<T = ()> = Result<T, Refusal>;

/// What earlier passes over a unit have found out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Findings {
    /// By loop head and position, the cells that do not keep their values round the loop.
    variations: BTreeMap<(usize, i32), Variation>,
    /// The same for the globals, by loop head and cell.
    global_variations: BTreeMap<(usize, i32), Variation>,
    /// By loop head, the facts that are not loop invariants.
    lost_facts: HashSet<(usize, facts::Name)>,
    /// The most steps that can run between two tests of the fuel.
    longest_path: i64,
    /// The highest position of `sp`.
    highest_top: i32,
    makes_calls: bool,
}

struct Translator<'t, 'p> {
    units: &'t mut Units<'p>,
    code: &'p [Instruction],
    dialect: Dialect,
    unit: &'t Unit,
    number: usize,
    findings: &'t mut Findings,
    pass: usize,

    function: Function,
    /// The first block, which has the values that never change.
    prologue: Block,
    /// The values of the prologue by what they stand for, and the other way round.
    fixed: HashMap<Fixed, Value>,
    meanings: HashMap<Value, Fixed>,
    /// The `fp` that the unit was entered with, if it was given one.
    fp: Option<Value>,
    /// The lowest position that belongs to the unit.
    lowest: i32,
    /// The instructions translated so far.
    size: usize,

    block: Block,
    pc: usize,
    frame: Frame,
    /// The inlined calls under way: where each returns to, and the position of its `fp`.
    calls: Vec<(usize, i32)>,
    /// The entries of the functions being inlined.
    inlining: Vec<usize>,
    /// An exit to the frame as it is, for the next guard to share.
    ready_exit: Option<(Reason, Block)>,
}

/// One pass over a unit. Returns its IR, and how many instructions went into it.
fn translate(
    units: &mut Units<'_>,
    number: usize,
    unit: &Unit,
    graph: &Rc<FlowGraph>,
    findings: &mut Findings,
    pass: usize,
) -> Translated<(Function, usize)> {
    let interface = units.interfaces[number].clone();
    let (signature, takes_fp, lowest, top) = match unit {
        Unit::Function(version) => {
            let signature = version.signature(&interface, units.counts_steps);
            (signature, interface.takes_fp, -(version.arguments.len() as i32), 0)
        }
        Unit::Region(region) => {
            let mut signature = Signature::new(units.host_convention);
            signature.params = vec![AbiParam::new(I64); 2];
            (signature, true, region.lowest, region.depth)
        }
    };
    let mut function = Function::with_name_signature(UserFuncName::default(), signature.clone());
    let [prologue, block] = [(); 2].map(|()| function.dfg.make_block());
    function.layout.append_block(prologue);
    function.layout.append_block(block);
    let parameters = signature.params.iter();
    let parameters: Vec<_> =
        parameters.map(|it| function.dfg.append_block_param(prologue, it.value_type)).collect();
    let mut parameters = parameters.into_iter();
    let fp = if takes_fp { parameters.next() } else { None };
    let fuel = if units.counts_steps { parameters.next() } else { None };
    let mut translator = Translator {
        code: units.program.instructions(),
        dialect: units.program.dialect(),
        units,
        unit,
        number,
        findings,
        pass,
        function,
        prologue,
        fixed: HashMap::new(),
        meanings: HashMap::new(),
        fp,
        lowest,
        size: 0,
        block,
        pc: graph.entry(),
        frame: Frame::new(top, fuel),
        calls: Vec::new(),
        inlining: vec![graph.entry()],
        ready_exit: None,
    };
    match unit {
        Unit::Function(version) => translator.begin_function(version, parameters),
        Unit::Region(region) => translator.begin_region(region),
    }
    translator.body(graph)?;
    translator.at(prologue).ins().jump(block, &[]);
    Ok((translator.function, translator.size))
}

impl Translator<'_, '_> {
    fn at(&mut self, block: Block) -> FuncCursor<'_> {
        FuncCursor::new(&mut self.function).at_bottom(block)
    }

    /// Where the next instruction of the IR goes.
    fn here(&mut self) -> FuncCursor<'_> {
        self.at(self.block)
    }

    fn new_block(&mut self) -> Block {
        let block = self.function.dfg.make_block();
        self.function.layout.append_block(block);
        block
    }

    fn begin_function(&mut self, version: &Version, mut parameters: impl Iterator<Item = Value>) {
        for (position, kind) in (self.lowest..).zip(&version.arguments) {
            let is_omitted = version.omits_first && position == self.lowest;
            let value = if is_omitted { None } else { parameters.next() };
            let value = value.unwrap_or_else(|| self.constant(kind.register_type(), 0));
            self.frame.held.insert(position, Operand::new(*kind, value));
        }
        if self.findings.makes_calls {
            let floor = self.context_field(offset_of!(Context, stack_floor));
            let pointer = self.here().ins().get_stack_pointer(I64);
            self.guard_that(IntCC::UnsignedGreaterThanOrEqual, pointer, floor, Reason::Done);
        }
        if self.findings.highest_top > UNCHECKED_CELLS {
            // Asking for an address makes the function take `fp`, which `guard_room` needs.
            self.frame_address(0);
        }
        self.guard_room();
        self.guard_fuel();
    }

    /// Takes the region's slots into registers, once all are known to be of the right kinds.
    fn begin_region(&mut self, region: &Region) {
        self.guard_room();
        self.guard_fuel();
        let mut slots = Vec::new();
        for (position, kind) in &region.slots {
            let pointer = self.frame_pointer(*position);
            slots.push((*position, self.read(pointer, *kind, Reason::Entry)));
        }
        for (position, operand) in slots {
            self.hold(position, operand);
        }
    }

    /// Exits unless the whole frame lies below the ceiling.
    fn guard_room(&mut self) {
        if self.fp.is_some() {
            let end = self.frame_address(self.findings.highest_top.max(self.frame.top));
            let ceiling = self.context_field(offset_of!(Context, ceiling));
            self.guard_that(IntCC::UnsignedLessThanOrEqual, end, ceiling, Reason::Room);
        }
    }

    /// Moves on to `pc`, `steps` instructions later.
    fn advance(&mut self, pc: usize, steps: usize) {
        self.pc = pc;
        self.size += steps;
        self.ready_exit = None;
        // One more for the code address of a call, which is never really pushed.
        self.findings.highest_top = self.findings.highest_top.max(self.frame.top + 1);
        if self.frame.fuel.is_some() {
            self.frame.uncounted += steps as i64;
            self.findings.longest_path = self.findings.longest_path.max(self.size as i64);
        }
    }

    /// Translates an instruction that goes on to the next one.
    fn instruction(&mut self, instruction: Instruction, graph: &FlowGraph) -> Translated {
        use Instruction::*;
        let is_vms = self.dialect == Dialect::Vms;
        match instruction {
            Pushi(n) => self.push_cell(Cell::integer(n)),
            Pushf(x) => self.push_cell(self.dialect.real(x)),
            Pushundef => self.push_cell(Cell::UNDEFINED),
            Pushgp => self.push_cell(Cell::stack(0)),
            Pusha(label) if label.index() <= self.code.len() => {
                self.push_cell(Cell::code(label.index()));
            }
            Pushn(n) => self.push_zeros(n.max(0), graph)?,
            Pop(n) => self.pop(n.max(0))?,
            Dup(n @ 1..=8) if !is_vms => {
                for _ in 0..n {
                    self.copy(1)?;
                }
            }
            Dup(n @ 1..=8) | Copy(n @ 1..=8) => self.copy(n)?,
            Swap => {
                let [under, top] = self.operands()?;
                self.replace(2, top);
                self.replace(0, under);
            }
            Nop => {}
            Start if self.frame.top == self.fp_position() => {}

            Pushl(n) => self.load_local(n)?,
            Storel(n) => self.store_local(n)?,
            Pushg(n) => self.load_global(n),
            Storeg(n) => self.store_global(n)?,
            Pushfp => self.push_frame_address(self.fp_position()),
            Pushsp => self.push_frame_address(self.frame.top - i32::from(!is_vms)),
            Padd => self.offset()?,
            Load(n) => self.load_element(Some(n))?,
            Loadn => self.load_element(None)?,
            Store(n) => self.store_element(Some(n))?,
            Storen => self.store_element(None)?,
            Length if !self.units.removes_blocks => self.length()?,
            Checkset(_) => {
                let [operand] = self.operands()?;
                if operand.kind == Kind::Any {
                    self.guard(operand.value, Reason::Guard);
                }
            }

            Pusha(_) | Call | Start | Stop | Popst | Popn | Dup(_) | Dupn | Copy(_) | Copyn => {
                return Result::Err(Refusal::Unsuitable);
            }
            Div if self.is_remainder(graph) && self.remainder().is_ok() => return Ok(()),
            _ if self.arithmetic(instruction).is_ok() => {}
            _ if self.wide_arithmetic(instruction).is_ok() => {}
            _ => return self.interpret(instruction),
        }
        self.advance(self.pc + 1, 1);
        Ok(())
    }
}
