/* Times reading a Touchstone file and fitting a cable to it, by CPU time. Prints JSON. */
#include <math.h>
#include <stdio.h>
#include <time.h>
#include <twistline/twistline.h>

static double cpu_seconds(void) {
    return (double)clock() / CLOCKS_PER_SEC;
}

int main(int argc, char **argv) {
    double read = INFINITY, extract = INFINITY, length;
    if (argc != 3 || twl_parse_quantity(argv[2], TWL_METRE, &length, NULL) != TWL_OK) {
        fputs("usage: extract FILE LENGTH\n", stderr);
        return 2;
    }
    for (int trial = 0; trial < 5; trial++) {
        twl_network *network;
        twl_error error;
        char *texts[3] = {NULL};
        const double start = cpu_seconds();
        twl_status status = twl_network_read(argv[1], &network, &error);
        const double middle = cpu_seconds();
        if (status == TWL_OK)
            status = twl_extract(network, length, INFINITY, 0, texts, texts + 1, texts + 2, &error);
        read = fmin(read, middle - start);
        extract = fmin(extract, cpu_seconds() - middle);
        twl_network_free(network);
        for (int i = 0; i < 3; i++)
            twl_text_free(texts[i]);
        if (status != TWL_OK) {
            fprintf(stderr, "%s\n", error.message);
            return 1;
        }
    }
    printf("{\"read\": %g, \"extract\": %g}\n", read, extract);
    return 0;
}
