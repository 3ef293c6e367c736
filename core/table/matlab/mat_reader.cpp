#include "core/table/matlab/mat_reader.h"

#include "core/base/error.h"
#include "core/table/encoding.h"
#include "core/table/limits.h"
#include "core/table/matlab/mat_variables.h"

#include <zlib.h>

#include <array>
#include <fstream>
#include <memory>
#include <mutex>

namespace dl::table {
namespace {

constexpr std::size_t kMatHeaderBytes = 128;

// Neither matio nor HDF5 may be entered by two threads. The mutex also guards the complaint.
std::timed_mutex matioMutex;
std::string matioComplaint;

// matio reports most damage only through its log, and hands back zeros for what it could not read.
void recordMatioComplaint(int level, char* message) {
    if ((level == MATIO_LOG_LEVEL_ERROR || level == MATIO_LOG_LEVEL_CRITICAL) && matioComplaint.empty()) {
        const std::string_view text = message;
        matioComplaint = repairedUtf8(text.substr(0, text.find('\n')));
    }
}

[[noreturn]] void failOnDamagedMat(const std::string& cause) {
    throw InputError("The MATLAB file is damaged or cut short" + (cause.empty() ? "" : " (" + cause + ")") +
                         ".",
                     "data.file");
}

std::uint32_t wordAt(std::string_view bytes, std::size_t offset, bool bigEndian) {
    std::uint32_t word = 0;
    for (std::size_t i = 0; i < 4; ++i) {
        word = word << 8U | static_cast<unsigned char>(bytes[offset + (bigEndian ? i : 3 - i)]);
    }
    return word;
}

/// Version 4 has no signature, only a first variable's header: type, rows, columns, complex flag, name
/// length.
bool startsLikeMatVersion4(std::string_view head, bool bigEndian) {
    constexpr std::size_t kNameOffset = 20;
    if (head.size() <= kNameOffset) {
        return false;
    }
    const std::uint32_t type = wordAt(head, 0, bigEndian) - (bigEndian ? 1000 : 0);
    const std::size_t nameBytes = wordAt(head, 16, bigEndian);
    return type <= 52 && type % 10 <= 2 && wordAt(head, 12, bigEndian) <= 1 && nameBytes >= 2 &&
           kNameOffset + nameBytes <= head.size() && head[kNameOffset + nameBytes - 1] == '\0';
}

/// The unpacked size of the next `bytes`, counted up to just beyond the limit. matio never compares the
/// checksum.
std::size_t checkedUnpackedSize(std::istream& in, std::streamoff bytes, const Progress& progress) {
    z_stream stream{};
    int status = inflateInit(&stream);
    const std::unique_ptr<z_stream, decltype(&inflateEnd)> closer(&stream, inflateEnd);
    std::array<char, 16384> packed{};
    std::array<Bytef, 16384> unpacked{};
    while (status == Z_OK && stream.total_out <= kMaxUnpackedBytes) {
        progress.throwIfCancelled();
        if (stream.avail_in == 0) {
            bytes -= in.read(packed.data(), std::min(bytes, std::ssize(packed))).gcount();
            stream.next_in = reinterpret_cast<Bytef*>(packed.data());
            stream.avail_in = in.gcount();
        }
        stream.next_out = unpacked.data();
        stream.avail_out = unpacked.size();
        status = inflate(&stream, Z_NO_FLUSH);
    }
    if (status == Z_DATA_ERROR) {
        failOnDamagedMat("a variable does not unpack to what was saved");
    }
    return stream.total_out;
}

/// In versions 5 to 7 each variable states its length, which shows a cut that matio would pass over.
void checkMatVariablesAreWhole(const std::filesystem::path& path, const Progress& progress) {
    std::ifstream in(path, std::ios::binary | std::ios::ate);
    const std::streamoff size = in.tellg();
    const bool bigEndian = in.seekg(kMatHeaderBytes - 2).get() == 'M';
    std::array<char, 8> tag{};
    std::size_t unpackedBytes = 0;
    for (std::streamoff offset = kMatHeaderBytes; in.seekg(offset).read(tag.data(), tag.size());) {
        const std::streamoff bytes = wordAt({tag.data(), tag.size()}, 4, bigEndian);
        offset += std::ssize(tag) + bytes;
        if (offset > size) {
            failOnDamagedMat("a variable runs past its end");
        }
        if (wordAt({tag.data(), tag.size()}, 0, bigEndian) == MAT_T_COMPRESSED) {
            unpackedBytes += checkedUnpackedSize(in, bytes, progress);
            checkUnpackedSize(unpackedBytes);
        }
    }
}

} // namespace

bool startsLikeMatFile(std::string_view head) {
    using namespace std::string_view_literals;
    const std::string_view mark = head.size() >= kMatHeaderBytes ? head.substr(kMatHeaderBytes - 4, 4) : "";
    return mark == "\0\1IM"sv || mark == "\0\2IM"sv || mark == "\1\0MI"sv || mark == "\2\0MI"sv ||
           startsLikeMatVersion4(head, false) || startsLikeMatVersion4(head, true);
}

Table readMat(const std::filesystem::path& path, Progress& progress) {
    std::unique_lock lock(matioMutex, std::defer_lock);
    while (!lock.try_lock_for(std::chrono::milliseconds(50))) {
        progress.throwIfCancelled();
    }
    Mat_LogInitFunc("DirectLoop", recordMatioComplaint);
    matioComplaint.clear();
    const std::unique_ptr<mat_t, decltype(&Mat_Close)> file(Mat_Open(path.c_str(), MAT_ACC_RDONLY),
                                                            Mat_Close);
    if (!file) {
        failOnDamagedMat(matioComplaint);
    }
    const mat_ft version = Mat_GetVersion(file.get());
    if (version == MAT_FT_MAT5) {
        checkMatVariablesAreWhole(path, progress);
    }

    // All sizes are checked before any data are unpacked.
    using Variable = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;
    MatColumns columns;
    std::vector<Variable> variables;
    while (Variable variable{Mat_VarReadNextInfo(file.get()), Mat_VarFree}) {
        progress.throwIfCancelled();
        columns.admit(*variable);
        // MATLAB keeps the insides of objects in a variable without a name.
        if (variable->name != nullptr && variable->name[0] != '\0' && variable->name[0] != '#') {
            variables.push_back(std::move(variable));
        }
    }
    for (std::size_t index = 0; index < variables.size(); ++index) {
        progress.report(static_cast<double>(index) / static_cast<double>(variables.size()));
        const Variable variable = std::move(variables[index]);
        const matio_classes kind = variable->class_type;
        const bool holdsNumbers =
            kind == MAT_C_STRUCT || kind == MAT_C_CELL || (kind >= MAT_C_DOUBLE && kind <= MAT_C_UINT64);
        if (holdsNumbers && Mat_VarReadDataAll(file.get(), variable.get()) != 0) {
            failOnDamagedMat(matioComplaint);
        }
        // A recorder names its one struct after the file, which is too long to repeat in every column.
        constexpr std::size_t kLongestKeptRoot = 16;
        const std::string name = repairedUtf8(variable->name);
        const bool soleStruct = variables.size() == 1 && kind == MAT_C_STRUCT;
        columns.add(*variable, soleStruct && name.size() > kLongestKeptRoot ? "" : name);
    }
    if (!matioComplaint.empty()) {
        failOnDamagedMat(matioComplaint);
    }
    Table table = columns.finish();
    table.format = version == MAT_FT_MAT4   ? "MATLAB v4"
                   : version == MAT_FT_MAT5 ? "MATLAB v5 to v7"
                                            : "MATLAB v7.3";
    return table;
}

} // namespace dl::table
