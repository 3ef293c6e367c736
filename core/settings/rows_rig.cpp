#include "core/settings/catalog_row.h"

namespace dl {

std::vector<Setting> rigSettings() {
    using Row = CatalogRow;
    return {
        Row(Key::RigSafeInput, "rig.safe_input", "Safe input", Stage::Nothing)
            .number(kAnyValue)
            .live()
            .help("The input that a rig gets on any stop, and that exported C gives for a bad reading. "
                  "Automatic: 0 where the input limits allow it; otherwise it must be given."),
        Row(Key::RigTimeout, "rig.timeout", "Longest silence", Stage::Nothing)
            .number({0.001, 1e6})
            .unit("s")
            .live()
            .help("A rig that sends no reading for this long is stopped. Automatic: five periods and at "
                  "least 2 s, or 10 s while the period is unknown. An FMU gets 10 s for a step, and a "
                  "Modbus server 2 s for a reply."),
        Row(Key::RigMin, "rig.min", "Trip below", Stage::Nothing)
            .number(kAnyValue)
            .live()
            .help("A rig is stopped when its tracked signal reads less. Automatic: no limit."),
        Row(Key::RigMax, "rig.max", "Trip above", Stage::Nothing)
            .number(kAnyValue)
            .live()
            .help("A rig is stopped when its tracked signal reads more. Automatic: no limit."),
        Row(Key::RigNoResponse, "rig.no_response", "No response", Stage::Nothing)
            .choice("auto stop warn", "auto")
            .live()
            .help(
                "What happens when the input is held at a limit and the reading does not answer it, as with "
                "a sensor that has come off. auto: stop on a rig and in a sketch; warn in the subcommand "
                "control, the library and plain C."),
        Row(Key::RigPeriod, "rig.period", "Period", Stage::Nothing)
            .number({1e-6, 1e5})
            .unit("s")
            .live()
            .help("The time between readings with the protocols tclab, fmu and modbus, where the program "
                  "keeps the time. "
                  "Automatic: 1 s for a record, and the record's for a run."),
        Row(Key::RigSecondHeater, "rig.second_heater", "Vary heater 2", Stage::Nothing)
            .flag(false)
            .live()
            .help("A record of random levels on a TCLab also moves its second heater, and logs it as Q2, "
                  "which can then serve as a measured disturbance."),
        Row(Key::RigInput, "rig.input", "Input signal", Stage::Nothing)
            .text()
            .live()
            .help("The variable of an FMU, or the Modbus register, that gets the input. An FMU with only one "
                  "input needs none."),
        Row(Key::RigReadings, "rig.readings", "Reading signals", Stage::Nothing)
            .texts()
            .live()
            .help("The variables of an FMU, or the Modbus registers, that are read. Without any, an FMU's "
                  "outputs are."),
        Row(Key::RigParameters, "rig.parameters", "FMU parameters", Stage::Nothing)
            .texts()
            .live()
            .help("Parameters, start values and other inputs of an FMU, each as name=value."),
        Row(Key::RigHeartbeat, "rig.heartbeat", "Heartbeat register", Stage::Nothing)
            .text()
            .live()
            .help("A Modbus register that counts up with each input while the rig is armed, for the PLC's "
                  "own watchdog."),
    };
}

} // namespace dl
