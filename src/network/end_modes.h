/* Both ends of a network, from wires to modes and back. */
#pragma once

#include "network/modes.h"
#include "network/network.h"

/* `layout` is that of one end, and `order` lists the near ports and then the far ones, or is NULL.
 * The result keeps the first `kept` modes of each end. Only its S has a meaning: its references
 * are not those of the modes. */
twl_status ends_to_modes(const twl_network *wires, const int *order, const mode_layout *layout,
                         int kept, twl_network **modal, twl_error *error);
twl_status ends_to_wires(const twl_network *modal, const mode_layout *layout, twl_network **wires,
                         twl_error *error);
