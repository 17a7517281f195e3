#include "cli/progress.h"

#include <signal.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

enum { WIDTH = 30 };

#define REDRAW_INTERVAL 0.15 /* s */

static volatile sig_atomic_t stop_asked;

static void ask_to_stop(int signal_number) {
    (void)signal_number;
    stop_asked = 1;
}

bool interrupted(void) {
    return stop_asked;
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

progress_bar progress_start(bool quiet) {
    /* A second signal ends the program at once. */
    const struct sigaction action = {.sa_handler = ask_to_stop,
                                     .sa_flags = (int)(SA_RESETHAND | SA_RESTART)};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    return (progress_bar){
        .visible = !quiet && isatty(STDERR_FILENO), .started = now(), .last_drawn = now()};
}

int progress_update(double fraction, void *bar) {
    progress_bar *shown = bar;
    if (shown->visible && now() - shown->last_drawn >= REDRAW_INTERVAL) {
        char line[WIDTH + 1] = "";
        for (int i = 0; i < WIDTH; i++)
            line[i] = i < fraction * WIDTH ? '#' : '.';
        shown->last_drawn = now();
        shown->drawn = true;
        fprintf(stderr, "\r[%s] %3.0f%%", line, 100 * fraction);
        if (fraction > 1e-6) {
            const long left = (long)((now() - shown->started) * (1 - fraction) / fraction + 0.5);
            fprintf(stderr, "  %ld:%02ld:%02ld left", left / 3600, left / 60 % 60, left % 60);
        }
        fputs("\033[K", stderr);
    }
    return stop_asked;
}

void progress_end(progress_bar *bar) {
    if (bar->drawn)
        fputs("\r\033[K", stderr);
    bar->drawn = false;
}
