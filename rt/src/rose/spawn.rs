//! Ends a body: its parallel goals become items, and each gets the output variables that it owns.

use hornlift_frontend::atom;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::board::Transaction;
use super::flat::{Flat, pop};
use super::item::{Item, Opened, Sort};
use super::outputs::{Output, Ties};
use super::scopes::Scope;
use super::store::Store;
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::{Term, tag};

/// What a waiting atom takes in memory besides its record.
const ITEM_BYTES: usize = 200;

struct Goal {
    term: Term,
    sort: Sort,
    variables: Vec<Term>,
    outputs: Term,
}

/// The parallel goals of one body.
struct Branches {
    goals: SmallVec<[Goal; 4]>,
    ties: Ties,
    /// By the leader of each variable, the position of the goal that has it.
    owners: FxHashMap<Term, usize>,
}

impl Branches {
    fn owner(&mut self, var: Term) -> Option<&mut Goal> {
        let position = *self.owners.get(&self.ties.leader(var))?;
        Some(&mut self.goals[position])
    }
}

/// An error of rose/1, whichever built-in has found it.
pub(super) fn blame(m: &mut Machine, error: Exception) -> Exception {
    m.seal(error, Some((m.intern("rose"), 1)))
}

impl Store {
    /// Puts the first task on the agenda. Gives its variables as outputs.
    pub fn start(&mut self, m: &mut Machine, task: Term) -> Result<Term, Exception> {
        let mut wanted = Term::NIL;
        for var in task.variables() {
            Output::new(&mut self.outputs, Scope::TOP, var).push(m, &mut wanted);
        }
        let scope = match self.board {
            Some(_) => self.scopes.open_transaction(Transaction::default()),
            None => Scope::TOP,
        };
        let (tasks, outputs) = (m.list(&[task]), m.list(&[wanted]));
        self.spawn(m, scope, tasks, None, outputs).map(|()| wanted)
    }

    /// Takes over the body's hold on `scope`. A goal is an atom or `'$rose_task'(Weight, Task)`, and so is
    /// the sequel, which waits for them all. `outputs` has a list for each atom that the body replaces.
    #[inline(always)]
    pub fn spawn(
        &mut self,
        m: &mut Machine,
        scope: Scope,
        mut goals: Term,
        sequel: Option<Term>,
        outputs: Term,
    ) -> Result<(), Exception> {
        let (count, mut rest) = (self.agenda.len(), goals);
        while sequel.is_none()
            && self.board.is_none()
            && let Some(goal) = pop(&mut rest)
            && let Some(flat) = Flat::of(goal)
            && goal.header() != self.task
        {
            self.place(m, Item::flat(flat), scope);
            goals = rest;
        }
        let mut owed = outputs;
        while owed.tag() == tag::LIST && Term::load(owed.address()).is_nil() {
            pop(&mut owed);
        }
        if goals != Term::NIL || sequel.is_some() || owed != Term::NIL {
            self.spawn_others(m, scope, goals, sequel, owed)?;
            // A body runs right after its commit, or a consumer with Prolog goals could not keep up
            // with a producer.
            if self.agenda.len() == count + 1 && self.agenda[count].sort == Sort::Heavy {
                self.agenda.rotate_right(1);
            }
        }
        while let Some(slot) = self.taken.pop() {
            if let Some(partner) = self.waiting.remove(slot) {
                self.scopes.release(partner.scope, &mut self.agenda);
            }
        }
        self.scopes.release(scope, &mut self.agenda);
        Ok(())
    }

    #[inline(never)]
    fn spawn_others(
        &mut self,
        m: &mut Machine,
        scope: Scope,
        mut goals: Term,
        sequel: Option<Term>,
        outputs: Term,
    ) -> Result<(), Exception> {
        let mut rest = goals;
        while sequel.is_none()
            && self.board.is_none()
            && let Some(goal) = pop(&mut rest)
            && let (term, sort) = self.classify(goal)
            && let Some(item) = Item::ground(m, term, sort)
        {
            self.place(m, item, scope);
            goals = rest;
        }
        if goals.is_nil() && sequel.is_none() && outputs.is_nil() {
            return Ok(());
        }
        self.spawn_with_variables(m, scope, goals, sequel, outputs)
    }

    #[inline]
    fn classify(&self, goal: Term) -> (Term, Sort) {
        match goal.matches(self.task.name()) {
            Some([weight, task]) if weight.as_atom() == Some(self.heavy) => (task, Sort::Heavy),
            Some([_, task]) => (task, Sort::Light),
            None => (goal, Sort::Atom),
        }
    }

    /// A partner that the body puts back stays where it is: it has been tried with all that wait.
    #[inline(always)]
    fn place(&mut self, m: &Machine, mut item: Item, scope: Scope) {
        item.scope = self.scopes.hold(scope);
        for position in 0..self.taken.len() {
            if let Some(partner) =
                self.waiting.get(self.taken[position]).filter(|partner| partner.repeats(&item))
            {
                self.scopes.release(std::mem::replace(&mut partner.scope, scope), &mut self.agenda);
                self.taken.swap_remove(position);
                return;
            }
        }
        if self.agenda.len() + self.waiting.len() > self.peak {
            self.peak += 1;
            m.note_kept(8 * item.size() + ITEM_BYTES);
        }
        self.agenda.push_back(item);
    }

