/* Moved: include tools/host/hostfile.h. */
#include "tools/host/hostfile.h"
