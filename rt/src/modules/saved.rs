//! The module tables as numbers, for the data of an executable.

use std::collections::BTreeMap;

use hornlift_frontend::{Atom, Specifier, atom};

use super::{MetaArguments, Module, OperatorDefinition, Tables};
use crate::program::{Property, Runtime};

/// A value that can be written as numbers and read back.
trait Saved: Sized {
    fn write(&self, out: &mut Vec<u32>);
    fn read(data: &mut &[u32]) -> Option<Self>;
}

macro_rules! saved_as_number {
    ($($type:ty: $write:expr, $read:expr;)*) => {$(
        impl Saved for $type {
            fn write(&self, out: &mut Vec<u32>) {
                out.push(($write as fn($type) -> u32)(*self));
            }

            fn read(data: &mut &[u32]) -> Option<$type> {
                ($read as fn(u32) -> Option<$type>)(*data.split_off_first()?)
            }
        }
    )*};
}

saved_as_number! {
    u32: |number| number, Some;
    usize: |number| number as u32, |number| Some(number as usize);
    bool: u32::from, |number| Some(number != 0);
    Atom: Atom::index, |number| Some(Atom::from_index(number));
    Option<Atom>: |name| name.unwrap_or(atom::NIL).index(),
        |number| Some(Some(Atom::from_index(number)).filter(|&name| name != atom::NIL));
}

impl Saved for OperatorDefinition {
    fn write(&self, out: &mut Vec<u32>) {
        out.extend([self.0.into(), self.1 as u32, self.2.index()]);
    }

    fn read(data: &mut &[u32]) -> Option<OperatorDefinition> {
        Some((u32::read(data)? as u16, *Specifier::ALL.get(usize::read(data)?)?, Atom::read(data)?))
    }
}

impl<A: Saved, B: Saved> Saved for (A, B) {
    fn write(&self, out: &mut Vec<u32>) {
        self.0.write(out);
        self.1.write(out);
    }

    fn read(data: &mut &[u32]) -> Option<(A, B)> {
        Some((A::read(data)?, B::read(data)?))
    }
}

impl<T: Saved> Saved for Vec<T> {
    fn write(&self, out: &mut Vec<u32>) {
        self.len().write(out);
        self.iter().for_each(|item| item.write(out));
    }

    fn read(data: &mut &[u32]) -> Option<Vec<T>> {
        (0..usize::read(data)?).map(|_| T::read(data)).collect()
    }
}

impl<K: Saved + Ord, V: Saved> Saved for BTreeMap<K, V> {
    fn write(&self, out: &mut Vec<u32>) {
        self.len().write(out);
        for (key, value) in self {
            key.write(out);
            value.write(out);
        }
    }

    fn read(data: &mut &[u32]) -> Option<BTreeMap<K, V>> {
        // Collecting would bring a sort for each type of table.
        let mut table = BTreeMap::new();
        for _ in 0..usize::read(data)? {
            table.insert(K::read(data)?, V::read(data)?);
        }
        Some(table)
    }
}

macro_rules! saved_by_field {
    ($type:ident: $($field:ident),*) => {
        impl Saved for $type {
            fn write(&self, out: &mut Vec<u32>) {
                $(self.$field.write(out);)*
            }

            fn read(data: &mut &[u32]) -> Option<$type> {
                Some($type { $($field: Saved::read(data)?),* })
            }
        }
    };
}

saved_by_field!(Module: file, base, exports, exported_operators, operators, is_swi);
saved_by_field!(Tables: modules, imports, specifiers, files, paths, requests, promises, table_modes);

impl Runtime {
    pub(crate) fn save_modules(&self) -> Vec<u32> {
        let mut out = Vec::new();
        self.modules.read().write(&mut out);
        let metas = self.predicates().filter(|predicate| predicate.has(Property::Meta));
        let halves = |bits: u64| (bits as u32, (bits >> 32) as u32);
        Vec::from_iter(metas.map(|meta| (meta.id, halves(meta.meta_arguments().0)))).write(&mut out);
        out
    }

    /// The predicates must have been restored.
    pub(crate) fn restore_modules(&self, mut data: &[u32]) -> Option<()> {
        *self.modules.write() = Saved::read(&mut data)?;
        for (id, (low, high)) in Vec::<(u32, (u32, u32))>::read(&mut data)? {
            let arguments = MetaArguments(u64::from(high) << 32 | u64::from(low));
            self.predicate_by_id(id)?.set_meta_arguments(arguments);
        }
        Some(())
    }
}
