/* An indicator riding on the cam, clocking out Digimatic or 24-bit frames. */
#pragma once

/* `kind` is digimatic or frame24. The table holds lifts in mm at equal steps round one turn. */
void dial_start(const char *kind, int decimals, const char *table_path);

/* Starts the gauge's own clock again, which a reset of the simulator has stopped. */
void dial_resume(void);

/* From now on sends these bits, written as 0 and 1 in wire order; "" for silence, NULL for the cam again. */
void dial_force(const char *bits);
