#include "core/import/table/foreign_formats.h"

#include "core/base/error.h"

#include <algorithm>
#include <array>

namespace dl::table {
namespace {

struct ForeignFormat {
    std::string_view sign;
    std::string_view name;
    std::string_view wayOut;
};

[[noreturn]] void failOnFormat(const ForeignFormat& format) {
    throw InputError("The file is " + std::string(format.name) + ", which is not read. " +
                         std::string(format.wayOut),
                     "data.file");
}

constexpr std::string_view kSaveAsWorkbook = "Open it in Excel or LibreOffice, and save it as .xlsx or CSV.";

} // namespace

void refuseForeignFormat(std::string_view bytes) {
    using namespace std::string_view_literals;
    constexpr std::string_view kFromPython = "In Python, write its data with numpy.savez or to_csv.";
    constexpr std::string_view kFromTdms =
        "Write it as CSV with LabVIEW, NI's Excel add-in or Python's npTDMS.";
    constexpr std::string_view kUnpack = "Unpack it first.";
    constexpr auto kFormats = std::to_array<ForeignFormat>({
        {"\xD0\xCF\x11\xE0", "an old .xls workbook, or one with a password",
         "Open it in Excel or LibreOffice, and save it as plain .xlsx or CSV."},
        {"TDSm", "in LabVIEW's TDMS format", kFromTdms},
        {"TDSh", "the index of a LabVIEW TDMS file", kFromTdms},
        {"\x89HDF", "plain HDF5", "Write its data with save -v7 in Octave, or with numpy.savez in Python."},
        {"Octave-1-", "in Octave's binary format", "Write it with save -v7 or save -text."},
        {"PAR1\x15", "in the Parquet format", kFromPython},
        {"ARROW1\0"sv, "in the Feather format", kFromPython},
        {"\x80\x02", "a Python pickle", kFromPython},
        {"\x80\x03", "a Python pickle", kFromPython},
        {"\x80\x04", "a Python pickle", kFromPython},
        {"\x80\x05", "a Python pickle", kFromPython},
        {"MDF     ", "in ASAM's MDF format", "Export it as CSV or MAT from its recorder, or with asammdf."},
        {"SQLite format 3", "an SQLite database", "Export the table with sqlite3 -csv -header."},
        {"#ROSBAG V", "a ROS bag", "Export the topic with rostopic echo -b FILE -p TOPIC."},
        {"\x1F\x8B", "packed with gzip", kUnpack},
        {"\xFD\x37zXZ", "packed with xz", kUnpack},
        {"7z\xBC\xAF", "a 7-Zip archive", kUnpack},
    });
    for (const ForeignFormat& format : kFormats) {
        if (bytes.starts_with(format.sign)) {
            failOnFormat(format);
        }
    }
}

void refuseForeignArchive(std::span<const std::string> entries) {
    constexpr auto kFormats = std::to_array<ForeignFormat>({
        {"META-INF/manifest.xml", "an OpenDocument file such as .ods", kSaveAsWorkbook},
        {"mimetype", "an OpenDocument file such as .ods", kSaveAsWorkbook},
        {"xl/workbook.bin", "a binary .xlsb workbook", kSaveAsWorkbook},
        {"Index/Document.iwa", "an Apple Numbers document", "Export it as Excel or CSV."},
        {"simulink/blockdiagram.xml", "a Simulink model",
         "Run it, and save the logged signals as a .mat file."},
        {"modelDescription.xml", "an FMU", "Record it as a rig, with the protocol fmu."},
    });
    for (const ForeignFormat& format : kFormats) {
        if (std::ranges::find(entries, format.sign) != entries.end()) {
            failOnFormat(format);
        }
    }
}

} // namespace dl::table
