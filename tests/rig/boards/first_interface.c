/* Firmware that uses all of the first exported header, and no more. It must keep working as it stands.
 * It heats a simulated element toward 45 degrees, and prints the temperature reached. */
#include "heater.h"

#include <math.h>
#include <stdio.h>

static heater_controller controller;
static void (*const init)(heater_controller *) = heater_init;
static float (*const step)(heater_controller *, const float *, float) = heater_step;
static unsigned long (*const bytes)(void) = heater_bytes;

int main(void) {
    const float failed[heater_SENSORS] = {NAN};
    float element = 21, measured[heater_SENSORS] = {21};
    init(&controller);
    for (float second = 0; second < 1500; second += heater_PERIOD_SECONDS) {
        const float power = step(&controller, measured, 45.0f);
        if (power < heater_INPUT_MIN || power > heater_INPUT_MAX) {
            return 1;
        }
        element += heater_PERIOD_SECONDS * (0.035f * power - (element - 21) / 17);
        measured[0] += heater_PERIOD_SECONDS * (element - measured[0]) / 140;
    }
    printf("%f", measured[0]);
    return bytes() != sizeof controller || step(&controller, failed, 45.0f) != heater_SAFE_INPUT;
}
