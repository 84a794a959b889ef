/* Milliseconds since reset. The tick also wakes the main loop. */
#pragma once
#include <stdint.h>

void clock_start(void);
uint32_t clock_ms(void);
