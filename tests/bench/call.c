/* Loads and simulates a config through the C API for each line of its input, and prints the time.
 */
#include "base/monitor.h"

#include <stdio.h>
#include <twistline/twistline.h>

int main(int argc, char **argv) {
    if (argc != 2) {
        fputs("usage: call CONFIG\n", stderr);
        return 2;
    }
    for (char line[16]; fgets(line, sizeof line, stdin);) {
        twl_scenario *scenario;
        twl_result *result = NULL;
        twl_error error;
        const double start = seconds_now();
        twl_status status = twl_scenario_load(argv[1], NULL, &scenario, &error);
        if (status == TWL_OK)
            status = twl_simulate(scenario, 0, 0, NULL, &result, &error);
        twl_result_free(result);
        twl_scenario_free(scenario);
        if (status != TWL_OK) {
            fprintf(stderr, "%s\n", error.message);
            return 1;
        }
        printf("%.9f\n", seconds_now() - start);
        fflush(stdout);
    }
    return 0;
}
