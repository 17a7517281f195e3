/* How much memory this process may use. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* In bytes: the least of RAM, of the limits of its control groups, and of address_limit. */
double memory_limit(void);

/* The same for a job of about `bytes`, but infinity for one so small that finding the limit, which
 * reads a dozen files, would be a good part of its time. */
double memory_limit_for(double bytes);

/* The least limit on this process's control group and those above it, in version 1 or 2, or
 * infinity. `root` stands before every path, and is "" for the machine's own files. */
double cgroup_limit(const char *root);

/* What `ulimit -v` and `ulimit -d` allow, or infinity. They count pages that are never touched. */
double address_limit(void);

/* Whether that many more bytes could be mapped now. */
bool address_space_has(size_t bytes);
