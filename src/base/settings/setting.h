/* A config as a tree, in which every value remembers where it was written. */
#pragma once

#include "base/arena.h"
#include "base/random.h"

typedef enum {
    SETTING_GROUP,
    SETTING_LIST,
    SETTING_NUMBER,
    SETTING_TEXT,
    SETTING_BOOLEAN
} setting_kind;

typedef struct {
    const char *file; /* or the flag that gave the value */
    int line;         /* 0 if it is not from a file */
} origin;

typedef struct setting {
    setting_kind kind;
    const char *name;   /* NULL for an item of a list */
    const char *text;   /* a scalar as written */
    const char *source; /* for a group that stands in for a name or a path: that name */
    double number;      /* also 0 or 1 for a boolean */
    origin from;
    struct setting *parent, *first, *last, *next;
    size_t count;
} setting;

#define FOR_EACH_ITEM(item, list)                                                                  \
    for (const setting *(item) = (list) ? (list)->first : NULL; (item); (item) = (item)->next)

/* Adds a child to `parent`, unless that is NULL. Returns NULL if memory runs out. */
setting *setting_add(arena *memory, setting *parent, const char *name, setting_kind kind,
                     origin from);
setting *setting_add_number(arena *memory, setting *parent, const char *name, double number,
                            origin from);

/* NULL if the group is NULL or lacks the key. */
setting *setting_get(const setting *group, const char *name);
setting *setting_item(const setting *list, size_t index);
void setting_remove(setting *group, const char *name);

/* Makes `target` a deep copy of `value`, keeping its name and place. Strings are shared. */
bool setting_assign(arena *memory, setting *target, const setting *value);

/* Depends on names and values only, not on layout, comments, key order or origins. */
random_key setting_hash(const setting *tree);

/* The key that a setting, or the list that holds it, stands under. */
const char *setting_key(const setting *item);

typedef struct {
    char text[512];
} place;

/* "file:line" */
place place_of(origin from);
