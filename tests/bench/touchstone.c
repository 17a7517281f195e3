/* Times reading one Touchstone file and writing it as another. Prints JSON. */
#include "base/monitor.h"

#include <math.h>
#include <stdio.h>
#include <twistline/twistline.h>

int main(int argc, char **argv) {
    double read = INFINITY, write = INFINITY;
    for (int trial = 0; trial < 5 && argc == 3; trial++) {
        twl_network *network;
        twl_error error;
        const double start = seconds_now();
        twl_status status = twl_network_read(argv[1], &network, &error);
        const double middle = seconds_now();
        if (status == TWL_OK)
            status = twl_network_write(network, argv[2], TWL_S, TWL_RI, 0, &error);
        read = fmin(read, middle - start);
        write = fmin(write, seconds_now() - middle);
        twl_network_free(network);
        if (status != TWL_OK) {
            fprintf(stderr, "%s\n", error.message);
            return 1;
        }
    }
    printf("{\"read\": %g, \"write\": %g}\n", read, write);
    return 0;
}
