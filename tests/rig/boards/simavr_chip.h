/* An AVR at 16 MHz under simavr. */
#include <sim_avr.h>
#include <sim_elf.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { kHertz = 16000000 };

static void skip_sleep(avr_t* avr, avr_cycle_count_t cycles) {}

static void stay_quiet(avr_t* avr, const int level, const char* format, va_list arguments) {}

/* Exits if the processor or the file is unknown. */
static avr_t* load_chip(const char* processor, const char* file) {
    static elf_firmware_t firmware;
    avr_t* avr;
    avr_global_logger_set(stay_quiet);
    if (elf_read_firmware(file, &firmware) != 0 || (avr = avr_make_mcu_by_name(processor)) == NULL) {
        exit(2);
    }
    avr_init(avr);
    firmware.frequency = kHertz;
    avr_load_firmware(avr, &firmware);
    avr->sleep = skip_sleep;
    return avr;
}
