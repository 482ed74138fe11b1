//! The WAM IR: a predicate as a graph of blocks over unlimited X registers.
//!
//! It is the WAM with its compound instructions taken apart, so that what the compiler knows
//! need not be tested again: `get_list` is a [`Exit::Switch`] whose one arm reads and whose other
//! arm builds and binds. An instruction that can fail names the block to go on with, which is
//! [`BlockId::FAIL`] where that means backtracking.
//!
//! Registers do not survive a call; frame slots do. Control comes back from elsewhere only at a
//! [`Label`], which says what the collector may look at.

mod clam;
mod foreign;
mod modes;
mod operands;
mod text;
mod types;

use std::cmp::Ordering;

use hornlift_frontend::{Atom, NodeId, Tree, atom};

pub use clam::{Constraint, Domain, Function, Operation, Sign};
pub use foreign::{CType, Direction, ForeignCall, Meaning, Parameter, Signature, TextForm};
pub use modes::{Modes, Summary};
pub use text::Listing;
pub use types::Types;

/// The range of integers that need no box.
pub const SMALL_INTEGERS: std::ops::RangeInclusive<i64> = i64::MIN >> 3..=i64::MAX >> 3;

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub u32);

        impl $name {
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// An X register. On entry, the first ones hold the arguments.
    Reg,
    /// A Y register: a place in the frame.
    Slot,
    BlockId,
    LabelId,
    ConstantId,
    CalleeId,
}

impl BlockId {
    pub const ENTRY: BlockId = BlockId(0);
    /// An empty block that backtracks.
    pub const FAIL: BlockId = BlockId(1);
}

pub struct Procedure {
    pub name: Atom,
    /// How many arguments are passed.
    pub arity: u32,
    pub modes: Modes,
    pub summary: Summary,
    /// The number of the predicate, if a call of that runs this same code.
    pub own: Option<u32>,
    pub registers: u32,
    pub blocks: Vec<Block>,
    pub labels: Vec<Label>,
    pub callees: Vec<Callee>,
    pub constants: Vec<Constant>,
    /// Holds the terms of `constants`.
    pub terms: Tree,
    /// Whether [`Inst::Unify`] must heed the `occurs_check` flag.
    pub occurs_check: bool,
    /// Whether floats are likely enough to be worth code of their own.
    pub floats: bool,
}

impl Procedure {
    pub fn block(&self, id: BlockId) -> &Block {
        &self.blocks[id.index()]
    }

    pub fn label(&self, id: LabelId) -> &Label {
        &self.labels[id.index()]
    }
}

#[derive(Clone, Debug)]
pub struct Block {
    pub insts: Vec<Inst>,
    pub exit: Exit,
}

/// A predicate that is called. `id` is the number that the [`crate::Environment`] gave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Callee {
    pub name: Atom,
    pub arity: u32,
    pub id: u32,
    pub modes: Modes,
}

/// A built-in whose common case a back end may do in line, with results in registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    /// `arg(+, +, -)`
    Arg,
    /// `functor(+, -, -)`
    FunctorOf,
    /// `functor(-, +, +)`
    Skeleton,
    /// `compare(-, +, +)`
    Order,
}

impl Primitive {
    /// The built-in's arguments, in order.
    pub fn arguments(self, inputs: &[Value], outputs: &[Reg]) -> impl Iterator<Item = Operand> {
        let (before, after) = inputs.split_at(self.outputs().start);
        let operand = |value: &Value| value.operand;
        before
            .iter()
            .map(operand)
            .chain(outputs.iter().copied().map(Operand::Reg))
            .chain(after.iter().map(operand))
    }

