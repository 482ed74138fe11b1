/* Tries every function of hornlift.h, rightly and wrongly. It is linked with program.pl and the example's solver. */
#define _POSIX_C_SOURCE 200809L
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "hornlift.h"
#include "hornlift_board.h"

extern const hornlift_solver bounds_solver;

static hornlift_engine *engine;
static int faults, states;

#define CHECK(condition) check(condition, #condition, __LINE__)
#define FAILS(call, status, words) CHECK((call) == (status) && strstr(hornlift_message(engine), words))
#define TERMS(...) (hornlift_term *[]){__VA_ARGS__}
#define NOT_UTF8 "\xff"

static void check(bool holds, const char *condition, int line) {
    if (holds) return;
    fprintf(stderr, "line %d: %s\n    %s\n", line, condition, hornlift_message(engine));
    faults++;
}

static bool shows(const hornlift_term *term, const char *expected) {
    char *shown = hornlift_show(term);
    bool is_same = shown && !strcmp(shown, expected);
    if (!is_same) fprintf(stderr, "found %s\n", shown ? shown : "null");
    free(shown);
    return is_same;
}

static hornlift_status once(const char *goal) {
    hornlift_status status = hornlift_query(engine, goal);
    return status ? status : hornlift_once(engine);
}

/* The goal's first answer has this value for X. */
static bool gives(const char *goal, const char *value) {
    return once(goal) == HORNLIFT_OK && shows(hornlift_value(engine, "X"), value);
}

static bool raises(const char *goal, const char *formal) {
    return once(goal) == HORNLIFT_ERROR && shows(hornlift_arg(hornlift_ball(engine), 0), formal);
}

static hornlift_status add(hornlift_call *call, void *data) {
    int64_t values[2];
    (void)data;
    for (size_t at = 0; at < 2; at++)
        if (hornlift_get_integer(hornlift_argument(call, at), &values[at]))
            return hornlift_type_error(call, "integer", hornlift_argument(call, at));
    return hornlift_unify(call, 2, hornlift_integer(values[0] + values[1]));
}

static void release(void *state) {
    states--;
    free(state);
}

static hornlift_status upto(hornlift_call *call, void *data) {
    int64_t last = 0, *count = hornlift_state(call);
    (void)data;
    if (!count) count = calloc(1, sizeof *count), states++;
    hornlift_set_state(call, count, release);
    hornlift_get_integer(hornlift_argument(call, 0), &last);
    hornlift_unify(call, 1, hornlift_integer(++*count));
    return *count < last ? HORNLIFT_MORE : HORNLIFT_OK;
}

/* Does what its argument names. */
static hornlift_status act(hornlift_call *call, void *data) {
    const hornlift_term *what = hornlift_argument(call, 0);
    CHECK(data == &faults && !hornlift_argument(call, 1) && !hornlift_variable_count(call));
    if (hornlift_is(what, "print", 0)) return printf("callback "), HORNLIFT_OK;
    if (hornlift_is(what, "raise", 0)) return hornlift_raise(call, hornlift_atom("oops"), "in words");
    if (hornlift_is(what, "throw", 0)) return hornlift_throw(call, hornlift_integer(7));
    if (hornlift_is(what, "status", 0)) return 77;
    if (hornlift_is(what, "null", 0)) CHECK(hornlift_unify(call, 0, hornlift_atom(NOT_UTF8)) == HORNLIFT_MISUSE);
    if (hornlift_is(what, "stray", 0)) CHECK(hornlift_unify(call, 1, hornlift_integer(1)) == HORNLIFT_MISUSE);
    if (hornlift_is(what, "fix", 0)) CHECK(hornlift_fix(call, 0, hornlift_integer(1)) == HORNLIFT_MISUSE);
    if (hornlift_is(what, "interrupt", 0)) {
        CHECK(hornlift_check_interrupt(call) == HORNLIFT_OK);
        hornlift_interrupt(engine);
        CHECK(hornlift_check_interrupt(call) == HORNLIFT_INTERRUPTED);
    }
    if (hornlift_is(what, "enter", 0)) {
        FAILS(hornlift_query(engine, "true"), HORNLIFT_MISUSE, "callback");
        CHECK(hornlift_next(engine) < 0 && hornlift_close(engine) < 0 && !hornlift_value(engine, "X"));
        CHECK(hornlift_load_text(engine, "a", "a.") < 0 && hornlift_free(engine) == HORNLIFT_MISUSE);
    }
    return HORNLIFT_OK;
}

