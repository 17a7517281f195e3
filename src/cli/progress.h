/* The progress bar, and Ctrl-C. */
#pragma once

#include <stdbool.h>

typedef struct {
    bool visible, drawn;
    double started, last_drawn;
} progress_bar;

/* The bar shows on a terminal only. From here on, SIGINT and SIGTERM cancel the run. */
progress_bar progress_start(bool quiet);

/* A twl_progress, with the bar as its user data. */
int progress_update(double fraction, void *bar);
void progress_end(progress_bar *bar);

bool interrupted(void);
