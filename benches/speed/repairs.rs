//! What errors cost: a long program with slips in it, beside the same program with none.

use anyhow::Result;

use crate::measure::{Job, race};
use crate::{Bench, FEW_ROUNDS, generated, heading, row};

impl Bench {
    pub(crate) fn repairs(&mut self) -> Result<()> {
        const SLIP: (&str, &str) = ("i = i + 1;", "i = i + 1");
        let program = generated::long_program(100_000);
        let (before, after) = program.rsplit_once(SLIP.0).expect("every function has a loop");
        let correct = self.write("correct.cm", &program)?;
        let texts = [
            ("one slip, at the end", [before, SLIP.1, after].concat()),
            ("a `;` missing in every function", program.replace(SLIP.0, SLIP.1)),
            ("a `}` missing in every function", program.replace("  }\n", "")),
            ("nonsense in every function", program.replace(SLIP.0, ") i ] = ( 1 1")),
        ];
        heading(&["100,000 lines", "seconds", "times `cmc asm` of the correct program"]);
        let mut worst: f64 = 0.0;
        for (name, text) in texts {
            let faulty = self.write("faulty.cm", &text)?;
            let jobs = [
                Job::new("cmc asm {}", &[&correct]).printing_among_other_things("start"),
                Job::new("cmc asm {}", &[&faulty]).rejected(),
            ];
            let [usual, repairing] = race(jobs, "", FEW_ROUNDS)?;
            let ratio = repairing.seconds / usual.seconds;
            row(name, &[repairing.seconds, ratio]);
            worst = worst.max(ratio);
        }
        self.record("a long program with errors, over the same with none", worst);
        Ok(())
    }
}
