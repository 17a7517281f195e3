#include "config/library.h"

#include "base/file.h"
#include "base/text.h"
#include "config/config_parse.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>

#define EXTENSION ".cfg"

const shelf cable_shelf = {"cable", "TWISTLINE_CABLES", "cables/"};
const shelf limit_shelf = {"limit", "TWISTLINE_LIMITS", "cables/limits/"};
const shelf profile_shelf = {"profile", "TWISTLINE_PROFILES", "cables/profiles/"};

/* Returns true to stop. */
typedef bool file_visitor(const char *name, library_file file, void *context);

static bool visit_file(const char *path, const char *text, file_visitor *visit, void *context) {
    char name[256];
    const char *file = path_name(path);
    if (!text_ends_with(file, EXTENSION) || *file == '.')
        return false;
    format_text(name, sizeof name, "%.*s", (int)(strlen(file) - strlen(EXTENSION)), file);
    return visit(name, (library_file){path, text}, context);
}

static bool visit_folder(const char *folder, size_t length, file_visitor *visit, void *context) {
    char path[4096];
    struct dirent **entries;
    format_text(path, sizeof path, "%.*s", (int)length, folder);
    const int count = scandir(path, &entries, NULL, alphasort);
    bool stop = false;
    for (int i = 0; i < count; i++) {
        format_text(path, sizeof path, "%.*s/%s", (int)length, folder, entries[i]->d_name);
        stop = stop || visit_file(path, NULL, visit, context);
        free(entries[i]);
    }
    if (count >= 0)
        free(entries);
    return stop;
}

static bool visit_shelf(const shelf *in, file_visitor *visit, void *context) {
    for (const char *folders = getenv(in->variable); folders && *folders;) {
        const size_t length = strcspn(folders, ":");
        if (visit_folder(folders, length, visit, context))
            return true;
        folders += length + (folders[length] == ':');
    }
    for (const library_file *file = shipped_files; file->path; file++)
        if (text_after(file->path, in->folder) == path_name(file->path) &&
            visit_file(file->path, file->text, visit, context))
            return true;
    return false;
}

static bool add_name(const char *name, library_file file, void *context) {
    (void)file;
    buffer *names = context;
    for (const char *at = buffer_text(names); *at; at += strcspn(at, "\n") + 1) {
        const char *rest = text_after(at, name);
        if (rest && *rest == '\n')
            return false;
    }
    buffer_printf(names, "%s\n", name);
    return false;
}

void library_names(const shelf *in, buffer *names) {
    visit_shelf(in, add_name, names);
}

typedef struct {
    arena *memory;
    const char *name;
    library_file *found;
} search;

static bool match_name(const char *name, library_file file, void *context) {
    const search *wanted = context;
    if (!text_same(name, wanted->name))
        return false;
    *wanted->found =
        (library_file){arena_text(wanted->memory, file.path, strlen(file.path)), file.text};
    return true;
}

/* A path from a flag is tried from the working directory before the config's folder. Backslashes
 * are tried as slashes last. */
static const char *find_path(arena *memory, const char *name, origin from) {
    if (!from.line && path_exists(name))
        return name;
    char *slashed = arena_text(memory, name, strlen(name));
    for (char *at = slashed; at && (at = strchr(at, '\\'));)
        *at = '/';
    const char *spellings[] = {name, slashed};
    for (int i = 0; i < 2 && slashed; i++) {
        const char *path = path_beside(memory, from.file, spellings[i]);
        if (path && path_exists(path))
            return path;
    }
    return NULL;
}

static twl_status explain_missing(arena *memory, const shelf *in, const char *name, origin from,
                                  twl_error *error) {
    if (strpbrk(name, "\n\r\t\f"))
        return FAIL(error, TWL_INVALID,
                    "no file \"%s\": a backslash in it was read as \\n, \\r, \\t or \\f; write the "
                    "path with / or \\\\",
                    name);
    if (!in || strpbrk(name, "/\\") || text_ends_with(name, EXTENSION)) {
        const char *path = path_beside(memory, from.line ? from.file : NULL, name);
        return FAIL(error, TWL_INVALID, "no file \"%s\"; %s", path ? path : name,
                    from.line ? "a path starts from the folder of the file that holds it"
                              : "check the path");
    }
    buffer names = {0}, hint = {0};
    library_names(in, &names);
    for (size_t i = 0; i < names.length; i++)
        if (names.data[i] == '\n')
            names.data[i] = ' ';
    text_suggest(&hint, name, buffer_text(&names));
    error_set(error, "no %s named \"%s\"; %s", in->noun, name, buffer_text(&hint));
    buffer_free(&names);
    buffer_free(&hint);
    return TWL_INVALID;
}

twl_status library_find(arena *memory, const shelf *in, const char *name, origin from,
                        library_file *found, twl_error *error) {
    *found = (library_file){NULL, NULL};
    search wanted = {memory, name, found};
    if ((!in || !visit_shelf(in, match_name, &wanted)) && *name)
        found->path = find_path(memory, name, from);
    if (memory->failed)
        return FAIL_MEMORY(error);
    return found->path ? TWL_OK : explain_missing(memory, in, name, from, error);
}

twl_status library_parse(arena *memory, library_file file, setting **tree, twl_error *error) {
    if (file.text)
        return config_parse(memory, file.text, (origin){file.path, 1}, tree, error);
    return config_parse_file(memory, file.path, tree, error);
}
