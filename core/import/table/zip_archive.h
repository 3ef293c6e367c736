// The container of .xlsx, .npz and .fmu files.
#pragma once

#include "core/base/progress.h"

#include <memory>
#include <string>
#include <vector>

struct zip;

namespace dl::table {

/// Every member throws InputError on a damaged archive, or once it unpacks to more than the limit.
class ZipArchive {
public:
    /// The bytes must outlive the archive.
    ZipArchive(std::string_view bytes, const Progress& progress);

    std::vector<std::string> names() const;
    /// Throws unless all entries together are within the limit, as far as the archive tells.
    void checkStatedSize() const;
    /// Empty if the archive has no such entry.
    std::string unpack(const std::string& name);
    /// By its place among the names.
    std::string unpack(std::size_t index);

private:
    std::unique_ptr<zip, void (*)(zip*)> archive_;
    const Progress& progress_;
    std::size_t unpackedBytes_ = 0;
};

} // namespace dl::table
