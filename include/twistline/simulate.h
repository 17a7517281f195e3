/* From a config to S-parameters and losses, in memory. */
#ifndef TWISTLINE_SIMULATE_H
#define TWISTLINE_SIMULATE_H

#include <twistline/network.h>

/* A config, read and checked, with every file that it names. */
typedef struct twl_scenario twl_scenario;

/* `settings` is NULL, or "KEY=VALUE" strings as for --set, ending in NULL. twl_scenario_parse takes
 * the config's text, and resolves paths from the working directory. The caller frees *scenario. */
TWL_API twl_status twl_scenario_load(const char *path, const char *const *settings,
                                     twl_scenario **scenario, twl_error *error);
TWL_API twl_status twl_scenario_parse(const char *text, const char *const *settings,
                                      twl_scenario **scenario, twl_error *error);
TWL_API void twl_scenario_free(twl_scenario *scenario);

/* The warnings about the config, then NULL. They belong to the scenario. */
TWL_API const char *twl_scenario_warning(const twl_scenario *scenario, size_t index);

/* The cases that `vary` makes, and the realisations of one of them. */
TWL_API size_t twl_scenario_cases(const twl_scenario *scenario);
TWL_API size_t twl_scenario_realisations(const twl_scenario *scenario, size_t case_index);

/* The keys that `vary` changes, then NULL. They belong to the scenario. */
TWL_API const char *twl_scenario_varied(const twl_scenario *scenario, size_t index);

/* The value of such a key in one case: as in cases.csv, and as a number in SI units, which is NaN
 * for a name, a list or a group. The caller frees *text. */
TWL_API twl_status twl_scenario_value(const twl_scenario *scenario, size_t case_index,
                                      const char *key, char **text, double *number,
                                      twl_error *error);

/* How to run. Wherever options are taken, NULL means the defaults. */
typedef struct twl_options twl_options;

TWL_API twl_status twl_options_new(twl_options **options, twl_error *error);
TWL_API void twl_options_free(twl_options *options);

/* Takes the name of a flag of `twistline run` or `report`, and its value, such as "threads" and
 * "2". The names are engine, threads, write, shard and force, and for twl_report differential,
 * limits, fit-start, fit-stop and dsl. force and differential take "true" or "false". Those of
 * `twistline tdr` are rise, from, velocity and length. With "for" set to "tdr", twl_scenario_new
 * takes a config without a sweep. */
TWL_API twl_status twl_options_set(twl_options *options, const char *name, const char *value,
                                   twl_error *error);

/* Called now and then, on the calling thread only and in its floating-point mode, with the fraction
 * done. Returning non-zero ends the run with TWL_CANCELLED. */
typedef int twl_progress(double fraction, void *user);
TWL_API void twl_options_on_progress(twl_options *options, twl_progress *progress, void *user);

/* Lets a config that twl_scenario_new reads with these options write `touchstone = "NAME"` for a
 * network in memory, in a loop or as its measurement. The name hides a file of that name. The
 * scenario takes a copy, and until then the network must exist. The limit is 10,000 networks. */
TWL_API twl_status twl_options_give_network(twl_options *options, const char *name,
                                            const twl_network *network, twl_error *error);

/* As twl_scenario_load, with the networks and the progress callback of `options`. Unless `text` is
 * NULL, it stands for the content of the file `path`, and may be 32 MiB long. For text that a
 * program made, pass a NULL path: messages then name a key, such as loop.0.length, for a line. */
TWL_API twl_status twl_scenario_new(const char *path, const char *text, const char *const *settings,
                                    const twl_options *options, twl_scenario **scenario,
                                    twl_error *error);

typedef struct twl_result twl_result;

/* Simulates one realisation of one case; a plain config has only 0 and 0. The caller frees *result.
 */
TWL_API twl_status twl_simulate(const twl_scenario *scenario, size_t case_index, size_t realisation,
                                const twl_options *options, twl_result **result, twl_error *error);
TWL_API void twl_result_free(twl_result *result);

/* The warnings about its case, then NULL. They include those that only solving it can find, which
 * the scenario does not have. They belong to the result. */
TWL_API const char *twl_result_warning(const twl_result *result, size_t index);

/* The differential network, and the single-ended one at 50 ohm (NULL for a model without wires).
 * Near ports come first. Both belong to the result. */
TWL_API const twl_network *twl_result_pairs(const twl_result *result);
TWL_API const twl_network *twl_result_wires(const twl_result *result);

typedef enum twl_loss {
    TWL_IL = 0,
    TWL_RL = 1,
    TWL_DELAY = 2, /* phase delay, in ns */
    TWL_PSNEXT = 3,
    TWL_PSACRF = 4,
    TWL_TCL = 5,
    TWL_NEXT = 6, /* this and the next three need a disturber */
    TWL_FEXT = 7,
    TWL_ELFEXT = 8,
    TWL_ACRF = 9,
    TWL_TCTL = 10, /* like TCL, this and the next need a model with wires */
    TWL_ELTCTL = 11,
    TWL_SKEW = 12 /* in ns, of two pairs or more; the same for every victim */
} twl_loss;

typedef enum twl_end { TWL_NEAR = 0, TWL_FAR = 1 } twl_end;

/* Fills `values` with one loss in dB for each frequency, infinite for exactly no signal. */
TWL_API twl_status twl_result_loss(const twl_result *result, twl_loss loss, twl_end driven,
                                   int victim, int disturber, double *values, twl_error *error);

/* Gives the name of a column of stations.csv, such as "loss_B_A_db", or NULL after the last. Column
 * 0 follows the frequency. Unless `values` is NULL, fills it with one number for each frequency.
 * The name belongs to the result. */
TWL_API const char *twl_result_stations(const twl_result *result, size_t column, double *values);

#endif
