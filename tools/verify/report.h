/* verify's result, as text and as JSON. */
#ifndef TOOLS_VERIFY_REPORT_H
#define TOOLS_VERIFY_REPORT_H

#include "tools/verify/check.h"

struct report {
    const struct check_options *options;
    const struct check_result *result;
    bool strict; /* a warning fails the disk */
};

bool report_passed(const struct report *report);

void report_print_text(const struct report *report);
void report_print_json(const struct report *report);

#endif
