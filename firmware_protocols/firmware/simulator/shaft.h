/* A camshaft with an encoder and a stepper on it. Pin numbers follow the wiring table, not pins.h. */
#pragma once
#include <stdbool.h>

#define COUNTS_PER_TURN 14400
#define STEPS_PER_TURN 3200

void shaft_start(void);
double shaft_deg(void);
bool shaft_moving(void);
void shaft_turn_by_hand(double deg, double deg_per_s);

/* Turns by two counts in no time, so that both channels change at once. */
void shaft_jump(void);
