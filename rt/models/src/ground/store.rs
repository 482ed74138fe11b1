//! The atoms that have been derived so far, by predicate and with indexes, and the limits on their growth.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::evaluate::{NoValue, evaluate};
use super::plan::Path;
use super::program::{Atom, AtomEntry, Literal, Program, Rule};
use super::rules::{Relation, Rules, SHOW, is_internal};
use super::{HIGHEST_LIMIT, Mode, Options};
use crate::symbol::extend_hash;
use crate::syntax::{self, Term};
use crate::{Fault, Host, MAX_TERM_SIZE, Message, Signature, Symbol, Symbols};

const LITERALS_FOR_EACH: usize = 10;
const STEPS_FOR_EACH: usize = 200;
/// The limits are checked, and the host is asked, once in this many steps.
const STRIDE: usize = 1024;

pub struct Table {
    pub signature: Signature,
    /// In order of derivation.
    pub atoms: Vec<Symbol>,
    /// The atoms before `old` have been through a round, and those from `new` on wait for the next.
    pub old: u32,
    pub new: u32,
    /// Whether no more atoms will come.
    pub is_complete: bool,
    pub indexes: Vec<Index>,
}

/// The positions of a table's atoms by a hash of some of their subterms. A match checks those again.
pub struct Index {
    paths: Vec<Path>,
    pub by_hash: FxHashMap<u64, u32>,
    pub buckets: Vec<SmallVec<[u32; 4]>>,
    /// How many of the table's atoms it has taken in.
    covered: u32,
}

pub struct Store<'a> {
    pub program: Program,
    pub tables: Vec<Table>,
    pub universe: Vec<Symbol>,
    pub mode: Mode,
    pub host: &'a mut dyn Host,
    pub written: &'a syntax::Program,
    /// The written rule that is being instantiated.
    pub source: u32,
    /// The outputs of the circuit for each number of outputs and list of inputs.
    pub circuits: FxHashMap<(usize, Vec<Literal>), Vec<Literal>>,
    /// For each literal `not a`, an atom that holds when it does.
    pub aliases: FxHashMap<Literal, Literal>,
    /// In ordered mode, the values of the written variables of each rule, one rule after another.
    pub values: Vec<Symbol>,
    /// The atom of each symbol, or 0.
    atom_of: Vec<Atom>,
    warned: FxHashSet<(u32, bool)>,
    limit: usize,
    /// How much there was before grounding began.
    initial: usize,
    steps: usize,
}

