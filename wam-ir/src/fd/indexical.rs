//! The IR of an indexical `X in Range`: straight-line code over terms, which are integers, and ranges.
//!
//! Each instruction defines the register of its position. Argument 0 is `X`, which the `tell`
//! instructions narrow.

use std::fmt::{self, Display, Formatter};

use hornlift_frontend::{Node, NodeId, Tree, atom};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Indexical {
    pub arguments: Vec<Argument>,
    pub instructions: Vec<Instruction>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Argument {
    Variable,
    Integer,
    Range,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Instruction {
    pub operation: Operation,
    pub operands: [i64; 2],
}

/// What an operand is, or what an instruction gives.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    None,
    Literal,
    /// The number of an argument that is not a variable.
    Parameter,
    /// The number of an argument that is one.
    Variable,
    Term,
    Range,
}

macro_rules! operations {
    ($($(#[$doc:meta])* $operation:ident $text:literal ($first:ident, $second:ident) -> $result:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Operation { $($(#[$doc])* $operation,)* }

        const OPERATIONS: &[(Operation, &str, [Sort; 2], Sort)] =
            &[$((Operation::$operation, $text, [Sort::$first, Sort::$second], Sort::$result),)*];
    };
}

operations! {
    Integer "integer" (Literal, None) -> Term,
    Inf "inf" (None, None) -> Term,
    Sup "sup" (None, None) -> Term,
    Parameter "parameter" (Parameter, None) -> Term,
    Min "min" (Variable, None) -> Term,
    Max "max" (Variable, None) -> Term,
    /// The code runs only once the variable is fixed.
    Val "val" (Variable, None) -> Term,
    Add "add" (Term, Term) -> Term,
    Subtract "subtract" (Term, Term) -> Term,
    Multiply "multiply" (Term, Term) -> Term,
    FloorDivide "floor_divide" (Term, Term) -> Term,
    CeilingDivide "ceiling_divide" (Term, Term) -> Term,
    Least "least" (Term, Term) -> Term,
    Greatest "greatest" (Term, Term) -> Term,

    Interval "interval" (Term, Term) -> Range,
    Singleton "singleton" (Term, None) -> Range,
    RangeParameter "range_parameter" (Parameter, None) -> Range,
    Dom "dom" (Variable, None) -> Range,
    Union "union" (Range, Range) -> Range,
    Intersection "intersection" (Range, Range) -> Range,
    Complement "complement" (Range, None) -> Range,
    Shift "shift" (Range, Term) -> Range,
    Scale "scale" (Range, Term) -> Range,
    /// Rounds each value down.
    Divide "divide" (Range, Term) -> Range,

    TellInterval "tell_interval" (Term, Term) -> None,
    TellExcept "tell_except" (Term, None) -> None,
    /// `X in dom(Y) + Term`.
    TellShifted "tell_shifted" (Variable, Term) -> None,
    TellRange "tell_range" (Range, None) -> None,
}

impl Operation {
    pub fn gives_term(self) -> bool {
        OPERATIONS[self as usize].3 == Sort::Term
    }

    pub fn is_tell(self) -> bool {
        OPERATIONS[self as usize].3 == Sort::None
    }
}

impl Instruction {
    #[inline]
    fn of_sort(self, sort: Sort) -> [Option<usize>; 2] {
        [0, 1].map(|index| {
            (OPERATIONS[self.operation as usize].2[index] == sort).then_some(self.operands[index] as usize)
        })
    }

    /// For each operand that is a term, the position of its instruction.
    #[inline]
    pub fn terms(self) -> [Option<usize>; 2] {
        self.of_sort(Sort::Term)
    }

    /// The same for ranges, each of which is used once.
    #[inline]
    pub fn ranges(self) -> [Option<usize>; 2] {
        self.of_sort(Sort::Range)
    }

    /// The number of the argument whose domain it reads.
    pub fn variable(self) -> Option<usize> {
        self.of_sort(Sort::Variable)[0]
    }
}

impl Indexical {
    pub fn reads_variables(&self) -> bool {
        self.arguments[1..].contains(&Argument::Variable)
    }

    pub fn multiplies_range(&self) -> bool {
        self.instructions.iter().any(|instruction| instruction.operation == Operation::Scale)
    }

    /// As the data of an executable.
    pub fn to_words(&self) -> Vec<u64> {
        let arguments = self.arguments.iter().map(|&argument| argument as u64);
        let instructions = self
            .instructions
            .iter()
            .flat_map(|own| [own.operation as u64, own.operands[0] as u64, own.operands[1] as u64]);
        [self.arguments.len() as u64].into_iter().chain(arguments).chain(instructions).collect()
    }

    pub fn from_words(words: &[u64]) -> Option<Indexical> {
        let (&count, rest) = words.split_first()?;
        let (arguments, instructions) = rest.split_at_checked(count as usize)?;
        let argument = |&word: &u64| {
            [Argument::Variable, Argument::Integer, Argument::Range].get(word as usize).copied()
        };
        let instruction = |&[operation, first, second]: &[u64; 3]| {
            Some(Instruction {
                operation: OPERATIONS.get(operation as usize)?.0,
                operands: [first as i64, second as i64],
            })
        };
        Some(Indexical {
            arguments: arguments.iter().map(argument).collect::<Option<_>>()?,
            instructions: instructions.as_chunks().0.iter().map(instruction).collect::<Option<_>>()?,
        })
    }

    /// The range as a term, in which variable `n` is argument `n`.
    pub fn range(&self, tree: &mut Tree) -> NodeId {
        let (mut nodes, mut told, mut excluded) = (Vec::<NodeId>::new(), Vec::new(), Vec::new());
        for &Instruction { operation, operands } in &self.instructions {
            let sorts = OPERATIONS[operation as usize].2;
            let parts: Vec<NodeId> = (sorts.into_iter().zip(operands))
                .filter_map(|(sort, operand)| match sort {
                    Sort::None => None,
                    Sort::Literal => Some(tree.leaf(Node::Int(operand))),
                    Sort::Parameter | Sort::Variable => Some(tree.leaf(Node::Var(operand as u32))),
                    Sort::Term | Sort::Range => Some(nodes[operand as usize]),
                })
                .collect();
            let node = self.node(tree, operation, &parts, operands);
            match operation {
                Operation::TellExcept => excluded.push(node),
                _ if operation.is_tell() => told.push(node),
                _ => {}
            }
            nodes.push(node);
        }
        if let Some(values) =
            excluded.into_iter().rev().reduce(|rest, value| tree.compound(atom::COMMA, &[value, rest]))
        {
            let values = tree.compound(atom::CURLY, &[values]);
            told.push(tree.compound(atom::BACKSLASH, &[values]));
        }
        let all = told.into_iter().reduce(|left, right| tree.compound(atom::BIT_AND, &[left, right]));
        all.unwrap_or_else(|| tree.atom(atom::NIL))
    }

    fn node(&self, tree: &mut Tree, operation: Operation, parts: &[NodeId], operands: [i64; 2]) -> NodeId {
        let name = match operation {
            Operation::Integer
            | Operation::Parameter
            | Operation::RangeParameter
            | Operation::TellExcept
            | Operation::TellRange => return parts[0],
            Operation::TellShifted => {
                let domain = tree.compound(atom::DOM, &parts[..1]);
                let is_zero = self.instructions[operands[1] as usize]
                    == Instruction { operation: Operation::Integer, operands: [0; 2] };
                return if is_zero { domain } else { tree.compound(atom::PLUS, &[domain, parts[1]]) };
            }
            Operation::Inf => atom::INF,
            Operation::Sup => atom::SUP,
            Operation::Min | Operation::Least => atom::MIN,
            Operation::Max | Operation::Greatest => atom::MAX,
            Operation::Val => atom::VAL,
            Operation::Add | Operation::Shift => atom::PLUS,
            Operation::Subtract => atom::MINUS,
            Operation::Multiply | Operation::Scale => atom::STAR,
            Operation::FloorDivide => atom::FLOOR_DIVIDE,
            Operation::CeilingDivide => atom::CEILING_DIVIDE,
            Operation::Interval | Operation::TellInterval => atom::DOTS,
            Operation::Singleton => atom::CURLY,
            Operation::Dom => atom::DOM,
            Operation::Union => atom::BIT_OR,
            Operation::Intersection => atom::BIT_AND,
            Operation::Complement => atom::BACKSLASH,
            Operation::Divide => atom::SLASH,
        };
        tree.compound(name, parts)
    }
}

/// The arguments, then an instruction a line.
impl Display for Indexical {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let kind = |argument: &Argument| ["variable", "integer", "range"][*argument as usize];
        let arguments: Vec<String> = self
            .arguments
            .iter()
            .enumerate()
            .map(|(number, argument)| format!("a{number}: {}", kind(argument)))
            .collect();
        writeln!(f, "({})", arguments.join(", "))?;
        let operand = |sort, operand: i64| match sort {
            Sort::None => None,
            Sort::Literal => Some(operand.to_string()),
            Sort::Parameter | Sort::Variable => Some(format!("a{operand}")),
            Sort::Term => Some(format!("t{operand}")),
            Sort::Range => Some(format!("r{operand}")),
        };
        for (instruction, position) in self.instructions.iter().zip(0..) {
            let (_, text, sorts, result) = OPERATIONS[instruction.operation as usize];
            let target = instruction.operation.is_tell().then(|| "a0".to_owned());
            let own =
                sorts.into_iter().zip(instruction.operands).filter_map(|(sort, value)| operand(sort, value));
            let operands: Vec<String> = target.into_iter().chain(own).collect();
            let result = operand(result, position).map(|register| register + " = ").unwrap_or_default();
            writeln!(f, "    {}", format!("{result}{text} {}", operands.join(", ")).trim_end())?;
        }
        Ok(())
    }
}
