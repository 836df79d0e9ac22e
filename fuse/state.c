#include "fuse/state.h"

#include <stdarg.h>
#include <stdio.h>

void state_report(const struct fs *fs, const char *format, ...)
{
    char message[256];
    va_list values;
    va_start(values, format);
    vsnprintf(message, sizeof message, format, values);
    va_end(values);
    fs->config.report(fs->config.context, message);
}
