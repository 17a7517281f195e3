/* How many threads a job gets. */
#pragma once

/* `wanted`, or fewer if a limit on the address space has no room for them. Every count that starts
 * threads comes from here, since this also makes those threads safe across a fork. */
int threads_granted(int wanted);
