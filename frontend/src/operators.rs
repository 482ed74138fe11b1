//! The operator table, and the rules for changing it (ISO 6.3.4.4, 8.14.3).

use std::fmt;

use rustc_hash::FxHashMap;

use crate::atom::{self, Atom, Atoms};

/// The highest priority of an operator or a term.
pub const MAX_PRIORITY: u16 = 1200;
/// The highest priority of an argument or a list element.
pub const ARGUMENT_PRIORITY: u16 = 999;

/// Where an operator stands among its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

/// An operator's fixity and associativity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Specifier {
    Fx,
    Fy,
    Xfx,
    Xfy,
    Yfx,
    Xf,
    Yf,
}

use Specifier::{Fx, Fy, Xf, Xfx, Xfy, Yf, Yfx};

impl Specifier {
    pub const ALL: [Specifier; 7] = [Fx, Fy, Xfx, Xfy, Yfx, Xf, Yf];

    pub fn from_text(text: &str) -> Option<Specifier> {
        Specifier::ALL.into_iter().find(|specifier| specifier.text() == text)
    }

    pub fn text(self) -> &'static str {
        match self {
            Fx => "fx",
            Fy => "fy",
            Xfx => "xfx",
            Xfy => "xfy",
            Yfx => "yfx",
            Xf => "xf",
            Yf => "yf",
        }
    }

    pub fn fixity(self) -> Fixity {
        match self {
            Fx | Fy => Fixity::Prefix,
            Xfx | Xfy | Yfx => Fixity::Infix,
            Xf | Yf => Fixity::Postfix,
        }
    }
}

/// One definition of an operator. Its priority is at least 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operator {
    pub priority: u16,
    pub specifier: Specifier,
}

impl Operator {
    /// The highest priority of the operand on the left.
    pub fn left_priority(self) -> u16 {
        self.priority - u16::from(!matches!(self.specifier, Yfx | Yf))
    }

    /// The highest priority of the operand on the right.
    pub fn right_priority(self) -> u16 {
        self.priority - u16::from(!matches!(self.specifier, Xfy | Fy))
    }
}

/// Why `op/3` refuses a definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperatorError {
    /// `domain_error(operator_priority, P)`
    Priority,
    /// `permission_error(modify, operator, Name)`
    Modify,
    /// `permission_error(create, operator, Name)`
    Create,
}

impl fmt::Display for OperatorError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            OperatorError::Priority => "an operator's priority must be from 0 to 1200",
            OperatorError::Modify => "this operator cannot be changed",
            OperatorError::Create => "this name cannot be an operator of this kind",
        })
    }
}

impl std::error::Error for OperatorError {}

type Table = &'static [(u16, Specifier, &'static [&'static str])];

const ISO: Table = &[
    (1200, Xfx, &[":-", "-->"]),
    (1200, Fx, &[":-", "?-"]),
    (1105, Xfy, &["|"]),
    (1100, Xfy, &[";"]),
    (1050, Xfy, &["->"]),
    (1000, Xfy, &[","]),
    (900, Fy, &["\\+"]),
    (700, Xfx, &["=", "\\=", "==", "\\==", "@<", "@=<", "@>", "@>=", "=.."]),
    (700, Xfx, &["is", "=:=", "=\\=", "<", "=<", ">", ">="]),
    (500, Yfx, &["+", "-", "/\\", "\\/"]),
    (400, Yfx, &["*", "/", "//", "rem", "mod", "div", "<<", ">>"]),
    (200, Xfx, &["**"]),
    (200, Xfy, &["^"]),
    (200, Fy, &["-", "+", "\\"]),
];

/// The priorities are SWI-Prolog's, and GNU Prolog's where it has the operator.
const EXTENSIONS: Table = &[
    (1200, Xfx, &["=>"]),
    (1150, Fx, &["dynamic", "discontiguous", "initialization", "multifile", "module_transparent"]),
    (1150, Fx, &["meta_predicate", "public", "table", "thread_local", "volatile"]),
    (1050, Xfy, &["*->"]),
    (700, Xfx, &["=@=", "\\=@=", "as"]),
    (750, Xfy, &["#<=>", "#\\<=>"]),
    (740, Xfy, &["#==>", "#\\==>"]),
    (730, Xfy, &["##"]),
    (730, Yfx, &["#\\/", "#\\\\/"]),
    (720, Yfx, &["#/\\", "#\\/\\"]),
    (710, Fy, &["#\\"]),
    (700, Xfx, &["#=", "#\\=", "#<", "#=<", "#>", "#>=", "#=#", "#\\=#", "#<#", "#=<#", "#>#", "#>=#"]),
    (600, Xfy, &[":"]),
    (400, Yfx, &["rdiv", "xor"]),
];

const SWI: Table = &[
    (1200, Xfx, &["==>"]),
    (1150, Fx, &["thread_initialization"]),
    (900, Fy, &["tnot"]),
    (800, Xfx, &[":="]),
    (700, Xfx, &[">:<", ":<"]),
    (400, Yfx, &["divmod", "tdiv"]),
    (1, Fx, &["$"]),
];

/// What one name means as an operator.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Definitions {
    pub prefix: Option<Operator>,
    pub infix: Option<Operator>,
    pub postfix: Option<Operator>,
    /// The standard does not make this name an operator, so a conforming program may use it as a
    /// plain atom, and the reader must let it.
    pub extension: bool,
}