    fn spawn_with_variables(
        &mut self,
        m: &mut Machine,
        scope: Scope,
        goals: Term,
        sequel: Option<Term>,
        outputs: Term,
    ) -> Result<(), Exception> {
        let mut later = outputs.variables();
        later.extend(sequel.iter().flat_map(|sequel| sequel.variables()));
        let mut branches = self.branches(m, goals, &later)?;
        let outputs = outputs.items().flat_map(Output::all_in);
        let inner = match sequel {
            Some(sequel) => self.postpone(m, scope, &mut branches, (sequel, &later), outputs),
            None => self.settle(m, &mut branches, outputs).map(|()| self.scopes.hold(scope))?,
        };
        for Goal { term, sort, outputs, .. } in branches.goals {
            if sort == Sort::Atom && self.board.is_some() {
                self.tell(m, inner, term, outputs)?;
            } else {
                let item = Item::new(m, Opened { term, outputs, inputs: Term::NIL }, sort);
                self.place(m, item, inner);
            }
        }
        self.scopes.release(inner, &mut self.agenda);
        Ok(())
    }

    /// Raises an error if two of the goals share a variable.
    fn branches(&self, m: &mut Machine, goals: Term, later: &[Term]) -> Result<Branches, Exception> {
        let goal =
            |(term, sort): (Term, Sort)| Goal { term, sort, variables: term.variables(), outputs: Term::NIL };
        let goals: SmallVec<[Goal; 4]> = goals.items().map(|each| goal(self.classify(each))).collect();
        let mut ties = Ties::among(m, goals.iter().flat_map(|goal| &goal.variables).chain(later).copied())?;
        let mut owners = FxHashMap::default();
        for (position, goal) in goals.iter().enumerate() {
            for &var in &goal.variables {
                let Some(other) =
                    owners.insert(ties.leader(var), position).filter(|&other| other != position)
                else {
                    continue;
                };
                let detail = match goals[other].variables.contains(&var) {
                    true => "let them exchange its value in an atom, or run one after the other",
                    false => "variables that a constraint ties together count as one",
                };
                let both = [self.source(m, &goals[other])?, self.source(m, goal)?];
                let error = Exception::permission("share", "variable", m.compound(atom::PLUS, &both));
                return Err(blame(m, error.with_detail(detail)));
            }
        }
        Ok(Branches { goals, ties, owners })
    }

    fn source(&self, m: &mut Machine, goal: &Goal) -> Result<Term, Exception> {
        if goal.sort == Sort::Atom { Ok(goal.term) } else { self.entries.source_of(m, goal.term) }
    }

    /// Opens the scope that a sequel waits for. The sequel keeps the outputs, and the branches owe it
    /// the variables that it needs for those and for itself.
    fn postpone(
        &mut self,
        m: &mut Machine,
        outer: Scope,
        branches: &mut Branches,
        (sequel, needed): (Term, &[Term]),
        kept: impl Iterator<Item = Output>,
    ) -> Scope {
        let (scope, mut outputs, mut inputs) = (self.scopes.open_join(), Term::NIL, Term::NIL);
        kept.for_each(|output| output.push(m, &mut outputs));
        for var in m.list(needed).variables() {
            if let Some(owner) = branches.owner(var) {
                let output = Output::new(&mut self.outputs, scope, var);
                output.push(m, &mut owner.outputs);
                output.push(m, &mut inputs);
            }
        }
        let (term, sort) = self.classify(sequel);
        let mut item = Item::new(m, Opened { term, outputs, inputs }, sort);
        item.scope = self.scopes.hold(outer);
        self.scopes.set_sequel(scope, item);
        scope
    }

    /// Hands each output on to the branch that owns it, or else logs its value.
    fn settle(
        &mut self,
        m: &mut Machine,
        branches: &mut Branches,
        outputs: impl Iterator<Item = Output>,
    ) -> Result<(), Exception> {
        let mut logs = SmallVec::<[(Scope, Term); 2]>::new();
        let mut unowned = FxHashMap::default();
        for output @ Output { scope, value, .. } in outputs {
            if value.is_var()
                && let Some(owner) = branches.owner(value)
            {
                output.push(m, &mut owner.outputs);
                continue;
            }
            let position = logs.iter().position(|log| log.0 == scope).unwrap_or_else(|| {
                logs.push((scope, Term::NIL));
                logs.len() - 1
            });
            let log = &mut logs[position].1;
            output.push(m, log);
            for var in value.variables() {
                if let Some(owner) = branches.owner(var) {
                    let part = Output::new(&mut self.outputs, scope, var);
                    part.push(m, &mut owner.outputs);
                    part.push(m, log);
                } else if let Some((other, earlier)) =
                    unowned.insert(branches.ties.leader(var), (scope, value))
                    && other != scope
                {
                    let error =
                        Exception::permission("share", "variable", m.compound(atom::PLUS, &[earlier, value]));
                    return Err(blame(
                        m,
                        error.with_detail("a clause has unified them, and left them unbound"),
                    ));
                }
            }
        }
        for (scope, log) in logs {
            let bindings = m.record(log);
            self.scopes.log(scope, bindings);
        }
        Ok(())
    }
}
