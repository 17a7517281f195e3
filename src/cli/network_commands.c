/* twistline convert and twistline cascade */
#include "cli/networks.h"

#include <stdlib.h>
#include <string.h>

#define WRITING_FLAGS "output=", "to=", "format=", "reference=", "touchstone-version="
#define WRITING_HELP                                                                               \
    "  --to s|z|y               the parameters to write (default s)\n"                             \
    "  --format ri|ma|db        default ri, which reads back exactly\n"                            \
    "  --reference R[,R]...     renormalise to one resistance, or to one for each port\n"          \
    "  --touchstone-version N   1 or 2; by default 1 where it can hold the data\n"

typedef struct {
    int form, notation, version;
} file_style;

static int read_style(const arguments *given, file_style *style) {
    *style = (file_style){TWL_S, TWL_RI, -1};
    if (!flag(given, "output"))
        return usage_error(given, "name the file to write with -o");
    if (choice_flag(given, "to", "s|z|y", &style->form) ||
        choice_flag(given, "format", "ri|ma|db", &style->notation))
        return EXIT_BAD_INPUT;
    return choice_flag(given, "touchstone-version", "1|2", &style->version);
}

static int renormalise(const arguments *given, twl_network **network) {
    const int ports = twl_network_ports(*network);
    double references[MOST_FILE_PORTS + 1];
    int count = 0;
    twl_error error;
    for (const char *at = flag(given, "reference"); at && count <= ports; count++) {
        char word[64];
        at = next_item(at, word, sizeof word);
        if (twl_parse_quantity(word, TWL_OHM, &references[count], &error) != TWL_OK)
            return usage_error(given, "--reference: %s", error.message);
    }
    if (count != 1 && count != ports)
        return usage_error(given, "--reference needs one resistance, or %d", ports);
    for (int i = count; i < ports; i++)
        references[i] = references[0];
    twl_network *next;
    return replace_network(twl_network_renormalise(*network, references, &next, &error), network,
                           &next, &error);
}

static int write_network(const arguments *given, const file_style *style, twl_network **network) {
    const int status = flag(given, "reference") ? renormalise(given, network) : EXIT_DONE;
    if (status != EXIT_DONE)
        return status;
    twl_error error;
    return library_error(twl_network_write(*network, flag(given, "output"), (twl_form)style->form,
                                           (twl_notation)style->notation, style->version + 1,
                                           &error),
                         &error);
}

static int convert(const arguments *given) {
    file_style style;
    int via = -1;
    if (read_style(given, &style) || choice_flag(given, "via", "t|a", &via))
        return EXIT_BAD_INPUT;
    twl_network *network, *next;
    twl_error error;
    int status = read_network(given, given->operands[0], via >= 0, &network);
    if (status == EXIT_DONE && via >= 0)
        status = replace_network(twl_network_cascade(1, &(const twl_network *){network},
                                                     via ? TWL_A : TWL_T, &next, &error),
                                 &network, &next, &error);
    if (status == EXIT_DONE)
        status = write_network(given, &style, &network);
    twl_network_free(network);
    return status;
}

const command command_convert = {
    .name = "convert",
    .summary = "rewrite a Touchstone file in other parameters, notation or references",
    .flags = {WRITING_FLAGS, "via=", "near=", "far="},
    .fewest = 1,
    .most = 1,
    .operand = "a Touchstone file",
    .run = convert,
    .help = "Usage: twistline convert IN -o OUT [OPTION]...\n\n"
            "Reads any Touchstone file and writes it again.\n\n" WRITING_HELP
            "  --via t|a                go to chain parameters and back, to see what that costs\n"
            "  --near LIST --far LIST   write these ports first and second, such as 1,3 and 2,4\n\n"
            "Example:\n  twistline convert measured.s4p -o measured-z.s4p --to z --format ma\n"};

static int cascade(const arguments *given) {
    file_style style;
    int method = TWL_S;
    if (read_style(given, &style) || choice_flag(given, "method", "s|z|y|t|a", &method))
        return EXIT_BAD_INPUT;
    twl_network **parts = calloc((size_t)given->count, sizeof(twl_network *)), *joined = NULL,
                *next;
    if (!parts)
        return out_of_memory();
    int status = EXIT_DONE;
    for (int i = 0; i < given->count && status == EXIT_DONE; i++)
        status = read_network(given, given->operands[i], true, &parts[i]);
    twl_error error;
    if (status == EXIT_DONE)
        status = replace_network(twl_network_cascade((size_t)given->count,
                                                     (const twl_network *const *)parts,
                                                     (twl_form)method, &next, &error),
                                 &joined, &next, &error);
    if (status == EXIT_DONE)
        status = write_network(given, &style, &joined);
    for (int i = 0; i < given->count; i++)
        twl_network_free(parts[i]);
    free(parts);
    twl_network_free(joined);
    return status;
}

const command command_cascade = {
    .name = "cascade",
    .summary = "join Touchstone files end to end",
    .flags = {WRITING_FLAGS, "method=", "near=", "far="},
    .fewest = 1,
    .most = -1,
    .operand = "the Touchstone files to join",
    .run = cascade,
    .help = "Usage: twistline cascade IN... -o OUT [OPTION]...\n\n"
            "Joins each file's far ports to the near ports of the next, and writes near ports "
            "first.\n\n"
            "  --near LIST --far LIST   the ports of each end (default: first and second half)\n"
            "  --method s|z|y|t|a       default s; t and a fail at high loss, with a "
            "warning\n" WRITING_HELP "\nExample:\n  twistline cascade plug.s4p cable.s4p plug.s4p "
            "--near 1,3 --far 2,4 -o link.s4p\n"};
