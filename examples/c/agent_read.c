/* Waits for an agent record of a string, an integer and a string, and prints it.
 * The record stays on the board. */
#include <inttypes.h>
#include <stdio.h>

#include "hornlift_board.h"

int main(void) {
    hl_board *board;
    hl_record *agent = NULL;
    if (hl_connect(NULL, &board) == HL_OK && hl_read(board, "agent", "sis", HL_FOREVER, &agent) == HL_OK)
        printf("%03" PRId64 " is %s %s\n", hl_integer(agent, 1), hl_string(agent, 0), hl_string(agent, 2));
    else
        fprintf(stderr, "agent_read: %s\n", hl_message(board));

    int failed = agent == NULL;
    hl_record_free(agent);
    hl_close(board);
    return failed;
}
