/* Builds a cable in memory, simulates it and prints its insertion loss.
 *
 *     cc own_cable.c $(pkg-config --cflags --libs twistline) -o own_cable
 */
#include <stdio.h>
#include <twistline/twistline.h>

static const char config[] = "sweep = { frequencies = (0, 1e6, 1e7, 1e8); };"
                             "loop = ({ length = 100; cable = {"
                             "  model = \"geometry\";"
                             "  wire = { diameter = \"24 AWG\"; insulation = { diameter = \"0.9 "
                             "mm\"; permittivity = 2.3; }; };"
                             "  shield = { diameter = \"4 mm\"; };"
                             "  groups = ({ type = \"pair\"; });"
                             "}; });";

int main(void) {
    char twist[64];
    snprintf(twist, sizeof twist, "loop.0.cable.groups.0.lay=%d mm", 20);
    const char *const settings[] = {twist, NULL};

    twl_error error;
    twl_scenario *scenario;
    twl_result *result = NULL;
    double loss[4];
    const int failed = twl_scenario_parse(config, settings, &scenario, &error) ||
                       twl_simulate(scenario, 0, 0, NULL, &result, &error) ||
                       twl_result_loss(result, TWL_IL, TWL_NEAR, 0, 0, loss, &error);
    if (failed)
        fprintf(stderr, "%s\n", error.message);
    for (int k = 0; !failed && k < 4; k++)
        printf("%5g MHz %8.4f dB\n", twl_network_frequencies(twl_result_pairs(result))[k] / 1e6,
               loss[k]);
    twl_result_free(result);
    twl_scenario_free(scenario);
    return failed;
}
