#include "formats/mat.h"

#include "base/file.h"

#include <errno.h>
#include <limits.h>
#include <matio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define LARGEST_VARIABLE 2e9 /* bytes, in version 5 of the format */

static bool write_variable(mat_t *file, const char *name, int rank, size_t *shape, void *data,
                           int flags) {
    matvar_t *variable = Mat_VarCreate(name, MAT_C_DOUBLE, MAT_T_DOUBLE, rank, shape, data,
                                       flags | MAT_F_DONT_COPY_DATA);
    const bool written = variable && Mat_VarWrite(file, variable, MAT_COMPRESSION_NONE) == 0;
    Mat_VarFree(variable);
    return written;
}

static bool write_variables(const twl_network *pairs, const char *path, double *parts) {
    const size_t n = (size_t)pairs->ports / 2, count = n * n * pairs->points;
    /* The usual header has the date in it, which would make equal results differ. */
    mat_t *file = Mat_CreateVer(path, "MATLAB 5.0 MAT-file, written by Twistline", MAT_FT_MAT5);
    if (!file)
        return false;
    bool written =
        write_variable(file, "f", 2, (size_t[]){pairs->points, 1}, pairs->frequencies, 0);
    for (size_t near = 0; near < 2; near++) {
        for (size_t i = 0; i < count; i++) {
            const cplx value =
                network_matrix(pairs, i / (n * n))[(i % n + (near ? 0 : n)) * 2 * n + i / n % n];
            parts[i] = creal(value);
            parts[count + i] = cimag(value);
        }
        written =
            written && write_variable(file, near ? "NEXT" : "H", 3, (size_t[]){n, n, pairs->points},
                                      &(mat_complex_split_t){parts, parts + count}, MAT_F_COMPLEX);
    }
    /* matio does not report a short write, so the size is checked. */
    struct stat facts;
    const size_t headers = 128 + 56 + 2 * 72;
    return Mat_Close(file) == 0 && written && stat(path, &facts) == 0 &&
           (size_t)facts.st_size >= headers + sizeof(double) * (4 * count + pairs->points);
}

/* matio seeks in its file, so a stream gets a copy of a finished one. */
static bool write_to_stream(const twl_network *pairs, output *stream, double *parts) {
    char path[PATH_MAX], bytes[16384];
    const char *folder = getenv("TMPDIR");
    format_text(path, sizeof path, "%s/twistline-XXXXXX", folder && *folder ? folder : P_tmpdir);
    const int copy = mkstemp(path);
    if (copy < 0)
        return false;
    ssize_t got = write_variables(pairs, path, parts) ? 1 : -1;
    unlink(path);
    while (got > 0 && (got = read(copy, bytes, sizeof bytes)) > 0)
        output_write(stream, bytes, (size_t)got);
    close(copy);
    return got == 0;
}

twl_status mat_write_channel(const twl_network *pairs, const char *path, twl_error *error) {
    const size_t count = network_elements(pairs) / 4 * pairs->points;
    if ((double)count * sizeof(cplx) > LARGEST_VARIABLE)
        return FAIL(
            error, TWL_IO,
            "%s: the channel is over the 2 GB that a MAT variable holds; leave mat out of --write",
            path);
    double *parts = malloc(2 * count * sizeof(double));
    if (!parts)
        return FAIL_MEMORY(error);
    output file;
    output_open(&file, "%s", path);
    errno = 0;
    if (!file.failure && !(file.partial.length ? write_variables(pairs, file.partial.data, parts)
                                               : write_to_stream(pairs, &file, parts)))
        file.failure = errno ? errno : EIO;
    free(parts);
    return output_close(&file, error);
}
