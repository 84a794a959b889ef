/* Where everything is wired on an Arduino Uno or Nano. The interrupt vectors depend on these ports. */
#pragma once

/* Port D */
#define ENCODER_A_BIT 2     /* D2 */
#define ENCODER_B_BIT 3     /* D3 */
#define ENCODER_INDEX_BIT 4 /* D4 */
#define MOTOR_STEP_BIT 5    /* D5 */
#define MOTOR_REVERSE_BIT 6 /* D6 */
#define BUTTON_BIT 7        /* D7 */

/* Port B */
#define GAUGE_CLOCK_BIT 0   /* D8 */
#define GAUGE_DATA_BIT 1    /* D9 */
#define GAUGE_REQUEST_BIT 2 /* D10, Digimatic only */
#define HOME_BIT 3          /* D11 */
