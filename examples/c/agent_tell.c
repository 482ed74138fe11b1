/* Puts a record of three fields on the board that $HORNLIFT_BOARD names.
 * To Prolog it is the term agent('James', 7, 'Bond'). */
#include <stdio.h>

#include "hornlift_board.h"

int main(void) {
    hl_record *agent = hl_record_new("agent");
    hl_add_string(agent, "James");
    hl_add_integer(agent, 7);
    hl_add_string(agent, "Bond");

    hl_board *board;
    int failed = hl_connect(NULL, &board) != HL_OK || hl_tell(board, agent) != HL_OK;
    if (failed)
        fprintf(stderr, "agent_tell: %s\n", hl_message(board));

    hl_close(board);
    hl_record_free(agent);
    return failed;
}
