/*@ requires 0 <= volt <= 3; */
float pressure(float volts) { return volts * 12.63f; }
int too_high(float volts) { return pressure(volts) > 10; }
/*@ requires 0 <= x <= 1; */
float other(float x) { return x * x; }
