/* Cascades two Touchstone files.
 *
 *     cc join_files.c $(pkg-config --cflags --libs twistline) -o join_files
 */
#include <stdio.h>
#include <twistline/twistline.h>

int main(int argc, char **argv) {
    if (argc != 4) {
        fputs("usage: join_files FIRST SECOND JOINED\n", stderr);
        return 2;
    }
    twl_error error;
    twl_network *first, *second = NULL, *joined = NULL;
    int failed =
        twl_network_read(argv[1], &first, &error) || twl_network_read(argv[2], &second, &error);
    if (!failed) {
        const twl_network *const parts[] = {first, second};
        failed = twl_network_cascade(2, parts, TWL_S, &joined, &error) ||
                 twl_network_write(joined, argv[3], TWL_S, TWL_RI, 0, &error);
    }
    for (size_t i = 0; joined && twl_network_warning(joined, i); i++)
        fprintf(stderr, "warning: %s\n", twl_network_warning(joined, i));
    if (failed)
        fprintf(stderr, "%s\n", error.message);
    twl_network_free(first);
    twl_network_free(second);
    twl_network_free(joined);
    return failed;
}
