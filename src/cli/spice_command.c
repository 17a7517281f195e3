/* twistline spice */
#include "cli/command.h"

#include <stdio.h>

static int export_spice(const arguments *given) {
    const char *input = given->operands[0], *output = flag(given, "output");
    double length = 0, stop = 0;
    if (!flag(given, "length"))
        return usage_error(given, "give the cable's length, such as --length 100m");
    if (!flag(given, "stop"))
        return usage_error(given, "give the highest frequency, such as --stop 100MHz");
    if (!output)
        return usage_error(given, "name the file to write with -o");
    if (is_same_file(input, output))
        return usage_error(given, "-o names the cable's own file; name a new file");
    if (quantity_flag(given, "length", TWL_METRE, &length) ||
        quantity_flag(given, "stop", TWL_HERTZ, &stop))
        return EXIT_BAD_INPUT;
    twl_error error;
    twl_cable *cable;
    char *text = NULL, *report = NULL;
    twl_status made = twl_cable_load(input, given->settings, &cable, &error);
    if (made != TWL_OK)
        return library_error(made, &error);
    for (size_t i = 0; twl_cable_warning(cable, i); i++)
        warn(twl_cable_warning(cable, i));
    made = twl_cable_spice(cable, length, stop, flag(given, "name"), &text, &report, &error);
    int status = library_error(made, &error);
    if (status == EXIT_DONE)
        status = save_text(output, text);
    if (status == EXIT_DONE)
        fputs(report, stdout);
    twl_text_free(text);
    twl_text_free(report);
    twl_cable_free(cable);
    return made == TWL_SINGULAR ? EXIT_CHECK_FAILED : status;
}

const command command_spice = {
    .name = "spice",
    .summary = "write a length of cable as a SPICE subcircuit",
    .flags = {"length=", "stop=", "output=", "name=", "set="},
    .fewest = 1,
    .most = 1,
    .operand = "a cable, from `twistline cables` or by its path",
    .run = export_spice,
    .help = "Usage: twistline spice CABLE --length L --stop F -o FILE [OPTION]...\n\n"
            "Writes a passive subcircuit of a cable with up to eight wires, and prints its worst\n"
            "error. Above 2% it writes nothing and exits with 3. Crosstalk from twist and random\n"
            "build is left out. The pins are the near conductors, the near reference, the far\n"
            "conductors and the far reference.\n\n"
            "  --length L        such as 100m\n"
            "  --stop F          the highest frequency at which it must be right\n"
            "  --name NAME       of the subcircuit (default cable)\n"
            "  --set KEY=VALUE   change a value of the cable\n\n"
            "Example:\n  twistline spice cat5 --length 100m --stop 100MHz -o cat5.cir\n"};
