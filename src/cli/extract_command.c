/* twistline extract */
#include "cli/networks.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static int extract(const arguments *given) {
    const char *input = given->operands[0], *output = flag(given, "output");
    double length = 0, stop = INFINITY;
    if (!flag(given, "length"))
        return usage_error(given, "give the sample's length, such as --length 10m");
    if (!output)
        return usage_error(given, "name the cable file to write with -o");
    if (is_same_file(input, output))
        return usage_error(given, "-o names the measurement itself; name a new file");
    if (quantity_flag(given, "length", TWL_METRE, &length) ||
        quantity_flag(given, "stop", TWL_HERTZ, &stop))
        return EXIT_BAD_INPUT;
    twl_network *network;
    twl_error error;
    char *cable = NULL, *report = NULL, *warnings = NULL;
    int status = read_network(given, input, true, &network);
    if (status == EXIT_DONE)
        status =
            library_error(twl_extract(network, length, stop, flag(given, "differential") != NULL,
                                      &cable, &report, &warnings, &error),
                          &error);
    for (char *line = warnings, *end; line && (end = strchr(line, '\n')); line = end + 1) {
        *end = '\0';
        warn(line);
    }
    if (status == EXIT_DONE)
        status = save_text(output, cable);
    if (status == EXIT_DONE)
        fputs(report, stdout);
    twl_text_free(cable);
    twl_text_free(report);
    twl_text_free(warnings);
    twl_network_free(network);
    return status;
}

const command command_extract = {
    .name = "extract",
    .summary = "make a cable from the Touchstone file of a sample",
    .flags = {"length=", "output=", "near=", "far=", "differential", "stop="},
    .fewest = 1,
    .most = 1,
    .operand = "a Touchstone file",
    .run = extract,
    .help = "Usage: twistline extract IN --length L -o CABLE [OPTION]...\n\n"
            "Fits a uniform line to a measured sample, writes a cable file that serves at any\n"
            "length, and prints how well it fits.\n\n"
            "  --length L               of the sample, such as 10m\n"
            "  --near LIST --far LIST   the ports of each end (default: first and second half)\n"
            "  --differential           each port is a pair, and not a wire\n"
            "  --stop F                 leave out the frequencies above F\n\n"
            "Example:\n  twistline extract sample.s4p --length 10m --near 1,3 --far 2,4 -o "
            "sample.cfg\n"};
