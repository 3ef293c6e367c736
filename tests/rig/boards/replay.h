/* What the bare firmware of the tests shares. It goes on from the memory of an export named "unit" as it was
 * on the host, and replays the rows that followed there: the readings, the target, and the input on the host.
 */
#include "unit.h"

#include <math.h>

#if defined(__AVR__)
#include <avr/pgmspace.h>
#define REPLAYED PROGMEM
#define FETCH memcpy_P
#else
#include <string.h>
#define REPLAYED
#define FETCH memcpy
#endif

#include "replay.inc"

#define ROWS (sizeof rows / sizeof rows[0])
#define COLUMNS (sizeof rows[0] / sizeof rows[0][0])

static unit_controller controller;

static void start_timing(void);
static void stop_timing(void);

/* Returns the largest difference from the host, in millionths of the input's range. */
static uint32_t replay_rows(void) {
    float worst = 0, row[COLUMNS];
    unit_init(&controller);
    FETCH(&controller, memory_on_host, sizeof controller);
    for (unsigned index = 0; index < ROWS; ++index) {
        float miss;
        FETCH(row, rows[index], sizeof row);
        start_timing();
        miss = isnan(row[COLUMNS - 2]) ? unit_step_own(&controller, row)
                                       : unit_step(&controller, row, row[COLUMNS - 2]);
        stop_timing();
        miss = fabsf(miss - row[COLUMNS - 1]);
        worst = miss <= worst ? worst : miss;
    }
    return (uint32_t)(1e6f * worst / (unit_INPUT_MAX - unit_INPUT_MIN));
}