/* A solver that keeps nothing, and has the callbacks that the example's lacks. */
static size_t no_checkpoint(void *store) { return (void)store, 0; }
static void no_undo(void *store, size_t checkpoint) { (void)store, (void)checkpoint; }
static void count_recovery(void *store) { ++*(int *)store; }

static hornlift_status refuse_equations(void *store, hornlift_call *call, const hornlift_term *constraint) {
    (void)store;
    CHECK(hornlift_variable_count(call) == 1 && hornlift_debug_flags(call) == 4 && !hornlift_argument(call, 0));
    return hornlift_is(constraint, "=", 2) ? hornlift_raise(call, hornlift_copy(constraint), NULL) : HORNLIFT_OK;
}

static hornlift_status echo(void *store, hornlift_call *call, const hornlift_term *given, hornlift_term **list) {
    (void)store, (void)call;
    if (!hornlift_is(given, "nothing", 0)) *list = hornlift_copy(given);
    return HORNLIFT_OK;
}

static int recoveries;
static const hornlift_solver echo_solver = {.checkpoint = no_checkpoint, .undo = no_undo, .recover = count_recovery,
    .post = refuse_equations, .constraints = echo, .values = echo, .type_of = echo};

static void start(void) {
    engine = hornlift_new();
    CHECK(!hornlift_add_predicate(engine, "add", 3, add, NULL) && !hornlift_add_predicate(engine, "upto", 2, upto, NULL));
    CHECK(!hornlift_add_predicate(engine, "act", 1, act, &faults) && !hornlift_set_stack_limit(engine, 4 << 20));
    CHECK(!hornlift_add_solver(engine, "bounds", "", &bounds_solver, NULL));
    CHECK(!hornlift_add_solver(engine, "echo", "", &echo_solver, &recoveries));
}

static void test_terms(void) {
    hornlift_term *term = hornlift_compound("f", 7, TERMS(hornlift_atom("é"), hornlift_integer(INT64_MIN),
        hornlift_rational("99999999999999999999", "1"), hornlift_rational("2", "-4"), hornlift_float(1.5),
        hornlift_string("text"), hornlift_list(2, TERMS(hornlift_variable(3), hornlift_list(0, NULL)))));
    CHECK(shows(term, "f(é,-9223372036854775808,99999999999999999999,-1r2,1.5,\"text\",[_3,[]])"));
    for (size_t at = 0; at < 7; at++) CHECK(hornlift_kind_of(hornlift_arg(term, at)) == HORNLIFT_KIND_ATOM + at);
    CHECK(hornlift_is(term, "f", 7) && !hornlift_is(term, "f", 6) && !hornlift_is(term, NULL, 7));
    CHECK(hornlift_arity(term) == 7 && !hornlift_arg(term, 7) && !hornlift_arg(hornlift_arg(term, 0), 0));

    int64_t integer = 5;
    double real;
    size_t number;
    char *text;
    CHECK(hornlift_get_integer(hornlift_arg(term, 2), &integer) == HORNLIFT_MISMATCH && integer == 5);
    CHECK(!hornlift_get_float(hornlift_arg(term, 3), &real) && real == -0.5);
    CHECK(!hornlift_get_variable(hornlift_arg(hornlift_arg(term, 6), 0), &number) && number == 3);
    CHECK(hornlift_get_text(term, &text, NULL) == HORNLIFT_MISMATCH && hornlift_get_float(term, &real) < 0);
    CHECK(!hornlift_get_name(term, &text, &number) && !strcmp(text, "f") && number == 1);
    free(text);
    CHECK(hornlift_get_integer(NULL, &integer) == HORNLIFT_MISUSE && hornlift_get_name(term, NULL, NULL) == HORNLIFT_MISUSE);

    CHECK(!hornlift_atom(NULL) && !hornlift_string(NOT_UTF8) && !hornlift_rational("1", "0") && !hornlift_list(1, NULL));
    CHECK(!hornlift_compound("f", 3, TERMS(hornlift_copy(term), NULL, hornlift_copy(term))));
    CHECK(!hornlift_compound(NOT_UTF8, 1, TERMS(hornlift_copy(term))) && !hornlift_copy(NULL) && !hornlift_show(NULL));
    CHECK(hornlift_kind_of(NULL) == HORNLIFT_KIND_NULL && !hornlift_equal(NULL, NULL) && !hornlift_arity(NULL));
    hornlift_term_free(NULL);

    hornlift_query(engine, "In =.. [_|Args], append(_Front, [_], Args), X =.. [g|_Front], atom_codes(Z, [97, 0])");
    CHECK(!hornlift_bind(engine, "In", hornlift_copy(term)) && !hornlift_once(engine));
    for (size_t at = 0; at < 6; at++)
        CHECK(hornlift_equal(hornlift_arg(hornlift_value(engine, "X"), at), hornlift_arg(term, at)));
    CHECK(hornlift_get_text(hornlift_value(engine, "Z"), &text, NULL) == HORNLIFT_MISMATCH);
    CHECK(!hornlift_get_text(hornlift_value(engine, "Z"), &text, &number) && number == 2 && !memcmp(text, "a\0", 3));
    free(text);
    hornlift_term_free(term);
}

