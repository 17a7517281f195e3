/* The limits of control groups, on copies of the trees that Slurm, systemd and containers make. */
#include "../support/support.h"

#include "base/file.h"
#include "base/memory_limit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define UNIFIED "30 23 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"

/* `files` has each path and then its text. */
static double limit_of(const char *const *files) {
    char root[] = "/tmp/twistline-test-XXXXXX", path[256];
    assert_non_null(mkdtemp(root));
    for (; *files; files += 2) {
        snprintf(path, sizeof path, "%s/%s", root, files[0]);
        char *slash = strrchr(path, '/');
        *slash = '\0';
        assert_ok(make_folders(path, &error));
        *slash = '/';
        FILE *file = fopen(path, "w");
        assert_true(file && fputs(files[1], file) >= 0 && fclose(file) == 0);
    }
    const double limit = cgroup_limit(root);
    snprintf(path, sizeof path, "rm -r %s", root);
    assert_int_equal(system(path), 0);
    return limit;
}

// NOLINTBEGIN(bugprone-suspicious-missing-comma)
// clang-format off
TEST(the_least_limit_above_a_version_2_group_holds) {
    assert_true(2e9 == limit_of((const char *[]){
        "proc/self/cgroup", "0::/slurm/job_7/step_0/task_0\n",
        "proc/self/mountinfo", "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n" UNIFIED,
        "sys/fs/cgroup/slurm/memory.max", "9000000000\n",
        "sys/fs/cgroup/slurm/job_7/memory.max", "2000000000\n",
        "sys/fs/cgroup/slurm/job_7/step_0/memory.max", "3000000000\n",
        "sys/fs/cgroup/slurm/job_7/step_0/task_0/memory.max", "max\n",
        "sys/fs/cgroup/slurm/job_8/memory.max", "1000\n", NULL}));
}

TEST(version_1_follows_the_memory_controller_to_its_mount) {
    assert_true(5e8 == limit_of((const char *[]){
        "proc/self/cgroup", "5:cpu,cpuacct:/other\n4:blkio,memory:/slurm/job:7\n0::/\n",
        "proc/self/mountinfo", "33 32 0:30 / /cpu rw - cgroup cgroup rw,cpu,cpuacct\n"
                               "36 32 0:33 / /my\\040groups rw - cgroup none rw,blkio,memory\n" UNIFIED,
        "cpu/memory.limit_in_bytes", "1000\n",
        "my groups/other/memory.limit_in_bytes", "1000\n",
        "my groups/memory.limit_in_bytes", "9223372036854771712\n",
        "my groups/slurm/job:7/memory.limit_in_bytes", "500000000\n", NULL}));
}

TEST(a_container_sees_its_own_group_at_the_mount_point) {
    assert_true(7e8 == limit_of((const char *[]){
        "proc/self/cgroup", "4:memory:/docker/abc/inner\n",
        "proc/self/mountinfo", "35 32 0:33 /docker/ab /wrong ro - cgroup cgroup rw,memory\n"
                               "36 32 0:33 /docker/abc /memory ro - cgroup cgroup rw,memory\n",
        "wrong/memory.limit_in_bytes", "1000\n",
        "memory/memory.limit_in_bytes", "800000000\n",
        "memory/inner/memory.limit_in_bytes", "700000000\n", NULL}));
    assert_true(6e8 == limit_of((const char *[]){
        "proc/self/cgroup", "0::/\n",
        "proc/self/mountinfo", UNIFIED,
        "sys/fs/cgroup/memory.max", "600000000\n", NULL}));
}

TEST(missing_or_broken_files_set_no_limit) {
    assert_true(INFINITY == limit_of((const char *[]){NULL}));
    assert_true(INFINITY == limit_of((const char *[]){
        "proc/self/cgroup", "\n3\n3:memory\n4:memory:/\n0::/a",
        "proc/self/mountinfo", "\n - \n1 2 - cgroup2\n1 2 3 / /m - cgroup\n" UNIFIED,
        "sys/fs/cgroup/a/memory.max", "", NULL}));
}
// clang-format on
// NOLINTEND(bugprone-suspicious-missing-comma)

RUN_TESTS(cmocka_unit_test(the_least_limit_above_a_version_2_group_holds),
          cmocka_unit_test(version_1_follows_the_memory_controller_to_its_mount),
          cmocka_unit_test(a_container_sees_its_own_group_at_the_mount_point),
          cmocka_unit_test(missing_or_broken_files_set_no_limit))
