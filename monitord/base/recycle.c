#include "base/recycle.h"

_Thread_local struct recycle_bin recycle_bins[RECYCLE_CLASSES];
