/* twistline run and twistline report */
#include "cli/run_command.h"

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

void choose_folder(const arguments *given, const char *input, char *folder, size_t size) {
    const char *chosen = flag(given, "output"), *slash = strrchr(input, '/');
    const char *name = slash ? slash + 1 : input, *dot = strrchr(name, '.');
    const int length = (int)(dot && dot > name ? (size_t)(dot - name) : strlen(name));
    if (chosen && given->count == 1)
        snprintf(folder, size, "%s", chosen);
    else
        snprintf(folder, size, "%s/%.*s", chosen ? chosen : "out", length, name);
}

/* Every config is checked before any is run. */
static int load_jobs(const arguments *given, job *jobs, bool speaks) {
    int status = EXIT_DONE;
    for (int i = 0; i < given->count; i++) {
        twl_error error;
        status =
            worse_exit(status, library_error(twl_scenario_load(given->operands[i], given->settings,
                                                               &jobs[i].scenario, &error),
                                             &error));
        for (size_t w = 0; speaks && jobs[i].scenario && twl_scenario_warning(jobs[i].scenario, w);
             w++)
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

static int describe_job(const job *one, const twl_options *options, FILE *to) {
    twl_error error;
    char *text;
    const twl_status status = twl_scenario_describe(one->scenario, options, &text, &error);
    if (status == TWL_OK)
        fprintf(to, "%s: %s", one->folder, text);
    twl_text_free(text);
    return library_error(status, &error);
}

int print_outcome(twl_outcome *outcome, bool quiet) {
    for (size_t i = 0; twl_outcome_warning(outcome, i); i++)
        warn(twl_outcome_warning(outcome, i));
    if (!quiet)
        fputs(twl_outcome_text(outcome), stdout);
    const int verdict = twl_outcome_unfinished(outcome)      ? EXIT_UNFINISHED
                        : twl_outcome_beyond_limits(outcome) ? EXIT_CHECK_FAILED
                                                             : EXIT_DONE;
    twl_outcome_free(outcome);
    return verdict;
}

/* Of several MPI ranks, only the first speaks. */
static int run_job(const arguments *given, const job *one, twl_options *options, bool speaks) {
    const bool quiet = flag(given, "quiet") || !speaks;
    if (flag(given, "dry-run"))
        return speaks ? describe_job(one, options, stdout) : EXIT_DONE;
    if (!quiet && one->scenario &&
        (twl_scenario_cases(one->scenario) > 1 || twl_scenario_realisations(one->scenario, 0) > 1))
        describe_job(one, options, stderr);
    progress_bar bar = progress_start(quiet);
    twl_options_on_progress(options, progress_update, &bar);
    twl_error error;
    twl_outcome *outcome;
    const twl_status status =
        one->scenario ? twl_run(one->scenario, one->folder, options, &outcome, &error)
                      : twl_report(one->network, one->folder, options, &outcome, &error);
    progress_end(&bar);
    if (status != TWL_OK)
        return speaks ? library_error(status, &error) : EXIT_DONE;
    return print_outcome(outcome, quiet);
}

int make_options(const arguments *given, twl_options **options) {
    static const char *const names[] = {"threads",      "engine", "write",     "shard",    "force",
                                        "differential", "limits", "fit-start", "fit-stop", "dsl"};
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
    int rank = 0;
    twl_error error;
    if (status == EXIT_DONE && !flag(given, "shard"))
        status = library_error(twl_join_ranks(&rank, &error), &error);
    if (status == EXIT_DONE)
        status = load_jobs(given, jobs, rank == 0);
    const bool ready = status == EXIT_DONE;
    for (int i = 0; i < given->count; i++) {
        if (ready && !interrupted())
            status = worse_exit(status, run_job(given, &jobs[i], options, rank == 0));
        twl_scenario_free(jobs[i].scenario);
    }
    free(jobs);
    twl_options_free(options);
    return status;
}

const command command_run_configs = {
    .name = "run",
    .summary = "simulate config files",
    .flags = {"output=", "set=", "write=", "threads=", "engine=", "shard=", "force", "dry-run",
              "quiet"},
    .fewest = 1,
    .most = -1,
    .operand = "a config file",
    .run = run_configs,
    .help =
        "Usage: twistline run CONFIG... [OPTION]...\n\n"
        "Simulates each config, prints its main losses and writes the results.\n"
        "Limits and DSL rates are keys of the config, as in --set limits=tia-cat6.\n\n"
        "  -o DIR            the folder (default out/<config name>); several configs get one each\n"
        "  --set KEY=VALUE   change a value, also inside a cable; may be repeated\n"
        "  --write LIST      default losses,touchstone,mat,report; also channels (a MAT file for\n"
        "                    each realisation), or none\n"
        "  --threads N       default: every core\n"
        "  --engine E        auto (default), direct (every section at every frequency) or lapack\n"
        "  --shard K/N       do part K (from 1) of N; a last plain run writes the statistics\n"
        "  --force           make all results again, also replacing those of a different config\n"
        "  --dry-run         check every case, say how large the job is, and stop\n"
        "  --quiet           print only warnings and errors\n\n"
        "The same command resumes a batch that was interrupted.\n\n"
        "Example:\n  twistline run configs/twisted-quad.cfg --set loop.0.length=200m\n"};

static int report(const arguments *given) {
    twl_options *options;
    job one = {0};
    choose_folder(given, given->operands[0], one.folder, sizeof one.folder);
    int status = make_options(given, &options);
    if (status == EXIT_DONE)
        status = read_network(given, given->operands[0], true, &one.network);
    if (status == EXIT_DONE)
        status = run_job(given, &one, options, true);
    twl_network_free(one.network);
    twl_options_free(options);
    return status;
}

const command command_report = {
    .name = "report",
    .summary = "give a Touchstone file the tables of a simulated cable",
    .flags = {"output=", "near=", "far=", "differential",
              "limits=", "fit-start=", "fit-stop=", "dsl=", "write=", "force", "quiet"},
    .fewest = 1,
    .most = 1,
    .operand = "a Touchstone file",
    .run = report,
    .help =
        "Usage: twistline report IN [OPTION]...\n\n"
        "Writes the losses of a Touchstone file, between ends equal to its own references.\n"
        "Consecutive near ports are the two wires of a pair.\n\n"
        "  -o DIR                   the folder (default out/<file name>)\n"
        "  --near LIST --far LIST   the ports of each end (default: first and second half)\n"
        "  --differential           each port is a pair\n"
        "  --limits NAME            tia-cat5e, tia-cat6 or tia-cat6a, which may end in -channel\n"
        "                           or -link; 10base-t1s, 100base-t1, 1000base-t1, ansi-1pct;\n"
        "                           or your own file\n"
        "  --fit-start F, --fit-stop F   the band of the dual-slope fit\n"
        "  --dsl PROFILE            add DSL rates, for a profile such as gfast-106, or your own "
        "file\n"
        "  --write LIST, --force    as for run\n"
        "  --quiet                  print only warnings and errors\n\n"
        "Example:\n  twistline report measured.s8p --near 1,3,5,7 --far 2,4,6,8\n"};
