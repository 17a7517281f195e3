/* A station: a named place on one pair, which draws no current. */
#include "loop/loop_read.h"
#include "loop/station_probes.h"

#include "base/text.h"

#include <string.h>

/* Without "_", which parts the names in a column's name. */
static bool is_name(const char *name) {
    for (const char *at = name; *at; at++)
        if (!text_letter(*at) && !text_digit(*at) && (at == name || !strchr("-.", *at)))
            return false;
    return *name && strlen(name) <= LONGEST_STATION_NAME;
}

static void read_station(loop_element *made, loop_reader *with, setting *group) {
    loop *path = with->path;
    const setting *value = setting_get(group, "station");
    const char *name = read_text(with->in, group, "station", "");
    if (!is_name(name))
        reader_fail(with->in, value,
                    "a station's name is 1 to %d letters (A to Z) and digits, with \"-\" or \".\" "
                    "after the first, such as \"door-2\"",
                    LONGEST_STATION_NAME);
    for (size_t i = 0; i < path->station_count; i++)
        if (strcmp(path->stations[i]->name, name) == 0)
            reader_fail(with->in, value, "%s is already the station \"%s\"; give each its own name",
                        path->stations[i]->key, name);
    if (made->width > 1)
        reader_fail(with->in, setting_get(group, "on"),
                    "a station is on one pair, not %d; give each pair a station of its own",
                    made->width);
    if (path->station_count == MOST_STATIONS)
        reader_fail(with->in, group, "the loop has too many stations; the limit is %d",
                    MOST_STATIONS);
    if (!reader_ok(with->in))
        return;
    made->name = name;
    path->stations[path->station_count++] = made;
}

/* row.c hands it a through of its own, which it leaves as it is. */
static twl_status apply(const loop_element *self, const loop_work *work, running_s *s,
                        random_key key, twl_error *error) {
    (void)s, (void)key, (void)error;
    probes_place(work->probes, work->pool->points, stations_of(work->path, self).first, 0);
    return TWL_OK;
}

const element_kind element_station = {
    .name = "station", .keys = "", .read = read_station, .apply = apply};
