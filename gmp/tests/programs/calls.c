#include "calls.h"

/* It stands behind the room that the manual asks for. */
static const mp_limb_t FENCE = 0xfe9cefe9cefe9ce;

struct pair *pairs;
size_t pair_count;
int has_library;

void set_magnitudes(struct pair *pair) {
    mpz_abs(pair->u, pair->a);
    mpz_abs(pair->v, pair->b);
    if (mpz_size(pair->u) < mpz_size(pair->v)) mpz_swap(pair->u, pair->v);
    if (!mpz_sgn(pair->v)) mpz_set_ui(pair->u, 1), mpz_set_ui(pair->v, 1);
    mp_bitcnt_t first = mpz_scan1(pair->u, 0), second = mpz_scan1(pair->v, 0);
    mpz_tdiv_q_2exp(pair->u, pair->u, first < second ? first : second);
    mpz_tdiv_q_2exp(pair->v, pair->v, first < second ? first : second);
    if (mpz_size(pair->u) < mpz_size(pair->v)) mpz_swap(pair->u, pair->v);
}

void read_pairs(FILE *file) {
    for (;; pair_count++) {
        pairs = realloc(pairs, (pair_count + 1) * sizeof *pairs);
        struct pair *pair = &pairs[pair_count];
        mpz_inits(pair->a, pair->b, pair->u, pair->v, NULL);
        if (gmp_fscanf(file, "%Zx %Zx", pair->a, pair->b) != 2) return;
        set_magnitudes(pair);
    }
}

size_t room_for(const struct pair *pair) {
    size_t most = pair ? 4 * (mpz_size(pair->u) + 3) : 0;
    for (size_t i = 0; !pair && i < pair_count; i++)
        if (room_for(&pairs[i]) > most) most = room_for(&pairs[i]);
    return most;
}

static void add_word(uint64_t *digest, uint64_t word) {
    *digest = (*digest ^ *digest >> 29 ^ word) * 0x9e3779b97f4a7c15 + 1;
}

static void add_limbs(uint64_t *digest, const mp_limb_t *limbs, mp_size_t size) {
    add_word(digest, size);
    for (mp_size_t i = 0; i < labs(size); i++) add_word(digest, limbs[i]);
}

static void add(uint64_t *digest, mpz_srcptr value) {
    add_limbs(digest, mpz_limbs_read(value), mpz_sgn(value) * (mp_size_t)mpz_size(value));
}

uint64_t direct_calls(const struct pair *pair, mp_limb_t *room) {
    uint64_t digest = 0;
    mp_size_t un = mpz_size(pair->u), vn = mpz_size(pair->v), sn;
    mp_limb_t *u = room, *v = u + un + 3, *g = v + un + 3, *s = g + un + 3;
    g[vn] = s[vn + 1] = FENCE;
    mp_limb_t *places[][2] = {{g, s}, {u, s}, {v, s}, {g, u}, {u, v}, {v, u}};
    for (int turn = 0; turn < 9; turn++) {
        mpn_copyi(u, mpz_limbs_read(pair->u), un);
        mpn_copyi(v, mpz_limbs_read(pair->v), vn);
        u[un] = 0;
        /* GMP 6.2's own mpn_gcdext can go wrong in place, so it is asked for the same answers apart. */
        mp_limb_t **to = places[has_library ? turn % 6 : 0];
        if (turn >= 6) {
            add_limbs(&digest, to[0], mpn_gcd(to[0], u, un, v, vn));
        } else {
            /* Only the second operand must have no leading zero. */
            add_limbs(&digest, to[0], mpn_gcdext(to[0], to[1], &sn, u, un + turn % 2, v, vn));
            add_limbs(&digest, to[1], sn);
        }
    }
    REQUIRE(g[vn] == FENCE && s[vn + 1] == FENCE);
    add_word(&digest, mpz_jacobi(pair->a, pair->b));
    add_word(&digest, mpz_jacobi(pair->b, pair->a));
    add_word(&digest, mpz_jacobi(pair->a, pair->a));
    return digest;
}

uint64_t all_calls(const struct pair *pair) {
    mp_limb_t *room = malloc(room_for(pair) * sizeof *room);
    uint64_t digest = direct_calls(pair, room);
    free(room);
    mpz_t g, s, t;
    mpz_inits(g, s, t, NULL);
    mpz_gcd(g, pair->a, pair->b), add(&digest, g);
    mpz_lcm(g, pair->a, pair->b), add(&digest, g);
    mpz_gcdext(g, s, t, pair->a, pair->b), add(&digest, g), add(&digest, s), add(&digest, t);
    mpz_set(s, pair->b), mpz_set(t, pair->a);
    mpz_gcdext(t, s, NULL, s, t), add(&digest, t), add(&digest, s);
    if (mpz_sgn(pair->b)) {
        if (mpz_invert(g, pair->a, pair->b)) add(&digest, g);
        mpq_t fraction;
        mpq_init(fraction);
        mpq_set_num(fraction, pair->a), mpq_set_den(fraction, pair->b);
        mpq_canonicalize(fraction), add(&digest, mpq_numref(fraction));
        mpq_clear(fraction);
    }
    mpz_clears(g, s, t, NULL);
    return digest;
}
