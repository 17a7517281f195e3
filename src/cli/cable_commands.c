/* twistline cables and twistline rlcg */
#include "cli/command.h"

static int show_cables(const arguments *given) {
    twl_error error;
    char *text;
    const twl_status status = twl_cable_library(given->operands[0], &text, &error);
    return print_text(status, text, &error);
}

const command command_cables = {
    .name = "cables",
    .summary = "list the cable library, or print one cable's file",
    .most = 1,
    .run = show_cables,
    .help =
        "Usage: twistline cables [NAME]\n\n"
        "Lists the cable library, or prints one cable's file. The folders in $TWISTLINE_CABLES\n"
        "(with colons between) are searched before the shipped cables.\n\n"
        "Example:\n  twistline cables t05u > my-cable.cfg\n"};

static int show_rlcg(const arguments *given) {
    double frequency = 0, position = 0, start = 0, stop = 0;
    const bool table = flag(given, "table");
    const twl_style style = flag(given, "svg")    ? TWL_SVG
                            : flag(given, "json") ? TWL_JSON
                                                  : TWL_TEXT;
    if (table && (style != TWL_TEXT || flag(given, "frequency") || flag(given, "at")))
        return usage_error(given, "--table takes no --frequency, --at, --json or --svg");
    if (table ? !flag(given, "stop") : flag(given, "start") || flag(given, "stop"))
        return usage_error(given, "a table needs its band, such as --table --stop 500MHz");
    if (!flag(given, "frequency") && style != TWL_SVG && !table)
        return usage_error(given, "give a frequency, such as --frequency 100MHz");
    if (quantity_flag(given, "frequency", TWL_HERTZ, &frequency) ||
        quantity_flag(given, "at", TWL_METRE, &position) ||
        quantity_flag(given, "start", TWL_HERTZ, &start) ||
        quantity_flag(given, "stop", TWL_HERTZ, &stop))
        return EXIT_BAD_INPUT;
    twl_error error;
    twl_cable *cable;
    char *text = NULL;
    twl_status status = twl_cable_load(given->operands[0], given->settings, &cable, &error);
    for (size_t i = 0; cable && twl_cable_warning(cable, i); i++)
        warn(twl_cable_warning(cable, i));
    if (status == TWL_OK)
        status = table ? twl_cable_table(cable, start, stop, &text, &error)
                       : twl_cable_describe(cable, frequency, position, style, &text, &error);
    twl_cable_free(cable);
    return print_text(status, text, &error);
}

const command command_rlcg = {
    .name = "rlcg",
    .summary = "a cable's per-metre R, L, G, C, impedances and velocities",
    .flags = {"frequency=", "at=", "set=", "json", "svg", "table", "start=", "stop="},
    .fewest = 1,
    .most = 1,
    .operand = "a cable, from `twistline cables` or by its path",
    .run = show_rlcg,
    .help =
        "Usage: twistline rlcg CABLE --frequency F [--at Z] [--set KEY=VALUE]... [--json|--svg]\n"
        "       twistline rlcg CABLE --table [--start F] --stop F [--set KEY=VALUE]...\n\n"
        "Prints each pair's impedance, velocity, attenuation, mutual capacitance and unbalances,\n"
        "and the per-metre matrices. CABLE is a library name or a path.\n\n"
        "  --frequency F     such as 100MHz\n"
        "  --at Z            the position along the cable (default 0)\n"
        "  --set KEY=VALUE   change a value of the cable\n"
        "  --json            print JSON, in SI units\n"
        "  --svg             print a drawing of the cross-section instead; needs no frequency\n"
        "  --table           print a cable file of the mean cross-section instead, as a table;\n"
        "                    twist and random build are left out\n"
        "  --start F         the table's lowest frequency (default 0)\n"
        "  --stop F          its highest\n\n"
        "Example:\n  twistline rlcg twisted-quad --frequency 100MHz --at 20mm\n"};
