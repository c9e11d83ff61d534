/* A program on GMP: `host HABIT < PAIRS`. It prints a digest for each pair, the same whatever its habit. */
#define _GNU_SOURCE
#include "calls.h"
#include <dirent.h>
#include <dlfcn.h>
#include <fenv.h>
#include <limits.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MIB = 1 << 20, THREADS = 8, DEADLINE_SECONDS = 600 };

static uint64_t *digests;

/* A pair has one digest, whichever thread finds it and however often. */
static void note(size_t index) {
    uint64_t found = all_calls(&pairs[index]), before = __atomic_exchange_n(&digests[index], found, __ATOMIC_RELAXED);
    REQUIRE(!before || before == found);
}

static void plain(void) {
    for (size_t i = 0; i < pair_count; i++) note(i);
}

static void print(void) {
    for (size_t i = 0; i < pair_count; i++) printf("%016lx\n", digests[i]);
}

static pthread_t start(void *(*work)(void *), void *argument, size_t stack) {
    pthread_t thread;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    REQUIRE(!pthread_attr_setstacksize(&attributes, stack) && !pthread_create(&thread, &attributes, work, argument));
    return thread;
}

static long resident_bytes(void) {
    long pages;
    FILE *file = fopen("/proc/self/statm", "r");
    REQUIRE(fscanf(file, "%*d %ld", &pages) == 1 && !fclose(file));
    return pages * sysconf(_SC_PAGESIZE);
}

/* Pairs take turns with the rounding modes, with all traps or none, and with one flag or none. */
static void floats(void) {
    const int modes[] = {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO, FE_TONEAREST};
    for (size_t turn = 0; turn < 4 * pair_count; turn++) {
        size_t index = turn / 4;
        fenv_t before = {0}, after = {0};
        fesetenv(FE_DFL_ENV);
        fesetround(modes[turn % 4]);
        if (index % 3 == 1) feraiseexcept(FE_INVALID);
        if (index % 3 == 0) feenableexcept(FE_ALL_EXCEPT);
        fegetenv(&before);
        note(index);
        fegetenv(&after);
        REQUIRE(!memcmp(&before, &after, sizeof before));
    }
    fesetenv(FE_DFL_ENV);
}

static sigjmp_buf prompt;
static volatile sig_atomic_t is_calling, jump_count;

static void jump(int) {
    if (is_calling) jump_count++, siglongjmp(prompt, 1);
}

static void set_timer(long microseconds, long interval) {
    setitimer(ITIMER_REAL, &(struct itimerval){{0, interval}, {0, microseconds}}, NULL);
}

static void *idle(void *) {
    pause();
    return NULL;
}

/* With a second thread the C library takes its locks. Each jump leaves the next call to start afresh, so some of them
   land in that start. */
static void jumps(void) {
    enum { JUMPS = 1000, LONGEST_MICROSECONDS = 300 };
    sigset_t all, usual;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &usual);
    start(idle, NULL, MIB);
    pthread_sigmask(SIG_SETMASK, &usual, NULL);
    signal(SIGALRM, jump);
    mp_limb_t *room = malloc(room_for(NULL) * sizeof *room);
    static size_t next;
    sigsetjmp(prompt, 1);
    is_calling = 0;
    if (jump_count % 4 == 1) note(next % pair_count);
    if (jump_count < JUMPS) {
        is_calling = 1;
        set_timer(1 + rand() % LONGEST_MICROSECONDS, 0);
        for (;;) direct_calls(&pairs[next++ % pair_count], room);
    }
    plain();
}

static void call_in_handler(int) {
    mp_limb_t x[] = {0, 0, 15}, y[] = {21, 0, 21}, gcd[3];
    REQUIRE(mpn_gcd(gcd, x, 3, y, 3) == 1 && gcd[0] == 3);
}

/* The handler returns to a call that it has cut into. */
static void handlers(void) {
    signal(SIGALRM, call_in_handler);
    set_timer(1, 1000);
    plain();
    set_timer(0, 0);
}

static pthread_key_t last_words;

static void note_at_end(void *pair) {
    note((struct pair *)pair - pairs);
}

/* Every other thread makes its first call in the destructor. */
static void *end_with_a_call(void *pair) {
    if (((struct pair *)pair - pairs) % 2) note_at_end(pair);
    pthread_setspecific(last_words, pair);
    return NULL;
}

/* The library's key is the older one, so its destructor has run before this program's. */
static void destructors(void) {
    note(0);
    pthread_key_create(&last_words, note_at_end);
    long before = resident_bytes();
    for (size_t i = 0; i < pair_count; i++) pthread_join(start(end_with_a_call, &pairs[i], MIB), NULL);
    REQUIRE(resident_bytes() - before < 8 * MIB);
}

/* This runs before `print`, and after the destructors of any thread-local variables. */
static void exits(void) {
    atexit(plain);
    note(0);
}

static void no_keys(void) {
    for (pthread_key_t key; !pthread_key_create(&key, NULL);) {}
    plain();
}

static void *note_all(void *) {
    plain();
    return NULL;
}

