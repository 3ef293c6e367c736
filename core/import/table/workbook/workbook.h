// The parts of an .xlsx package that its worksheets depend on.
#pragma once

#include "core/import/table/zip_archive.h"

#include <pugixml.hpp>

#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace dl::table {

struct SheetEntry {
    std::string name;
    std::string part;
    bool hidden = false;
};

/// Every member throws InputError on a damaged or oversized package.
class Workbook {
public:
    Workbook(ZipArchive& archive, Progress& progress);

    const std::vector<SheetEntry>& sheets() const { return sheets_; }
    const std::string& sharedString(std::size_t index) const;
    bool isDateStyle(std::size_t style) const { return style < dateStyles_.size() && dateStyles_[style]; }

    /// Visits the `item` children of the part's `container`, with the share of the part done. The part is
    /// parsed a piece at a time, because a whole sheet's tree takes ten times the room of its text.
    void forEachItem(const std::string& part, const std::string& container, const std::string& item,
                     const std::function<void(pugi::xml_node, double)>& visit);

private:
    struct Relations {
        std::map<std::string, std::string> byId;
        std::map<std::string, std::string> byType;
    };

    /// The parts that a part refers to. The package itself has the empty name.
    Relations relationsOf(const std::filesystem::path& part);
    pugi::xml_document parse(const std::string& part);
    void readStyles(const std::string& part);

    ZipArchive& archive_;
    Progress& progress_;
    std::vector<SheetEntry> sheets_;
    std::vector<std::string> sharedStrings_;
    std::vector<bool> dateStyles_;
};

/// The first child of that name, whatever its namespace prefix.
pugi::xml_node childNamed(pugi::xml_node parent, std::string_view name);

/// Valid UTF-8, with each escape such as `_x000D_` as the character it stands for.
std::string unescapedText(std::string_view text);

/// The text of a shared or inline string, its formatted runs joined.
std::string richText(pugi::xml_node string);

} // namespace dl::table
