/* The C client for Hornlift's blackboards. Link with -lhornlift_board_c.
 *
 * A record is the Prolog term name(Field, ...), or the atom name if it has no fields. A string
 * field is an atom. All text is UTF-8.
 *
 * A connection or a record is for one thread at a time, and a connection does not survive fork().
 * A null pointer is refused or ignored, and never followed.
 */
#ifndef HORNLIFT_BOARD_H
#define HORNLIFT_BOARD_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct hl_board hl_board;
typedef struct hl_record hl_record;

/* Errors are negative, and hl_message() has the words for them. */
typedef enum {
    HL_OK = 0,
    HL_NONE = 1,         /* No record matched in the time given. */
    HL_INVALID = -1,     /* A bad URL, name, record or shape. Nothing happened. */
    HL_UNREACHABLE = -2, /* No connection could be made. */
    HL_DENIED = -3,      /* The token is missing or wrong. */
    HL_LOST = -4,        /* The call may or may not have had its effect. Close, and connect anew. */
    HL_LIMIT = -5,       /* The record is too large, or the server is full. Nothing happened. */
    HL_NO_LEASE = -6,    /* This connection holds no lease on the record. */
    HL_SERVER = -7       /* Any other failure. */
} hl_status;

/* Connections */

/* Connects to unix:PATH, tcp://HOST:PORT or redis://HOST[:PORT], or to $HORNLIFT_BOARD if url is
 * null. *board is set even on failure, for hl_message(), and must be closed. */
hl_status hl_connect(const char *url, hl_board **board);

/* Records that the connection holds on a lease go back to their boards. */
void hl_close(hl_board *board);

/* Why the last call on this connection failed, or "". It is valid until the next call. */
const char *hl_message(const hl_board *board);

/* Chooses the named board that later calls work on. At first that is "main". */
hl_status hl_use(hl_board *board, const char *name);

/* Building records. Text is copied. A fault is kept in the record, and reported when it is used. */

hl_record *hl_record_new(const char *name);
void hl_record_free(hl_record *record);

void hl_add_string(hl_record *record, const char *text);
void hl_add_integer(hl_record *record, int64_t value);
void hl_add_float(hl_record *record, double value);

/* For a pattern: adds a field for each letter, which matches any value of that kind.
 *
 *     s  a string: an atom, or a Prolog string     n  an integer or a float
 *     i  an integer that fits int64_t              ?  any term
 *     f  a float
 */
void hl_add_shape(hl_record *record, const char *shape);

/* Telling and fetching */

/* A time-out is a number of milliseconds, or one of these. Signals do not cut it short. */
#define HL_NO_WAIT 0
#define HL_FOREVER (-1)

/* Puts a copy of the record on the board. */
hl_status hl_tell(hl_board *board, const hl_record *record);

/* Gives the oldest record of that name and shape. hl_read() leaves it on the board, and hl_get()
 * takes it. Free *record after HL_OK; otherwise it is null. Terms with constraints never match. */
hl_status hl_read(hl_board *board, const char *name, const char *shape, int64_t timeout, hl_record **record);
hl_status hl_get(hl_board *board, const char *name, const char *shape, int64_t timeout, hl_record **record);

typedef enum { HL_READ = 0, HL_GET = 1, HL_LEASE = 2 } hl_action;

/* The same, for a pattern in which some fields may have values. A record taken with HL_LEASE goes
 * back to the board unless hl_finish() is called before the connection ends. */
hl_status hl_fetch(hl_board *board, hl_action action, const hl_record *pattern, int64_t timeout,
                   hl_record **record);

/* Ends a lease for good. If result is not null, it is told in the same step, on the same board. */
hl_status hl_finish(hl_board *board, const hl_record *leased, const hl_record *result);

/* Ends a lease, and puts the record back. */
hl_status hl_release(hl_board *board, const hl_record *leased);

/* Looking at records. Fields count from 0, and text is valid until the record is freed. */

const char *hl_name(const hl_record *record);
size_t hl_size(const hl_record *record);

/* 's', 'i', 'f', '?' for any other term, or 0 if the field has no value. */
char hl_kind(const hl_record *record, size_t field);

/* A string, the canonical text of a '?' field, or else null. */
const char *hl_string(const hl_record *record, size_t field);

/* 0 unless the field is an integer. */
int64_t hl_integer(const hl_record *record, size_t field);

/* An integer is converted. NaN unless the field is a number. */
double hl_float(const hl_record *record, size_t field);

#ifdef __cplusplus
}
#endif

#endif
