/* twistline run and twistline report */
#include "cli/networks.h"
#include "cli/progress.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    twl_scenario *scenario;
    twl_network *network; /* in place of the scenario, for a report */
    char folder[4096];
} job;

static void choose_folder(const arguments *given, const char *input, char *folder, size_t size) {
    const char *chosen = flag(given, "output"), *slash = strrchr(input, '/');
    const char *name = slash ? slash + 1 : input, *dot = strrchr(name, '.');
    const int length = (int)(dot && dot > name ? (size_t)(dot - name) : strlen(name));
    if (chosen && given->count == 1)
        snprintf(folder, size, "%s", chosen);
    else
        snprintf(folder, size, "%s/%.*s", chosen ? chosen : "out", length, name);
}

/* Every config is checked before any is run. */
static int load_jobs(const arguments *given, job *jobs) {
    int status = EXIT_DONE;
    for (int i = 0; i < given->count; i++) {
        twl_error error;
        status =
            worse_exit(status, library_error(twl_scenario_load(given->operands[i], given->settings,
                                                               &jobs[i].scenario, &error),
                                             &error));
        for (size_t w = 0; jobs[i].scenario && twl_scenario_warning(jobs[i].scenario, w); w++)
            warn(twl_scenario_warning(jobs[i].scenario, w));
        choose_folder(given, given->operands[i], jobs[i].folder, sizeof jobs[i].folder);
        for (int other = 0; other < i; other++)
            if (strcmp(jobs[other].folder, jobs[i].folder) == 0)
                return usage_error(
                    given, "%s and %s would both write to %s, so rename one or run them apart",
                    given->operands[other], given->operands[i], jobs[i].folder);
    }
    return status;
}

static int run_job(const arguments *given, const job *one, twl_options *options) {
    const bool quiet = flag(given, "quiet");
    progress_bar bar = progress_start(quiet);
    twl_options_on_progress(options, progress_update, &bar);
    twl_error error;
    twl_outcome *outcome;
    const twl_status status =
        one->scenario ? twl_run(one->scenario, one->folder, options, &outcome, &error)
                      : twl_report(one->network, one->folder, options, &outcome, &error);
    progress_end(&bar);
    if (status != TWL_OK)
        return library_error(status, &error);
    for (size_t i = 0; twl_outcome_warning(outcome, i); i++)
        warn(twl_outcome_warning(outcome, i));
    if (!quiet)
        fputs(twl_outcome_text(outcome), stdout);
    twl_outcome_free(outcome);
    return EXIT_DONE;
}

static int make_options(const arguments *given, twl_options **options) {
    static const char *const names[] = {"threads", "engine", "write", "differential"};
    twl_error error;
    twl_status status = twl_options_new(options, &error);
    for (size_t i = 0; i < sizeof names / sizeof *names && status == TWL_OK; i++)
        if (flag(given, names[i]))
            status = twl_options_set(*options, names[i], flag(given, names[i]), &error);
    return library_error(status, &error);
}

static int run_configs(const arguments *given) {
    twl_options *options;
    job *jobs = calloc((size_t)given->count, sizeof *jobs);
    if (!jobs)
        return out_of_memory();
    int status = make_options(given, &options);
    if (status == EXIT_DONE)
        status = load_jobs(given, jobs);
    const bool ready = status == EXIT_DONE;
    for (int i = 0; i < given->count; i++) {
        if (ready && !interrupted())
            status = worse_exit(status, run_job(given, &jobs[i], options));
        twl_scenario_free(jobs[i].scenario);
    }
    free(jobs);
    twl_options_free(options);
    return status;
}

const command command_run_configs = {
    .name = "run",
    .summary = "simulate config files",
    .flags = {"output=", "set=", "write=", "threads=", "engine=", "quiet"},
    .fewest = 1,
    .most = -1,
    .operand = "a config file",
    .run = run_configs,
    .help =
        "Usage: twistline run CONFIG... [OPTION]...\n\n"
        "Simulates each config, prints its main losses and writes the results.\n\n"
        "  -o DIR            the folder (default out/<config name>); several configs get one each\n"
        "  --set KEY=VALUE   change a value, also inside a cable; may be repeated\n"
        "  --write LIST      any of losses,touchstone, or none (default losses,touchstone)\n"
        "  --threads N       default: every core\n"
        "  --engine E        auto (default), direct (every section at every frequency) or lapack\n"
        "  --quiet           print only warnings and errors\n\n"
        "Example:\n  twistline run configs/twisted-quad.cfg --set loop.0.length=200m\n"};

static int report(const arguments *given) {
    twl_options *options;
    job one = {0};
    choose_folder(given, given->operands[0], one.folder, sizeof one.folder);
    int status = make_options(given, &options);
    if (status == EXIT_DONE)
        status = read_network(given, given->operands[0], true, &one.network);
    if (status == EXIT_DONE)
        status = run_job(given, &one, options);
    twl_network_free(one.network);
    twl_options_free(options);
    return status;
}

const command command_report = {
    .name = "report",
    .summary = "give a Touchstone file the tables of a simulated cable",
    .flags = {"output=", "near=", "far=", "differential", "write=", "quiet"},
    .fewest = 1,
    .most = 1,
    .operand = "a Touchstone file",
    .run = report,
    .help = "Usage: twistline report IN [OPTION]...\n\n"
            "Writes the losses of a Touchstone file, between ends equal to its own references.\n"
            "Consecutive near ports are the two wires of a pair.\n\n"
            "  -o DIR                   the folder (default out/<file name>)\n"
            "  --near LIST --far LIST   the ports of each end (default: first and second half)\n"
            "  --differential           each port is a pair\n"
            "  --write LIST             as for run\n"
            "  --quiet                  print only warnings and errors\n\n"
            "Example:\n  twistline report measured.s8p --near 1,3,5,7 --far 2,4,6,8\n"};
