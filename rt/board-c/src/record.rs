//! Records of strings and numbers, and the terms that they stand for.

use std::ffi::CString;

use hornlift_board::{Error, ErrorKind, Id, Result, Term};
use hornlift_frontend::{Atoms, Node, Tree};

pub(crate) enum Field {
    String(CString),
    Integer(i64),
    Float(f64),
    /// The canonical text of any other term.
    Other(CString),
    /// In a pattern, a letter of a shape.
    Wanted(u8),
}

impl Field {
    pub fn kind(&self) -> u8 {
        match self {
            Field::String(_) => b's',
            Field::Integer(_) => b'i',
            Field::Float(_) => b'f',
            Field::Other(_) => b'?',
            Field::Wanted(_) => 0,
        }
    }

    /// The board has compared the values, but to it a variable matches any.
    fn accepts(&self, found: &Field) -> bool {
        match *self {
            Field::Wanted(b'?') => true,
            Field::Wanted(b'n') => matches!(found, Field::Integer(_) | Field::Float(_)),
            Field::Wanted(kind) => kind == found.kind(),
            _ => self.kind() == found.kind(),
        }
    }
}

#[derive(Default)]
pub struct Record {
    pub(crate) name: CString,
    pub(crate) fields: Vec<Field>,
    /// The first thing that went wrong in building it.
    pub(crate) fault: Option<Error>,
    /// The term of a record that came from a board, until a field is added.
    pub(crate) original: Option<Term>,
    pub(crate) lease: Option<(String, Id)>,
}

pub(crate) fn invalid(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Invalid, message)
}

impl Record {
    pub(crate) fn new(name: Result<&str>) -> Record {
        match name {
            Ok(name) => Record { name: CString::new(name).unwrap_or_default(), ..Record::default() },
            Err(fault) => Record { fault: Some(fault), ..Record::default() },
        }
    }

    pub(crate) fn add(&mut self, field: Result<Field>) {
        self.original = None;
        match field {
            Ok(field) => self.fields.push(field),
            Err(fault) => {
                self.fault.get_or_insert(invalid(format!("field {}: {fault}", self.fields.len())));
            }
        }
    }

    pub(crate) fn add_shape(&mut self, shape: Result<&str>) {
        let shape = match shape {
            Ok(shape) => shape,
            Err(fault) => return self.add(Err(fault)),
        };
        for letter in shape.chars() {
            self.add(match letter {
                's' | 'i' | 'f' | 'n' | '?' => Ok(Field::Wanted(letter as u8)),
                _ => Err(invalid(format!("a shape has the letters s, i, f, n and ?, not {letter:?}"))),
            });
        }
    }

    pub(crate) fn to_term(&self) -> Result<Term> {
        match self.fields.iter().position(|field| matches!(field, Field::Wanted(_))) {
            Some(at) => Err(invalid(format!("field {at} has a shape but no value, so it cannot be told"))),
            None => self.to_pattern(),
        }
    }

    pub(crate) fn to_pattern(&self) -> Result<Term> {
        if let Some(fault) = &self.fault {
            return Err(fault.clone());
        } else if let Some(term) = &self.original {
            return Ok(term.clone());
        }
        let (atoms, mut tree) = (Atoms::new(), Tree::new());
        let mut arguments = Vec::new();
        for field in &self.fields {
            arguments.push(match field {
                Field::String(text) => tree.atom(atoms.intern(&text.to_string_lossy())),
                Field::Integer(value) => tree.leaf(Node::Int(*value)),
                Field::Float(value) => tree.leaf(Node::Float(*value)),
                Field::Other(text) => Term::parse(&text.to_string_lossy())?.to_tree(&mut tree, &atoms),
                Field::Wanted(_) => tree.fresh_variable(),
            });
        }
        let root = tree.compound(atoms.intern(&self.name.to_string_lossy()), &arguments);
        Term::from_view(&mut &tree, root, &atoms)
    }

    /// The record of a term that unifies with this pattern, if it has the right shape too.
    pub(crate) fn matching(&self, term: Term) -> Result<Option<Record>> {
        if term.has_constraints() {
            return Ok(None);
        }
        let (atoms, mut tree) = (Atoms::new(), Tree::new());
        let root = term.to_tree(&mut tree, &atoms);
        let mut fields = Vec::new();
        for (&argument, wanted) in tree.args(root).iter().zip(&self.fields) {
            let plain = match tree.node(argument) {
                Node::Int(value) => Some(Field::Integer(*value)),
                Node::Float(value) => Some(Field::Float(*value)),
                Node::Atom(name) => CString::new(atoms.text(*name)).ok().map(Field::String),
                Node::String(text) => CString::new(text.as_str()).ok().map(Field::String),
                _ => None,
            };
            let other = || {
                // Canonical text has no zero byte.
                let term = Term::from_view(&mut &tree, argument, &atoms)?;
                Ok(Field::Other(CString::new(term.text()).unwrap_or_default()))
            };
            if !wanted.accepts(fields.push_mut(plain.map_or_else(other, Ok)?)) {
                return Ok(None);
            }
        }
        Ok(Some(Record { name: self.name.clone(), fields, original: Some(term), ..Record::default() }))
    }
}
