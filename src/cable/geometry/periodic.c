#include "cable/geometry/periodic.h"

#include <gsl/gsl_sf_bessel.h>

static void wrap_foil(const construction *built, foil *screen) {
    screen->radius = 0;
    for (int i = 0; i < screen->members; i++) {
        screen->places[i] = built->paths[screen->first + i].arm;
        screen->sizes[i] = built->section.wires[screen->first + i].outer;
        screen->radius = fmax(screen->radius, cabs(screen->places[i]) + screen->sizes[i]);
    }
    screen->perimeter = foil_perimeter(screen);
}

static void swell(construction *built, double scale) {
    cross_section *section = &built->section;
    for (int i = 0; i < section->count; i++) {
        if (is_insulated(&section->wires[i]))
            section->wires[i].outer *= scale;
        if (built->flaws.pushed[i] || built->flaws.swelling >= SWELL_CORE)
            built->paths[i].arm *= scale;
    }
    for (int i = 0; i < section->foil_count; i++)
        wrap_foil(built, &section->foils[i]);
    if (built->flaws.swelling < SWELL_CORE)
        return;
    for (int part = 0; part < MOST_PATHS; part++)
        built->paths[part].axis *= scale;
    if (jacket_acts(section) || built->flaws.swelling == SWELL_ALL) {
        section->jacket.inner *= scale;
        section->jacket.outer *= scale;
    }
    if (built->flaws.swelling == SWELL_ALL)
        section->distance *= scale;
}

void periodic_change(const construction *built, const double *changes, construction *changed) {
    *changed = *built;
    if (changes[PERIODIC_DIAMETER] != 0)
        swell(changed, 1 + changes[PERIODIC_DIAMETER]);
    for (int i = 0; i < built->section.count; i++)
        changed->section.wires[i].insulation.permittivity *= 1 + changes[PERIODIC_PERMITTIVITY];
}

static bool group_is_tight(const construction *built, const wire_path *of, double scale) {
    const round_wire *wires = built->section.wires;
    for (int a = of->first; a < of->first + of->members; a++)
        for (int b = of->first; b < a; b++)
            if (cabs(built->paths[a].arm - built->paths[b].arm) <
                scale * (wires[a].outer + wires[b].outer))
                return true;
    return false;
}

static bool thickest_fits(const construction *built, double scale) {
    construction thickest = *built;
    swell(&thickest, scale);
    const cross_section *of = &thickest.section;
    const bool jacket_fits = !jacket_acts(&built->section) || of->returns > RETURN_GROUND ||
                             of->jacket.outer <= of->distance * (1 + 1e-6);
    return jacket_fits && construction_fits(&thickest);
}

void periodic_make_room(construction *built) {
    if (!has_periodic(built, PERIODIC_DIAMETER))
        return;
    const double scale = 1 + built->flaws.peaks[PERIODIC_DIAMETER];
    for (int i = 0; i < built->section.count; i++)
        built->flaws.pushed[i] = group_is_tight(built, &built->paths[i], scale);
    while (built->flaws.swelling < SWELL_ALL && !thickest_fits(built, scale))
        built->flaws.swelling++;
}

void periodic_moments(const construction *built, span over, double *levels, double *tilts) {
    for (int kind = 0; kind < PERIODIC_KINDS; kind++)
        levels[kind] = tilts[kind] = 0;
    for (int i = 0; i < built->flaws.periodic_count; i++) {
        const periodic_defect *defect = &built->flaws.periodic[i];
        const cplx wave = turn_by(angle_of_lay(defect->period, (over.from + over.to) / 2));
        const double x = PI * (over.to - over.from) / defect->period,
                     level = gsl_sf_bessel_j0(x) * creal(wave),
                     tilt = x > 1e-30 ? -2 * gsl_sf_bessel_j1(x) * cimag(wave) : 0;
        for (int kind = 0; kind < PERIODIC_KINDS; kind++) {
            levels[kind] += defect->changes[kind] * level;
            tilts[kind] += defect->changes[kind] * tilt;
        }
    }
}
