//! Converts between terms and the usual Rust types.

use dashu_ratio::RBig;

use super::error::Error;
use super::term::{Term, Var, View};

/// A Rust type that a term can be read as. `Term::from` goes the other way.
///
/// | type | becomes | is read from |
/// | --- | --- | --- |
/// | the integer types | an integer | an integer that fits |
/// | `f64` | a float | any number, rounded |
/// | `bool` | `true` or `false` | the same |
/// | `String`, `&str` | an atom | an atom, a string, or a list of codes or characters; `[]` is empty |
/// | `Vec<T>`, arrays, slices | a list | a proper list |
/// | `(K, V)` | `K-V` | the same |
///
/// ```
/// use hornlift::{Error, FromTerm, Term, View};
///
/// struct Point(f64, f64);
///
/// impl FromTerm for Point {
///     fn from_term(term: &Term) -> Result<Point, Error> {
///         match term.view() {
///             View::Compound("point", [x, y]) => Ok(Point(x.get()?, y.get()?)),
///             _ => Err(Error::type_error("point", term)),
///         }
///     }
/// }
///
/// let path = Term::list([Term::compound("point", [1.into(), 2.5.into()])]);
/// assert!(matches!(path.get::<Vec<Point>>()?[..], [Point(1.0, 2.5)]));
/// # Ok::<(), Error>(())
/// ```
pub trait FromTerm: Sized {
    /// # Errors
    ///
    /// What a built-in predicate would raise: an instantiation, type or representation error.
    fn from_term(term: &Term) -> Result<Self, Error>;
}

impl Term {
    /// The term as a Rust value. [`FromTerm`] lists the types and the errors.
    ///
    /// ```
    /// let stock = hornlift::Term::from([("tea", 3), ("rice", 8)]);
    /// assert_eq!(stock.get::<Vec<(String, u8)>>()?[1], ("rice".into(), 8));
    /// assert!(stock.get::<i64>().is_err());
    /// # Ok::<(), hornlift::Error>(())
    /// ```
    pub fn get<T: FromTerm>(&self) -> Result<T, Error> {
        T::from_term(self)
    }
}

fn out_of_range(type_name: &str) -> Error {
    Error::new(Term::compound("representation_error", [Term::atom(type_name)]))
        .with_message(format_args!("the number does not fit {type_name}"))
}

macro_rules! integers {
    ($($type:ident)*) => {$(
        impl From<$type> for Term {
            fn from(value: $type) -> Term {
                let small = TryInto::<i64>::try_into(value).ok();
                small.map_or_else(|| Term::exact(&RBig::from(value)), Term::integer)
            }
        }

        impl FromTerm for $type {
            fn from_term(term: &Term) -> Result<$type, Error> {
                let value = match term.view() {
                    View::Integer(value) => TryInto::<$type>::try_into(value).ok(),
                    View::BigInteger(digits) => digits.parse().ok(),
                    _ => return Err(Error::mismatch("integer", term)),
                };
                value.ok_or_else(|| out_of_range(stringify!($type)))
            }
        }
    )*};
}

integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl From<f64> for Term {
    fn from(value: f64) -> Term {
        Term::float(value)
    }
}

impl FromTerm for f64 {
    fn from_term(term: &Term) -> Result<f64, Error> {
        let (above, below) = match term.view() {
            View::Float(value) => return Ok(value),
            View::Integer(value) => return Ok(value as f64),
            View::BigInteger(digits) => (digits, "1"),
            View::Rational(above, below) => (above, below),
            _ => return Err(Error::mismatch("number", term)),
        };
        let parts = above.parse().ok().zip(below.parse().ok());
        let value = parts.map(|(above, below)| RBig::from_parts(above, below).to_f64().value());
        value.filter(|value| value.is_finite()).ok_or_else(|| out_of_range("f64"))
    }
}

impl From<bool> for Term {
    fn from(value: bool) -> Term {
        Term::atom(if value { "true" } else { "false" })
    }
}

impl FromTerm for bool {
    fn from_term(term: &Term) -> Result<bool, Error> {
        match term.view() {
            View::Atom(name @ ("true" | "false")) => Ok(name == "true"),
            _ => Err(Error::mismatch("boolean", term)),
        }
    }
}

impl From<&str> for Term {
    fn from(text: &str) -> Term {
        Term::atom(text)
    }
}

impl From<String> for Term {
    fn from(text: String) -> Term {
        Term::atom(&text)
    }
}

impl From<&String> for Term {
    fn from(text: &String) -> Term {
        Term::atom(text)
    }
}

impl FromTerm for String {
    fn from_term(term: &Term) -> Result<String, Error> {
        let character = |item: &Term| match item.view() {
            View::Integer(code) => char::from_u32(code.try_into().ok()?),
            View::Atom(name) => name.parse().ok(),
            _ => None,
        };
        match (term.items(), term.view()) {
            (Some(items), _) => items.into_iter().map(character).collect(),
            (_, View::Atom(text) | View::String(text)) => Some(text.into()),
            _ => None,
        }
        .ok_or_else(|| Error::mismatch("text", term))
    }
}

impl<T: Into<Term>> From<Vec<T>> for Term {
    fn from(items: Vec<T>) -> Term {
        Term::list(items.into_iter().map(T::into))
    }
}

impl<T: Into<Term>, const N: usize> From<[T; N]> for Term {
    fn from(items: [T; N]) -> Term {
        Term::list(items.map(T::into))
    }
}

impl<T: Into<Term> + Clone> From<&[T]> for Term {
    fn from(items: &[T]) -> Term {
        Term::list(items.iter().cloned().map(T::into))
    }
}

impl<T: FromTerm> FromTerm for Vec<T> {
    fn from_term(term: &Term) -> Result<Vec<T>, Error> {
        let (mut items, mut rest) = (Vec::new(), term);
        while let View::Compound(".", [item, tail]) = rest.view() {
            items.push(item.get()?);
            rest = tail;
        }
        match rest.view() {
            View::Atom("[]") => Ok(items),
            View::Var(_) => Err(Error::instantiation()),
            _ => Err(Error::type_error("list", term)),
        }
    }
}

impl<K: Into<Term>, V: Into<Term>> From<(K, V)> for Term {
    fn from((key, value): (K, V)) -> Term {
        Term::compound("-", [key.into(), value.into()])
    }
}

impl<K: FromTerm, V: FromTerm> FromTerm for (K, V) {
    fn from_term(term: &Term) -> Result<(K, V), Error> {
        match term.view() {
            View::Compound("-", [key, value]) => Ok((key.get()?, value.get()?)),
            _ => Err(Error::mismatch("pair", term)),
        }
    }
}

impl From<Var> for Term {
    fn from(var: Var) -> Term {
        Term::variable(var)
    }
}

impl From<&Term> for Term {
    fn from(term: &Term) -> Term {
        term.clone()
    }
}

impl FromTerm for Term {
    fn from_term(term: &Term) -> Result<Term, Error> {
        Ok(term.clone())
    }
}
