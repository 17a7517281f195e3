/* Numbers with units, as people type them. */
#pragma once

#include "base/error.h"

typedef enum {
    UNIT_HERTZ = TWL_HERTZ,
    UNIT_METRE = TWL_METRE,
    UNIT_OHM = TWL_OHM,
    UNIT_NONE,
    UNIT_WIRE,     /* metres, or AWG */
    UNIT_FRACTION, /* a number, or per cent */
    UNIT_DEGREE,
    UNIT_DECIBEL,
    UNIT_CELSIUS,
    UNIT_SIEMENS_PER_METRE,
    UNIT_OHM_PER_METRE,
    UNIT_HENRY_PER_METRE,
    UNIT_FARAD_PER_METRE,
    UNIT_DECIBEL_PER_METRE,
    UNIT_SQUARE_METRE,
    UNIT_NANOSECOND, /* a plain number too, as in the tables */
    UNIT_DENSITY,    /* dBm/Hz */
    UNIT_POWER,      /* dBm */
    UNIT_STEP,       /* as UNIT_ANY, but a difference: a temperature has no offset */
    UNIT_ANY,        /* whichever of the above fits */
    UNIT_HENRY,
    UNIT_FARAD,
    UNIT_IMPEDANCE /* ohms, henries or farads */
} unit_kind;

/* The message of a failure names no place; the caller puts that in front. */
twl_status quantity_parse(const char *text, unit_kind kind, double *value, twl_error *error);
