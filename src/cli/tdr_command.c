/* twistline tdr */
#include "cli/networks.h"
#include "cli/progress.h"
#include "cli/run_command.h"

#include <string.h>
#include <strings.h>

/* .ts, or such as .s4p */
static bool names_touchstone(const char *path) {
    const char *dot = strrchr(path, '.');
    if (!dot || !dot[1])
        return false;
    const size_t digits = strspn(dot + 2, "0123456789");
    return strcasecmp(dot, ".ts") == 0 || strcasecmp(dot, ".snp") == 0 ||
           (digits && strcasecmp(dot + 2 + digits, "p") == 0);
}

static int refuse_flags(const arguments *given, bool file) {
    static const char *const of_files[] = {"near", "far", "differential"};
    for (size_t i = 0; !file && i < sizeof of_files / sizeof *of_files; i++)
        if (flag(given, of_files[i]))
            return usage_error(given, "--%s is for a Touchstone file, such as x.s4p", of_files[i]);
    return file && flag(given, "set") ? usage_error(given, "--set is for a config") : EXIT_DONE;
}

static int set_options(const arguments *given, twl_options *options) {
    static const char *const names[] = {"rise", "from", "velocity", "length"};
    twl_error error;
    twl_status status = TWL_OK;
    for (size_t i = 0; i < sizeof names / sizeof *names && status == TWL_OK; i++)
        if (flag(given, names[i]))
            status = twl_options_set(options, names[i], flag(given, names[i]), &error);
    return library_error(status, &error);
}

static int load_config(const arguments *given, twl_options *options, twl_scenario **scenario) {
    twl_error error;
    twl_status status = twl_options_set(options, "for", "tdr", &error);
    if (status == TWL_OK)
        status =
            twl_scenario_new(given->operands[0], NULL, given->settings, options, scenario, &error);
    return library_error(status, &error);
}

static int trace(const arguments *given, const twl_scenario *scenario, const twl_network *network,
                 twl_options *options) {
    char folder[4096];
    choose_folder(given, given->operands[0], folder, sizeof folder);
    const bool quiet = flag(given, "quiet");
    progress_bar bar = progress_start(quiet);
    twl_options_on_progress(options, progress_update, &bar);
    twl_error error;
    twl_outcome *outcome;
    const twl_status status = network ? twl_tdr_network(network, folder, options, &outcome, &error)
                                      : twl_tdr(scenario, folder, options, &outcome, &error);
    progress_end(&bar);
    return status == TWL_OK ? print_outcome(outcome, quiet) : library_error(status, &error);
}

static int tdr(const arguments *given) {
    const char *input = given->operands[0];
    const bool file = names_touchstone(input);
    if (refuse_flags(given, file))
        return EXIT_BAD_INPUT;
    twl_options *options;
    twl_scenario *scenario = NULL;
    twl_network *network = NULL;
    int status = make_options(given, &options);
    if (status == EXIT_DONE)
        status = set_options(given, options);
    if (status == EXIT_DONE)
        status = file ? read_network(given, input, true, &network)
                      : load_config(given, options, &scenario);
    for (size_t i = 0; scenario && twl_scenario_warning(scenario, i); i++)
        warn(twl_scenario_warning(scenario, i));
    if (status == EXIT_DONE)
        status = trace(given, scenario, network, options);
    twl_network_free(network);
    twl_scenario_free(scenario);
    twl_options_free(options);
    return status;
}

const command command_tdr = {
    .name = "tdr",
    .summary = "show impedance against distance, and step responses",
    .flags = {"output=", "rise=", "from=", "set=", "near=", "far=", "differential",
              "velocity=", "length=", "threads=", "quiet"},
    .fewest = 1,
    .most = 1,
    .operand = "a config or a Touchstone file",
    .run = tdr,
    .help = "Usage: twistline tdr CONFIG|FILE [OPTION]...\n\n"
            "Sends a step into each pair, and lists the opens, shorts, taps and changes of\n"
            "impedance that it finds. tdr.csv and tdr.html have the impedance against time and\n"
            "distance, the transmitted step, NEXT and FEXT.\n\n"
            "  -o DIR                   the folder (default out/<name>)\n"
            "  --rise T                 the step's 10% to 90% rise time, such as 2ns (default: to\n"
            "                           suit the loop, or the fastest that the file carries)\n"
            "  --from END               near (default) or far\n"
            "  --threads N              default: every core\n"
            "  --quiet                  print only warnings and errors\n"
            "For a config:\n"
            "  --set KEY=VALUE          change a value, also inside a cable; may be repeated\n"
            "For a Touchstone file:\n"
            "  --near LIST --far LIST   the ports of each end (default: first and second half)\n"
            "  --differential           each port is a pair, and not a wire\n"
            "  --velocity V             as a share of light's, such as 0.69 or 69% (default 66%)\n"
            "  --length L               of the cable, which gives the velocity\n\n"
            "Example:\n  twistline tdr configs/bridged-tap.cfg --rise 20ns\n"};
