/* The one page of a batch, which overlays its cases. */
#pragma once

#include "batch/overview.h"

twl_status write_batch_page(overview *all, twl_error *error);
