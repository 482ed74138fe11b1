/* A C program with compiled Prolog in it, which calls a C predicate and a C solver.
 *
 *     hornlift build --emit obj meetings.pl
 *     cc -I capi/include main.c bounds.c meetings.o libhornlift.a -lm -o meetings
 *     ./meetings ann bob
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "hornlift.h"

extern const hornlift_solver bounds_solver;

static struct shift {
    const char *person;
    int from, to;
} shifts[] = {{"ann", 8, 12}, {"ann", 14, 18}, {"bob", 10, 16}, {"cy", 15, 22}, {NULL, 0, 0}};

/* working_hours(+Person, -From, -To) has a solution for each shift. Its state is where to look next. */
static hornlift_status working_hours(hornlift_call *call, void *table) {
    const hornlift_term *person = hornlift_argument(call, 0);
    if (hornlift_kind_of(person) != HORNLIFT_KIND_ATOM) return hornlift_type_error(call, "atom", person);

    struct shift *shift = hornlift_state(call) ? hornlift_state(call) : table;
    while (shift->person && !hornlift_is(person, shift->person, 0)) shift++;
    if (!shift->person) return HORNLIFT_NONE;
    hornlift_unify(call, 1, hornlift_integer(shift->from));
    hornlift_unify(call, 2, hornlift_integer(shift->to));
    hornlift_set_state(call, shift + 1, NULL);
    return HORNLIFT_MORE;
}

static hornlift_status check(hornlift_engine *engine, hornlift_status status) {
    if (status >= 0) return status;
    fprintf(stderr, "%s\n", hornlift_message(engine));
    hornlift_free(engine);
    exit(1);
}

int main(int argc, char **argv) {
    hornlift_engine *engine = hornlift_new();
    check(engine, hornlift_add_predicate(engine, "working_hours", 3, working_hours, shifts));
    check(engine, hornlift_add_solver(engine, "bounds", "Bounds on integers", &bounds_solver, NULL));
    check(engine, hornlift_load_program(engine, &hornlift_program));

    hornlift_term *people = hornlift_atom("[]");
    while (--argc > 0) people = hornlift_compound(".", 2, (hornlift_term *[]){hornlift_atom(argv[argc]), people});
    check(engine, hornlift_query(engine, "window(People, Earliest, Latest)"));
    check(engine, hornlift_bind(engine, "People", people));

    while (check(engine, hornlift_next(engine)) == HORNLIFT_OK) {
        int64_t earliest, latest;
        if (hornlift_get_integer(hornlift_value(engine, "Earliest"), &earliest) == HORNLIFT_OK &&
            hornlift_get_integer(hornlift_value(engine, "Latest"), &latest) == HORNLIFT_OK)
            printf("start between %" PRId64 ":00 and %" PRId64 ":00\n", earliest, latest);
        else
            puts("start at any time");
    }
    hornlift_free(engine);
    return 0;
}
