//! Declaring and abolishing tables, tabled negation, and what the library needs to look into tables.

use crate::engine::Flow;
use crate::program::Property;
use crate::tabling::{self, inspection};

builtins! {
    /// Has calls of these predicates answered from tables. An item is an indicator or a head with
    /// modes, and may be followed by `as` and options.
    extra nondet "table"/1 ":Specification" => |m, [items]| tabling::declare(m, items).map(|()| Flow::Proceed);
    /// Makes tabled predicates ordinary again.
    extra nondet "untable"/1 ":Specification" => |m, [items]| tabling::undeclare(m, items).map(|()| Flow::Proceed);
    /// The tabled Goal has no answer, under the well-founded semantics.
    extra nondet "tnot"/1 ":Goal" => |m, [goal]| tabling::tnot(m, goal);
    /// Succeeds with a truth value that is neither true nor false.
    extra nondet "undefined"/0 "" => |m, []| Ok(tabling::undefined(m));
    /// Removes this thread's tables. One that is incomplete goes when it is complete.
    extra det "abolish_all_tables"/0 "" => |m, []| inspection::abolish_where(m, |_| true);
    /// The same as abolish_all_tables/0, as every table is private to its thread.
    extra det "abolish_private_tables"/0 "" => |m, []| inspection::abolish_where(m, |_| true);
    /// Removes the tables of the predicates that are not incremental.
    extra det "abolish_nonincremental_tables"/0 "" => |m, []| {
        inspection::abolish_where(m, |predicate| !predicate.has(Property::Incremental))
    };
    /// Removes the tables of the predicates of Module.
    extra det "abolish_module_tables"/1 "+Module" => |m, [module]| {
        let module = module.expect_atom()?;
        inspection::abolish_where(m, |predicate| predicate.module == module)
    };
    /// Has incremental tables computed again when they are next called.
    extra det "$invalidate_tables"/0 "" => |m, []| {
        m.runtime.table_changes.note_update();
        Ok(true)
    };
    /// The predicate of Goal is tabled as if by `table(Specification)`.
    extra det "$table_specification"/2 "+Goal, -Specification" => |m, [goal, specification]| {
        let (module, goal) = goal.strip_module(hornlift_frontend::atom::USER);
        let Some(predicate) = inspection::tabled_predicate(m, module, goal)? else { return Ok(false) };
        let found = tabling::specification(m, predicate);
        m.unify(specification, found)
    };
    /// Removes one table.
    extra det "$abolish_table"/1 "+Table" => |m, [table]| inspection::abolish(m, table);
    /// Table is that of a variant of Goal.
    extra det "$variant_table"/2 "+Goal, -Table" => |m, [goal, table]| {
        inspection::variant_table(m, goal)?.map_or(Ok(false), |found| m.unify(table, found))
    };
    /// Tables are those whose calls may unify with Goal, or those of a module if Goal is `Module:_`.
    extra det "$tables"/2 "?Goal, -Tables" => |m, [goal, tables]| {
        let found = inspection::tables(m, goal)?;
        let found = m.list(&found);
        m.unify(tables, found)
    };
    /// Table is for the call `Module:Goal`, and its answers are instances of Template.
    extra det "$table_goal"/3 "+Table, -Goal, -Template" => inspection::describe;
    /// Template is the answer of Table that has this Number.
    extra nondet "$table_answer"/3 "+Table, ?Template, -Number" => inspection::answers;
    /// Conditions has `Template-Delays` for each derivation of an answer that is not true.
    extra det "$answer_conditions"/3 "+Table, +Number, -Conditions" => inspection::conditions;
    /// Old are the literals that the running derivation has delayed, and New take their place.
    extra nondet "$swap_delays"/2 "-Old, +New" => |m, [old, new]| {
        let unified = m.unify(old, m.delays())?;
        m.set_delays(new.deref());
        Ok(unified.into())
    };
}
