//! Writes C- programs that any right compiler must run alike.
//!
//! `main` grows by one *step* at a time: a statement, with the variables and functions that it
//! turned out to want. Steps are drawn freely, with no thought for overflow or for the range of an
//! index. Each is then run at once, and thrown away if it does anything undefined, depends on the
//! order of evaluation, takes long, or shows a feature that was left out. So the programs need no
//! guards around their operations, and read like a student's own tests.
//!
//! A seed must give the same program in every release, so any change to the order of the random
//! choices here is a breaking one.

mod expression;
mod function;
mod invalid;
mod scope;
mod statement;

use std::rc::Rc;

pub(crate) use invalid::{Mistake, RULES, Rule, invalid};

use super::feature::{Feature, Features};
use super::model::{Bounds, Evaluator, Function, Item, Program, Stmt, Survey, WHOLE_PROGRAM};
use super::model::{Expr, Variable};
use super::random::Random;
use scope::Scope;

/// What one step may use. It leaves room to spare in the 1,024 words of the textbook's machine.
const BOUNDS: Bounds = Bounds { steps: 1500, cells: 150, calls: 8, nesting: 200 };
const MOST_OUTPUT_OF_A_STEP: usize = 24;
const MOST_INPUT_OF_A_STEP: usize = 6;

/// What to generate.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    pub seed: u64,
    /// About how many statements.
    pub size: usize,
    /// The features that the program may have.
    pub features: Features,
    /// A feature that it should have, if that can be managed.
    pub goal: Option<Feature>,
}

/// A generated program, and what is due from it.
pub(crate) struct Generated {
    pub text: String,
    pub input: String,
    pub output: String,
    /// The rule that it breaks, if it is wrong on purpose. It then has no input or output.
    pub mistake: Option<Mistake>,
    pub features: Features,
}

pub(crate) fn generate(plan: Plan) -> Generated {
    let (program, run) = Generator::new(plan).program(plan);
    let lines = |numbers: &[i32]| numbers.iter().map(|number| format!("{number}\n")).collect();
    Generated {
        text: program.to_text(),
        input: lines(&run.input[..run.consumed]),
        output: lines(&run.output),
        mistake: None,
        features: program.features() | run.features,
    }
}

struct Generator {
    random: Random,
    /// The features that the program may have.
    allowed: Features,
    /// Those that it is given on purpose. A program with a few features, each many times, finds
    /// more faults than one with a little of everything.
    chosen: Features,
    /// Those that the present step is trying for.
    favoured: Features,
    /// How many more statements the present step should have. It may fall below 0.
    room: i32,
    scope: Scope,
}

/// A piece of `main`, and the globals and functions that came with it.
#[derive(Default)]
struct Step {
    items: Vec<Item>,
    declarations: Vec<Stmt>,
    statements: Vec<Stmt>,
}

impl Step {
    /// Whether each prototype has its body. A function may be given up after its partner in a
    /// mutual recursion has been written, and that would leave a call of nothing.
    fn defines_its_functions(&self) -> bool {
        let mut undefined = Vec::new();
        for item in &self.items {
            match item {
                Item::Function(function) if function.body.is_none() => {
                    undefined.push(&function.name)
                }
                Item::Function(function) => undefined.retain(|name| **name != function.name),
                Item::Variables(_) => {}
            }
        }
        undefined.is_empty()
    }
}

/// The program so far, and the state in which its run leaves things.
#[derive(Default)]
struct Draft {
    whole: Step,
    survey: Survey,
    run: Evaluator,
}

impl Generator {
    fn new(plan: Plan) -> Generator {
        let mut random = Random::new(plan.seed);
        let allowed = plan.features.usable();
        let percent = random.pick(&[60, 80, 100]);
        let is_chosen = |&feature: &Feature| feature <= Feature::Less || random.chance(percent);
        let mut chosen: Features = allowed.iter().filter(is_chosen).collect();
        if let Some(goal) = plan.goal {
            chosen = chosen | goal.with_needs() & allowed;
        }
        let (chosen, favoured) = (chosen.usable(), Features::NONE);
        Generator { random, allowed, chosen, favoured, room: 0, scope: Scope::default() }
    }

    /// Whether to use a feature here, where it is used in so many cases out of 100.
    fn wants(&mut self, feature: Feature, percent: usize) -> bool {
        let percent = if self.favoured.has(feature) { percent.max(40) } else { percent };
        self.chosen.has(feature) && self.random.chance(percent)
    }

    fn program(mut self, plan: Plan) -> (Program, Evaluator) {
        let mut draft = Draft::default();
        let goals: Vec<Feature> = self.chosen.iter().collect();
        let mut left = plan.size as i32;
        if plan.goal.is_some() {
            left -= self.grow(&mut draft, left, plan.goal, 400);
        }
        while left > 0 {
            let goal = self.random.pick_any(&goals);
            left -= self.grow(&mut draft, left, goal, 12);
        }
        // Old values show whether a later statement wrote where it should not have.
        self.print_unread(&mut draft, 1 + plan.size / 8);
        if draft.run.output.is_empty() {
            let statements = vec![Stmt::output(Expr::Number(self.random.between(0, 99)))];
            self.add(&mut draft, Step { statements, ..Step::default() }, Features::NONE);
        }
        self.favoured = plan.goal.into_iter().collect();
        (self.arrange(draft.whole), draft.run)
    }

