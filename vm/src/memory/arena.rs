//! Numbered runs of items, such as the cells of a block, packed end to end in one vector.
//!
//! The heap keeps its blocks, its strings and its far addresses in one arena each. Making a run
//! costs no call to the system's allocator, and a sweep compacts the live runs, so the
//! memory counted is the memory taken. A run keeps its number when it moves.

use std::ops::Range;

use crate::fault::{FaultKind, Outcome};
use crate::memory::system::{grow, release_excess};

/// Where a run lies. Native code reads this layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub(crate) struct Run {
    pub(crate) start: usize,
    pub(crate) length: usize,
}

impl Run {
    /// Stands for a number that is not in use. No index is within it.
    pub(crate) const GONE: Run = Run { start: usize::MAX, length: 0 };

    fn range(self) -> Range<usize> {
        self.start..self.start + self.length
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Arena<T> {
    pub(crate) items: Vec<T>,
    /// By number. It never gets shorter, so every number that a cell holds has an entry.
    pub(crate) runs: Vec<Run>,
    /// The numbers not in use; the last is the next to be given out.
    spare: Vec<u32>,
}

impl<T: Copy> Arena<T> {
    /// What a run costs besides its items: its entry, and the collector's notes about it.
    const RUN_BYTES: u64 = 24;

    pub(crate) const fn new() -> Self {
        Arena { items: Vec::new(), runs: Vec::new(), spare: Vec::new() }
    }

    /// How many runs are in use.
    #[inline]
    pub(crate) fn count(&self) -> usize {
        self.runs.len() - self.spare.len()
    }

    #[inline]
    pub(crate) fn cost(runs: u64, items: u64) -> u64 {
        let items = items.saturating_mul(size_of::<T>() as u64);
        items.saturating_add(runs.saturating_mul(Self::RUN_BYTES))
    }

    #[inline]
    pub(crate) fn bytes(&self) -> u64 {
        Self::cost(self.count() as u64, self.items.len() as u64)
    }

    /// Whether that many more runs and items fit without moving anything.
    #[inline]
    pub(crate) fn has_space(&self, runs: usize, items: usize) -> bool {
        runs <= self.runs.capacity() - self.count()
            && items <= self.items.capacity() - self.items.len()
    }

    #[inline]
    pub(crate) fn make_space(&mut self, runs: usize, items: usize) -> Outcome<()> {
        grow(&mut self.runs, runs.saturating_sub(self.spare.len()))?;
        grow(&mut self.items, items)
    }

    /// Makes a run of the items that `fill` appends, for which there must be space.
    #[inline]
    pub(crate) fn add(&mut self, fill: impl FnOnce(&mut Vec<T>)) -> usize {
        let start = self.items.len();
        fill(&mut self.items);
        let run = Run { start, length: self.items.len() - start };
        if let Some(number) = self.spare.pop() {
            self.runs[number as usize] = run;
            return number as usize;
        }
        self.runs.push(run);
        self.runs.len() - 1
    }

    /// Where in `items` a run lies, if its number is in use.
    #[inline]
    pub(crate) fn range(&self, number: usize) -> Option<Range<usize>> {
        self.runs.get(number).filter(|run| **run != Run::GONE).map(|run| run.range())
    }

    #[inline]
    pub(crate) fn get(&self, number: usize) -> Option<&[T]> {
        self.range(number).map(|range| &self.items[range])
    }

    /// Removes the newest run of an arena that is never swept; the next run takes its number.
    pub(crate) fn remove_newest(&mut self) -> Outcome<()> {
        grow(&mut self.spare, 1)?;
        let number = self.count().checked_sub(1).ok_or(FaultKind::NoBlocks)?;
        self.items.truncate(self.runs[number].start);
        self.runs[number] = Run::GONE;
        self.spare.push(number as u32);
        Ok(())
    }

    /// Frees every run that is not marked, and closes the gaps.
    pub(crate) fn sweep(&mut self, marked: &[bool]) -> Outcome<()> {
        let live = marked.iter().filter(|mark| **mark).count();
        let mut survivors = Vec::new();
        grow(&mut survivors, live)?;
        let freed = self.count() - live;
        grow(&mut self.spare, freed)?;
        for (number, run) in self.runs.iter_mut().enumerate().rev() {
            if marked[number] {
                survivors.push(number as u32);
            } else if *run != Run::GONE {
                *run = Run::GONE;
                self.spare.push(number as u32);
            }
        }
        survivors.sort_unstable_by_key(|number| self.runs[*number as usize].start);
        let mut end = 0;
        for number in survivors {
            let run = &mut self.runs[number as usize];
            if run.start != end {
                self.items.copy_within(run.range(), end);
                run.start = end;
            }
            end += run.length;
        }
        self.items.truncate(end);
        release_excess(&mut self.items);
        Ok(())
    }
}
