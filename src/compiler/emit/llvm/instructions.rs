//! Writes the body of one function: its basic blocks, each ended by exactly one terminator.

pub(super) struct Body {
    /// They stand in the entry block, so a loop does not make the frame grow.
    allocations: String,
    text: String,
    /// The label of the block that is being written, or none after a terminator.
    block: Option<String>,
    values: usize,
    constructs: usize,
}

impl Default for Body {
    fn default() -> Body {
        let (allocations, text) = (String::new(), String::new());
        Body { allocations, text, block: Some("entry".into()), values: 0, constructs: 0 }
    }
}

impl Body {
    pub fn emit(&mut self, instruction: &str) {
        self.text.extend(["  ", instruction, "\n"]);
    }

    /// Emits an instruction that has a value, and gives the name of that.
    pub fn compute(&mut self, instruction: &str) -> String {
        let name = self.new_value();
        self.emit(&format!("{name} = {instruction}"));
        name
    }

    pub fn new_value(&mut self) -> String {
        self.values += 1;
        format!("%t{}", self.values)
    }

    pub fn allocate(&mut self, name: &str, ty: &str) {
        self.allocations += &format!("  {name} = alloca {ty}\n");
    }

    /// Whether the next instruction can be reached.
    pub fn is_open(&self) -> bool {
        self.block.is_some()
    }

    /// Ends the block unless it has ended, and gives its label, as a `phi` needs it.
    pub fn terminate(&mut self, instruction: &str) -> String {
        if self.is_open() {
            self.emit(instruction);
        }
        self.block.take().unwrap_or_default()
    }

    pub fn jump(&mut self, label: &str) -> String {
        self.terminate(&format!("br label %{label}"))
    }

    pub fn branch(&mut self, condition: &str, then: &str, otherwise: &str) -> String {
        self.terminate(&format!("br i1 {condition}, label %{then}, label %{otherwise}"))
    }

    /// New labels for one construct, all with the same number.
    pub fn labels<const N: usize>(&mut self, names: [&str; N]) -> [String; N] {
        self.constructs += 1;
        names.map(|name| format!("{name}.{}", self.constructs))
    }

    /// Starts a block. One that is still open runs on into it.
    pub fn place(&mut self, label: &str) {
        self.jump(label);
        self.text.extend([label, ":\n"]);
        self.block = Some(label.into());
    }

    pub fn finish(self, heading: &str) -> String {
        format!("{heading} {{\nentry:\n{}{}}}\n", self.allocations, self.text)
    }
}
