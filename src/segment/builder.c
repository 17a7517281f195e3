#include "segment/builder.h"

enum { FEWEST_REPEATS = 4 }; /* below this, doubling saves nothing */

typedef struct {
    running_s *s;
    const running_s *period;
    size_t repeats;
    double share;
} doubling;

static void double_up(const sweep *over, worker *by, size_t pack, void *context) {
    const doubling *work = context;
    decomposed *power = &by->spare[0], *spare = &by->spare[1];
    decomposed_copy(&by->with, *power, decomposed_at(&by->with, work->period->packs, pack));
    bool first = true;
    for (size_t left = work->repeats; left; left >>= 1) {
        if (left & 1) {
            running_append(work->s, by, pack, power, first);
            first = false;
        }
        if (left > 1) {
            cascade_s_reciprocal(&by->with, spare, power, power);
            decomposed_swap(power, spare);
        }
    }
    monitor_advance(over->options.watch, work->share);
}

static twl_status append_periodic(const sweep *over, running_s *s, const cutting *cut, double share,
                                  arena *memory, twl_error *error) {
    const size_t repeats = cut->regular / cut->period, done = repeats * cut->period;
    const double doublings = 1.5 * log2((double)repeats);
    const double unit = share / ((double)(cut->period + cut->count - done) + doublings);
    running_s period;
    TRY(running_start(over, memory, &period, error));
    TRY(append_directly(over, &period, &(stretch){cut, 0, cut->period, unit * (double)cut->period},
                        error));
    doubling work = {s, &period, repeats, unit * doublings / (double)over->packs};
    TRY(sweep_each(over, over->packs, double_up, &work, error));
    s->through = false;
    return append_directly(
        over, s, &(stretch){cut, done, cut->count - done, unit * (double)(cut->count - done)},
        error);
}

twl_status append_segment(const sweep *over, running_s *s, const cutting *cut, random_key key,
                          double share, segment_record *record, twl_error *error) {
    arena memory = {0};
    for (int i = 0; i < over->options.threads && cable_terms(cut->cable); i++)
        over->workers[i].walk = cut->cable->model->open(cut->cable, key, &memory);
    record->doubled = over->options.engine == ENGINE_AUTO && cut->period &&
                      cut->regular / cut->period >= FEWEST_REPEATS;
    twl_status status;
    if (memory.failed)
        status = FAIL_MEMORY(error);
    else if (record->doubled)
        status = append_periodic(over, s, cut, share, &memory, error);
    else
        status = append_directly(over, s, &(stretch){cut, 0, cut->count, share}, error);
    arena_free(&memory);
    return status;
}
