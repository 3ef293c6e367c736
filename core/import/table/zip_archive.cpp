#include "core/import/table/zip_archive.h"

#include "core/import/table/encoding.h"
#include "core/import/table/limits.h"

#include <zip.h>

namespace dl::table {
namespace {

[[noreturn]] void failOnDamagedArchive(const std::string& cause) {
    throw InputError("The file is damaged or cut short (" + repairedUtf8(cause) + ").", "data.file");
}

} // namespace

ZipArchive::ZipArchive(std::string_view bytes, const Progress& progress)
    : archive_(nullptr, zip_discard), progress_(progress) {
    zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
    archive_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
    if (!archive_) {
        zip_source_free(source);
        failOnDamagedArchive("its zip directory cannot be read");
    }
}

std::vector<std::string> ZipArchive::names() const {
    std::vector<std::string> names;
    for (zip_int64_t index = 0; index < zip_get_num_entries(archive_.get(), 0); ++index) {
        const char* name = zip_get_name(archive_.get(), index, 0);
        names.emplace_back(name != nullptr ? name : "");
    }
    return names;
}

void ZipArchive::checkStatedSize() const {
    std::size_t total = 0;
    zip_stat_t entry{};
    for (zip_uint64_t index = 0; zip_stat_index(archive_.get(), index, 0, &entry) == 0; ++index) {
        checkUnpackedSize(entry.size);
        checkUnpackedSize(total += entry.size);
    }
}

std::string ZipArchive::unpack(const std::string& name) {
    // A workbook's names ignore case.
    zip_int64_t index = name.empty() ? -1 : zip_name_locate(archive_.get(), name.c_str(), 0);
    if (index < 0 && !name.empty()) {
        index = zip_name_locate(archive_.get(), name.c_str(), ZIP_FL_NOCASE);
    }
    return index < 0 ? std::string() : unpack(static_cast<std::size_t>(index));
}

std::string ZipArchive::unpack(std::size_t index) {
    constexpr std::size_t kPieceBytes = std::size_t{1} << 20U;
    zip_stat_t entry{};
    if (zip_stat_index(archive_.get(), index, 0, &entry) != 0) {
        failOnDamagedArchive("its zip directory cannot be read");
    }
    checkUnpackedSize(entry.size);
    unpackedBytes_ += entry.size;
    checkUnpackedSize(unpackedBytes_);
    const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(
        zip_fopen_index(archive_.get(), entry.index, 0), zip_fclose);
    if (!file && entry.encryption_method != ZIP_EM_NONE) {
        throw InputError("The file is locked with a password. Save it without one.", "data.file");
    }
    // Reading one byte beyond the stated size makes libzip compare the checksum, and shows a false size.
    std::string bytes(entry.size + 1, '\0');
    std::size_t done = 0;
    zip_int64_t count = file ? 1 : -1;
    while (count > 0 && done < bytes.size()) {
        progress_.throwIfCancelled();
        count = zip_fread(file.get(), &bytes[done], std::min(kPieceBytes, bytes.size() - done));
        done += std::max<zip_int64_t>(count, 0);
    }
    if (count < 0 || done != entry.size) {
        failOnDamagedArchive(std::string(entry.name) + " cannot be unpacked");
    }
    bytes.pop_back();
    return bytes;
}

} // namespace dl::table
