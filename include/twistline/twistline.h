/* Twistline: a twisted-pair cable simulator.
 *
 * Quantities are in SI units, and indices count from 0. A complex number is two doubles, real part
 * first; a matrix is stored by rows. Objects do not change once made, so threads may share them.
 * A function that makes an object sets the caller's pointer to NULL when it fails. */
#ifndef TWISTLINE_H
#define TWISTLINE_H

#include <twistline/base.h>
#include <twistline/cable.h>
#include <twistline/extract.h>
#include <twistline/network.h>
#include <twistline/result.h>
#include <twistline/run.h>
#include <twistline/simulate.h>

#endif
