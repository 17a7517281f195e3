/* The limits on memory that the machine, a job scheduler or a shell sets. */
#include "base/memory_limit.h"

#include "base/error.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#define SMALL_JOB_BYTES 2e7 /* about what the program takes to start */

enum { LINE_BYTES = 2 * PATH_MAX };

/* As cgroups(7) describes them. Version 2 has one hierarchy, whose list of controllers is empty. */
typedef struct {
    const char *file_system, *controller, *limit_file;
} hierarchy;

static const hierarchy version_1 = {"cgroup", "memory", "memory.limit_in_bytes"},
                       version_2 = {"cgroup2", "", "memory.max"};

static FILE *open_in(const char *folder, const char *name) {
    char path[PATH_MAX];
    const int length = format_text(path, sizeof path, "%s/%s", folder, name);
    return length < (int)sizeof path ? fopen(path, "re") : NULL;
}

static bool lists(char *list, const char *word) {
    for (const char *item; (item = strsep(&list, ","));)
        if (strcmp(item, word) == 0)
            return true;
    return false;
}

/* The lines read "number:controllers:group". */
static bool find_group(const char *root, const hierarchy *in, char group[PATH_MAX]) {
    FILE *file = open_in(root, "proc/self/cgroup");
    bool found = false;
    for (char line[LINE_BYTES]; file && !found && fgets(line, sizeof line, file);) {
        char *rest = line;
        strsep(&rest, ":");
        char *controllers = strsep(&rest, ":");
        found = rest && lists(controllers, in->controller);
        if (found)
            format_text(group, PATH_MAX, "%s", strsep(&rest, "\n"));
    }
    if (file)
        (void)fclose(file);
    return found;
}

/* mountinfo writes a blank or a backslash in a path as a backslash and three octal digits. */
static void unescape(char *path) {
    char *out = path;
    for (; *path; path++) {
        const bool escaped = *path == '\\' && strspn(path + 1, "01234567") >= 3;
        *out++ = (char)(escaped ? (path[1] & 7) << 6 | (path[2] & 7) << 3 | (path[3] & 7) : *path);
        path += escaped ? 3 : 0;
    }
    *out = '\0';
}

/* "max", or no such file, is no limit. */
static double read_limit(const char *folder, const hierarchy *in) {
    FILE *file = open_in(folder, in->limit_file);
    if (!file)
        return INFINITY;
    char line[32];
    const double bytes = fgets(line, sizeof line, file) ? (double)strtoull(line, NULL, 10) : 0;
    (void)fclose(file);
    return bytes > 0 ? bytes : INFINITY;
}

/* A line reads "id parent device top mount-point ... - file-system source options". `top` is the
 * group that the mount point shows, which in a container is not the root. */
static double limit_in_mount(const char *root, const hierarchy *in, const char *group, char *line) {
    char *tail = strstr(line, " - "), *fields[5];
    if (!tail)
        return INFINITY;
    *tail = '\0';
    tail += strlen(" - ");
    for (int i = 0; i < 5; i++)
        fields[i] = strsep(&line, " ");
    const char *file_system = strsep(&tail, " ");
    strsep(&tail, " ");
    if (!fields[4] || strcmp(file_system, in->file_system) != 0 ||
        (*in->controller && !lists(strsep(&tail, "\n"), in->controller)))
        return INFINITY;
    char *top = fields[3], *mount_point = fields[4], folder[PATH_MAX];
    unescape(top);
    unescape(mount_point);
    const size_t hidden = strcmp(top, "/") == 0 ? 0 : strlen(top),
                 shortest = strlen(root) + strlen(mount_point);
    if (strncmp(group, top, hidden) != 0 || (group[hidden] && group[hidden] != '/') ||
        format_text(folder, sizeof folder, "%s%s%s", root, mount_point, group + hidden) >= PATH_MAX)
        return INFINITY;
    double limit = read_limit(folder, in);
    for (char *slash; (slash = strrchr(folder + shortest, '/'));) {
        *slash = '\0';
        limit = fmin(limit, read_limit(folder, in));
    }
    return limit;
}

static double limit_in_hierarchy(const char *root, const hierarchy *in) {
    char group[PATH_MAX];
    FILE *mounts = find_group(root, in, group) ? open_in(root, "proc/self/mountinfo") : NULL;
    if (!mounts)
        return INFINITY;
    double limit = INFINITY;
    for (char line[LINE_BYTES]; fgets(line, sizeof line, mounts);)
        limit = fmin(limit, limit_in_mount(root, in, group, line));
    (void)fclose(mounts);
    return limit;
}

double cgroup_limit(const char *root) {
    return fmin(limit_in_hierarchy(root, &version_1), limit_in_hierarchy(root, &version_2));
}

double address_limit(void) {
    double limit = INFINITY;
    const int resources[] = {RLIMIT_AS, RLIMIT_DATA};
    for (int i = 0; i < 2; i++) {
        struct rlimit allowed;
        if (getrlimit(resources[i], &allowed) == 0 && allowed.rlim_cur != RLIM_INFINITY)
            limit = fmin(limit, (double)allowed.rlim_cur);
    }
    return limit;
}

bool address_space_has(size_t bytes) {
    void *trial = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return trial != MAP_FAILED && munmap(trial, bytes) == 0;
}

double memory_limit(void) {
    const double ram = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    return fmin(ram, fmin(cgroup_limit(""), address_limit()));
}

double memory_limit_for(double bytes) {
    return bytes < SMALL_JOB_BYTES ? INFINITY : memory_limit();
}
