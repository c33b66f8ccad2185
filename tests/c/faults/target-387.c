/*@ requires 1 <= x <= 2; */
__attribute__((target("fpmath=387"))) double f(double x) { return x * x * x; }
