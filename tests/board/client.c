/* Uses every function of the C library, well and badly. The test has told the `mixed` terms. */
#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "hornlift_board.h"

static hl_board *board;

static int says(const char *words) { return strstr(hl_message(board), words) != NULL; }

static hl_status tell(hl_record *record) {
    hl_status status = hl_tell(board, record);
    hl_record_free(record);
    return status;
}

static hl_record *get(const char *name, const char *shape) {
    hl_record *record;
    hl_status status = hl_get(board, name, shape, HL_NO_WAIT, &record);
    assert(status == (record ? HL_OK : HL_NONE));
    return record;
}

static void values_come_back_as_they_were(void) {
    const char *text = "it's \"\xc3\xa9\"), X.\r\n\\";
    hl_record *record = hl_record_new("Odd name");
    hl_add_string(record, text);
    hl_add_integer(record, INT64_MIN);
    hl_add_float(record, 0.1);
    hl_add_float(record, -INFINITY);
    assert(tell(record) == HL_OK && tell(hl_record_new("alone")) == HL_OK);
    assert(!get("Odd name", "sif") && !get("Odd name", "sfff"));
    record = get("Odd name", "snfn");
    assert(!strcmp(hl_name(record), "Odd name") && hl_size(record) == 4 && !strcmp(hl_string(record, 0), text));
    assert(hl_integer(record, 1) == INT64_MIN && hl_float(record, 2) == 0.1 && hl_float(record, 3) == -INFINITY);
    assert(!hl_kind(record, 4) && !hl_string(record, 1) && !hl_integer(record, 0) && isnan(hl_float(record, 9)));
    hl_record_free(record);
    assert(hl_read(board, "alone", "", 10, &record) == HL_OK && hl_size(record) == 0);
    hl_record_free(record);
    assert(hl_read(board, "never", "", 10, &record) == HL_NONE && !record);
}

static void shapes_pass_over_other_terms(void) {
    hl_record *number = get("mixed", "n"), *string = get("mixed", "s"), *other = get("mixed", "?");
    assert(hl_float(number, 0) == 3 && !strcmp(hl_string(string, 0), "text"));
    assert(hl_kind(other, 0) == '?' && !strcmp(hl_string(other, 0), "f(_0,_0)"));
    assert(!get("mixed", "i") && !get("mixed", "s"));
    hl_add_integer(other, 1);
    assert(tell(other) == HL_OK);
    hl_record_free(number);
    hl_record_free(string);
}

static void leases_end_in_a_result_or_a_return(void) {
    assert(hl_use(board, "jobs") == HL_OK);
    for (int n = 1; n <= 2; n++) {
        hl_record *job = hl_record_new("job");
        hl_add_integer(job, n);
        hl_add_string(job, "work");
        assert(tell(job) == HL_OK);
    }
    hl_record *pattern = hl_record_new("job"), *done = hl_record_new("done"), *job;
    hl_add_integer(pattern, 2);
    hl_add_shape(pattern, "s");
    assert(hl_tell(board, pattern) == HL_INVALID && says("field 1"));
    assert(hl_fetch(board, HL_LEASE, pattern, HL_NO_WAIT, &job) == HL_OK && hl_integer(job, 0) == 2);
    assert(hl_release(board, job) == HL_OK && hl_finish(board, job, NULL) == HL_NO_LEASE);
    hl_record_free(job);
    assert(hl_fetch(board, HL_LEASE, pattern, HL_FOREVER, &job) == HL_OK);
    assert(hl_use(board, "main") == HL_OK && hl_finish(board, job, done) == HL_OK);
    assert(hl_release(board, done) == HL_NO_LEASE);
    hl_record_free(job);
    hl_record_free(done);
    hl_record_free(pattern);
}

static void misuse_is_refused(void) {
    hl_record *record = hl_record_new("bad");
    hl_add_string(record, "\xff");
    hl_add_string(record, NULL);
    assert(tell(record) == HL_INVALID && says("field 0: the string is not UTF-8"));
    assert(tell(hl_record_new(NULL)) == HL_INVALID && tell(NULL) == HL_INVALID);
    assert(hl_get(board, "alone", "x", 0, &record) == HL_INVALID && !record && says("shape"));
    assert(hl_get(board, "alone", NULL, 0, &record) == HL_INVALID && hl_get(board, "alone", "", 0, NULL) == HL_INVALID);
    assert(hl_get(NULL, "alone", "", 0, &record) == HL_INVALID && hl_use(board, "") == HL_INVALID);
    hl_add_integer(NULL, 1);
    hl_close(NULL);
    assert(!hl_name(NULL) && !hl_size(NULL) && hl_connect(NULL, NULL) == HL_INVALID);

    hl_board *other;
    assert(hl_connect("nonsense", &other) == HL_INVALID && strstr(hl_message(other), "not a board URL"));
    hl_close(other);
    assert(hl_connect("unix:no-such-socket", &other) == HL_UNREACHABLE);
    assert(hl_get(other, "alone", "", 0, &record) == HL_UNREACHABLE);
    hl_close(other);
}

int main(void) {
    assert(hl_connect(NULL, &board) == HL_OK && !*hl_message(board));
    values_come_back_as_they_were();
    shapes_pass_over_other_terms();
    leases_end_in_a_result_or_a_return();
    misuse_is_refused();
    assert(hl_use(board, "end") == HL_OK && tell(hl_record_new("ready")) == HL_OK);

    /* The test kills the server now. Writing to its socket must not raise SIGPIPE. */
    assert(getchar() == EOF);
    assert(tell(hl_record_new("late")) == HL_LOST && says("lost the connection"));
    hl_close(board);
    return 0;
}
