#define ADC_MAX ((1 << 12) - 1)
/*@ requires 0 <= raw <= ADC_MAX; */
float volts(int raw) { return raw * 0.1f; }
