/* Waits for the result of max.pl, takes it from the board and prints it. */
#include <inttypes.h>
#include <stdio.h>

#include "hornlift_board.h"

int main(void) {
    hl_board *board;
    hl_record *max = NULL;
    if (hl_connect(NULL, &board) != HL_OK || hl_get(board, "max", "n", HL_FOREVER, &max) != HL_OK)
        fprintf(stderr, "max_get: %s\n", hl_message(board));
    else if (hl_kind(max, 0) == 'i')
        printf("Prolog found %" PRId64 "\n", hl_integer(max, 0));
    else
        printf("Prolog found %g\n", hl_float(max, 0));

    int failed = max == NULL;
    hl_record_free(max);
    hl_close(board);
    return failed;
}
