#include "batch/team.h"

#include "base/threads.h"

#include <stdlib.h>
#include <twistline/run.h>

/* What mpirun and srun put in the environment of their ranks. */
static bool started_as_ranks(void) {
    const char *const names[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"};
    for (int i = 0; i < 2; i++) {
        const char *size = getenv(names[i]);
        if (size)
            return strtol(size, NULL, 10) > 1;
    }
#ifdef TWISTLINE_MPI
    return getenv("PMIX_RANK") != NULL;
#else
    return false;
#endif
}

#ifdef TWISTLINE_MPI
#include <mpi.h>
#include <stdint.h>
#include <time.h>

/* MPI's own state is the process's, and so is this. twl_join_ranks sets it up. */
static struct {
    int rank, size;
    MPI_Comm ranks;
    MPI_Win counter;
    int gone; /* the first rank that has left, or -1 */
} team = {.size = 1, .gone = -1};

/* Waits for all ranks, and gives the least of their votes. A rank that leaves votes its number less
 * the size of the team, and after that there is no other vote to wait for. */
static int vote(int own) {
    if (team.gone >= 0)
        return team.gone - team.size;
    /* A blocking call would spin, and take a core from ranks that still work. */
    int least, done = 0;
    MPI_Request request;
    MPI_Iallreduce(&own, &least, 1, MPI_INT, MPI_MIN, team.ranks, &request);
    while (MPI_Test(&request, &done, MPI_STATUS_IGNORE), !done)
        nanosleep(&(struct timespec){0, 200000}, NULL);
    if (least < 0)
        team.gone = least + team.size;
    return least;
}

/* A rank may end early and alone, as when it cannot read its config. The others must hear of it. */
static void leave(void) {
    vote(team.rank - team.size);
    MPI_Win_free(&team.counter);
    MPI_Finalize();
}

twl_status twl_join_ranks(int *rank, twl_error *error) {
    int started, provided;
    MPI_Initialized(&started);
    *rank = team.rank;
    if (team.size > 1 || (!started && !started_as_ranks()))
        return TWL_OK;
    if (!started && MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided) != MPI_SUCCESS)
        return FAIL(error, TWL_IO, "MPI could not start");
    MPI_Comm local;
    int neighbours;
    uint64_t *count;
    MPI_Comm_dup(MPI_COMM_WORLD, &team.ranks);
    MPI_Comm_rank(team.ranks, &team.rank);
    MPI_Comm_size(team.ranks, &team.size);
    MPI_Comm_split_type(team.ranks, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &local);
    MPI_Comm_size(local, &neighbours);
    MPI_Comm_free(&local);
    set_processes_on_machine(neighbours);
    if (neighbours == team.size)
        MPI_Win_allocate_shared(sizeof *count, sizeof *count, MPI_INFO_NULL, team.ranks, &count,
                                &team.counter);
    else
        MPI_Win_allocate(sizeof *count, sizeof *count, MPI_INFO_NULL, team.ranks, &count,
                         &team.counter);
    if (!started)
        (void)atexit(leave);
    *rank = team.rank;
    return TWL_OK;
}

int team_rank(void) {
    return team.rank;
}

int team_size(void) {
    return team.size;
}

static uint64_t change_count(uint64_t value, MPI_Op how) {
    uint64_t before;
    MPI_Win_lock(MPI_LOCK_SHARED, 0, 0, team.counter);
    MPI_Fetch_and_op(&value, &before, MPI_UINT64_T, 0, 0, how, team.counter);
    MPI_Win_unlock(0, team.counter);
    return before;
}

size_t team_take(size_t count) {
    return change_count(count, MPI_SUM);
}

twl_status team_agree(twl_status status, twl_error *error) {
    if (team.size == 1)
        return status;
    const int first = vote(status == TWL_OK ? team.size : team.rank);
    if (first < 0)
        return FAIL(error, TWL_INVALID,
                    "rank %d ended before the job was done; see its message, and give all machines "
                    "the same files",
                    team.gone);
    if (team.rank == 0)
        change_count(0, MPI_REPLACE);
    struct {
        twl_status status;
        twl_error error;
    } verdict = {status, status != TWL_OK && error ? *error : (twl_error){""}};
    MPI_Bcast(&verdict, sizeof verdict, MPI_BYTE, first % team.size, team.ranks);
    if (verdict.status != TWL_OK && error)
        *error = verdict.error;
    return verdict.status;
}

void team_share(void *bytes, size_t length) {
    if (team.size > 1)
        MPI_Bcast(bytes, (int)length, MPI_BYTE, 0, team.ranks);
}

void team_poll(void) {
    int unused;
    if (team.size > 1)
        MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, team.ranks, &unused, MPI_STATUS_IGNORE);
}

#else

twl_status twl_join_ranks(int *rank, twl_error *error) {
    *rank = 0;
    if (started_as_ranks())
        return FAIL(error, TWL_INVALID,
                    "this Twistline was built without MPI, so its ranks cannot share the work; "
                    "build it with `make MPI=1`, or use --shard");
    return TWL_OK;
}

int team_rank(void) {
    return 0;
}

int team_size(void) {
    return 1;
}

twl_status team_agree(twl_status status, twl_error *error) {
    (void)error;
    return status;
}

size_t team_take(size_t count) {
    (void)count;
    return 0;
}

void team_share(void *bytes, size_t length) {
    (void)bytes;
    (void)length;
}

void team_poll(void) {
}

#endif
