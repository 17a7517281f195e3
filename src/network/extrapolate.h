/* A sweep carried down to 0 Hz, which a step response needs. */
#pragma once

#include "network/network.h"

/* A copy with points added from 0 Hz up to the first one, if that is higher. */
twl_status network_from_zero(const twl_network *network, twl_network **result, twl_error *error);