static void test_loading(void) {
    CHECK(!hornlift_load_text(engine, "warned", "a(X).") && !*hornlift_message(engine));
    const hornlift_diagnostic *first = hornlift_diagnostic_at(engine, 0);
    CHECK(first && !first->is_error && !strcmp(first->file, "warned") && first->line == 1 && first->column == 3);
    CHECK(first && strstr(first->message, "singleton") && first->help && !hornlift_diagnostic_at(engine, 1));
    FAILS(hornlift_load_text(engine, "bad", "b(1).\nb(1 2)."), HORNLIFT_ERROR, "bad:2:5: error: syntax error");
    CHECK(hornlift_diagnostic_at(engine, 0)->is_error && gives("b(X)", "1"));
    FAILS(hornlift_load_file(engine, "missing" NOT_UTF8), HORNLIFT_ERROR, "there is no file");
    CHECK(!hornlift_load_file(engine, "extra") && gives("extra(X)", "loaded"));
    FAILS(hornlift_load_text(engine, "a", NOT_UTF8), HORNLIFT_MISUSE, "not UTF-8");
    FAILS(hornlift_load_file(engine, NULL), HORNLIFT_MISUSE, "the path is null");
    FAILS(hornlift_add_predicate(engine, "late", 0, act, NULL), HORNLIFT_MISUSE, "has started");
    FAILS(hornlift_load_program(engine, &hornlift_program), HORNLIFT_MISUSE, "has started");
}

static void test_queries(void) {
    FAILS(hornlift_next(engine), HORNLIFT_MISUSE, "no query is open");
    CHECK(!hornlift_query(engine, "member(X, [1, 2])") && !hornlift_value(engine, "X") && !hornlift_next(engine));
    FAILS(hornlift_query(engine, "true"), HORNLIFT_MISUSE, "still open");
    FAILS(hornlift_load_text(engine, "a", ""), HORNLIFT_MISUSE, "still open");
    FAILS(hornlift_bind(engine, "X", hornlift_integer(1)), HORNLIFT_MISUSE, "has begun");
    FAILS(hornlift_value(engine, "Y"), NULL, "no variable `Y`");
    CHECK(!hornlift_next(engine) && shows(hornlift_value(engine, "X"), "2") && hornlift_next(engine) == HORNLIFT_NONE);
    CHECK(!hornlift_residual(engine) && hornlift_next(engine) == HORNLIFT_MISUSE && !hornlift_close(engine));
    hornlift_query(engine, "retractall(a(X))");
    CHECK(hornlift_bind(engine, "X", hornlift_atom(NOT_UTF8)) == HORNLIFT_MISUSE && hornlift_next(engine) == HORNLIFT_MISUSE);

    CHECK(gives("dif(X, a)", "_0") && shows(hornlift_residual(engine), "[dif(_0,a)]"));
    FAILS(once("foo("), HORNLIFT_ERROR, "query:1:");
    FAILS(once("halt(3)"), HORNLIFT_HALTED, "status 3");
    CHECK(hornlift_halt_status(engine) == 3 && !hornlift_ball(engine));
    CHECK(raises("numlist(1, 10000000, _)", "resource_error(memory)"));
    CHECK(once("setup_call_cleanup(true, repeat, throw(up))") == HORNLIFT_ERROR && shows(hornlift_ball(engine), "up"));
    printf("host ");
    CHECK(!once("write('prolog '), act(print), write(end), nl"));
}

