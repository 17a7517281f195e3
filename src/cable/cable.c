#include "cable/cable.h"

#include "base/text.h"

#define ROUNDED_LIGHT 1.005 /* what three digits of L and C can make of a line in air */

static const cable_model *const models[] = {&model_matrix, &model_tno,      &model_bt0,
                                            &model_khm,    &model_binder,   &model_geometry,
                                            &model_table,  &model_datasheet};

static const cable_model *read_model(reader *in, const setting *group) {
    char words[512];
    int length = 0;
    for (size_t i = 0; i < COUNT_OF(models); i++)
        length +=
            format_text(words + length, sizeof words - (size_t)length, "%s ", models[i]->name);
    if (group->kind != SETTING_GROUP)
        reader_fail(in, group, "a cable is a name, a path or a group { model = ...; }");
    if (setting_get(group, "loop"))
        reader_fail(in, group,
                    "this is a config, not a cable; name its cable, or save the keys in its cable "
                    "= { ... } as a file of their own");
    if (!setting_get(group, "model")) {
        buffer hint = {0};
        text_suggest(&hint, "", words);
        reader_fail(in, group, "%s has no \"model\"; %s", setting_key(group), buffer_text(&hint));
        buffer_free(&hint);
    }
    const cable_model *model = models[read_choice(in, group, "model", words, -1)];
    format_text(words, sizeof words, "model title source %s", model->keys);
    read_text(in, group, "title", "");
    read_text(in, group, "source", "");
    return read_keys(in, group, words) ? model : NULL;
}

cable *cable_read(reader *in, const setting *group) {
    const cable_model *model = read_model(in, group);
    arena memory = {0};
    cable *made = model ? ARENA_NEW(&memory, cable, 1) : NULL;
    if (made) {
        *made = (cable){.memory = memory, .model = model, .highest = INFINITY};
        model->read(made, in, group);
        memory = made->memory;
    }
    if (reader_has_memory(in, &memory))
        return made;
    cable_free(made);
    return NULL;
}

void cable_free(cable *self) {
    if (!self)
        return;
    cable_free(self->inner);
    arena_free(&self->memory);
}

twl_status cable_prepare(cable *self, const cable_effort *effort, twl_error *error) {
    if (self->model->prepare && !self->prepared) {
        TRY(self->model->prepare(self, effort, error));
        self->prepared = true;
    }
    return TWL_OK;
}

random_key realisation_key(uint64_t seed, size_t realisation) {
    return random_branch(random_branch((random_key){0, 0}, seed), realisation);
}

twl_status cable_at(const cable *self, random_key key, double f, double position, cplx *z, cplx *y,
                    twl_error *error) {
    cplx weights[MOST_TERMS];
    self->model->mean(self, f, z, y, weights);
    if (!cable_terms(self))
        return TWL_OK;
    arena memory = {0};
    const size_t size = cable_elements(self), all = size * (size_t)cable_terms(self);
    double *shapes = ARENA_NEW(&memory, double, 2 * all);
    void *walk = self->model->open(self, key, &memory);
    const bool failed = memory.failed;
    if (!failed) {
        self->model->vary(self, walk, &(span){position, position}, 1, shapes);
        for (size_t i = 0; i < all; i++)
            (i / size < (size_t)self->series_terms ? z : y)[i % size] +=
                weights[i / size] * shapes[i];
    }
    arena_free(&memory);
    return failed ? FAIL_MEMORY(error) : TWL_OK;
}

void cable_add_lay(cable *self, double lay) {
    lay = fabs(lay);
    if (self->shortest_lay == 0) {
        self->shortest_lay = self->period = lay;
        return;
    }
    self->shortest_lay = fmin(self->shortest_lay, lay);
    const double before = self->period;
    self->period = 0;
    for (int count = 1; count <= 1000 && before > 0 && self->period == 0; count++) {
        const double turns = count * before / lay;
        if (fabs(turns - round(turns)) < 1e-15 * turns)
            self->period = count * before;
    }
}

void cable_add_random(cable *self, double correlation_length) {
    self->period = 0;
    if (self->shortest_correlation == 0 || correlation_length < self->shortest_correlation)
        self->shortest_correlation = correlation_length;
}

void cable_check_speed(reader *in, const setting *at, double speed, const char *hint) {
    if (speed > ROUNDED_LIGHT * LIGHT_SPEED)
        reader_warn(in, at, "this cable has waves at %.3g times the speed of light; %s",
                    speed / LIGHT_SPEED, hint);
}
