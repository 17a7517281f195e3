/* A config with everything that it names, and the cases that it expands to. */
#pragma once

#include "config/read_case.h"
#include "config/read_vary.h"
#include "study/length_sweep.h"

#include <twistline/simulate.h>

/* What checking a case found out about its size. */
typedef struct {
    uint32_t realisations;
    float work;                       /* of one realisation, against the others */
    float network_bytes, table_bytes; /* of one realisation's S, and of its losses from one end */
    bool in_pieces; /* a batch on the `auto` engine builds its cable of varied length so */
} case_size;

struct twl_scenario {
    source_cache sources;
    cable_cache
        *cables; /* changes after loading, under its own lock; goes with the caller's hold */
    atomic_size_t results; /* that hold it too */
    setting *config;
    vary_plan vary;
    length_sweep lengths;
    note_list notes;
    case_size *sizes;
    random_key fingerprint; /* of every case as resolved, and of the files that they use */
    random_key identity;    /* of the config's own path, or of its content if it has none */
    double units, work;     /* realisations in all, and their work */
    double most_pairs;
    double memory; /* of the largest case */

    /* Numbers, summed over the cases: in a table, in the Touchstone files, in a MAT file, and in
     * the tables and MAT files of all realisations of ensembles. */
    double table_values, network_values, channel_values, ensemble_values, ensemble_channels,
        largest_ensemble;

    /* In place of a config: a network to report on. */
    const twl_network *measured; /* the caller's, or a copy in `sources` */
    bool differential;
    bool has_rates; /* some case has `dsl` */
};

static inline bool scenario_varies(const twl_scenario *scenario) {
    return scenario->vary.count > 0;
}

twl_status check_case_index(const twl_scenario *scenario, size_t index, twl_error *error);

/* The case gets its own warnings. Free it even after a failure. */
twl_status scenario_case(const twl_scenario *scenario, size_t index, study_case *made,
                         twl_error *error);

/* With the options of a report. The scenario refers to the network, unless it is to `copy` it. */
twl_status scenario_of_network(const twl_network *network, const twl_options *options, bool copy,
                               twl_scenario **scenario, twl_error *error);

/* Between these, its cases can be read even if the caller has freed it, but not prepared. */
void scenario_hold(const twl_scenario *scenario);
void scenario_release(const twl_scenario *held);

/* "key = value, ..." or, without keys, the values alone. */
void describe_case(buffer *out, const twl_scenario *scenario, size_t index, bool keys);

/* In a batch, these add the case and its values: to a title, in `room`, and to a message. */
const char *title_of_case(buffer *room, const twl_scenario *scenario, size_t index,
                          const char *title);
void name_failed_case(const twl_scenario *scenario, size_t index, twl_error *error);