    /// Which of the built-in's three arguments are results.
    pub fn outputs(self) -> std::ops::Range<usize> {
        match self {
            Primitive::Arg => 2..3,
            Primitive::FunctorOf => 1..3,
            Primitive::Skeleton | Primitive::Order => 0..1,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Constant {
    pub term: NodeId,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A ground term, shared by everything that uses it.
    Static,
    /// An arithmetic expression, whose variable `n` stands for its operand `n`.
    Pattern,
    /// A term that [`Inst::Copy`] puts on the heap.
    Template,
}

/// Where a goal stands in the source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Origin {
    /// The number of the predicate whose clause it is.
    pub predicate: u32,
    pub file: u32,
    pub line: u32,
    /// Whether the current frame is the clause's own at that point.
    pub in_frame: bool,
}

/// A point at which a return or backtracking comes back into the predicate.
#[derive(Clone, Debug)]
pub struct Label {
    pub kind: LabelKind,
    pub block: BlockId,
    pub origin: Origin,
    /// The slots that will still be read, if the current frame is the clause's own.
    pub live_slots: Option<Vec<u32>>,
    /// The registers that an alternative gets back, each with its position in the choice point;
    /// or those that a return point gets the callee's results in.
    pub saved: Vec<(Reg, u32)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LabelKind {
    Return,
    /// Starts with the machine restored from the choice point, which is still there.
    Alternative,
}

impl Label {
    /// How many words the choice point needs for `saved`.
    pub fn positions(&self) -> u32 {
        self.saved.iter().map(|&(_, position)| position + 1).max().unwrap_or(0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Reg(Reg),
    Atom(Atom),
    /// Within [`SMALL_INTEGERS`].
    Int(i64),
    Static(ConstantId),
}

/// An operand with what is known of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value {
    pub operand: Operand,
    pub types: Types,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Functor {
    pub name: Atom,
    pub arity: u32,
}

impl Functor {
    pub const LIST: Functor = Functor { name: atom::DOT, arity: 2 };
}

/// What a switch tells terms apart by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Key {
    Atom(Atom),
    Int(i64),
    Functor(Functor),
}

impl Key {
    pub fn types(self) -> Types {
        match self {
            Key::Atom(_) => Types::ATOM,
            Key::Int(_) => Types::INT,
            Key::Functor(Functor::LIST) => Types::LIST,
            Key::Functor(_) => Types::STRUCT,
        }
    }
}

/// One word of a term that is being built.
#[derive(Clone, Copy, Debug)]
pub enum Cell {
    Functor(Functor),
    Value(Operand),
    /// A new variable, which also goes in the register if there is one.
    Variable(Option<Reg>),
    /// The structure or list cell that starts at this position of the same instruction.
    Inner(u32),
}

/// When a binding is trailed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trail {
    /// If the variable is older than the newest choice point.
    IfOlder,
    /// Whatever its age, as an [`Inst::Undo`] or a delayed [`Inst::Try`] may follow.
    Always,
}

/// The orderings that a comparison accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Less,
    LessEqual,
    Equal,
    NotEqual,
    GreaterEqual,
    Greater,
}

impl Relation {
    const NAMES: [(Relation, Atom); 6] = [
        (Relation::Less, atom::LESS),
        (Relation::LessEqual, atom::LESS_EQUAL),
        (Relation::Equal, atom::EQUAL),
        (Relation::NotEqual, atom::NOT_EQUAL),
        (Relation::GreaterEqual, atom::GREATER_EQUAL),
        (Relation::Greater, atom::GREATER),
    ];

    pub fn named(name: Atom) -> Option<Relation> {
        Relation::NAMES.iter().find(|entry| entry.1 == name).map(|entry| entry.0)
    }

    /// The arithmetic predicate that tests it.
    pub fn name(self) -> Atom {
        Relation::NAMES[self as usize].1
    }

    /// `None` is the ordering of a NaN.
    pub fn holds(self, ordering: Option<Ordering>) -> bool {
        let Some(ordering) = ordering else { return self == Relation::NotEqual };
        match self {
            Relation::Less => ordering.is_lt(),
            Relation::LessEqual => ordering.is_le(),
            Relation::Equal => ordering.is_eq(),
            Relation::NotEqual => ordering.is_ne(),
            Relation::GreaterEqual => ordering.is_ge(),
            Relation::Greater => ordering.is_gt(),
        }
    }
}

/// A [`Role::Pattern`] with its operands, which are dereferenced.
#[derive(Clone, Debug)]
pub struct Expression {
    pub pattern: ConstantId,
    pub operands: Vec<Value>,
    /// Whether its value is certain to be a float.
    pub is_float: bool,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub enum Inst {
    Move {
        dst: Reg,
        src: Operand,
    },
    Deref {
        dst: Reg,
        src: Reg,
    },
    NewVar {
        dst: Reg,
    },
    /// An argument of a dereferenced term that is known to have this functor.
    GetArg {
        dst: Reg,
        src: Reg,
        functor: Functor,
        index: u32,
    },
    /// Builds a term, whose outermost structure or list cell comes first.
    Put {
        dst: Reg,
        cells: Vec<Cell>,
    },
    Copy {
        dst: Reg,
        template: ConstantId,
        origin: Origin,
    },
    /// Binds a register that holds a dereferenced, unbound variable: one with no attributes if `plain`.
    Bind {
        var: Reg,
        value: Operand,
        trail: Trail,
        plain: bool,
    },
    /// `outlined` if it seldom runs, and is not worth code of its own.
    Unify {
        left: Value,
        right: Value,
        outlined: bool,
        trail: Trail,
        fail: BlockId,
        origin: Origin,
    },

    /// Goes on if the dereferenced `src` is of one of the `types`.
    Test {
        src: Value,
        types: Types,
        fail: BlockId,
    },
    /// Goes on if `==` of the dereferenced operands gives `expected`.
    Identical {
        left: Value,
        right: Value,
        expected: bool,
        fail: BlockId,
    },
    Eval {
        dst: Reg,
        expression: Expression,
    },
    /// The pattern is `Left relation Right`.
    Compare {
        relation: Relation,
        expression: Expression,
        fail: BlockId,
    },
    /// Compares two small integers.
    CompareInts {
        relation: Relation,
        left: Operand,
        right: Operand,
        fail: BlockId,
    },
    /// Runs a deterministic built-in. Registers survive it.
    Builtin {
        callee: CalleeId,
        args: Vec<Operand>,
        trail: Trail,
        fail: BlockId,
        origin: Origin,
    },
    /// Means `callee` with new variables for the outputs, which are then dereferenced. The inputs are dereferenced.
    Primitive {
        primitive: Primitive,
        callee: CalleeId,
        inputs: Vec<Value>,
        outputs: Vec<Reg>,
        fail: BlockId,
        origin: Origin,
    },
    /// Adds an arithmetic constraint. The result, if it has one, is dereferenced.
    Constrain {
        constraint: Box<Constraint>,
        result: Option<Reg>,
        trail: Trail,
        fail: BlockId,
    },
    /// Calls a C function. Registers survive it.
    Foreign {
        call: Box<ForeignCall>,
        fail: BlockId,
    },

    Allocate {
        slots: u32,
    },
    Deallocate,
    Save {
        slot: Slot,
        src: Operand,
    },
    Load {
        dst: Reg,
        slot: Slot,
    },

    /// The newest choice point, or the one `below` it, as a cut level.
    GetLevel {
        dst: Reg,
        below: bool,
    },
    Cut {
        level: Reg,
        origin: Origin,
    },
    /// Takes the alternative from the choice point at `level`, and leaves the newer ones.
    SoftCut {
        level: Reg,
    },
    /// Notes the top of the trail, so that failure needs no choice point.
    Mark {
        dst: Reg,
    },
    Undo {
        mark: Reg,
    },
    /// Pushes a choice point, as of `mark` if there is one.
    Try {
        alternative: LabelId,
        mark: Option<Reg>,
    },
    /// Changes the alternative of the newest choice point.
    Retry {
        alternative: LabelId,
    },
    /// Pops the newest choice point.
    Trust,

    /// Checks the heap limit. It comes first in the entry block or in the block of a return
    /// label, which is started again once the runtime has attended to the machine.
    Poll,
    /// Goes on unless the machine may have woken goals to run.
    Quiet {
        fail: BlockId,
    },
    /// Tells the runtime where the next call stands, in case the callee raises an error.
    Note {
        origin: Origin,
    },
}

#[derive(Clone, Debug)]
pub enum Exit {
    Jump(BlockId),
    /// Dereferences `src` into `dst` and goes to the block for its key, to `var` if it is unbound,
    /// or to `other`.
    Switch {
        dst: Reg,
        src: Value,
        cases: Vec<(Key, BlockId)>,
        var: BlockId,
        other: BlockId,
    },
    Call {
        callee: CalleeId,
        args: Vec<Operand>,
        next: LabelId,
    },
    Execute {
        callee: CalleeId,
        args: Vec<Operand>,
    },
    /// Executes this same predicate.
    Loop {
        args: Vec<Operand>,
    },
    Proceed {
        results: Vec<Operand>,
    },
    Fail,
}