impl Definitions {
    fn slot(&mut self, fixity: Fixity) -> &mut Option<Operator> {
        match fixity {
            Fixity::Prefix => &mut self.prefix,
            Fixity::Infix => &mut self.infix,
            Fixity::Postfix => &mut self.postfix,
        }
    }

    fn iter(self) -> impl Iterator<Item = Operator> {
        [self.prefix, self.infix, self.postfix].into_iter().flatten()
    }
}

/// An operator table. The default one is empty.
#[derive(Clone, Debug, Default)]
pub struct Operators {
    /// Every entry has at least one definition.
    names: FxHashMap<Atom, Definitions>,
    /// The names that are extensions whenever they are defined.
    lenient: Vec<Atom>,
}

impl Operators {
    /// The table that every program starts with.
    pub fn standard(atoms: &Atoms) -> Operators {
        let mut operators = Operators::default();
        operators.names.reserve(128);
        operators.add(ISO, false, atoms);
        operators.add(EXTENSIONS, true, atoms);
        operators
    }

    /// Adds SWI-Prolog's remaining operators. A name that is already an operator is left alone.
    pub fn add_swi(&mut self, atoms: &Atoms) {
        self.add(SWI, true, atoms);
    }

    fn add(&mut self, table: Table, extension: bool, atoms: &Atoms) {
        for &(priority, specifier, texts) in table {
            for name in texts.iter().map(|text| atoms.intern(text)) {
                if !(extension && self.is_operator(name)) {
                    let definitions = self.names.entry(name).or_default();
                    *definitions.slot(specifier.fixity()) = Some(Operator { priority, specifier });
                    definitions.extension = extension;
                }
            }
        }
    }

    /// Tells whether [`Operators::define`] would succeed, so that `op/3` can check a whole list first.
    pub fn check(&self, priority: u16, specifier: Specifier, name: Atom) -> Result<(), OperatorError> {
        let fixity = specifier.fixity();
        let excluded = match fixity {
            Fixity::Prefix => None,
            Fixity::Infix => self.postfix(name),
            Fixity::Postfix => self.infix(name),
        };
        match name {
            _ if priority > MAX_PRIORITY => Err(OperatorError::Priority),
            atom::COMMA => Err(OperatorError::Modify),
            atom::NIL | atom::CURLY => Err(OperatorError::Create),
            atom::BAR if fixity != Fixity::Infix || (1..=1000).contains(&priority) => {
                Err(OperatorError::Create)
            }
            _ if priority > 0 && excluded.is_some() => Err(OperatorError::Create),
            _ => Ok(()),
        }
    }

    /// Adds or replaces a definition. Priority 0 removes it.
    pub fn define(&mut self, priority: u16, specifier: Specifier, name: Atom) -> Result<(), OperatorError> {
        self.check(priority, specifier, name)?;
        let definitions = self.names.entry(name).or_default();
        definitions.extension |= self.lenient.contains(&name);
        *definitions.slot(specifier.fixity()) = (priority > 0).then_some(Operator { priority, specifier });
        if definitions.iter().next().is_none() {
            self.names.remove(&name);
        }
        Ok(())
    }

    /// Lets programs go on using a name as a plain atom once it has been made an operator.
    pub fn make_lenient(&mut self, name: Atom) {
        if !self.lenient.contains(&name) {
            self.lenient.push(name);
        }
    }

    pub fn prefix(&self, name: Atom) -> Option<Operator> {
        self.definitions(name)?.prefix
    }

    pub fn infix(&self, name: Atom) -> Option<Operator> {
        self.definitions(name)?.infix
    }

    pub fn postfix(&self, name: Atom) -> Option<Operator> {
        self.definitions(name)?.postfix
    }

    pub fn is_operator(&self, name: Atom) -> bool {
        self.names.contains_key(&name)
    }

    /// Every definition, in no particular order.
    pub fn iter(&self) -> impl Iterator<Item = (Atom, Operator)> {
        self.names.iter().flat_map(|(&name, definitions)| definitions.iter().map(move |op| (name, op)))
    }

    #[inline]
    pub(crate) fn definitions(&self, name: Atom) -> Option<&Definitions> {
        self.names.get(&name)
    }
}
