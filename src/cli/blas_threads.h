/* The threads that OpenBLAS starts as it loads. */
#pragma once

/* Sets OpenBLAS up and ends them. Gives an exit status, which says if it has no room to work. */
int stop_blas_threads(void);
