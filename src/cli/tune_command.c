/* twistline tune */
#include "cli/progress.h"
#include "cli/run_command.h"

#include <stdio.h>

static int tune_scenario(const arguments *given, const twl_scenario *scenario,
                         twl_options *options) {
    for (size_t i = 0; twl_scenario_warning(scenario, i); i++)
        warn(twl_scenario_warning(scenario, i));
    char folder[4096];
    choose_folder(given, given->operands[0], folder, sizeof folder);
    const bool quiet = flag(given, "quiet");
    progress_bar bar = progress_start(quiet);
    twl_options_on_progress(options, progress_update, &bar);
    twl_error error;
    twl_outcome *outcome;
    const twl_status status = twl_tune(scenario, folder, options, &outcome, &error);
    progress_end(&bar);
    return status == TWL_OK ? print_outcome(outcome, quiet) : library_error(status, &error);
}

static int tune(const arguments *given) {
    twl_options *options;
    twl_scenario *scenario = NULL;
    twl_error error;
    int status = make_options(given, &options);
    if (status == EXIT_DONE)
        status = library_error(
            twl_scenario_load(given->operands[0], given->settings, &scenario, &error), &error);
    if (status == EXIT_DONE)
        status = tune_scenario(given, scenario, options);
    twl_scenario_free(scenario);
    twl_options_free(options);
    return status;
}

const command command_tune = {
    .name = "tune",
    .summary = "adjust a config to targets, a measurement or the widest margin",
    .flags = {"output=", "set=", "write=", "threads=", "engine=", "force", "quiet"},
    .fewest = 1,
    .most = 1,
    .operand = "a config file",
    .run = tune,
    .help =
        "Usage: twistline tune CONFIG [OPTION]...\n\n"
        "Adjusts the keys that the config's tune group lists, within their bounds. It writes\n"
        "tuned.cfg, tune.json and the results of a run. Ctrl-C keeps the best values so far.\n\n"
        "  tune = {\n"
        "    adjust = ( { key = \"loop.0.cable.wire.insulation.diameter\";\n"
        "                 min = \"0.6 mm\"; max = \"1.2 mm\"; } );\n"
        "    targets = ( { quantity = \"impedance\"; frequency = \"100 MHz\"; value = 100; } );\n"
        "  };\n\n"
        "In place of targets, write maximise = \"margin\"; or give the config a measurement.\n"
        "The exit status is 3 if the aim is out of reach.\n\n"
        "  -o DIR            the folder (default out/<config name>)\n"
        "  --set KEY=VALUE   change a value, also inside a cable; may be repeated\n"
        "  --write LIST, --threads N, --engine E, --force   as for run\n"
        "  --quiet           print only warnings and errors\n\n"
        "Example:\n  twistline tune configs/tune-impedance.cfg\n"};
