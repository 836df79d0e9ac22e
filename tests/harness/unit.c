#include "tests/harness/unit.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    MAX_FAILURES_SHOWN = 20
};

/* CUnit's tests take no arguments, so what they tell the runner has to live here. */
static char skip_reason[256];

void unit_skip(const char *reason)
{
    snprintf(skip_reason, sizeof skip_reason, "%s", reason);
}

bool unit_check(bool passed, const char *file, unsigned line, const char *format, ...)
{
    char message[2048] = "";
    if (!passed) {
        va_list values;
        va_start(values, format);
        vsnprintf(message, sizeof message, format, values);
        va_end(values);
    }
    CU_assertImplementation(passed, line, message, file, "", CU_FALSE);
    return passed;
}

void unit_abandon(const char *condition, const char *file, unsigned line)
{
    CU_assertImplementation(CU_FALSE, line, condition, file, "", CU_TRUE);
    abort(); /* not reached: CUnit jumps out of a fatal assertion */
}

static const char *find_input(const char *variable, const char *name)
{
    static char path[PATH_MAX];
    const char *folder = getenv(variable);
    if (!folder || !*folder) {
        snprintf(skip_reason, sizeof skip_reason, "%s is not set", variable);
        return NULL;
    }
    snprintf(path, sizeof path, "%s/%s", folder, name);
    if (access(path, R_OK) != 0) {
        snprintf(skip_reason, sizeof skip_reason, "%s has no %s", variable, name);
        return NULL;
    }
    return path;
}

const char *unit_data(const char *name)
{
    return find_input("DZFS_TEST_DATA", name);
}

const char *unit_rom(const char *name)
{
    return find_input("DZFS_TEST_ROMS", name);
}

/* The high half of Knuth's 64-bit linear congruential generator. */
uint32_t unit_random(uint64_t *state)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(*state >> 32);
}

static void print_failures(void)
{
    int shown = 0;
    for (CU_pFailureRecord failure = CU_get_failure_list(); failure && shown < MAX_FAILURES_SHOWN;
         failure = failure->pNext, shown++)
        fprintf(stderr, "%s:%u: %s\n", failure->strFileName, failure->uiLineNumber,
                failure->strCondition);
}

static bool run_one(CU_pSuite suite, const struct unit_test *test, size_t number)
{
    skip_reason[0] = '\0';
    CU_run_test(suite, CU_add_test(suite, test->name, test->run));
    print_failures();
    bool passed = CU_get_number_of_failures() == 0;
    if (passed && skip_reason[0]) {
        printf("ok %zu - %s # SKIP %s\n", number, test->name, skip_reason);
        return true;
    }
    if (CU_get_number_of_asserts() == 0) {
        fprintf(stderr, "%s asserts nothing\n", test->name);
        passed = false;
    }
    printf("%s %zu - %s\n", passed ? "ok" : "not ok", number, test->name);
    return passed;
}

int unit_run(const struct unit_test *tests, size_t count)
{
    if (CU_initialize_registry() != CUE_SUCCESS)
        return EXIT_FAILURE;
    CU_pSuite suite = CU_add_suite("tests", NULL, NULL);
    setvbuf(stdout, NULL, _IOLBF, 0);
    printf("1..%zu\n", count);
    bool passed = true;
    for (size_t i = 0; i < count; i++)
        passed &= run_one(suite, &tests[i], i + 1);
    CU_cleanup_registry();
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
