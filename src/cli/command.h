/* What every command shares: its arguments, its messages and its exit status. */
#pragma once

#include <stdbool.h>
#include <twistline/twistline.h>

enum { EXIT_DONE = 0, EXIT_UNFINISHED = 1, EXIT_BAD_INPUT = 2, EXIT_CHECK_FAILED = 3 };
enum { MOST_FLAGS = 16 };

typedef struct arguments arguments;

typedef struct {
    const char *name, *summary;
    const char *flags[MOST_FLAGS]; /* a name that ends in = takes a value */
    int fewest, most;              /* operands; most is -1 for any number */
    const char *operand;           /* what a missing one is called */
    int (*run)(const arguments *given);
    const char *help;
} command;

struct arguments {
    const command *of;
    const char *values[MOST_FLAGS];
    const char **operands, **settings; /* each ends in NULL */
    int count;
};

/* Parses the words after the command's name, and runs it. */
int command_run(const command *chosen, int count, char **words);

/* A flag's value, "" for one that takes none, or NULL if it was not given. */
const char *flag(const arguments *given, const char *name);

/* These print a message to stderr; the first two return the exit status for it. */
int usage_error(const arguments *given, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
int library_error(twl_status status, const twl_error *error);
void warn(const char *message);

/* Reads a flag's quantity into *value, if the flag was given. Returns an exit status. */
int quantity_flag(const arguments *given, const char *name, twl_unit unit, double *value);

/* The position of a word among "a|b|c", in any case, or -1. */
int choice_index(const char *choices, const char *word);

/* Reads a flag's choice into *index, if the flag was given. Returns an exit status. */
int choice_flag(const arguments *given, const char *name, const char *choices, int *index);

/* Copies one item of a comma-separated list. Returns the rest, or NULL after the last. */
const char *next_item(const char *list, char *item, size_t size);

int save_text(const char *path, const char *text);
int out_of_memory(void);

bool is_same_file(const char *path, const char *other);

/* Prints and frees the library's text, or reports its failure. */
int print_text(twl_status status, char *text, const twl_error *error);

/* The worse of two exit statuses: bad input, then unfinished, then a failed check. */
int worse_exit(int a, int b);

extern const command command_run_configs, command_cables, command_rlcg, command_convert,
    command_cascade, command_check, command_report, command_extract, command_tune, command_spice,
    command_tdr;
