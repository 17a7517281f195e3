#include "batch/revision.h"

#include "analysis/losses.h"

/* Raise this when every case's stored results are outdated: when a record or a realisation's rows
 * must hold more, or a column changes its meaning. A change in the number of columns needs none. */
enum { RESULTS_REVISION = 0 };

static size_t width_in_format_1(loss_table table) {
    return (size_t)table.pairs * (size_t)(5 + table.has_wires + 4 * (table.pairs - 1));
}

/* Parts that are 0 leave it as it is, so a case that nothing has corrected stays at 0. */
static void add_revision(random_key *all, uint64_t position, uint64_t part) {
    if (part)
        *all = random_branch(random_branch(*all, position), part);
}

uint64_t case_revision(const study_case *one) {
    const loss_table table = table_of_loop(&one->path);
    random_key all = {0, 0};
    add_revision(&all, 0, RESULTS_REVISION);
    add_revision(&all, 1, table_width(table) - width_in_format_1(table));
    for (size_t i = 0; i < one->path.count; i++)
        add_revision(&all, 2 + i, element_describe(one->path.elements[i]).revision);
    if (one->measurement) {
        add_revision(&all, 2 + one->path.count, one->measurement->file->revision);
        add_revision(&all, 3 + one->path.count, one->measurement->single_ended);
    }
    return all.a >> 1; /* JSON's integers are signed */
}
