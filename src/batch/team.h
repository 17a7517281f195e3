/* The MPI ranks that share a job. Without MPI, or before twl_join_ranks, the team is this process.
 * Only the thread that joined may call these. */
#pragma once

#include "base/error.h"

int team_rank(void);
int team_size(void);

/* All ranks call this. Each gets the first failure of any, with its message. It also waits for all,
 * and starts the count of team_take again. Once a rank has exited, it always fails. */
twl_status team_agree(twl_status status, twl_error *error);

/* Takes the next `count` numbers from the count that the ranks share, and gives the first. For a
 * team of more than one. */
size_t team_take(size_t count);

/* Gives every rank the bytes of rank 0. */
void team_share(void *bytes, size_t length);

/* Lets MPI serve other ranks' requests, on networks that need the target's help. */
void team_poll(void);
