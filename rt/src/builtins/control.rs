//! Control constructs and meta-calls (ISO 7.8, 8.15), as they run when the goal is a term.
//! Where one stands in a clause, the compiler does the same in place.

use hornlift_frontend::{Atom, atom};

use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::machine::frames::ChoicePoint;
use crate::term::Term;

builtins! {
    /// Succeeds.
    iso det "true"/0 "" => |_, []| Ok(true);
    /// Succeeds.
    extra det "otherwise"/0 "" => |_, []| Ok(true);
    /// Fails.
    iso det "fail"/0 "" => |_, []| Ok(false);
    /// Fails.
    iso det "false"/0 "" => |_, []| Ok(false);
    /// Commits to the clause, and to the solutions of the goals before it.
    iso det "!"/0 "" => |_, []| Ok(true);
    /// Calls First, then Second.
    iso nondet ","/2 ":First, :Second" => |m, args| connective(m, atom::COMMA, args);
    /// Calls Either, and on backtracking Or; or the else branch of an if-then.
    iso nondet ";"/2 ":Either, :Or" => |m, args| connective(m, atom::SEMICOLON, args);
    /// The same as `;`.
    iso nondet "|"/2 ":Either, :Or" => |m, args| connective(m, atom::BAR, args);
    /// Calls Then after the first solution of If.
    iso nondet "->"/2 ":If, :Then" => |m, args| connective(m, atom::ARROW, args);
    /// Calls Then after each solution of If; an else branch runs only if there is none.
    iso nondet "*->"/2 ":If, :Then" => |m, args| connective(m, atom::SOFT_ARROW, args);
    /// Calls Goal in Module.
    extra nondet ":"/2 "+Module, :Goal" => |m, args| connective(m, atom::COLON, args);
    /// Succeeds if Goal has no solution.
    iso nondet "\\+"/1 ":Goal" => not;
    /// The same as `\+`.
    extra nondet "not"/1 ":Goal" => not;
    /// In a clause, the same as a cut.
    extra det "$"/0 "" => |_, []| Ok(true);
    /// Calls Goal. SWI-Prolog checks that it succeeds just once, and Hornlift does not.
    extra nondet "$"/1 ":Goal" => call;
    /// Calls Goal; a cut in it is local.
    iso nondet "call"/1 ":Goal" => call;
    /// Calls Goal with one more argument.
    iso nondet "call"/2 ":Goal, ?A" => call;
    /// Calls Goal with two more arguments.
    iso nondet "call"/3 ":Goal, ?A, ?B" => call;
    /// Calls Goal with three more arguments.
    iso nondet "call"/4 ":Goal, ?A, ?B, ?C" => call;
    /// Calls Goal with four more arguments.
    iso nondet "call"/5 ":Goal, ?A, ?B, ?C, ?D" => call;
    /// Calls Goal with five more arguments.
    iso nondet "call"/6 ":Goal, ?A, ?B, ?C, ?D, ?E" => call;
    /// Calls Goal with six more arguments.
    iso nondet "call"/7 ":Goal, ?A, ?B, ?C, ?D, ?E, ?F" => call;
    /// Calls Goal with seven more arguments.
    iso nondet "call"/8 ":Goal, ?A, ?B, ?C, ?D, ?E, ?F, ?G" => call;
    /// Calls Goal with eight more arguments.
    extra nondet "call"/9 ":Goal, ?A, ?B, ?C, ?D, ?E, ?F, ?G, ?H" => call;
    /// Calls Goal with nine more arguments.
    extra nondet "call"/10 ":Goal, ?A, ?B, ?C, ?D, ?E, ?F, ?G, ?H, ?I" => call;
    /// Calls Goal with ten more arguments.
    extra nondet "call"/11 ":Goal, ?A, ?B, ?C, ?D, ?E, ?F, ?G, ?H, ?I, ?J" => call;
    /// Gives the first solution of Goal.
    iso nondet "once"/1 ":Goal" => |m, [goal]| if_then_else(m, goal, atom::TRUE, atom::FAIL);
    /// Gives the first solution of Goal, and succeeds if there is none.
    extra nondet "ignore"/1 ":Goal" => |m, [goal]| if_then_else(m, goal, atom::TRUE, atom::TRUE);
    /// Succeeds if Action succeeds for every solution of Condition.
    extra nondet "forall"/2 ":Condition, :Action" => forall;
    /// Calls Goal, and Recovery in its place if it throws a ball that unifies with Catcher.
    iso nondet "catch"/3 ":Goal, ?Catcher, :Recovery" => catch;
    /// Throws a copy of Ball to the nearest catch/3 that takes it.
    iso det "throw"/1 "+Ball" => throw;
    /// Calls Setup once, then Goal, and Cleanup once Goal is finished, cut or raises.
    extra nondet "setup_call_cleanup"/3 ":Setup, :Goal, :Cleanup" => setup_call_cleanup;
    /// Calls Goal, and Cleanup once Goal is finished, cut or raises.
    extra nondet "call_cleanup"/2 ":Goal, :Cleanup" => call_cleanup;
    /// Runs Body with its cuts going back to Level.
    extra nondet "$call_body"/2 ":Body, +Level" => call_body;
    /// Level stands for the newest choice point.
    extra nondet "$choice_level"/1 "-Level" => choice_level;
    /// Ends the program with status 0.
    iso det "halt"/0 "" => |_, []| Err(Exception::halt(0));
    /// Ends the program with Status.
    iso det "halt"/1 "+Status" => |_, [status]| Err(Exception::halt(status.expect_integer()? as i32));
}

