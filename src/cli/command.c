#include "cli/command.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static int find_flag(const command *of, const char *name, size_t length) {
    for (int i = 0; i < MOST_FLAGS && of->flags[i]; i++)
        if (strcspn(of->flags[i], "=") == length && strncmp(of->flags[i], name, length) == 0)
            return i;
    return -1;
}

const char *flag(const arguments *given, const char *name) {
    const int index = find_flag(given->of, name, strlen(name));
    return index < 0 ? NULL : given->values[index];
}

int usage_error(const arguments *given, const char *format, ...) {
    va_list values;
    va_start(values, format);
    fprintf(stderr, "twistline %s: ", given->of->name);
    vfprintf(stderr, format, values);
    fprintf(stderr, "; see `twistline %s --help`\n", given->of->name);
    va_end(values);
    return EXIT_BAD_INPUT;
}

int library_error(twl_status status, const twl_error *error) {
    if (status == TWL_OK)
        return EXIT_DONE;
    fprintf(stderr, "%s\n", error->message);
    return status == TWL_INVALID ? EXIT_BAD_INPUT : EXIT_UNFINISHED;
}

void warn(const char *message) {
    fprintf(stderr, "warning: %s\n", message);
}

int quantity_flag(const arguments *given, const char *name, twl_unit unit, double *value) {
    twl_error error;
    if (flag(given, name) && twl_parse_quantity(flag(given, name), unit, value, &error) != TWL_OK)
        return usage_error(given, "--%s: %s", name, error.message);
    return EXIT_DONE;
}

int choice_index(const char *choices, const char *word) {
    for (int index = 0; *choices; index++) {
        const size_t length = strcspn(choices, "|");
        if (length == strlen(word) && strncasecmp(choices, word, length) == 0)
            return index;
        choices += length + (choices[length] == '|');
    }
    return -1;
}

int choice_flag(const arguments *given, const char *name, const char *choices, int *index) {
    if (flag(given, name) && (*index = choice_index(choices, flag(given, name))) < 0)
        return usage_error(given, "--%s is \"%s\", but takes %s", name, flag(given, name), choices);
    return EXIT_DONE;
}

const char *next_item(const char *list, char *item, size_t size) {
    list += strspn(list, " ");
    const size_t length = strcspn(list, ",");
    snprintf(item, size, "%.*s", (int)length, list);
    return list[length] ? list + length + 1 : NULL;
}

bool is_same_file(const char *path, const char *other) {
    struct stat a, b;
    return stat(path, &a) == 0 && stat(other, &b) == 0 && S_ISREG(a.st_mode) &&
           a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

int save_text(const char *path, const char *text) {
    twl_error error;
    return library_error(twl_text_save(text, path, &error), &error);
}

int out_of_memory(void) {
    fputs("out of memory\n", stderr);
    return EXIT_UNFINISHED;
}

int print_text(twl_status status, char *text, const twl_error *error) {
    if (status == TWL_OK)
        fputs(text, stdout);
    twl_text_free(text);
    return library_error(status, error);
}

int worse_exit(int a, int b) {
    static const int rank[] = {
        [EXIT_DONE] = 0, [EXIT_CHECK_FAILED] = 1, [EXIT_UNFINISHED] = 2, [EXIT_BAD_INPUT] = 3};
    return rank[a] >= rank[b] ? a : b;
}

/* Takes the flag at words[*at], and its value. */
static int take_flag(arguments *given, int count, char **words, int *at, int *settings) {
    const char *word = words[*at];
    const bool output = word[1] == 'o';
    const size_t length = strcspn(word + 2, "=");
    const int index = output           ? find_flag(given->of, "output", 6)
                      : word[1] == '-' ? find_flag(given->of, word + 2, length)
                                       : -1;
    if (index < 0)
        return usage_error(given, "unknown option %s", word);
    const char *value = word[2 + length] ? word + 3 + length : NULL;
    if (output)
        value = word[2] ? word + 2 + (word[2] == '=') : NULL;
    if (!strchr(given->of->flags[index], '=')) {
        if (value)
            return usage_error(given, "--%s takes no value", given->of->flags[index]);
        value = "";
    } else if (!value) {
        if (++*at == count)
            return usage_error(given, "%s needs a value", word);
        value = words[*at];
    }
    given->values[index] = value;
    if (strcmp(given->of->flags[index], "set=") == 0)
        given->settings[(*settings)++] = value;
    return EXIT_DONE;
}

static int parse_and_run(arguments *given, int count, char **words) {
    const command *of = given->of;
    bool flags_ended = false;
    for (int at = 0, settings = 0; at < count; at++) {
        const char *word = words[at];
        if (flags_ended || word[0] != '-' || !word[1]) {
            given->operands[given->count++] = word;
        } else if (strcmp(word, "--") == 0) {
            flags_ended = true;
        } else if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) {
            fputs(of->help, stdout);
            return EXIT_DONE;
        } else if (take_flag(given, count, words, &at, &settings) != EXIT_DONE) {
            return EXIT_BAD_INPUT;
        }
    }
    if (given->count < of->fewest)
        return usage_error(given, "name %s", of->operand);
    if (of->most >= 0 && given->count > of->most)
        return usage_error(given, "unexpected \"%s\" (put quotes around a value with a space)",
                           given->operands[of->most]);
    return of->run(given);
}

int command_run(const command *chosen, int count, char **words) {
    const char **lists = calloc(2 * ((size_t)count + 1), sizeof(char *));
    if (!lists)
        return out_of_memory();
    arguments given = {.of = chosen, .operands = lists, .settings = lists + count + 1};
    const int status = parse_and_run(&given, count, words);
    free(lists);
    return status;
}
