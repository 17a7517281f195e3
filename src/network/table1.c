/* Table 1 of the paper, with Rn = 1. */
#include "network/forms.h"

static unsigned s_to_t(algebra *with, const decomposed *t, const decomposed *s) {
    const unsigned singular = pack_invert(with, t->f, 0, s->oi); /* 1a */
    pack_update(with, t->a, NULL, -1, t->f, s->oo, GENERAL);     /* 1b */
    pack_multiply(with, t->b, s->ii, t->f);                      /* 1c */
    pack_update(with, t->r, s->io, -1, t->b, s->oo, GENERAL);    /* 1d */
    return singular;
}

static unsigned t_to_s(algebra *with, const decomposed *s, const decomposed *t) {
    const unsigned singular = pack_invert(with, s->oi, 0, t->f); /* 2a */
    pack_update(with, s->oo, NULL, -1, s->oi, t->a, GENERAL);    /* 2b */
    pack_multiply(with, s->ii, t->b, s->oi);                     /* 2c */
    pack_update(with, s->io, t->r, -1, s->ii, t->a, GENERAL);    /* 2d */
    return singular;
}

void reciprocal_t_to_s(algebra *with, const decomposed *s, const decomposed *t) {
    pack_invert(with, s->oi, 0, t->f);
    pack_update(with, s->oo, NULL, -1, s->oi, t->a, SYMMETRIC);
    pack_update(with, s->ii, NULL, 1, t->b, s->oi, SYMMETRIC);
    with->kernel->transpose(with->n, s->io, s->oi);
}

/* Rules 3 and 4 are one rule, which undoes itself: the quadrants of A stand where those of Z do. */
static unsigned swap_z_and_a(algebra *with, const decomposed *a, const decomposed *z) {
    const unsigned singular = pack_invert(with, a->y, 0, z->oi); /* 3a, 4a */
    pack_multiply(with, a->c, a->y, z->oo);                      /* 3b, 4b */
    pack_multiply(with, a->v, z->ii, a->y);                      /* 3c, 4c */
    pack_scale(with, a->z, 0, -1, z->io);                        /* 3d, 4d */
    pack_update(with, a->z, a->z, 1, a->v, z->oo, GENERAL);
    return singular;
}

static unsigned y_to_a(algebra *with, const decomposed *a, const decomposed *y) {
    const unsigned singular = pack_invert(with, a->z, 0, y->oi); /* 5a */
    pack_scale(with, a->z, 0, -1, a->z);
    pack_multiply(with, a->v, a->z, y->oo);                  /* 5b */
    pack_multiply(with, a->c, y->ii, a->z);                  /* 5c */
    pack_update(with, a->y, y->io, 1, a->c, y->oo, GENERAL); /* 5d */
    return singular;
}

static unsigned a_to_y(algebra *with, const decomposed *y, const decomposed *a) {
    const unsigned singular = pack_invert(with, y->oi, 0, a->z); /* 6a */
    pack_scale(with, y->oi, 0, -1, y->oi);
    pack_update(with, y->oo, NULL, -1, y->oi, a->v, GENERAL); /* 6b */
    pack_update(with, y->ii, NULL, -1, a->c, y->oi, GENERAL); /* 6c */
    pack_update(with, y->io, a->y, -1, a->c, y->oo, GENERAL); /* 6d */
    return singular;
}

/* Rules 7 and 8 are one rule as well. */
static unsigned swap_t_and_a(algebra *with, const decomposed *a, const decomposed *t) {
    double *first = with->scratch[0], *second = with->scratch[1];
    pack_combine(with, first, 0, 1, t->f, 1, t->r);
    pack_combine(with, second, 0, 1, t->b, 1, t->a);
    pack_combine(with, a->v, 0, 0.5, first, 0.5, second);  /* 7a, 8a */
    pack_combine(with, a->c, 0, 0.5, first, -0.5, second); /* 7b, 8b */
    pack_combine(with, first, 0, 1, t->f, -1, t->r);
    pack_combine(with, second, 0, 1, t->b, -1, t->a);
    pack_combine(with, a->y, 0, 0.5, first, -0.5, second); /* 7c, 8c */
    pack_combine(with, a->z, 0, 0.5, first, 0.5, second);  /* 7d, 8d */
    return 0;
}

unsigned convert_decomposed(algebra *with, twl_form to, const decomposed *out, twl_form from,
                            const decomposed *in) {
    if (from == TWL_S || to == TWL_S)
        return (from == TWL_S ? s_to_t : t_to_s)(with, out, in);
    if (from == TWL_Y || to == TWL_Y)
        return (from == TWL_Y ? y_to_a : a_to_y)(with, out, in);
    return (from == TWL_Z || to == TWL_Z ? swap_z_and_a : swap_t_and_a)(with, out, in);
}
