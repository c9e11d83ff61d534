/* Pairs of operands, and digests of all that GMP answers for them. */
#include <gmp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define REQUIRE(condition) \
    ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition), abort()))

struct pair {
    mpz_t a, b;
    /* Without signs or common twos, the longer first. If either is zero, both are 1. */
    mpz_t u, v;
};

extern struct pair *pairs;
extern size_t pair_count;
extern int has_library;

/* Reads two numbers in hex from each line. */
void read_pairs(FILE *file);
void set_magnitudes(struct pair *pair);

/* Limbs that are enough for the `room` of this pair, or of any that was read if it is null. */
size_t room_for(const struct pair *pair);

/* The three functions themselves, with the answers apart from the operands and over them. Only GMP's own allocate. */
uint64_t direct_calls(const struct pair *pair, mp_limb_t *room);

/* Those, and the functions of GMP's that reach them. */
uint64_t all_calls(const struct pair *pair);
