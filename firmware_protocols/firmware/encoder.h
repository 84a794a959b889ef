/* A quadrature encoder, counted on all four edges. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint32_t count;       /* unsigned, so that it may wrap */
    uint32_t index_count; /* the count at the latest index pulse */
    bool index_seen;
    uint8_t errors; /* times that both channels changed at once */
} Encoder;

void encoder_start(void);
Encoder encoder_read(void);
