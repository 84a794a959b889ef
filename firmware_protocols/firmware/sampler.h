/* Takes frames from the gauge and pairs each with the encoder. */
#pragma once
#include "gauge.h"

typedef struct {
    Reading reading;
    uint32_t count;
    uint16_t smear;
} Sample;

void sampler_start(void);

/* Drops the frame that is arriving now, if there is one. */
void sampler_want_fresh(void);

/* True, once, for each valid frame. Call it every millisecond. */
bool sampler_poll(bool wanted, uint32_t now_ms, Sample *sample);
