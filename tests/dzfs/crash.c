/* Cuts the power at every write of every change, and fails every write and sync in turn. */
#include "tests/dzfs/interrupt.h"

#include <stdio.h>

static void test_power_cuts(void)
{
    for (size_t i = 0; i < scenario_count; i++) {
        size_t states = interrupt_change(&scenarios[i]);
        printf("# %s: %zu states\n", scenarios[i].name, states);
        CHECK(states >= 2, "%s wrote nothing", scenarios[i].name);
    }
}

static void test_host_errors(void)
{
    for (size_t i = 0; i < scenario_count; i++)
        interrupt_with_errors(&scenarios[i]);
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(test_power_cuts),
        UNIT_TEST(test_host_errors),
    };
    return unit_run(tests, COUNT_OF(tests));
}
