/*
 * Shows that every write barrier is needed, and that the power-cut tests would notice its loss. It
 * runs on a copy of the library in which each can be switched off, and removes one at a time.
 */
#include "tests/dzfs/mutation.h"

#include "tests/dzfs/interrupt.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    MOST_SITES = 64,
    CAUGHT = 42 /* the exit code of a child in which a check failed */
};

/* The linker's names for the ends of the section, and for a function that it wraps. */
extern const struct barrier_site *const first_site[] __asm__("__start_barriers");
extern const struct barrier_site *const end_of_sites[] __asm__("__stop_barriers");
bool wrapped_check(bool passed, const char *file, unsigned line, const char *format,
                   ...) __asm__("__wrap_unit_check") __attribute__((format(printf, 4, 5)));
bool real_check(bool passed, const char *file, unsigned line, const char *format,
                ...) __asm__("__real_unit_check") __attribute__((format(printf, 4, 5)));

static const struct barrier_site *removed;
static uint64_t reached; /* a bit for each site */

static size_t site_count(void)
{
    return ((uintptr_t)end_of_sites - (uintptr_t)first_site) / sizeof(void *);
}

bool barrier_removed(const struct barrier_site *site)
{
    for (size_t i = 0; i < site_count() && interrupt_testing; i++)
        reached |= (uint64_t)(first_site[i] == site) << i;
    return interrupt_testing && site == removed;
}

/* With a barrier removed, a check that fails is the result that we want. */
bool wrapped_check(bool passed, const char *file, unsigned line, const char *format, ...)
{
    char message[300] = "";
    va_list values;
    va_start(values, format);
    if (!passed)
        (void)vsnprintf(message, sizeof message, format, values);
    va_end(values);
    if (passed || !removed)
        return real_check(passed, file, line, "%s", message);
    printf("# without %s:%d, in %s: %s\n", removed->file, removed->line, removed->function,
           message);
    (void)fflush(stdout);
    _exit(CAUGHT);
}

static void run_case(size_t index)
{
    if (index < scenario_count)
        interrupt_change(&scenarios[index]);
    else
        interrupt_repair(&damages[index - scenario_count]);
}

/* Runs only the cases that reach the site, in a child that ends at the first failed check. */
static bool is_caught(size_t site, const uint64_t *reached_by, size_t cases)
{
    (void)fflush(stdout);
    pid_t child = fork();
    REQUIRE(child >= 0);
    if (child == 0) {
        removed = first_site[site];
        for (size_t i = 0; i < cases; i++)
            if (reached_by[i] >> site & 1)
                run_case(i);
        _exit(0);
    }
    int status;
    REQUIRE(waitpid(child, &status, 0) == child);
    return WIFEXITED(status) && WEXITSTATUS(status) == CAUGHT;
}

static void test_removing_any_barrier_is_caught(void)
{
    static uint64_t reached_by[256];
    size_t cases = scenario_count + damage_count;
    /* If mutate.sh no longer matched the source, there would be few sites or none. */
    REQUIRE(cases <= COUNT_OF(reached_by) && site_count() > 20 && site_count() <= MOST_SITES);
    for (size_t i = 0; i < cases; i++) {
        reached = 0;
        run_case(i);
        reached_by[i] = reached;
    }
    for (size_t i = 0; i < site_count(); i++)
        CHECK(is_caught(i, reached_by, cases),
              "%s:%d, in %s: no test fails without this barrier; add one, or remove it",
              first_site[i]->file, first_site[i]->line, first_site[i]->function);
    printf("# %zu barriers\n", site_count());
}

int main(void)
{
    static const struct unit_test tests[] = {UNIT_TEST(test_removing_any_barrier_is_caught)};
    return unit_run(tests, COUNT_OF(tests));
}
