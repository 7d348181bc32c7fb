/* The recorder as the observer of an analysis. */
#ifndef HONE_OUTPUT_OBSERVING_H
#define HONE_OUTPUT_OBSERVING_H

#include "output/recorder/recorder.h"

Observer observing(Recorder *recorder);

#endif
