#include "batch/store/format_1.h"

#include "base/file.h"
#include "base/text.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A header, and then f, H and NEXT, each behind its type and length. */
static bool mat_is_whole(FILE *file) {
    enum { HEADER = 128, VARIABLES = 3, MATRIX = 14 };
    off_t end = HEADER;
    for (int i = 0; i < VARIABLES; i++) {
        uint32_t tag[2];
        if (fseeko(file, end, SEEK_SET) != 0 || fread(tag, sizeof tag, 1, file) != 1 ||
            tag[0] != MATRIX)
            return false;
        end += (off_t)sizeof tag + tag[1];
    }
    return fseeko(file, 0, SEEK_END) == 0 && ftello(file) == end;
}

static size_t count_words(const char *line) {
    size_t count = 0;
    for (; *(line += strspn(line, " \n")); line += strcspn(line, " \n"))
        count++;
    return count;
}

static bool text_is_whole(FILE *file, const char *extension, size_t points) {
    static const char *const endings[][2] = {
        {".json", "}\n"}, {".html", "</html>\n"}, {".svg", "</svg>\n"}, {".gp", "\"\n"}};
    const char *ending = "\n";
    for (size_t i = 0; i < sizeof endings / sizeof *endings; i++)
        if (strcmp(extension, endings[i][0]) == 0)
            ending = endings[i][1];
    const size_t ports = text_after(extension, ".s") ? strtoul(extension + 2, NULL, 10) : 0;
    char *line = NULL;
    size_t room = 0, lines = 0, numbers = 0;
    bool ended = false, holed = false;
    for (ssize_t length; !holed && (length = getline(&line, &room, file)) > 0; lines++) {
        holed = strlen(line) != (size_t)length;
        if (*line != '\n')
            ended = text_ends_with(line, ending) && (*ending != '}' || *line == '}');
        if (ports && !strchr("!#[", *line))
            numbers += count_words(line);
    }
    free(line);
    return ended && !holed && (strcmp(extension, ".csv") != 0 || lines == points + 1) &&
           (!ports || numbers == points * (1 + 2 * ports * ports));
}

bool format_1_is_whole(const char *path, size_t points) {
    const char *extension = strrchr(path_name(path), '.');
    FILE *file = extension && !path_is_stream(path) ? fopen(path, "rbe") : NULL;
    if (!file)
        return false;
    const bool whole = strcmp(extension, ".mat") == 0 ? mat_is_whole(file)
                                                      : text_is_whole(file, extension, points);
    (void)fclose(file);
    return whole;
}
