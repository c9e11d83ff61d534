/* Times GMP's calls with the preloaded library, beside a second copy of GMP that the library does not reach. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <gmp.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { CALLS = 4, MOST_PAIRS = 4096, LEAST_ROUNDS = 7, MOST_ROUNDS = 501 };

/* A round has about so many bits of operands, which is too many for the branch predictor to learn. */
static const long ROUND_BITS = 1 << 20;
static const double CELL_SECONDS = 0.15;

/* One copy of GMP, and integers for its answers. */
struct side {
    void (*gcd)(mpz_ptr, mpz_srcptr, mpz_srcptr);
    void (*gcdext)(mpz_ptr, mpz_ptr, mpz_ptr, mpz_srcptr, mpz_srcptr);
    int (*invert)(mpz_ptr, mpz_srcptr, mpz_srcptr);
    int (*jacobi)(mpz_srcptr, mpz_srcptr);
    mpz_t g, s, t;
};

static mpz_t as[MOST_PAIRS], bs[MOST_PAIRS];

static struct side side_of(void *library) {
    struct side side = {.gcd = dlsym(library, "__gmpz_gcd"), .gcdext = dlsym(library, "__gmpz_gcdext"),
                        .invert = dlsym(library, "__gmpz_invert"), .jacobi = dlsym(library, "__gmpz_jacobi")};
    /* Both use one heap. Two would give memory back at different times, which costs one side page faults. */
    void *(*allocate)(size_t), *(*reallocate)(void *, size_t, size_t), (*release)(void *, size_t);
    mp_get_memory_functions(&allocate, &reallocate, &release);
    __typeof__(mp_set_memory_functions) *set = dlsym(library, "__gmp_set_memory_functions");
    set(allocate, reallocate, release);
    mpz_inits(side.g, side.s, side.t, NULL);
    return side;
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

static double seconds(struct side *side, int call, long pairs) {
    double start = now();
    for (long i = 0; i < pairs; i++) {
        switch (call) {
        case 0: side->gcd(side->g, as[i], bs[i]); break;
        case 1: side->gcdext(side->g, side->s, side->t, as[i], bs[i]); break;
        case 2: side->invert(side->g, as[i], bs[i]); break;
        default: side->jacobi(as[i], bs[i]);
        }
    }
    return now() - start;
}

static int by_size(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The middle one of alternating rounds. On a virtual machine a thread's clock can lose time, which would win a best-of. */
static double ratio(struct side sides[2], int call, long pairs) {
    double ratios[MOST_ROUNDS], start = now();
    int rounds = 0;
    while (rounds < LEAST_ROUNDS || (rounds < MOST_ROUNDS && now() - start < CELL_SECONDS)) {
        double ours = seconds(&sides[0], call, pairs);
        ratios[rounds++] = seconds(&sides[1], call, pairs) / ours;
    }
    qsort(ratios, rounds, sizeof *ratios, by_size);
    return ratios[rounds / 2];
}

/* A shape is BITS, or BITS,BITS for a and b, or BITS,BITS,BITS with a common factor of the last length in both. */
static void row(struct side sides[2], gmp_randstate_t random, const char *shape) {
    long bits[3] = {0};
    if (sscanf(shape, "%ld,%ld,%ld", &bits[0], &bits[1], &bits[2]) == 1) bits[1] = bits[0];
    long pairs = fmin(MOST_PAIRS, 1 + ROUND_BITS / (bits[0] + bits[1]));
    mpz_t common;
    mpz_init(common);
    for (long i = 0; i < pairs; i++) {
        mpz_ptr parts[3] = {as[i], bs[i], common};
        for (int part = 0; part < 3; part++) {
            long length = fmax(1, bits[part] - (part < 2 ? bits[2] : 0));
            mpz_urandomb(parts[part], random, length);
            mpz_setbit(parts[part], length - 1);
            if (part > 0) mpz_setbit(parts[part], 0);
        }
        mpz_mul(as[i], as[i], common);
        mpz_mul(bs[i], bs[i], common);
    }
    mpz_clear(common);
    printf("| %ld", bits[0]);
    if (bits[1] != bits[0]) printf(" and %ld", bits[1]);
    if (bits[2]) printf(", with a gcd of %ld", bits[2]);
    for (int call = 0; call < CALLS; call++) printf(" | %.2f", ratio(sides, call, pairs));
    printf(" |\n");
    fflush(stdout);
}

int main(int count, char **shapes) {
    void *plain = dlmopen(LM_ID_NEWLM, "libgmp.so.10", RTLD_NOW);
    if (!plain) return fprintf(stderr, "%s\n", dlerror()), 1;
    struct side sides[2] = {side_of(RTLD_DEFAULT), side_of(plain)};
    gmp_randstate_t random;
    gmp_randinit_default(random);
    for (int i = 0; i < MOST_PAIRS; i++) mpz_inits(as[i], bs[i], NULL);
    printf("Times the speed of GMP %s alone:\n\n", gmp_version);
    printf("| bits | `mpz_gcd` | `mpz_gcdext` | `mpz_invert` | `mpz_jacobi` |\n|---|---|---|---|---|\n");
    for (int i = 1; i < count; i++) row(sides, random, shapes[i]);
}
