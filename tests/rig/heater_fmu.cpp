#include "tests/rig/heater_fmu.h"

#include "tests/support/scenarios.h"

#include <zip.h>

namespace dl::test {

HeaterFmu::HeaterFmu(fmi::Version version) {
    const bool third = version == fmi::Version::Three;
    workshop_.shell(
        QString(
            R"(gcc -shared -fPIC %1 -DMARK="\"$PWD/mark\"" "$TOP/tests/rig/units/heater.c" -o heater.so -lm)")
            .arg(third ? "-DFMI3" : ""));
    entries_ = {{"modelDescription.xml", readText(sourcePath(third ? "tests/rig/units/heater-3.xml"
                                                                   : "tests/rig/units/heater-2.xml"))},
                {fmi::binaryFolder(version) + "/heater.so", readText(workshop_.path("heater.so"))},
                {"resources/room.txt", "21"}};
}

std::string HeaterFmu::packed(const FmuEntries& entries, const Texts& links) {
    constexpr zip_uint32_t kLinkMode = 0120777;
    std::filesystem::remove(workshop_.path("mark"));
    std::filesystem::remove(workshop_.path("mark.ended"));
    std::string file = workshop_.path("heater.fmu");
    zip_t* archive = zip_open(file.c_str(), ZIP_CREATE | ZIP_TRUNCATE, nullptr);
    for (const auto& [name, bytes] : entries) {
        const zip_int64_t index =
            zip_file_add(archive, name.c_str(), zip_source_buffer(archive, bytes.data(), bytes.size(), 0), 0);
        if (std::ranges::count(links, name) > 0) {
            zip_file_set_external_attributes(archive, index, 0, ZIP_OPSYS_UNIX, kLinkMode << 16U);
        }
    }
    if (zip_close(archive) != 0) {
        throw std::runtime_error("Cannot pack " + file);
    }
    return file;
}

bool HeaterFmu::processIsAlive() const {
    return !wasTerminated() && std::filesystem::exists("/proc/" + readText(workshop_.path("mark")));
}

} // namespace dl::test