impl<'a> Store<'a> {
    pub fn new(
        written: &'a syntax::Program,
        rules: &Rules,
        symbols: Symbols,
        universe: Vec<Symbol>,
        mode: Mode,
        options: Options,
        host: &'a mut dyn Host,
    ) -> Store<'a> {
        let table = |&signature| Table {
            signature,
            atoms: Vec::new(),
            old: 0,
            new: 0,
            is_complete: false,
            indexes: Vec::new(),
        };
        let truth = AtomEntry { symbol: Symbol::UNBOUND, position: 0, is_fact: true };
        Store {
            initial: symbols.count(),
            program: Program { symbols, atoms: vec![truth], ..Program::default() },
            tables: rules.relations.iter().map(table).collect(),
            universe,
            mode,
            host,
            written,
            source: 0,
            circuits: FxHashMap::default(),
            aliases: FxHashMap::default(),
            values: Vec::new(),
            atom_of: Vec::new(),
            warned: FxHashSet::default(),
            limit: options.limit.min(HIGHEST_LIMIT),
            steps: 0,
        }
    }

    /// Counts a step of work.
    #[inline]
    pub fn tick(&mut self) -> Result<(), Fault> {
        self.steps += 1;
        if self.steps.is_multiple_of(STRIDE) { self.check_limits() } else { Ok(()) }
    }

    #[cold]
    pub fn check_limits(&mut self) -> Result<(), Fault> {
        self.host.poll()?;
        let (program, limit) = (&self.program, self.limit);
        let size = (program.symbols.count() - self.initial).max(program.atoms.len()) + program.rules.len();
        let width = program.literals.len() + program.symbols.argument_count() + self.values.len();
        let (count, what) = match () {
            () if size > limit => (limit, "atoms and rules"),
            () if width > limit * LITERALS_FOR_EACH => (limit * LITERALS_FOR_EACH, "literals and arguments"),
            () if self.steps > limit * STEPS_FOR_EACH => (limit * STEPS_FOR_EACH, "steps"),
            () => return Ok(()),
        };
        Err(self.exceeded(count, what))
    }

    /// Checks the length of a list of literals or instances that is not yet part of the program.
    pub fn check_length(&self, length: usize) -> Result<(), Fault> {
        if length > self.limit { Err(self.exceeded(self.limit, "atoms and rules")) } else { Ok(()) }
    }

    fn exceeded(&self, count: usize, what: &str) -> Fault {
        Fault::Limit(Box::new(self.message(format!("grounding stopped at its limit of {count} {what}"))))
    }

    fn message(&self, text: String) -> Message {
        Message::new(
            text,
            self.written.rules.get(self.source as usize).map(|rule| rule.place).unwrap_or_default(),
        )
    }

    /// Notes that the rule at hand has instances that cannot all be made.
    pub fn note_partial(&mut self) {
        self.program.is_partial = true;
        if self.warned.insert((self.source, true)) {
            let text = "a positive loop through this rule may support infinitely many atoms";
            let help = "only the terms that occur in the program, or that it derives, are tried";
            self.program.warnings.push(self.message(text.into()).with_help(help));
        }
    }

    /// `None` if the instance is to be left out.
    #[inline]
    pub fn defined<T>(&mut self, result: Result<T, NoValue>) -> Result<Option<T>, Fault> {
        result.map(Some).or_else(|reason| self.report(reason).map(|()| None))
    }

    #[cold]
    fn report(&mut self, reason: NoValue) -> Result<(), Fault> {
        match reason {
            NoValue::Undefined if self.warned.insert((self.source, false)) => {
                let text = "some instances of this rule are left out, as an operation in them has no value";
                let help = "arithmetic and intervals need integers, and a divisor other than 0";
                self.program.warnings.push(self.message(text.into()).with_help(help));
                Ok(())
            }
            NoValue::Undefined => Ok(()),
            NoValue::Overflow => {
                Err(self.message("an integer in this rule needs more than 63 bits".into()).into())
            }
            NoValue::TooLarge => {
                let text = format!("grounding stopped at its limit of {MAX_TERM_SIZE} symbols in one term");
                Err(self.message(text).into())
            }
        }
    }

    #[inline]
    pub fn value(&mut self, term: &Term, values: &[Symbol]) -> Result<Option<Symbol>, Fault> {
        let result = evaluate(&mut self.program.symbols, term, values);
        self.defined(result)
    }

    /// The atom of a symbol, if some rule may derive it.
    #[inline]
    pub fn derived(&self, symbol: Symbol) -> Option<(Atom, AtomEntry)> {
        let atom = *self.atom_of.get(symbol.index()).filter(|&&atom| atom != 0)?;
        Some((atom, self.program.atoms[atom as usize]))
            .filter(|(_, entry)| entry.position != AtomEntry::UNDERIVED)
    }

    pub fn atom(&mut self, symbol: Symbol) -> Atom {
        if symbol.index() >= self.atom_of.len() {
            self.atom_of.resize(self.program.symbols.count(), 0);
        }
        if self.atom_of[symbol.index()] == 0 {
            self.atom_of[symbol.index()] = self.new_atom(symbol);
        }
        self.atom_of[symbol.index()]
    }

    pub fn new_atom(&mut self, symbol: Symbol) -> Atom {
        self.program.atoms.push(AtomEntry { symbol, position: AtomEntry::UNDERIVED, is_fact: false });
        self.program.atoms.len() as Atom - 1
    }

    /// Notes that some rule may derive an atom.
    pub fn derive(&mut self, relation: Relation, symbol: Symbol) -> Atom {
        let atom = self.atom(symbol);
        let (entry, table) = (&mut self.program.atoms[atom as usize], &mut self.tables[relation as usize]);
        if entry.position == AtomEntry::UNDERIVED {
            entry.position = table.atoms.len() as u32;
            table.atoms.push(symbol);
        }
        atom
    }

    pub fn add_rule(&mut self, head: Option<Atom>, is_choice: bool, body: &[Literal]) {
        let literals = &mut self.program.literals;
        let start = literals.len() as u32;
        literals.extend(body.iter().filter(|&&literal| literal != Literal::TRUE));
        self.program.rules.push(Rule {
            head,
            is_choice,
            source: self.source,
            start,
            end: literals.len() as u32,
        });
    }

    /// The position of a table's index on some subterms.
    pub fn index(&mut self, relation: Relation, paths: &[Path]) -> usize {
        let indexes = &mut self.tables[relation as usize].indexes;
        indexes.iter().position(|index| index.paths == paths).unwrap_or_else(|| {
            indexes.push(Index {
                paths: paths.to_vec(),
                by_hash: FxHashMap::default(),
                buckets: Vec::new(),
                covered: 0,
            });
            indexes.len() - 1
        })
    }

    /// An index that covers the atoms of this round.
    #[inline]
    pub fn updated_index(&mut self, relation: Relation, index: usize) -> &Index {
        let (table, symbols) = (&mut self.tables[relation as usize], &self.program.symbols);
        let index = &mut table.indexes[index];
        for position in index.covered..table.new {
            let subterm = |path: &Path| {
                let step = |term, &arg: &u32| symbols.as_function(term)?.1.get(arg as usize).copied();
                path.iter().try_fold(table.atoms[position as usize], step)
            };
            let hash = index.paths.iter().try_fold(0, |hash, path| Some(extend_hash(hash, subterm(path)?)));
            let Some(hash) = hash else { continue };
            let bucket = *index.by_hash.entry(hash).or_insert(index.buckets.len() as u32) as usize;
            if bucket == index.buckets.len() {
                index.buckets.push(SmallVec::new());
            }
            index.buckets[bucket].push(position);
        }
        index.covered = table.new;
        index
    }

    /// The arguments of all derived atoms.
    pub fn arguments(&self) -> FxHashSet<Symbol> {
        let atoms = self.tables.iter().flat_map(|table| &table.atoms);
        atoms
            .filter_map(|&atom| self.program.symbols.as_function(atom))
            .flat_map(|parts| parts.1)
            .copied()
            .collect()
    }

    /// Gives the program, with what its models show.
    pub fn finish(self) -> Program {
        let symbols = &self.program.symbols;
        let shown: Option<FxHashSet<Signature>> =
            self.written.shown.as_ref().map(|shown| shown.iter().map(|entry| entry.0).collect());
        let mut output = Vec::new();
        for table in &self.tables {
            let name = symbols.text(table.signature.name);
            let atoms = table.atoms.iter().map(|&symbol| (symbol, self.atom_of[symbol.index()]));
            if name == SHOW {
                output.extend(
                    atoms.filter_map(|(symbol, atom)| Some((*symbols.as_function(symbol)?.1.first()?, atom))),
                );
            } else if !is_internal(name)
                && shown.as_ref().is_none_or(|shown| shown.contains(&table.signature))
            {
                output.extend(atoms);
            }
        }
        // The atoms of one predicate stand together, and predicates are in the order of their names.
        let signature = |symbol| symbols.as_function(symbol).map(|(signature, _)| signature);
        let key = |found: Signature| (symbols.text(found.name), found.arity, found.negative);
        output.sort_by(|&(one, _), &(other, _)| match (signature(one), signature(other)) {
            (first, second) if first == second => symbols.compare(one, other),
            (first, second) => first.map(key).cmp(&second.map(key)),
        });
        Program { output, ..self.program }
    }
}
