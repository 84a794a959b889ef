/* A home switch, which closes to ground once in each turn of the cam. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    bool seen;
    int32_t count, steps; /* of the encoder and the motor, when the switch last closed */
} Home;

void home_start(void);
void home_forget(void);
Home home_read(void);

/* Call it once a millisecond. */
void home_debounce(void);

/* Call it before each step, with interrupts off: the place is then known to a step at any speed. */
void home_look(int32_t steps);