/* The children start while the other threads are in the middle of calls. */
static void threads_and_forks(void) {
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++) threads[i] = start(note_all, NULL, MIB);
    for (size_t i = 0; i < pair_count; i += pair_count / THREADS) {
        int status;
        note(i);
        if (!fork()) alarm(DEADLINE_SECONDS), note(i), _exit(0);
        REQUIRE(wait(&status) > 0 && status == 0);
    }
    for (int i = 0; i < THREADS; i++) pthread_join(threads[i], NULL);
}

static size_t most_limbs;

static void *call_directly(void *room) {
    uint64_t sum = 0;
    for (size_t i = 0; i < pair_count; i++)
        if (mpz_size(pairs[i].a) <= most_limbs && mpz_size(pairs[i].b) <= most_limbs) sum += direct_calls(&pairs[i], room);
    return (void *)sum;
}

/* GMP's own functions just fit the first of these stacks with such operands, and overflow the second. */
static void small_stacks(void) {
    const size_t limbs_and_bytes[][2] = {{256, PTHREAD_STACK_MIN}, {SIZE_MAX, PTHREAD_STACK_MIN + (32 << 10)}};
    void *room = malloc(room_for(NULL) * sizeof(mp_limb_t)), *sum;
    for (int i = 0; i < 2; i++) {
        most_limbs = limbs_and_bytes[i][0];
        pthread_join(start(call_directly, room, limbs_and_bytes[i][1] + atoi(getenv("SPARE_STACK"))), &sum);
        REQUIRE(sum == call_directly(room));
    }
    plain();
}

/* v is a power of two, so the gcd is 1. The process has one thread throughout, and its handlers stay. */
static void huge_call(void) {
    enum { LIMBS = 1 << 18, KEPT_MIB = 7 };
    struct sigaction before[NSIG] = {0}, after[NSIG] = {0};
    for (int number = 1; number < NSIG; number++) sigaction(number, NULL, &before[number]);
    mp_limb_t *u = malloc(4 * (LIMBS + 1) * sizeof *u), *v = u + LIMBS, *g = v + LIMBS, *s = g + LIMBS;
    mpn_random(u, 4 * LIMBS);
    mpn_zero(v, LIMBS);
    u[0] |= 1, v[LIMBS - 1] = 1;
    long resident = resident_bytes();
    mp_size_t sn;
    REQUIRE(mpn_gcdext(g, s, &sn, u, LIMBS, v, LIMBS) == 1 && g[0] == 1);
    /* One more is for the library's code. */
    REQUIRE(resident_bytes() - resident < (KEPT_MIB + 1) * MIB);
    plain();
    int entries = 0;
    for (DIR *tasks = opendir("/proc/self/task"); readdir(tasks);) entries++;
    REQUIRE(entries == 3);
    for (int number = 1; number < NSIG; number++) {
        sigaction(number, NULL, &after[number]);
        REQUIRE(before[number].sa_handler == after[number].sa_handler);
    }
}

/* u is 2^(2^34) + 2. That is 3 modulo 15, and 4 modulo 7. */
static mp_limb_t *past_the_limit(mp_size_t limbs) {
    mp_limb_t *u = mmap(NULL, limbs * sizeof *u, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    REQUIRE(u != MAP_FAILED);
    madvise(u, limbs * sizeof *u, MADV_HUGEPAGE);
    u[0] = 2, u[limbs - 1] = 1;
    return u;
}

static void limit(void) {
    const mp_size_t limbs = (1 << 28) + 1;
    mp_limb_t *u = past_the_limit(limbs), v = 7, g, s[2];
    mp_size_t sn;
    mpz_t a, n;
    REQUIRE(mpz_jacobi(mpz_roinit_n(a, u, -limbs), mpz_roinit_n(n, &v, 1)) == -1);
    REQUIRE(mpn_gcdext(&g, s, &sn, u, limbs, &v, 1) == 1 && g == 1 && sn == 1 && s[0] == 2);
    munmap(u, limbs * sizeof *u);
    v = 15;
    REQUIRE(mpn_gcd(&g, past_the_limit(limbs), limbs, &v, 1) == 1 && g == 3);
    plain();
}

/* A library that the loader had passed over would leave GMP to be compared with itself. */
static void require_bindings(void) {
    void *functions[] = {mpn_gcd, mpn_gcdext, mpz_jacobi};
    for (int i = 0; i < 3; i++) {
        Dl_info about;
        REQUIRE(dladdr(functions[i], &about) && !strstr(about.dli_fname, "big_gcd") == !has_library);
    }
}

#define HABIT(name) {#name, name}

int main(int count, char **arguments) {
    const struct {
        const char *name;
        void (*run)(void);
    } habits[] = {HABIT(plain), HABIT(floats), HABIT(jumps), HABIT(handlers), HABIT(destructors), HABIT(exits),
                  HABIT(no_keys), HABIT(threads_and_forks), HABIT(small_stacks), HABIT(huge_call), HABIT(limit)};
    has_library = getenv("EXPECT_BIG_GCD") != NULL;
    require_bindings();
    read_pairs(stdin);
    digests = calloc(pair_count, sizeof *digests);
    atexit(print);
    for (size_t i = 0; count == 2 && i < sizeof habits / sizeof *habits; i++)
        if (!strcmp(habits[i].name, arguments[1])) return habits[i].run(), 0;
    return 2;
}
