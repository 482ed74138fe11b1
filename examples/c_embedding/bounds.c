/* A solver for the constraints X >= N and X =< N on integers.
 *
 * Its store is only a log of ranges, in which a variable's newest entry counts. So a checkpoint is the
 * length of the log, and undoing shortens it.
 */
#include <stdlib.h>

#include "hornlift.h"

typedef struct {
    size_t variable;
    int64_t low, high; /* INT64_MIN and INT64_MAX stand for no bound. */
} range;

typedef struct {
    range *log;
    size_t length, room;
} store;

static void *create(void *data) {
    (void)data;
    store *made = calloc(1, sizeof *made);
    if (!made) abort();
    return made;
}

static void destroy(void *self) {
    free(((store *)self)->log);
    free(self);
}

static size_t checkpoint(void *self) { return ((store *)self)->length; }

static void undo(void *self, size_t length) { ((store *)self)->length = length; }

static range range_of_variable(const store *self, size_t variable) {
    for (size_t at = self->length; at-- > 0;)
        if (self->log[at].variable == variable) return self->log[at];
    return (range){variable, INT64_MIN, INT64_MAX};
}

static hornlift_status get_bound(hornlift_call *call, const hornlift_term *term, int64_t *bound) {
    bool fits = hornlift_get_integer(term, bound) == HORNLIFT_OK && *bound != INT64_MIN && *bound != INT64_MAX;
    return fits ? HORNLIFT_OK : hornlift_type_error(call, "small_integer", term);
}

/* The range of a variable or an integer. */
static hornlift_status get_range(const store *self, hornlift_call *call, const hornlift_term *term, range *out) {
    *out = (range){0, 0, 0};
    if (hornlift_get_variable(term, &out->variable) == HORNLIFT_OK) {
        *out = range_of_variable(self, out->variable);
        return HORNLIFT_OK;
    }
    hornlift_status status = get_bound(call, term, &out->low);
    out->high = out->low;
    return status;
}

static hornlift_status narrow(store *self, hornlift_call *call, size_t variable, int64_t low, int64_t high) {
    range now = range_of_variable(self, variable);
    if (low > now.low) now.low = low;
    if (high < now.high) now.high = high;
    if (now.low > now.high) return HORNLIFT_NONE;
    if (self->length == self->room) {
        self->room = 2 * self->room + 8;
        self->log = realloc(self->log, self->room * sizeof *self->log);
        if (!self->log) abort();
    }
    self->log[self->length++] = now;
    return now.low == now.high ? hornlift_fix(call, variable, hornlift_integer(now.low)) : HORNLIFT_OK;
}

static hornlift_status post(void *self, hornlift_call *call, const hornlift_term *constraint) {
    bool is_low = hornlift_is(constraint, ">=", 2);
    if (!is_low && !hornlift_is(constraint, "=<", 2)) return hornlift_type_error(call, "bound", constraint);
    const hornlift_term *left = hornlift_arg(constraint, 0);
    range now;
    int64_t bound;
    if (get_range(self, call, left, &now) || get_bound(call, hornlift_arg(constraint, 1), &bound))
        return HORNLIFT_ERROR;
    if (hornlift_kind_of(left) != HORNLIFT_KIND_VARIABLE)
        return (is_low ? now.low >= bound : now.low <= bound) ? HORNLIFT_OK : HORNLIFT_NONE;
    return narrow(self, call, now.variable, is_low ? bound : INT64_MIN, is_low ? INT64_MAX : bound);
}

/* Of two variables that Prolog has made one, only `value` is named from now on. */
static hornlift_status unify(void *self, hornlift_call *call, size_t variable, const hornlift_term *value) {
    range own = range_of_variable(self, variable), other;
    if (get_range(self, call, value, &other)) return HORNLIFT_ERROR;
    if (hornlift_kind_of(value) == HORNLIFT_KIND_VARIABLE)
        return narrow(self, call, other.variable, own.low, own.high);
    return narrow(self, call, variable, other.low, other.high);
}

static hornlift_term *pair(const char *name, hornlift_term *left, hornlift_term *right) {
    return hornlift_compound(name, 2, (hornlift_term *[]){left, right});
}

static hornlift_status constraints(void *self, hornlift_call *call, const hornlift_term *variables,
                                   hornlift_term **list) {
    *list = hornlift_atom("[]");
    for (; hornlift_is(variables, ".", 2); variables = hornlift_arg(variables, 1)) {
        const hornlift_term *variable = hornlift_arg(variables, 0);
        range now;
        get_range(self, call, variable, &now);
        if (now.high != INT64_MAX)
            *list = pair(".", pair("=<", hornlift_copy(variable), hornlift_integer(now.high)), *list);
        if (now.low != INT64_MIN)
            *list = pair(".", pair(">=", hornlift_copy(variable), hornlift_integer(now.low)), *list);
    }
    return HORNLIFT_OK;
}

/* The variables are independent, so every other one may take any value of its range. */
static hornlift_status optimum(void *self, hornlift_call *call, bool is_max, const hornlift_term *expressions,
                               hornlift_term **list) {
    size_t count = 0;
    for (const hornlift_term *rest = expressions; hornlift_is(rest, ".", 2); rest = hornlift_arg(rest, 1)) count++;
    hornlift_term **values = calloc(count + 1, sizeof *values);
    if (!values) abort();
    hornlift_status status = HORNLIFT_OK;
    for (size_t at = 0; at < count && status == HORNLIFT_OK; at++, expressions = hornlift_arg(expressions, 1)) {
        range now;
        status = get_range(self, call, hornlift_arg(expressions, 0), &now);
        int64_t best = is_max ? now.high : now.low, other = is_max ? now.low : now.high;
        if (best == INT64_MIN || best == INT64_MAX) {
            if (at == 0) status = HORNLIFT_NONE;
            best = other == INT64_MIN || other == INT64_MAX ? 0 : other;
        }
        values[at] = hornlift_integer(best);
    }
    *list = hornlift_list(count, values);
    free(values);
    return status;
}

const hornlift_solver bounds_solver = {
    .create = create,
    .destroy = destroy,
    .checkpoint = checkpoint,
    .undo = undo,
    .post = post,
    .unify = unify,
    .constraints = constraints,
    .optimum = optimum,
};
