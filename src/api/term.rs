//! Terms as Rust values, apart from any machine.

use std::collections::HashSet;
use std::fmt;
use std::sync::Arc;

use dashu_int::IBig;
use dashu_ratio::RBig;
use hornlift_frontend::{format_float, quote_atom};

/// A variable, known by a number. Those of an answer, a call or a solver are numbered from 0, without gaps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(usize);

impl Var {
    /// The variable with this number.
    pub const fn new(index: usize) -> Var {
        Var(index)
    }

    /// Its number.
    pub const fn index(self) -> usize {
        self.0
    }
}

/// A finite Prolog term that never changes.
///
/// It is a copy, so it may be kept for any time and sent to any thread. Cloning takes constant
/// time. Dropping, comparing and showing it use no recursion, however deep it is.
///
/// ```
/// use hornlift::{Term, Var, View};
///
/// let sum = Term::compound("+", [Term::variable(Var::new(0)), Term::integer(1)]);
/// assert!(matches!(sum.view(), View::Compound("+", [_, one]) if *one == Term::integer(1)));
/// assert_eq!(sum.to_string(), "+(_0,1)");
/// ```
#[derive(Clone)]
pub struct Term(Shape);

#[derive(Clone)]
enum Shape {
    Var(Var),
    Atom(Arc<str>),
    Integer(i64),
    BigInteger(Arc<str>),
    Rational(Arc<[String; 2]>),
    Float(f64),
    String(Arc<str>),
    Compound(Arc<Compound>),
}

struct Compound {
    name: Box<str>,
    args: Vec<Term>,
}

/// The outermost part of a [`Term`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum View<'a> {
    /// An unbound variable.
    Var(Var),
    /// An atom. The empty list is `[]`.
    Atom(&'a str),
    /// An integer that fits.
    Integer(i64),
    /// Any other integer, in decimal.
    BigInteger(&'a str),
    /// A numerator and a denominator above 1, in decimal and in lowest terms.
    Rational(&'a str, &'a str),
    /// A float.
    Float(f64),
    /// A string.
    String(&'a str),
    /// A name and at least one argument. A list cell has the name `.` and two.
    Compound(&'a str, &'a [Term]),
}

impl Term {
    /// An unbound variable.
    pub fn variable(var: Var) -> Term {
        Term(Shape::Var(var))
    }

    /// An atom.
    pub fn atom(name: &str) -> Term {
        Term(Shape::Atom(name.into()))
    }

    /// An integer.
    pub fn integer(value: i64) -> Term {
        Term(Shape::Integer(value))
    }

    /// The exact quotient of two decimal integers of any size, which is an integer if it is whole.
    /// `None` if either is malformed, or the denominator is 0.
    ///
    /// ```
    /// use hornlift::Term;
    ///
    /// assert_eq!(Term::rational("2", "-4").unwrap().to_string(), "-1r2");
    /// assert_eq!(Term::rational("6", "3"), Some(Term::integer(2)));
    /// ```
    pub fn rational(numerator: &str, denominator: &str) -> Option<Term> {
        let (numerator, denominator): (IBig, IBig) = (numerator.parse().ok()?, denominator.parse().ok()?);
        (!denominator.is_zero()).then(|| Term::exact(&RBig::from_parts_signed(numerator, denominator)))
    }

    pub(crate) fn exact(value: &RBig) -> Term {
        let numerator = value.numerator();
        Term(match i64::try_from(numerator) {
            _ if !value.is_int() => {
                Shape::Rational(Arc::new([numerator.to_string(), value.denominator().to_string()]))
            }
            Ok(small) => Shape::Integer(small),
            Err(_) => Shape::BigInteger(numerator.to_string().into()),
        })
    }

    /// A float. Every NaN becomes the one that Prolog has.
    pub fn float(value: f64) -> Term {
        // The sign and the payload of a NaN differ between processors, and unification would see them.
        Term(Shape::Float(if value.is_nan() { f64::NAN } else { value }))
    }

    /// A string.
    pub fn string(text: &str) -> Term {
        Term(Shape::String(text.into()))
    }

    /// `name(args...)`, or the atom if there are no arguments.
    ///
    /// ```
    /// use hornlift::Term;
    ///
    /// let term = Term::compound("item", [Term::atom("Tea"), Term::string("green"), Term::float(2.5)]);
    /// assert_eq!(term.to_string(), r#"item('Tea',"green",2.5)"#);
    /// ```
    pub fn compound(name: &str, args: impl IntoIterator<Item = Term>) -> Term {
        let args: Vec<Term> = args.into_iter().collect();
        if args.is_empty() {
            return Term::atom(name);
        }
        Term(Shape::Compound(Arc::new(Compound { name: name.into(), args })))
    }

    /// A proper list.
    pub fn list(items: impl IntoIterator<Item = Term>) -> Term {
        let items: Vec<Term> = items.into_iter().collect();
        items.into_iter().rev().fold(Term::atom("[]"), |tail, item| Term::compound(".", [item, tail]))
    }

    /// What the term is, for a `match`.
    pub fn view(&self) -> View<'_> {
        match &self.0 {
            Shape::Var(var) => View::Var(*var),
            Shape::Atom(name) => View::Atom(name),
            Shape::Integer(value) => View::Integer(*value),
            Shape::BigInteger(digits) => View::BigInteger(digits),
            Shape::Rational(parts) => View::Rational(&parts[0], &parts[1]),
            Shape::Float(value) => View::Float(*value),
            Shape::String(text) => View::String(text),
            Shape::Compound(compound) => View::Compound(&compound.name, &compound.args),
        }
    }

    /// The elements, if the term is a proper list.
    ///
    /// ```
    /// use hornlift::Term;
    ///
    /// assert_eq!(Term::list([Term::integer(1)]).items(), Some(vec![&Term::integer(1)]));
    /// assert_eq!(Term::atom("tea").items(), None);
    /// ```
    pub fn items(&self) -> Option<Vec<&Term>> {
        let (mut items, mut rest) = (Vec::new(), self);
        while let View::Compound(".", [item, tail]) = rest.view() {
            items.push(item);
            rest = tail;
        }
        matches!(rest.view(), View::Atom("[]")).then_some(items)
    }
}

impl Drop for Compound {
    fn drop(&mut self) {
        let mut pending = std::mem::take(&mut self.args);
        while let Some(term) = pending.pop() {
            if let Shape::Compound(shared) = term.0
                && let Some(mut last) = Arc::into_inner(shared)
            {
                pending.append(&mut last.args);
            }
        }
    }
}

/// As `==/2`, so 1 and 1.0 differ.
impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        // Shared subterms are compared once.
        let (mut pending, mut seen, mut next) = (Vec::new(), HashSet::new(), Some((self, other)));
        while let Some((left, right)) = next {
            let alike = match (left.view(), right.view()) {
                (View::Var(a), View::Var(b)) => a == b,
                (View::Integer(a), View::Integer(b)) => a == b,
                (View::Float(a), View::Float(b)) => a.to_bits() == b.to_bits(),
                (View::Atom(a), View::Atom(b))
                | (View::BigInteger(a), View::BigInteger(b))
                | (View::String(a), View::String(b)) => a == b,
                (View::Rational(a, b), View::Rational(c, d)) => (a, b) == (c, d),
                (View::Compound(f, a), View::Compound(g, b)) if f == g && a.len() == b.len() => {
                    if seen.insert((a.as_ptr(), b.as_ptr())) {
                        pending.extend(a.iter().zip(b));
                    }
                    true
                }
                _ => false,
            };
            if !alike {
                return false;
            }
            next = pending.pop();
        }
        true
    }
}