static void test_callbacks(void) {
    CHECK(gives("findall(N, upto(3, N), X)", "[1,2,3]") && gives("upto(9, X), X > 1", "2") && states == 0);
    CHECK(once("add(1, 1, 3)") == HORNLIFT_NONE && raises("add(_, 1, _)", "instantiation_error"));
    CHECK(gives("catch(act(raise), X, true)", "error(oops,context(/(act,1),'in words'))"));
    CHECK(gives("catch(act(throw), X, true)", "7"));
    FAILS(once("act(status)"), HORNLIFT_ERROR, "returned the status 77");
    FAILS(once("act(null)"), HORNLIFT_ERROR, "the term is null");
    FAILS(once("act(stray)"), HORNLIFT_ERROR, "no argument 1");
    FAILS(once("act(fix)"), HORNLIFT_ERROR, "only a solver");
    CHECK(once("act(interrupt)") == HORNLIFT_INTERRUPTED && gives("member(X, [1, 2]), act(enter), X > 1", "2"));
    CHECK(!once("thread_create((add(1, 2, 3), clp_constraint(bounds, [_ >= 1])), _Id, []), thread_join(_Id, true)"));
    CHECK(hornlift_unify(NULL, 0, hornlift_integer(1)) == HORNLIFT_MISUSE && !hornlift_argument(NULL, 0) && !hornlift_state(NULL));
}

static void test_solvers(void) {
    CHECK(gives("select_clp_solver(bounds), clp_constraint([X >= 1, Y =< 1]), X = Y", "1"));
    CHECK(gives("clp_constraint([Y >= 1, Y =< 5]), findall(Y, member(Y, [0, 3, 6]), X)", "[3]"));
    CHECK(gives("clp_constraint([Y >= 1, Z =< 5]), \\+ clp_max(Y, _), clp_min(Y, A, [Z], B), X = [A|B]", "[1,5]"));
    CHECK(gives("clp_constraint([Y >= 1]), copy_term(Y, Z), \\+ Z = 0, clp_type(Z, X)", "lobound"));
    CHECK(!once("clp_constraint([X >= 1])") && shows(hornlift_residual(engine), "[clp_constraint(bounds,[>=(_0,1)])]"));
    CHECK(raises("clp_constraint([_ >= a])", "type_error(small_integer,a)"));
    CHECK(raises("clp_value(1, _)", "existence_error(clp_operation,value)"));

    CHECK(gives("select_clp_solver(echo), clp_debug_mode(4), clp_value([1, 2], X)", "[1,2]"));
    CHECK(gives("clp_type([odd, details], T, D), X = T-D", "-(odd,details)") && recoveries == 0);
    CHECK(gives("clp_constraint([any(Y)]), catch(Y = 1, error(_ = X, _), true)", "1") && recoveries == 1);
    FAILS(once("clp_type(nothing, _)"), HORNLIFT_ERROR, "stored no list");
}

static void *intrude(void *result) {
    bool is_refused = hornlift_query(engine, "true") == HORNLIFT_MISUSE && hornlift_free(engine) == HORNLIFT_MISUSE;
    is_refused = is_refused && strstr(hornlift_message(engine), "another thread") && !hornlift_value(engine, "X");
    hornlift_engine *own = hornlift_new();
    is_refused = is_refused && !hornlift_query(own, "true") && !hornlift_next(own) && !hornlift_free(own);
    hornlift_interrupt(engine);
    return is_refused ? result : NULL;
}

static void test_threads(void) {
    pthread_t thread;
    void *result = NULL;
    hornlift_query(engine, "sleep(1000)");
    CHECK(!pthread_create(&thread, NULL, intrude, &faults) && hornlift_next(engine) == HORNLIFT_INTERRUPTED);
    CHECK(!pthread_join(thread, &result) && result);
}

