/* The program: from its arguments to a command and an exit status. */
#include "cli/blas_threads.h"
#include "cli/command.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

static const command *const commands[] = {&command_run_configs, &command_cables,  &command_rlcg,
                                          &command_convert,     &command_cascade, &command_check,
                                          &command_report,      &command_extract, &command_tune,
                                          &command_tdr,         &command_spice,   NULL};

static void print_help(FILE *out) {
    fputs("Usage: twistline COMMAND [OPTION]...\n\nSimulates twisted-pair cables: insertion loss, "
          "NEXT and FEXT.\n\n",
          out);
    for (const command *const *each = commands; *each; each++)
        fprintf(out, "  %-9s %s\n", (*each)->name, (*each)->summary);
    fputs("\nEach command has --help. `twistline --version` names the SIMD kernel and the BLAS.\n"
          "Exit status: 0 done; 1 could not finish; 2 bad usage or input; 3 a limit or check "
          "failed.\n"
          "\nExample:\n  twistline run configs/twisted-quad.cfg\n",
          out);
}

static int print_version(void) {
    const char *kernel, *blas;
    twl_error error;
    const twl_status status = twl_backend(&kernel, &blas, &error);
    if (status == TWL_OK)
        printf("twistline %s\nkernel: %s\nBLAS: %s\n", twl_version(), kernel, blas);
    return library_error(status, &error);
}

static int dispatch(int count, char **words) {
    if (count == 0) {
        print_help(stderr);
        return EXIT_BAD_INPUT;
    }
    if (strcmp(words[0], "--version") == 0)
        return print_version();
    const bool help = strcmp(words[0], "--help") == 0 || strcmp(words[0], "-h") == 0 ||
                      strcmp(words[0], "help") == 0;
    if (help && count == 1) {
        print_help(stdout);
        return EXIT_DONE;
    }
    for (const command *const *each = commands; *each; each++) {
        if (strcmp(words[help], (*each)->name) != 0)
            continue;
        if (!help)
            return command_run(*each, count - 1, words + 1);
        fputs((*each)->help, stdout);
        return EXIT_DONE;
    }
    if (strstr(words[help], ".cfg"))
        fprintf(stderr, "twistline: a command comes first; write `twistline run %s`\n",
                words[help]);
    else
        fprintf(stderr, "twistline: unknown command \"%s\"; see `twistline --help`\n", words[help]);
    return EXIT_BAD_INPUT;
}

int main(int argc, char **argv) {
    signal(SIGXFSZ, SIG_IGN); /* so that a file size limit is an error message */
    int status = stop_blas_threads();
    if (status == EXIT_DONE)
        status = dispatch(argc - 1, argv + 1);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        fprintf(stderr, "twistline: cannot write to standard output: %s\n", strerror(errno));
        return EXIT_UNFINISHED;
    }
    return status;
}
