/* twistline check */
#include "cli/networks.h"

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CHECKS = 3 };

static const struct {
    const char *name, *measure;
    twl_property property;
} checks[CHECKS] = {{"reciprocity", "|S - transpose|", TWL_RECIPROCAL},
                    {"symmetry", "|near - far|", TWL_SYMMETRICAL},
                    {"passivity", "gain above 1", TWL_PASSIVE}};

typedef struct {
    bool required, applies;
    double worst, frequency;
    size_t failures;
} finding;

static int examine(const twl_network *network, int check, double tolerance, finding *found) {
    found->applies =
        checks[check].property != TWL_SYMMETRICAL || twl_network_ports(network) % 2 == 0;
    if (!found->applies)
        return EXIT_DONE;
    const size_t points = twl_network_points(network);
    double *residuals = calloc(points, sizeof(double));
    if (!residuals)
        return out_of_memory();
    twl_error error;
    const twl_status status =
        twl_network_residuals(network, checks[check].property, TWL_S, residuals, &error);
    for (size_t k = 0; k < points; k++) {
        found->failures += residuals[k] > tolerance;
        if (!k || residuals[k] > found->worst) {
            found->worst = residuals[k];
            found->frequency = twl_network_frequencies(network)[k];
        }
    }
    free(residuals);
    return library_error(status, &error);
}

static int print_json(const twl_network *network, const finding *found, double tolerance,
                      bool passed) {
    json_t *root = json_pack("{s:i, s:I, s:f, s:b}", "ports", twl_network_ports(network), "points",
                             (json_int_t)twl_network_points(network), "tolerance", tolerance,
                             "passed", passed);
    int failed = !root;
    for (int i = 0; i < CHECKS; i++)
        failed |= json_object_set_new(
            root, checks[i].name,
            !found[i].applies
                ? json_null()
                : json_pack("{s:b, s:b, s:f, s:f, s:I}", "holds", !found[i].failures, "required",
                            found[i].required, "residual",
                            found[i].worst < 1e300 ? found[i].worst : 1e300, "frequency_hz",
                            found[i].frequency, "failing_points", (json_int_t)found[i].failures));
    failed = failed || json_dumpf(root, stdout, JSON_INDENT(2) | JSON_REAL_PRECISION(15));
    json_decref(root);
    putchar('\n');
    return failed && !ferror(stdout) ? out_of_memory() : EXIT_DONE;
}

static void print_findings(const twl_network *network, const finding *found, double tolerance) {
    printf("%d ports, %zu frequencies, tolerance %g\n", twl_network_ports(network),
           twl_network_points(network), tolerance);
    for (int i = 0; i < CHECKS; i++) {
        if (!found[i].applies) {
            printf("  %-12s does not apply to an odd number of ports\n", checks[i].name);
            continue;
        }
        printf("  %-12s %-6s worst %s is %.3g, at %.7g MHz", checks[i].name,
               !found[i].failures  ? "holds"
               : found[i].required ? "FAILS"
                                   : "no",
               checks[i].measure, found[i].worst, found[i].frequency / 1e6);
        printf(found[i].failures ? "; over the tolerance at %zu frequencies\n" : "\n",
               found[i].failures);
    }
}

static int read_requirements(const arguments *given, finding *found, double *tolerance) {
    char *end = NULL;
    if (flag(given, "tolerance"))
        *tolerance = strtod(flag(given, "tolerance"), &end);
    if (end && (*end || end == flag(given, "tolerance") || !(*tolerance >= 0 && *tolerance < 1e30)))
        return usage_error(given, "--tolerance needs a number of zero or more, such as 0.01");
    for (const char *at = flag(given, "require") ? flag(given, "require") : "reciprocity,passivity";
         at;) {
        char word[32];
        at = next_item(at, word, sizeof word);
        const int index = choice_index("reciprocity|symmetry|passivity|none", word);
        if (index < 0)
            return usage_error(given,
                               "--require takes any of reciprocity,symmetry,passivity, or none");
        if (index < CHECKS)
            found[index].required = true;
    }
    return EXIT_DONE;
}

static int check(const arguments *given) {
    finding found[CHECKS] = {{0}};
    double tolerance = 1e-3;
    if (read_requirements(given, found, &tolerance))
        return EXIT_BAD_INPUT;
    twl_network *network;
    int status = read_network(given, given->operands[0], true, &network);
    bool passed = true;
    for (int i = 0; i < CHECKS && status == EXIT_DONE; i++) {
        status = examine(network, i, tolerance, &found[i]);
        passed &= !found[i].required || (found[i].applies && !found[i].failures);
    }
    if (status == EXIT_DONE && flag(given, "json"))
        status = print_json(network, found, tolerance, passed);
    else if (status == EXIT_DONE)
        print_findings(network, found, tolerance);
    twl_network_free(network);
    return worse_exit(status, passed ? EXIT_DONE : EXIT_CHECK_FAILED);
}

const command command_check = {
    .name = "check",
    .summary = "test a Touchstone file for reciprocity, symmetry and passivity",
    .flags = {"near=", "far=", "tolerance=", "require=", "json"},
    .fewest = 1,
    .most = 1,
    .operand = "a Touchstone file",
    .run = check,
    .help =
        "Usage: twistline check IN [OPTION]...\n\n"
        "Gives the worst residual of each property, and exits with 3 if a required one fails.\n\n"
        "  --near LIST --far LIST   the ports of each end (default: first and second half)\n"
        "  --tolerance X            on entries of S (default 0.001)\n"
        "  --require LIST           default reciprocity,passivity; also symmetry, or none\n"
        "  --json                   print JSON\n\n"
        "Example:\n  twistline check measured.s4p --near 1,3 --far 2,4 --tolerance 0.01\n"};
