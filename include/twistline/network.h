/* Multiport networks over a frequency sweep. */
#ifndef TWISTLINE_NETWORK_H
#define TWISTLINE_NETWORK_H

#include <twistline/base.h>

/* S-parameters at rising frequencies, with a real reference resistance for each port. */
typedef struct twl_network twl_network;

TWL_API void twl_network_free(twl_network *network);

/* The arrays belong to the network. twl_network_s gives points × ports × ports complex numbers. */
TWL_API int twl_network_ports(const twl_network *network);
TWL_API size_t twl_network_points(const twl_network *network);
TWL_API const double *twl_network_frequencies(const twl_network *network);
TWL_API const double *twl_network_references(const twl_network *network);
TWL_API const double *twl_network_s(const twl_network *network);

#endif
