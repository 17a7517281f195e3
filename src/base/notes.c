#include "base/notes.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_NOTES = 100 };

void notes_add(note_list *notes, const char *format, ...) {
    if (!notes || notes->count >= MOST_NOTES)
        return;
    twl_error note;
    va_list arguments;
    va_start(arguments, format);
    format_message(&note, format, arguments);
    va_end(arguments);
    for (size_t i = 0; i < notes->count; i++)
        if (strcmp(notes->items[i], note.message) == 0)
            return;
    if (!notes->items)
        notes->items = calloc(MOST_NOTES, sizeof(char *));
    char *copy = NULL;
    if (notes->items)
        copy =
            strdup(notes->count + 1 < MOST_NOTES ? note.message : "further warnings are left out");
    if (copy)
        notes->items[notes->count++] = copy;
    else
        notes->failed = true;
}

void notes_merge(note_list *notes, const note_list *more) {
    for (size_t i = 0; i < more->count; i++)
        notes_add(notes, "%s", more->items[i]);
    if (notes && more->failed)
        notes->failed = true;
}

const char *notes_get(const note_list *notes, size_t index) {
    return index < notes->count ? notes->items[index] : NULL;
}

void notes_explain(const note_list *notes, twl_status status, twl_error *error) {
    if (!error || status != TWL_INVALID || !notes->count)
        return;
    const twl_error cause = *error;
    error_set(error, "%s (see also %s)", cause.message, notes->items[notes->count - 1]);
}

void notes_free(note_list *notes) {
    for (size_t i = 0; i < notes->count; i++)
        free(notes->items[i]);
    free(notes->items);
    *notes = (note_list){0};
}
