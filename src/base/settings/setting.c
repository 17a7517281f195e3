#include "base/settings/setting.h"

#include "base/number.h"

#include <string.h>

setting *setting_add(arena *memory, setting *parent, const char *name, setting_kind kind,
                     origin from) {
    setting *child = ARENA_NEW(memory, setting, 1);
    if (!child)
        return NULL;
    *child = (setting){.kind = kind, .name = name, .text = "", .from = from, .parent = parent};
    if (parent) {
        *(parent->last ? &parent->last->next : &parent->first) = child;
        parent->last = child;
        parent->count++;
    }
    return child;
}

setting *setting_add_number(arena *memory, setting *parent, const char *name, double number,
                            origin from) {
    const char *text = arena_format(memory, "%s", exact_label(number).text);
    setting *child = text ? setting_add(memory, parent, name, SETTING_NUMBER, from) : NULL;
    if (child) {
        child->number = number;
        child->text = text;
    }
    return child;
}

setting *setting_get(const setting *group, const char *name) {
    for (setting *child = group ? group->first : NULL; child; child = child->next)
        if (child->name && strcmp(child->name, name) == 0)
            return child;
    return NULL;
}

setting *setting_item(const setting *list, size_t index) {
    setting *child = list->first;
    for (; child && index; index--)
        child = child->next;
    return child;
}

void setting_remove(setting *group, const char *name) {
    const setting *gone = setting_get(group, name);
    if (!gone)
        return;
    group->count--;
    group->last = NULL;
    for (setting **link = &group->first; *link;) {
        if (*link == gone) {
            *link = gone->next;
        } else {
            group->last = *link;
            link = &(*link)->next;
        }
    }
}

bool setting_assign(arena *memory, setting *target, const setting *value) {
    *target = (setting){.kind = value->kind,
                        .name = target->name,
                        .text = value->text,
                        .source = value->source,
                        .number = value->number,
                        .from = value->from,
                        .parent = target->parent,
                        .next = target->next};
    FOR_EACH_ITEM (item, value) {
        setting *child = setting_add(memory, target, item->name, item->kind, item->from);
        if (!child || !setting_assign(memory, child, item))
            return false;
    }
    return true;
}

random_key setting_hash(const setting *tree) {
    random_key hash = random_branch((random_key){0, 0}, tree->kind);
    hash = random_branch_bytes(hash, &tree->number, sizeof tree->number);
    if (tree->kind == SETTING_TEXT)
        hash = random_branch_bytes(hash, tree->text, strlen(tree->text));
    FOR_EACH_ITEM (item, tree) {
        random_key part = setting_hash(item);
        if (item->name) {
            part = random_branch_bytes(part, item->name, strlen(item->name));
            hash = (random_key){hash.a + part.a, hash.b + part.b};
        } else {
            hash = random_branch_bytes(hash, &part, sizeof part);
        }
    }
    return hash;
}

const char *setting_key(const setting *item) {
    while (item && !item->name)
        item = item->parent;
    return item ? item->name : "the file";
}

place place_of(origin from) {
    place where;
    char name[sizeof where.text - sizeof ":2147483647"];
    text_shorten(name, sizeof name, from.file);
    format_text(where.text, sizeof where.text, from.line ? "%s:%d" : "%s", name, from.line);
    return where;
}