fn connective(m: &mut Machine, name: Atom, args: [Term; 2]) -> Result<Flow, Exception> {
    let body = m.compound(name, &args);
    let body = m.convert_body(body)?;
    m.call_body(m.context_module(), body, m.choice())
}

fn call<const N: usize>(m: &mut Machine, args: [Term; N]) -> Result<Flow, Exception> {
    m.call_closure(m.context_module(), args[0], N - 1)
}

fn if_then_else(m: &mut Machine, goal: Term, then: Atom, otherwise: Atom) -> Result<Flow, Exception> {
    let condition = m.convert_body(goal)?;
    let test = m.compound(atom::ARROW, &[condition, then.into()]);
    let body = m.compound(atom::SEMICOLON, &[test, otherwise.into()]);
    m.call_body(m.context_module(), body, m.choice())
}

fn not(m: &mut Machine, [goal]: [Term; 1]) -> Result<Flow, Exception> {
    if_then_else(m, goal, atom::FAIL, atom::TRUE)
}

fn forall(m: &mut Machine, [condition, action]: [Term; 2]) -> Result<Flow, Exception> {
    let (condition, refuted) = (m.compound(atom::CALL, &[condition]), m.compound(atom::NOT_PROVABLE, &[action]));
    let counterexample = m.compound(atom::COMMA, &[condition, refuted]);
    not(m, [counterexample])
}

fn catch(m: &mut Machine, [goal, catcher, recovery]: [Term; 3]) -> Result<Flow, Exception> {
    m.call_catching(goal, catcher, recovery)
}

fn throw(m: &mut Machine, [ball]: [Term; 1]) -> Outcome {
    Err(if ball.is_var() { Exception::instantiation() } else { Exception::ball(m.record(ball)) })
}

fn setup_call_cleanup(m: &mut Machine, [setup, goal, cleanup]: [Term; 3]) -> Result<Flow, Exception> {
    // No signal may come between the start of Setup and the moment when Cleanup is in place.
    let module = m.context_module();
    let is_set_up = m.shielded(|m| m.solve_once_in(module, setup))?;
    if is_set_up { call_cleanup(m, [goal, cleanup]) } else { Ok(Flow::Fail) }
}

fn call_cleanup(m: &mut Machine, [goal, cleanup]: [Term; 2]) -> Result<Flow, Exception> {
    let module = m.context_module();
    cleanup.strip_module(module).1.expect_callable()?;
    m.call_with_cleanup(module, goal, cleanup)
}

fn call_body(m: &mut Machine, [body, level]: [Term; 2]) -> Result<Flow, Exception> {
    let wanted = level.as_small().map(|_| ChoicePoint::from_level(level));
    let cut = wanted.filter(|&wanted| m.can_cut_to(wanted)).ok_or_else(|| Exception::domain("choice_level", level))?;
    let body = m.convert_body(body)?;
    m.call_body(m.context_module(), body, cut)
}

fn choice_level(m: &mut Machine, [level]: [Term; 1]) -> Result<Flow, Exception> {
    m.unify(level, m.choice().level()).map(Flow::from)
}
