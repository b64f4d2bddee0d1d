//! Runs a strict program, which ends as it would on EWVM.
//!
//! EWVM is written in JavaScript, and differs from the `ewvm` dialect in three ways. It refuses
//! some things, which this file does too. It computes some numbers otherwise (`numbers`). And it
//! accepts some addresses that name no cell (`addresses`). All else is left to `execute`.

mod addresses;
mod numbers;

use self::addresses::ExtraCells;
use super::State;
use crate::code::instruction::Instruction;
use crate::dialect::EWVM_STRING_LENGTH;
use crate::fault::{FaultKind, Outcome};
use crate::io::console::Streams;
use crate::limits::Limit;
use crate::memory::cell::Cell;

/// EWVM stops on reaching this many steps since the start, or since the last `read`.
const MOST_STEPS: u64 = 10_000;

/// What only a strict program needs to remember.
#[derive(Clone, Debug, Default)]
pub(crate) struct Strict {
    /// The count of steps just after the last `read`.
    last_read: u64,
    /// The first `concat` or `read` whose string was cut.
    pub(crate) first_cut: Option<usize>,
    extra_cells: ExtraCells,
}

/// The fault for something that only EWVM refuses.
fn refuse<T>(rule: impl Into<String>, remedy: &'static str) -> Outcome<T> {
    Err(FaultKind::Strict { rule: rule.into(), remedy }.into())
}

impl State<'_> {
    pub(super) fn execute_strictly(&mut self, streams: &mut Streams<'_>) -> Outcome<()> {
        use Instruction::{Concat, Pushs, Read};
        let has_own_limit = self.limits.steps.is_some_and(|steps| steps < u64::MAX);
        if !has_own_limit && self.steps - self.strict.last_read + 1 >= MOST_STEPS {
            return Err(FaultKind::Limit(Limit::StepsBetweenReads(MOST_STEPS)).into());
        }
        let (pc, instruction) = (self.pc, self.program.instructions()[self.pc]);
        self.check_rules(instruction)?;
        if self.execute_difference(instruction)? {
            self.pc += 1;
            self.count(1);
            return Ok(());
        }
        self.execute(streams)?;
        if instruction == Read {
            self.strict.last_read = self.steps;
        }
        match instruction {
            // The assembler has already warned of a literal that is too long.
            Pushs(_) => _ = self.cut_string()?,
            Concat | Read if self.cut_string()? => _ = self.strict.first_cut.get_or_insert(pc),
            _ => {}
        }
        Ok(())
    }

    /// Faults if EWVM refuses the instruction, for a reason that the `ewvm` dialect does not have.
    fn check_rules(&self, instruction: Instruction) -> Outcome<()> {
        use Instruction::*;
        let (sp, fp) = (self.memory.stack.sp as i64, self.memory.stack.fp as i64);
        let unreserved = |cell: i64| {
            let rule =
                format!("cell {cell} cannot be read, since it lies beyond sp, which is {sp}");
            refuse(rule, "reserve each variable with `pushn` before it is used")
        };
        match instruction {
            Pushg(n) if i64::from(n) > sp => unreserved(n.into()),
            Pushl(n) if fp + i64::from(n) > sp => unreserved(fp + i64::from(n)),
            Dup(n) | Copy(n) => self.check_depth(0, n.into()),
            Dupn | Copyn => self.check_depth(1, self.rounded_count()?),
            Not => {
                let [operand] = self.top()?;
                self.number(operand)?;
                if self.whole(operand).is_err() {
                    let rule = format!(
                        "`not` takes only an integer, but found {}",
                        self.memory.heap.value(operand)
                    );
                    return refuse(rule, "write `pushi 0` and then `equal`");
                }
                Ok(())
            }
            Storen => {
                let [address, _, value] = self.top()?;
                self.address(address)?;
                if value.as_number().is_none()
                    && value != Cell::UNDEFINED
                    && self.string(value).is_err()
                {
                    let remedy = "add the index with `padd`, then push the value and use `store 0`";
                    return refuse("`storen` cannot store an address", remedy);
                }
                Ok(())
            }
            Free => {
                refuse("`free` always faults", "write `pop 1`; `popst` removes the newest block")
            }
            _ => Ok(()),
        }
    }

    /// Faults unless `count` cells lie between `fp` and the instruction's `operands`.
    fn check_depth(&self, operands: usize, count: i64) -> Outcome<()> {
        let available = (self.memory.stack.sp - self.memory.stack.fp - operands) as i64;
        if count <= available {
            return Ok(());
        }
        let mnemonic = self.program.instructions()[self.pc].description().mnemonic;
        let cells = if count == 1 { "cell" } else { "cells" };
        let rule = format!("`{mnemonic}` needs {count} {cells} above fp, but found {available}");
        refuse(rule, "fetch a cell under fp with `pushl` or `pushg`, and repeat one with `dup 1`")
    }

    /// Runs the instruction and returns true, if EWVM may give it another result than `execute`.
    fn execute_difference(&mut self, instruction: Instruction) -> Outcome<bool> {
        use Instruction::*;
        match instruction {
            Add => self.integer_result(|i, j| i + j)?,
            Sub => self.integer_result(|i, j| i - j)?,
            Mul => self.integer_result(|i, j| i * j)?,
            Mod => self.integer_result(|i, j| i % j)?,
            Itof | Ftoi | Atoi | Atof => self.convert(instruction)?,
            Charat => self.character_at()?,

            Popn => self.pop(1, self.rounded_count()?)?,
            Dupn => self.duplicate(1, self.rounded_count()?)?,
            Copyn => self.copy(1, self.rounded_count()?)?,

            Padd => self.add_to_address()?,
            Load(n) => self.load_element(Some(n))?,
            Loadn => self.load_element(None)?,
            Store(n) => self.store_element(Some(n))?,
            Storen => self.store_element(None)?,
            Alloc(n) => self.allocate(Some(n))?,
            Allocn => self.allocate(None)?,
            Popst => self.remove_block()?,
            // EWVM allows this, and faults only when the address is used.
            Pushst(..0) => self.push(Cell::block((1 << Cell::BLOCK_BITS) - 1))?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Cuts the string that has just been pushed, and returns whether it was too long.
    fn cut_string(&mut self) -> Outcome<bool> {
        let [top] = self.top()?;
        let string = self.string(top)?;
        let is_too_long = self.memory.heap.strings.length(string) > EWVM_STRING_LENGTH;
        if is_too_long {
            self.memory.heap.strings.cut_newest(string, EWVM_STRING_LENGTH);
        }
        Ok(is_too_long)
    }
}