impl Eq for Term {}

/// Writes the term with quotes and without operators, and variable `N` as `_N`.
impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        enum Part<'a> {
            Term(&'a Term),
            Text(&'static str),
            /// What follows an element of a list.
            Tail(&'a Term),
        }
        let mut pending = vec![Part::Term(self)];
        while let Some(part) = pending.pop() {
            match part {
                Part::Text(text) => f.write_str(text)?,
                Part::Tail(tail) => match tail.view() {
                    View::Atom("[]") => {}
                    View::Compound(".", [item, rest]) => {
                        pending.extend([Part::Tail(rest), Part::Term(item), Part::Text(",")])
                    }
                    _ => pending.extend([Part::Term(tail), Part::Text("|")]),
                },
                Part::Term(term) => match term.view() {
                    View::Var(var) => write!(f, "_{}", var.0)?,
                    View::Atom(name) => f.write_str(&quote_atom(name))?,
                    View::Integer(value) => write!(f, "{value}")?,
                    View::BigInteger(digits) => f.write_str(digits)?,
                    View::Rational(numerator, denominator) => write!(f, "{numerator}r{denominator}")?,
                    View::Float(value) => f.write_str(&format_float(value))?,
                    View::String(text) => write!(f, "\"{}\"", escape_string(text))?,
                    View::Compound(".", [item, rest]) => {
                        pending.extend([Part::Text("]"), Part::Tail(rest), Part::Term(item), Part::Text("[")])
                    }
                    View::Compound(name, args) => {
                        write!(f, "{}(", quote_atom(name))?;
                        pending.push(Part::Text(")"));
                        pending.extend(args.iter().rev().flat_map(|arg| [Part::Term(arg), Part::Text(",")]));
                        pending.pop();
                    }
                },
            }
        }
        Ok(())
    }
}

/// What stands between the quotes of a string. It has the escapes of an atom, but for the two quotes.
fn escape_string(text: &str) -> String {
    let escape = |piece| {
        // The space makes sure that there are quotes.
        let spaced = format!(" {piece}");
        let quoted = quote_atom(&spaced);
        quoted[2..quoted.len() - 1].replace('"', "\\\"")
    };
    text.split('\'').map(escape).collect::<Vec<_>>().join("'")
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
