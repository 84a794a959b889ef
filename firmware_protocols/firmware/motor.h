/* A stepper behind a step/direction driver. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

void motor_start(void);
void motor_move(int32_t to_steps, uint16_t steps_per_s);
void motor_halt(void);
bool motor_moving(void);
int32_t motor_steps(void);

/* Speeds up and brakes. Call it once a millisecond. */
void motor_ramp(void);
