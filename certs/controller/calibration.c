/* The figures of one type of motor. */
#include "motor.h"

/* A fit of the thermistor's curve, highest power first. */
const float thermistor[6] = {-1.3462f, 12.087f, -43.915f, 83.204f, -112.63f, 151.78f};

const derating_point derating[4] = {{80, MAX_CURRENT}, {110, 14}, {130, 6}, {140, 0}};
