/* What mutate.sh puts around each barrier in its copy of the library, so that it can be removed. */
#ifndef TESTS_DZFS_MUTATION_H
#define TESTS_DZFS_MUTATION_H

#include <stdbool.h>

struct barrier_site {
    const char *file, *function;
    int line;
};

/* Notes that the site was reached, and says whether it is the one that is removed. */
bool barrier_removed(const struct barrier_site *site);

/* The linker gathers the sites in one section, so even one that never runs is known. */
#define BARRIER_REMOVED()                                                                     \
    __extension__({                                                                           \
        static const struct barrier_site site = {__FILE__, __func__, __LINE__};               \
        static const struct barrier_site *listed __attribute__((section("barriers"), used)) = \
            &site;                                                                            \
        barrier_removed(listed);                                                              \
    })

#define REMOVABLE(call) (BARRIER_REMOVED() ? (__typeof__(call))0 : (call))

#endif