static void test_refusals(void) {
    hornlift_solver lacking = bounds_solver;
    lacking.undo = NULL;
    FAILS(hornlift_add_solver(engine, "lacking", "", &lacking, NULL), HORNLIFT_MISUSE, "must have");
    FAILS(hornlift_add_solver(engine, "clpr", "", &bounds_solver, NULL), HORNLIFT_ERROR, "another solver");
    FAILS(hornlift_add_solver(engine, "null", "", NULL, NULL), HORNLIFT_MISUSE, "null");
    FAILS(hornlift_add_predicate(engine, "atom", 1, act, NULL), HORNLIFT_ERROR, "built in");
    FAILS(hornlift_add_predicate(engine, "null", 1, NULL, NULL), HORNLIFT_MISUSE, "null");
    FAILS(hornlift_load_program(engine, NULL), HORNLIFT_MISUSE, "null");
    CHECK(hornlift_query(NULL, "true") == HORNLIFT_MISUSE && hornlift_bind(NULL, "X", hornlift_integer(1)) < 0);
    CHECK(!strcmp(hornlift_message(NULL), "the engine is null") && !hornlift_value(NULL, "X") && !hornlift_free(NULL));
    hornlift_interrupt(NULL);
    hornlift_interrupt(engine);
}

int client_double(long number, long *twice) { return *twice = 2 * number, 1; }

static void test_program(void) {
    start();
    CHECK(!hornlift_load_program(engine, &hornlift_program) && !hornlift_diagnostic_at(engine, 1));
    const hornlift_diagnostic *warning = hornlift_diagnostic_at(engine, 0);
    CHECK(warning && !warning->is_error && strstr(warning->message, "no foreign function `client_lacks`"));
    CHECK(warning && !strcmp(strrchr(warning->file, '/'), "/program.pl") && warning->line == 29);
    CHECK(gives("findall(S, started(S), X)", "[3,last]"));
    CHECK(gives("unreached(100, 0, X)", "5050") && gives("counted(X)", "[1,2,3]") && gives("root(49, X)", "7"));
    CHECK(gives("setof(N, reach(N), X)", "[1,2,3]") && gives("inner:hidden(X)", "found") && gives("X #= 1 + 1", "2"));
    CHECK(gives("client_double(21, X)", "42"));

    hornlift_engine *first = engine;
    start();
    FAILS(hornlift_load_program(engine, &hornlift_program), HORNLIFT_ERROR, "another engine is using");
    hornlift_free(first);
    CHECK(!hornlift_load_program(engine, &hornlift_program) && gives("unreached(3, 0, X)", "6"));
    hornlift_free(engine);

    engine = hornlift_new();
    FAILS(hornlift_load_program(engine, &hornlift_program), HORNLIFT_ERROR, "program.pl:7: error: unknown procedure `add/3`");
    hornlift_free(engine);
}

static sem_t entered, never;

static hornlift_status stall(hornlift_call *call, void *data) {
    (void)call, (void)data;
    sem_post(&entered);
    return sem_wait(&never);
}

static void test_stuck_callback(void) {
    CHECK(!sem_init(&entered, 0, 0) && !sem_init(&never, 0, 0));
    engine = hornlift_new();
    CHECK(!hornlift_add_predicate(engine, "stall", 0, stall, NULL) && !once("thread_create(stall, _, [])"));
    CHECK(!sem_wait(&entered));
    hornlift_status status = hornlift_free(engine);
    engine = NULL;
    CHECK(status == HORNLIFT_ERROR);
}

int main(void) {
    start();
    test_refusals();
    test_terms();
    test_loading();
    test_queries();
    test_callbacks();
    test_solvers();
    test_threads();
    /* It is freed with compiled code, a running thread and an open query. */
    CHECK(!hornlift_load_text(engine, "hot", "hot(0) :- !. hot(N) :- M is N - 1, hot(M)."));
    hornlift_query(engine, "hot(9000), thread_create(sleep(1000), _, []), upto(9, _)");
    CHECK(!hornlift_next(engine) && states == 1 && !hornlift_free(engine) && states == 0);
    test_program();
    test_stuck_callback();

    hl_record *record = hl_record_new("board");
    CHECK(!strcmp(hl_name(record), "board"));
    hl_record_free(record);
    return faults != 0;
}
