/* Runs a program's CUnit tests and reports them as TAP, so that skips and their reasons show. */
#ifndef TESTS_HARNESS_UNIT_H
#define TESTS_HARNESS_UNIT_H

#include <CUnit/CUnit.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct unit_test {
    const char *name;
    void (*run)(void);
};

// clang-format off
#define UNIT_TEST(function) {#function, function}
// clang-format on

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* Runs the tests and returns main()'s exit code. A test that asserts nothing fails. */
int unit_run(const struct unit_test *tests, size_t count);

/* Marks the running test as skipped. The test should then return. */
void unit_skip(const char *reason);

/* Asserts `condition`, explaining a failure in printf style. Yields the condition. */
#define CHECK(condition, ...) unit_check((condition), __FILE__, __LINE__, __VA_ARGS__)
bool unit_check(bool passed, const char *file, unsigned line, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* Asserts `condition`, and ends the test if it is false, in a way the static analyser follows. */
#define REQUIRE(condition) \
    ((condition) ? (void)CHECK(true, "%s", "") : unit_abandon(#condition, __FILE__, __LINE__))
_Noreturn void unit_abandon(const char *condition, const char *file, unsigned line);

/* The path of `name` under DZFS_TEST_DATA, or NULL after skipping. Valid until the next call. */
const char *unit_data(const char *name);

/* The same under DZFS_TEST_ROMS. */
const char *unit_rom(const char *name);

/* The next number of a repeatable sequence; `*state` starts as any seed. */
uint32_t unit_random(uint64_t *state);

#endif
