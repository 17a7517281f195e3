/* How many threads a job gets. */
#pragma once

/* `wanted`, or fewer if a limit on the address space has no room for them. Every count that starts
 * threads comes from here, since this also makes those threads safe across a fork. */
int threads_granted(int wanted);

/* The same for a caller who names no count: this process's share of the machine's cores. */
int threads_by_default(void);

/* How many processes of one job run on this machine, this one included. It is 1 until MPI ranks
 * have joined, and like MPI's own state it is the process's. */
int processes_on_machine(void);
void set_processes_on_machine(int count);