    /// Adds a step of at most about `room` statements, and returns how many it has. So many
    /// attempts at it must show the `goal`, and after them any sound step will do.
    fn grow(
        &mut self,
        draft: &mut Draft,
        room: i32,
        goal: Option<Feature>,
        attempts: usize,
    ) -> i32 {
        let wanted = goal.map_or(Features::NONE, Feature::with_needs);
        let required = match goal {
            Some(goal) if !WHOLE_PROGRAM.contains(&goal) => Features::of(&[goal]),
            _ => wanted - Features::of(WHOLE_PROGRAM),
        };
        for attempt in 0..attempts + 50 {
            let has_goal = attempt < attempts;
            self.favoured = if has_goal { wanted } else { Features::NONE };
            let room = room.min(self.random.between(1, 12));
            self.room = room;
            let before = self.scope.clone();
            let step = self.step();
            if self.add(draft, step, if has_goal { required } else { Features::NONE }) {
                return room - self.room + self.print_unread(draft, 2);
            }
            self.scope = before;
        }
        1
    }

    fn step(&mut self) -> Step {
        let mut statements = Vec::new();
        self.statement(&mut statements);
        let (declarations, mut setup) = self.take_locals();
        setup.append(&mut self.scope.setup_of_globals);
        setup.append(&mut statements);
        Step { items: std::mem::take(&mut self.scope.new_items), declarations, statements: setup }
    }

    /// Adds the step to the draft if it is sound, and shows the `required` features.
    fn add(&mut self, draft: &mut Draft, mut step: Step, required: Features) -> bool {
        let statements = || step.declarations.iter().chain(&step.statements);
        let mut survey = draft.survey.clone();
        survey.found = Features::NONE;
        step.items.iter().for_each(|item| survey.item(item));
        statements().for_each(|statement| survey.continue_main(statement));
        let only_in_a_run =
            Features::of(&[Feature::Negative, Feature::NegativeDivision, Feature::LargeValue]);
        if !step.defines_its_functions()
            || !(survey.found - self.allowed).is_empty()
            || !(required - survey.found - only_in_a_run).is_empty()
        {
            return false;
        }

        let mut run = draft.run.clone();
        (run.left, run.features) = (BOUNDS, Features::NONE);
        while run.input.len() < run.consumed + MOST_INPUT_OF_A_STEP {
            let lowest = if self.chosen.has(Feature::Negative) { -9 } else { 0 };
            run.input.push(self.random.between(lowest, 30));
        }
        let is_sound = step.items.iter().all(|item| run.item(item).is_ok())
            && statements().all(|statement| matches!(run.continue_main(statement), Ok(true)))
            && !run.depends_on_order()
            && !run.reads_unset_global
            && run.output.len() <= draft.run.output.len() + MOST_OUTPUT_OF_A_STEP
            && (run.features - self.allowed).is_empty()
            && (required - survey.found - run.features).is_empty();
        if is_sound {
            run.features = run.features | draft.run.features;
            (draft.survey, draft.run) = (survey, run);
            draft.whole.items.append(&mut step.items);
            draft.whole.declarations.append(&mut step.declarations);
            draft.whole.statements.append(&mut step.statements);
        }
        is_sound
    }

    /// Prints the newest values that nothing has read, since a wrong one would else go unseen.
    /// Returns how many.
    fn print_unread(&mut self, draft: &mut Draft, most: usize) -> i32 {
        let unread = draft.run.unread();
        let newest = &unread[unread.len().saturating_sub(most)..];
        let statements = newest.iter().cloned().map(Stmt::output).collect();
        self.add(draft, Step { statements, ..Step::default() }, Features::NONE);
        newest.len() as i32
    }

    /// Wraps the statements in `main`, and puts the items in an order that C- allows.
    fn arrange(&mut self, whole: Step) -> Program {
        let Step { mut items, declarations: mut body, mut statements } = whole;
        body.append(&mut statements);
        let returns_int = self.wants(Feature::IntMain, 50);
        if returns_int {
            body.push(Stmt::Return(Some(Expr::Number(0))));
        } else if self.wants(Feature::BareReturn, 10) {
            body.push(Stmt::Return(None));
        }
        let (name, parameters) = ("main".into(), Vec::<Variable>::new());
        let omits_void = self.wants(Feature::EmptyParameters, 40);
        let main = Function { name, returns_int, parameters, omits_void, body: Some(body) };

        if !self.wants(Feature::LateGlobal, 30) {
            items.sort_by_key(|item| matches!(item, Item::Function(_)));
        }
        let mut after_main = Vec::new();
        if self.wants(Feature::EarlyMain, 20)
            && let Some(Item::Function(last)) = items.last_mut()
        {
            let prototype = Rc::new(Function { body: None, ..(**last).clone() });
            after_main.push(Item::Function(std::mem::replace(last, prototype)));
        }
        items.push(Item::Function(Rc::new(main)));
        items.append(&mut after_main);
        Program { items }
    }
}
